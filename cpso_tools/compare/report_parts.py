"""The parts of notebooks/compare.ipynb. Each shows and writes what the comparison has for it."""

from html import escape

import numpy as np
import pandas as pd
from IPython.display import HTML, display

from cpso_lite.problems import CEC2006, CEC2017
from cpso_study.display import ranking_plots, tables
from cpso_study.replication.ranking import QUOTED
from cpso_tools.compare import across_solvers, cec2017_tables, cec_tables, result_plots, timing
from cpso_tools.compare.best_designs import best_points
from cpso_tools.compare.report import Report, stems

MANY_CELLS = 100  # a larger table is folded


def _introduce(text: str, title: str = "") -> None:
    """For a part that not every comparison has."""
    heading = f"<h2>{escape(title)}</h2>" if title else ""
    display(HTML(f"{heading}<p>{escape(text)}</p>"))


def _means_caption(summaries: pd.DataFrame, outcomes: pd.DataFrame) -> str:
    first = summaries.variant.iloc[0]
    caption = "Mean ± standard deviation of the objective f"
    if summaries.runs.nunique() == 1 and summaries.counted.all():
        caption += f" in {summaries.runs.max()} runs"
    if (summaries.feasible < summaries.runs).any():
        caption += (
            ". Only feasible runs count; where some are infeasible, brackets give the feasible "
            "runs out of all"
        )
    if summaries.variant.str.endswith(QUOTED).any():
        caption += ". Quoted figures are as published"
    if len(outcomes.columns):
        caption += (
            f". The marks say whether {first} wins (+), ties (=) or loses (-) against that column"
        )
    if (outcomes == cec_tables.UNTESTED).any(axis=None):
        caption += ", or was not tested (?)"
    return caption


def means(report: Report) -> None:
    outcomes = report.duels[report.own[0]]
    table = across_solvers.means(report.summaries, outcomes)
    caption = _means_caption(report.summaries, outcomes)
    report.table(table, caption, "means", fold=table.size > MANY_CELLS, by_solver=True)


def wins(report: Report) -> None:
    for name, outcomes in report.duels.items():
        if len(outcomes.columns):
            caption = (
                f"Problems that {name} wins, ties and loses against each rival (rank-sum test at "
                "5%, with Holm's correction)"
            )
            report.table(cec_tables.record(outcomes), caption, "wins", name)
        if report.standings:
            table = cec_tables.median_errors(report.with_optimum, name, outcomes)
            # A CSV has no caption, and a bare "sr" would head a success rate.
            table.columns = ["Problem", *table.columns[1:] + " median error"]
            caption = (
                f"Final median errors. The marks say whether {name} wins (+), ties (=) or loses "
                "(-) against that column"
            )
            report.table(table, caption, "duels", name, fold=True, by_solver=True)


def signed_ranks(report: Report) -> None:
    if report.summaries.variant.nunique() < 2:
        return
    for name in report.own:
        caption = (
            f"Wilcoxon's signed-rank test of {name} against each rival, over the problems' means"
        )
        report.table(
            across_solvers.signed_ranks(report.summaries, name), caption, "signed-rank", name
        )


def boxes(report: Report) -> None:
    report.figure(
        result_plots.boxes(report.runs, report.style),
        "boxes",
        "Box plots of the final errors of the feasible runs",
    )


def mean_ranks(report: Report) -> None:
    ranking = report.ranking
    if len(ranking.mean) < 2:
        display(tables.note("Ranks need the runs of a second solver."))
        return
    figure = ranking_plots.critical_difference(ranking, report.style)
    caption = "Mean ranks. A bar joins solvers that do not differ significantly"
    report.figure(figure, "ranks", caption)
    caption = (
        f"Mean ranks over the problems; Nemenyi's critical difference is {ranking.critical:.2f}"
    )
    report.table(cec_tables.mean_ranks(ranking), caption, "ranks", fold=True)


def variants(report: Report) -> None:
    solvers = [ablation.solver for ablation in report.ablations]
    for ablation, stem in zip(report.ablations, stems(solvers, "solver"), strict=True):
        title = f"Variants of {ablation.solver}"
        _introduce(ablation.finding(), title)
        name = f"variants-{stem}" if len(solvers) > 1 else "variants"
        caption = _means_caption(ablation.summaries, ablation.outcomes)
        report.table(ablation.table(), f"{title}. {caption}", name, by_solver=True)
        figure = result_plots.variants(ablation.mean_ranks, ablation.chances)
        caption = f"{title}: mean ranks, and the chance that a run beats one of the first variant"
        report.figure(figure, name, caption)


def convergence(report: Report) -> None:
    traced = report.traced
    if traced.empty:
        display(tables.note("There are no curves, since the table of runs has only final results."))
        return
    ever_feasible = traced[traced.feasible.groupby(traced.problem).transform("any")]
    if len(ever_feasible):
        figure = ranking_plots.convergence(ever_feasible, report.style)
        caption = "The median error against evaluations, from when half of the runs are feasible"
        report.figure(figure, "convergence", caption)
    infeasible_at_first = traced.trace.map(lambda trace: len(trace[0]) > 2)
    share = infeasible_at_first.groupby([traced.problem, traced.variant]).transform("mean")
    often_infeasible = traced[share.groupby(traced.problem).transform("max") > 0.5]
    if len(often_infeasible):
        figure = result_plots.violations(often_infeasible, report.style)
        caption = "The median run's mean constraint violation against evaluations"
        report.figure(figure, "violation", caption)


def successes(report: Report) -> None:
    if not report.standings:
        display(
            tables.note("None of these problems has a best known value, so success is not defined.")
        )
        return
    figure = ranking_plots.headline(report.standings, report.traced, report.style)
    caption = (
        "Problems solved in every run, and the share of error targets reached against "
        "evaluations (the runtime ECDF)"
    )
    report.figure(figure, "ecdf", caption)
    display(
        tables.table(
            report.standings.overall(), "Each solver's successes and rates over all problems"
        )
    )
    caption = "The percentages of runs that succeed, and of runs that find a feasible point"
    report.figure(ranking_plots.rates(report.standings), "rates", caption)
    _introduce(
        "In each table below, the columns from Best to Std describe the number of evaluations "
        "that the successful runs needed."
    )
    for name in report.own:
        table = cec_tables.successes(report.of(name, report.with_optimum))
        caption = f"Evaluations to success, rates and success performance of {name}"
        report.table(table, caption, "success", name)


def errors(report: Report) -> None:
    if not report.standings:
        return
    _introduce(
        "The tables of errors follow the rules of CEC 2006. Feasible runs are ordered by their "
        "error, and infeasible runs follow in the order of their mean violation. So the worst "
        "run, if it is infeasible, can have a lower error than the best. A number in parentheses "
        "counts the constraints that the run violates. The mean and the standard deviation are "
        "over all runs, feasible or not. The last two columns describe the median run: how many "
        "constraints it violates by more than 1, 0.01 and 0.0001, and its mean violation."
    )
    for name in report.own:
        runs = report.of(name, report.with_optimum)
        *earlier, last = cec_tables.checkpoints_within(runs.max_evals.max())
        if name not in report.untraced:
            for evals in earlier:
                table = cec_tables.errors(runs[runs.max_evals >= evals], evals)
                caption = f"Errors of {name} at {evals:,} evaluations"
                report.table(table, caption, f"errors-{evals}", name, fold=True)
        if runs.max_evals.nunique() == 1:
            caption = f"Errors of {name} at {last:,} evaluations"
            file = f"errors-{last}"
        else:
            caption = f"Errors of {name} at the end of each run"
            file = "errors-final"
        report.table(cec_tables.errors(runs, np.inf), caption, file, name, fold=True)


def cec2017(report: Report) -> None:
    runs = report.cec2017
    if runs.empty:
        return
    _introduce(
        "Runs are ordered by their mean constraint violation v, and then by f. So the worst run, "
        "if it is infeasible, can have a lower f than the best. The mean and the standard "
        "deviation are over all runs. The columns c and v describe the median run: c counts the "
        "constraints that it violates by over 1, by 0.01 to 1, and by 0.0001 to 0.01. FR is the "
        "share of runs that are feasible, and vio is the mean of v over all runs. C17, C19, C26 "
        "and C28 have no feasible point. The rank by mean orders the solvers by FR, then by vio, "
        "then by their mean f. The rank by median orders them by their median runs. The "
        "competition adds up both ranks over the problems.",
        "The tables of CEC 2017",
    )
    suite = f"CEC 2017 in {len(runs.x.iloc[0])} dimensions"
    for name in report.own:
        table = cec2017_tables.results(report.of(name, runs))
        report.table(table, f"Final objective values of {name} on {suite}", "cec2017", name)
    if runs.variant.nunique() > 1:
        places = cec2017_tables.places(runs)
        report.table(cec2017_tables.totals(places), f"Total ranks on {suite}", "cec2017-ranks")
        for kind, by_kind in places.items():
            table = cec2017_tables.ranks(by_kind)
            caption = f"Ranks by {kind} on {suite}"
            report.table(table, caption, f"cec2017-ranks-{kind}", fold=True, by_solver=True)


def designs(report: Report) -> None:
    """CEC 2006's best points are written, and not shown."""
    if len(report.designs):
        _introduce(
            "The tables of best solutions give each solver's best feasible point; a solver that "
            "found none has no column. The variables have all their digits, because an optimum "
            "lies on its constraints and rounding would violate them. A constraint g is met if "
            "it is at most 0.",
            "The designs",
        )
        table = across_solvers.statistics(report.designs)
        report.table(table, "The objective f on the designs, over the feasible runs", "designs")
    problems = report.comparison.problems
    for (name, problem), stem in zip(problems.items(), stems(problems, "problem"), strict=True):
        if name in CEC2017:
            continue
        table = best_points(report.runs, problem)
        if len(table):
            caption = f"Best solutions of {name}"
            show = name not in CEC2006
            report.table(table, caption, f"best-{stem}", fold=True, by_solver=True, show=show)


def timings(report: Report) -> None:
    table = timing.timings(report.comparison, report.entrants)
    if len(table):
        _introduce(
            "T2 is the time of a run of 10,000 evaluations on this machine. T1 is the part of T2 "
            "that is spent evaluating the problem, so (T2 - T1) / T1 is the solver's own cost "
            "relative to the evaluations. Both times are means over the problems, from one run "
            "on each. If the budget is below 10,000, the times are scaled up to that number.",
            "Time",
        )
        report.table(table, "Time in seconds for 10,000 evaluations", "timings")
