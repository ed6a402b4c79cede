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
    outcome = Outcome([Fault("rate", *each) for each in rates.faults(row, runs)])
    name, best_f = (meant[0].problem.name, meant[0].problem.best_f or 0) if meant else ("", 0)
    known = _intervals(row, measure, abs(best_f) if measure in ("error", "other") else 0)
    if measure == "evaluations" and "success" in row and "performance" in row:
        mean, performance = known.get("mean"), known["performance"]
        if mean and (text := rates.performance_fault(row, mean, performance, runs)):
            outcome.faults.append(Fault("rate", text, ("mean", "performance")))
    located = [each for each in LOCATIONS if each in row]
    first = float(row[located[0]]) if located else 0
    maximum = measure == "objective" and sign_of(name, first) < 0
    floor = -inf
    if meant and located and measure in ("objective", "error"):
        shift = best_f if measure == "error" else 0
        sided = {each: -known[each] if maximum else known[each] for each in located}
        lowest = min(located, key=lambda each: sided[each].high)
        what = f"the {lowest}{' error' * bool(shift)} {row[lowest]}"
        what += ", negated," if maximum else " gives an f that" if shift else ""
        # Errors are taken from optima that the CEC 2006 report gives to ten decimals.
        at_most = sided[lowest].high + shift + 1e-10 * bool(shift and name[1].isdigit())
        part, outcome.formulation = against_optimum(what, at_most, list(meant), tolerances)
        if part.holds:
            outcome.notes += [part.text] * bool(part.text)
            floor = min(least_f(each.problem, tolerances) for each in meant) - shift - 1e-10
        elif name in UNSETTLED:
            outcome.doubts.append(part.text)
        else:
            least = min(least_f(each.problem, tolerances) for each in meant) - shift
            below = {lowest, *(each for each in located if sided[each].high < least - 1e-10)}
            outcome.faults.append(Fault("below-optimum", part.text, (*sorted(below),)))
        outcome.notes += [f"read as a maximisation, as {name} was first stated"] * maximum
    if name in UNSETTLED or "best" in row:  # a published best holds whatever the paper's tolerance
        floor = -inf
    floor = 0 if measure == "evaluations" else floor
    # The best of a quantity that we cannot identify may be its largest value.
    unknown = measure == "other" or measure == "objective" and not meant
    attempts = [
        _sample_faults(row, known, n, floor, sign)
        for sign in ([maximum, not maximum] if unknown else [maximum])
        for n in _sizes(row, measure, runs, other_sizes)
    ]
    outcome.faults += attempts[0] if all(attempts) else []
    return outcome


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
        return [*subsets["success"], *[runs] * ("performance" not in row)]
    some = subsets.get("success", []) if measure == "other" else []
    return [*others, runs, *subsets.get("feasible", []), *some]


def _sample_faults(
    row: Mapping[str, PublishedNumber],
    known: Mapping[str, Interval],
    n: int | None,
    floor: float,
    maximum: bool,
) -> list[Fault]:
    known = {name: -each if maximum and name != "std" else each for name, each in known.items()}
    located = [name for name in LOCATIONS if name in known]
    faults = [
        Fault(
            "order",
            f"the {b} {row[b]} is {'above' if maximum else 'below'} the {a} {row[a]}",
            (a, b),
        )
        for a, b in combinations(located, 2)
        if (a, b) != ("median", "mean") and known[b].high < known[a].low
    ]
    mean, std = known.get("mean", ANYTHING), known.get("std")
    if std and float(row["std"]) < 0:
        faults.append(Fault("std", f"the deviation {row['std']} is negative", ("std",)))
    if faults:
        return faults
    given = ", ".join(f"{name} {row[name]}" for name in located if name != "mean")
    given += f"{', ' * bool(given)}none below {floor:.10g}" * ("best" not in row and floor > -inf)
    if n is None:
        faults = _faults_for_any_size(row, known, given, least=FEW_RUNS + 1)
        few = (_sample_faults(row, known, k, floor, False) for k in range(2, FEW_RUNS + 1))
        return faults if faults and all(few) else []
    sample, runs = Sample(n, known, floor), f"{n} run{'s' * (n > 1)}"
    if (sample.low > sample.high).any():
        return [Fault("range", f"{runs} cannot have {given}", (*located,))]
    if not (means := sample.means()).meets(mean):
        span = _span(-means if maximum else means, 10)
        return [
            Fault(
                "range", f"{runs} with {given} have a mean {span}, not {row['mean']}", (*located,)
            )
        ]
    allowed = sample.deviations(mean) if std else ANYTHING
    if std and not Interval(allowed.low * (1 - 1e-6), allowed.high * (1 + 1e-6)).meets(std):
        given += f"{', ' * bool(given)}mean {row['mean']}" if "mean" in row else ""
        span = f"{_span(allowed, 4)} (dividing by n or n - 1)"
        return [
            Fault("std", f"{runs} with {given} have a deviation {span}, not {row['std']}", ("std",))
        ]
    return []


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
