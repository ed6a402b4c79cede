"""pygmo's differential evolution, under its self-adaptive penalty."""

from typing import Any

import numpy as np
import pygmo


def pygmo_de(problem: Any, seed: int) -> None:
    class Adapter:
        def fitness(self, x: Any) -> Any:
            f, g, h = problem.evaluate(x)
            return np.concatenate([f, g[0], abs(h[0]) - 1e-4])

        def get_bounds(self) -> Any:
            return problem.lower, problem.upper

        def get_nic(self) -> int:
            return problem.n_g + problem.n_h

    if problem.n_g + problem.n_h:
        method = pygmo.cstrs_self_adaptive(problem.max_evals, pygmo.de(seed=seed), seed=seed)
    else:  # the penalty refuses such a problem
        method = pygmo.de(problem.max_evals, ftol=0, xtol=0, seed=seed)
    pygmo.algorithm(method).evolve(pygmo.population(Adapter(), 40, seed=seed))
