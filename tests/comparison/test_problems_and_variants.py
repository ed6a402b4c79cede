"""A comparison's problems, budgets, rule of success and variants."""

import json
import shutil

import numpy as np
import pytest

import cpso_lite
from cpso_lite.errors import InputError
from cpso_study.experiment import store
from cpso_tools.compare.comparison import Comparison

PROBLEMS = """
import cpso_lite

def bowl(x):
    import offset
    return offset.VALUE * (1 + x[0] ** 2), [x[0] - 1], []

KNOWN = cpso_lite.Problem("tiny bowl", [-1], [1], bowl, best_f=1e-30)
BOTH = [KNOWN, cpso_lite.Problem("open", [-1, 0], [1, 1], bowl)]
"""


def sampler(problem, seed, size=50, spread=1.0):
    rng = np.random.default_rng(seed)
    while True:
        share = spread * rng.random((size, problem.dim))
        problem.evaluate(problem.lower + share * (problem.upper - problem.lower))


def compare(solvers, problems, max_evals=200, seeds="0-1", **options):
    options = {"rivals": "none", "workers": 1} | options
    return cpso_lite.compare(solvers, problems, seeds, max_evals, **options)


def test_success_on_a_design_is_relative_and_verifies(tmp_path, command):
    runs = compare(sampler, "gear-train", 5000, "0-3", rivals="ipso", out=tmp_path)
    reached = runs.f <= 2.7008571488865134e-12 * 1.0001
    assert (runs.f < 1e-4).all() and reached.any() and not reached[:4].any()
    assert runs.success_evals.notna().equals(reached)
    code, output = command("verify", tmp_path)
    assert code == 0 and "4 runs" in output and "bit-identical" in output, output
    assert cpso_lite.run("ipso", "gear-train", 0, 5000).success_evals.notna().all()


def test_problems_from_a_file_with_and_without_an_optimum(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path / "restored afterwards")
    (folder := tmp_path / "a, b").mkdir()
    (folder / "mine.py").write_text(PROBLEMS)
    (folder / "offset.py").write_text("VALUE = 1e-30")
    runs = compare(sampler, [f"{folder}/mine.py:BOTH", "g8"], 500, out=tmp_path / "o")
    assert list(runs.problem.unique()) == ["tiny bowl", "open", "g08"]
    points = 2 * np.random.default_rng(0).random(500) - 1
    assert runs.success_evals[0] == 1 + (points**2 <= 1e-4).argmax() > 1
    assert runs.success_evals[runs.problem == "open"].isna().all()


def test_budgets_by_problem_and_by_dimension(cec2017_data):
    def budgets(max_evals):
        options = {"rivals": "none", "dim": 10, "data": cec2017_data}
        return [*Comparison(sampler, "g06,truss,c1-2", 0, max_evals, **options).budgets.values()]

    assert budgets(None) == [500_000, 500_000, 200_000, 200_000]
    assert budgets("2e2 * dim") == [400, 400, 2000, 2000]
    assert budgets("g6=300,designs=7*dim,C02=9") == [300, 14, 200_000, 9]
    assert (
        budgets("50,cec2017=10*D") == budgets({"C01-C02": 100, "default": 50}) == [50, 50, 100, 100]
    )
    assert list(compare(sampler, "g06,g04", "30*dim").evals) == [60, 60, 150, 150]


def test_other_data_of_cec2017_give_other_runs(cec2017_data, tmp_path):
    def again(data):
        runs = compare(sampler, "C21", dim=10, data=data, out=tmp_path / "o", rivals="ipso")
        return runs.attrs["notices"][0]

    copy = shutil.copytree(cec2017_data, tmp_path / "copy")
    assert "computed 4" in again(cec2017_data) and "computed 0" in again(copy)
    np.savetxt(copy / "M_21_D10.txt", np.eye(10))
    assert "computed 4" in again(copy)


def test_settings_make_variants_and_are_stored_as_given(tmp_path):
    settings = ["size=10,20", "spread=1,0.5", "k=0.6"]
    runs = compare([sampler, "ipso"], "g08", settings=settings, out=tmp_path)
    names = [f"sampler, size={size}, spread={spread}" for size in (10, 20) for spread in (1, 0.5)]
    assert list(runs.algorithm.unique()) == [*names, "ipso, k=0.6"]
    assert (np.stack(runs.x[runs.algorithm == names[1]]) <= 5).all()
    assert "k is not set for sampler" in " ".join(runs.attrs["notices"])
    stored = store.read(tmp_path / "results" / "compare.csv")
    assert json.dumps(json.loads(stored.settings[0])["keywords"]) == '{"size": 10, "spread": 1}'


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"settings": "sise=3"}, "did you mean 'size'"),
        ({"dim": 10}, "are for CEC 2017"),
        ({"problems": "cec2017"}, "P-N-Suganthan/CEC2017"),
        ({"problems": "g06,mine.py"}, "as in mine.py:PROBLEMS"),
        ({"problems": "g06," * 99 + "absent.py:P"}, "there is no file absent.py"),
        ({"problems": "json:dumps"}, "must be a cpso_lite.Problem"),
        ({"problems": cpso_lite.Problem("C01", [0], [1], abs)}, "rename yours"),
        ({"problems": cpso_lite.Problem("p", [0], [1], abs, np.nan)}, "finite number or None"),
        ({"max_evals": "g07=100"}, "g07, which is not among"),
        ({"max_evals": "g06=20,500"}, "max_evals is written like"),
        ({"max_evals": "5*dims"}, "whole number"),
    ],
)
def test_what_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        Comparison(sampler, **{"problems": "g06"} | options)


def test_an_edit_to_what_the_formulas_import_counts_in_the_same_session(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "problems.py").write_text(PROBLEMS.replace("offset", "edited"))
    for value in (1, 500):
        (tmp_path / "edited.py").write_text(f"VALUE = {value}")
        problem = f"{tmp_path}/problems.py:KNOWN"
        runs = cpso_lite.compare("ipso", problem, 0, 200, rivals="none", workers=1)
        assert value <= runs.f.item() <= 2 * value
