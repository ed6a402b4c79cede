"""`minimize`: one run of an algorithm on a user's function."""

import inspect
import secrets
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.optimize import OptimizeResult

from cpso_lite.algorithms import get_algorithm
from cpso_lite.algorithms.evaluator import Evaluator
from cpso_lite.algorithms.task import Scores, excess_of
from cpso_lite.errors import InputError
from cpso_lite.experiment.parameters import parse_budget, parse_seeds
from cpso_lite.optimize.translation import UserError, to_problem
from cpso_lite.problems.problem import Array

EVALS_PER_VARIABLE = 10_000


class Stopped(BaseException):
    """The callback has asked to stop."""


def minimize(
    fun: Callable[..., Any],
    bounds: Any,
    constraints: Any = (),
    method: str = "hybrid-pso",
    seed: int | None = 0,
    max_evals: int | None = None,
    vectorized: bool = False,
    *,
    args: Any = (),
    callback: Callable[..., Any] | None = None,
    tolerance: float = 1e-4,
    **settings: Any,
) -> OptimizeResult:
    """Minimise `fun(x, *args)` within finite `bounds`, subject to `constraints`.

    bounds: `scipy.optimize.Bounds`, or a (lower, upper) pair for each variable.
    constraints: one or more of `NonlinearConstraint`, `LinearConstraint` and SciPy's dicts, in
        which "ineq" means fun(x) >= 0.
    method: any id from `cpso-lite list`. Further keywords change its `settings`.
    seed: the same seed gives the same result; None draws one.
    max_evals: by default 10,000 for each variable, up to 500,000.
    vectorized: whether `fun` and the constraints take (dim, n) and return (n,) or (m, n).
    callback: `callback(intermediate_result)` or `callback(x)`, after each batch of evaluations.
        It stops the search by returning True or raising `StopIteration`.
    tolerance: an equality holds if it is off by no more than this.

    The result has `x`, `fun`, `success`, `message`, `nfev` and `maxcv`. `success` says that the
    search ended at a feasible point, not that this point is optimal.
    """
    algorithm = get_algorithm(method)
    chosen = algorithm.settings(tolerance=tolerance, **settings)
    problem = to_problem(fun, bounds, constraints, args, vectorized)
    default = min(EVALS_PER_VARIABLE * problem.dim, 500_000)
    budget = parse_budget(default if max_evals is None else max_evals, chosen.swarm_size)
    seeds = parse_seeds(secrets.randbits(32) if seed is None else seed)
    if len(seeds) > 1:
        raise InputError(f"minimize takes one seed, not {seed!r}")
    books = Evaluator(problem, seeds, chosen, budget)
    result = OptimizeResult(x=None, fun=np.nan, nfev=0, maxcv=np.nan)

    def evaluate(x: Array, run: int | None = None) -> Scores:
        before = books.violation[0], books.f[0]
        scores = books.evaluate(x, run)
        result.update(x=books.x[:, 0].copy(), nfev=books.spent())
        if (books.violation[0], books.f[0]) != before:
            best = ((x[:, 0] == books.x).all(axis=0) & (scores.f[0] == books.f[0])).argmax()
            broken = excess_of(scores.constraints, scores.n_g, 0)[:, 0, best]
            result.update(fun=float(books.f[0]), maxcv=float(broken.max(initial=0)))
        if callback and _wants_to_stop(callback, OptimizeResult(result, x=result.x.copy())):
            raise Stopped
        return scores

    try:
        books.fly(algorithm.module.fly, replace(books.task, evaluate=evaluate))
    except Stopped:
        return OptimizeResult(result, success=False, message="The callback stopped the search.")
    except UserError as carrier:
        error = carrier.__cause__
    else:
        return OptimizeResult(result, **_outcome(books.violation[0], result))
    raise error or AssertionError  # outside the handler, so that it gains no context


def _outcome(violation: float, result: OptimizeResult) -> dict[str, Any]:
    if violation == 0:
        message = f"Found a feasible point: the best of {result.nfev:,} evaluations."
    elif violation < np.inf:
        message = f"No feasible point was found; x violates least (maxcv = {result.maxcv:.3g})."
    else:
        message = "No feasible point was found: every point gave NaN or infinity."
    return {"success": bool(violation == 0), "message": message}


def _wants_to_stop(callback: Callable[..., Any], result: OptimizeResult) -> bool:
    try:
        names = list(inspect.signature(callback).parameters)
    except ValueError:  # some built-ins have no signature
        names = []
    try:
        if names == ["intermediate_result"]:
            return bool(callback(intermediate_result=result))
        # differential_evolution's older form also takes its convergence, which swarms lack.
        return bool(callback(result.x, *[0.0][: "convergence" in names]))
    except StopIteration:
        return True
    except Exception as error:
        raise UserError from error
