"""CPSO-shake, the bi-population PSO with a shake of Cagnina, Esquivel and Coello, CEC 2007."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from cpso_lite.algorithms.final_best import Reported
from cpso_lite.algorithms.streams import Streams
from cpso_lite.algorithms.swarm import (
    Bests,
    clamp,
    group_leaders,
    numbering,
    overwrite,
    pick,
    ring_leaders,
)
from cpso_lite.algorithms.task import BaseSettings, Scores, Task, excess_of, merit_of
from cpso_lite.errors import InputError
from cpso_lite.problems.problem import Array, total

IDS = {
    "cpso-shake": (
        350_000, "CPSO-shake of cagnina2007: two small swarms with Gaussian steps and a shake",
        {"last_drop": 0.3}),
    "cpso": (
        350_000, "CPSO-shake's predecessor: one population, no shake, a fixed tolerance",
        {"populations": 1, "shake_chance": 0, "first_tolerance": 0}),
}  # fmt: skip


@dataclass(frozen=True)
class Settings(BaseSettings):
    swarm_size: int = 10  # Section V
    populations: int = 2
    w: float = 0.8
    gamma: float = 1.8  # all three learning factors
    pm_max: float = 0.4
    pm_min: float = 0.1
    gaussian_chance: float = 0.9  # Section IV-B
    shake_chance: float = 0.5  # Section IV-F
    shake_above: float = 0.1
    first_tolerance: float = 0.1  # Section IV-D; 0 keeps the final tolerance throughout
    # Interpretations. (9) gives the pull as psel, not psel - x; the rest is left open.
    shake_pull: Literal["printed", "difference"] = "printed"
    shake: Literal["moves", "velocity-only"] = "moves"
    shake_coin: Literal["particle", "cycle"] = "particle"
    draws: Literal["coordinate", "particle"] = "coordinate"  # the random factors of (4) and (9)
    gaussian_choice: Literal["coordinate", "particle"] = "coordinate"
    spread: Literal["deviation", "variance"] = "deviation"
    mutation: Literal["coordinate", "particle"] = "coordinate"
    keeping: Literal["clip", "lower", "redraw"] = "clip"
    # The share of the run at which the tolerance drops a third time. `cpso-shake` presets 0.3.
    last_drop: float = 0.75
    judge_again: bool = True  # whether personal bests are judged again at each new tolerance
    scale: Literal["largest-ever", "generation"] = "largest-ever"  # what divides a violation
    slack: float = 0  # by how much the swarm, but not the evaluator, lets an inequality be broken
    reported: Reported = "best-ever"  # Figure 3 returns the final best

    def __post_init__(self) -> None:
        if self.populations < 1 or self.swarm_size % self.populations:
            raise InputError(
                f"swarm_size {self.swarm_size} does not divide into "
                f"{self.populations} equal populations"
            )


def fly(task: Task, rng: Streams, s: Settings) -> Array | None:
    """Figure 3; the numbers in the margin are its lines."""
    swarm = Swarm(task, rng, s)  # 2-8
    cycles = task.generations(s.swarm_size)
    for cycle in range(1, cycles + 1):
        draws = swarm.draw()
        p_l, p_g = swarm.leaders()  # 13-15
        swarm.update_velocity(p_l, p_g, draws)  # 17
        swarm.update_position(p_l, draws)  # 18-22
        swarm.keep()  # 26
        swarm.shake(draws)  # 27-30
        pm = s.pm_max - (s.pm_max - s.pm_min) * cycle / cycles  # 31, by (7)
        swarm.mutate(pm, draws)  # 32
        scores = task.evaluate(swarm.x)  # 33
        swarm.bests.record(swarm.x, scores)  # 34
        swarm.update_tolerance(cycle / cycles)  # 35
    return swarm.result()  # 37-38


class Draws(NamedTuple):
    """The uniform random numbers of one cycle, in the order in which they are drawn."""

    r1: Array  # r1 to r3 multiply the learning factors of (4)
    r2: Array
    r3: Array
    r4: Array  # and r4 that of (9)
    flip: Array  # chooses between (5) and (6)
    shake: Array  # whether a particle is shaken
    selected: Array  # and by which personal best
    mutate: Array  # whether a particle mutates
    coordinate: Array  # in which coordinate
    value: Array  # and to which value


class Swarm:
    """The subpopulations lie side by side in one array, and share no leader (Section IV-E)."""

    def __init__(self, task: Task, rng: Streams, s: Settings) -> None:
        self.task, self.rng, self.s = task, rng, s
        self.lower, self.upper = task.box(s.swarm_size)
        self.width = self.upper - self.lower
        self.coordinates = np.arange(task.dim)[:, None, None]
        self.size = s.swarm_size // s.populations  # of one subpopulation
        self.first_of_population = numbering(task.runs, s.swarm_size) // self.size * self.size
        self.x = task.scatter(self.uniform())
        self.v = self.width * (self.uniform() - 0.5)
        scores = task.evaluate(self.x)
        self.bests = NormalisedBests(self.x, scores, tolerance_at(0, s), s.scale, s.slack)

    def leaders(self) -> tuple[Array, Array]:
        """The best of each particle's neighbourhood (Figure 1), and that of its subpopulation."""
        s, bests = self.s, self.bests
        of_ring = ring_leaders(bests.violation, bests.merit, size=self.size)
        of_population = group_leaders(bests.violation, bests.merit, s.populations)
        return pick(bests.x, of_ring), pick(bests.x, of_population.repeat(self.size, axis=1))

    def update_velocity(self, p_l: Array, p_g: Array, draws: Draws) -> None:
        """(4)."""
        s, x, p = self.s, self.x, self.bests.x
        pulls = draws.r1 * (p - x) + draws.r2 * (p_l - x) + draws.r3 * (p_g - x)
        self.v = s.w * (self.v + s.gamma * pulls)

    def update_position(self, p_l: Array, draws: Draws) -> None:
        """(6) with the chance `gaussian_chance`, and otherwise (5)."""
        s = self.s
        normal = self.rng.normal(self.task.dim, s.swarm_size)
        gaussian = bare_bones(self.bests.x, p_l, normal, s)
        self.x = np.where(draws.flip < s.gaussian_chance, gaussian, self.x + self.v)

    def keep(self) -> None:
        """Bring every coordinate back within its bounds (Section IV-G)."""
        self.x = clamp(self.replace_outside(self.x), self.lower, self.upper)

    def shake(self, draws: Draws) -> None:
        """(9), if too many particles are infeasible (Section IV-F)."""
        s = self.s
        # The share is that of the last evaluation: a fresh one would double the cost of a cycle.
        too_many = self.bests.infeasible_share > s.shake_above
        shaken = too_many & (draws.shake < s.shake_chance)
        selected = self.first_of_population + (draws.selected * self.size).astype(np.intp)
        p_sel = pick(self.bests.x, selected)
        v = s.w * self.v + s.gamma * draws.r4 * self.shake_pull(p_sel)
        self.v = np.where(shaken, v, self.v)
        self.move_shaken(shaken)

    def mutate(self, pm: float, draws: Draws) -> None:
        """With the chance pm, a particle has coordinates redrawn within their bounds."""
        coordinates, value = self.mutation(draws)
        mutated = (draws.mutate < pm) & coordinates
        redrawn = self.lower + value * self.width
        x = np.where(mutated, redrawn, self.x)
        self.x = np.minimum(x, self.upper)  # only absorbs rounding

    def update_tolerance(self, progress: float) -> None:
        """Section IV-D."""
        self.bests.tighten(tolerance_at(progress, self.s), self.s.judge_again)

    def uniform(self) -> Array:
        """U(0, 1) for each coordinate of each particle."""
        return self.rng.uniform(self.task.dim, self.s.swarm_size)

    # The interpretations. The default comes first in each method.

    def draw(self) -> Draws:
        s, n, dim = self.s, self.s.swarm_size, self.task.dim
        r1, r2, r3, r4 = self.rng.uniform(4, dim if s.draws == "coordinate" else 1, n)
        flip = self.rng.uniform(dim if s.gaussian_choice == "coordinate" else 1, n)
        coins, selected, mutate, coordinate, value = self.rng.uniform(5, n)
        shake = coins if s.shake_coin == "particle" else coins[:, :1]
        return Draws(r1, r2, r3, r4, flip, shake, selected, mutate, coordinate, value)

    def replace_outside(self, x: Array) -> Array:
        """What becomes of coordinates outside their bounds, before any that remain are clipped."""
        if self.s.keeping == "clip":
            return x
        share = self.uniform() if self.s.keeping == "redraw" else 0
        outside = (x < self.lower) | (x > self.upper)
        return np.where(outside, self.lower + share * self.width, x)

    def shake_pull(self, p_sel: Array) -> Array:
        return p_sel if self.s.shake_pull == "printed" else p_sel - self.x

    def move_shaken(self, shaken: Array) -> None:
        if self.s.shake == "moves":
            self.x = self.x + self.v * shaken
            self.keep()  # Figure 3 does not keep again

    def mutation(self, draws: Draws) -> tuple[Array | bool, Array]:
        """Which coordinates a mutation redraws, and their new values as shares of the range."""
        if self.s.mutation == "coordinate":
            chosen = (draws.coordinate * self.task.dim).astype(np.intp)
            return self.coordinates == chosen, draws.value
        return True, self.uniform()

    def result(self) -> Array | None:
        """None stands for the best point ever evaluated."""
        if self.s.reported == "best-ever":
            return None
        return pick(self.bests.x, group_leaders(self.bests.violation, self.bests.merit))


def bare_bones(p: Array, p_l: Array, normal: Array, s: Settings) -> Array:
    """(6), whose second argument may be the standard deviation or the variance."""
    spread = abs(p - p_l)
    deviation = spread if s.spread == "deviation" else np.sqrt(spread)
    return (p + p_l) / 2 + normal * deviation


def tolerance_at(progress: float, s: Settings) -> float:
    """Figure 2: a tenth at each of three evenly spaced moments, ending at the final tolerance."""
    if progress >= s.last_drop:
        return s.tolerance
    drops = int(3 * progress / s.last_drop)
    return max(s.first_tolerance / 10**drops, s.tolerance)


class NormalisedBests(Bests):
    """Personal bests, with each violation divided by the largest seen so far (Section IV-C)."""

    def __init__(
        self,
        x: Array,
        scores: Scores,
        tolerance: float,
        scale: str = "largest-ever",
        slack: float = 0,
    ) -> None:
        super().__init__(x, scores.violation, scores.merit)
        self.n_g, self.tolerance = scores.n_g, tolerance
        self.forgets, self.slack = scale == "generation", slack
        self.f, self.constraints = scores.f.copy(), scores.constraints.copy()
        self.excess = self._excess(self.constraints)
        self.largest = np.full_like(self.excess, np.finfo(float).tiny)
        self._rescale(self.excess)
        self.record(x, scores)

    def record(self, x: Array, scores: Scores) -> None:
        """Take the points that beat their particle's best, and note the share of infeasible."""
        excess = self._excess(scores.constraints)
        if self.forgets or np.count_nonzero(excess > self.largest):
            self._rescale(excess, forget=self.forgets)
        violation = total(excess / self.largest)
        self.infeasible_share = (violation > 0).sum(axis=1, keepdims=True) / violation.shape[1]
        better = self.update(x, violation, merit_of(scores.f, violation))
        if np.count_nonzero(better):
            overwrite(self.constraints, scores.constraints, better)
            overwrite(self.excess, excess, better)
            np.putmask(self.f, better, scores.f)

    def tighten(self, tolerance: float, judge_again: bool) -> None:
        """Judge later points by this tolerance and, if `judge_again`, the personal bests too."""
        changed = tolerance != self.tolerance
        self.tolerance = tolerance
        if judge_again and changed:
            self.excess = self._excess(self.constraints)
            self._rescale(self.excess)

    def _excess(self, constraints: Array) -> Array:
        """By how much each constraint is violated, with (8) for the equalities."""
        excess = excess_of(constraints, self.n_g, self.tolerance)
        if self.slack:
            excess[: self.n_g] = np.maximum(excess[: self.n_g] - self.slack, 0)
        return excess

    def _rescale(self, seen: Array, forget: bool = False) -> None:
        """Take the violations `seen` into the scale, and put the personal bests on it."""
        finite = np.where(seen < np.inf, seen, 0)
        largest = finite.max(axis=2, keepdims=True)
        if forget:  # a constraint that nothing seen violates keeps its scale
            self.largest = np.where(largest > 0, largest, self.largest)
        else:
            self.largest = np.maximum(self.largest, largest)
        self.violation = total(self.excess / self.largest)
        self.merit = merit_of(self.f, self.violation)
