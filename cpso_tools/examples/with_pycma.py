"""pycma's CMA-ES with an augmented Lagrangian, in the unit box."""

from functools import lru_cache
from typing import Any

import cma
import numpy as np


def cma_es(problem: Any, seed: int) -> None:
    @lru_cache(1)  # pycma asks for f and the constraints apart
    def values(*z: float) -> tuple[float, list[float]]:
        f, g, h = problem.evaluate(problem.lower + np.array(z) * (problem.upper - problem.lower))
        return f[0], [*g[0], *(abs(h[0]) - 1e-4)]

    start = np.random.default_rng(seed).random(problem.dim)
    options = {"bounds": [0, 1], "seed": seed + 1, "verbose": -9}  # its seed 0 means the clock
    if not problem.n_g + problem.n_h:
        cma.fmin2(lambda z: values(*z)[0], start, 0.3, options)
        return
    cma.constraints_handler._Logger = cma.logger.LoggerDummy  # pycma's way to write no log files
    cma.fmin_con2(lambda z: values(*z)[0], start, 0.3, lambda z: values(*z)[1], options=options)
