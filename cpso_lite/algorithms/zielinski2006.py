"""The ring PSO with feasibility rules of Zielinski and Laur, CEC 2006."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from cpso_lite.algorithms.streams import Streams
from cpso_lite.algorithms.swarm import Bests, clamp, halfway_back, pick, pull, ring_leaders
from cpso_lite.algorithms.task import BaseSettings, Task
from cpso_lite.errors import InputError
from cpso_lite.problems.problem import Array

IDS = {
    "zielinski-pso": (500_000, "the swarm of zielinski2006: ring PSO with feasibility rules", {}),
    "zielinski-pso-100": (500_000, "zielinski-pso with 100 particles", {"swarm_size": 100}),
}

WHOLE_SWARM = slice(None)


@dataclass(frozen=True)
class Settings(BaseSettings):
    w: float = 0.8  # Section III-B
    c1: float = 0.5
    c2: float = 2.0
    v_max: float = 0.5  # of each variable's range
    # Interpretations. The text draws r1 and r2 for each particle; the other three it leaves open.
    draws: Literal["particle", "coordinate"] = "particle"
    initial_velocity: Literal["random", "zero"] = "random"
    repaired_velocity: Literal["kept", "zero", "step"] = "kept"
    updates: Literal["synchronous", "immediate"] = "synchronous"
    # Against the text: who leads a neighbourhood that has no feasible personal best yet.
    infeasible_leaders: Literal["personal-bests", "positions"] = "personal-bests"

    def __post_init__(self) -> None:
        if self.infeasible_leaders == "positions" and self.updates == "immediate":
            raise InputError('infeasible_leaders="positions" needs updates="synchronous"')


def fly(task: Task, rng: Streams, s: Settings) -> None:
    """Section II."""
    swarm = Swarm(task, rng, s)
    while task.running:
        r1, r2 = swarm.random_factors()
        for particles in swarm.turns():  # by default all at once
            v = swarm.new_velocity(r1, r2)
            x = swarm.new_position(v)
            swarm.move(particles, x, v)
            swarm.update_bests(particles)


class Swarm:
    def __init__(self, task: Task, rng: Streams, s: Settings) -> None:
        self.task, self.rng, self.s = task, rng, s
        self.lower, self.upper = task.box(s.swarm_size)
        self.v_max = s.v_max * (self.upper - self.lower)
        self.v_min = -self.v_max
        self.x = task.scatter(rng.uniform(task.dim, s.swarm_size))
        self.v = self.initial_velocity()
        self.violation, self.merit = self.evaluate(WHOLE_SWARM)
        self.bests = Bests(self.x, self.violation, self.merit)

    def new_velocity(self, r1: Array, r2: Array) -> Array:
        """(1), limited to V_max."""
        s, x, p, p_g = self.s, self.x, self.bests.x, self.neighbourhood_best()
        v = s.w * self.v
        pull(v, s.c1 * r1, p, x)  # v += c1 r1 (p - x)
        pull(v, s.c2 * r2, p_g, x)  # v += c2 r2 (p_g - x)
        return clamp(v, self.v_min, self.v_max)

    def new_position(self, v: Array) -> Array:
        """(2), and (3) at the bounds."""
        u = self.x + v
        repaired = halfway_back(u, self.x, self.lower, self.upper)
        self.repair_velocity(v, u, repaired)
        return u

    def update_bests(self, particles: slice) -> None:
        """Section II-A."""
        self.violation, self.merit = self.evaluate(particles)
        self.bests.update(self.x, self.violation, self.merit)

    # The interpretations. The default comes first in each method.

    def initial_velocity(self) -> Array:
        v = self.v_max * (2 * self.rng.uniform(self.task.dim, self.s.swarm_size) - 1)
        return v if self.s.initial_velocity == "random" else np.zeros_like(v)

    def random_factors(self) -> Array:
        rows = 1 if self.s.draws == "particle" else self.task.dim
        return self.rng.uniform(2, rows, self.s.swarm_size)

    def neighbourhood_best(self) -> Array:
        leaders = ring_leaders(self.bests.violation, self.bests.merit)
        best = pick(self.bests.x, leaders)
        if self.s.infeasible_leaders == "personal-bests":
            return best
        best_position = pick(self.x, ring_leaders(self.violation, self.merit))
        infeasible = pick(self.bests.violation, leaders) > 0
        return np.where(infeasible, best_position, best)

    def repair_velocity(self, v: Array, u: Array, repaired: Array) -> None:
        """Change v in place at the coordinates that (3) has repaired, or keep it."""
        if self.s.repaired_velocity == "zero":
            v.put(repaired, 0)
        elif self.s.repaired_velocity == "step":
            v.put(repaired, u.take(repaired) - self.x.take(repaired))

    def turns(self) -> list[slice]:
        """Which particles move together. They know what those of earlier turns have found."""
        if self.s.updates == "synchronous":
            return [WHOLE_SWARM]
        return [slice(i, i + 1) for i in range(self.s.swarm_size)]

    def move(self, particles: slice, x: Array, v: Array) -> None:
        if particles is WHOLE_SWARM:
            self.x, self.v = x, v
        else:
            self.x[..., particles] = x[..., particles]
            self.v[..., particles] = v[..., particles]

    def evaluate(self, particles: slice) -> tuple[Array, Array]:
        """The violation and the merit of the positions, or infinity where it is not their turn."""
        if particles is WHOLE_SWARM:
            scores = self.task.evaluate(self.x)
            return scores.violation, scores.merit
        scores = self.task.evaluate(self.x[..., particles].copy())
        violation, merit = np.full((2, self.task.runs, self.s.swarm_size), np.inf)
        violation[:, particles] = scores.violation
        merit[:, particles] = scores.merit
        return violation, merit
