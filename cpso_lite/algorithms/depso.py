"""DEPSO of Zhang and Xie (2003), which munoz2005 quotes: swarm and differential steps in turn.

We have not seen the whole paper. The steps and the defaults are those of Xie's later program
(xfxie/depso, release 1.0.004), so no line has an equation number.
"""

from dataclasses import dataclass

import numpy as np

from cpso_lite.algorithms.streams import Streams
from cpso_lite.algorithms.swarm import clamp, group_leaders, numbering, overwrite, pick
from cpso_lite.algorithms.task import BaseSettings, Task, merit_of
from cpso_lite.problems.problem import Array

IDS: dict[str, tuple[object, ...]] = {
    "depso": (140_000, "global-best PSO with a differential step", {}, 2)
}


@dataclass(frozen=True)
class Settings(BaseSettings):
    swarm_size: int = 70
    w: float = 0.729
    c1: float = 1.494
    c2: float = 1.494
    scaling: float = 0.5  # F
    crossover: float = 0.9  # CR


def fly(task: Task, rng: Streams, s: Settings) -> None:
    n, dim = s.swarm_size, task.dim
    lower, upper = task.box(n)
    width = upper - lower
    p, x, x_old = (task.scatter(rng.uniform(dim, n)) for _ in range(3))  # only p is evaluated
    scores = task.evaluate(p)
    f, violation = scores.f.copy(), scores.violation.copy()

    for generation in range(1, task.generations(n) + 1):
        g = pick(p, group_leaders(violation, merit_of(f, violation)))
        if generation % 2:  # the differential step leaves x where it is
            y = differential_step(p, g, rng, s)
            y = np.where((y < lower) | (y > upper), task.scatter(rng.uniform(dim, n)), y)
        else:  # the swarm step, in a box whose opposite faces are joined
            r1, r2 = rng.uniform(2, dim, n)
            y = x + s.w * shortest(x - x_old, width)
            y += s.c1 * r1 * shortest(p - x, width) + s.c2 * r2 * shortest(g - x, width)
            x_old, x = x, wrapped(y, lower, upper)
            y = x
        new = task.evaluate(y)
        kept = (new.violation < violation) | (new.violation == violation) & (new.f <= f)
        overwrite(p, y, kept)
        np.putmask(f, kept, new.f)
        np.putmask(violation, kept, new.violation)


def differential_step(p: Array, g: Array, rng: Streams, s: Settings) -> Array:
    """A personal best with some coordinates, and at least one, from g + F (a - b + c - d)."""
    dim, runs, n = p.shape
    partners = numbering(runs, n)[:, :1] + rng.index(n, 4, n)
    a, b, c, d = (pick(p, partner) for partner in partners)
    crossed = rng.uniform(dim, n) < s.crossover
    crossed |= np.arange(dim)[:, None, None] == rng.index(dim, n)
    return np.where(crossed, g + s.scaling * (a - b + c - d), p)


def shortest(difference: Array, width: Array) -> Array:
    """The difference of two coordinates, taken the short way round."""
    return difference - np.copysign(width, difference) * (2 * abs(difference) > width)


def wrapped(y: Array, lower: Array, upper: Array) -> Array:
    """What leaves through one face enters through the other. The rest stays, to the last bit."""
    turns = np.floor((y - lower) / (upper - lower)) * (y != upper)
    return clamp(y - turns * (upper - lower), lower, upper)
