"""The one evaluator, which counts and logs the evaluations of every algorithm."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from math import isfinite
from typing import Any

import numpy as np

from cpso_lite.algorithms.streams import Streams
from cpso_lite.algorithms.swarm import pick
from cpso_lite.algorithms.task import BaseSettings, Scores, Task, excess_of, merit_of
from cpso_lite.problems.problem import Array, Problem, total

VIOLATION_LEVELS = (0, 1, 0.01, 0.0001)  # CEC 2006 counts the constraints broken by more
EVERY_RUN = slice(None)

Fly = Callable[[Task, Streams, Any], Array | None]  # it may return each run's final best point


def checkpoints(budget: int) -> list[int]:
    """Where the trace is sampled: 100, 150, 200, 300, 500, 700, 1000, ... and the end."""
    steps = [step * 10**power for power in range(12) for step in (100, 150, 200, 300, 500, 700)]
    return [step for step in steps if step < budget] + [budget]


class Evaluator:
    """Counts evaluations, and records each run's best point, milestones and trace.

    A run succeeds at its first feasible point whose f is at most `target`.
    """

    def __init__(
        self,
        problem: Problem,
        seeds: Sequence[int],
        settings: BaseSettings,
        budget: int,
        target: float = -np.inf,
    ) -> None:
        self.problem, self.seeds, self.settings, self.budget = problem, seeds, settings, budget
        self.target = target
        runs = len(seeds)
        self.open_targets = np.full(runs, target)
        self.checkpoints = checkpoints(budget)
        self.evals = np.zeros(runs, dtype=int)
        self.x = np.zeros((problem.dim, runs))
        self.f, self.violation, self.merit = np.full((3, runs), np.inf)
        self.first_evals, self.first_f, self.success_evals = np.full((3, runs), np.nan)
        self.traces: list[list[list[float]]] = [[] for _ in seeds]
        self.excess, self.n_g = np.empty((0, runs)), 0
        self.runs, self.any_infeasible = range(runs), True
        lower, upper = problem.lower[:, None, None], problem.upper[:, None, None]
        steps = problem.steps if problem.stepped.size else None
        self.task = Task(lower, upper, runs, budget, self.evaluate, self.spent, steps)

    def fly(self, algorithm: Fly, task: Task | None = None) -> Array | None:
        # Freeing one large block makes glibc keep its heap, where it would otherwise hand every
        # swarm-sized temporary back to the system and fault it in again.
        np.empty(2**21)
        with np.errstate(all="ignore"):
            np.setbufsize(256)  # for this block: broadcasting is faster unbuffered
            return algorithm(task or self.task, Streams(self.seeds), self.settings)

    def spent(self, run: int = 0) -> int:
        return self.evals.item(run)

    def evaluate(self, x: Array, run: int | None = None) -> Scores:
        if self.task.steps is not None:  # the algorithm keeps its own point, unrounded
            x = np.ascontiguousarray(self.problem.round_to_steps(x.T).T)
        runs = EVERY_RUN if run is None else slice(run, run + 1)
        spent = self.evals.item(run or 0)
        count = min(x.shape[2], self.budget - spent)
        scores = self._score(x, count)
        if not spent:  # the first point stands in, should none be defined
            self.x[:, runs], self.n_g = x[:, :, 0], scores.n_g
            if len(self.excess) != len(scores.excess):
                self.excess = np.full((len(scores.excess), len(self.runs)), np.inf)
        start = 0
        while start < count:  # in pieces, so that a checkpoint sees no later point
            checkpoint = self.checkpoints[bisect_right(self.checkpoints, spent + start)]
            stop = min(count, checkpoint - spent)
            self._record(x, scores, runs, start, stop, spent)
            if spent + stop == checkpoint:
                for traced_run in self.runs[runs]:
                    self._trace(traced_run, checkpoint)
            start = stop
        self.evals[runs] = spent + count
        return scores

    def _score(self, x: Array, count: int) -> Scores:
        dim, runs, size = x.shape
        if count:
            points = (x if count == size else x[:, :, :count]).reshape(dim, -1)
            f, constraints, n_g = self.problem.evaluate_columns(points)
        else:
            f, constraints, n_g = np.empty(0), np.empty((len(self.excess), 0)), self.n_g
        f, constraints = f.reshape(runs, count), constraints.reshape(len(constraints), runs, count)
        if count < size:
            beyond = [(0, 0), (0, 0), (0, size - count)]
            f = np.pad(f, beyond[1:], constant_values=np.inf)
            constraints = np.pad(constraints, beyond, constant_values=np.inf)
        excess = excess_of(constraints, n_g, self.settings.tolerance)
        violation = total(excess)
        if not isfinite(np.vdot(f, violation)):  # one cheap test for any NaN or infinity
            undefined = ~(np.isfinite(f) & np.isfinite(violation))
            for values in (f, constraints, excess, violation):
                values[..., undefined] = np.inf
        return Scores(f, constraints, n_g, excess, violation, merit_of(f, violation))

    def _record(self, x: Array, s: Scores, runs: slice, start: int, stop: int, spent: int) -> None:
        """Record points start to stop, by the feasibility rules; the earlier one keeps a tie."""
        first = np.arange(start, s.f.size, x.shape[2])  # the flat number of each run's first point
        if self.any_infeasible:
            least = first + s.violation[:, start:stop].argmin(axis=1)
            self._record_violations(x, s, runs, least, spent)
        merit = s.merit[:, start:stop]
        best = first + merit.argmin(axis=1)
        lowest, known = s.merit.ravel()[best], self.merit[runs]
        better = lowest < known
        if np.count_nonzero(better):
            np.copyto(self.x[:, runs], pick(x, best), where=better)
            np.putmask(self.f[runs], better, lowest)
            np.putmask(known, better, lowest)
            for row in (lowest <= self.open_targets[runs]).nonzero()[0].tolist():
                hit = (merit[row] <= self.open_targets[runs][row]).argmax()
                self.success_evals[runs][row] = spent + start + hit + 1
                self.open_targets[runs][row] = -np.inf  # only the first success counts

    def _record_violations(
        self, x: Array, s: Scores, runs: slice, least: Array, spent: int
    ) -> None:
        """Record each run's point of `least` violation, if that run has none lower."""
        violation, known = s.violation.ravel()[least], self.violation[runs]
        better = violation < known
        if np.count_nonzero(better):
            f = s.f.ravel()[least]
            np.copyto(self.x[:, runs], pick(x, least), where=better)
            np.copyto(self.excess[:, runs], pick(s.excess, least), where=better)
            np.putmask(self.f[runs], better, f)
            np.putmask(known, better, violation)
            for row in (better & (violation == 0)).nonzero()[0].tolist():
                self.first_evals[runs][row] = spent + least[row] % x.shape[2] + 1
                self.first_f[runs][row] = f[row]
                self.any_infeasible = bool(self.violation.any())

    def _trace(self, run: int, evals: int) -> None:
        """Add [evals, f] if the best has changed; an infeasible one adds CEC 2006's measures."""
        entry = [evals, self.f.item(run)]
        if self.violation.item(run):
            broken = self.excess[:, run].tolist()
            tolerance = self.settings.tolerance  # the report takes the whole of |h|
            broken[self.n_g :] = [h + tolerance if h else h for h in broken[self.n_g :]]
            mean = np.add.reduce(broken) / len(broken) if broken else np.inf
            counts = [sum(amount > level for amount in broken) for level in VIOLATION_LEVELS]
            entry += [float(format(mean, ".5g")), *counts]
        if not self.traces[run] or self.traces[run][-1][1:] != entry[1:]:
            self.traces[run].append(entry)

    def results(self) -> dict[str, Any]:
        """The counts and the logs, as columns with one entry a run."""
        for run in self.runs:
            self._trace(run, self.spent(run))  # for a run that stopped early
        return {
            "evals": self.evals,
            "f": self.f,
            "violation": self.violation,
            "feasible": self.violation == 0,
            "first_feasible_evals": self.first_evals,
            "first_feasible_f": self.first_f,
            "success_evals": self.success_evals,
            "x": list(self.x.T.copy()),
            "trace": self.traces,
        }
