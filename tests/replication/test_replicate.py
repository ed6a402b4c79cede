"""`replicate`, on tables that a known solver has made with other seeds."""

import json
import runpy
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest

import cpso_lite
from cpso_lite import Problem, get_problem
from cpso_lite.errors import InputError
from cpso_study.experiment import store
from cpso_study.paths import NOTEBOOKS
from cpso_study.replication.effect_size import Published, Quantity, effect, rate
from cpso_tools.replicate import findings
from cpso_tools.replicate.replication import Replication
from cpso_tools.replicate.report import ReplicationReport

PROBLEMS, BUDGET = ["g02", "g04", "g08", "g09", "g12", "g19", "g24"], 1000
CAPTION = f"Table 1: Results of 25 runs with {BUDGET} evaluations"
TRUE, WRONG = "zielinski-pso", "epsilon-de"
SOLVER = """
import numpy as np

def solve(problem, seed, share=1.0):
    if not share:
        raise ZeroDivisionError("of the test")
    print("chatter")
    rng, width = np.random.default_rng(seed), problem.upper - problem.lower
    problem.evaluate(problem.lower + share * width * rng.random((problem.max_evals, problem.dim)))
"""


def statistics(values):
    figures = values.min(), values.median(), values.mean(), values.max(), values.std()
    return ",".join(f"{each:.9g}" for each in figures)


def write(path, runs, caption=CAPTION, errors=False):
    rows = [
        f"{name},{statistics(part.f[part.feasible] - errors * get_problem(name).best_f)}"
        for name, part in runs.groupby("problem")
    ]
    path.write_text("\n".join([caption, "Problem,Best,Median,Mean,Worst,Std", *rows]))
    return path


def runs_of(algorithm, seeds):
    return pd.concat(cpso_lite.run(algorithm, name, seeds, BUDGET) for name in PROBLEMS)


@pytest.fixture(scope="module")
def published():
    return runs_of(TRUE, "500-524")


@pytest.fixture
def table(published, tmp_path):
    return write(tmp_path / "table.csv", published)


def done(solver, table, **options):
    workers = None if isinstance(solver, Path) else 1
    replication = Replication(solver, table, workers=workers, **options)
    replication.run()
    return replication


def column(tmp_path, text, **options):
    (path := tmp_path / "paper.csv").write_text(text)
    return Replication(TRUE, path, **options).column


def cell(found, problem, measure, statistic=""):
    (one,) = (
        c for c in found.cells[problem] if (c["measure"], c["statistic"]) == (measure, statistic)
    )
    return one


def test_the_true_solver_is_replicated_and_a_wrong_one_is_not(table, capsys):
    (fit,) = cpso_lite.replicate(TRUE, table, control=WRONG, workers=1)
    assert fit.keys() == {"settings", "verdict", "effect", "interval", "differs_on"}
    assert (fit["verdict"], fit["differs_on"]) == ("replicated", [])
    assert f"The control, {WRONG}, is not replicated" in capsys.readouterr().err


def test_errors_give_the_verdict_of_their_values_of_f(published, table, tmp_path):
    errors = write(tmp_path / "e.csv", published, CAPTION.replace("Results", "Errors"), errors=True)
    of_f, of_errors = (done(WRONG, path, problems="g04,g09,g19") for path in (table, errors))
    assert of_errors.fit.effect.size == pytest.approx(of_f.fit.effect.size, abs=1e-3)
    assert of_errors.fit.effect.differs_on == of_f.fit.effect.differs_on != []


def test_settings_are_chosen_on_some_seeds_and_reported_on_others(table, tmp_path):
    options = {"problems": "g04,g09,g19", "out": tmp_path / "out"}
    found = done(TRUE, table, settings="swarm_size=200,50,5", **options)
    assert found.summaries()[0]["settings"] == {"swarm_size": 50} and len(found.summaries()) == 3
    assert (found.tried[0].seeds, found.fit.seeds) == ([*range(1000, 1025)], [*range(25)])
    assert found.summaries()[0] == found.fit.summary()
    assert "Of 3 combinations tried on seeds 1000-1024" in " ".join(findings.lines(found))
    assert done(TRUE, table, settings="swarm_size=200,50,5", **options).collection.computed == 0
    found = done(TRUE, table, settings="swarm_size=50,5", problems="g08", seeds="0,1000")
    assert found.tried[0].seeds == [2000, 3000]


def test_a_run_stops_at_its_success_only_if_nothing_later_is_compared(tmp_path):
    paper = {"runs": 25, "max_evals": 500_000, "problems": "g08", "seeds": "30-34"}
    found = done(WRONG, "takahama2006", column="table v", out=tmp_path, **paper)
    runs = store.read(tmp_path / "results" / "replicate.csv")
    assert (runs.evals == runs.success_evals).all() and found.fit.effect.problems == ["g08"]
    assert not Replication(WRONG, "takahama2006", **paper).until_success


def test_an_inconclusive_verdict_says_what_would_settle_it(table, tmp_path):
    def said(**options):
        found = done(TRUE, table, **options)
        assert found.fit.verdict == "inconclusive"
        return " ".join(findings.lines(found))

    assert "at least 3 runs a problem" in said(seeds="0-1", problems="g08")
    assert "problems like these, from the 6 that --problems left out" in said(problems="g09")
    table.write_text(f"{CAPTION}\nProblem,Best,Worst\ng04,-30600,-30100\ng24,-5.5,-5.3")
    assert "no mean or median" in said()


def test_differences_are_put_in_plain_words():
    def slower(mean):
        published = {"mean": Published(1000), "std": Published(10)}
        return Quantity("evaluations to success", mean + np.arange(-12.0, 13), 25, published)

    feasible = rate("feasible rate", np.arange(25) < 5, 0.96, 25)
    found = effect({"a": [slower(1070)], "b": [slower(1170)], "c": [slower(600), feasible]})
    assert findings.how_it_differs(found) == [
        "Our runs are 7 to 17% slower to succeed on a, b.",
        "Our runs are 40% faster to succeed on c.",
        "Our runs are feasible less often on c (20% against 96%).",
    ]


def test_a_higher_mean_is_called_worse_only_if_all_runs_are_feasible():
    def said(worst):
        published = {"mean": Published(1), "std": Published(1), "worst": Published(worst)}
        return findings.how_it_differs(
            effect({"a": [Quantity("f", np.arange(5.0, 8), 25, published)]})
        )

    assert said(3) == ["Our f is higher (worse) on a (mean 6 against 1)."]
    assert said(np.inf) == ["Our f is higher on a (mean 6 against 1, with infeasible runs)."]


def test_a_table_of_runs_is_judged_like_the_solver_that_made_it(table, tmp_path):
    runs = runs_of(TRUE, "0-7")
    runs[["problem", "seed", "f", "violation"]].to_csv(path := tmp_path / "r.csv", index=False)
    given = done(path, table)
    assert given.fit.effect[:3] == pytest.approx(done(TRUE, table, seeds="0-7").fit.effect[:3])
    with pytest.raises(InputError, match="--seeds does not apply"):
        Replication(path, table, seeds="0-4")
    runs.assign(success_evals=np.nan).query("problem == 'g08'")[
        ["problem", "seed", "f", "violation"]
    ].to_csv(path, index=False)
    found = done(path, "takahama2006", runs=25)
    assert "lack the earlier checkpoints: g08" in " ".join(found.notices)


def test_a_problem_of_the_users_is_found_under_the_tables_name(tmp_path):
    bowl = Problem(
        "Bowl",
        [-1, -1],
        [1, 1],
        lambda x: (1e-6 * (1 + x[0] ** 2 + x[1] ** 2), [], []),
        best_f=1e-6,
    )
    text = f"{CAPTION}\nProblem,Mean fitness,Std\nbowl,1.5000e-6,1e-8\nF7,2.5,0.1\ng24,-5.5,0.01"
    assert "we lack these problems" in (said := " ".join(column(tmp_path, text).notices))
    assert "bowl, F7" in said
    found = done(TRUE, tmp_path / "paper.csv", problems=[bowl], measure="objective")
    assert found.fit.effect.differs_on == ["Bowl"]  # although f differs by less than 1e-4


SEVERAL = f"""{CAPTION}
Problem,Algorithm,Best,Mean,Worst
g08,A,0.095825,0.095001,0.090001
g08,B,0.095825,0.091001,0.080001
g01,A,-15,-14.5,-13.1
g01,B,-15,-12.5,-13.1
"""


def test_several_algorithms_are_named_and_one_is_chosen(tmp_path):
    with pytest.raises(InputError, match="several algorithms: 'A'; 'B'. Choose .* --column"):
        column(tmp_path, SEVERAL)
    with pytest.raises(InputError, match="no column 'C'. It has 'A'; 'B'"):
        column(tmp_path, SEVERAL, column="C")
    with pytest.raises(InputError, match="mean f on g08 is both 0.095001 .*and 0.091001"):
        column(tmp_path, SEVERAL, column=["A", "B"])
    found = column(tmp_path, SEVERAL, column="a")
    assert cell(found, "g08", "objective", "mean")["value"] == -0.095001  # published as a maximum
    assert cell(found, "g01", "objective", "best")["unit"] < 0.1
    assert cell(found, "g01", "feasible_rate")["value"] == 1
    assert all(word in " ".join(found.notices) for word in ("as maxima", "taken to be feasible"))


def test_cells_that_cannot_be_true_are_named_and_left_out(tmp_path):
    found = column(tmp_path, SEVERAL, column="B")
    assert [c["statistic"] for c in found.cells["g01"]] == ["best", ""]
    assert "Cannot be true, and left out: mean -12.5, worst -13.1 of g01" in found.notices[0]


def test_a_design_with_values_below_our_optimum_is_left_out_whole(tmp_path):
    rows = "spring,0.012667,0.012901\ntruss,261.4402,264.0123\npressure vessel,5885.4,6001.2"
    found = column(tmp_path, f"{CAPTION}\nProblem,Best,Mean\n{rows}")
    assert [*found.cells] == ["spring", "pressure-vessel-continuous"]
    assert all(word in " ".join(found.notices) for word in ("another formulation", "two vessels"))


def test_a_design_at_the_higher_optimum_of_another_formulation_is_left_out(tmp_path):
    rows = "spring,0.012667,0.012901\nwelded beam,2.3811,2.3815"
    found = column(tmp_path, f"{CAPTION}\nProblem,Best,Mean\n{rows}")
    assert [*found.cells] == ["spring"] and "in its older form" in " ".join(found.notices)
    found = column(tmp_path, f"{CAPTION}\nProblem,Best,Mean\n{rows.replace('2.38', '2.18')}")
    assert "welded-beam" in found.cells


def test_another_column_below_our_optimum_casts_doubt_on_the_problem(tmp_path):
    rows = ["pressure vessel,A,5890.1", "pressure vessel,B,6400.1", "spring,A,0.0127", "spring,B,1"]
    found = column(tmp_path, "\n".join([CAPTION, "Problem,Algorithm,Mean", *rows]), column="B")
    (doubt,) = (each for each in found.notices if each.startswith("Check that the paper states"))
    assert doubt.endswith(": pressure-vessel.")


def test_infeasible_runs_do_not_match_final_errors_by_their_size(tmp_path):
    def beside_the_equality(problem, seed):
        problem.evaluate(np.array([[0, 0.1 + 0.001 * seed]]))

    errors = 0.9 - 0.001 * np.arange(25)
    errors = errors**2 - get_problem("g11").best_f
    head = CAPTION.replace("Results", "Errors") + "\nProblem,Mean,Std"
    (path := tmp_path / "t.csv").write_text(f"{head}\ng11,{errors.mean():.5f},{errors.std():.5f}")
    found = done(beside_the_equality, path)
    assert found.fit.verdict == "not replicated"
    assert "feasible less often on g11" in " ".join(findings.lines(found))
    found = column(tmp_path, f"{head},Feasible rate\ng11,0.1,0.05,80%")
    assert cell(found, "g11", "error", "mean")["n"] == 25
    assert "taken to include them: g11" in " ".join(found.notices)


def test_a_problem_that_the_effect_size_cannot_judge_is_named(tmp_path):
    rows = "Problem,Best,Mean,Std\ng24,-5.507,-5.49,0.01\ng02,-0.803619,-,-"
    (path := tmp_path / "t.csv").write_text(f"{CAPTION}\n{rows}")
    said = " ".join(findings.lines(done(TRUE, path, seeds="0-3")))
    assert "says nothing about g02," in said and "beats all our runs on g02." in said


def test_no_combination_is_said_to_fit_best_without_evidence(table):
    def solve(problem, seed, unused=0):
        problem.evaluate(np.random.default_rng(seed).uniform(problem.lower, problem.upper, (50, 2)))

    def said(seeds):
        found = done(solve, table, settings="unused=1,2", problems="g24", seeds=seeds)
        return " ".join(findings.lines(found))

    assert "cannot be ranked, since their runs are too few" in said("0-1")
    assert "exactly as well, and only came later: unused=2." in said("0-3")


def test_runs_on_a_problem_that_the_column_lacks_are_named(table, tmp_path):
    runs = pd.concat([runs_of(TRUE, "0-7"), cpso_lite.run(TRUE, "g01", "0-7", BUDGET)])
    runs[["problem", "seed", "f", "violation"]].to_csv(path := tmp_path / "r.csv", index=False)
    found = done(path, table)
    assert [*found.fit.samples] == [*PROBLEMS]
    assert any(notice.endswith("are not compared on: g01.") for notice in found.notices)


def test_a_table_of_runs_is_not_silently_given_the_papers_budget(table, tmp_path):
    def said(more="", evals=""):
        rows = [f"g24,{seed},-5.4{seed},0{evals}" for seed in range(4)]
        (path := tmp_path / "r.csv").write_text(
            "\n".join([f"problem,seed,f,violation{more}", *rows])
        )
        found = done(path, table)
        return " ".join([*findings.lines(found), *found.notices])

    assert "1,000 evaluations a run, which the given runs are taken to have had" in said()
    assert "end well before the paper's 1,000 evaluations: g24" in said(",evals", ",300")
    assert "The runs of" not in said(",evals", ",1000")


def test_the_runs_and_the_budget_are_asked_for_unless_a_caption_has_them(tmp_path):
    rows = "Problem,Best,Mean\ng04,-30665.5,-30660.1\ng06,-6961.8,-6950.2"
    with pytest.raises(InputError, match="give the paper's --runs and --max-evals"):
        column(tmp_path, rows)
    with pytest.raises(InputError, match="give the paper's --max-evals$"):
        column(tmp_path, rows, runs=30)
    found = column(tmp_path, f"{CAPTION}\n{rows}", runs=30, max_evals="500*dim")
    assert (found.runs, found.budgets) == (30, {"g04": 2500, "g06": 1000})
    assert "2,500, where the paper has 1,000 evaluations: g04" in " ".join(found.notices)


def test_statistics_are_of_the_runs_that_the_rates_count(tmp_path):
    head = f"Evaluations to success in 25 runs of {BUDGET} evaluations\nProblem,Success rate,"
    found = column(tmp_path, head + "Success performance\ng08,40%,2000\ng12,100%,500")
    mean = cell(found, "g08", "evals_to_success", "mean")
    assert (mean["value"], mean["n"]) == (800, 10)
    found = column(
        tmp_path, head.replace("Success rate", "Mean") + "Success performance\ng08,800,2000"
    )
    assert cell(found, "g08", "success_rate")["value"] == 0.4
    found = Replication(
        "gbest-inertia", "mezura2009", column="gbest-inertia", runs=30, max_evals=160_000
    ).column
    counted = [name for name in found.cells if cell(found, name, "feasible_rate")["value"] < 1]
    for name in counted:
        share = cell(found, name, "feasible_rate")["value"]
        sizes = {cell.n for cell in found.cells[name] if cell.measure == "objective"}
        assert sizes == {round(30 * share)} - {0}  # a dash says that no run was feasible
    assert {cell(found, name, "feasible_rate").value > 0 for name in counted} == {True, False}


def test_checkpoints_beyond_the_budget_take_the_rates_with_them():
    found = done(WRONG, "takahama2006", runs=25, max_evals=5000, problems="g04", seeds="0-4")
    assert {(cell.measure, cell.evaluations) for cell in found.cells["g04"]} == {
        ("error", 5000),
        ("mean_violation", 5000),
    }
    assert "at 500,000 evaluations are left out" in " ".join(found.notices)


def test_an_error_that_has_lost_its_checkpoint_is_not_taken_for_the_final_one(tmp_path):
    rows = "1,g04,error,5000,mean,5.1\n2,g06,error,,mean,7.2"
    found = column(
        tmp_path, f"result,problem,measure,checkpoint,statistic,published\n{rows}", runs=25
    )
    assert [*found.cells] == ["g04"] and "no checkpoint was read" in found.notices[0]


def test_the_report_keeps_names_as_text(tmp_path, monkeypatch):
    shown = []
    monkeypatch.setattr("cpso_tools.replicate.report.display", shown.append)
    path = tmp_path / "t.csv"
    path.write_text(f"{CAPTION}\nProblem,Best,Mean\ng08,0.095825,0.095801\ng24,-5.508,-5.41")
    report = ReplicationReport(solver={"<i>$\\x$": TRUE}, table=path, workers=1)
    report.show_differences()
    report.show_beside()
    assert "&lt;i&gt;" in report.verdicts().data
    assert "0.095825<br><b>0.09" in shown[-1].data  # ours, in the table's sign


def test_the_command_prints_only_the_list_and_exits_with_1_if_the_solver_raises(
    tmp_path, monkeypatch, command, capsys
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(SOLVER)
    solve = runpy.run_path("mine.py")["solve"]
    runs = cpso_lite.compare(solve, "g04", "500-524", BUDGET, rivals="none", workers=1)
    write(tmp_path / "t.csv", runs)
    echoed = []
    monkeypatch.setattr("click.echo", lambda text, err=False, nl=True: echoed.append((err, text)))
    options = "--set", "share=0,0.5,1.0", "--seeds", "0-4", "--workers", 1, "--json"
    assert command("replicate", "mine.py:solve", "t.csv", *options)[0] == 1
    fits = json.loads("".join(text for err, text in echoed if not err))
    assert [fit["settings"]["share"] for fit in fits] == [1.0, 0.5, 0]
    assert fits[2]["verdict"] == "inconclusive"
    assert "ZeroDivisionError: of the test" in "".join(text for err, text in echoed if err)
    assert "Of 3 combinations" in (tmp_path / "runs" / "replicate.html").read_text("utf-8")


def test_bad_input_stops_the_command_before_any_work(tmp_path, command):
    code, output = command("replicate", TRUE, tmp_path / "none.pdf", "--out", tmp_path / "out")
    assert code == 2 and "there is no file" in output and not (tmp_path / "out").exists()


def test_the_committed_example_fails_its_control():
    cells = nbformat.read(NOTEBOOKS / "replicate.ipynb", as_version=4).cells
    assert "The control, scipy-de, is not replicated" in cells[1].outputs[0].data["text/html"]
