"""The verdict on one result's statistics."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import permutations

from cpso_lite.errors import InputError
from cpso_study.replication.published_cells import MAXIMISED, OFTEN_INFEASIBLE, read_brackets
from cpso_study.replication.published_number import PublishedNumber
from cpso_tools.checks.formulations import Formulation
from cpso_tools.checks.points import Tolerances
from cpso_tools.checks.published_statistics import Outcome, check_statistics
from cpso_tools.checks.rates import share
from cpso_tools.checks.verdict import EXTRACT, FAILS, NOT_CHECKED, OK, Verdict, no_problem
from cpso_tools.tables.headings import LOCATIONS, RATES, STATISTICS
from cpso_tools.tables.problem_names import WITHOUT_OPTIMUM
from cpso_tools.tables.results import Cell, Result

_SUMMARY = re.compile(r"mean|average|avg.?|total|sum|overall|.*rank(ing)?|\S/\S/\S( .*)?", re.I)

Row = dict[str, PublishedNumber]  # by statistic


def judge_statistics(result: Result, meant: list[Formulation], tolerances: Tolerances) -> Verdict:
    """A result fails only if it fails under every plausible way to read its table."""
    if any(map(_SUMMARY.fullmatch, [result.algorithm, result.problem])):
        return Verdict(result, NOT_CHECKED, ["this row is a summary of other rows"], absent=True)
    named = bool(meant or WITHOUT_OPTIMUM.fullmatch(result.problem))
    meant = [formulation for formulation in meant if formulation.problem.best_f is not None]

    def judged(other: Result) -> Verdict:
        return replace(_judge(other, meant, tolerances, named), result=result)

    verdict = judged(replace(result, runs=result.runs or result.runs_in_text))
    if verdict.verdict != FAILS:
        return verdict

    def fails(other: Result) -> bool:
        return judged(other).verdict == FAILS

    any_size = judged(replace(result, runs=None))
    doubt = _doubt_about_runs(result, any_size) or _doubt_about_cells(result, meant, fails)
    if doubt:
        as_read = [f"as read, {reason}" for reason in verdict.reasons]
        return Verdict(result, NOT_CHECKED, [doubt, *as_read])
    return verdict if result.runs else any_size


def _doubt_about_runs(result: Result, any_size: Verdict) -> str:
    """Why the statistics that fail may be of another number of runs, if they may."""
    if any_size.verdict == FAILS:
        return ""
    if not result.runs:
        return (
            f"these statistics fail for {result.runs_in_text} runs, but only the text gives that "
            "number, not the caption: if it applies to this table, give --runs"
        )
    if result.problem in OFTEN_INFEASIBLE and _is_unrated(result):
        return "fewer runs could give these statistics, and infeasible ones may have been left out"
    return ""


def _doubt_about_cells(
    result: Result, meant: list[Formulation], fails: Callable[[Result], bool]
) -> str:
    """Why the statistics that fail may have been misread, if they may."""
    if result.guess and not all(map(fails, _rearranged(result))):
        return f"{result.guess}, and another order would pass: {EXTRACT}"
    if len(result.cells) > 2 and len({cell.published for cell in result.cells}) == 1:
        return f"one number fills every column, as a merged cell would: {EXTRACT}"
    negated = _negated(result, meant)
    if negated and not fails(negated):
        return (
            f"the statistics pass with minus signs, which may have been lost in copying: {EXTRACT}"
        )
    unpadded = _unpadded(result)
    if unpadded and not fails(unpadded):
        return f"the statistics pass if the 0 that ends every number is only padding: {EXTRACT}"
    return ""


def _is_unrated(result: Result) -> bool:
    return not any(cell.statistic in RATES or cell.count is not None for cell in result.cells)


def _negated(result: Result, meant: list[Formulation]) -> Result | None:
    """With a minus before each value of f, if none has one and the optimum has."""
    located = [cell for cell in result.cells if cell.statistic in LOCATIONS and not cell.is_blank]
    if not meant or result.measure != "objective" or (meant[0].problem.best_f or 0) >= 0:
        return None
    if result.problem in MAXIMISED or any(cell.published.startswith("-") for cell in located):
        return None
    cells = (replace(c, published=f"-{c.published}") if c in located else c for c in result.cells)
    return replace(result, cells=tuple(cells))


def _unpadded(result: Result) -> Result | None:
    """Less the last 0, if three statistics or more all end in one, after several decimals."""
    cells = [cell for cell in result.cells if cell.statistic in STATISTICS and not cell.is_blank]
    if len(cells) < 3 or not all(re.fullmatch(r"-?\d+\.\d{4,}0", c.published) for c in cells):
        return None
    cut = (replace(c, published=c.published[:-1]) if c in cells else c for c in result.cells)
    return replace(result, cells=tuple(cut))


def _rearranged(result: Result) -> Iterator[Result]:
    cells = [cell for cell in result.cells if cell.statistic in STATISTICS]
    for order in permutations(cells):
        pairs = zip(cells, order, strict=True)
        yield replace(result, cells=tuple(replace(b, statistic=a.statistic) for a, b in pairs))


def _of_maxima(cell: Cell, result: Result) -> str:
    """Of maxima, the one that is headed "Max" is the best."""
    if result.measure != "objective" or not re.search(r"(?i)min|max", cell.heading):
        return cell.statistic
    return {"best": "worst", "worst": "best"}.get(cell.statistic, cell.statistic)


def _cells(result: Result) -> dict[str, Cell]:
    """By statistic. The f of a point is the best."""
    cells = [cell for cell in result.cells if not cell.is_variable and cell.statistic != "f"]
    if doubt := next((cell.doubt for cell in cells if cell.doubt), ""):
        raise InputError(doubt)
    found = {cell.statistic: cell for cell in cells if not cell.is_blank}
    if result.problem in MAXIMISED and not any(c.published[0] == "-" for c in found.values()):
        found = {_of_maxima(cell, result): cell for cell in found.values()}
    claims = [c for c in result.cells if c.statistic == "f" and not (c.is_blank or c.doubt)]
    if claims and found:
        return {"best": claims[0]} | found
    return found


def _judge(
    result: Result, meant: list[Formulation], tolerances: Tolerances, named: bool
) -> Verdict:
    cells = _cells(result)
    row, unread = _numbers(cells, result)
    if not row:
        return Verdict(result, NOT_CHECKED, ["no statistic is published"], absent=True)
    counts = {name: cell.count for name, cell in cells.items() if cell.count is not None}
    brackets = read_brackets(counts, result.measure, result.runs)
    sizes = [brackets.runs] if brackets.runs else []

    def checked_as(measure: str) -> Outcome:
        return check_statistics(row, measure, result.runs, meant, tolerances, sizes)

    outcome = checked_as(result.measure or "other")
    fits = outcome.formulation.problem.name if outcome.formulation else None
    shows_violation = brackets.infeasible if counts else result.infeasible
    if _may_include_infeasible_runs(result, row, shows_violation):
        _allow_for_infeasible_runs(outcome)
    if outcome.faults:
        return _failure(result, cells, outcome, unread, fits)
    if unread:
        return Verdict(result, NOT_CHECKED, unread, fits)
    questions = []  # doubts that the user can resolve, unlike those of the outcome
    if not result.measure and meant:
        as_f = checked_as("objective")
        questions = _questions_about_measure(as_f)
        outcome.formulation = as_f.formulation
    return _without_fault(result, row, outcome, questions, fits, meant, named)


def _failure(
    result: Result, cells: dict[str, Cell], outcome: Outcome, unread: list[str], fits: str | None
) -> Verdict:
    impossible = tuple(cells[name] for fault in outcome.faults for name in fault.statistics)
    faults = [fault.text for fault in outcome.faults]
    reasons = [*faults, *unread, *outcome.doubts, *outcome.notes]
    return Verdict(result, FAILS, reasons, fits, impossible)


def _questions_about_measure(as_f: Outcome) -> list[str]:
    below = [fault.text for fault in as_f.faults if fault.kind == "below-optimum"]
    return [f"{text}, if these are values of f: give --measure" for text in below]


def _without_fault(
    result: Result,
    row: Row,
    outcome: Outcome,
    questions: list[str],
    fits: str | None,
    meant: list[Formulation],
    named: bool,
) -> Verdict:
    """Statistics without a fault pass, unless a doubt remains or there was too little to check."""
    lacks_optimum = bool(row.keys() & LOCATIONS) and not meant and result.measure != "evaluations"
    doubts = [*outcome.doubts, *questions]
    if lacks_optimum and not named and _needs_its_problem(result, row):
        return Verdict(result, NOT_CHECKED, [*doubts, no_problem(result), *outcome.notes], fits)
    if _is_alone(result, row, outcome):
        doubts.append("one number alone gives nothing to check")
    if doubts:
        reasons = [*doubts, *outcome.notes]
        return Verdict(result, NOT_CHECKED, reasons, fits, undecidable=not questions)
    return Verdict(result, OK, [*_what_holds(result, lacks_optimum, named), *outcome.notes], fits)


def _numbers(cells: dict[str, Cell], result: Result) -> tuple[Row, list[str]]:
    """The numbers, and why any other cell is none. Raises if the rest cannot be checked alone."""
    row: Row = {}
    unread = []
    for name, cell in cells.items():
        try:
            row[name] = cell.number
        except InputError as error:
            unread.append(f"{error}: {EXTRACT}")
    lost_a_rate = any(name in cells and name not in row for name in RATES)
    if unread and (not row or result.guess or lost_a_rate):
        raise InputError(unread[0])
    return row, unread


def _may_include_infeasible_runs(result: Result, row: Row, shows_violation: bool) -> bool:
    some_are_infeasible = "feasible" in row and share(row["feasible"]).high < 1
    return (shows_violation or some_are_infeasible) and result.measure != "evaluations"


def _allow_for_infeasible_runs(outcome: Outcome) -> None:
    """CEC 2006 ranks infeasible runs last, whatever their f, so only a rate can be at fault."""
    doubted = [fault.text for fault in outcome.faults if fault.kind != "rate"]
    outcome.doubts += [f"{text}, but infeasible runs may be among them" for text in doubted]
    outcome.faults = [fault for fault in outcome.faults if fault.kind == "rate"]


def _needs_its_problem(result: Result, row: Row) -> bool:
    """Whether it names a problem that we lack, or its statistics hardly restrict each other."""
    return bool(result.problem) or len(row) < 2 or row.keys() <= {"mean", "std"}


def _is_alone(result: Result, row: Row, outcome: Outcome) -> bool:
    """Whether it is one number, which neither an optimum nor the number of runs restricts."""
    is_rate_of_runs = result.runs and row.keys() & RATES
    return len(row) < 2 and not (outcome.formulation or is_rate_of_runs)


def _what_holds(result: Result, lacks_optimum: bool, named: bool) -> list[str]:
    runs = f"{result.runs} runs" if result.runs else "some number of runs"
    caveat = ""
    if lacks_optimum:
        cause = "no optimum of this problem is known" if named else no_problem(result)
        caveat = f"not compared with an optimum ({cause})"
    return [f"nothing rules out {runs} with these statistics", caveat]
