"""SASPSO 2011 of Tang, Zhu and Luo 2016, and the SPSO 2011 that it adapts.

Reconstructed: our copy of the paper has lost every formula and parameter value. The equation
numbers follow its prose, and notebooks/tang2016.ipynb names the sources.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from cpso_lite.algorithms.relaxation import RelaxedSettings, RelaxedSwarm
from cpso_lite.algorithms.streams import Streams
from cpso_lite.algorithms.task import Task
from cpso_lite.problems.problem import Array, total

IDS = {
    "saspso": (400_000, "SASPSO of tang2016, as we reconstructed it: self-adaptive SPSO 2011", {}),
    "spso2011": (
        400_000, "Standard PSO 2011: hypersphere sampling with constant coefficients",
        dict.fromkeys(("w_start", "w_final"), 1 / (2 * np.log(2)))  # (4)
        | dict.fromkeys(("phi_start", "phi_final"), 0.5 + np.log(2))),
}  # fmt: skip


@dataclass(frozen=True)
class Settings(RelaxedSettings):
    # Guessed. With equal start and final values the schedules are constant: that is SPSO 2011.
    w_start: float = 0.9
    w_final: float = 0.1
    phi_start: float = 2.5  # phi1 goes from start to final, and phi2 from final to start
    phi_final: float = 0.1
    # Interpretations
    radius: Literal["uniform", "volume"] = "uniform"  # a uniform radius, or uniform in the ball
    random_factors: bool = False  # U(0, 1) on phi1 and phi2, for each coordinate
    two_point_leader: bool = True  # the leader, whose p is g, counts that point once


def fly(task: Task, rng: Streams, s: Settings) -> Array | None:
    """Algorithm 1; the numbers in the margin are its lines."""
    swarm = Swarm(task, rng, s)  # 1-2
    for progress in swarm.iterations():
        w, phi1, phi2 = coefficients(progress, swarm.distance_to_leader(), s)  # 21-25, and 2
        to_centre = swarm.to_centre(phi1, phi2)  # 6
        to_sample = swarm.to_sample(to_centre)  # 7
        swarm.v = w * swarm.v + to_sample  # 8, by (2)
        swarm.move()  # 9-10
        swarm.evaluate()  # 11-17
        swarm.update_personal_bests()  # 18
        swarm.update_global_best()  # 20
        swarm.update_relaxation()  # 26
    return swarm.result()  # 29


class Swarm(RelaxedSwarm):
    """The moves of SPSO 2011 (Section 2.1). The other steps are in relaxation.py."""

    s: Settings

    def to_centre(self, phi1: Array, phi2: Array) -> Array:
        """G - x, for the centre G of (1)."""
        phi1, phi2 = self.accelerations(phi1, phi2)
        return centre(self.p - self.x, self.g - self.x, phi1, phi2, self.averages_two_points())

    def to_sample(self, to_centre: Array) -> Array:
        """x' - x, for a random point x' of the hypersphere around G."""
        direction = self.rng.normal(self.task.dim, self.s.swarm_size)
        return sample_ball(to_centre, direction, self.share_of_radius())

    # The interpretations. The default comes first in each method.

    def accelerations(self, phi1: Array, phi2: Array) -> tuple[Array, Array]:
        if not self.s.random_factors:
            return phi1, phi2
        r1, r2 = self.rng.uniform(2, self.task.dim, self.s.swarm_size)
        return phi1 * r1, phi2 * r2

    def averages_two_points(self) -> Array:
        return self.is_leader & self.s.two_point_leader

    def share_of_radius(self) -> Array:
        share = self.rng.uniform(self.s.swarm_size)
        return share if self.s.radius == "uniform" else share ** (1 / self.task.dim)


def centre(to_p: Array, to_g: Array, phi1: Array, phi2: Array, is_leader: Array) -> Array:
    """G - x of (1): the mean of three points, or of two for the particle whose p is g."""
    p_weight = np.where(is_leader, phi1 / 2, phi1 / 3)
    g_weight = phi2 / 3 * ~is_leader
    return p_weight * to_p + g_weight * to_g


def sample_ball(to_centre: Array, normal: Array, share: Array) -> Array:
    """x' - x, for x' at `share` of the radius |G - x| from G, in the direction of `normal`."""
    scale = share * np.sqrt(total(to_centre**2) / total(normal**2))
    return to_centre + normal * scale


def coefficients(progress: float | Array, beta: Array, s: Settings) -> tuple[Array, Array, Array]:
    """(5)-(10), at t/T = progress. The leader has beta = 0 and takes the limit."""
    time = progress / np.maximum(beta, 1e-300)
    w_left = decayed(s.w_start - s.w_final, time)
    phi_left = decayed(s.phi_start - s.phi_final, time)
    w = s.w_final + w_left  # (5)
    phi1 = s.phi_final + phi_left  # (6)
    phi2 = s.phi_start - phi_left  # (7)
    return w, phi1, phi2


def decayed(span: float, time: Array) -> Array:
    """span exp(-delta t / beta), with delta = span / T as in (8)-(10), at time = t / (T beta)."""
    return span * np.exp(-np.minimum(span * time, 700))  # exp is slow to underflow
