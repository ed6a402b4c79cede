"""`cpso-lite compare`: its report, its statistics and the tables that it writes."""

import csv
import json
import shutil
import subprocess
from html import escape

import numpy as np
import pandas as pd
import pytest
from conftest import finish, start

from cpso_study.experiment.measures import with_measures
from cpso_study.replication.ranking import Ranking, ecdf, pairwise_outcomes
from cpso_tools.compare import cec_tables

NAME = "=<b>_$5&100% #é~^x"


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    (folder / "mine.py").write_text(
        "from cpso_tools.examples.plain_de import plain_de\n"
        "def solve(problem, seed):\n"
        "    print('noise' * 2)\n"
        "    assert seed != 3 or problem.n_h, 'bo' + 'om'\n"
        "    plain_de(problem, seed, 20)\n"
    )
    with (folder / "theirs.csv").open("w", newline="", encoding="utf-8") as file:
        violations = {"g08": [0] * 5, "g05": [0, 1, 0, 1, 0]}
        rows = [[escape(NAME), p, k, k, violations[p][k]] for p in violations for k in range(5)]
        csv.writer(file).writerows([["algorithm", "problem", "run", "error", "violation"], *rows])
    scale = ["--seeds", "0-4", "--max-evals", 2000, "--rivals", "ipso", "--workers", 1]
    command = start("cpso-lite", "compare", "mine.py:solve", "theirs.csv", *scale, cwd=folder)
    return *finish(command), folder / "runs"


def test_it_leads_with_the_standing_and_reports_a_failure(report):
    code, output, out = report
    page = (out / "compare.html").read_text("utf-8")
    assert code == 1 and "compare FAILED: 1 runs raised" in output
    for text in (output, page):
        assert "solve solves 0 of 2 problems" in text and "noisenoise" not in text
        assert "solve raised on g08, seed 3" in text and "AssertionError: boom" in text
    assert page.index("by mean rank") < page.index('id="Parameters"')
    assert {path.read_bytes()[:4] for path in out.glob("figures/*.pdf")} == {b"%PDF"}


def test_a_name_stays_text(report):
    *_, out = report
    page = (out / "compare.html").read_text("utf-8")
    assert escape(NAME) in page and "<b>_$" not in page
    assert f"'{NAME} (claimed)" in list(pd.read_csv(out / "tables" / "ranks.csv").Solver)
    assert r"{\_}{\$}5{\&}100{\%}" in (out / "tables" / "ranks.tex").read_text()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs TeX")
def test_the_latex_compiles(report):
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "all-tables.tex"]
    done = subprocess.run(command, cwd=report[2] / "tables", capture_output=True)
    assert done.returncode == 0, done.stdout[-1000:]


def test_its_runs_and_its_tables_pass_verify(report, command):
    *_, out = report
    assert command("verify", out)[0] == 0
    for path in [*out.glob("tables/*-success.*"), *out.glob("tables/*-errors-*")]:
        code, output = command("verify", path, "--json")
        verdicts = [row["verdict"] for row in json.loads(output)]
        assert code == 0 and len(verdicts) == 2 and "fails" not in verdicts, output


def made_up(**errors):
    """Ten runs of each solver on each of six problems; a run succeeds at an error of 0."""
    rows = [
        {"variant": name, "problem": f"g0{p}", "error": error, "feasible": True}
        | {"f": error + seed * error / 100, "violation": 0, "success": not error}
        | {"success_evals": np.nan if error else 1000 * (seed + 1)}
        for name, error in errors.items()
        for p in range(1, 7)
        for seed in range(10)
    ]
    return pd.DataFrame(rows)


def test_ranks_and_pairwise_outcomes_tell_better_from_equal():
    runs = made_up(good=0, twin=0, poor=1, worst=2)
    ranking = Ranking(runs)
    assert ranking.mean.to_dict() == {"good": 1.5, "twin": 1.5, "poor": 3, "worst": 4}
    assert ranking.critical == pytest.approx(2.569 * np.sqrt(4 * 5 / 36), abs=1e-3)
    assert ranking.apart("good") == (["worst"], []) and ranking.apart("poor") == ([], [])
    record = cec_tables.record(pairwise_outcomes(runs, "poor")).to_numpy().tolist()
    assert record == [["good", "0", "0", "6"], ["twin", "0", "0", "6"], ["worst", "6", "0", "0"]]


def test_success_performance_and_the_ecdf_of_known_runs():
    traces = [[[100, -14.0], [300, -15.0]], [[100, -20.0, 1, 1, 0, 1, 1], [200, -14.995]]]
    runs = {"problem": "g01", "f": [-15, -14.995], "success_evals": [250, np.nan], "trace": traces}
    runs = with_measures(pd.DataFrame(runs | {"feasible": True, "first_feasible_f": -1}))
    assert list(ecdf(runs, [100, 200, 300]) * 14) == pytest.approx([3, 8, 12])
    row = cec_tables.successes(runs).iloc[0]
    assert (row["Success rate"], row["Success performance"]) == ("50.0%", "500.0")
    assert cec_tables.errors(runs, 100)["Worst error"][0] == "-5.0000e+00 (1)"
