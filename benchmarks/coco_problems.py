"""COCO's `bbob-constrained` problems, as they are or made rough, with the score of one run."""

import tempfile
from collections.abc import Iterator
from contextlib import chdir
from functools import lru_cache
from typing import Any

import numpy as np

from cpso_lite.problems.problem import Array

FUNCTIONS = range(1, 55, 2)  # each of the 9 objectives, at every other of its 6 constraint counts
TARGETS = np.logspace(2, -6, 41)
NOISE = 0.01  # of the error, relative
KINK = 10  # the slope of the kinks


class RunEnded(BaseException):
    """The budget is spent, or the last target reached. No solver catches it."""


class Trial:
    """One run on one problem. f and g at the same point count as one evaluation.

    Each kind keeps the optimum where it is. The error that counts is that of the feasible point
    which looked best to the solver, without its noise.
    """

    def __init__(self, problem: Any, kind: str, budget: int) -> None:
        self.problem = problem
        self.kind = kind
        self.budget = budget
        self.lower = problem.lower_bounds
        self.upper = problem.upper_bounds
        self.best_x = _optimum(problem)
        self.best_f = problem(self.best_x)
        self.rng = np.random.default_rng(problem.id_function)
        self.rotation = np.linalg.qr(self.rng.standard_normal((problem.dimension,) * 2))[0]
        self.spent = 0
        self.ends_at_last_target = True
        self.seen = self.error = np.inf
        self.values = lru_cache(256)(self._evaluate)  # solvers ask for f and g apart

    @property
    def score(self) -> float:
        return float(np.mean(self.error <= TARGETS))

    def f(self, x: Array) -> float:
        return self.values(x.tobytes())[0]

    def g(self, x: Array) -> Array:
        return self.values(x.tobytes())[1].copy()

    def _evaluate(self, point: bytes) -> tuple[float, Array]:
        if self.spent == self.budget or (self.ends_at_last_target and self.error <= TARGETS[-1]):
            raise RunEnded
        self.spent += 1
        x = np.frombuffer(point).copy()
        error, seen = self._errors(x)
        g = self.problem.constraint(x)
        if seen < self.seen and g.max() <= 0:
            self.seen = seen
            self.error = error
        return self.best_f + seen, g

    def _errors(self, x: Array) -> tuple[float, float]:
        """The true one, and the one that the solver sees."""
        error = self.problem(x) - self.best_f
        if self.kind == "noisy":
            return error, error * np.exp(NOISE * self.rng.standard_normal())
        if self.kind == "piecewise constant":
            return error, float(f"{error:.1e}")
        if self.kind == "kinked":
            error += KINK * abs(self.rotation @ (x - self.best_x)).sum()
        return error, error


def trials(kind: str, dim: int, per_variable: int, instance: int) -> Iterator[Trial]:
    import cocoex

    suite = cocoex.Suite("bbob-constrained", f"instances: {instance}", f"dimensions: {dim}")
    for function in FUNCTIONS:
        problem = suite.get_problem_by_function_dimension_instance(function, dim, instance)
        yield Trial(problem, kind, per_variable * dim)
        problem.free()


def _optimum(problem: Any) -> Array:
    """COCO tells it only through a file."""
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        problem._best_parameter("print")
        return np.loadtxt("._bbob_problem_best_parameter.txt")
