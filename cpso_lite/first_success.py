"""Runs that end at their first success, for tables of evaluations to success and rates.

Such a run is the full run of its seed, cut after the successful point. One without a success is
the full run. Its settings have `"until_success": true`, so it is never taken for a full run.
"""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from cpso_lite.algorithms.evaluator import Evaluator, Fly
from cpso_lite.algorithms.task import BaseSettings, Scores
from cpso_lite.problems.problem import Array, Problem

UNTIL_SUCCESS = "until_success"  # its name among a run's settings
# The unfinished runs of a batch start again by themselves, once the finished ones have spent
# this many times as much after their success as the new start has to repeat.
RESTART_RATIO = 4

Row = dict[str, Any]


class _Pause(BaseException):
    """Ends a batch from inside its algorithm."""


class UntilSuccess(Evaluator):
    """Keeps each run's record as it stood at its first success."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.successes: dict[int, tuple[float, Array]] = {}  # f and x, by run

    def _record(self, x: Array, s: Scores, runs: slice, start: int, stop: int, spent: int) -> None:
        super()._record(x, s, runs, start, stop, spent)
        for row in (self.success_evals[runs] > spent + start).nonzero()[0].tolist():
            at = int(self.success_evals[runs][row]) - spent - 1
            self.successes[self.runs[runs][row]] = s.f.item(row, at), x[:, row, at].copy()

    def results(self) -> dict[str, Any]:
        columns = {name: list(column) for name, column in super().results().items()}
        for run, (f, x) in self.successes.items():
            evals = int(self.success_evals[run])
            trace = [entry for entry in self.traces[run] if entry[0] < evals] + [[evals, f]]
            for name, value in {"evals": evals, "f": f, "x": x, "trace": trace}.items():
                columns[name][run] = value
        return columns


class _Pausing(UntilSuccess):
    def evaluate(self, x: Array, run: int | None = None) -> Scores:
        scores = super().evaluate(x, run)
        if self.successes:
            done = ~np.isnan(self.success_evals)
            wasted = (self.evals - self.success_evals)[done].sum()
            repeated = self.evals[~done].sum()
            saved = (self.budget - self.evals[done]).sum()
            if done.all() or min(wasted, saved) > RESTART_RATIO * repeated:
                raise _Pause
        return scores


def can_stop_early(settings: Mapping[str, Any]) -> bool:
    """A run whose result is its swarm's final best may lose a success again."""
    return settings.get("reported") != "final-best"


def runs_until_success(
    algorithm: Fly,
    problem: Problem,
    seeds: list[int],
    settings: BaseSettings,
    budget: int,
    target: float,
) -> dict[str, Any]:
    """The columns of these runs. A run depends on its seed alone, so a new start repeats it."""
    rows: dict[int, Row] = {}
    while pending := [seed for seed in seeds if seed not in rows]:
        evaluator = _Pausing(problem, pending, settings, budget, target)
        ended = False
        with suppress(_Pause):
            evaluator.fly(algorithm)
            ended = True
        columns = evaluator.results()
        for run in evaluator.runs if ended else evaluator.successes:
            rows[pending[run]] = {name: column[run] for name, column in columns.items()}
    return {name: [rows[seed][name] for seed in seeds] for name in columns}
