"""A user's solver: its count of evaluations, its stored runs and its rivals."""

import random
import shutil
import threading
from contextlib import suppress
from copy import deepcopy
from importlib import import_module

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import cpso_lite
from cpso_lite import Problem, get_problem
from cpso_lite.errors import InputError
from cpso_study.experiment import store
from cpso_study.paths import ARCHIVE
from cpso_study.replication import ranking
from cpso_tools.compare.comparison import Comparison
from cpso_tools.user_code import counted_problem

G06 = get_problem("g06")
FEASIBLE, OUTSIDE = [15.05, 5.0], [101.0, 0.0]


def compare(solver, problems="g06", seeds=0, max_evals=300, **options):
    options = {"rivals": [], "workers": 1} | options
    return cpso_lite.compare(solver, problems, seeds, max_evals, **options)


def notices(runs):
    return "\n".join(runs.attrs["notices"])


def sampler(problem, seed):
    rng = np.random.default_rng(seed)
    while True:
        problem.evaluate(rng.uniform(problem.lower, problem.upper, (7, problem.dim)))


@pytest.mark.parametrize("size", [1, 77])
def test_the_books_are_those_that_our_algorithms_get(size, monkeypatch):
    monkeypatch.setattr(counted_problem, "PAGE", 500)
    real, seen = get_problem("g08"), []

    def formulas(x):
        seen.extend(x.T.copy())
        return real.formulas(x)

    ours = cpso_lite.run(
        "peso", Problem("g08", real.lower, real.upper, formulas, real.best_f), 0, 6000
    )

    def peso(problem, seed):
        for start in range(0, len(seen), size):
            for values in problem.evaluate(seen[start : start + size]):
                values[:] = -1e9  # what it does to its copies is its own affair

    runs = compare(peso, "g08", 0, 6000)
    assert ours.success_evals[0] > 0 and runs.algorithm[0] == "peso (2)"
    assert_frame_equal(runs.assign(algorithm="peso"), ours, check_dtype=False, check_exact=True)


def test_it_sees_the_problem_and_no_optimum():
    def solve(problem, seed):
        assert set(vars(problem)) == {
            "lower",
            "upper",
            "dim",
            "n_g",
            "n_h",
            "max_evals",
            "evaluate",
        }
        assert (problem.dim, problem.n_g, problem.n_h, problem.max_evals) == (4, 2, 3, 300)
        values = deepcopy(problem).evaluate(np.zeros((5, 4)))
        assert [each.shape for each in values] == [(5,), (5, 2), (5, 3)]
        return "ignored"

    runs = compare(solve, "g05")
    assert (runs.algorithm[0], runs.evals[0]) == ("solve", 5) and "raised" not in notices(runs)


def test_points_past_the_budget_or_outside_the_bounds_are_never_a_result():
    def cheat(problem, seed):
        problem.evaluate([[2.0], [np.nan], [0.5]])
        for _ in range(3):
            with suppress(BaseException):
                problem.evaluate([[0.6]] * 7 + [[1.0]])

    runs = compare(cheat, Problem("slope", [0], [1], lambda x: (-x[0], [], [])), max_evals=10)
    assert (runs.f[0], runs.evals[0]) == (-0.6, 10)
    assert "2 points outside the bounds" in notices(runs)
    assert "17 points past the budget" in notices(runs) and "went on after" in notices(runs)


def test_one_that_raises_is_reported_and_tried_again(tmp_path, command):
    flag = tmp_path / "mended"

    def fragile(problem, seed):
        if seed == 2:
            return problem.evaluate(OUTSIDE)
        problem.evaluate(FEASIBLE)
        assert seed != 1 or flag.exists(), "boom"

    runs = compare(fragile, seeds="0-2", out=tmp_path)
    assert list(runs.feasible) == [True, True, False] and np.isnan(runs.x[2]).all()
    for part in (
        "fragile raised on g06, seed 1",
        "Traceback",
        "in fragile",
        "AssertionError: boom",
    ):
        assert part in notices(runs)
    assert command("verify", tmp_path)[0] == 0
    flag.touch()
    again = notices(compare(fragile, seeds="0-2", out=tmp_path))
    assert "computed 1." in again and "raised" not in again and "outside the bounds" in again


def test_global_generators_are_seeded_and_other_chance_is_told():
    def seeded(problem, seed):
        problem.evaluate([20 + random.random(), np.random.random()])  # noqa: NPY002

    def unseeded(problem, seed):
        sampler(problem, None)

    state = random.getstate()
    first, second = compare(seeded, seeds="0-1"), compare([unseeded, seeded], seeds=1)
    assert first.f[0] != first.f[1] == second.f[1] and random.getstate() == state
    assert "differ" not in notices(first)
    assert "Two runs of unseeded with seed 1 on g06 differ" in notices(second)


def test_a_file_is_resumed_until_it_or_its_helper_changes(tmp_path, command):
    solver, helper = tmp_path / "pymoo.py", tmp_path / "helper.py"
    solver.write_text(
        "def solve(problem, seed):\n    from helper import Y\n    problem.evaluate([15.05, Y])\n"
    )

    def run(**options):
        runs = compare(f"{solver}:solve", "g06,g08", "0-1", out=tmp_path / "o", **options)
        return runs.x[0][1], runs.attrs["notices"][0].split()[-1]

    helper.write_text("Y = 5")
    assert (run(workers=2), run()) == ((5, "4."), (5, "0."))
    helper.write_text("Y = 6")
    assert run(workers=2) == (6, "4.")
    assert "name it with --solver" in command("verify", tmp_path / "o")[1]
    code, output = command("verify", tmp_path / "o", "--solver", f"{solver}:solve")
    assert code == 0 and "rerun        4 runs" in output
    solver.write_text(solver.read_text() + "# edited\n")
    assert command("verify", tmp_path / "o", "--solver", f"{solver}:solve")[0] == 1
    assert run() == (6, "4.")


def test_helpers_in_an_added_folder_are_watched_and_kept_apart(tmp_path):
    importing = {
        "a": "from utils import Y\ndef solve(problem, seed):",
        "b": "Y = __import__('uti' + 'ls').Y\ndef solve(problem, seed):",
    }
    for name, y in {"a": 5, "b": 6}.items():
        (tmp_path / name / "lib").mkdir(parents=True)
        (tmp_path / name / "lib" / "utils.py").write_text(f"Y = {y}")
        (tmp_path / name / "m.py").write_text(
            f"import sys\nsys.path.insert(0, __file__[:-4] + 'lib')\n{importing[name]}\n"
            "    problem.evaluate([15.05, Y])"
        )

    def run():
        solvers = [f"{tmp_path / name / 'm.py'}:solve" for name in "ab"]
        return [x[1] for x in compare(solvers, out=tmp_path / "o").x]

    assert run() == [5, 6]
    for name in "ab":
        (tmp_path / name / "lib" / "utils.py").write_text("Y = 7.0")
    assert run() == [7, 7]


def test_verify_knows_another_runs_path_and_a_lost_plan(tmp_path, command):
    compare(["zielinski-pso", "ipso"], out=tmp_path)
    shutil.rmtree(tmp_path / "batches")
    file = tmp_path / "results" / "compare.csv"
    runs = store.read(file)
    store.write(file, runs.assign(**{name: runs[name][::-1].array for name in store.OUTCOMES}))
    assert "this is the run of another algorithm" in command("verify", tmp_path)[1]
    (tmp_path / "results" / "compare.plan.json").unlink()
    assert "compare.plan.json is missing" in command("verify", tmp_path)[1]


def test_a_module_is_found_with_its_package(tmp_path, monkeypatch):
    (tmp_path / "lab").mkdir()
    (tmp_path / "lab" / "point.py").write_text("X = [15.05, 5]")
    source = "from .point import X\ndef go(problem, seed): problem.evaluate(X)"
    (tmp_path / "lab" / "mine.py").write_text(source)
    monkeypatch.chdir(tmp_path)
    assert compare("lab.mine:go").feasible[0]
    (tmp_path / "lab" / "point.py").write_text("X = [20, 20]")
    assert not compare("lab.mine:go").feasible[0]


def test_own_problems_and_changed_settings_on_workers(tmp_path, command):
    disc = Problem("disc", [-2, -2], [2, 2], lambda x: (x[0] + x[1], [(x * x).sum(0) - 1], []))
    solvers = [sampler, ("ipso", {"swarm_size": 40})]
    runs = compare(solvers, [disc, "g08"], "0-1", rivals="sr", out=tmp_path, workers=2)
    assert list(runs.algorithm.unique()) == ["sampler", "ipso, swarm_size=40", "sr"]
    assert list(runs.f[4:6]) == list(cpso_lite.run("ipso", disc, "0-1", 300, swarm_size=40).f)
    assert "computed 0." in notices(compare(solvers, [disc], "0-1", out=tmp_path))
    code, output = command("verify", tmp_path)
    assert code == 0 and "on your problem disc" in output


def test_what_cannot_be_pickled_runs_here():
    lock = threading.Lock()

    def locked(problem, seed):
        with lock:
            problem.evaluate(FEASIBLE)

    runs = compare(locked, "g06,g08", workers=2)
    assert runs.feasible[0] and "cannot be pickled" in notices(runs)


def test_rivals_come_from_the_archive_with_an_output_folder_too(tmp_path):
    runs = cpso_lite.compare(lambda p, s: p.evaluate(FEASIBLE), "g06", "0-2", out=tmp_path)
    assert notices(runs).startswith("Took 30 runs from the archive, loaded 0 from the output")
    archived = store.read(ARCHIVE / "comparison.csv").query("problem == 'g06' and seed < 3")
    assert list(runs.f[3:]) == list(archived.f)
    assert list(runs.algorithm[3:]) == list(archived.algorithm)


@pytest.mark.parametrize(
    ("solver", "cause"),
    [
        ("mine.py", "name the function too"),
        ("mine.py:slove", "mine.py has no function 'slove'"),
        ("mine.py:one", "must take (problem, seed)"),
        ("mine.py:X", "is not a function"),
        ("broken.py:solve", "SyntaxError"),
        ("absent.py:solve", "there is no file absent.py"),
        ("absent:solve", "there is no module 'absent'"),
        ("runs.csv", "there is no file runs.csv"),
    ],
)
def test_a_bad_solver_is_an_error_before_any_work(command, tmp_path, monkeypatch, solver, cause):
    (tmp_path / "mine.py").write_text("X = 1\ndef one(problem): pass")
    (tmp_path / "broken.py").write_text("def solve(:")
    monkeypatch.chdir(tmp_path)
    code, output = command("compare", solver)
    assert code == 2 and cause in output and not (tmp_path / "runs").exists()


def table(tmp_path, text, **options):
    (tmp_path / "theirs.csv").write_text(text, "utf-8")
    return cpso_lite.compare(tmp_path / "theirs.csv", rivals=[], **options)


def test_a_tables_points_are_evaluated_again(tmp_path):
    best = ";".join(map(str, get_problem("g08").best_x)).replace(".", ",")
    runs = table(
        tmp_path,
        "Runs from MATLAB\nProblem;Run;x_1;x_2;Best f;FES to success;time\n"
        f"G8;1;{best};−0,095825;1200;3\n6;1;15,05;5;-6961,8;900;3\n6;2;101;0;0;NaN;3\n",
    )
    assert list(runs.algorithm) == ["theirs"] * 3 and list(runs.seed) == [1, 1, 2]
    assert list(runs.f[1:]) == [G06.evaluate(FEASIBLE)[0][0], np.inf]
    assert runs.success_evals[0] == 1200 and runs.success_evals[1:].isna().all()
    for doubt in (
        "not read: time",
        "and the f of x is used: row 4",
        "without success: row 4",
        "no result: row 5",
    ):
        assert doubt in notices(runs)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("problem;run;f;cv;FES to success\ng08;1;-0,0958;0;12.000", {"success_evals": [12000]}),
        ('problem,run,f,cv,evals\ng08,1,-0.09,0,"12,500"', {"evals": [12500]}),
        (
            "algorithm,problem,f,cv\nDE,g08,1.5,0\n,,2.5,0",
            {"algorithm": ["DE"] * 2, "seed": [0, 1]},
        ),
        ("problem,run,f,cv,feasible\ng08,1,1.5,0,FALSE", {"feasible": [False]}),
        ("problem,run,f,violation\ng08,1,1.5,0\ng08,2,NaN,Inf", {"feasible": [True, False]}),
        (",problem,run,seed,fun,maxcv\n0,8.000e+00,1,77,1.5,0", {"problem": ["g08"], "seed": [1]}),
        ("X,problem,x.1,x.2,x.3\n1,g06,15.05,5,0", {"feasible": [True]}),
        ("problem,bestX_1,bestX_2\ng06,15.05,5", {"feasible": [True]}),
    ],
)
def test_tables_as_programs_write_them(tmp_path, text, expected):
    assert table(tmp_path, text)[list(expected)].to_dict("list") == expected


def test_a_point_among_decimal_commas_is_doubted_outside_the_counts(tmp_path):
    with pytest.raises(InputError, match=r"5\.126, whose point may separate thousands"):
        table(tmp_path, "problem;evals;f;cv\ng05;12.000;5.126;0,5")


def test_sheets_on_the_same_problem_are_solvers(tmp_path):
    with pd.ExcelWriter(tmp_path / "runs.xlsx") as book:
        for name in ("DE", "PSO"):
            rows = pd.DataFrame({"problem": ["g06"], "f": [-8000.5], "violation": [0]})
            rows.to_excel(book, sheet_name=name, index=False)
    runs = cpso_lite.compare(tmp_path / "runs.xlsx", rivals=[])
    assert list(runs.algorithm) == ["DE", "PSO"] and "far below the best known" in notices(runs)


@pytest.mark.parametrize("form", ["%.4f", "%.5g"])
def test_rounding_in_a_claimed_f_wins_and_loses_nothing(tmp_path, form):
    ours = cpso_lite.compare("peso", "g04,g06,g08,g09,g24", rivals=[])
    ours[["problem", "seed", "f", "violation"]].to_csv(tmp_path / "t.csv", float_format=form)
    runs = Comparison([tmp_path / "t.csv"], rivals="peso").run()
    assert {*ranking.pairwise_outcomes(runs, "t").peso} == {"level"}
    assert {*ranking.pairwise_outcomes(runs.drop(columns="rounding"), "t").peso} != {"level"}


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("problem,run,f\ng06,1,5", "row 2: a run without x needs both f and its violation"),
        ("problem,run,x\ng06,1,[1 2 3]", "g06 has 2 variables, not 3"),
        ("problem,run,f,cv\ng06,1,5,0\ng06,1,5,0", "row 3: run 1 on g06 is there twice"),
        ("problem,run,f,cv\ng06,1,low,0", "f is 'low', not a number"),
        ("problem,run,f,cv,evals\ng06,1,5,0,6e5", "above the budget of 500,000"),
        ("problem,f,cv,evals,FES to success\ng08,-1,0,100,400", "succeed after 400 of its 100"),
        ("problem,mean\ng06,5", "has no runs under a header row"),
    ],
)
def test_a_bad_table_names_its_row_and_cause(tmp_path, rows, cause):
    with pytest.raises(InputError, match=cause):
        table(tmp_path, rows)


@pytest.mark.parametrize(
    ("library", "solver", "budget"),  # a population of 100 needs more
    [
        ("numpy", "plain_de:plain_de", 8000),
        ("scipy", "with_scipy:slsqp", 2000),
        ("pymoo", "with_pymoo:pymoo_de", 2000),
        ("pygmo", "with_pygmo:pygmo_de", 4000),
        ("cma", "with_pycma:cma_es", 1000),
    ],
)
def test_an_example_runs_its_library_and_beats_blind_sampling(
    library, solver, budget, tmp_path, monkeypatch
):
    if library == "pygmo":  # which has no wheel for Windows
        pytest.importorskip(library)
    monkeypatch.chdir(tmp_path)
    module, name = f"cpso_tools.examples.{solver}".split(":")
    bowl = Problem("bowl", [-1, -1], [2, 2], lambda x: ((x * x).sum(axis=0), [], []))
    runs = compare([getattr(import_module(module), name), sampler], ["g09", "g11", bowl], 0, budget)
    assert runs.feasible[0] and runs.f[0] < runs.f[3] and runs.evals[1] > 10
    assert runs.f[2] < runs.f[5]  # without constraints
    assert "raised" not in notices(runs) and "differ" not in notices(runs)
    assert not list(tmp_path.iterdir())
