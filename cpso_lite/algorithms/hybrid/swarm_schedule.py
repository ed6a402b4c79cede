"""Keeps the swarms of all runs in step, while single runs take local turns of any length.

A run that has spent more than the clock shows sits out until the clock catches up. Its swarm
draws and moves all the while, unscored, so that its company changes nothing.
"""

from collections.abc import Iterable

import numpy as np

from cpso_lite.algorithms.task import Task
from cpso_lite.problems.problem import Array


class SwarmSchedule:
    def __init__(self, task: Task) -> None:
        self.task, self.now, self.furthest = task, 0, 0
        self.n_g = self.n_constraints = 0

    def due(self) -> list[int]:
        """The runs that are not ahead of the clock."""
        return [run for run in range(self.task.runs) if self.task.spent(run) == self.now]

    def note_turns(self) -> None:
        self.furthest = max(map(self.task.spent, range(self.task.runs)))

    def evaluate(self, x: Array) -> tuple[Array, Array]:
        """f and the constraints of one batch for each run; infinite for those that sit out."""
        if self.now < self.furthest:
            return self.evaluate_apart(x, self.due())
        scores = self.task.evaluate(x)
        self.now += x.shape[2]
        return scores.f, scores.constraints

    def evaluate_apart(self, x: Array, runs: Iterable[int]) -> tuple[Array, Array]:
        by_run = {run: self.task.evaluate(x[:, run : run + 1].copy(), run) for run in runs}
        for scores in by_run.values():
            self.n_g, self.n_constraints = scores.n_g, len(scores.constraints)
        values = np.full((1 + self.n_constraints, *x.shape[1:]), np.inf)
        for run, scores in by_run.items():
            values[0, run], values[1:, run] = scores.f[0], scores.constraints[:, 0]
        self.now += x.shape[2]
        return values[0], values[1:]
