"""A problem's results in a file as published cells, with a remark on all that is assumed."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import isnan, nan

from cpso_lite.algorithms.evaluator import checkpoints
from cpso_lite.errors import InputError
from cpso_lite.problems.problem import Problem
from cpso_study.replication.published_cells import (
    EVALS,
    FEASIBLE,
    LOCATIONS,
    OF_F,
    PERFORMANCE,
    SUCCEEDED,
    PublishedCell,
    read_brackets,
    settle,
    sign_of,
)
from cpso_study.replication.quantities import NAMES, counts_for_effect
from cpso_study.replication.samples import AT_CHECKPOINTS
from cpso_tools.checks import rates
from cpso_tools.replicate.selection import EXTRACT, Entry, Remarks
from cpso_tools.tables.results import Result
from cpso_tools.tables.shipped import ALONE, Transcribed, statistic_of

LEFT_OUT = "it cannot be used"  # as a flaw; `selection.usable` has told the user why
ASSUMED = {
    FEASIBLE: "Without a feasible rate, every published run is taken to be feasible",
    SUCCEEDED: "Without a success rate, every published run is taken to succeed",
}
WHICH_RUNS = {
    "objective": "Some published runs are infeasible, and f is taken to be of the others alone",
    "error": "Some published runs are infeasible, and the statistics are taken to include them",
}


def cells_of(
    entries: Sequence[Entry], problem: Problem, budget: int, remarks: Remarks
) -> list[PublishedCell]:
    """The cells that runs of this `budget` can be compared with."""
    moments = _moments(entries)
    end = max([budget, *filter(None, moments)])
    cells: list[PublishedCell] = []
    for entry, moment in zip(entries, moments, strict=True):
        for cell in _cells(entry, problem, moment or end, remarks):
            if cell.measure == "objective" and (cell.infeasible or cell.evaluations < budget):
                cell = _as_error(cell, problem)
            cells.append(cell)
    cells = _with_deviations_placed(cells, remarks)
    _check_repetitions(cells)
    cells = list(filter(counts_for_effect, settle(cells, problem, end)))
    for remark in _assumptions(cells, budget):
        remarks[remark].append(problem.name)
    return list(_recorded(cells, budget, remarks))


def _moments(entries: Sequence[Entry]) -> list[int | None]:
    """The evaluations at which each entry was taken, if that is stated."""
    results = [entry.result for entry in entries]
    # Tables of one problem under several budgets are its checkpoints.
    if len({result.budget for result in results} - {None}) > 1:
        return [result.checkpoint or result.budget for result in results]
    return [result.checkpoint for result in results]


def _cells(entry: Entry, problem: Problem, at: int, remarks: Remarks) -> Iterator[PublishedCell]:
    result = entry.result
    assert result.runs
    blank = PublishedCell(
        problem.name, "", "", at, nan, result.runs, table=entry.table, algorithm=result.algorithm
    )
    if isinstance(result, Transcribed):
        if reason := _why_not(result.measure, problem, transcribed=True):
            remarks[f"Left out, since {reason}"].append(problem.name)
            return
        for figure in result.figures:
            if statistic_of(figure) in entry.left_out:
                figure = replace(figure, flaw=figure.flaw or LEFT_OUT)
            yield replace(figure, evaluations=at, n=result.runs, table=entry.table)
        return
    yield from _rates(result, blank)
    yield from _statistics(result, blank, problem, remarks)
    # A figure that is published, but cannot be used, must not be assumed or derived instead.
    for measure, name in ALONE.items():
        if name in entry.left_out:
            yield replace(blank, measure=measure, flaw=LEFT_OUT)
    if "mean" in entry.left_out and any(cell.statistic == "performance" for cell in result.cells):
        yield replace(blank, measure=EVALS, statistic="mean", flaw=LEFT_OUT)


def _rates(result: Result, blank: PublishedCell) -> Iterator[PublishedCell]:
    """The rates and the success performance."""
    numbers = {cell.statistic: cell.number for cell in result.cells}
    for measure, name in ALONE.items():
        if name not in numbers:
            continue
        number = numbers[name]
        cell = replace(blank, measure=measure, printed=str(number))
        if measure == PERFORMANCE:
            yield replace(cell, value=float(number), unit=number.unit)
            continue
        counts = rates.counts(number, blank.n)
        if len(counts) == 1:
            yield replace(cell, value=counts[0] / blank.n)
        else:
            unit = number.unit / 100 if number.percent else number.unit
            yield replace(cell, value=number.share, unit=unit)


def _statistics(
    result: Result, blank: PublishedCell, problem: Problem, remarks: Remarks
) -> Iterator[PublishedCell]:
    cells = {cell.statistic: cell for cell in result.cells}
    located = [cells[name] for name in LOCATIONS if name in cells]
    measure = result.measure
    if located:
        if not measure and problem.best_f is None:
            remark = "Taken for values of f, since there is no best known value"
            remarks[remark].append(problem.name)
            measure = "objective"
        if reason := _why_not(measure, problem):
            remarks[f"Left out, since {reason}"].append(problem.name)
            return
    counts = {cell.statistic: cell.count for cell in located if cell.count is not None}
    brackets = read_brackets(counts, measure, result.runs)
    # Counts of broken constraints show that the statistics are of all runs, even if they are 0.
    of_all_runs = not brackets.runs if counts else result.infeasible
    if of_all_runs and measure not in OF_F:
        counts = {}  # evaluations break no constraints
    blank = replace(
        blank, measure=EVALS if measure == "evaluations" else measure, infeasible=of_all_runs
    )
    for cell in located:
        sign = sign_of(problem.name, float(located[0].number)) if measure == "objective" else 1
        yield replace(
            blank,
            statistic=cell.statistic,
            value=sign * float(cell.number),
            sign=sign,
            unit=cell.number.unit,
            count=counts.get(cell.statistic, nan),
            printed=f"{cell.published} ({cell.count})" if cell.count else cell.published,
        )
    if std := cells.get("std"):
        number = std.number
        yield replace(
            blank, statistic="std", value=float(number), unit=number.unit, printed=std.published
        )


def _why_not(measure: str, problem: Problem, transcribed: bool = False) -> str:
    if measure == "other" and not transcribed:
        return "the statistics are of neither f, its error nor evaluations (--measure overrides)"
    if not measure:
        return "it is not clear what the statistics are of (give --measure)"
    if problem.best_f is None and measure != "objective":
        return "errors and successes need a best known value"
    return ""


def _as_error(cell: PublishedCell, problem: Problem) -> PublishedCell:
    """The statistics of an error are of all runs, feasible or not."""
    offset = 0 if cell.statistic == "std" else problem.best_f or 0
    count = cell.count if cell.infeasible else nan  # a count of runs is no count of constraints
    return replace(cell, measure="error", value=cell.value - offset, count=count, was_f=True)


def _with_deviations_placed(cells: list[PublishedCell], remarks: Remarks) -> list[PublishedCell]:
    """A deviation in a table of its own joins its mean, which that table may not identify."""
    means = {(cell.measure, cell.evaluations) for cell in cells if cell.statistic == "mean"}
    located = {(cell.table, cell.measure) for cell in cells if cell.statistic in LOCATIONS}
    placed = []
    for cell in cells:
        if cell.statistic != "std" or (cell.measure, cell.evaluations) in means:
            placed.append(cell)
            continue
        if (cell.table, cell.measure) in located or not cell.is_usable:
            continue  # its own row has no mean to compare
        measures = [measure for measure, at in means if at == cell.evaluations]
        if cell.measure:  # f and its error have the same deviation
            measures = [measure for measure in measures if {measure, cell.measure} <= {*OF_F}]
        if len(measures) != 1:
            remark = "A deviation is left out, since it is not clear which mean it belongs to"
            remarks[remark].append(cell.problem)
            continue
        if not cell.measure:
            remark = f"A table of deviations is taken to belong to the mean {NAMES[measures[0]]}"
            remarks[remark].append(cell.problem)
        placed.append(replace(cell, measure=measures[0]))
    return placed


def _check_repetitions(cells: list[PublishedCell]) -> None:
    """Tables that disagree about a figure are of different runs, and the user must choose."""
    known: dict[tuple[str, float, str], PublishedCell] = {}
    for cell in cells:
        if not cell.is_usable or cell.measure not in NAMES:
            continue
        first = known.setdefault((cell.measure, cell.evaluations, cell.statistic), cell)
        if first.agrees_with(cell):
            continue
        what = f"{cell.statistic} {NAMES[cell.measure]}".strip()
        both = [f"{c.printed} in {c.table!r}" if c.table else c.printed for c in (first, cell)]
        remedy = _choice(first, cells) if first.table != cell.table else EXTRACT
        raise InputError(f"the {what} on {cell.problem} is both {' and '.join(both)}. {remedy}")


def _choice(chosen: PublishedCell, cells: list[PublishedCell]) -> str:
    """A table of deviations is of use only together with a table of means."""
    tables = [chosen.table]
    of_means = [c.table for c in cells if (c.measure, c.statistic) == (chosen.measure, "mean")]
    if chosen.statistic == "std" and chosen.table not in of_means:
        tables = [*of_means[:1], chosen.table]
    columns = [": ".join(filter(None, [table, chosen.algorithm])) for table in tables]
    return "Choose, as in " + " ".join(f"--column {column!r}" for column in columns)


def _assumptions(cells: list[PublishedCell], budget: int) -> Iterator[str]:
    yield from (ASSUMED[cell.measure] for cell in cells if cell.assumed)
    if any(cell.sign < 0 for cell in cells):
        yield "Read as maxima, as these problems were first stated"
    final = [cell for cell in cells if cell.evaluations == budget]
    if any(cell.measure == FEASIBLE and cell.value < 1 for cell in final):
        for measure, remark in WHICH_RUNS.items():
            counts = [cell.count for cell in final if cell.measure == measure]
            if counts and all(map(isnan, counts)):
                yield remark


def _recorded(cells: list[PublishedCell], budget: int, remarks: Remarks) -> Iterator[PublishedCell]:
    """The cells at the end of our runs, or at a checkpoint of theirs."""
    for cell in cells:
        at = cell.evaluations
        if at == budget or (cell.measure in AT_CHECKPOINTS and at in checkpoints(budget)):
            yield cell
        else:
            cause = "end earlier" if at > budget else "keep no record there"
            remark = f"The results at {at:,} evaluations are left out, since our runs {cause}"
            remarks[remark].append(cell.problem)
