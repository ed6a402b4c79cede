"""The search of a box for one point that meets several conditions at once."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import linprog

from cpso_lite.problems.problem import Array

SLACK = 0.01  # of a condition's change over the box: for curvature, and noise in tiny differences
STEPS = 12


def has_witness(excess: Callable[[Array], Array], low: Array, high: Array) -> bool:
    """Whether `excess`, from rows of points to rows of values, is nowhere positive at some point.

    Linear programs in a shrinking region; the formulas then judge the point that is found.
    """
    radius = (high - low) / 2
    x = low + 0.999 * radius  # just off the centre, since g17 jumps at round numbers
    values, changes, _ = _probe(excess, x, radius, low, high)
    if not np.isfinite(values).all():
        return False
    reach = abs(changes).sum(axis=0)
    if (values > 2 * reach).any():
        return False
    near = (values > -2 * reach) & (reach > 0)
    small, large = np.sort(np.split(abs(changes), 2), axis=0)
    jumps = (small > 0) & (large > 1e4 * small)
    reach = np.where(jumps, 2 * small, small + large).sum(axis=0)  # a jump earns no slack

    def worst(values: Array) -> float:
        return float(np.nan_to_num(values[near] / reach[near], nan=np.inf).max(initial=-np.inf))

    dim = len(x)
    for _ in range(STEPS):
        values, changes, moves = _probe(excess, x, radius, low, high)
        if worst(values) <= SLACK:
            return True
        # The unknowns are the share of each move, and the largest excess that remains.
        rows = np.vstack([(changes[:, near] / reach[near]).T, np.tile(np.eye(dim), 2)])
        remains = np.concatenate([-np.ones(near.sum()), np.zeros(dim)])
        plan = linprog(
            np.eye(2 * dim + 1)[-1],
            np.column_stack([rows, remains]),
            np.concatenate([-values[near] / reach[near], np.ones(dim)]),
            bounds=[(0, 1)] * (2 * dim) + [(-1, None)],
        )
        if not plan.success or plan.fun > worst(values) - SLACK / 100:
            radius = radius / 4
            continue
        trial = np.clip(x + plan.x[:-1] @ moves, low, high)
        if worst(excess(trial[None])[0]) < worst(values):
            x = trial
        else:
            radius = radius / 2
    return worst(excess(x[None])[0]) <= SLACK


def _probe(
    excess: Callable[[Array], Array], x: Array, radius: Array, low: Array, high: Array
) -> tuple[Array, Array, Array]:
    """The values at x, and their changes under the moves of one coordinate down or up."""
    moves = np.vstack(
        [np.diag(np.maximum(-radius, low - x)), np.diag(np.minimum(radius, high - x))]
    )
    values = excess(x + np.vstack([0 * x, moves]))
    with np.errstate(invalid="ignore"):
        changes = np.nan_to_num(values[1:] - values[0], nan=0, posinf=0, neginf=0)
    return values[0], changes, moves
