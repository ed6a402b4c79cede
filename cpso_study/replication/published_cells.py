"""A published figure, and the rules that settle its sign, its precision and the runs behind it.

The notebooks and `replicate` both pass a column's cells through `settle`, and so judge it alike.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from math import isclose, isnan, nan
from typing import Any, NamedTuple

from cpso_lite.problems.problem import Problem
from cpso_lite.success import SUCCESS

MAXIMISED = ("g02", "g03", "g08", "g12")  # as first published: papers may publish -f
OFTEN_INFEASIBLE = ("g20", "g21", "g22", "g23")  # papers may leave those runs out unannounced

LOCATIONS = ("best", "median", "mean", "worst")
OF_F = ("objective", "error")
EVALS, PERFORMANCE = "evals_to_success", "success_performance"
FEASIBLE, SUCCEEDED = "feasible_rate", "success_rate"
RATES = {FEASIBLE: "feasible", SUCCEEDED: "success"}  # and the column of runs that each is of
COUNTED_BY = {  # a measure that only some runs have, and the rate of those runs
    "objective": FEASIBLE,
    EVALS: SUCCEEDED,
    "first_feasible_evals": FEASIBLE,
    "progress_ratio": FEASIBLE,
}


@dataclass(frozen=True)
class PublishedCell(Mapping[str, Any]):
    """One figure of a published column. `cell["value"]` is `cell.value`, as in a table's row."""

    problem: str
    measure: str  # data/published/README.md lists them
    statistic: str  # one of LOCATIONS, "std", or "" for a rate
    evaluations: float  # after which it was recorded
    value: float  # with the sign of a minimisation; NaN if the cell is blank
    n: int  # the published runs: all of them, until `settle` leaves those that it is of
    unit: float = 0  # its precision
    count: float = nan  # in brackets: of broken constraints beside an error, or else of runs
    printed: str = ""
    table: str = ""
    algorithm: str = ""
    batch: str = "main"  # or "earlier", if later tables supersede its table
    note: str = ""
    flaw: str = ""  # why it cannot be used
    sign: int = 1  # -1 if it was published as a maximum
    was_f: bool = False  # an error that was published as a value of f
    infeasible: bool = False  # its table shows a violation beside it
    # `settle` gives these.
    std: float = nan  # of the same runs, in whichever table it stands
    printed_std: str = ""
    assumed: bool = False  # a rate that no table states or implies

    @classmethod
    def of(cls, row: Mapping[str, Any]) -> "PublishedCell":
        """The cell in a row of a DataFrame, which may have other columns too."""
        if isinstance(row, PublishedCell):
            return row
        return cls(**{name: row[name] for name in cls.__dataclass_fields__ if name in row})

    @property
    def is_usable(self) -> bool:
        return not (self.flaw or isnan(self.value))

    @property
    def is_judged(self) -> bool:
        """A blank, a deviation or a success performance is shown, but not tested by itself."""
        return not (self.statistic == "std" or self.measure == PERFORMANCE or isnan(self.value))

    @property
    def is_of_infeasible_run(self) -> bool:
        """Such a best, median or worst ranks after all feasible runs, whatever its error."""
        return self.measure == "error" and self.statistic != "mean" and self.count > 0

    def agrees_with(self, other: "PublishedCell") -> bool:
        return isclose(self.value, other.value, abs_tol=1.001 * max(self.unit, other.unit))

    def __getitem__(self, name: str) -> Any:
        return vars(self)[name]

    def __iter__(self) -> Iterator[str]:
        return iter(vars(self))

    def __len__(self) -> int:
        return len(vars(self))


class Brackets(NamedTuple):
    """What the counts in brackets say about a row of statistics."""

    runs: int | None  # the feasible runs, of which alone the statistics are
    infeasible: bool  # whether some statistic is of an infeasible run


def read_brackets(counts: Mapping[str, int], measure: str, runs: int | None) -> Brackets:
    """A count beside the best alone is of feasible runs. Any other is of broken constraints.

    `counts` are by statistic. Beside an error, CEC 2006 always counts constraints.
    """
    if measure != "error" and counts.keys() == {"best"}:
        count = counts["best"]
        if count > 0 and (not runs or count <= runs):
            return Brackets(count, False)
    return Brackets(None, any(counts.values()))


def sign_of(problem: str, first: float) -> int:
    """-1 if a row of values of f that starts with `first` is of maxima, and otherwise 1."""
    return -1 if problem in MAXIMISED and first > 0 else 1


Statistics = dict[str, PublishedCell]  # of one measure at one checkpoint, by statistic
Groups = dict[tuple[str, float], Statistics]  # by measure and evaluations


def settle(cells: Iterable[PublishedCell], problem: Problem, end: float) -> list[PublishedCell]:
    """One algorithm's cells on one problem, from all tables of runs of `end` evaluations.

    Returns each figure once, with its `n` and `std`, and the rates that the figures imply.
    """
    groups = _each_once(_with_precision(cell, problem) for cell in cells)
    _use_success_performance(groups)
    settled = []
    has_rate = set(groups)
    for statistics in groups.values():
        n = _runs_behind(statistics, groups)
        std = statistics.get("std")
        for cell in statistics.values():
            if std and std.is_usable:
                cell = replace(cell, std=std.value, printed_std=std.printed)
            settled.append(replace(cell, n=n))
        first = _first(statistics)
        rate = _implied_rate(statistics, end)
        if rate and (rate, first.evaluations) not in has_rate:
            has_rate.add((rate, first.evaluations))
            settled.append(_rate(first, rate, n))
    return settled


def _with_precision(cell: PublishedCell, problem: Problem) -> PublishedCell:
    """A bare -15 or 0 at the optimum has lost its zeros, and does not stand for -14.2 or 0.8."""
    optimum = {"objective": problem.best_f, "error": 0}.get(cell.measure)
    is_bare = cell.unit == 1 and cell.statistic in LOCATIONS
    if is_bare and optimum is not None and isclose(cell.value, optimum, rel_tol=1e-3):
        return replace(cell, unit=min(1, 1e-3 * abs(cell.value)))
    return cell


def _each_once(cells: Iterable[PublishedCell]) -> Groups:
    """Of a figure that tables repeat, the first counts, unless a later one adds to it."""
    groups: Groups = {}
    for cell in cells:
        statistics = groups.setdefault((cell.measure, cell.evaluations), {})
        known = statistics.setdefault(cell.statistic, cell)
        is_more_precise = cell.unit < known.unit and cell.agrees_with(known)
        if cell.is_usable and (is_more_precise or not known.is_usable):
            statistics[cell.statistic] = cell
        # A repetition often omits the brackets.
        if isnan(statistics[cell.statistic].count):
            count = cell.count if isnan(known.count) else known.count
            statistics[cell.statistic] = replace(statistics[cell.statistic], count=count)
    return groups


def _use_success_performance(groups: Groups) -> None:
    """It is the mean evaluations over the success rate, so either of those gives the other."""
    for (measure, at), statistics in list(groups.items()):
        performance = _first(statistics)
        if measure != PERFORMANCE or not performance.is_usable or not performance.value:
            continue
        mean = groups.get((EVALS, at), {}).get("mean")
        rate = groups.get((SUCCEEDED, at), {}).get("")
        if mean and mean.is_usable and not rate:
            share = mean.value / performance.value
            if 0 < round(share, 2) <= 1:
                text = f"{share:.0%} (from the success performance)"
                rate = replace(performance, measure=SUCCEEDED, value=min(share, 1), unit=0.005)
                groups[SUCCEEDED, at] = {"": replace(rate, printed=text)}
        elif rate and rate.is_usable and not mean:
            value = performance.value * rate.value
            text = f"{value:.0f} (from the success performance)"
            mean = replace(performance, measure=EVALS, statistic="mean", value=value, printed=text)
            groups.setdefault((EVALS, at), {})["mean"] = mean


def _first(statistics: Statistics) -> PublishedCell:
    """The cell that holds the count of runs, if any does."""
    return statistics.get("best") or next(iter(statistics.values()))


def _runs_behind(statistics: Statistics, groups: Groups) -> int:
    """By the published rate, or else by the count in brackets. A dash says that none counts."""
    first = _first(statistics)
    if first.measure in COUNTED_BY:
        rate = groups.get((COUNTED_BY[first.measure], first.evaluations), {}).get("")
        if rate and rate.is_usable:
            return round(first.n * rate.value)
        if not isnan(first.count):
            return int(first.count)
    return 0 if first.printed == "-" else first.n


def _implied_rate(statistics: Statistics, end: float) -> str:
    """The rate that these statistics speak for if no table gives it; empty if there is none."""
    first = _first(statistics)
    located = [statistics[name] for name in LOCATIONS if name in statistics]
    if not any(cell.printed for cell in located):
        return ""
    if first.measure in ("objective", EVALS):
        return COUNTED_BY[first.measure]
    # Without a rate, runs that are never feasible would match a final error by its size alone.
    if first.measure == "error" and first.evaluations == end and all(map(_seems_feasible, located)):
        return FEASIBLE
    return ""


def _seems_feasible(error: PublishedCell) -> bool:
    if error.infeasible or not isnan(error.count) or error.problem in OFTEN_INFEASIBLE:
        return False
    return error.value >= -SUCCESS


def _rate(first: PublishedCell, measure: str, n: int) -> PublishedCell:
    """A result that is published without a count says that every run counts."""
    share = n / first.n
    return replace(
        first,
        measure=measure,
        statistic="",
        value=share,
        unit=0,
        printed=f"{share:.0%}",
        flaw=first.flaw if "infeasible: " in first.note else "",
        assumed=isnan(first.count) and n > 0,
    )
