"""PESO, the ring PSO with two perturbations of Muñoz Zavala et al., GECCO 2005."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from cpso_lite.algorithms.streams import Streams
from cpso_lite.algorithms.swarm import (
    Bests,
    assign,
    beats,
    clamp,
    escapes,
    numbering,
    pick,
    ring_leaders,
)
from cpso_lite.algorithms.task import BaseSettings, Scores, Task
from cpso_lite.errors import InputError
from cpso_lite.problems.problem import Array

IDS = {
    "ring-pso": (
        350_000, "PESO without perturbations", {"c_perturbation": False, "m_perturbation": False}),
    "pso-c": (350_000, "PESO with the C-perturbation only", {"m_perturbation": False}),
    "pso-m": (350_000, "PESO with the M-perturbation only", {"c_perturbation": False}),
    "peso": (350_000, "PESO of munoz2005: ring PSO with two perturbations", {}),
}  # fmt: skip


@dataclass(frozen=True)
class Settings(BaseSettings):
    tolerance: float = 1e-3  # Section 5
    c1: float = 0.1  # Section 4; the same authors' PESO+ (CEC 2006) has 1
    c2: float = 1.0
    c_perturbation: bool = True
    m_perturbation: bool = True
    # Interpretations. Figures 4 and 6 draw for each coordinate. Figure 4 measures the social term
    # from the personal best, a misprint. Bounds and the size of the velocity limit are left open.
    draws: Literal["coordinate", "particle"] = "coordinate"
    c_draws: Literal["coordinate", "particle"] = "coordinate"
    social_from: Literal["position", "personal-best"] = "position"
    bounds: Literal["reflect", "clip", "midpoint", "redraw"] = "reflect"
    v_max: float = 1.0  # of each variable's range
    velocity_at_bound: Literal["kept", "zero", "reversed"] = "kept"
    initial_velocity: Literal["zero", "random"] = "zero"
    in_own_ring: bool = False  # Figure 3 looks at the two neighbours only
    m_draws: Literal["coordinate", "particle"] = "coordinate"  # Figure 7's r
    m_moves: bool = False  # whether a better M candidate replaces the position, as in the prose
    perturbed: Literal["positions", "personal-bests"] = "positions"  # Figures 6 and 7 have P
    c_base: Literal["random", "own"] = "random"  # p1 of Figure 6
    m_rate: float = 1.0  # coordinates of a particle that M redraws, on average; Figure 7 has 1

    def __post_init__(self) -> None:
        if not 0 < self.m_rate <= 1:
            raise InputError(f"m_rate must be above 0 and at most 1, not {self.m_rate}")


def fly(task: Task, rng: Streams, s: Settings) -> None:
    """Figure 5. Section 5 also runs it with one perturbation, and with none."""
    swarm = Swarm(task, rng, s)
    while task.running:
        local_best = swarm.local_best()
        swarm.update_velocity(local_best)
        swarm.move()
        if s.c_perturbation:
            swarm.perturb_c()
        if s.m_perturbation:
            swarm.perturb_m()


class Swarm:
    """The figures' P is `x`, their S is `v`, and their PBest is `bests.x`."""

    def __init__(self, task: Task, rng: Streams, s: Settings) -> None:
        self.task, self.rng, self.s = task, rng, s
        self.lower, self.upper = task.box(s.swarm_size)
        self.v_max = s.v_max * (self.upper - self.lower)
        self.v_min = -self.v_max
        self.x = task.scatter(self.uniform())
        self.v = self.initial_velocity()
        self.scores = task.evaluate(self.x)
        self.bests = Bests(self.x, self.scores.violation, self.scores.merit)

    def local_best(self) -> Array:
        """Figure 3."""
        leaders = ring_leaders(self.bests.violation, self.bests.merit, itself=self.s.in_own_ring)
        return pick(self.bests.x, leaders)

    def update_velocity(self, local_best: Array) -> None:
        """Figure 4, and the velocity limit of Section 4."""
        s, x, p, origin = self.s, self.x, self.bests.x, self.social_origin()
        r1, r2, r3 = self.draws(3, per=s.draws)
        w = 0.5 + r3 / 2
        v = w * self.v + s.c1 * r1 * (p - x) + s.c2 * r2 * (local_best - origin)
        self.v = clamp(v, self.v_min, self.v_max)

    def move(self) -> None:
        """The first stage of Figure 5, from P + S on."""
        moved = self.x + self.v
        self.repair_velocity(moved)
        self.x = self.inside(moved)
        self.scores = self.evaluate_and_update_bests(self.x)

    def perturb_c(self) -> None:
        """The second stage, with Figure 6."""
        draws = self.draws(4, per=self.s.c_draws)
        temp = c_perturbation(self.parents(), draws, own_base=self.s.c_base == "own")
        self.evaluate_and_update_bests(self.inside(temp))

    def perturb_m(self) -> None:
        """The third stage, with Figure 7."""
        temp = m_perturbation(self.parents(), self.m_draws(), self.task)
        scores = self.evaluate_and_update_bests(temp)
        self.move_if_better(temp, scores)

    def evaluate_and_update_bests(self, points: Array) -> Scores:
        """Fitness and Best, which end each stage of Figure 5."""
        scores = self.task.evaluate(points)
        self.bests.update(points, scores.violation, scores.merit)
        return scores

    def uniform(self) -> Array:
        """U(0, 1) for each coordinate of each particle."""
        return self.rng.uniform(self.task.dim, self.s.swarm_size)

    # The interpretations. The default comes first in each method.

    def initial_velocity(self) -> Array:
        if self.s.initial_velocity == "zero":
            return np.zeros_like(self.x)
        return self.v_max * (2 * self.uniform() - 1)

    def draws(self, count: int, per: str) -> Array:
        rows = self.task.dim if per == "coordinate" else 1
        return self.rng.uniform(count, rows, self.s.swarm_size)

    def social_origin(self) -> Array:
        return self.x if self.s.social_from == "position" else self.bests.x

    def repair_velocity(self, moved: Array) -> None:
        if self.s.velocity_at_bound == "kept":
            return
        factor = -1 if self.s.velocity_at_bound == "reversed" else 0
        self.v[self.outside(moved)] *= factor

    def inside(self, points: Array) -> Array:
        if self.s.bounds != "redraw":
            return confine(points, self.x, self.lower, self.upper, self.s.bounds)
        redrawn = self.task.scatter(self.uniform())
        return np.where(self.outside(points), redrawn, points)

    def outside(self, points: Array) -> Array:
        return (points < self.lower) | (points > self.upper)

    def parents(self) -> Array:
        return self.x if self.s.perturbed == "positions" else self.bests.x

    def m_draws(self) -> Array:
        """Figure 7's r, scaled so that r <= 1/d has the chance m_rate / d."""
        rate, dim = self.s.m_rate, self.task.dim
        r = self.uniform()
        if self.s.m_draws == "particle":  # all of its coordinates are redrawn, or none
            chosen = self.rng.uniform(self.s.swarm_size) <= rate / dim
            r = np.where(chosen, r * rate / dim, 1)
        return r / rate

    def move_if_better(self, temp: Array, scores: Scores) -> None:
        if not self.s.m_moves:
            return
        better = beats(scores.violation, scores.merit, self.scores.violation, self.scores.merit)
        self.x = np.where(better, temp, self.x)


def c_perturbation(x: Array, draws: Array, own_base: bool = False) -> Array:
    """Figure 6: P[p1] + r (P[p2] - P[p3]), for uniform `draws` that stand for r, p1, p2, p3."""
    dim, runs, n = x.shape
    r = draws[0]
    partners = (draws[1:] * n).astype(np.intp)
    first_particle = numbering(dim * runs, n)[:, :1].reshape(dim, runs, 1)  # as flat indices of x
    p1, p2, p3 = x.take(first_particle + partners)
    base = x if own_base else p1
    return base + r * (p2 - p3)


def m_perturbation(x: Array, r: Array, task: Task) -> Array:
    """Figure 7: redraw each coordinate with r <= 1/d. Given that, d r is uniform again."""
    redrawn = task.scatter(r * task.dim)
    return np.where(r <= 1 / task.dim, redrawn, x)


def confine(new: Array, old: Array, lower: Array, upper: Array, rule: str) -> Array:
    """Bring `new` within the bounds, in place. The paper gives no rule."""
    where, bound = escapes(new, lower, upper)
    if rule == "reflect":
        mirrored = 2 * bound - new.take(where)
        repaired = clamp(mirrored, lower.take(where), upper.take(where))
    elif rule == "midpoint":
        repaired = (old.take(where) + bound) / 2
    else:
        repaired = bound
    assign(new, where, repaired)
    return new
