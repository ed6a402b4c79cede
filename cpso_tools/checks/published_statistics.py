"""Whether some sample of runs could have given a published row of statistics."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from math import inf, sqrt
from typing import NamedTuple

from cpso_study.replication.published_cells import sign_of
from cpso_study.replication.published_number import PublishedNumber
from cpso_tools.checks import rates
from cpso_tools.checks.formulations import UNSETTLED, Formulation
from cpso_tools.checks.optimum import against_optimum, least_f
from cpso_tools.checks.points import Tolerances
from cpso_tools.checks.rounding import Interval, decimals, interval
from cpso_tools.checks.sample_bounds import ANYTHING, Sample
from cpso_tools.tables.headings import LOCATIONS, STATISTICS

FEW_RUNS = 8  # if their number is not known, each up to this is tried


class Fault(NamedTuple):
    kind: str  # order, range, std, below-optimum or rate
    text: str
    statistics: tuple[str, ...]  # those that cannot all be true


@dataclass
class Outcome:
    faults: list[Fault] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)  # reasons to give no verdict
    formulation: Formulation | None = None


def check_statistics(
    row: Mapping[str, PublishedNumber],
    measure: str,
    runs: int | None,
    meant: Sequence[Formulation] = (),
    tolerances: Tolerances = Tolerances(),  # noqa: B008 (immutable)
    other_sizes: Sequence[int] = (),
) -> Outcome:
    """`row` is keyed by role. The statistics may also be of `other_sizes` runs."""
    name = meant[0].problem.name if meant else ""
    scale = abs(_best_f(meant)) if measure in ("error", "other") else 0
    known = _intervals(row, measure, scale)
    located = _located(row)
    first = float(row[located[0]]) if located else 0
    maximum = measure == "objective" and sign_of(name, first) < 0

    outcome = Outcome()
    if meant and located and measure in ("objective", "error"):
        outcome = _compare_with_optimum(row, known, measure, meant, tolerances, maximum)
    floor = _floor(row, measure, meant, tolerances, outcome)
    sample_faults = _faults_of_every_sample(
        row,
        known,
        _sizes(row, measure, runs, other_sizes),
        floor,
        _directions(measure, meant, maximum),
    )
    outcome.faults = [*_rate_faults(row, known, measure, runs), *outcome.faults, *sample_faults]
    return outcome


def _located(row: Mapping[str, object]) -> list[str]:
    return [statistic for statistic in LOCATIONS if statistic in row]


def _best_f(meant: Sequence[Formulation]) -> float:
    if not meant:
        return 0
    return meant[0].problem.best_f or 0


def _shift(measure: str, meant: Sequence[Formulation]) -> float:
    """What turns a value of this measure into a value of f."""
    return _best_f(meant) if measure == "error" else 0


def _least_value(measure: str, meant: Sequence[Formulation], tolerances: Tolerances) -> float:
    """No feasible run of any of these formulations has a lower f, or error."""
    least = min(least_f(formulation.problem, tolerances) for formulation in meant)
    return least - _shift(measure, meant) - 1e-10


def _rate_faults(
    row: Mapping[str, PublishedNumber],
    known: Mapping[str, Interval],
    measure: str,
    runs: int | None,
) -> list[Fault]:
    faults = [Fault("rate", text, statistics) for text, statistics in rates.faults(row, runs)]
    if measure == "evaluations" and row.keys() >= {"success", "performance", "mean"}:
        text = rates.performance_fault(row, known["mean"], known["performance"], runs)
        if text:
            faults.append(Fault("rate", text, ("mean", "performance")))
    return faults


def _compare_with_optimum(
    row: Mapping[str, PublishedNumber],
    known: Mapping[str, Interval],
    measure: str,
    meant: Sequence[Formulation],
    tolerances: Tolerances,
    maximum: bool,
) -> Outcome:
    """Whether the lowest statistic is one that a feasible run can reach."""
    name = meant[0].problem.name
    shift = _shift(measure, meant)
    minimised = _as_minimised(known, maximum)
    highs = {statistic: minimised[statistic].high for statistic in _located(row)}
    lowest = min(highs, key=highs.__getitem__)
    at_most = highs[lowest] + shift
    if shift and name[1].isdigit():
        at_most += 1e-10  # errors are from optima that the CEC 2006 report gives to ten decimals
    if maximum:
        what = f"the {lowest} {row[lowest]}, negated,"
    elif shift:
        what = f"the {lowest} error {row[lowest]} gives an f that"
    else:
        what = f"the {lowest} {row[lowest]}"

    part, formulation = against_optimum(what, at_most, list(meant), tolerances)
    outcome = Outcome(formulation=formulation)
    if part.holds:
        if part.text:
            outcome.notes.append(part.text)
    elif name in UNSETTLED:
        outcome.doubts.append(part.text)
    else:
        least = _least_value(measure, meant, tolerances)
        below = {lowest, *(statistic for statistic, high in highs.items() if high < least)}
        outcome.faults.append(Fault("below-optimum", part.text, tuple(sorted(below))))
    if maximum:
        outcome.notes.append(f"read as a maximisation, as {name} was first stated")
    return outcome


def _floor(
    row: Mapping[str, PublishedNumber],
    measure: str,
    meant: Sequence[Formulation],
    tolerances: Tolerances,
    against_the_optimum: Outcome,
) -> float:
    """The value that no run of the sample may be taken to lie below."""
    if measure == "evaluations":
        return 0
    if not meant or not _located(row) or measure not in ("objective", "error"):
        return -inf
    if "best" in row:  # a published best holds whatever the paper's tolerance
        return -inf
    if against_the_optimum.faults or meant[0].problem.name in UNSETTLED:
        return -inf
    return _least_value(measure, meant, tolerances)


def _directions(measure: str, meant: Sequence[Formulation], maximum: bool) -> list[bool]:
    """The values of `maximum` to try: the best of an unknown quantity may be its largest value."""
    if measure == "other" or (measure == "objective" and not meant):
        return [maximum, not maximum]
    return [maximum]


def _intervals(
    row: Mapping[str, PublishedNumber], measure: str, scale: float
) -> dict[str, Interval]:
    row = {name: row[name] for name in (*STATISTICS, "performance") if name in row}
    scale = max([scale, *(abs(float(row[name])) for name in LOCATIONS if name in row)])
    digits = {name: len(cell.value.normalize().as_tuple().digits) for name, cell in row.items()}
    fractional = [cell.unit for cell in row.values() if decimals(cell.value) > 0]
    known = {}
    for name, cell in row.items():
        unit = cell.unit
        if not cell.value and unit == 1:  # a bare 0 has lost its zeros
            unit = max(fractional, default=1)
        elif unit == 1:  # the zeros that end 188990 or 530 may stand for omitted digits
            least = 2 if name == "std" else min(4, max(2, *digits.values()))
            unit = max(1, 10.0 ** (cell.value.adjusted() + 1 - max(least, digits[name])))
        if measure == "error" and not cell.value:
            unit = max(unit, 1e-8)  # the CEC rules report a smaller error as zero
        known[name] = interval(float(cell), unit, scale)
    return known


def _sizes(
    row: Mapping[str, PublishedNumber], measure: str, runs: int | None, others: Sequence[int]
) -> list[int | None]:
    """The numbers of runs that the statistics may be of, the likeliest first."""
    if not runs:
        return [None]
    subsets = {
        name: [k for k in rates.counts(row[name], runs) if k][:: max(1, runs // 500)]
        for name in ("feasible", "success")
        if name in row
    }
    if any(row[name].value and not sizes for name, sizes in subsets.items()):
        return [None]  # the rate is at fault, so the number is unknown
    if measure == "evaluations" and subsets.get("success"):
        if "performance" in row:
            return [*subsets["success"]]
        return [*subsets["success"], runs]
    successes = subsets.get("success", []) if measure == "other" else []
    return [*others, runs, *subsets.get("feasible", []), *successes]


def _faults_of_every_sample(
    row: Mapping[str, PublishedNumber],
    known: Mapping[str, Interval],
    sizes: Sequence[int | None],
    floor: float,
    directions: Sequence[bool],
) -> list[Fault]:
    """The faults of the likeliest size and direction, unless some other has none."""
    attempts = [
        _sample_faults(row, known, n, floor, maximum) for maximum in directions for n in sizes
    ]
    return attempts[0] if all(attempts) else []


def _as_minimised(known: Mapping[str, Interval], maximum: bool) -> Mapping[str, Interval]:
    if not maximum:
        return known
    return {name: bounds if name == "std" else -bounds for name, bounds in known.items()}


def _sample_faults(
    row: Mapping[str, PublishedNumber],
    known: Mapping[str, Interval],
    n: int | None,
    floor: float,
    maximum: bool,
) -> list[Fault]:
    known = _as_minimised(known, maximum)
    if faults := _order_and_sign_faults(row, known, maximum):
        return faults
    if n is not None:
        return _faults_for_size(row, known, n, floor, maximum)
    faults = _faults_for_any_size(row, known, ", ".join(_given(row, floor)), least=FEW_RUNS + 1)
    few = (_faults_for_size(row, known, k, floor, False) for k in range(2, FEW_RUNS + 1))
    return faults if faults and all(few) else []


def _order_and_sign_faults(
    row: Mapping[str, PublishedNumber], known: Mapping[str, Interval], maximum: bool
) -> list[Fault]:
    side = "above" if maximum else "below"
    faults = [
        Fault("order", f"the {b} {row[b]} is {side} the {a} {row[a]}", (a, b))
        for a, b in combinations(_located(row), 2)
        if (a, b) != ("median", "mean") and known[b].high < known[a].low
    ]
    if "std" in row and float(row["std"]) < 0:
        faults.append(Fault("std", f"the deviation {row['std']} is negative", ("std",)))
    return faults


def _given(row: Mapping[str, PublishedNumber], floor: float) -> list[str]:
    """What restricts the mean, as a message names it."""
    given = [f"{name} {row[name]}" for name in _located(row) if name != "mean"]
    if "best" not in row and floor > -inf:
        given.append(f"none below {floor:.10g}")
    return given


def _faults_for_size(
    row: Mapping[str, PublishedNumber],
    known: Mapping[str, Interval],
    n: int,
    floor: float,
    maximum: bool,
) -> list[Fault]:
    """Whether `n` runs can have this range, then this mean, and then this deviation."""
    sample = Sample(n, known, floor)
    runs = f"{n} runs" if n > 1 else f"{n} run"
    located = tuple(_located(row))
    given = _given(row, floor)
    if (sample.low > sample.high).any():
        return [Fault("range", f"{runs} cannot have {', '.join(given)}", located)]

    mean = known.get("mean", ANYTHING)
    means = sample.means()
    if not means.meets(mean):
        span = _span(-means if maximum else means, 10)
        text = f"{runs} with {', '.join(given)} have a mean {span}, not {row['mean']}"
        return [Fault("range", text, located)]

    if "std" not in known:
        return []
    allowed = sample.deviations(mean)
    if Interval(allowed.low * (1 - 1e-6), allowed.high * (1 + 1e-6)).meets(known["std"]):
        return []
    if "mean" in row:
        given.append(f"mean {row['mean']}")
    span = f"{_span(allowed, 4)} (dividing by n or n - 1)"
    text = f"{runs} with {', '.join(given)} have a deviation {span}, not {row['std']}"
    return [Fault("std", text, ("std",))]


def _faults_for_any_size(
    row: Mapping[str, PublishedNumber], known: Mapping[str, Interval], given: str, least: int
) -> list[Fault]:
    """Of samples of `least` runs or more, the smallest scatter most."""
    if "std" not in known:
        return []
    best, mean, worst = (known.get(name, ANYTHING) for name in ("best", "mean", "worst"))
    factor = least / (least - 1)
    most = (worst.high - best.low) * sqrt(factor) / 2
    if most < inf and "mean" in known:  # Bhatia and Davis's inequality
        centre = min(max((best.low + worst.high) / 2, mean.low), mean.high)
        most = sqrt(factor * max(0, (worst.high - centre) * (centre - best.low)))
        given += f", mean {row['mean']}"
    if known["std"].low > most * (1 + 1e-6):
        text = f"no number of runs with {given} has a deviation of {row['std']}"
        return [
            Fault(
                "std",
                f"{text}: with {least} runs or more the deviation is at most {most:.4g}",
                ("std",),
            )
        ]
    if not row["std"].unit and worst.low > best.high + known["std"].high:
        return [
            Fault("std", f"runs with {given} differ, yet the deviation is {row['std']}", ("std",))
        ]
    return []


def _span(values: Interval, digits: int) -> str:
    low, high = (f"{end:.{digits}g}" for end in values)
    if values.high == inf:
        return f"of at least {low}"
    return f"of at most {high}" if values.low == -inf else f"from {low} to {high}"
