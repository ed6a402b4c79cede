"""The tables of the CEC 2017 competition, with every cell as the text to print.

Its problems have no listed optimum and some have no feasible point, so the tables give f itself,
and order infeasible runs by their mean violation.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from cpso_lite.problems.problem import Array, Problem
from cpso_study.replication.ranking import resolved
from cpso_tools.compare.cec_tables import by_problem, number
from cpso_tools.solvers.entrants import TOLERANCE

LEVELS = (np.inf, 1, 0.01, 0.0001)  # c counts the violations between each and the next


def with_violations(runs: pd.DataFrame, problems: Mapping[str, Problem]) -> pd.DataFrame:
    """Adds the report's mean violation `v`, and `c`. A claimed violation is taken as the sum."""
    parts = []
    for name, part in runs.groupby("problem", sort=False):
        x = np.stack(part.x.tolist())
        broken = _broken(problems[str(name)], x)
        unknown = np.isnan(x).all(axis=1)
        v = np.where(unknown, part.violation / broken.shape[1], broken.mean(axis=1))
        counts = np.diff([(broken > level).sum(axis=1) for level in LEVELS], axis=0).T
        c = np.where(unknown & ~part.feasible, "-", [", ".join(map(str, row)) for row in counts])
        parts.append(part.assign(v=np.where(part.f < np.inf, v, part.violation), c=c))
    return pd.concat(parts).loc[runs.index]


def _broken(problem: Problem, x: Array) -> Array:
    """An equality that is not met counts with the whole of |h|."""
    _, g, h = problem.evaluate(x)
    return np.hstack([g.clip(0), np.where(abs(h) > TOLERANCE, abs(h), 0)])


def _in_order(runs: pd.DataFrame) -> pd.DataFrame:
    return runs.iloc[np.lexsort((runs.f, resolved(runs.v)))]


def _median(runs: pd.DataFrame) -> pd.Series:
    return _in_order(runs).iloc[(len(runs) - 1) // 2]


def results(runs: pd.DataFrame) -> pd.DataFrame:
    """One solver's final f over all runs, feasible or not. c and v describe the median run."""
    rows = {}
    for problem, part in runs.groupby("problem", sort=False):
        f = _in_order(part).f.where(np.isfinite)
        median = _median(part)
        rows[str(problem)] = {
            "Runs": str(len(part)),
            "Best": number(f.iloc[0]),
            "Median": number(median.f),
            "c": median.c,
            "v": number(median.v),
            "Mean": number(f.mean(skipna=False)),
            "Worst": number(f.iloc[-1]),
            "Std": number(f.std(skipna=False)),
            "FR": f"{part.feasible.mean():.1%}",
            "vio": number(part.v.mean()),
        }
    return by_problem(rows)


def places(runs: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Problem by solver, the ranks by "mean" and by "median". Equals share the best rank."""
    by_mean, by_median = {}, {}
    for problem, part in runs.groupby("problem", sort=False):
        solvers = part.groupby("variant", sort=False)
        mean = solvers[["feasible", "v", "f"]].mean()
        by_mean[problem] = _ranks(-mean.feasible, resolved(mean.v), resolved(mean.f, 1))
        median = pd.DataFrame({name: _median(own)[["v", "f"]] for name, own in solvers}).T
        f = median.f.where(median.v == 0, 0).astype(float)
        by_median[problem] = _ranks(resolved(median.v.astype(float)), resolved(f, 1))
    return {"mean": pd.DataFrame(by_mean).T, "median": pd.DataFrame(by_median).T}


def _ranks(*keys: pd.Series) -> pd.Series:
    rows = list(zip(*keys, strict=True))
    return pd.Series([1 + sum(other < row for other in rows) for row in rows], keys[0].index)


def ranks(places: pd.DataFrame) -> pd.DataFrame:
    return by_problem(
        places.astype(str).T.to_dict() | {"Total": places.sum().astype(str).to_dict()}
    )


def totals(places: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """The competition's standing: the lowest sum of both kinds of rank is first."""
    sums = {f"Sum of ranks by {kind}": by_kind.sum() for kind, by_kind in places.items()}
    table = pd.DataFrame(sums)
    table["Total"] = table.sum(axis=1)
    table["Rank"] = table.Total.rank(method="min").astype(int)
    return table.sort_values("Rank", kind="stable").astype(str).reset_index(names="Solver")
