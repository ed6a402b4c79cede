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
        kept = kept_zeros_of(table.results)
        plates = has_discrete_plates(table.results)
        found = [_judge(result, tolerances, problems, kept, plates) for result in table.results]
        verdicts += [_quoted(verdict) for verdict in of_another_problem(found, problems)]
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
    verdict = _combined(parts)
    if verdict.verdict == FAILS and result.guess == MERGED:
        doubt = f"{MERGED}: correct it, and empty 'guess', in the file that --extract writes"
        as_read = [f"as read, {reason}" for reason in verdict.reasons]
        return Verdict(result, NOT_CHECKED, [doubt, *as_read])
    return verdict


def _combined(parts: list[Verdict]) -> Verdict:
    """The worse of the verdicts on the statistics and on the point, with the reasons of both."""
    parts = [part for part in parts if not part.absent] or parts[-1:]
    parts.sort(key=lambda part: [OK, NOT_CHECKED, FAILS].index(part.verdict))
    reasons = dict.fromkeys(reason for part in reversed(parts) for reason in part.reasons if reason)
    impossible = dict.fromkeys(cell for part in parts for cell in part.impossible)
    return replace(parts[-1], reasons=list(reasons), impossible=tuple(impossible))


def _quoted(verdict: Verdict) -> Verdict:
    """A failure ends with the numbers as they were read, and where they stood."""
    if verdict.verdict != FAILS:
        return verdict
    cells = [cell for cell in verdict.result.cells if not cell.is_blank]
    places = [cell.source.split(", ") for cell in cells]
    shared = len(commonprefix(places))
    start = f"in {', '.join(places[0][:shared])}, " if shared else ""
    quotes = []
    for cell, place in zip(cells, places, strict=True):
        quote = f"{cell.statistic} = {cell.published}"
        if place[shared:]:
            quote += f" ({', '.join(place[shared:])})"
        quotes.append(quote)
    return replace(verdict, reasons=[*verdict.reasons, f"as read: {start}{', '.join(quotes)}"])
