"""The fingerprint is of the code that runs, however that was edited and imported."""

import json
import sys
from itertools import product

import pytest
from conftest import copy_packages, succeed

from cpso_lite import Problem, run
from cpso_lite.algorithms import ALGORITHMS, swarm
from cpso_lite.problems import PROBLEMS, get_problem
from cpso_study.experiment.batch import Batch
from cpso_study.experiment.fingerprint import fingerprint, modules_of, modules_that_run, not_on_disk
from cpso_study.experiment.syntax import canonical, is_ours

SESSION = """
import importlib, json, pathlib
import cpso_lite
from cpso_lite.algorithms import swarm, zielinski2006
from cpso_study.experiment.batch import Batch
from cpso_study.experiment.collection import Collection
from cpso_study.experiment.fingerprint import fingerprint

def edit(name, old, new):
    path = pathlib.Path(name if "/" in name else f"cpso_lite/algorithms/{name}.py")
    text = path.read_text() if path.exists() else ""
    assert old in text
    path.write_text(text.replace(old, new, 1))

def gather(budget=600, workers=2):
    collection = Collection("n", pathlib.Path("out"), workers=workers)
    plan = [("v", Batch.plan("zielinski-pso", p, [0], budget)) for p in ("g07", "g09")]
    runs = collection.gather(plan)
    honest = runs.f[0] == cpso_lite.run("zielinski-pso", "g07", 0, budget).f[0]
    print(json.dumps([runs.fingerprint[0], collection.loaded, bool(honest), collection.notices]))
"""


@pytest.fixture
def session(tmp_path):
    """Runs code as a live kernel would, on a copy of the package, and returns what it prints."""
    copy_packages(tmp_path)

    def run(code):
        # Cached bytecode would hide an edit of equal length in the same second from a reload.
        options = {"env": {"PYTHONDONTWRITEBYTECODE": "1"}, "stderr": None}  # and no bar
        output = succeed("python", "-c", SESSION + code, cwd=tmp_path, **options)
        return [json.loads(line) for line in output.splitlines()]

    return run


def test_editing_and_reloading_in_a_live_kernel(session):
    first, edited, reloaded, half, whole = session(
        "gather()\n"
        "edit('zielinski2006', 's.c1 * r1', 's.c1 / r1')\n"
        "gather(700)\n"
        "importlib.reload(zielinski2006); gather()\n"
        "edit('swarm', '+ bound) / 2', '* 3 + bound) / 4')\n"
        "importlib.reload(swarm); gather()\n"
        "importlib.reload(zielinski2006); gather()\n"
    )
    steps = first, edited, reloaded, half, whole
    assert all(loaded == 0 and honest for _, loaded, honest, _ in steps)
    assert first[0] == edited[0] == fingerprint("zielinski-pso", "g07")
    assert len({code for code, *_ in steps}) == 4
    assert "not in use until a reload" in edited[3][0] and "reload it too" in half[3][0]
    assert reloaded[3] == whole[3] == []
    assert session("gather()") == [[whole[0], 2, True, []]]


def test_every_form_of_import_is_followed(session):
    forms = [
        "from cpso_lite.algorithms import helper0",
        "from . import helper1",
        "from .helper2 import VALUE",
        "import cpso_lite.algorithms.helper3",
        "def late():\n    from ..algorithms.helper4 import VALUE",
        "__import__('cpso_lite.algorithms.helper5')",
    ]
    imports = "\n".join(forms) + "\ndef fly("
    codes = session(
        f"for i in range({len(forms)}): edit(f'helper{{i}}', '', 'VALUE = 1')\n"
        f"edit('zielinski2006', 'def fly(', {imports!r})\n"
        "importlib.invalidate_caches()\n"
        f"for i in range({len(forms)}):\n"
        "    importlib.reload(zielinski2006)\n"
        "    before = fingerprint('zielinski-pso', 'g07')\n"
        "    edit(f'helper{i}', '1', '2')\n"
        "    importlib.reload(importlib.import_module(f'cpso_lite.algorithms.helper{i}'))\n"
        "    importlib.reload(zielinski2006)\n"
        "    print(json.dumps(before != fingerprint('zielinski-pso', 'g07')))\n"
    )
    assert codes == [True] * len(forms)


def test_an_edit_before_the_first_run_is_not_taken_for_the_loaded_code(session):
    (edited,) = session("edit('zielinski2006', 's.c1 * r1', 's.c1 / r1')\ngather()")
    assert "zielinski2006.Swarm is not as in its file" in edited[3][0] and edited[2]
    (fresh,) = session("gather(workers=1)")
    assert fresh[0] != edited[0] and fresh[1:] == [0, True, []]


def test_no_import_hook_is_installed(session):
    finders = "import sys; print(json.dumps([finder.__module__ for finder in sys.meta_path]))"
    _, modules = session(f"gather(workers=1); {finders}")
    assert not any(map(is_ours, modules))


def test_no_tracer_is_installed():
    tracer, before = lambda *_: None, sys.gettrace()
    sys.settrace(tracer)
    try:
        Batch.plan("peso", "g08", [0], 200).compute()
        assert sys.gettrace() is tracer
    finally:
        sys.settrace(before)


def test_a_function_replaced_in_memory_is_other_code(monkeypatch):
    released = fingerprint("peso", "g06")
    with monkeypatch.context() as patch:
        patch.setattr(swarm, "beats", lambda *scores: scores[0] < scores[2])
        assert fingerprint("peso", "g06") != released
    assert fingerprint("peso", "g06") == released


@pytest.mark.parametrize(
    ("owner", "name", "value"),
    [
        (swarm.beats, "__code__", (lambda *scores: None).__code__),  # as IPython's autoreload does
        (swarm.Bests, "update", lambda *scores: None),
        (get_problem("g06"), "best_f", 0),
    ],
)
def test_a_change_in_place_is_other_code(monkeypatch, owner, name, value):
    released = fingerprint("peso", "g06")
    with monkeypatch.context() as patch:
        patch.setattr(owner, name, value)
        assert fingerprint("peso", "g06") != released
    assert fingerprint("peso", "g06") == released


def test_a_problem_replaced_in_its_registry_is_other_code(monkeypatch):
    g06, codes = get_problem("g06"), [fingerprint("peso", "g06")]
    for share in (0.5, 0.25):
        monkeypatch.setitem(
            PROBLEMS, "g06", Problem("g06", g06.lower, share * g06.upper, g06.formulas)
        )
        codes.append(fingerprint("peso", "g06"))
    assert len(set(codes)) == 3
    assert "g06 is not that of its file" in Batch.plan("peso", "g06", [0], 200).stays_here


def test_other_problems_and_algorithms_may_come_and_change(session):
    (found,) = session(
        "from cpso_lite.problems import PROBLEMS, g14_g24\n"
        "PROBLEMS['mine'] = PROBLEMS['g24']; importlib.reload(g14_g24)\n"
        "edit('half_done', '', 'def fly(')\n"
        "edit('cpso_lite/problems/__init__.py', 'DESIGNS =', 'MORE = DESIGNS =')\n"
        "gather(workers=1)"
    )
    assert found == [fingerprint("zielinski-pso", "g07"), 0, True, []]


def test_a_solvers_process_does_not_store_edited_formulas_under_the_old_fingerprint(session):
    before, edited = session(
        "edit('./mine.py', '', 'def solve(problem, seed): problem.evaluate(problem.upper)')\n"
        "def compare():\n"
        "    runs = cpso_lite.compare('mine.py:solve', 'cantilever', 0, 9, rivals='none')\n"
        "    print(json.dumps([runs.f[0], runs.attrs['notices']]))\n"
        "compare(); edit('cpso_lite/problems/classic.py', 'density * tot', '2 * density * tot')\n"
        "compare()"
    )
    assert edited[0] == before[0] and "not in use until a reload" in edited[1][-1]


def of(source):
    return canonical(source.encode())


def test_it_ignores_only_what_cannot_change_a_number():
    code = "def f(x):\n    return 2.0 * x\n"
    assert of(code) == of('def f(x):\r\n    """Why."""\r\n    return (2.0*x)  # (1)\r\n')
    assert len({of(code), of(code.replace("2.0", "1.0")), of(code.replace("*", "+"))}) == 3
    assert of("raise E(f'{a} is')") == of("raise E('it was')")
    assert of("rule = RULES[f'{a}-x']") != of("rule = RULES[f'{b}-x']")
    assert of("import a\nfrom cpso_lite.x.b import c") == of("from cpso_lite.b import c\nimport a")
    assert of("from cpso_lite.a import c") != of("from cpso_lite.b import c")
    assert of("from numpy import sin") != of("from math import sin")


UNTYPED = """
from numpy import ndarray

@dataclass
class Settings:
    w: int = 1

class Swarm:
    size = 2

    def step(self, x, *others, rate=1):
        v = ndarray(x)
"""
TYPED = """
from __future__ import annotations
from typing import TYPE_CHECKING, Any, Literal, TypeAlias
from collections.abc import Collection
from numpy import ndarray
from cpso_lite.problems.problem import Array

if TYPE_CHECKING:
    import pandas

Rule = Literal["a", "b"]
Points: TypeAlias = ndarray

@dataclass
class Settings:
    w: float = 1

class Swarm:
    size: int = 2
    x: Array

    def step(self, x: ndarray, *others: "Collection[Any]", rate: Rule = 1) -> "pandas.Series":
        v: Array = ndarray(x)
"""


def test_it_ignores_annotations_and_their_imports():
    assert of(TYPED) == of(UNTYPED)
    assert of(UNTYPED.replace("w: int", "w")) != of(UNTYPED)  # no longer a setting
    assert of(TYPED.replace("= 2", "= 3")) != of(UNTYPED)
    assert of("First = RULES[0]") != of("First = RULES[1]")


def test_an_annotated_file_is_still_the_code_of_its_runs(session):
    session("gather(workers=1); edit('swarm', 'merit: Array', 'merit: Array | float')")
    assert session("gather(workers=1)") == [[fingerprint("zielinski-pso", "g07"), 2, True, []]]


def test_runs_are_not_served_after_their_seeds_are_shifted(session):
    shift = "edit('cpso_lite/runs.py', 'problem, seeds, settings', 'problem, [7], settings')"
    (before,) = session(f"gather(workers=1); {shift}")
    (after,) = session("gather(workers=1)")
    assert after[0] != before[0] and after[1:] == [0, True, []]


def files_that_run(job):
    """Those of the project whose functions are called."""
    files = set()
    sys.setprofile(lambda frame, *_: files.add(frame.f_globals.get("__name__", "")))
    try:
        job()
    finally:
        sys.setprofile(None)
    return set(filter(is_ours, files))


@pytest.mark.parametrize(
    ("algorithm", "settings"),
    [
        ("peso", {"until_success": True}),
        ("cpso-shake", {"reported": "final-best"}),
        ("hybrid-pso", {}),
    ],
)
def test_it_covers_every_file_that_a_run_executes(algorithm, settings):
    executed = files_that_run(lambda: run(algorithm, "g08", "0-1", "1e3", **settings))
    assert len(executed) > 8
    registries = {"cpso_lite.algorithms", "cpso_lite.problems"}
    assert executed - registries <= {*modules_of(algorithm, "g08")}


def test_it_leaves_out_other_algorithms_and_other_suites():
    names = {name.rpartition(".")[2] for name in modules_of("peso", "g08")}
    assert {"munoz2005", "g01_g13"} <= names and not names & {"mezura2009", "g14_g24", "store"}


def test_unedited_code_is_taken_for_its_files():
    for algorithm, problem in product(ALGORITHMS, ["g01", "g24", "spring", "welded-beam"]):
        assert not_on_disk(modules_that_run(algorithm), get_problem(problem)) == ""
