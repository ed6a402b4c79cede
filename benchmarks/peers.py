"""The same job in each library: a swarm of 50 on one CEC 2006 problem.

Each function does some runs and returns the evaluations that it made. The peers go run by run,
so their rate does not depend on the number of runs, and the slow ones get a shorter sample.
"""

from typing import Any

import numpy as np

from cpso_lite import get_problem, run
from cpso_lite.problems.problem import Array

SWARM = 50
RUNS = 25
BUDGET = 50_000
W = 0.8
C1 = 0.5
C2 = 2.0


def ours(name: str, runs: int = RUNS) -> int:
    return int(run("zielinski-pso", name, range(runs), BUDGET).evals.sum())


def problem_alone(name: str) -> int:
    problem = get_problem(name)
    rng = np.random.default_rng(0)
    points = rng.uniform(problem.lower, problem.upper, (SWARM * RUNS, problem.dim)).T.copy()
    for _ in range(BUDGET // SWARM):
        problem.evaluate_columns(points)
    return RUNS * BUDGET


def pygmo(name: str, variant: int = 3) -> int:
    """Variant 3 draws once for a particle, which makes it the fastest. The default is 5."""
    import pygmo as pg

    problem = pg.problem(pg.unconstrain(pg.cec2006(int(name[1:])), "kuri"))
    evals = 0
    for seed in range(4):
        ring = {"neighb_type": 2, "neighb_param": 2}
        swarm = pg.pso_gen(BUDGET // SWARM - 1, W, C1, C2, 0.5, variant, seed=seed, **ring)
        population = pg.algorithm(swarm).evolve(pg.population(problem, SWARM, seed=seed))
        evals += population.problem.get_fevals()
    return evals


def pyswarms(name: str) -> int:
    """A fixed ring, and our vectorised problem with a penalty, since it has no constraints."""
    from pyswarms.single import LocalBestPSO

    problem = get_problem(name)
    generations = 300

    def cost(points: Array) -> Array:
        f, g, h = problem.evaluate(points)
        penalty = g.clip(0).sum(axis=1) + (abs(h) - 1e-4).clip(0).sum(axis=1)
        return np.fmin(f + 1e6 * penalty, 1e300)

    options = {"w": W, "c1": C1, "c2": C2, "k": 3, "p": 2}
    bounds = problem.lower, problem.upper
    swarm = LocalBestPSO(SWARM, problem.dim, options, bounds, bh_strategy="nearest", static=True)
    swarm.optimize(cost, generations, verbose=False)
    return SWARM * generations


def pymoo(name: str) -> int:
    """Global best, since it has no ring; without adaptation, and on our vectorised problem."""
    from pymoo.algorithms.soo.nonconvex.pso import PSO
    from pymoo.core.problem import Problem
    from pymoo.optimize import minimize

    problem = get_problem(name)
    _, g, h = problem.evaluate(problem.upper)

    class Vectorised(Problem):
        def _evaluate(self, points: Array, out: dict[str, Array], *_: Any, **__: Any) -> None:
            out["F"], out["G"], out["H"] = problem.evaluate(points)

    counts = {"n_ieq_constr": g.size, "n_eq_constr": h.size}
    wrapped = Vectorised(problem.dim, xl=problem.lower, xu=problem.upper, **counts)
    swarm = PSO(SWARM, w=W, c1=C1, c2=C2, adaptive=False, pertube_best=False)
    return int(minimize(wrapped, swarm, ("n_gen", 40), seed=0).algorithm.evaluator.n_eval)
