"""Tables of runs as R, pandas, MATLAB and the competitions write them."""

import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

import cpso_lite
from cpso_lite import Problem, get_problem
from cpso_lite.errors import InputError
from cpso_study.experiment import store
from cpso_study.experiment.batch import Batch
from cpso_study.experiment.collection import Collection
from cpso_study.paths import ARCHIVE
from cpso_tools.compare.comparison import Comparison
from cpso_tools.solvers.table_of_runs import read_runs

BEST = -0.095825
TWO = {"problem": ["g08", "g08"], "seed": [1, 2], "f": [BEST, -0.029]}


def read(path, problems=None, **options):
    runs = cpso_lite.compare(path, problems, rivals=[], **options)
    return runs, "\n".join(runs.attrs["notices"][1:])


@pytest.mark.parametrize(
    ("text", "expected", "notice"),
    [
        ('"problem" "run" "f" "cv"\n"1" "g08" 1 -0.095825 0\n"2" "g08" 2 -0.029 0', TWO, "name"),
        ("problem\trun\tf\tcv\n7\tg08\t1\t-0.095825\t0\n3\tg08\t2\t-0.029\t0", TWO, "its name"),
        ("problem run f cv\n___ _ _ __\n{'g08'} 1 -0.095825 0\n{'g08'} 2 -0.029 0", TWO, ""),
        ("# problem run f cv\n8e0 1e0 -0.095825 0e0\n8e0 2e0 -0.029 0e0", TWO, ""),
        ("problem,run,f,cv\ng08,Run 1,-0.095825,0\n,Run 2,-0.029,0\n,Mean,-0.06,0", TWO, "row 4"),
        ("name,problem,run,f,cv\nA,g08,1,-0.095825,0\nA,g08,2,-0.029,0\nTotal,,3,-1,0", TWO, "4"),
        ("problem,f,cv\ng08,-0.09,0\n,-0.02,0\n,-0.055,0", {"seed": [0, 1, 2]}, "is the mean"),
        ("problem,f,cv\ng08,-0.09,0\ng08,-0.02,0\n,-0.055,0", {"seed": [0, 1]}, "not runs"),
        ("problem,run,f,cv\ng08,1,-0.095825,0\nrun,cv,f,problem\n2,0,-0.029,g08", TWO, "one"),
        (
            "algorithm,problem,f,cv\nDE,g08,-0.09,0\nNone,g08,-0.02,0\nNA,g08,-0.01,0",
            {"algorithm": ["DE", "None", "NA"]},
            "",
        ),
        (
            "problem,run,f,feasible\ng08,0,-0.09,1.0\ng08,1,-0.5,0.0",
            {"feasible": [True, False]},
            "",
        ),
        (
            "problem,run,x1,x2\ng08,1,NaN,NaN\ng08,2,1.7341,4.7461\ng08,3,NA,4",
            {"feasible": [False, True, False]},
            "no result",
        ),
        (
            'problem,x\ng06,"[np.float64(15.05), np.float64(5.0)]"\ng06,[nan nan]',
            {"feasible": [True, False]},
            "no result",
        ),
        (
            "problem,f,maxcv\ng11,0.74995,5e-05\ng11,0.75,1e-12\ng11,0.7,2e-4\ng06,-6000,1e-12",
            {"feasible": [True, True, False, False]},
            "counts as infeasible: row 5",
        ),
        ("problem,f,cv,feasible\ng11,0.75,5e-05,False", {"feasible": [False]}, ""),
        (
            "problem,f,cv\ng08,0.095825,0\ng12,1.0,0\ng02,0.7,0\ng06,-6000,0",
            {"f": [BEST, -1, -0.7, -6000]},
            "as a maximum",
        ),
        ("problem,f,cv\ng08,0.01,0\ng08,-0.09,0", {"f": [0.01, -0.09]}, ""),
        (
            "problem,size,run,f,cv\n"
            + "".join(f"g08,{size},{run},-0.09,0\n" for size in (20, 50) for run in (1, 2)),
            {"algorithm": ["t, size=20"] * 2 + ["t, size=50"] * 2},
            "told apart by these columns: size",
        ),
        (
            "problem,size,f,cv\n" + "".join(f"g08,{size},-0.09,0\n" for size in (20, 20, 50, 50)),
            {"algorithm": ["t"] * 4},
            "pooled as one solver's, though they differ in these columns: size",
        ),
        (
            "problem,run,evals,f,cv\ng08,1,900,-0.09,0\ng08,1,100,-0.02,0",
            {"trace": [[[100, -0.02], [900, -0.09]]], "f": [-0.09]},
            "the last is taken as its result",
        ),
        (
            "problem,f,cv\ng08,-0.09,0\nsphere,0.1,0",
            {"problem": ["g08"]},
            "gives your own): sphere",
        ),
        ("problem,f,cv\nRC19,1.670218,0", {"problem": ["welded-beam"]}, "below the best known"),
        ("problem,x\npressure-vessel,[0.8 0.4 41 200]", {"seed": [0]}, "was rounded to them"),
    ],
)
def test_a_table_is_read_rightly_and_says_what_was_odd(tmp_path, text, expected, notice):
    (tmp_path / "t.txt").write_text(text)
    runs, notices = read(tmp_path / "t.txt")
    assert runs[list(expected)].to_dict("list") == expected
    assert notice in notices if notice else not notices


def test_the_problem_comes_from_the_option_or_the_name(tmp_path):
    text = "seed,colony,final_fitness,x1,x2\n0,40,3.0,1,2\n1,40,2.5,2,0.5"
    for name in ("runs.csv", "de_g24.csv"):
        (tmp_path / name).write_text(text)
    own = Problem("plane", [0, 0], [3, 3], lambda x: (x[0] + x[1], [], []))
    runs, notices = read(tmp_path / "runs.csv", own)
    assert list(runs.f) == [3, 2.5] and "not read: colony" in notices
    runs, notices = read(tmp_path / "de_g24.csv")
    assert list(runs.problem) == ["g24"] * 2 and "another sign of f" in notices
    with pytest.raises(InputError, match="give one with --problems"):
        read(tmp_path / "runs.csv")
    (tmp_path / "bare.txt").write_text("3.0,1,2\n2.5,2,0.5")
    assert "is read as f, x1, x2" in read(tmp_path / "bare.txt", own)[1]


def test_every_sheet_is_read_or_named(tmp_path):
    sheets = {
        "DE": {"problem": ["g08"], "f": [-0.09], "violation": [0]},
        "PSO": {"prob id": ["g08"], "final value": [-0.02], "violation": [0]},
        "Other": {"what": ["g08"], "outcome": [-0.01]},
    }
    with pd.ExcelWriter(tmp_path / "runs.xlsx") as book:
        for name, columns in sheets.items():
            pd.DataFrame(columns).to_excel(book, sheet_name=name, index=False)
    runs, notices = read(tmp_path / "runs.xlsx")
    assert list(runs.algorithm) == ["DE", "PSO"] and notices.endswith("violation: Other.")


def test_points_on_their_constraints_survive_a_workbook(tmp_path):
    runs = store.read(ARCHIVE / "comparison.csv").query("algorithm == 'hybrid-pso'")
    points = np.stack(runs.x[runs.problem == "g10"])
    table = pd.DataFrame(np.vstack([points, points[0] * (1 - 1e-9)])).add_prefix("x")
    table.to_excel(tmp_path / "t.xlsx", index=False)
    table.to_csv(tmp_path / "t.csv", index=False, float_format="%.15g")
    for name in ("t.xlsx", "t.csv"):
        assert list(read(tmp_path / name, "g10")[0].feasible) == [True] * 25 + [False]


def test_a_submission_to_cec_2020_has_traces(tmp_path):
    f = np.linspace([0.02, 0.03], [0.013, 0.014], 10)
    violation = np.where(f > 0.029, 0.5, 0)
    for problem, scale in {"RC17": 1, "RC19": 200}.items():
        np.savetxt(tmp_path / f"Mine_{problem}_F.txt", f * scale)
        np.savetxt(tmp_path / f"Mine_{problem}_CV.txt", violation)
    runs, notices = read(tmp_path / "Mine_RC17_F.txt", max_evals=1e5)
    assert list(runs.algorithm + " " + runs.problem) == ["Mine spring"] * 2
    assert runs.trace[0] == [[10_000 * (k + 1), f[k, 0]] for k in range(10)]
    assert runs.trace[1][0][:3] == [10_000, 0.03, 0.5] and "--problems: welded-beam" in notices
    both = Comparison(sorted(tmp_path.iterdir()), rivals=[])
    assert [(e.traced, e.claimed, len(e.table)) for e in both.entrants] == [(True, True, 4)]
    assert len(read(tmp_path / "Mine_RC17_F.txt", "spring,welded-beam")[0]) == 4
    (tmp_path / "Mine_RC17_CV.txt").unlink()
    with pytest.raises(InputError, match=r"needs Mine_RC17_CV\.txt beside it"):
        read(tmp_path / "Mine_RC17_F.txt")


def test_a_submission_since_2024_has_a_pair_of_columns_for_each_run(tmp_path):
    values = np.array([[50, np.nan, 3, 9, 0], [300, 2, 0, 8, 0], [600, 1, 0, 8, 0]])
    savemat(tmp_path / "Mine_F7_D2.mat", {"data": values})
    stand_in = Problem("C07", [0, 0], [1, 1], get_problem("g06").formulas)
    found = read_runs(tmp_path / "Mine_F7_D2.mat", lambda _: 600, [], {"C07": stand_in}.get)
    assert list(found["Mine"].f) == [1, 8] and found["Mine"].trace[1] == [[50, 9], [300, 8]]
    assert found["Mine"].trace[0][0][:3] == [50, np.inf, 3]


def test_runs_that_end_at_their_success_are_not_compared(tmp_path):
    batch = Batch.plan("ipso", "g08", [0], 300).until_success()
    Collection("c", tmp_path, 1).gather([("ipso", batch)])
    with pytest.raises(InputError, match="end at their success"):
        read(tmp_path / "results" / "c.csv", max_evals=300)
