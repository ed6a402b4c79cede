"""A verdict on each result of a plain table. Nothing here knows the file that it came from."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from os.path import commonprefix

from cpso_lite.errors import InputError
from cpso_lite.problems.problem import Problem
from cpso_tools.checks.formulations import meant_by
from cpso_tools.checks.judge_points import (
    has_discrete_plates,
    judge_point,
    kept_zeros_of,
    of_another_problem,
)
from cpso_tools.checks.judge_statistics import judge_statistics
from cpso_tools.checks.points import Tolerances
from cpso_tools.checks.verdict import FAILS, NOT_CHECKED, OK, Verdict
from cpso_tools.tables.results import MERGED, Result, Table


def judge(
    tables: Sequence[Table],
    tolerances: Tolerances = Tolerances(),  # noqa: B008 (immutable)
    problems: Sequence[Problem] = (),
) -> list[Verdict]:
    """One verdict for each result, in order. `problems` are the user's own, known by name."""
    verdicts = []
    for table in tables:
        kept, plates = kept_zeros_of(table.results), has_discrete_plates(table.results)
        found = [_judge(each, tolerances, problems, kept, plates) for each in table.results]
        verdicts += [_quoted(each) for each in of_another_problem(found, problems)]
    return verdicts


def _judge(
    result: Result,
    tolerances: Tolerances,
    problems: Sequence[Problem],
    kept: Collection[int],
    discrete_plates: bool,
) -> Verdict:
    meant = meant_by(result.problem, problems)
    point = [cell for cell in result.cells if cell.is_variable or cell.statistic == "f"]
    parts = []
    if len(point) < len(result.cells) or not point:
        try:
            parts.append(judge_statistics(result, meant, tolerances))
        except InputError as error:
            parts.append(Verdict(result, NOT_CHECKED, [str(error)]))
    if point:
        try:
            parts.append(judge_point(result, meant, tolerances, kept, discrete_plates))
        except InputError as error:
            parts.append(Verdict(result, NOT_CHECKED, [str(error)]))
    parts = [each for each in parts if not each.absent] or parts[-1:]
    parts.sort(key=lambda each: [OK, NOT_CHECKED, FAILS].index(each.verdict))
    reasons = dict.fromkeys(reason for each in reversed(parts) for reason in each.reasons if reason)
    impossible = dict.fromkeys(cell for each in parts for cell in each.impossible)
    if parts[-1].verdict == FAILS and result.guess == MERGED:
        doubt = f"{MERGED}: correct it, and empty 'guess', in the file that --extract writes"
        return Verdict(result, NOT_CHECKED, [doubt, *(f"as read, {each}" for each in reasons)])
    return replace(parts[-1], reasons=[*reasons], impossible=(*impossible,))


def _quoted(verdict: Verdict) -> Verdict:
    """A failure ends with the numbers as they were read, and where they stood."""
    if verdict.verdict != FAILS:
        return verdict
    cells = [cell for cell in verdict.result.cells if not cell.is_blank]
    places = [cell.source.split(", ") for cell in cells]
    shared = len(commonprefix(places))
    start = f"in {', '.join(places[0][:shared])}, " if shared else ""
    quotes = [
        f"{cell.statistic} = {cell.published}"
        + f" ({', '.join(place[shared:])})" * bool(place[shared:])
        for cell, place in zip(cells, places, strict=True)
    ]
    return replace(verdict, reasons=[*verdict.reasons, f"as read: {start}{', '.join(quotes)}"])
