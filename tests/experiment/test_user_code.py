"""A user's solver that crashes, hangs, prints, loads files late or asks for single points."""

import json
import os
import re
import sys
import threading

import numpy as np
import psutil
import pytest

import cpso_lite
from cpso_lite.errors import InputError
from cpso_lite.problems import CEC2006, PROBLEMS
from cpso_study.experiment import store
from cpso_study.experiment.audit.verification import verify
from cpso_study.experiment.collection import PROGRESS_FILE, SAID
from cpso_tools.compare.comparison import Comparison
from cpso_tools.user_code import counted_problem, digest, supervisor
from cpso_tools.user_code.counted_problem import CountedRun
from cpso_tools.user_code.solver import Solver

FEASIBLE = [15.05, 5.0]
UNRULY = """
import os, sys, time
sys.path.append(os.path.dirname(__file__) + "/cloned")
import once
os.write(1, b"NATIVE at import")

def solve(problem, seed):
    problem.evaluate([15.05, 5.0])
    os.write(1, b"NATIVE"), os.write(2, b"NATIVE"), print("PYTHON")
    if seed == 1:
        os._exit(3)
    if seed == 3:
        time.sleep(1000)
    sys.modules[type(problem).__module__].PATIENCE = 50
    while seed == 4:
        try:
            problem.evaluate([20, 20])
        except BaseException:
            pass
"""
LATE = """
import importlib, runpy, sys, time
from pathlib import Path

def solve(problem, seed):
    here = Path(FOLDER)
    sys.path.insert(0, str(here / "cloned"))
    from by_path import Y
    Y += importlib.import_module("by_" + "name").Y + runpy.run_path(str(here / "by_file.py"))["Y"]
    with open(here / "log.txt", "a") as log:
        log.write("a run")
    (here / "log.txt").read_text()
    problem.evaluate([15.05, Y + float((here / "data.txt").read_text())])
    time.sleep(PAUSE * seed)
"""


def compare(solver, seeds=0, **options):
    runs = cpso_lite.compare(solver, "g06", seeds, 300, **{"rivals": [], "workers": 1} | options)
    return runs, "\n".join(runs.attrs["notices"])


def test_a_crash_or_a_hang_costs_its_own_run_alone(tmp_path, capfd):
    (tmp_path / "cloned").mkdir()
    once = "import multiprocessing\nmultiprocessing.set_start_method('spawn')"
    (tmp_path / "cloned" / "once.py").write_text(once)
    (tmp_path / "unruly.py").write_text(UNRULY)
    children = {*psutil.Process().children()}
    comparison = Comparison(
        f"{tmp_path / 'unruly.py'}:solve", "g06", "0-4", 300, [], tmp_path / "o", 2, timeout=3
    )
    runs, notices = comparison.run(), "\n".join(comparison.notices)
    assert list(runs.evals) == [1, 0, 1, 1, 300] and comparison.failures == 2
    assert list(runs.feasible) == [True, False, True, True, True]
    assert "solve crashed on g06, seed 1." in notices and "exit code 3" in notices
    assert "solve timed out on g06, seed 3." in notices and "time.sleep(1000)" in notices
    assert "went on after the stop" in notices and {*psutil.Process().children()} <= children
    assert not re.search("NATIVE|PYTHON", "".join(capfd.readouterr()) + notices)
    assert not verify(tmp_path / "o", 0).faults


def late_files(folder):
    (folder / "cloned").mkdir()
    files = [folder / name for name in ("cloned/by_path.py", "cloned/by_name.py", "by_file.py")]
    for file in files:
        file.write_text("Y = 1")
    (folder / "data.txt").write_text("1")
    return [*files, folder / "data.txt"]


def test_a_file_is_watched_for_what_it_loads_and_for_silence(tmp_path, monkeypatch):
    files, solver = late_files(tmp_path), f"{tmp_path / 'late.py'}:solve"
    (tmp_path / "late.py").write_text(f"{LATE}\nFOLDER, PAUSE = Path(__file__).parent, 1")
    monkeypatch.setenv(PROGRESS_FILE, str(tmp_path / "progress"))
    monkeypatch.setattr(supervisor, "QUIET_SECONDS", 0.2)
    assert compare(solver, 1, out=tmp_path / "o")[0].x[0][1] == 4
    assert "solve on g06, seed 1, has gone quiet" in (tmp_path / f"progress{SAID}").read_text()
    notes = json.loads(store.read(tmp_path / "o" / "results" / "compare.csv").notes[0])
    assert {tmp_path / name for name in notes["loaded"]} == {*files}
    files[0].write_text("Y = 2")
    assert "as its files now stand" in str(verify(tmp_path / "o", 0, solvers=[Solver.of(solver)]))
    runs, notices = compare(solver, 1, out=tmp_path / "o")
    assert runs.x[0][1] == 5 and "they loaded cloned/by_path.py, which changed" in notices
    files[0].write_text("Y = 1")  # the first run was not lost
    runs, notices = compare(solver, 1, out=tmp_path / "o")
    assert runs.x[0][1] == 4 and "computed 0." in notices and "onflict" not in notices


def test_a_function_in_this_process_is_watched_too(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", [*sys.path])
    exec(LATE, cell := {"__name__": "__main__", "FOLDER": str(tmp_path), "PAUSE": 0})
    files = late_files(tmp_path)
    assert compare(cell["solve"], out=tmp_path / "o")[0].x[0][1] == 4
    for y, file in enumerate(files[1:], start=5):
        file.write_text(file.read_text().replace("1", "2"))
        assert compare(cell["solve"], out=tmp_path / "o")[0].x[0][1] == y
    for name in ("by_path", "by_name"):
        sys.modules.pop(name, None)


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
def test_a_fault_in_native_code_is_named_with_its_line():
    def faulty(problem, seed):
        import ctypes

        ctypes.string_at(0)

    notices = compare(faulty, workers=None)[1]
    assert "killed by SIGSEGV" in notices and "in faulty" in notices


@pytest.mark.parametrize("seconds", ["0", "-1", "nan", "soon", 5])
def test_a_bad_timeout_is_refused(seconds):
    with pytest.raises(
        InputError, match="timeout (must be a number of seconds|is for the runs of your)"
    ):
        compare("ipso", timeout=seconds)


@pytest.mark.parametrize("debugged", [False, True])
def test_a_solver_that_swallows_the_stop_is_forced_out_and_a_tracer_stays(monkeypatch, debugged):
    monkeypatch.setattr(counted_problem, "PATIENCE", 50)
    tracers, before = set(), sys.gettrace()

    def stubborn(problem, seed):
        while True:
            tracers.add(sys.gettrace())
            try:  # noqa: SIM105
                problem.evaluate(FEASIBLE)
            except BaseException:
                pass

    def debugger(*_):
        return None

    comparison, calls = Comparison(stubborn, "g06", 0, 300, [], workers=1), []
    sys.settrace(tracer := debugger if debugged else before)
    try:
        if debugged:
            monkeypatch.setattr(sys, "settrace", calls.append)
        runs, after = comparison.run(), sys.gettrace()
    finally:
        monkeypatch.undo()
        sys.settrace(before)
    assert runs.evals[0] == 300 and after is tracer and tracers == {tracer} and not calls


def of(text):
    exec(text, cell := {"__name__": "__main__"})
    return digest.read(cell["solve"])


def test_a_function_in_memory_is_known_by_all_that_it_uses():
    source = (
        "import numpy as np\nRATES = {'a': np.ones(2), 'b': {1, 2}}\n"
        "class Step:\n    def __call__(self, n): return 3 * RATES['a'] if n else self(1)\n"
        "def make(k):\n    return lambda problem, seed, w=4: Step()(0) * k * w\n"
        "solve = make(5)"
    )

    edits = [("ones", "zeros"), ("1, 2", "1, 9"), ("3 *", "9 *"), ("w=4", "w=9"), ("(5)", "(9)")]
    assert of(source) == of(source + "\nunused = 1")
    assert len({of(source), *(of(source.replace(*edit)) for edit in edits)}) == 6


def test_a_solver_with_dataclasses_has_a_digest():
    source = (
        "import dataclasses, enum, functools, typing\n"
        "class Rule(enum.Enum):\n    CLIP = 1\n"
        "class Pair(typing.NamedTuple):\n    a: int = 2\n"
        "@dataclasses.dataclass(frozen=True, slots=True)\n"
        "class Options:\n    size: int = 3\n"
        "    tags: list = dataclasses.field(default_factory=list)\n"
        "@dataclasses.dataclass\nclass Swarm:\n    w: float = 4.0\n"
        "    @functools.cached_property\n    def c(self) -> float: return 5.0\n"
        "USUAL = Options(size=6)\n"
        "def solve(problem, seed: int): return Rule.CLIP, Pair(), USUAL, Swarm().c"
    )

    assert of(source) == of(source) and of(source)[1] == ""
    assert len({of(source.replace(digit, "9")) for digit in "0123456"}) == 7


def test_a_solver_without_a_digest_gets_a_notice():
    lock = threading.Lock()
    notices = compare(lambda problem, seed: lock and problem.evaluate(FEASIBLE))[1]
    assert "has no digest (cannot pickle '_thread.lock' object)" in notices


@pytest.mark.parametrize("name", PROBLEMS)
def test_single_points_get_the_very_values_of_a_batch(name):
    problem, rng = PROBLEMS[name], np.random.default_rng(1)
    inside = rng.uniform(problem.lower, problem.upper, (1000, problem.dim))
    points = np.vstack([inside, problem.lower, problem.upper, 0 * inside[0], -inside[:5]])
    single, whole = CountedRun(problem, 0, len(points)), CountedRun(problem, 0, len(points))
    evaluate = single.for_solver().evaluate
    values = [np.column_stack(evaluate(point)) for point in points[:-3]]
    values += [np.column_stack(evaluate(rows)) for rows in (points[-3:-1], points[-1:])]
    expected = np.column_stack(whole.for_solver().evaluate(points))
    np.testing.assert_array_equal(np.vstack(values), expected)
    assert not store.differences(single.close(), whole.close())
    assert single.checksum == whole.checksum
    assert single.at_one_point or name not in {*CEC2006} - {"g02", "g14", "g19", "g20"}
