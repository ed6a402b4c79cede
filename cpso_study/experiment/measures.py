"""The papers' measures, computed from runs."""

from bisect import bisect_right
from collections.abc import Mapping

import numpy as np
import pandas as pd

from cpso_lite.problems import get_problem
from cpso_lite.problems.problem import Array
from cpso_study.experiment.ordering import ALPHA, holm, mann_whitney, ranks

TRACE = ["f", "mean_violation", "violated", "over_1", "over_0.01", "over_0.0001"]
_RANKED = ["feasible", "f", "violation"]


def best_known(runs: pd.DataFrame) -> pd.Series:
    """Each run's best known f. Runs that may be on a user's problem bring it as a column."""
    if "best_f" in runs:
        return runs.best_f
    return runs.problem.map({name: get_problem(name).best_f for name in runs.problem.unique()})


def with_measures(runs: pd.DataFrame) -> pd.DataFrame:
    """Adds `error`, `success` and `progress_ratio`, which is NaN where f changes sign or is 0."""
    return runs.assign(
        error=runs.f - best_known(runs),
        success=runs.success_evals.notna(),
        progress_ratio=progress_ratio(runs),
    )


def progress_ratio(runs: pd.DataFrame, shifted: bool = False) -> pd.Series:
    """Mezura-Montes's measure. If `shifted`, a negative last f first adds 2 |f| to both values."""
    shift = 2 * (-runs.f).clip(lower=0) if shifted else 0
    with np.errstate(all="ignore"):
        progress = abs(np.log(np.sqrt((runs.first_feasible_f + shift) / (runs.f + shift))))
    return progress.where(np.isfinite(progress))


def trace_entries(runs: pd.DataFrame, evals: float) -> list[list[float]]:
    """For each run, the fields of TRACE for its best point after `evals`."""
    entries = [t[max(bisect_right(t, evals, key=lambda e: e[0]) - 1, 0)][1:] for t in runs.trace]
    return [entry + [0] * (len(TRACE) - len(entry)) for entry in entries]


def at_checkpoint(runs: pd.DataFrame, evals: float) -> pd.DataFrame:
    """The bests after `evals` of runs on one problem, in CEC 2006's order from best to worst."""
    state = pd.DataFrame(trace_entries(runs, evals), runs.index, TRACE)
    state["error"] = state.f - best_known(runs[:1]).iloc[0]
    return state.iloc[np.lexsort((state.f, state.mean_violation))]


def error_at(runs: pd.DataFrame, evals: float) -> pd.Series:
    """Each run's error after `evals`, or infinity if it was not yet feasible."""
    states = pd.concat(at_checkpoint(part, evals) for _, part in runs.groupby("problem"))
    return states.error.where(states.violated == 0, np.inf).reindex(runs.index)


def trace_of(run: pd.Series) -> pd.DataFrame:
    """One run's best at each change, and at the end."""
    entries = [*run.trace, [run.max_evals, *run.trace[-1][1:]]]
    trace = pd.DataFrame([[*e, 0][:3] for e in entries], columns=["evals", *TRACE[:2]])
    return trace.assign(error=trace.f - get_problem(run.problem).best_f)


def success_performance(runs: pd.DataFrame | Mapping[str, Array]) -> float:
    """CEC 2006: the mean evaluations of the successful runs, over the success rate.

    It is NaN without a success, or if a successful run does not state its evaluations.
    """
    success = np.asarray(runs["success"], dtype=bool)
    evals = np.asarray(runs["success_evals"], dtype=float)[success]
    return evals.mean() / success.mean() if success.any() else np.nan


def by_problem(runs: pd.DataFrame, column: str, statistic: str = "mean") -> pd.DataFrame:
    """A problem-by-variant table. The statistics of f and of the error are over feasible runs."""
    values = runs[column].where(runs.feasible) if column in ("f", "error") else runs[column]
    statistic = {"best": "min", "worst": "max"}.get(statistic, statistic)
    table = values.groupby([runs.problem, runs.variant]).agg(statistic).unstack()
    table = table.reindex(index=runs.problem.unique(), columns=runs.variant.unique())
    return table.rename_axis(index=None, columns=None)


def contrast(runs: pd.DataFrame, variant: str, baseline: str) -> pd.Series:
    """On each problem, "ahead", "level" or "behind": Mann-Whitney with Holm's correction."""
    runs = runs.loc[runs.variant.isin([variant, baseline]), ["variant", "problem", *_RANKED]]
    # Ranks among all problems keep their order within each.
    order = ranks(runs) if len(runs) else np.empty(0)
    problems = runs.problem.to_numpy()
    tests = {}
    sides = [(runs.variant == name).to_numpy() for name in (variant, baseline)]
    for problem in dict.fromkeys(problems):
        a, b = (order[side & (problems == problem)] for side in sides)
        if len(a) and len(b):
            tests[problem] = mann_whitney(a, b)
    p, chance = np.array(list(tests.values())).reshape(-1, 2).T
    outcomes = np.select([holm(p) >= ALPHA, chance > 0.5], ["level", "ahead"], "behind")
    return pd.Series(outcomes, list(tests), dtype=object)
