"""Problems whose difficulty is the search: feasible sets in pieces, long valleys, coupled integers.

Each instance has its own shift, rotation or coefficients, and a known least value of f.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product

import numpy as np
from scipy.optimize import brentq

from cpso_lite import Problem
from cpso_lite.problems.problem import Array, Values

Generator = np.random.Generator
HALF_WIDTH = 20  # of the box of the problems in pieces, in periods of their constraints
FAR = 15  # periods from the feasible set to the minimum of f alone, in every direction of z

# Constraints that hold at z = 0 and in many separate pieces, as (g, h).
PIECES: dict[str, Callable[[Array], tuple[list[Array], list[Array]]]] = {
    "islands": lambda z: ([(1 - np.cos(2 * np.pi * z)).sum(axis=0) - 0.5], []),
    "bands": lambda z: ([*(0.5 - np.cos(2 * np.pi * z))], []),
    "ripples": lambda z: ([], [(z * np.sin(2 * np.pi * z)).sum(axis=0)]),
}


def in_pieces(kind: str, is_far: bool, rng: Generator, dim: int = 10) -> Problem:
    """The minimum of f alone is feasible, or else lies far behind the further constraints z <= 0.

    The optimum is z = 0 either way.
    """
    shift = rng.uniform(-4, 4, (dim, 1))
    weights = 10 ** rng.uniform(-1, 1, dim)
    rotation = _rotation(rng, dim)
    centre = FAR if is_far else 0

    def formulas(x: Array) -> Values:
        z = rotation @ (x - shift)
        g, h = PIECES[kind](z)
        if is_far:
            g = [*g, *z]
        return weights @ ((z - centre) ** 2 - centre**2), g, h

    return Problem(kind, [-HALF_WIDTH] * dim, [HALF_WIDTH] * dim, formulas, best_f=0)


def bounded_islands(rng: Generator, dim: int = 10) -> Problem:
    """Islands at z <= 0 by a single constraint, so no relaxed problem has a feasible optimum."""
    shift = rng.uniform(-4, 4, (dim, 1))
    rotation = _rotation(rng, dim)

    def term(z: Array) -> Array:
        return 1 - np.cos(2 * np.pi * z) + np.maximum(z, 0) ** 2 - 0.5 / dim

    best = brentq(term, 0, 0.25, xtol=1e-15)  # every z, by symmetry

    def formulas(x: Array) -> Values:
        z = rotation @ (x - shift)
        return ((z - FAR) ** 2 - (best - FAR) ** 2).sum(axis=0), [term(z).sum(axis=0)], []

    return Problem("bounded islands", [-HALF_WIDTH] * dim, [HALF_WIDTH] * dim, formulas, best_f=0)


def _rotation(rng: Generator, dim: int) -> Array:
    return np.linalg.qr(rng.standard_normal((dim, dim)))[0]


def valley(rng: Generator, dim: int = 30) -> Problem:
    """Rosenbrock's function in a wide box, within a ball that does not bind at the optimum."""
    shift = rng.uniform(-50, 50, (dim, 1))

    def formulas(x: Array) -> Values:
        z = x - shift
        f = (100 * (z[1:] - z[:-1] ** 2) ** 2 + (1 - z[:-1]) ** 2).sum(axis=0)
        return f, [(z**2).sum(axis=0) - 100 * dim], []

    return Problem("valley", [-100] * dim, [100] * dim, formulas, best_f=0)


def gears(rng: Generator) -> Problem:
    """Four gears of 12 to 60 teeth; f is the error of their ratio, in percent."""
    a, b, c, d = rng.integers(12, 61, 4)

    def formulas(x: Array) -> Values:
        return 100 * abs(x[0] * x[1] / (x[2] * x[3]) * (c * d) / (a * b) - 1), [], []

    return Problem("gears", [12] * 4, [60] * 4, formulas, best_f=0, steps=[1] * 4)


def allocation(rng: Generator, dim: int = 12) -> Problem:
    """Whole numbers with a given sum, so that no variable can move alone."""
    best = rng.integers(0, 101, (dim, 1))
    weights = rng.uniform(1, 10, dim)

    def formulas(x: Array) -> Values:
        excess = (x - best).sum(axis=0)
        return weights @ (x - best) ** 2 + 300 * excess, [], [excess]

    return Problem("allocation", [0] * dim, [100] * dim, formulas, best_f=0, steps=[1] * dim)


def integer_valley(rng: Generator, dim: int = 6) -> Problem:
    """Neighbouring whole numbers must move together."""
    best = rng.integers(-40, 41, (dim, 1))

    def formulas(x: Array) -> Values:
        z = x - best
        return 100 * ((z[::2] - 2 * z[1::2]) ** 2).sum(axis=0) + abs(z).sum(axis=0), [], []

    return Problem("integer valley", [-100] * dim, [100] * dim, formulas, 0, steps=[1] * dim)


def kinds() -> Iterator[tuple[str, Callable[[Generator], Problem], int]]:
    """The name of each kind, its maker, and its evaluations for each variable."""
    for is_far, kind in product((False, True), PIECES):
        place = "far away" if is_far else "feasible"
        yield f"{kind}, free optimum {place}", partial(in_pieces, kind, is_far), 1000
    yield "islands by one constraint, free optimum far away", bounded_islands, 1000
    yield "Rosenbrock's valley, 30-D", valley, 1000
    yield "gear ratio", gears, 1000
    yield "integers with a given sum", allocation, 200
    yield "integer valley", integer_valley, 200
