"""SciPy's SLSQP, from ten random points."""

from functools import lru_cache
from typing import Any

import numpy as np
from scipy.optimize import Bounds, minimize


def slsqp(problem: Any, seed: int) -> None:
    # SciPy asks for f, g and h apart; the cache makes them one evaluation.
    values = lru_cache(2 * problem.dim + 2)(lambda *x: [v[0] for v in problem.evaluate([x])])
    limits = [
        {"type": "ineq", "fun": lambda x: -values(*x)[1] - 1e-8},  # so that it ends inside
        {"type": "ineq", "fun": lambda x: 0.9999e-4 + np.outer([1, -1], values(*x)[2]).ravel()},
    ]
    box = Bounds(problem.lower, problem.upper)
    for x in np.random.default_rng(seed).uniform(box.lb, box.ub, (10, problem.dim)):
        minimize(
            lambda x: values(*x)[0], x, method="SLSQP", bounds=box, constraints=limits, tol=1e-9
        )
