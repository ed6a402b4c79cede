"""The report's tables beyond CEC 2006, and the files that it writes and removes."""

import json
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import stats

from cpso_lite import Problem, get_problem
from cpso_study.replication.ranking import Ranking, pairwise_outcomes, violations_at
from cpso_tools.compare import across_solvers, cec2017_tables, export
from cpso_tools.compare.written_files import WrittenFiles
from cpso_tools.examples.plain_de import plain_de
from cpso_tools.notebook import Report, report_parts

PROBLEM_FILE = """
import cpso_lite
def can(x):
    return x[0] * (x[0] + x[1]), [1 - x[0] * x[1]], []
CAN = cpso_lite.Problem("can_1", [0.1, 0.1], [2, 4], can)
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory, cec2017_data):
    """With the tables of a report on each kind of problem. test_report.py has the figures."""
    folder = tmp_path_factory.mktemp("section")
    (folder / "can.py").write_text(PROBLEM_FILE)
    problems = ["C01,C19,gear-train,spring", f"{folder}/can.py:CAN"]
    options = {"settings": "size=20,5", "dim": 10, "data": cec2017_data}
    report = Report(plain_de, problems, "0-5", "100*dim", "ipso", folder, 1, None, **options)
    for part in ("means", "wins", "signed_ranks", "variants", "cec2017", "designs", "timings"):
        getattr(report_parts, part)(report)
    report.conclude()
    return folder


def table(folder, name):
    return pd.read_csv(folder / "tables" / f"{name}.csv", index_col=0, dtype=str)


def test_variants_get_one_table_and_one_figure(folder):
    assert list(table(folder, "variants").columns) == ["size=20", "size=5"]
    assert list(table(folder, "means").columns) == ["plain_de", "ipso"]
    assert [path.name for path in folder.glob("figures/*.pdf")] == ["compare-variants.pdf"]
    assert not list(folder.glob("tables/*size*"))


def test_the_tables_hold_what_was_stored(folder):
    runs = pd.read_csv(folder / "results" / "compare.csv").query("variant == 'plain_de, size=20'")
    f = runs.query("problem == 'can_1'").f
    assert table(folder, "means").plain_de["can_1"] == f"{f.mean():#.8g} ± {f.std():.2e}"
    best = table(folder, "best-can_1").plain_de.drop("Problem").astype(float)
    assert best.f == pytest.approx(f.min()) and best.g1 == pytest.approx(
        1 - best.x1 * best.x2, 1e-4
    )
    row = table(folder, "plain_de-cec2017").loc["C19"]
    assert (row.FR, row.c[0]) == ("0.0%", "1")
    assert float(row.vio) == pytest.approx(
        runs.query("problem == 'C19'").violation.mean() / 2, 1e-4
    )
    times = table(folder, "timings")
    assert list(times.Problems) == ["2", "3"]
    assert (times.T1.astype(float) < times.T2.astype(float)).all()


@pytest.mark.parametrize("kind", ["csv", "tex"])
def test_points_and_statistics_pass_verify(folder, kind, command):
    rows = {"means": 6, "variants": 6, "designs": 6, "plain_de-cec2017": 1}
    for name, count in (rows | {"best-gear-train": 2, "best-can_1": 2}).items():
        path = folder / "tables" / f"{name}.{kind}"
        own = ["--problem", f"{folder}/can.py:CAN"] * (
            "can_1" in path.read_text("utf-8").replace("{\\_}", "_")
        )
        code, output = command("verify", path, "--json", *own)
        assert code == 0, (name, output)
        assert sum(row["verdict"] == "ok" for row in json.loads(output)) >= count, (name, output)


@pytest.mark.parametrize("kind", ["csv", "tex"])
def test_gaps_and_a_rival_called_sr_pass_verify(tmp_path, cec2017_data, kind, command):
    (theirs := tmp_path / "theirs.csv").write_text(
        "problem,algorithm,mean f,std\n" + "".join(f"spring,{n},0.0131,0.0002\n" for n in "ABCD")
    )
    scale = "C01,C17,C19,spring,welded-beam", "0-2", 400, ["sr", theirs], tmp_path, 1, None
    report = Report("ipso", *scale, dim=10, data=cec2017_data)
    report_parts.means(report)
    report_parts.wins(report)
    for name in ("means", "ipso-duels"):
        code, output = command("verify", tmp_path / "tables" / f"{name}.{kind}")
        assert code == 0 and "as success" not in output, output


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs TeX")
def test_the_section_compiles(folder):
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "compare.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True)
    assert done.returncode == 0, done.stdout[-1000:]
    assert "1,000 on C01, C19; 400 on gear-train" in (folder / "compare-section.tex").read_text()


def test_a_second_comparison_removes_only_what_the_first_wrote(tmp_path):
    def report(solver):
        report = Report(solver, "g08", 0, 100, "none", tmp_path, 1, None)
        report_parts.wins(report)
        report.figure(Figure((1, 1)), solver)
        report.conclude()
        return {path.name for path in tmp_path.glob("[tf]*/*")}, report.comparison.notices

    report("ipso")
    (tmp_path / "tables" / "mine.tex").write_text(export.NEEDS)
    (tmp_path / "tables" / "ipso-duels.csv").write_text("edited")
    names, (notice,) = report("peso")
    assert {name for name in names if "peso" not in name} == {
        *("all-tables.tex", "mine.tex", "ipso-duels.csv")
    }
    assert "edited since: tables/ipso-duels.csv" in notice


def test_the_tables_of_release_0_2_are_removed_too(tmp_path):
    for stem in ("old-errors-5000", "old-errors-5000-kept"):
        export.write_table(tmp_path / "tables" / stem, pd.DataFrame({"a": ["1"]}), "")
    (tmp_path / "tables" / "my-wins.tex").write_text("mine")
    WrittenFiles(tmp_path).remove_earlier()
    assert {p.stem for p in tmp_path.glob("tables/*")} == {"old-errors-5000-kept", "my-wins"}


def made_up(unit=1.0, **solvers):
    """Each solver has, for each problem, its runs' f or their (f, violation)."""
    rows = [
        (name, f"p{p}", *np.append(run, 0)[:2])
        for name, problems in solvers.items()
        for p, runs in enumerate(problems)
        for run in runs
    ]
    runs = pd.DataFrame(rows, columns=["variant", "problem", "f", "violation"])
    facts = {"unit": unit, "rounding": 0.0, "success": False, "success_evals": np.nan}
    return runs.assign(feasible=runs.violation == 0, v=runs.violation, **facts)


@pytest.mark.parametrize(("unit", "outcome"), [(1, "level"), (3e-12, "ahead"), (np.nan, "ahead")])
def test_ties_are_relative_outside_the_cec_suites(unit, outcome):
    runs = made_up(unit, best=[[3e-12] * 6], twin=[[3e-12 * (1 + 1e-12)] * 6], poor=[[1e-9] * 6])
    assert list(pairwise_outcomes(runs, "best").iloc[0]) == ["level", outcome]
    assert Ranking(runs).mean["poor"] == (2 if unit == 1 else 3)


def test_the_signed_rank_test_is_scipys_and_puts_feasibility_first():
    gaps = [3, -1, 4, 0, 5, 9, -2, 6]
    own, other = [[0, 2]] * 8, [[gap, gap + 2] for gap in gaps]
    row = across_solvers.signed_ranks(across_solvers.summary(made_up(a=own, b=other)), "a").iloc[0]
    assert list(row[1:5]) == [
        "7",
        "25.0",
        "3.0",
        f"{stats.wilcoxon(gaps[:3] + gaps[4:]).pvalue:.3g}",
    ]
    runs = made_up(a=[[0], [(0, 1)], [(9, 1)]], b=[[50], [99], [(0, 3)]])
    row = across_solvers.signed_ranks(across_solvers.summary(runs), "a").iloc[0]
    assert (row["R+"], row["R-"]) == ("3.0", "3.0")


def test_cec2017_ranks_by_feasibility_then_violation_then_f():
    runs = made_up(
        a=[[5, 5, 5], [(0, 3)] * 3],
        b=[[1, 1, (1, 2)], [(9, 2)] * 3],
        c=[[5, 5, 5 + 1e-10], [(1, 2)] * 3],
    )
    places = cec2017_tables.places(runs)
    assert places["mean"].to_numpy().tolist() == [[1, 3, 1], [3, 2, 1]]
    assert places["median"].to_numpy().tolist() == [[2, 1, 2], [3, 1, 1]]
    totals = cec2017_tables.totals(places)
    assert list(totals.Solver + totals.Total) == ["c5", "b7", "a9"]


def test_cec2017_counts_the_whole_of_an_unmet_equality():
    problem = Problem("p0", [0], [1], lambda x: (x[0], [x[0] + 1, -x[0]], [x[0] / 200, x[0] / 1e5]))
    runs = made_up(a=[[(1, 2.0049)]]).assign(x=[np.ones(1)])
    row = cec2017_tables.results(cec2017_tables.with_violations(runs, {"p0": problem})).iloc[0]
    assert (row.c, row.v) == ("1, 0, 1", f"{2.005 / 4:.4e}")


def test_violations_follow_the_trace():
    runs = pd.DataFrame({"trace": [[[100, 1.0, 7.5, 1, 1, 1, 1], [300, 2.0]]]})
    assert violations_at(runs, [50, 100, 200, 300]).tolist() == [[np.inf, 7.5, 7.5, 0]]


def test_a_wide_table_is_divided_and_loses_no_cell(tmp_path):
    cells = {f"solver {k}": [repr(get_problem("g04").best_f + k)] * 50 for k in range(12)}
    tex, _ = export.write_table(tmp_path / "t", pd.DataFrame({"Problem": "p"} | cells), "", True)
    assert tex.read_text().count(r"\begin{table*}") == 4 and tex.read_text().count("$-$306") == 600
