"""Tests of our runs against a printed figure, as pure functions. docs/verdicts.md explains them.

`unit` is the printed figure's last digit: a difference counts only beyond it.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import stats

from cpso_lite.experiment.ordering import ALPHA
from cpso_lite.problems.problem import Array

RESAMPLES = 20_000


class Outcome(NamedTuple):
    p: float
    low: float  # printed figures from low to high would pass at the level ALPHA
    high: float
    ours_lower: bool


@cache
def fisher(count: int, runs: int, printed_count: int, printed_runs: int) -> Outcome:
    def p(theirs: int) -> float:
        return stats.fisher_exact([[count, runs - count], [theirs, printed_runs - theirs]]).pvalue

    passing = [theirs / printed_runs for theirs in range(printed_runs + 1) if p(theirs) >= ALPHA]
    lower = count / runs < printed_count / printed_runs
    return Outcome(p(printed_count), min(passing), max(passing), lower)


def welch(sample: Array, mean: float, std: float, n: int, unit: float = 0) -> Outcome:
    m, centre = len(sample), sample.mean()
    ours, theirs = sample.var(ddof=1) / m, std**2 / n
    gap, error = max(abs(centre - mean) - unit, 0), np.sqrt(ours + theirs)
    if not error:
        return Outcome(float(not gap), centre - unit, centre + unit, centre < mean)
    share = ours / (ours + theirs)
    freedom = 1 / (share**2 / (m - 1) + (1 - share) ** 2 / (n - 1))
    reach = stats.t.isf(ALPHA / 2, freedom) * error + unit
    p = 2 * stats.t.sf(gap / error, freedom)
    return Outcome(p, centre - reach, centre + reach, centre < mean)


def resampled_mean(sample: Array, mean: float, n: int, unit: float = 0) -> Outcome:
    """Resample both sides from our runs, and see how far apart their means fall.

    Each gap is scaled by our spread over the resample's, as in a bootstrap t, since a skewed
    sample often understates its spread. The scale is capped: a resample may have no spread at all.
    """
    rng, m, centre = np.random.default_rng(0), len(sample), sample.mean()
    ours, theirs = (rng.choice(sample - centre, (RESAMPLES, size)) for size in (m, n))
    spread = sample.std(ddof=1) or 1.0
    scale = spread / np.maximum(ours.std(axis=1, ddof=1), spread / 4)
    gaps = (theirs.mean(axis=1) - ours.mean(axis=1)) * scale
    tail = min((gaps >= mean - unit - centre).sum(), (gaps <= mean + unit - centre).sum())
    low, high = centre + np.quantile(gaps, [ALPHA / 2, 1 - ALPHA / 2])
    return Outcome(min(1, 2 * (tail + 1) / (RESAMPLES + 1)), low - unit, high + unit, centre < mean)


@cache
def exceedance(m: int, n: int, rank: int = 1) -> Array:
    """For k = 0..m, the chance that k or more of our m runs beat their rank-th best of n.

    For their best it is C(m, k) / C(m + n, k).
    """
    k = np.arange(m + 1)
    return stats.hypergeom.sf(k - 1, m + n, m, k + rank - 1)


def order_statistic(sample: Array, value: float, n: int, which: str, unit: float = 0) -> Outcome:
    """A printed "lowest", "median" or "highest" of n runs, by how many of ours lie beyond it."""
    m, middle = len(sample), n // 2 + 1
    from_below, from_above = {"lowest": (1, n), "median": (middle, middle), "highest": (n, 1)}[
        which
    ]
    sides = 2 if which == "median" else 1  # an extreme can be exceeded on one side only
    below, above = sides * exceedance(m, n, from_below), sides * exceedance(m, n, from_above)
    p_below, p_above = below[(sample < value - unit).sum()], above[(sample > value + unit).sum()]
    ordered = np.array([-np.inf, *np.sort(sample), np.inf])
    low, high = ordered[-1 - (above >= ALPHA).sum()], ordered[(below >= ALPHA).sum()]
    return Outcome(min(p_below, p_above, 1), low - unit, high + unit, p_below < p_above)


def holm(p: Array) -> Array:
    order = np.argsort(p)
    adjusted = np.empty(len(p))
    adjusted[order] = np.maximum.accumulate(np.asarray(p)[order] * np.arange(len(p), 0, -1))
    return adjusted.clip(max=1)
