"""`minimize` and its peers on a COCO trial. A peer that ends by itself is started again."""

from collections.abc import Callable
from functools import partial
from itertools import count
from typing import Any

import cma
import numpy as np
from scipy import optimize

from benchmarks.coco_problems import Trial
from cpso_lite import minimize
from cpso_lite.problems.problem import Array

Solver = Callable[[Trial, int], object]


def _limits(trial: Trial, margin: float = 0, scale: Array | float = 1) -> dict[str, Any]:
    """A local solver may end a rounding error outside, where no point counts: hence the margin."""
    limit = optimize.NonlinearConstraint(lambda x: trial.g(x) / scale, -np.inf, -margin)
    return {"bounds": optimize.Bounds(trial.lower, trial.upper), "constraints": limit}


def ours(trial: Trial, seed: int, stops_by_itself: bool = False) -> None:
    budget = None if stops_by_itself else trial.budget
    minimize(trial.f, seed=seed, max_evals=budget, **_limits(trial))


def slsqp(trial: Trial, start: Array) -> None:
    optimize.minimize(trial.f, start, method="SLSQP", tol=1e-9, **_limits(trial, 1e-6))


def scaled_slsqp(trial: Trial, start: Array) -> None:
    """As an expert would call it: f and each constraint have unit gradients at the start."""
    gradients = np.vstack([optimize.approx_fprime(start, fun) for fun in (trial.f, trial.g)])
    scale = np.linalg.norm(gradients, axis=1)
    scale[scale == 0] = 1
    limits = _limits(trial, 1e-10, scale[1:])
    optimize.minimize(lambda x: trial.f(x) / scale[0], start, method="SLSQP", tol=1e-11, **limits)


def cobyqa(trial: Trial, start: Array) -> None:
    optimize.minimize(trial.f, start, method="COBYQA", tol=1e-8, **_limits(trial, 1e-7))


def multistart(local_search: Callable[[Trial, Array], None], trial: Trial, seed: int) -> None:
    rng = np.random.default_rng(seed)
    while True:
        local_search(trial, rng.uniform(trial.lower, trial.upper))


def differential_evolution(trial: Trial, seed: int) -> None:
    """Its default `tol` would stop it far from the targets."""
    rng = np.random.default_rng(seed)
    while True:
        optimize.differential_evolution(
            trial.f, maxiter=10**6, tol=1e-12, polish=False, rng=rng, **_limits(trial)
        )


def cma_es(trial: Trial, seed: int) -> None:
    """With an augmented Lagrangian, and twice the population at each restart."""
    cma.constraints_handler._Logger = cma.logger.LoggerDummy  # no log files
    rng = np.random.default_rng(seed)
    for restart in count():
        options = {
            "bounds": [trial.lower, trial.upper],
            "popsize_factor": 2**restart,
            "seed": rng.integers(1, 2**31),
            "verbose": -9,
        }
        start = rng.uniform(trial.lower, trial.upper)
        cma.fmin_con2(trial.f, start, 2, trial.g, options=options)


SOLVERS: dict[str, Solver] = {
    "`minimize`": ours,
    "SLSQP": partial(multistart, slsqp),
    "SLSQP, scaled": partial(multistart, scaled_slsqp),
    "COBYQA": partial(multistart, cobyqa),
    "`cma`": cma_es,
    "SciPy's DE": differential_evolution,
}
