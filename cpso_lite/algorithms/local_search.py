"""SLSQP on one run's own budget: the local step of `hybrid-pso`."""

import warnings
from collections.abc import Iterator
from contextlib import suppress

import numpy as np
from scipy.optimize import minimize

from cpso_lite.algorithms.task import Scores, Task
from cpso_lite.problems.problem import Array

STEP = 1e-8  # of a variable's range, for forward differences
MARGIN = 1e-11  # SLSQP aims this far inside a constraint, so that rounding leaves it feasible
ITERATIONS = 60


class Spent(Exception):
    """The allowance is used up."""


class LocalSearch:
    """Spends exactly `allowance` evaluations of one run, those for gradients included."""

    def __init__(self, task: Task, run: int, allowance: int, tolerance: float) -> None:
        self.task, self.run, self.tolerance = task, run, tolerance
        self.stop = task.spent(run) + allowance
        self.lower, self.upper = task.lower.ravel(), task.upper.ravel()
        self.width = np.where(self.upper > self.lower, self.upper - self.lower, 1)

    def descend_from(self, starts: Iterator[Array]) -> None:
        with suppress(Spent), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Values in x were outside bounds")
            for x in starts:
                # Equalities are first met exactly, which is the easier problem; then the
                # tolerance is used. The second pass also measures the scales afresh.
                self._slsqp(self._slsqp(x, band=0), band=self.tolerance)

    def _evaluate(self, points: Array) -> Scores:
        left = self.stop - self.task.spent(self.run)
        if left > 0:
            scores = self.task.evaluate(points[:, None, :left], self.run)
        if left < points.shape[1]:
            raise Spent
        return scores

    def _values(self, points: Array) -> Array:
        """f, every g and every h, a row each."""
        scores = self._evaluate(points)
        self.n_g = scores.n_g
        return np.concatenate([scores.f, scores.constraints[:, 0]])

    def _slopes(self, x: Array, values: Array) -> Array:
        """Forward differences, by share of each range; backward ones at the upper bound."""
        step = np.maximum(STEP * self.width, 1e3 * np.spacing(abs(x)))
        moved = np.maximum(np.where(x + step <= self.upper, x + step, x - step), self.lower)
        points = np.where(np.eye(len(x), dtype=bool), moved, x[:, None])
        slopes = (self._values(points) - values[:, None]) * (self.width / (moved - x))
        return np.where(np.isfinite(slopes), slopes, 0)

    def _slsqp(self, start: Array, band: float) -> Array:
        """One descent, in units of the ranges, with f and each constraint scaled to slope 1."""
        known_values: dict[bytes, Array] = {}
        known_slopes: dict[bytes, Array] = {}

        def point(z: Array) -> Array:
            return np.fmin(np.fmax(start + z * self.width, self.lower), self.upper)

        def values(z: Array) -> Array:
            if (key := z.tobytes()) not in known_values:
                known_values[key] = self._values(point(z)[:, None])[:, 0]
            return known_values[key]

        def slopes(z: Array) -> Array:
            if (key := z.tobytes()) not in known_slopes:
                known_slopes[key] = self._slopes(point(z), values(z))
            return known_slopes[key]

        origin = np.zeros(len(start))
        if not np.isfinite(values(origin)).all():
            return start
        norms = np.sqrt((slopes(origin) ** 2).sum(axis=1))
        scale = 1 / np.where(norms > 0, norms, 1)
        g, h = np.arange(1, 1 + self.n_g), np.arange(1 + self.n_g, len(scale))

        def constraint(kind: str, rows: Array, sign: Array | int, room: Array | float) -> object:
            factor = sign * scale[rows]
            return {
                "type": kind,
                "fun": lambda z: room - factor * np.minimum(values(z)[rows], 1e100),
                "jac": lambda z: -factor[:, None] * slopes(z)[rows],
            }

        constraints = [constraint("ineq", g, 1, -MARGIN)] if len(g) else []
        if len(h) and band:
            room = np.maximum(band * scale[h] - MARGIN, band * scale[h] / 2)
            constraints += [constraint("ineq", h, sign, room) for sign in (1, -1)]
        elif len(h):
            constraints += [constraint("eq", h, 1, 0)]
        result = minimize(
            lambda z: scale[0] * min(values(z)[0], 1e100),
            origin,
            jac=lambda z: scale[0] * slopes(z)[0],
            method="SLSQP",
            bounds=np.column_stack([self.lower - start, self.upper - start]) / self.width[:, None],
            constraints=constraints,
            options={"maxiter": ITERATIONS, "ftol": 1e-13},
        )
        return point(result.x)
