"""The test of our runs against one published figure. docs/verdicts.md states it."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from cpso_lite.algorithms.evaluator import checkpoints
from cpso_lite.problems import get_problem
from cpso_study.experiment.ordering import ALPHA
from cpso_study.papers.paper import Paper
from cpso_study.replication import statistics
from cpso_study.replication.published_cells import RATES, PublishedCell, settle
from cpso_study.replication.samples import AT_CHECKPOINTS, HIGHER_IS_BETTER, SAMPLES, Sample

VERDICTS = ["matches", "consistent", "better", "worse", "not comparable"]
AGREES, DIFFERS = VERDICTS[:2], VERDICTS[2:4]
MIN_RUNS = 5  # in all
MIN_VALUES = 3  # on each side of a mean
MEASURES = {*RATES, *SAMPLES, *AT_CHECKPOINTS, "success_performance"}
FAMILY = ["variant", "batch", "measure", "statistic", "evaluations"]
RESULTS = ["variant", "ours", "ours_count", "p", "p_holm", "low", "high", "verdict", "reason"]
RESULTS += ["ours_over"]  # how many runs our figure is over, if not all

Cell = dict[str, Any]  # a row of the table that `compare` returns


def printed_cells(paper: Paper, published: pd.DataFrame) -> pd.DataFrame:
    """Each published figure once, with `n` and `std` of its sample, and implied rates."""
    rows = published[published.measure.isin(MEASURES) & published.algorithm.isin(paper.algorithms)]
    rows = rows.assign(
        batch=np.where(rows.table.isin(paper.earlier_tables), "earlier", "main"),
        evaluations=rows.evaluations.fillna(paper.max_evals),
        n=paper.runs,
    )
    by_problem: dict[tuple[str, str, str], list[PublishedCell]] = {}
    places: dict[tuple[Any, ...], int] = {}
    for cell in cells_in(rows):
        by_problem.setdefault((cell.algorithm, cell.batch, cell.problem), []).append(cell)
        places.setdefault(_sample_of(cell), len(places))
    placed = []
    place = 0
    for (_, _, problem), cells in by_problem.items():
        for cell in settle(cells, get_problem(problem), paper.max_evals):
            place = places.get(_sample_of(cell), place)  # an implied rate follows its statistics
            placed.append((place, vars(cell)))
    placed.sort(key=lambda pair: pair[0])  # in the order of the paper's tables
    return pd.DataFrame([row for _, row in placed], columns=[*dict.fromkeys([*rows, "std"])])


def _sample_of(cell: PublishedCell) -> tuple[Any, ...]:
    return cell.algorithm, cell.batch, cell.problem, cell.measure, cell.evaluations


def cells_in(rows: pd.DataFrame) -> list[PublishedCell]:
    return [PublishedCell.of(row) for row in rows.to_dict("records")]


def compare(paper: Paper, printed: pd.DataFrame, runs: pd.DataFrame) -> pd.DataFrame:
    """A row for each published cell and each variant of its algorithm in `runs`."""
    cells = {
        key: part.to_dict("records") for key, part in printed.groupby(["algorithm", "problem"])
    }
    rows = []
    for (variant, *key), part in runs.groupby(["variant", "algorithm", "problem"], sort=False):
        if own := cells.get(tuple(key)):
            sample = Sample.of(part, [PublishedCell.of(cell) for cell in own])
            rows += [cell | {"variant": variant} | judge(cell, sample, paper) for cell in own]
    table = pd.DataFrame(rows, columns=[*printed.columns, *RESULTS, "if_significant"])
    table["p_holm"] = table.dropna(subset="p").groupby(FAMILY).p.transform(statistics.holm)
    tested = (
        table.if_significant.astype(object)
        .where(table.p_holm < ALPHA, "consistent")
        .where(table.p.notna())
    )
    table["verdict"] = table.verdict.astype(object).where(table.verdict.notna(), tested).fillna("")
    return table.assign(reason=table.reason.astype(object).fillna("")).drop(
        columns="if_significant"
    )


def is_judged(cell: Mapping[str, Any]) -> bool:
    """Whether the cell is tested. A blank, a deviation or a success performance is only shown."""
    return PublishedCell.of(cell).is_judged


def judge(cell: Mapping[str, Any], runs: Sample, paper: Paper) -> Cell:
    """Our figure for the cell, and its test or the reason for having none."""
    cell = PublishedCell.of(cell)
    measure = cell.measure
    statistic = cell.statistic
    budget = runs.budget
    ours, sample, violated = runs.figure(cell)
    result: Cell = {"ours": float(ours), "ours_count": violated}
    if measure in SAMPLES:
        counted = (~np.isnan(sample)).sum()
        if counted < len(runs):
            result["ours_over"] = counted
    at_same_point = measure in AT_CHECKPOINTS and cell.evaluations <= budget
    infeasible = cell.is_of_infeasible_run
    value = np.inf if infeasible else cell.value  # it ranks after all feasible runs

    def refuse(reason: str) -> Cell:
        return result | {"verdict": "not comparable", "reason": reason}

    if cell.flaw:
        return refuse(f"impossible as published: {cell['flaw']}")
    if not cell.is_judged:
        return result
    if budget != paper.max_evals and not at_same_point:
        return refuse("another budget")
    if at_same_point and cell.evaluations not in checkpoints(budget):
        return refuse("our runs keep no record at that number of evaluations")
    if len(runs) < MIN_RUNS:
        return refuse("too few runs")
    if np.isnan(sample).any():
        return refuse(f"undefined in {np.isnan(sample).sum()} of our runs")
    if infeasible and violated:
        return refuse("both runs are infeasible, so their errors cannot be ranked")
    too_few_for_mean = statistic == "mean" and min(len(sample), cell.n) < MIN_VALUES
    if not len(sample) or too_few_for_mean:
        return refuse(f"too few runs have a value: {len(sample)} of ours, {cell['n']} of theirs")

    outcome = _test(cell, sample, value)
    better = outcome.ours_lower != (measure in HIGHER_IS_BETTER)
    result |= outcome._asdict() | {"if_significant": "better" if better else "worse"}
    if abs(ours - value) <= cell.unit + 1e-15 * abs(ours) < np.inf and not violated:
        result["verdict"] = "matches"
    return result


def _test(cell: PublishedCell, sample: np.ndarray, value: float) -> statistics.Outcome:
    n = cell.n
    unit = cell.unit
    if cell.measure in RATES:
        return statistics.fisher(int(sample.sum()), len(sample), round(value * n), n)
    if cell.statistic != "mean":
        ends = {"best": "lowest", "worst": "highest"}
        if cell.measure in HIGHER_IS_BETTER:
            ends = {"best": "highest", "worst": "lowest"}
        which = ends.get(cell.statistic, "median")
        return statistics.order_statistic(sample, value, n, which, unit)
    if np.isnan(cell.std):
        return statistics.resampled_mean(sample, value, n, unit)
    return statistics.welch(sample, value, cell.std, n, unit)


def headline_cells(paper: Paper, cells: pd.DataFrame) -> pd.DataFrame:
    """The rate and the final mean of each pair, from the last batch that publishes them."""
    rate = "success_rate" if (cells.measure == "success_rate").any() else "feasible_rate"
    final_mean = cells.measure.isin(["objective", "error"]) & (cells.statistic == "mean")
    chosen = cells[(cells.evaluations == paper.max_evals) & (final_mean | (cells.measure == rate))]
    superseded = chosen.algorithm.isin(chosen.algorithm[chosen.batch == "main"])
    return chosen[(chosen.batch == "main") | ~superseded]


def headlines(paper: Paper, cells: pd.DataFrame) -> pd.DataFrame:
    """One verdict for each variant and problem."""
    pairs = headline_cells(paper, cells).groupby(["variant", "problem"], sort=False)
    rows = [(*pair, _combine(part.sort_values("statistic"))) for pair, part in pairs]
    return pd.DataFrame(rows, columns=["variant", "problem", "verdict"])


def score(verdicts: pd.Series) -> str:
    """How many agree, of those that could be compared: "20 of 22"."""
    return f"{verdicts.isin(AGREES).sum()} of {verdicts.isin(AGREES + DIFFERS).sum()}"


def _combine(cells: pd.DataFrame) -> str:
    """A problem's outcome: a difference in the rate, else in the mean, else their agreement."""
    verdicts = list(cells.verdict)
    if different := [verdict for verdict in verdicts if verdict in DIFFERS]:
        return different[0]
    if cells.flaw.any() or verdicts[0] == "not comparable":
        return "not comparable"
    return "matches" if set(verdicts) <= {"matches", ""} else "consistent"
