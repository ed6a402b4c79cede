"""`--rivals TABLE`: published means and deviations, tested from their summaries."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from cpso_lite.errors import InputError
from cpso_study.paths import PUBLISHED
from cpso_tools.compare import across_solvers, findings
from cpso_tools.compare.comparison import Comparison
from cpso_tools.compare.quoted_outcomes import quoted_outcomes
from cpso_tools.compare.results import Results


@pytest.fixture
def comparison(tmp_path):
    def of(table, problems="g06,g08,spring"):
        (path := tmp_path / "their table.csv").write_text(table)
        return Comparison("ipso", problems, "0-7", 3000, f"none,{path}", workers=1)

    return of


def test_they_are_marked_and_tested(comparison):
    results = Results(
        comparison(
            "problem,algorithm,runs,mean f,std,feasible rate\n"
            "g06,A,30,-6961.81,0.002,100%\n"
            "g06,B,30,-6000,,100%\n"
            "G8,A,30,0.095825,0,100%\n"
            "g08,B,30,-0.09,0.01,10%\n"
            "spring,A,30,0.0250,0.001,100%\n"
            "spring,B,30,0.011,0.001,100%\n"
            "g04,B,30,-30665.5,0.1,100%\n"
        )
    )
    table = across_solvers.means(results.summaries, results.duels["ipso"]).set_index("Problem")
    a = ["-6961.81 ± 0.002 (-)", "-0.095825 ± 0 (=)", "0.0250 ± 0.001 (+)", "1/1/1"]
    assert list(table["A (quoted)"]) == a
    assert list(table["B (quoted)"]) == ["-6000 (?)", "-0.09 ± 0.01 (+) [3/30]", "-", "1/0/0"]
    notices = " ".join(results.comparison.notices)
    assert (
        "cannot all be true: B on spring" in notices
        and "among the problems of this comparison: g04" in notices
    )
    assert list(results.ranking.mean.index) == ["ipso"]


def test_errors_become_f_and_assumptions_are_named(comparison):
    found = comparison("problem,mean error,std\ng06,1.5e+00,2.0e-01\n")
    (row,) = found.quoted[0].itertuples()
    assert (row.variant, row.counted) == ("their table (quoted)", False)
    assert row.mean == pytest.approx(-6960.313876)
    assert all(
        word in " ".join(found.notices) for word in ("no number of runs", "no feasible rate")
    )


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("problem,best,worst\ng06,-6961.8,-6900\n", "no mean of f"),
        ("problem,mean f,std\nwelded beam,1.6702177,0\n", "below the optimum of our form"),
        (
            "problem,mean f,std\ng04,-30665.5,0.1\n",
            "not among the problems of this comparison: g04",
        ),
    ],
)
def test_a_table_without_a_usable_mean_is_refused(comparison, table, message):
    with pytest.raises(InputError, match=message):
        comparison(table, "g06,welded-beam")


def outcome(own, theirs):
    base = {"problem": "p", "runs": 25, "feasible": 25, "mean": 0, "std": 1, "slack": 0}
    base["counted"] = True
    summaries = pd.DataFrame([base | {"variant": "a"} | own, base | {"variant": "b"} | theirs])
    return quoted_outcomes(summaries, "a", "b").item()


def test_the_test_is_welchs_with_the_benefit_of_rounding():
    error = np.sqrt(1 / 25 + 9 / 10)
    freedom = error**4 / ((1 / 25) ** 2 / 24 + (9 / 10) ** 2 / 9)
    edge, theirs = error * stats.t.ppf(0.975, freedom), {"runs": 10, "feasible": 10, "std": 3}
    assert outcome({}, theirs | {"mean": 0.99 * edge}) == "level"
    assert outcome({}, theirs | {"mean": 1.01 * edge}) == "ahead"
    assert outcome({}, theirs | {"mean": -1.01 * edge}) == "behind"
    assert outcome({}, theirs | {"mean": 1.01 * edge, "slack": 0.05}) == "level"


def test_a_mean_of_few_feasible_runs_wins_nothing():
    assert outcome({"feasible": 5}, {"mean": 9}) == "behind"
    assert outcome({"feasible": 24}, {"mean": 9}) == "untested"
    assert outcome({"feasible": 5}, {"mean": 9, "feasible": np.nan}) == "untested"


def test_without_a_number_of_runs_a_mark_must_hold_for_few_and_for_many():
    theirs = {"runs": 100, "feasible": 100, "counted": False}
    marks = [outcome({}, theirs | {"mean": mean}) for mean in (0.3, 0.6, 0.9, -0.9)]
    assert marks == ["level", "untested", "ahead", "behind"]
    assert outcome({}, theirs | {"mean": 0.6, "counted": True}) == "ahead"


def test_runs_that_are_not_stated_are_not_printed(comparison):
    results = Results(comparison("problem,mean f,std,feasible rate\ng06,-6900.5,20.1,96%\n", "g06"))
    table = across_solvers.means(results.summaries, results.duels["ipso"])
    assert table.iloc[0, 2] == "-6900.5 ± 20.1 (?)"
    assert "some problems: against their table (quoted) on 1" in findings.standing(results, "ipso")


@pytest.mark.parametrize(
    ("table", "slack"),
    [
        ("problem,mean error,std\ng01,0,0\n", 0),
        ("problem,mean f,std\ng01,-15,0\n", 0.05),
        ("problem,mean f,std\ng04,-30666,0\n", 0.5),
    ],
)
def test_a_mean_that_lost_its_zeros_does_not_tie_with_everything(comparison, table, slack):
    assert comparison(table, "g01,g04").quoted[0].slack.item() == pytest.approx(slack)


def test_a_mean_over_infeasible_runs_is_not_tested(comparison):
    table = (
        "problem,best error,worst error,mean error,std\n"
        "g06,1.0e+00 (0),9.0e+00 (1),3.0e+00,2.0e+00\n"
        "g04,1.0e+00 (0),9.0e+00 (0),3.0e+00,2.0e+00\n"
    )
    rows = comparison(table, "g04,g06").quoted[0].set_index("problem")
    assert np.isnan(rows["mean"].g06) and rows.feasible.g04 == rows.runs.g04


DESIGNS = """problem,algorithm,best f,mean f,std
pressure vessel,A,5885.34,6100.5,200.1
pressure vessel,B,6300.12,6900.5,400.1
welded beam,A,1.695248,1.7312,0.021
welded beam,B,1.750112,1.8105,0.052
"""


def test_the_results_of_a_table_are_of_one_form_of_a_design(comparison):
    found = comparison(DESIGNS, "designs")
    assert list(found.quoted[0].problem) == ["pressure-vessel-continuous"] * 2
    assert "our form of the problem: welded-beam (A best 1.695248)" in " ".join(found.notices)


def test_the_tables_that_we_ship_are_rivals():
    files = [PUBLISHED / f"{name}.csv" for name in ("zielinski2006", "mezura2009")]
    first, second = Comparison("ipso", "g01,g14,g21", rivals=files).quoted
    g01, g21 = (first.set_index("problem").loc[name] for name in ("g01", "g21"))
    assert g01["mean"] == pytest.approx(-15 + 1.4938) and g21.feasible / g21.runs == 0.08
    means = second.set_index(["variant", "problem"])["mean"]
    assert means["gbest-inertia (quoted)", "g01"] == -11.217
    assert np.isnan(means["lbest-inertia (quoted)", "g14"])  # of the feasible runs alone


def test_too_few_runs_for_any_mark_are_named():
    def said(seeds):
        results = Results(Comparison("ipso", "g06,g08", seeds, 200, "peso", workers=1))
        return " ".join(findings.findings(results))

    assert "On 2 problems, each solver needs 5 runs" in said("0-3")  # 2 * 2 / 70 is above 5%
    assert "too few" not in said("0-4")


def test_errors_that_pass_for_f_are_left_out(tmp_path):
    head = "| Problem | Mean | Std |\n|---|---|---|\n"
    errors = "".join(f"| g0{n} | 1.0e-03 | 1.0e-03 |\n" for n in range(1, 10))
    large = "| g21 | 250.5 | 50.1 |\n| g22 | 300.5 | 50.1 |\n| g24 | 1.0e-03 | 1.0e-03 |\n"
    path = tmp_path / "paper.md"
    path.write_text(f"Table 1: Errors\n\n{head}{errors}\nTable 2: Continued\n\n{head}{large}")
    found = Comparison("ipso", rivals=[path])
    assert len(found.quoted[0]) == 9 and "seem to be f" in " ".join(found.notices)
