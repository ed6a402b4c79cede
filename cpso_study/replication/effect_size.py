"""How far runs are from a published table, and the verdict. docs/verdicts.md states the rule.

These are pure functions of numbers: they need no paper, no problem and no rival.
"""

from collections.abc import Mapping, Sequence
from math import asin, isfinite, pi, sqrt
from typing import NamedTuple

import numpy as np
from scipy import special

from cpso_lite.problems.problem import Array

MEDIUM, LARGE = 0.64, 0.71  # Vargha and Delaney's medium and large effects
REPLICATED, PARTLY = "replicated", "partly replicated"
NOT_REPLICATED, INCONCLUSIVE = "not replicated", "inconclusive"
TAIL = 0.05  # the probability beyond each end of the interval
FALSE_DISCOVERIES = 0.05  # among the problems that differ
BESTS_LEVEL = 0.01  # of the sign test on the bests
MIN_VALUES = 3  # on each side of a comparison
SIMPSON = {"best": 1 / 6, "median": 4 / 6, "worst": 1 / 6}
MOST_TIED = 0.25  # if more of our runs tie with the published median, ranks say little


class Published(NamedTuple):
    value: float
    unit: float = 0  # a difference counts only beyond this: the last digit, at least


class Quantity(NamedTuple):
    """One thing measured on one problem, such as the error at 5,000 evaluations.

    A rate is the mean of zeros and ones: `rate` makes one. Best means lowest.
    """

    name: str
    ours: Array  # a value for each of our runs that counts, such as each feasible one
    n: int  # how many of the published runs count
    published: Mapping[str, Published]  # any of mean, std, best, median and worst
    final: bool = False  # whether it is f or the error at the end, whose best we should reach
    ranked: Array | None = None  # `ours` with infinity for infeasible runs, if those count

    @property
    def in_order(self) -> Array:
        """The values by which runs rank, for a best, a median or a worst."""
        return self.ours if self.ranked is None else self.ranked


def rate(name: str, ours: Array, share: float, n: int, unit: float = 0) -> Quantity:
    """`ours` says of each run whether it was feasible, or successful; `share` is the table's."""
    std = sqrt(share * (1 - share) * n / max(n - 1, 1))
    published = {"mean": Published(share, unit), "std": Published(std)}
    return Quantity(name, np.asarray(ours, float), n, published)


class Difference(NamedTuple):
    problem: str
    quantity: Quantity
    statistic: str  # "mean" or "median"
    shift: float  # the chance that our run has the higher value, less 1/2
    variance: float  # of the shift, if both sides are one algorithm
    p: float


class Effect(NamedTuple):
    """The chance that a run of the better side beats one of the other, over a column's problems."""

    size: float
    low: float  # the 90% interval
    high: float
    problems: list[str]  # those that are compared
    left_out: list[str]  # every run of both sides ties there, or too few runs count
    differs_on: list[str]
    differences: list[Difference]
    unreached: list[str]  # the published best beats all our runs
    surpassed: list[str]  # our best beats the published one
    bests_p: float  # the chance of so many unreached bests, if both sides are one algorithm

    @property
    def bests_unreached(self) -> bool:
        return self.bests_p <= BESTS_LEVEL

    @property
    def verdict(self) -> str:
        return self.verdict_at(MEDIUM, LARGE)

    def verdict_at(self, medium: float, large: float = LARGE) -> str:
        """The verdict under other margins, to show how far it depends on them."""
        if self.low > large:
            return NOT_REPLICATED
        if self.high < medium:
            return PARTLY if self.bests_unreached else REPLICATED
        return INCONCLUSIVE if self.low <= 0.5 else PARTLY

    def __str__(self) -> str:
        """The size and interval. An end that would round to a margin gets a third decimal."""
        low_digits = 3 if round(self.low, 2) == LARGE else 2
        high_digits = 3 if round(self.high, 2) == MEDIUM else 2
        return f"{self.size:.2f} ({self.low:.{low_digits}f} to {self.high:.{high_digits}f})"


def effect(column: Mapping[str, Sequence[Quantity]]) -> Effect:
    """The effect size of a published column, from the quantities of each of its problems."""
    found = {problem: differences(problem, quantities) for problem, quantities in column.items()}
    counted = {problem: tests for problem, tests in found.items() if tests}
    chi_square = sum(
        np.mean([d.shift**2 / d.variance for d in tests]) for tests in counted.values()
    )
    weight = sum(np.mean([1 / d.variance for d in tests]) for tests in counted.values())
    p = {name: min(d.p for d in tests) * len(tests) for name, tests in counted.items()}
    return Effect(
        *_interval(float(chi_square), float(weight), len(counted)),
        list(counted),
        [problem for problem in found if problem not in counted],
        _discoveries(p),
        [difference for tests in counted.values() for difference in tests],
        *_bests(column),
    )


def nearest(wrong: Mapping[str, Effect]) -> str | None:
    """Which of these wrong algorithms fits the column best, if any can be compared with it."""
    sizes = {name: found.size for name, found in wrong.items() if found.problems}
    return min(sizes, key=sizes.__getitem__, default=None)


def differences(problem: str, quantities: Sequence[Quantity]) -> list[Difference]:
    return [
        Difference(problem, quantity, statistic, *found)
        for quantity in quantities
        for statistic, compare in (("mean", by_mean), ("median", by_ranks))
        if (found := compare(quantity))
    ]


def by_mean(quantity: Quantity) -> tuple[float, float, float] | None:
    """The shift, its variance and p, from Cohen's d as if both sides were normal."""
    ours = quantity.ours
    n = quantity.n
    m = len(quantity.ours)
    if "mean" not in quantity.published or min(n, m) < MIN_VALUES or not np.isfinite(ours).all():
        return None
    mean, unit = quantity.published["mean"]
    our_mean = ours.mean()
    our_std = ours.std(ddof=1)
    gap = max(abs(mean - our_mean) - unit * 1.001, 0)
    std = _published_std(quantity, our_mean, our_std)
    pooled = sqrt(((n - 1) * std**2 + (m - 1) * our_std**2) / (n + m - 2))
    if not isfinite(gap + pooled) or (not gap and pooled <= unit):
        return None
    d = gap / max(pooled, unit, 1e-12)
    noise = 1 / n + 1 / m
    shift = (special.ndtr(d / sqrt(2)) - 0.5) * (1 if our_mean > mean else -1)
    p = 2 * special.stdtr(n + m - 2, -d / sqrt(noise))
    return shift, asin(noise / (2 + noise)) / (2 * pi), p


def _published_std(quantity: Quantity, our_mean: float, our_std: float) -> float:
    """The published deviation, or else ours, widened to allow the published best and worst."""
    published = quantity.published
    n = quantity.n
    std = our_std
    if "std" in published:
        return published["std"].value
    mean = published["mean"].value
    ends = {end: published[end].value - mean for end in ("best", "worst") if end in published}
    ends = {end: distance for end, distance in ends.items() if isfinite(distance)}
    if std and list(ends) == ["best"]:  # a mean far above its best may hide an outlier
        std *= max(1, -ends["best"] / max(our_mean - quantity.ours.min(), std / n))
    return max(std, sqrt(sum(distance**2 for distance in ends.values()) / (n - 1)))


def by_ranks(quantity: Quantity) -> tuple[float, float, float] | None:
    """The shift, its variance and p, from where the published order statistics rank.

    The chance of beating a published run is the integral of our distribution function over their
    quantiles. The published best, median and worst give it by Simpson's rule.
    """
    ours = quantity.in_order
    n = quantity.n
    m = len(ours)
    given = [name for name in SIMPSON if name in quantity.published]
    if "median" not in given or min(n, m) < MIN_VALUES or np.isnan(ours).any():
        return None
    value, unit = np.array([quantity.published[name] for name in given]).T
    below = (ours[:, None] < value - unit * 1.001).mean(axis=0)
    tied_or_below = (ours[:, None] <= value + unit * 1.001).mean(axis=0)
    median = given.index("median")
    if tied_or_below[median] - below[median] > MOST_TIED:
        return None
    places = {"best": 1 / (n + 1), "median": 0.5, "worst": n / (n + 1)}
    expected, weights = np.array([(places[name], SIMPSON[name]) for name in given]).T
    shift = weights @ (expected - expected.clip(below, tied_or_below))
    covariance = np.minimum.outer(expected, expected) - np.outer(expected, expected)
    variance = weights @ covariance @ weights * (m + n + 1) / (m * (n + 2))
    return shift, variance, 2 * special.ndtr(-abs(shift) / sqrt(variance))


def _interval(chi_square: float, weight: float, problems: int) -> tuple[float, float, float]:
    """Inverts the noncentral chi-square. A problem has one degree of freedom, whatever its cells.

    The upper end takes no credit for agreement closer than seeds typically allow. Otherwise one
    lucky problem would give an interval of no width, and the verdict "replicated".
    """
    if not problems:
        return 0.5, 0.5, 1.0

    def size(observed: float, level: float) -> float:
        if special.chdtr(problems, observed) <= level:
            return 0.5
        return min(0.5 + sqrt(special.chndtrinc(observed, problems, level) / weight), 1.0)

    typical = special.chdtri(problems, 0.5)
    return size(chi_square, 0.5), size(chi_square, 1 - TAIL), size(max(chi_square, typical), TAIL)


def _discoveries(p: Mapping[str, float]) -> list[str]:
    """Benjamini and Hochberg's procedure."""
    ordered = sorted(p.values())
    passing = [v for i, v in enumerate(ordered, 1) if v < FALSE_DISCOVERIES * i / len(p)]
    return [problem for problem in p if passing and p[problem] <= passing[-1]]


def _bests(column: Mapping[str, Sequence[Quantity]]) -> tuple[list[str], list[str], float]:
    """A sign test: if both sides are one algorithm, any run is equally likely to be the best."""
    unreached: list[str] = []
    surpassed: list[str] = []
    shares = []
    for problem, quantities in column.items():
        final = next((q for q in quantities if q.final and "best" in q.published), None)
        if final is None:
            continue
        theirs, unit = final.published["best"]
        ours = final.in_order
        best = ours.min(initial=np.inf)
        if theirs + unit < best or best + unit < theirs:
            (unreached if theirs < best else surpassed).append(problem)
            shares.append(len(ours) / max(len(ours) + final.n, 1))
    p = special.bdtr(len(surpassed), len(shares), np.mean(shares)) if shares else 1.0
    return unreached, surpassed, float(p)
