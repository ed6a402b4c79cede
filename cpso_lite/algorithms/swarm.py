"""The parts that the swarms share: feasibility rules, personal bests, leaders and bounds."""

from functools import cache

import numpy as np

from cpso_lite.problems.problem import Array


def beats(violation: Array, merit: Array, other_violation: Array, other_merit: Array) -> Array:
    """The feasibility rules: the lower violation wins, or of two feasible points the lower f."""
    return (violation < other_violation) | (merit < other_merit)


@cache
def numbering(runs: int, particles: int) -> Array:
    """Each particle's flat number in its batch, which is how `pick` names it."""
    return np.arange(runs * particles).reshape(runs, particles)


def pick(values: Array, numbers: Array) -> Array:
    """The entries of (..., run, particle) `values` for the particles with these flat numbers."""
    shape = values.shape
    return values.reshape((*shape[:-2], shape[-2] * shape[-1])).take(numbers, -1)


def assign(values: Array, where: Array, new: Array) -> None:
    """`values.put(where, new)`, in half the time if `values` is contiguous."""
    if values.flags.c_contiguous:
        values.ravel()[where] = new
    else:
        values.put(where, new)


def overwrite(old: Array, new: Array, where: Array) -> None:
    """Copy the particles marked by `where`; they are few, so indexing beats a masked copy."""
    (numbers,) = where.ravel().nonzero()
    if len(numbers):
        entries = _row_starts(len(old), where.size) + numbers
        assign(old, entries, new.ravel()[entries])


@cache
def _row_starts(rows: int, length: int) -> Array:
    return length * np.arange(rows)[:, None]


class Bests:
    """Every particle's best position so far, by the feasibility rules."""

    def __init__(self, x: Array, violation: Array, merit: Array) -> None:
        self.x, self.violation, self.merit = x.copy(), violation.copy(), merit.copy()

    def update(self, x: Array, violation: Array, merit: Array) -> Array:
        """Take the points that beat their particle's best, and return which did."""
        better = beats(violation, merit, self.violation, self.merit)
        overwrite(self.x, x, better)
        # The winner of a pair has the lower violation and the lower merit.
        np.minimum(self.violation, violation, out=self.violation)
        np.minimum(self.merit, merit, out=self.merit)
        return better


@cache
def _ring(runs: int, particles: int, size: int) -> tuple[Array, Array, Array]:
    own = numbering(runs, particles)
    left, right = (np.roll(own.reshape(-1, size), step, 1).reshape(own.shape) for step in (1, -1))
    return own, left, right


def ring_leaders(violation: Array, merit: Array, itself: bool = True, size: int = 0) -> Array:
    """The number of the best of each particle's two neighbours and, if `itself`, of it too.

    The swarm forms one ring, or separate rings of `size`. Ties go to itself, then to the left.
    """
    own, left, right = _ring(*merit.shape, size or merit.shape[1])
    left_v, left_m = violation.take(left), merit.take(left)
    right_v, right_m = violation.take(right), merit.take(right)
    neighbour = np.where(beats(right_v, right_m, left_v, left_m), right, left)
    if not itself:
        return neighbour
    follow = beats(np.minimum(left_v, right_v), np.minimum(left_m, right_m), violation, merit)
    return np.where(follow, neighbour, own)


def pull(v: Array, strength: Array, target: Array, x: Array) -> None:
    """v += strength * (target - x), with one temporary array."""
    step = target - x
    step *= strength
    v += step


def group_leaders(violation: Array, merit: Array, groups: int = 1) -> Array:
    """The number of the best particle in each of a run's equal, consecutive groups."""
    size = merit.shape[1] // groups
    first = numbering(*merit.shape)[:, ::size]
    by_merit = first + merit.reshape(-1, groups, size).argmin(axis=2)
    by_violation = first + violation.reshape(-1, groups, size).argmin(axis=2)
    return np.where(violation.take(by_merit), by_violation, by_merit)


def clamp(x: Array, lower: Array, upper: Array) -> Array:
    """Clip in place, faster than `np.clip`; NaN goes to a bound."""
    return np.fmin(np.fmax(x, lower, out=x), upper, out=x)


def escapes(x: Array, lower: Array, upper: Array) -> tuple[Array, Array]:
    """The flat positions of the coordinates outside the box, and the bound that each crossed."""
    outside = x < lower
    outside |= x > upper
    (where,) = outside.ravel().nonzero()
    crossed = x.ravel()[where]
    if len(where):
        clamp(crossed, lower.ravel()[where], upper.ravel()[where])
    return where, crossed


def halfway_back(new: Array, old: Array, lower: Array, upper: Array) -> Array:
    """Move each coordinate outside midway from its old value to the bound; returns which."""
    where, bound = escapes(new, lower, upper)
    if len(where):
        assign(new, where, (old.ravel()[where] + bound) / 2)
    return where
