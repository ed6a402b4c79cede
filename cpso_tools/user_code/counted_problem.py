"""A problem as a user's solver sees it, with the evaluator counting and recording behind it."""

import os
import random
import threading
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from cpso_lite.algorithms.evaluator import Evaluator
from cpso_lite.algorithms.task import BaseSettings
from cpso_lite.errors import InputError
from cpso_lite.first_success import UntilSuccess
from cpso_lite.problems.problem import Array, Problem
from cpso_lite.success import target
from cpso_tools.user_code.one_point import at_one_point

PAGE = 2048  # points are recorded this many at a time, which is what makes a single call cheap
PATIENCE = 100_000  # calls after the stop, before a solver that swallows it is forced out
ELSEWHERE = "problem.evaluate cannot be counted in another process: runs already use all cores"


class BudgetSpent(BaseException):
    """Ends a solver's run. Like KeyboardInterrupt, it passes `except Exception`."""


@dataclass(frozen=True)
class CountedProblem:
    """Minimise f subject to g <= 0, |h| <= 1e-4 and lower <= x <= upper.

    `evaluate(points)` takes (n, dim), or one point, and returns f (n,), g (n, n_g) and h (n, n_h).
    """

    lower: Array
    upper: Array
    dim: int
    n_g: int
    n_h: int
    max_evals: int
    evaluate: Callable[[ArrayLike], tuple[Array, Array, Array]]


Solve = Callable[[CountedProblem, int], object]


@contextmanager
def seeded(seed: int) -> Iterator[None]:
    """Seeds the global generators. The caller gets them back, and NumPy's error flags."""
    python, numpy = random.getstate(), np.random.get_state()  # noqa: NPY002
    random.seed(seed)
    np.random.seed(seed)  # noqa: NPY002
    try:
        with np.errstate():
            yield
    finally:
        random.setstate(python)
        np.random.set_state(numpy)  # noqa: NPY002


class CountedRun:
    """The count and the record of one run of a solver. success.py explains a relative success."""

    def __init__(
        self,
        problem: Problem,
        seed: int,
        budget: int,
        until_success: bool = False,
        relative_success: bool = False,
    ) -> None:
        self.problem, self.seed = problem, seed
        self.budget, self.until_success = budget, until_success
        self.spent = self.past_budget = self.stops = self.outside = self.checksum = 0
        self.succeeded = False
        self.page_end = 1 if until_success else PAGE
        self.force_out: Callable[[], None] = lambda: None
        self.points: list[Array] = []
        self.values: list[Array] = []
        self.singles: list[Array] = []  # later than `points`, and not yet in `values`
        self.lock, self.process = threading.Lock(), os.getpid()
        _, g, h = problem.evaluate(problem.round_to_steps((problem.lower + problem.upper) / 2))
        self.n_g, self.n_h, self.discrete = g.shape[1], h.shape[1], bool(problem.stepped.size)
        self.at_one_point = at_one_point(problem)
        replay = copy(problem)  # the evaluator is handed the values that the page already has
        replay.formulas = lambda _: (
            self.page[0],
            self.page[1 : 1 + self.n_g],
            self.page[1 + self.n_g :],
        )
        kind = UntilSuccess if until_success else Evaluator
        self.evaluator = kind(
            replay, [0], BaseSettings(), budget, target(problem, relative_success)
        )

    def call(self, solve: Solve) -> None:
        with seeded(self.seed):
            solve(self.for_solver(), self.seed)

    def for_solver(self) -> CountedProblem:
        """It holds a closure, which a library that copies its problem cannot split from us."""
        dim, first_h = self.problem.dim, 1 + self.n_g
        f, g, h = np.s_[:, 0], np.s_[:, 1:first_h], np.s_[:, first_h:]

        def evaluate(points: ArrayLike) -> tuple[Array, Array, Array]:
            values = self._evaluate(points)
            return values[f], values[g], values[h]

        lower, upper = self.problem.lower.copy(), self.problem.upper.copy()
        return CountedProblem(lower, upper, dim, self.n_g, self.n_h, self.budget, evaluate)

    def __reduce__(self) -> NoReturn:
        raise InputError(ELSEWHERE)

    def _evaluate(self, points: ArrayLike) -> Array:
        """A row of f, g and h for each point."""
        rows = np.array(points, float, ndmin=2)
        if rows.ndim != 2 or rows.shape[1] != self.problem.dim:
            shape = np.shape(points)
            raise InputError(f"evaluate takes points of shape (n, {self.problem.dim}), not {shape}")
        if os.getpid() != self.process:
            raise InputError(ELSEWHERE)
        if self.discrete:
            inside = (self.problem.lower <= rows) & (rows <= self.problem.upper)
            rows = np.where(inside, self.problem.round_to_steps(rows), rows)
        with self.lock:
            count = len(rows)
            if count == 1 and self.at_one_point and self.spent < self.budget:
                values = self.at_one_point(rows[0])
                self.singles.append(rows)
            elif count := min(count, self.budget - self.spent):
                self._add_singles()
                values = self._add(rows[:count]).copy().T  # the solver may write to its own
            else:
                values = np.empty((0, 1 + self.n_g + self.n_h))
            self.spent += count
            if count and self.spent >= self.page_end:
                self._record()
            if count == len(rows):
                return values
            self.past_budget += len(rows) - count
            self.stops += 1
        if self.stops == PATIENCE:
            self.force_out()
        raise BudgetSpent(f"all {self.budget:,} evaluations are spent")

    def _add(self, rows: Array) -> Array:
        with np.errstate(all="ignore"):
            f, constraints, _ = self.problem.evaluate_columns(rows.T.copy())
        self.points.append(rows)
        self.values.append(np.concatenate((f[None], constraints)))
        return self.values[-1]

    def _add_singles(self) -> None:
        """Evaluated again, all at once: what is stored always comes from the problem's columns."""
        if self.singles:
            self._add(np.concatenate(self.singles))
            self.singles = []

    def _record(self) -> None:
        self._add_singles()
        if not self.points:
            return
        x, self.page = np.concatenate(self.points), np.concatenate(self.values, axis=1)
        self.points, self.values = [], []
        self.checksum = zlib.crc32(x.tobytes(), self.checksum)
        outside = ~((self.problem.lower <= x) & (x <= self.problem.upper)).all(axis=1)
        self.outside += int(outside.sum())
        self.page[:, outside] = np.nan  # counted, and never a result
        with np.errstate(all="ignore"):
            self.evaluator.evaluate(np.ascontiguousarray(x.T)[:, None])
        # A success is seen at a page's end, so short pages let the solver go on by 6% at most.
        self.page_end = self.spent + (min(self.spent // 16, PAGE) if self.until_success else PAGE)
        if self.until_success and self.evaluator.success_evals[0] > 0:
            self.succeeded, self.budget = True, self.spent

    def close(self) -> dict[str, Any]:
        """The run's columns. Where no point inside the bounds had a value, x is NaN."""
        with self.lock:
            self.budget = self.spent  # for threads that the solver has left running
            self._record()
            row = {name: column[0] for name, column in self.evaluator.results().items()}
        if not row["f"] < np.inf:
            row["x"] = np.full(self.problem.dim, np.nan)
        return {"seed": self.seed} | row
