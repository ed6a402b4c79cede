"""Success rates and ranks of solvers, as pure functions of their runs.

The runs have the columns of `measures.with_measures`, and `variant` names the solver. Those of a
`Comparison` also have `best_f`, and the `unit` of errors and ties; without it that is 1.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from cpso_lite.problems.problem import Array
from cpso_study.experiment import measures
from cpso_study.experiment.ordering import ALPHA, DECIMALS, ranks
from cpso_study.paths import PUBLISHED

TARGETS = 10.0 ** np.arange(2, -5, -1)  # the errors of the runtime ECDF
QUOTED = " (quoted)"


class Standings:
    """Problem-by-solver tables. Those called `all_` add the competition's entries, if `quoted`."""

    def __init__(self, runs: pd.DataFrame, quoted: bool = True) -> None:
        self.runs = runs
        self.success = measures.by_problem(runs, "success")
        self.feasible = measures.by_problem(runs, "feasible")
        groups = runs.groupby(["problem", "variant"])[["success", "success_evals"]]
        self.cost = groups.apply(measures.success_performance).unstack().reindex_like(self.success)
        self.all_success = self.success
        self.all_cost = self.cost
        entries = pd.read_csv(PUBLISHED / "cec2006-competition.csv")
        if quoted and self.success.index.isin(entries.problem).all():
            entries = entries.pivot(index="problem", columns="algorithm")
            self.all_success = self.success.join(entries.success_rate.add_suffix(QUOTED))
            self.all_cost = self.cost.join(entries.success_performance.add_suffix(QUOTED))
        self.solved = (self.all_success == 1).sum().sort_values(ascending=False, kind="stable")
        self.entries = self.solved.drop(self.success.columns)

    def overall(self) -> pd.DataFrame:
        columns = {
            "solved in every run": self.solved,
            "with any success": (self.all_success > 0).sum(),
            "success rate": self.all_success.mean().map("{:.0%}".format),
            "feasible rate": self.feasible.mean().map("{:.0%}".format),
            "median success performance": self.all_cost.apply(_median).round(),
        }
        return pd.DataFrame(columns).loc[self.solved.index]


Field = Standings  # its name in release 0.2.0


def _median(values: pd.Series) -> float:
    return values.median() if values.count() else np.nan


@dataclass
class Ranking:
    """Mean ranks over the problems, with Friedman's test and Nemenyi's critical difference."""

    runs: pd.DataFrame

    @cached_property
    def places(self) -> pd.DataFrame:
        """On each problem, by the mean position of a solver's runs among all runs.

        Successes come first, by their evaluations; they tie if some solver does not state those.
        """
        rows = {}
        for problem, part in comparable(self.runs).groupby("problem", sort=False):
            speed = part.success_evals if part.success_evals[part.success].notna().all() else 0
            positions = ranks(part.assign(f=part.f.mask(part.success, speed - 1e12)))
            rows[problem] = pd.Series(positions, part.variant).groupby(level=0).mean().rank()
        return pd.DataFrame(rows).T

    @cached_property
    def mean(self) -> pd.Series:
        return self.places.mean().sort_values(kind="stable")

    @cached_property
    def critical(self) -> float:
        n, k = self.places.shape
        if k < 2:
            return np.inf
        return stats.studentized_range.ppf(1 - ALPHA, k, np.inf) * np.sqrt(k * (k + 1) / (12 * n))

    @cached_property
    def p(self) -> float:
        """Friedman's, which needs three solvers."""
        with np.errstate(all="ignore"):
            columns = self.places.to_numpy().T
            return stats.friedmanchisquare(*columns).pvalue if len(columns) > 2 else np.nan

    def apart(self, name: str) -> tuple[list[str], list[str]]:
        """The solvers that `name` is significantly ahead of, and those that it is behind."""
        gap = self.mean - self.mean[name]
        if self.p >= ALPHA:  # NaN, for two solvers, leaves it to the critical difference
            return [], []
        return list(gap.index[gap > self.critical]), list(gap.index[gap < -self.critical])


def pairwise_outcomes(runs: pd.DataFrame, name: str) -> pd.DataFrame:
    """Problem by rival: whether the final results of `name` are "ahead", "level" or "behind"."""
    rivals = [rival for rival in runs.variant.unique() if rival != name]
    pairs = {rival: comparable(runs[runs.variant.isin([name, rival])]) for rival in rivals}
    contrasts = {rival: measures.contrast(pair, name, rival) for rival, pair in pairs.items()}
    return pd.DataFrame(contrasts, runs.problem.unique())


def comparable(runs: pd.DataFrame) -> pd.DataFrame:
    """For `ranks`: f becomes its place on its problem, so that ties do not depend on its unit."""
    runs = _as_published(runs)
    if "unit" not in runs:
        return runs
    places = resolved(runs.f, runs.unit).groupby(runs.problem).rank(method="dense")
    return runs.assign(f=places, violation=resolved(runs.violation))


def resolved(values: pd.Series, unit: pd.Series | float = np.nan) -> pd.Series:
    """To eight decimals of their unit, or without a unit to nine significant digits."""
    digits = values.map(lambda value: float(f"{value:.{DECIMALS}e}")).astype(float)
    with np.errstate(over="ignore"):
        return ((values / unit).round(DECIMALS) * unit).where(np.isfinite, digits)


def _as_published(runs: pd.DataFrame) -> pd.DataFrame:
    """Each f that rounds to a claimed one takes its value, so that rounding wins nothing."""
    if "rounding" not in runs:
        return runs
    f = runs.f.to_numpy(copy=True)
    problems = runs.problem.to_numpy()
    claims = runs[runs.feasible & (runs.rounding > 0)].drop_duplicates(["problem", "f", "rounding"])
    for claim in claims.sort_values("rounding").itertuples():
        f[(problems == claim.problem) & (abs(f - claim.f) <= claim.rounding)] = claim.f
    return runs.assign(f=f)


def with_reference(runs: pd.DataFrame) -> pd.DataFrame:
    """For figures: where no optimum is known, errors are from the lowest feasible f of all."""
    lowest = runs.f.where(runs.feasible).groupby(runs.problem).transform("min")
    best = measures.best_known(runs)
    unit = runs.get("unit", pd.Series(1.0, runs.index))
    unit = unit.fillna(lowest.abs().where(lowest != 0)).fillna(1)
    return runs.assign(best_f=best.fillna(lowest).fillna(0), unit=unit, known=best.notna())


def errors_at(runs: pd.DataFrame, budgets: list[int]) -> Array:
    """(run, budget): the best feasible error so far, in its problem's unit, or infinity."""
    f = np.array(
        [_so_far(trace, budgets, lambda e: np.inf if e[2:] else e[1]) for trace in runs.trace]
    )
    return ((f.T - measures.best_known(runs).to_numpy()) / np.asarray(runs.get("unit", 1))).T


def violations_at(runs: pd.DataFrame, budgets: list[int]) -> Array:
    """(run, budget): the mean violation of the best point so far."""
    return np.array([_so_far(trace, budgets, lambda e: [*e, 0][2]) for trace in runs.trace])


def _so_far(trace: list[Any], budgets: list[int], value: Callable[[Any], float]) -> Array:
    values = np.array([np.inf, *map(value, trace)])
    return values[np.searchsorted([entry[0] for entry in trace], budgets, side="right")]


def ecdf(runs: pd.DataFrame, budgets: list[int]) -> Array:
    """The share of (run, target) pairs that are reached within each budget."""
    return (errors_at(runs, budgets)[..., None] <= TARGETS).mean(axis=(0, 2))
