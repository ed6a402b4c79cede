"""The classic swarms that Tang et al. 2016 compare with, under the same constraint handling.

The paper's settings for them are lost, so these are the usual forms. For SAIWPSO and the paper's
CPSO we found no definition: they are stand-ins.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from cpso_lite.algorithms.relaxation import RelaxedSettings, RelaxedSwarm
from cpso_lite.algorithms.streams import Streams
from cpso_lite.algorithms.task import Task
from cpso_lite.problems.problem import Array

IDS = {
    "fgiwpso": (400_000, "PSO with a fine-grained inertia weight", {"rule": "fine-grained"}),
    "tvpso": (400_000, "PSO with time-varying coefficients", {"rule": "time-varying"}),
    "rpso": (400_000, "PSO with a random inertia weight", {"rule": "random"}),
    "saiwpso-standin": (400_000, "our stand-in for SAIWPSO", {"rule": "stable"}),
    "cpso-standin": (400_000, "our stand-in for Tang et al.'s CPSO", {"rule": "constriction"}),
}

Schedule = Iterator[tuple[Array | float, Array | float, Array | float]]  # w, c1, c2 by iteration


@dataclass(frozen=True)
class Settings(RelaxedSettings):
    rule: Literal["time-varying", "random", "fine-grained", "constriction", "stable"] = "random"


def fly(task: Task, rng: Streams, s: Settings) -> Array | None:
    """Algorithm 1, with the classic update of the velocity."""
    swarm = RelaxedSwarm(task, rng, s)
    for w, c1, c2 in RULES[s.rule](swarm, rng):
        r1, r2 = rng.uniform(2, task.dim, s.swarm_size)
        swarm.v = w * swarm.v + c1 * r1 * (swarm.p - swarm.x) + c2 * r2 * (swarm.g - swarm.x)
        swarm.move()
        swarm.evaluate()
        swarm.update_personal_bests()
        swarm.update_global_best()
        swarm.update_relaxation()
    return swarm.result()


def time_varying(swarm: RelaxedSwarm, rng: Streams) -> Schedule:
    """TVPSO: inertia and both accelerations change linearly."""
    for progress in swarm.iterations():
        yield 0.9 - 0.5 * progress, 2.5 - 2 * progress, 0.5 + 2 * progress


def random_inertia(swarm: RelaxedSwarm, rng: Streams) -> Schedule:
    """RPSO: a new inertia in [0.5, 1) for every iteration."""
    for _ in swarm.iterations():
        yield 0.5 + rng.uniform(1) / 2, 1.494, 1.494


def fine_grained(swarm: RelaxedSwarm, rng: Streams) -> Schedule:
    """FGIWPSO: a particle's inertia falls to 0.4, the faster the nearer it is to the leader."""
    w: Array | float = 0.9
    for progress in swarm.iterations():
        if progress:
            w = w - (w - 0.4) * np.exp(-swarm.distance_to_leader() * progress)
        yield w, 2.0, 2.0


def constriction(swarm: RelaxedSwarm, rng: Streams) -> Schedule:
    """Stand-in for the paper's CPSO, of which only the name is known: Clerc's constants."""
    for _ in swarm.iterations():
        yield 0.7298, 1.4962, 1.4962


def stable(swarm: RelaxedSwarm, rng: Streams) -> Schedule:
    """Stand-in for SAIWPSO: an inertia for each coordinate, and accelerations that stay stable.

    Two improvements in a row raise the inertia, the more the nearer x is to p; two failures
    lower it, the more the farther. Our own choices: the kernel, the constants, and accelerations
    at 90% of the limit of mean-square stability, c1 + c2 < 24 (1 - w^2) / (7 - 5 w).
    """
    w, before = np.full_like(swarm.x, 0.9), swarm.improved
    for _ in swarm.iterations():
        squares = (swarm.x - swarm.p) ** 2
        near = np.exp(-squares / (2 * squares.mean(axis=2, keepdims=True) + 1e-300))
        up, down = swarm.improved & before, ~(swarm.improved | before)
        w = (w + up * (0.1 * near + 0.005) - down * (0.9 * (1 - near) + 0.005)).clip(0.1, 0.9)
        before, c = swarm.improved, 0.9 * 12 * (1 - w**2) / (7 - 5 * w)
        yield w, c, c


RULES: dict[str, Callable[[RelaxedSwarm, Streams], Schedule]] = {
    "time-varying": time_varying,
    "random": random_inertia,
    "fine-grained": fine_grained,
    "constriction": constriction,
    "stable": stable,
}
