"""How far off each constraint may be, judged by its terms at one point.

An inequality must hold exactly, unless the inequalities leave no interior. An equality without a
given tolerance has some slack, since a swarm cannot find a thin band and noise may leave none.
"""

from typing import NamedTuple

import numpy as np

from cpso_lite.problems.problem import Array, Problem
from cpso_tools.minimize import constants as c


class Terms(NamedTuple):
    """Two sizes of each constraint near x, both including the limit that it is compared with."""

    x: Array
    exact: Array  # the sum of |x_i dc/dx_i|, to which rounding errors are proportional
    size: Array  # the same with each |x_i| at least its coarse move, so as not to vanish at 0


def typical_values(h: Array, has_fixed: bool) -> Array:
    """Of each equality in the first sample; NaN if that tells nothing of its terms."""
    typical = np.full(len(h), np.nan)
    for i, sizes in enumerate(abs(h)):
        sizes = sizes[(sizes > 0) & (sizes < np.inf)]
        # If only fixed variables enter it, its value is a residual.
        if len(sizes) > 1 and not (has_fixed and np.ptp(sizes) == 0):
            typical[i] = np.median(sizes)
    return typical


def first_slack(typical: Array) -> Array:
    """Of each equality, guessed from its typical value, until a point is checked."""
    least = c.ROUNDING / c.HEADROOM * typical
    most = c.RELATIVE_SLACK * typical
    return in_powers_of_two(np.fmin(np.fmax(c.SLACK, least), most))


def neighbours(problem: Problem, x: Array) -> Array:
    """Rows of points: a coarse move of each continuous variable, then a fine one.

    Where the bounds allow it they go opposite ways, so that a cliff beside x shows in only one.
    """
    scale = _scale(problem, x)
    free = continuous(problem)
    moves = np.vstack([np.diag(step * scale)[free] for step in (c.COARSE_MOVE, -c.FINE_MOVE)])
    fits = (problem.lower <= x + moves) & (x + moves <= problem.upper)
    return np.where(fits, x + moves, x - moves).clip(problem.lower, problem.upper)


def terms_at(problem: Problem, x: Array, changes: Array, limits: Array) -> Terms:
    """From the `changes` of the constraints, a row each, between x and its `neighbours`."""
    free = continuous(problem)
    gradients = abs(changes) / abs(neighbours(problem, x) - x).sum(axis=1)
    coarse, fine = np.split(np.where(np.isfinite(gradients), gradients, 0), 2, axis=1)
    exact = np.where(fine > c.JUMP * coarse, 0, np.minimum(coarse, fine)) @ abs(x[free])
    size = coarse @ np.maximum(abs(x), c.COARSE_MOVE * _scale(problem, x))[free]
    return Terms(x, exact + abs(limits), size + abs(limits))


def equality_slack(terms: Terms, size_unknown: Array, headroom: float) -> Array:
    """At most SLACK, unless rounding alone exceeds it; `size_unknown` applies where it is > 0."""
    relative = np.minimum(c.SLACK, c.RELATIVE_SLACK * terms.size / headroom)
    return np.maximum(np.maximum(relative, size_unknown), c.ROUNDING * terms.exact / headroom)


def thin_slack(terms: Terms, headroom: float) -> Array:
    """Of inequalities without an interior, such as an equality written as two, or as a square."""
    relative = np.minimum(c.THIN_SLACK, c.RELATIVE_THIN_SLACK * terms.size)
    return np.maximum(relative, c.ROUNDING * terms.exact) / headroom


def exact_slack(terms: Terms) -> Array:
    """What a relative change of x by EXACT would do to each constraint; infinite if nothing."""
    slack = c.EXACT * terms.size
    return in_powers_of_two(np.where(slack > 0, slack, np.inf))


def in_powers_of_two(slack: Array) -> Array:
    """SLACK times the next power of two, so that scaling an equality to SLACK loses no bit."""
    return c.SLACK * 2.0 ** np.ceil(np.log2(slack / c.SLACK))


def continuous(problem: Problem) -> Array:
    return np.flatnonzero((problem.lower < problem.upper) & (problem.steps == 0))


def _scale(problem: Problem, x: Array) -> Array:
    return np.minimum(np.maximum(abs(x), 1), problem.upper - problem.lower)
