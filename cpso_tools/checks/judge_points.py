"""The verdict on one claimed solution."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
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
    for result in (each for each in results if str(each.problem_id).startswith("pressure-vessel")):
        with suppress(InputError):
            plates += [float(c.number) for c in result.cells if c.statistic in ("x1", "x2")]
    return len(plates) > 2 and not any(plate % PLATE for plate in plates)


def judge_point(
    result: Result,
    meant: list[Formulation],
    tolerances: Tolerances,
    kept: Collection[int],
    discrete_plates: bool,
) -> Verdict:
    variables = [cell for cell in result.cells if cell.is_variable]
    claims = [cell for cell in result.cells if cell.statistic == "f"]
    doubt = next((cell.doubt for cell in variables or claims if cell.doubt), "")
    if doubt and not all(cell.is_blank for cell in variables) or not meant:
        raise InputError(doubt or no_problem(result))
    f, no_f = None, ""
    try:
        f = _objective(claims)
    except InputError as error:
        no_f = str(error)
    if all(cell.is_blank for cell in variables):
        return _without_point(result, f, meant, tolerances, doubt or no_f)
    variables = _in_order(variables, meant[0].problem)
    x = [cell.number.value for cell in variables]
    # Thicknesses that are exactly on their steps were not rounded to get there.
    point, named = np.array(x, dtype=float), meant
    if meant[0].problem.stepped.size and (meant[0].problem.round_to_steps(point) == point).all():
        meant = [each for each in meant if each.problem.stepped.size]

    def assessed(each: Formulation, x: list[Decimal] = x) -> Assessment:
        return assess(each.problem, x, f, tolerances, kept)

    found: dict[Formulation, Assessment] = {}
    for each in meant:
        found[each] = assessed(each)
        if found[each].sound:
            also = [o for o in meant if o.stricter and o is not each and assessed(o).sound]
            fit = f"fits {each}" * (len(family(each.problem)) > 1)
            fit += f", and not {meant[0]}" * (each is not meant[0])
            fit += "".join(f", and also {other}" for other in also)
            fit += "; no f is published" * (not f and not no_f)
            reasons = [no_f, *_texts(found[each]), fit.lstrip("; ")]
            return Verdict(result, NOT_CHECKED if no_f else OK, reasons, each.problem.name)
    nearest = max(meant, key=lambda each: (found[each].bounds.holds, found[each].objective.holds))
    if result.guess or f and not found[nearest].bounds.holds:
        orders = list(islice(_orders(point, meant[0].problem, ()), MAX_ORDERS + 1))
        if result.guess and (len(orders) > MAX_ORDERS or len(x) > MAX_REORDERED):
            raise InputError(f"{result.guess}, and in that order the point fails: {EXTRACT}")
        for order in orders if len(orders) <= MAX_ORDERS else ():
            if any(assessed(each, [x[k] for k in order]).sound for each in meant):
                headings = ",".join(variables[k].heading for k in order)
                remedy = EXTRACT if result.guess else f"give --variables {headings!r}"
                raise InputError(
                    f"the point passes only with its variables in another order: {remedy}"
                )
    possible = meant if discrete_plates else named
    if loose := next(
        (each for each in possible if assess(each.problem, unpadded(x), f, tolerances).sound), None
    ):
        rounded = f"it fits {loose} only if its round numbers were rounded, or padded with zeros"
        reasons = [
            f"{rounded}: ask the authors for the point with all its digits",
            *_texts(found[nearest]),
        ]
        return Verdict(result, NOT_CHECKED, reasons, nearest.problem.name, undecidable=True)
    others = [e for e in family(nearest.problem) if e not in named and assessed(e).sound]
    fitting = [e for e in others if e.problem.stepped.size or not found[nearest].bounds.holds]
    hint = f"it would fit {fitting[0]}" if fitting else ""
    none_fits = (
        f"fits none of {len(meant)} formulations of this problem; these figures are for {nearest}"
    )
    reasons = [*_texts(found[nearest]), none_fits * (len(meant) > 1), hint, no_f]
    return Verdict(result, FAILS, reasons, nearest.problem.name, (*variables, *claims))


def of_another_problem(verdicts: list[Verdict], problems: Sequence[Problem]) -> list[Verdict]:
    """Three or more points that all miss their f by far are of another problem of that name."""
    points = [v for v in verdicts if any(c.is_variable and not c.is_blank for c in v.result.cells)]
    judged = [each for each in points if each.verdict != NOT_CHECKED]
    names = {each.result.problem for each in judged}
    if len(judged) < 3 or len(names) > 1 or not all(_is_far(each, problems) for each in judged):
        return verdicts
    doubt = (
        f"on {judged[0].problem}, no point of this table comes near its published f, so another "
        "problem may be meant, or the columns were misread: to have one point judged, verify it "
        "in a file of its own"
    )
    return [
        Verdict(each.result, NOT_CHECKED, [doubt]) if each.verdict == FAILS else each
        for each in verdicts
    ]


def _is_far(verdict: Verdict, problems: Sequence[Problem]) -> bool:
    cells = verdict.result.cells
    with suppress(InputError):
        f = _objective([cell for cell in cells if cell.statistic == "f"])
        meant = [each.problem for each in meant_by(verdict.result.problem, problems)]
        x = [float(c.number) for c in _in_order([c for c in cells if c.is_variable], meant[0])]
        ratios = [abs(float(f or 0)) / (abs(p.evaluate(x)[0][0]) or np.inf) for p in meant]
        return verdict.verdict == FAILS and bool(f) and not any(0.8 < r < 1.25 for r in ratios)
    return False


def _texts(found: Assessment) -> list[str]:
    """What is wrong comes first."""
    parts = sorted([found.bounds, found.feasibility, found.objective], key=lambda part: part.holds)
    return [*(part.text for part in parts), found.distance]


def _objective(claims: list[Cell]) -> PublishedNumber | None:
    if claims and claims[0].doubt:
        raise InputError(claims[0].doubt)
    return claims[0].number if claims and not claims[0].is_blank else None


def _in_order(variables: list[Cell], problem: Problem) -> list[Cell]:
    filled = {int(cell.statistic[1:]): cell for cell in variables if not cell.is_blank}
    expected = set(range(1, problem.dim + 1))
    if odd := expected ^ filled.keys():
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
            claims = tuple(cell for cell in result.cells if cell.statistic == "f")
            return Verdict(result, FAILS, [part.text], impossible=claims)
    return Verdict(result, NOT_CHECKED, [doubt or "no point is published"], absent=not doubt)


def _orders(x: np.ndarray, problem: Problem, start: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
    """The orders of the variables that begin with `start` and put each inside its bounds."""
    at = len(start)
    if at == len(x):
        yield start
    elif at or len(x) <= MAX_REORDERED:
        for k in np.flatnonzero((problem.lower[at] <= x) & (x <= problem.upper[at])).tolist():
            yield from () if k in start else _orders(x, problem, (*start, k))
