"""The verdict on one claimed solution."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice

import numpy as np

from cpso_lite.errors import InputError
from cpso_lite.problems.classic import PLATE
from cpso_lite.problems.problem import Problem
from cpso_tools.checks.formulations import MAXIMISED, UNSETTLED, Formulation, family, meant_by
from cpso_tools.checks.optimum import against_optimum
from cpso_tools.checks.points import Assessment, Tolerances, assess
from cpso_tools.checks.rounding import interval, kept_zeros, unpadded
from cpso_tools.checks.verdict import EXTRACT, FAILS, NOT_CHECKED, OK, Verdict, no_problem
from cpso_tools.tables.cells import PublishedNumber
from cpso_tools.tables.results import Cell, Result

MAX_REORDERED = 8  # variables; with more, the search for other orders takes too long
MAX_ORDERS = 120  # of the variables, that are tried


def kept_zeros_of(results: Sequence[Result]) -> set[int]:
    numbers = []
    for cell in (cell for result in results for cell in result.cells):
        with suppress(InputError):
            numbers.append(cell.number.value)
    return kept_zeros(numbers)


def has_discrete_plates(results: Sequence[Result]) -> bool:
    """Whether a table has several vessels, and all their thicknesses are on the steps."""
    plates = []
    vessels = [result for result in results if str(result.problem_id).startswith("pressure-vessel")]
    for result in vessels:
        with suppress(InputError):
            plates += [float(c.number) for c in result.cells if c.statistic in ("x1", "x2")]
    return len(plates) > 2 and not any(plate % PLATE for plate in plates)


@dataclass(frozen=True)
class _Solution:
    """A published point with its f, and the allowances under which it is assessed."""

    result: Result
    variables: list[Cell]  # x1, x2, ...
    f: PublishedNumber | None
    f_doubt: str  # why a published f cannot be used
    tolerances: Tolerances
    kept_zeros: Collection[int]

    @property
    def x(self) -> list[Decimal]:
        return [cell.number.value for cell in self.variables]

    def assess(self, formulation: Formulation) -> Assessment:
        return assess(formulation.problem, self.x, self.f, self.tolerances, self.kept_zeros)

    def fits(self, formulation: Formulation) -> bool:
        return self.assess(formulation).sound

    def fits_in_order(self, formulation: Formulation, order: Sequence[int]) -> bool:
        x = [self.variables[k].number.value for k in order]
        return assess(formulation.problem, x, self.f, self.tolerances, self.kept_zeros).sound

    def fits_if_rounded(self, formulation: Formulation) -> bool:
        """Whether it fits once its trailing zeros no longer count as precision."""
        return assess(formulation.problem, unpadded(self.x), self.f, self.tolerances).sound


def judge_point(
    result: Result,
    meant: list[Formulation],
    tolerances: Tolerances,
    kept: Collection[int],
    discrete_plates: bool,
) -> Verdict:
    variables = [cell for cell in result.cells if cell.is_variable]
    f_cells = _f_cells(result)
    doubt = next((cell.doubt for cell in variables or f_cells if cell.doubt), "")
    if not meant:
        raise InputError(doubt or no_problem(result))
    f, f_doubt = _objective_or_doubt(f_cells)
    if not _has_point(result):
        return _without_point(result, f, meant, tolerances, doubt or f_doubt)
    if doubt:
        raise InputError(doubt)
    variables = _in_order(variables, meant[0].problem)
    solution = _Solution(result, variables, f, f_doubt, tolerances, kept)
    return _with_point(solution, meant, discrete_plates)


def _with_point(solution: _Solution, meant: list[Formulation], discrete_plates: bool) -> Verdict:
    """A point fails only if no formulation, order of its variables or rounding explains it."""
    candidates = _candidates(solution, meant)
    assessments: dict[Formulation, Assessment] = {}
    for formulation in candidates:
        assessment = solution.assess(formulation)
        if assessment.sound:
            return _fitting_verdict(solution, formulation, assessment, candidates)
        assessments[formulation] = assessment

    nearest = _nearest(assessments)
    assessment = assessments[nearest]
    if solution.result.guess or (solution.f and not assessment.bounds.holds):
        _rule_out_other_orders(solution, candidates)
    for formulation in candidates if discrete_plates else meant:
        if solution.fits_if_rounded(formulation):
            return _undecidable_verdict(solution, formulation, nearest, assessment)

    reasons = _texts(assessment)
    if len(candidates) > 1:
        reasons.append(
            f"fits none of {len(candidates)} formulations of this problem; "
            f"these figures are for {nearest}"
        )
    reasons += [_hint(solution, nearest, assessment, meant), solution.f_doubt]
    impossible = (*solution.variables, *_f_cells(solution.result))
    return Verdict(solution.result, FAILS, reasons, nearest.problem.name, impossible)


def _candidates(solution: _Solution, meant: list[Formulation]) -> list[Formulation]:
    """Thicknesses that are exactly on their steps were not rounded to get there."""
    usual = meant[0].problem
    point = np.array(solution.x, dtype=float)
    if usual.stepped.size and (usual.round_to_steps(point) == point).all():
        return [formulation for formulation in meant if formulation.problem.stepped.size]
    return meant


def _nearest(assessments: dict[Formulation, Assessment]) -> Formulation:
    """The formulation that comes nearest to fitting: the bounds count first, and then f."""

    def closeness(formulation: Formulation) -> tuple[bool, bool]:
        assessment = assessments[formulation]
        return assessment.bounds.holds, assessment.objective.holds

    return max(assessments, key=closeness)


def _fitting_verdict(
    solution: _Solution, fitting: Formulation, assessment: Assessment, candidates: list[Formulation]
) -> Verdict:
    note = ""
    if len(family(fitting.problem)) > 1:
        note += f"fits {fitting}"
    if fitting is not candidates[0]:
        note += f", and not {candidates[0]}"
    for other in candidates:
        if other.stricter and other is not fitting and solution.fits(other):
            note += f", and also {other}"
    if not solution.f and not solution.f_doubt:
        note += "; no f is published"
    reasons = [solution.f_doubt, *_texts(assessment), note.lstrip("; ")]
    verdict = NOT_CHECKED if solution.f_doubt else OK
    return Verdict(solution.result, verdict, reasons, fitting.problem.name)


def _rule_out_other_orders(solution: _Solution, candidates: list[Formulation]) -> None:
    """Raises InputError if the point may fail only because its variables are in another order."""
    guess = solution.result.guess
    point = np.array(solution.x, dtype=float)
    orders = list(islice(_orders(point, candidates[0].problem, ()), MAX_ORDERS + 1))
    if len(orders) > MAX_ORDERS or len(point) > MAX_REORDERED:
        if guess:
            raise InputError(f"{guess}, and in that order the point fails: {EXTRACT}")
        return
    for order in orders:
        if any(solution.fits_in_order(formulation, order) for formulation in candidates):
            headings = ",".join(solution.variables[k].heading for k in order)
            remedy = EXTRACT if guess else f"give --variables {headings!r}"
            raise InputError(f"the point passes only with its variables in another order: {remedy}")


def _undecidable_verdict(
    solution: _Solution, fitting: Formulation, nearest: Formulation, assessment: Assessment
) -> Verdict:
    doubt = (
        f"it fits {fitting} only if its round numbers were rounded, or padded with zeros: "
        "ask the authors for the point with all its digits"
    )
    reasons = [doubt, *_texts(assessment)]
    return Verdict(solution.result, NOT_CHECKED, reasons, nearest.problem.name, undecidable=True)


def _hint(
    solution: _Solution, nearest: Formulation, assessment: Assessment, meant: list[Formulation]
) -> str:
    """Names a formulation that the table does not mean, but that the failing point would fit."""
    for other in family(nearest.problem):
        is_plausible = other.problem.stepped.size or not assessment.bounds.holds
        if other not in meant and is_plausible and solution.fits(other):
            return f"it would fit {other}"
    return ""


def of_another_problem(verdicts: list[Verdict], problems: Sequence[Problem]) -> list[Verdict]:
    """Three or more points that all miss their f by far are of another problem of that name."""
    judged = [v for v in verdicts if _has_point(v.result) and v.verdict != NOT_CHECKED]
    names = {verdict.result.problem for verdict in judged}
    if len(judged) < 3 or len(names) > 1:
        return verdicts
    if not all(_is_far(verdict, problems) for verdict in judged):
        return verdicts
    doubt = (
        f"on {judged[0].problem}, no point of this table comes near its published f, so another "
        "problem may be meant, or the columns were misread: to have one point judged, verify it "
        "in a file of its own"
    )
    return [
        Verdict(verdict.result, NOT_CHECKED, [doubt]) if verdict.verdict == FAILS else verdict
        for verdict in verdicts
    ]


def _is_far(verdict: Verdict, problems: Sequence[Problem]) -> bool:
    result = verdict.result
    with suppress(InputError):
        f = _objective(_f_cells(result))
        meant = [formulation.problem for formulation in meant_by(result.problem, problems)]
        variables = [cell for cell in result.cells if cell.is_variable]
        x = [float(cell.number) for cell in _in_order(variables, meant[0])]
        ratios = [abs(float(f or 0)) / (abs(p.evaluate(x)[0][0]) or np.inf) for p in meant]
        is_near = any(0.8 < ratio < 1.25 for ratio in ratios)
        return verdict.verdict == FAILS and bool(f) and not is_near
    return False


def _has_point(result: Result) -> bool:
    return any(cell.is_variable and not cell.is_blank for cell in result.cells)


def _f_cells(result: Result) -> list[Cell]:
    return [cell for cell in result.cells if cell.statistic == "f"]


def _texts(found: Assessment) -> list[str]:
    """What is wrong comes first."""
    parts = sorted([found.bounds, found.feasibility, found.objective], key=lambda part: part.holds)
    return [*(part.text for part in parts), found.distance]


def _objective(f_cells: list[Cell]) -> PublishedNumber | None:
    if not f_cells:
        return None
    cell = f_cells[0]
    if cell.doubt:
        raise InputError(cell.doubt)
    return None if cell.is_blank else cell.number


def _objective_or_doubt(f_cells: list[Cell]) -> tuple[PublishedNumber | None, str]:
    """An f that cannot be read does not keep its point from being checked."""
    try:
        return _objective(f_cells), ""
    except InputError as error:
        return None, str(error)


def _in_order(variables: list[Cell], problem: Problem) -> list[Cell]:
    filled = {int(cell.statistic[1:]): cell for cell in variables if not cell.is_blank}
    expected = set(range(1, problem.dim + 1))
    odd = expected ^ filled.keys()
    if odd:
        fault = "is missing" if min(odd) in expected else "is filled in"
        raise InputError(f"{problem.name} has x1 to x{problem.dim}, but x{min(odd)} {fault}")
    if len(filled) < sum(not cell.is_blank for cell in variables):
        raise InputError(f"a variable is given twice: {EXTRACT}")
    return [filled[k] for k in sorted(filled)]


def _without_point(
    result: Result,
    f: PublishedNumber | None,
    meant: list[Formulation],
    tolerances: Tolerances,
    doubt: str,
) -> Verdict:
    """An f alone can be shown wrong, but not right."""
    problem = meant[0].problem
    if f and problem.name not in UNSETTLED and problem.best_f is not None and not result.guess:
        value = -abs(float(f)) if problem.name in MAXIMISED else float(f)
        at_most = interval(value, f.unit).high
        part, _ = against_optimum(f"the claimed {f}", at_most, meant, tolerances)
        if not part.holds and not 0.5 < value / problem.best_f < 2:
            doubt = (
                f"{part.text}, if it is a value of f: to have it judged, give it the statistic "
                "'best' and the measure 'objective' in the file that --extract writes"
            )
        elif not part.holds:
            return Verdict(result, FAILS, [part.text], impossible=tuple(_f_cells(result)))
    return Verdict(result, NOT_CHECKED, [doubt or "no point is published"], absent=not doubt)


def _orders(x: np.ndarray, problem: Problem, start: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
    """The orders of the variables that begin with `start` and put each inside its bounds."""
    at = len(start)
    if at == len(x):
        yield start
    elif at or len(x) <= MAX_REORDERED:
        for k in np.flatnonzero((problem.lower[at] <= x) & (x <= problem.upper[at])).tolist():
            if k not in start:
                yield from _orders(x, problem, (*start, k))
