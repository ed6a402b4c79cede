"""Tests of our runs against a published figure, as pure functions. docs/verdicts.md explains them.

`unit` is the published figure's last digit: a difference counts only beyond it.
"""

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special, stats

from cpso_lite.problems.problem import Array
from cpso_study.experiment.ordering import ALPHA
from cpso_study.experiment.ordering import holm as holm

RESAMPLES = 20_000


class Outcome(NamedTuple):
    p: float
    low: float  # published values from low to high would pass at the level ALPHA
    high: float
    ours_lower: bool


def fisher(count: int, runs: int, printed_count: int, printed_runs: int) -> Outcome:
    p = _fisher_p(count, runs, printed_runs)
    passing = np.flatnonzero(p >= ALPHA) / printed_runs
    lower = count / runs < printed_count / printed_runs
    return Outcome(p[printed_count], passing.min(), passing.max(), lower)


@cache
def _fisher_p(count: int, runs: int, printed_runs: int) -> Array:
    """The two-sided p-value for each count that could have been published."""
    totals = count + np.arange(printed_runs + 1)[:, None]
    theirs = np.arange(printed_runs + 1)
    chances = np.exp(stats.hypergeom.logpmf(theirs, runs + printed_runs, printed_runs, totals))
    no_likelier = chances <= chances.diagonal()[:, None] * (1 + 1e-9)
    return (chances * no_likelier).sum(axis=1) / chances.sum(axis=1)


def welch(sample: Array, mean: float, std: float, n: int, unit: float = 0) -> Outcome:
    m = len(sample)
    centre = sample.mean()
    ours, theirs = sample.var(ddof=1) / m, std**2 / n
    gap = max(abs(centre - mean) - unit, 0)
    error = np.sqrt(ours + theirs)
    if not error:
        return Outcome(float(not gap), centre - unit, centre + unit, centre < mean)
    share = ours / (ours + theirs)
    freedom = 1 / (share**2 / (m - 1) + (1 - share) ** 2 / (n - 1))
    reach = special.stdtrit(freedom, 1 - ALPHA / 2) * error + unit
    p = 2 * special.stdtr(freedom, -gap / error)
    return Outcome(p, centre - reach, centre + reach, centre < mean)


def resampled_mean(sample: Array, mean: float, n: int, unit: float = 0) -> Outcome:
    """Resample both sides from our runs, and see how far apart their means fall.

    Each gap is scaled by our spread over the resample's, as in a bootstrap t, since a skewed
    sample often understates its spread. The scale is capped: a resample may have no spread at all.
    """
    m = len(sample)
    centre = sample.mean()
    spread = sample.std(ddof=1) or 1.0
    ours, theirs = _resamples(m, n, RESAMPLES)
    centred = sample - centre
    our_means = centred @ ours
    variances = np.maximum(centred**2 @ ours - our_means**2, 0) * m / (m - 1)
    gaps = (centred @ theirs - our_means) * spread / np.maximum(np.sqrt(variances), spread / 4)
    tail = min((gaps >= mean - unit - centre).sum(), (gaps <= mean + unit - centre).sum())
    low, high = centre + np.quantile(gaps, [ALPHA / 2, 1 - ALPHA / 2])
    return Outcome(min(1, 2 * (tail + 1) / (RESAMPLES + 1)), low - unit, high + unit, centre < mean)


@lru_cache(4)
def _resamples(m: int, n: int, count: int) -> list[Array]:
    """The weight of each of our m runs in `count` resamples of m, and in as many of n."""
    rng = np.random.default_rng(0)
    weights = []
    for size in (m, n):
        drawn = rng.integers(m, size=(count, size)) * count + np.arange(count)[:, None]
        weights.append(np.bincount(drawn.ravel(), minlength=m * count).reshape(m, count) / size)
    return weights


@cache
def exceedance(m: int, n: int, rank: int = 1) -> Array:
    """For k = 0..m, the chance that k or more of our m runs beat their rank-th best of n.

    For their best it is C(m, k) / C(m + n, k).
    """
    k = np.arange(m + 1)
    return stats.hypergeom.sf(k - 1, m + n, m, k + rank - 1)


def order_statistic(sample: Array, value: float, n: int, which: str, unit: float = 0) -> Outcome:
    """A published "lowest", "median" or "highest" of n runs, by how many of ours lie beyond it."""
    m = len(sample)
    middle = n // 2 + 1
    ranks = {"lowest": (1, n), "median": (middle, middle), "highest": (n, 1)}
    from_below, from_above = ranks[which]
    sides = 2 if which == "median" else 1  # an extreme can be exceeded on one side only
    below, above = sides * exceedance(m, n, from_below), sides * exceedance(m, n, from_above)
    p_below, p_above = below[(sample < value - unit).sum()], above[(sample > value + unit).sum()]
    ordered = np.array([-np.inf, *np.sort(sample), np.inf])
    low, high = ordered[-1 - (above >= ALPHA).sum()], ordered[(below >= ALPHA).sum()]
    return Outcome(min(p_below, p_above, 1), low - unit, high + unit, p_below < p_above)
