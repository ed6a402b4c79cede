"""The runs of one variant on one problem, as the statistics that a paper would publish."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from cpso_lite import success
from cpso_lite.problems import get_problem
from cpso_lite.problems.problem import Array, Problem
from cpso_lite.success import SUCCESS
from cpso_study.experiment.measures import success_performance, trace_entries
from cpso_study.replication.published_cells import RATES, PublishedCell

HIGHER_IS_BETTER = {*RATES, "progress_ratio"}
SAMPLES = {  # a measure's column, and the column that says which runs count
    "objective": ("f", "feasible"),
    "evals_to_success": ("success_evals", "success"),
    "first_feasible_evals": ("first_feasible_evals", "feasible"),
    "progress_ratio": ("progress_ratio", "feasible"),
}
AT_CHECKPOINTS = ("error", "mean_violation")
OF_BEST_POINT = ("objective", *AT_CHECKPOINTS)  # these still change after a success


class Figure(NamedTuple):
    value: float
    values: Array  # the sample to test a published figure against
    violated: float = 0  # how many constraints the run behind a best, median or worst breaks


@dataclass(frozen=True)
class Sample:
    """Plain arrays with an entry a run, since a score judges tens of thousands of cells."""

    columns: Mapping[str, Array]
    states: Mapping[float, Array]  # by checkpoint: rows of error, mean violation, violated
    budget: int
    accuracy: float  # the level of success: smaller differences in f do not count

    @classmethod
    def of(
        cls, runs: pd.DataFrame, cells: Sequence[PublishedCell], problem: Problem | None = None
    ) -> "Sample":
        """A sample with all that these cells need. A user's `problem` must be given."""
        if problem is None and cells:
            problem = get_problem(cells[0].problem)
        best_f = 0.0
        accuracy = 0.0
        if problem is not None and problem.best_f is not None:
            best_f = problem.best_f
            accuracy = SUCCESS * success.unit(problem)
        names = {name for pair in SAMPLES.values() for name in pair}
        budget = runs.max_evals.iloc[0]
        states = {}
        for evals in {cell.evaluations for cell in cells if cell.measure in AT_CHECKPOINTS}:
            if evals <= budget:
                states[evals] = np.array(trace_entries(runs, evals), float).T[:3]
                states[evals][0] -= best_f
        return cls({name: runs[name].to_numpy() for name in names}, states, budget, accuracy)

    def __len__(self) -> int:
        return len(self.columns["f"])

    def take(self, runs: Array) -> "Sample":
        columns = {name: values[runs] for name, values in self.columns.items()}
        return replace(
            self, columns=columns, states={at: s[:, runs] for at, s in self.states.items()}
        )

    def figure(self, cell: PublishedCell, statistic: str = "") -> Figure:
        """What these runs would have put in the cell, or in that of another statistic beside it."""
        measure = cell.measure
        statistic = statistic or cell.statistic
        if measure in RATES:
            values = self.columns[RATES[measure]].astype(float)
            return Figure(values.mean(), values)
        if measure in SAMPLES:
            name, counted = SAMPLES[measure]
            values = self.columns[name][self.columns[counted].astype(bool)]
            if measure == "first_feasible_evals":
                values = values - 1  # counted from 0
            return Figure(_summary(values, statistic, measure in HIGHER_IS_BETTER), values)
        if measure == "success_performance":
            return Figure(success_performance(self.columns), self.columns["success"].astype(float))
        if cell.evaluations not in self.states:
            return Figure(np.nan, np.empty(0))
        return _at_checkpoint(self.states[cell.evaluations], measure, statistic)


def _at_checkpoint(state: Array, measure: str, statistic: str) -> Figure:
    """By the rules of CEC 2006: a mean is over all runs, and an infeasible run ranks last."""
    error, violation, violated = state[:, np.lexsort(state[:2])]
    values = error if measure == "error" else violation
    if statistic in ("mean", "std"):
        return Figure(_summary(values, statistic), values)
    place = {"best": 0, "worst": -1}.get(statistic, (len(values) - 1) // 2)
    if measure == "error":
        return Figure(values[place], np.where(violated, np.inf, values), violated[place])
    return Figure(values[place], values)


def _summary(values: Array, statistic: str, higher_is_better: bool = False) -> float:
    values = values[~np.isnan(values)]
    fewest = 2 if statistic == "std" else 1
    if len(values) < fewest:
        return np.nan
    if statistic in ("best", "worst"):
        return values.max() if (statistic == "best") == higher_is_better else values.min()
    with np.errstate(invalid="ignore"):  # an undefined point has an infinite f
        if statistic == "std":
            return values.std(ddof=1)
        return float(np.median(values) if statistic == "median" else values.mean())
