"""IPSO and the four plain swarms before it, of Mezura-Montes and Flores-Mendoza, 2009."""

from dataclasses import dataclass
from math import pi, sin
from typing import Literal

import numpy as np

from cpso_lite.algorithms.streams import Streams
from cpso_lite.algorithms.swarm import (
    assign,
    clamp,
    escapes,
    group_leaders,
    numbering,
    overwrite,
    pick,
    ring_leaders,
)
from cpso_lite.algorithms.task import BaseSettings, Scores, Task
from cpso_lite.errors import InputError
from cpso_lite.problems.problem import Array, total

IDS = {
    "gbest-inertia": (
        160_000, "global-best PSO, inertia weight", {"neighbourhoods": 1, "w": 0.7, "k": 1.0}),
    "gbest-constriction": (160_000, "global-best PSO, constriction factor", {"neighbourhoods": 1}),
    "lbest-inertia": (160_000, "local-best PSO, inertia weight", {"w": 0.7, "k": 1.0}),
    "lbest-constriction": (160_000, "local-best PSO, constriction factor", {}),
    "ipso": (
        160_000, "IPSO of mezura2009: local-best PSO whose coefficients change during the run",
        {"dynamic": True, "dominance": True}),
}  # fmt: skip


@dataclass(frozen=True)
class Settings(BaseSettings):
    swarm_size: int = 80  # Section 6
    neighbourhoods: int = 8  # 1 is global best
    w: float = 1.0  # (9) has k = 1, and (10) has w = 1
    k: float = 0.729
    c1: float = 2.7
    c2: float = 2.5
    dynamic: bool = False  # IPSO's first change, Section 7.1
    dominance: bool = False  # and its second, Section 7.2
    # Interpretations
    draws: Literal["coordinate", "particle"] = "coordinate"
    # With "best-particle", the owner of the best personal best leads from where it is now.
    leaders: Literal["personal-bests", "positions", "best-particle"] = "personal-bests"
    halving: Literal["coordinate", "vector"] = "coordinate"
    normalise: Literal["first-swarm", "no"] = "first-swarm"
    # What a particle remembers of a velocity whose step had to be halved.
    velocity_at_bound: Literal["halved", "whole", "halved-once", "zero"] = "halved"
    topology: Literal["groups", "ring"] = "groups"  # a ring has no use for `neighbourhoods`

    def __post_init__(self) -> None:
        if self.neighbourhoods < 1 or self.swarm_size % self.neighbourhoods:
            raise InputError(
                f"swarm_size {self.swarm_size} does not divide into "
                f"{self.neighbourhoods} equal neighbourhoods"
            )


def fly(task: Task, rng: Streams, s: Settings) -> None:
    """Figure 6. Without IPSO's two changes it is Figure 2, or with one neighbourhood Figure 1."""
    swarm = Swarm(task, rng, s)
    generations = task.generations(s.swarm_size)
    for generation in range(1, generations + 1):
        local_best = swarm.select_leaders()
        k, c2 = swarm.coefficients(generation / generations)
        swarm.update_velocity(local_best, k, c2)
        swarm.update_position()
        swarm.evaluate()
        swarm.update_bests()


class Swarm:
    """A point's *standing* is what it is compared on: its merit and its sums of violations."""

    def __init__(self, task: Task, rng: Streams, s: Settings) -> None:
        self.task, self.rng, self.s = task, rng, s
        self.lower, self.upper = task.box(s.swarm_size)
        self.x = task.scatter(rng.uniform(task.dim, s.swarm_size))
        self.v = np.zeros_like(self.x)
        scores = task.evaluate(self.x)
        self.weights = self.constraint_weights(scores)
        self.standing = standing(scores, self.weights, s.dominance)
        self.best_x, self.best_standing = self.x.copy(), self.standing.copy()
        self.followers = self.followers_per_leader()
        self.leaders = numbering(task.runs, s.swarm_size)[:, :: self.followers]

    def select_leaders(self) -> Array:
        """x_lBest of each particle: the leader of its neighbourhood."""
        standings, points = self.candidates()
        self.leaders = elect(standings, self.leaders, ring=self.s.topology == "ring")
        return pick(points, self.leaders).repeat(self.followers, axis=2)

    def coefficients(self, y: float) -> tuple[float | Array, float | Array]:
        """Section 7.1: each particle's k and c2, fixed or dynamic, at y = GEN / Gmax."""
        s = self.s
        if not s.dynamic:
            return s.k, s.c2
        fixed = self.rng.uniform(s.swarm_size) < chance_of_fixed(y, s.k)
        factor = np.where(fixed, 1, y**4)  # Figure 3
        return s.k * factor, s.c2 * factor

    def update_velocity(self, local_best: Array, k: float | Array, c2: float | Array) -> None:
        """(9) if k is 1, and (10) if w is 1."""
        s, x, p = self.s, self.x, self.best_x
        r1, r2 = self.random_factors()
        self.v = k * (s.w * self.v + s.c1 * r1 * (p - x) + c2 * r2 * (local_best - x))

    def update_position(self) -> None:
        """(8), with the velocity halved until the position is within the bounds (Section 6)."""
        step = self.v.copy()
        halve(step, self.x, self.lower, self.upper, whole_vector=self.s.halving == "vector")
        self.x = clamp(self.x + step, self.lower, self.upper)  # the clamp only absorbs rounding
        self.v = self.velocity_after(step)

    def evaluate(self) -> None:
        scores = self.task.evaluate(self.x)
        self.standing = standing(scores, self.weights, self.s.dominance)

    def update_bests(self) -> None:
        """By the feasibility rules of Section 6, or by the modified ones of Section 7.2."""
        better = replaces(self.standing, self.best_standing)
        overwrite(self.best_x, self.x, better)
        overwrite(self.best_standing, self.standing, better)

    # The interpretations. The default comes first in each method.

    def constraint_weights(self, first_swarm: Scores) -> Array | float:
        return weights_of(first_swarm.excess) if self.s.normalise == "first-swarm" else 1.0

    def followers_per_leader(self) -> int:
        s = self.s
        return s.swarm_size // s.neighbourhoods if s.topology == "groups" else 1

    def candidates(self) -> tuple[Array, Array]:
        """The standings by which leaders are chosen, and the points from which they lead."""
        if self.s.leaders == "personal-bests":
            return self.best_standing, self.best_x
        if self.s.leaders == "best-particle":
            return self.best_standing, self.x
        return self.standing, self.x

    def random_factors(self) -> Array:
        rows = self.task.dim if self.s.draws == "coordinate" else 1
        return self.rng.uniform(2, rows, self.s.swarm_size)

    def velocity_after(self, step: Array) -> Array:
        """What a particle keeps of its velocity, of which it has flown `step`."""
        rule, v = self.s.velocity_at_bound, self.v
        if rule == "halved":
            return step
        if rule == "whole":
            return v
        factor = 0.5 if rule == "halved-once" else 0
        return np.where(step == v, v, factor * v)


def halve(v: Array, x: Array, lower: Array, upper: Array, whole_vector: bool) -> None:
    """Section 6: halve v in place until x + v is inside. On a bound, that ends at v = 0."""
    where, bound = escapes(x + v, lower, upper)
    share = (bound - x.take(where)) / v.take(where)  # of the step that fits
    mantissa, exponent = np.frexp(share)
    factor = np.ldexp(0.5 * (mantissa > 0), exponent)  # the largest power of two <= share
    if whole_vector:
        factors = np.ones_like(v)
        factors.put(where, factor)
        v *= factors.min(axis=0)
    else:
        assign(v, where, v.take(where) * factor)


def chance_of_fixed(y: float, k: float) -> float:
    """p of Figure 4, at the share y of the run."""
    return k + sin(4 * pi * y) / 10.3


def weights_of(excess: Array) -> Array:
    """One over each constraint's largest violation in a swarm; 1 if it has none."""
    finite = np.where(excess < np.inf, excess, 0)
    largest = finite.max(axis=2, keepdims=True)
    weights = 1 / np.where(largest > 0, largest, 1)
    return weights.repeat(excess.shape[2], axis=2)


def standing(scores: Scores, weights: Array | float, dominance: bool) -> Array:
    """What points are compared on: [merit, s], or under dominance [merit, s1, s2]."""
    excess, n_g = scores.excess * weights, scores.n_g
    if dominance and 0 < n_g < len(excess):  # with one kind of constraint the two agree
        s1 = total(excess[:n_g])  # (12)
        s2 = total(excess[n_g:])  # (13)
        return np.array([scores.merit, s1, s2])
    return np.array([scores.merit, total(excess)])  # (11)


def replaces(new: Array, old: Array) -> Array:
    """Whether `new` dominates `old`. As merit is infinite unless feasible, that is every rule."""
    nowhere_worse = np.logical_and.reduce(new <= old)
    somewhere_better = np.logical_or.reduce(new < old)
    return nowhere_worse & somewhere_better


def elect(standings: Array, leaders: Array, ring: bool = False) -> Array:
    """Each neighbourhood's new leader, given its present one."""
    if len(standings) > 2:
        return elect_by_dominance(standings, leaders, ring)
    merit, violation = standings
    if ring:
        return ring_leaders(violation, merit)
    return group_leaders(violation, merit, groups=leaders.shape[1])


def elect_by_dominance(standings: Array, leaders: Array, ring: bool) -> Array:
    """Section 7.2: a leader stays until a member of its neighbourhood dominates it."""
    members = numbering(*standings.shape[1:]).reshape(*leaders.shape, -1)  # (run, leader, member)
    if ring:
        members = np.concatenate([np.roll(members, step, 1) for step in (0, 1, -1)], axis=2)
    for member in np.moveaxis(members, 2, 0):
        wins = replaces(pick(standings, member), pick(standings, leaders))
        leaders = np.where(wins, member, leaders)
    return leaders
