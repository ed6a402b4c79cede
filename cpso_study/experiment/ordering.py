"""Which of two sets of runs is ahead."""

import numpy as np
import pandas as pd
from scipy import stats

from cpso_lite.problems.problem import Array

ALPHA = 0.05
DECIMALS = 8  # results that agree this far are ties


def ranks(runs: pd.DataFrame) -> Array:
    """Ranks from 1: feasible runs by f, then the others by violation. Ties share a rank."""
    key = np.where(runs.feasible, runs.f.round(DECIMALS), runs.violation)
    return stats.rankdata(stats.rankdata(key) + len(runs) * ~runs.feasible.to_numpy())


def rank_test(a: pd.DataFrame, b: pd.DataFrame) -> tuple[float, float]:
    """Mann-Whitney's p, and the chance that a run of `a` beats one of `b` (ties count half)."""
    return mann_whitney(*np.split(ranks(pd.concat([a, b])), [len(a)]))


def mann_whitney(of_a: Array, of_b: Array) -> tuple[float, float]:
    """The same from the runs' ranks."""
    if np.ptp([*of_a, *of_b]) == 0:
        return 1.0, 0.5
    result = stats.mannwhitneyu(of_b, of_a)
    return float(result.pvalue), float(result.statistic / (len(of_a) * len(of_b)))


def holm(p: Array) -> Array:
    order = np.argsort(p)
    adjusted = np.empty(len(p))
    adjusted[order] = np.maximum.accumulate(np.asarray(p)[order] * np.arange(len(p), 0, -1))
    return adjusted.clip(max=1)
