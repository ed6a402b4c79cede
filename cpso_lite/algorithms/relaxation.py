"""The framework of Tang, Zhu and Luo 2016 (Section 4), shared by SASPSO 2011 and its baselines.

The formulas are reconstructed: our copy of the paper has lost them. See notebooks/tang2016.ipynb.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from cpso_lite.algorithms.final_best import Reported
from cpso_lite.algorithms.streams import Streams
from cpso_lite.algorithms.swarm import clamp, numbering, overwrite, pick
from cpso_lite.algorithms.task import BaseSettings, Scores, Task, excess_of
from cpso_lite.problems.problem import Array, total


@dataclass(frozen=True)
class RelaxedSettings(BaseSettings):
    swarm_size: int = 100  # Section 5
    # Interpretations
    relaxed: bool = True  # whether a violation within mu counts as none when points are compared
    equalities: Literal["tolerant", "exact"] = "tolerant"  # |h| less the tolerance, or all of it
    initial_velocity: Literal["random", "zero"] = "random"  # random: to another point of the box
    velocity_at_bound: Literal["kept", "zero"] = "kept"
    reported: Reported = "best-ever"


class RelaxedSwarm:
    """The steps of Algorithm 1 that do not depend on how the velocity `v` is updated."""

    def __init__(self, task: Task, rng: Streams, s: RelaxedSettings) -> None:
        self.task, self.rng, self.s = task, rng, s
        self.lower, self.upper = task.box(s.swarm_size)
        self.x = self.random_points()
        self.v = self.initial_velocity()
        self.evaluate()
        self.p, self.p_f, self.p_violation = self.x.copy(), self.f.copy(), self.violation.copy()
        self.improved = np.ones_like(self.p_f, dtype=bool)
        median = np.median(self.violation, axis=1, keepdims=True)  # Section 4.2
        self.mu = np.where(median < np.inf, median, 0)
        self.update_global_best()

    def iterations(self) -> Iterator[float]:
        """t/T for each iteration that the budget allows."""
        count = self.task.generations(self.s.swarm_size)
        for t in range(count):
            yield t / count

    def move(self) -> None:
        """(3), and the saturation of (48)."""
        moved = self.x + self.v
        self.repair_velocity(moved)
        self.x = clamp(moved, self.lower, self.upper)

    def evaluate(self) -> None:
        """f, and the total violation of (46)."""
        scores = self.task.evaluate(self.x)
        self.f = scores.f
        self.violation = self.total_violation(scores)

    def update_personal_bests(self) -> None:
        """The rule of Section 4.2: the lower violation wins, or of two equal ones the lower f."""
        new, old = self.relaxed(self.violation), self.relaxed(self.p_violation)
        self.improved = (new < old) | ((new == old) & (self.f < self.p_f))
        overwrite(self.p, self.x, self.improved)
        np.putmask(self.p_f, self.improved, self.f)
        np.putmask(self.p_violation, self.improved, self.violation)

    def update_global_best(self) -> None:
        """By the same rule: of the personal bests with the least violation, the lowest in f."""
        violation = self.relaxed(self.p_violation)
        least = violation == violation.min(axis=1, keepdims=True)
        f = np.where(least, self.p_f, np.inf)
        numbers = numbering(*f.shape)
        leader = numbers[:, :1] + f.argmin(axis=1, keepdims=True)
        self.g = pick(self.p, leader).repeat(self.s.swarm_size, axis=2)
        self.is_leader = numbers == leader

    def distance_to_leader(self) -> Array:
        """beta of (11)."""
        return np.sqrt(total((self.g - self.p) ** 2))

    def update_relaxation(self) -> None:
        """(47)."""
        self.mu = tightened(self.mu, self.violation)

    def random_points(self) -> Array:
        return self.task.scatter(self.rng.uniform(self.task.dim, self.s.swarm_size))

    # The interpretations. The default comes first in each method.

    def initial_velocity(self) -> Array:
        v = self.random_points() - self.x
        return v if self.s.initial_velocity == "random" else np.zeros_like(v)

    def repair_velocity(self, moved: Array) -> None:
        if self.s.velocity_at_bound == "kept":
            return
        outside = (moved < self.lower) | (moved > self.upper)
        self.v[outside] = 0

    def total_violation(self, scores: Scores) -> Array:
        if self.s.equalities == "tolerant":
            return scores.violation
        return total(excess_of(scores.constraints, scores.n_g, tolerance=0))

    def relaxed(self, violation: Array) -> Array:
        """The violation on which points are compared."""
        return violation * (violation >= self.mu) if self.s.relaxed else violation

    def result(self) -> Array | None:
        """None stands for the best point ever evaluated."""
        if self.s.reported == "best-ever":
            return None
        return self.g[:, :, :1].copy()


def tightened(mu: Array, violation: Array) -> Array:
    """(47): the relaxation shrinks by the share of the new positions that it admits."""
    admitted = (violation < mu).sum(axis=1, keepdims=True)
    return mu * (1 - admitted / violation.shape[1])
