"""`hybrid-pso`: our own composition, not a paper's algorithm.

A ring swarm with draws for each particle (zielinski2006); a differential perturbation of personal
bests with partners drawn once a vector (munoz2005); normalised violations (mezura2009); a
shrinking equality tolerance (cagnina2007); restarts; and rounds of SLSQP from the personal bests.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cpso_lite.algorithms.local_search import LocalSearch
from cpso_lite.algorithms.streams import Streams
from cpso_lite.algorithms.swarm import (
    Bests,
    clamp,
    halfway_back,
    numbering,
    overwrite,
    pick,
    pull,
    ring_leaders,
)
from cpso_lite.algorithms.task import BaseSettings, Task, excess_of, merit_of
from cpso_lite.problems.problem import Array, total

ROUNDS = (0.002, 0.02, 0.1, 0.4, 0.9)  # the shares of the budget at which SLSQP takes a turn
COLLAPSE = 1e-9  # the relative spread of f at which a swarm starts afresh


@dataclass(frozen=True)
class Settings(BaseSettings):
    w: float = 0.8
    c1: float = 0.5
    c2: float = 2.0
    perturbations: int = 3  # for each flight
    crossover: float = 0.9
    shrink_until: float = 0.5  # the share of the budget at which the tolerance is final
    local_step: bool = True


def fly(task: Task, rng: Streams, s: Settings) -> None:
    n = s.swarm_size
    lower, upper = task.box(n)
    x = task.scatter(rng.uniform(task.dim, n))
    v = np.zeros_like(x)
    bests = Memory(task, x, s)
    v_min, v_max = (lower - upper) / 2, (upper - lower) / 2
    rounds = [share * task.budget for share in ROUNDS if s.local_step]

    def inside(new: Array, old: Array) -> Array:
        halfway_back(new, old, lower, upper)
        return new

    while task.running:
        for run in bests.collapsed():  # the evaluator keeps what it had found
            x[:, [run]] = task.scatter(rng.generators[run].random((task.dim, 1, n)))
            v[:, run] = 0
            bests.forget(run, x)
        bests.tighten(task.spent() / task.budget)
        r1, r2 = rng.uniform(2, n)
        v *= s.w
        pull(v, s.c1 * r1, bests.x, x)
        pull(v, s.c2 * r2, pick(bests.x, ring_leaders(bests.violation, bests.merit)), x)
        x = inside(x + clamp(v, v_min, v_max), x)
        bests.offer(x)
        for _ in range(s.perturbations):
            bests.offer(inside(perturbation(bests.x, rng.uniform(6, n), s.crossover), bests.x))
        if rounds and task.spent() >= rounds[0]:
            rounds.pop(0)
            # Some 150 steps of SLSQP, but no more than a sixteenth of the budget.
            allowance = min(150 * (task.dim + 2), task.budget // 16, task.budget - task.spent())
            for run in range(task.runs):
                search = LocalSearch(task, run, allowance, s.tolerance)
                search.descend_from(starts(bests, run, task, rng.generators[run]))


def perturbation(p: Array, draws: Array, crossover: float) -> Array:
    """p[a] + F (p[b] - p[c]), F in [0.5, 0.9], on a run of coordinates of geometric length."""
    dim, runs, n = p.shape
    a, b, c = numbering(runs, n)[:, :1] + (draws[:3] * n).astype(np.intp)
    mutant = pick(p, a) + (0.5 + 0.4 * draws[3]) * (pick(p, b) - pick(p, c))
    first = np.floor(draws[4] * dim)
    length = np.log(1 - draws[5]) / min(np.log(crossover), -1e-300)  # endless at crossover 1
    offset = np.arange(dim)[:, None, None] - first
    return np.where((offset >= 0) & (offset <= length) | (offset + dim <= length), mutant, p)


def starts(bests: "Memory", run: int, task: Task, rng: np.random.Generator) -> Iterator[Array]:
    """The best personal best, then by turns another one and a fresh point."""
    yield bests.x[:, run, np.lexsort((bests.merit[run], bests.violation[run]))[0]]
    while True:
        yield task.scatter(rng.random((task.dim, 1, 1))).ravel()
        yield bests.x[:, run, rng.integers(bests.x.shape[2])]


class Memory(Bests):
    """Personal bests, judged at a shrinking tolerance, on the scale of the first swarm."""

    def __init__(self, task: Task, x: Array, s: Settings) -> None:
        scores = task.evaluate(x)
        super().__init__(x, scores.violation, scores.merit)
        self.task, self.settings = task, s
        self.f, self.constraints, self.n_g = scores.f.copy(), scores.constraints.copy(), scores.n_g
        sizes = np.sort(abs(self.constraints), axis=2)
        typical = sizes[..., s.swarm_size // 2, None]
        self.scale = np.where((typical > 0) & (typical < np.inf), typical, 1)
        small = sizes[self.n_g :, :, s.swarm_size // 5, None]
        self.first_tolerance = np.maximum(np.where(small < np.inf, small, 0), s.tolerance)
        self.tighten(0)

    def collapsed(self) -> list[int]:
        """The runs whose personal bests are all feasible and no longer differ in f."""
        lowest = self.merit.min(axis=1)
        return np.flatnonzero(self.merit.max(axis=1) - lowest < COLLAPSE * abs(lowest)).tolist()

    def forget(self, run: int, x: Array) -> None:
        self.x[:, run], self.f[run], self.constraints[:, run] = x[:, run], np.inf, np.inf

    def tighten(self, progress: float) -> None:
        s = self.settings
        left = max(0, 1 - progress / s.shrink_until) if s.shrink_until else 0
        self.tolerance = self.first_tolerance**left * s.tolerance ** (1 - left)
        self.violation, self.merit = self._judge(self.f, self.constraints)

    def offer(self, x: Array) -> None:
        scores = self.task.evaluate(x)
        better = self.update(x, *self._judge(scores.f, scores.constraints))
        overwrite(self.constraints, scores.constraints, better)
        np.putmask(self.f, better, scores.f)

    def _judge(self, f: Array, constraints: Array) -> tuple[Array, Array]:
        violation = total(excess_of(constraints, self.n_g, self.tolerance) / self.scale)
        return violation, merit_of(f, violation)
