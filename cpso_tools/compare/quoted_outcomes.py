"""Wins, ties and losses against a quoted rival, from the summaries of across_solvers.py."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from cpso_study.experiment.ordering import ALPHA, holm
from cpso_tools.compare.across_solvers import PLAUSIBLE_RUNS, paired
from cpso_tools.compare.cec_tables import UNTESTED


def quoted_outcomes(summaries: pd.DataFrame, name: str, rival: str) -> pd.Series:
    """On each shared problem, as `ranking.pairwise_outcomes` gives it, or else UNTESTED."""
    own, other = paired(summaries, name, rival)
    fewest, most = (_outcomes(own, _with_runs(other, runs)) for runs in PLAUSIBLE_RUNS)
    return fewest.where(fewest == most, UNTESTED)


def _with_runs(summaries: pd.DataFrame, runs: int) -> pd.DataFrame:
    """As if those whose runs are not counted had so many."""
    sizes = summaries.runs.where(summaries.counted, runs)
    feasible = (summaries.feasible / summaries.runs * sizes).round()
    return summaries.assign(runs=sizes, feasible=feasible)


def _outcomes(own: pd.DataFrame, other: pd.DataFrame) -> pd.Series:
    tests = map(_test, own.itertuples(), other.itertuples())
    p, lead, of_means = np.array([*tests], dtype=float).T
    tested = ~np.isnan(p)
    p[tested] = holm(p[tested])
    cases = [(p < ALPHA) & (lead > 0), p < ALPHA, tested & (of_means == 1)]
    return pd.Series(np.select(cases, ["ahead", "behind", "level"], UNTESTED), own.index, object)


def _test(own: Any, other: Any) -> tuple[float, float, bool]:
    """The p-value, a number above 0 if `own` leads, and whether the means were compared."""
    if own.feasible < own.runs or np.isnan(other.mean):
        if np.isnan(other.feasible):
            return np.nan, 0, False
        counts = [[side.feasible, side.runs - side.feasible] for side in (own, other)]
        lead = own.feasible / own.runs - other.feasible / other.runs
        return stats.fisher_exact(counts).pvalue, lead, False
    lead = other.mean - own.mean
    gap = abs(lead) - own.slack - other.slack  # the least that the published digits allow
    if gap <= 0 or own.std == other.std == 0:
        return float(gap <= 0), lead, True
    with np.errstate(all="ignore"):
        welch = stats.ttest_ind_from_stats(gap, own.std, own.runs, 0, other.std, other.runs, False)
    return welch.pvalue, lead, True
