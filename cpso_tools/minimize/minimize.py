"""`minimize`: one run of an algorithm on a user's function."""

import inspect
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.optimize import OptimizeResult
from tqdm import tqdm

from cpso_lite.algorithms import get_algorithm
from cpso_lite.algorithms.hybrid.multistart import Options
from cpso_lite.errors import InputError
from cpso_lite.seeds_and_budget import parse_budget
from cpso_tools.minimize.constants import EVALS_PER_VARIABLE, MOST_EVALS, SLACK
from cpso_tools.minimize.functions import UserError
from cpso_tools.minimize.keywords import check_keywords, to_seed
from cpso_tools.minimize.parallel import open_map
from cpso_tools.minimize.progress import Progress, Stopped
from cpso_tools.minimize.search import Search, has_local_step
from cpso_tools.minimize.simulation import Simulation
from cpso_tools.minimize.translation import to_box, to_model, to_problem, to_start


def minimize(
    fun: Callable[..., Any],
    bounds: Any,
    constraints: Any = (),
    method: str = "hybrid-pso",
    seed: Any = 0,
    max_evals: int | None = None,
    vectorized: bool = False,
    *,
    args: Any = (),
    callback: Callable[..., Any] | None = None,
    tolerance: float | None = None,
    x0: Any = None,
    integrality: Any = None,
    workers: Any = 1,
    rng: Any = ...,
    disp: bool = False,
    **settings: Any,
) -> OptimizeResult:
    """Minimise `fun(x, *args)` within finite `bounds`, subject to `constraints`.

    Parameters
    ----------
    fun : callable
        The objective.
    bounds : Bounds or sequence
        `scipy.optimize.Bounds`, or a (lower, upper) pair for each variable.
    constraints : constraint or sequence
        One or more of `NonlinearConstraint`, `LinearConstraint` and SciPy's dicts, in which "ineq"
        means fun(x) >= 0. At each point they are called first, and then `fun`, unless the point
        breaks one that has `keep_feasible`.
    method : str
        Any id from `cpso-lite list`. Further keywords change its `settings`.
    seed, rng : int, Generator or None
        Whatever `numpy.random.default_rng` takes, which fixes the result. None draws one.
    max_evals : int, optional
        The points to evaluate. Without it `hybrid-pso` stops when more search is unlikely to help,
        and any method after 10,000 for each variable, up to 500,000.
    vectorized : bool
        Whether `fun` and the constraints take (dim, n) and return (n,) or (m, n).
    args : tuple
        Further arguments for `fun`, best as a tuple.
    callback : callable, optional
        `callback(intermediate_result)` or `callback(x)`, after each batch of evaluations. It stops
        the search by returning True or raising `StopIteration`.
    tolerance : float, optional
        How far off an equality may be. Without it they are met to about 12 digits.
    x0 : array_like, optional
        A starting point.
    integrality : array_like of bool, optional
        For each variable, whether it is an integer.
    workers : int or callable
        The processes that share a batch, -1 for all cores, or a map such as `Pool().map`.
    disp : bool
        Whether to show a progress bar, and print the message.

    Returns
    -------
    OptimizeResult
        It has `x`, `fun`, `success`, `message`, `nfev`, `nit` (the batches) and `maxcv`. `success`
        says that every constraint holds at `x`, not that `x` is optimal. After Ctrl-C, the
        `KeyboardInterrupt` has the best point so far as its `result`.

    Examples
    --------
    >>> disc = {"type": "ineq", "fun": lambda x: 1 - x @ x}
    >>> result = minimize(lambda x: x.sum(), [(-2, 2), (-2, 2)], disc, max_evals=200)
    >>> result.success, round(result.fun, 4)
    (True, -1.4142)
    """
    algorithm = get_algorithm(method)
    check_keywords(settings, algorithm, list(inspect.signature(minimize).parameters)[:-1])
    chosen = algorithm.settings(tolerance=SLACK if tolerance is None else tolerance, **settings)
    if rng is not ... and seed != 0:
        raise InputError("give either seed or rng, which are two names for one thing")
    lower, upper = to_box(bounds, x0)
    model = to_model(fun, constraints, args, len(lower))
    is_local = has_local_step(chosen)
    has_fixed = bool((lower == upper).any())
    simulation = Simulation(model, vectorized, tolerance, is_local, has_fixed)
    problem = to_problem(lower, upper, simulation, integrality)
    start = None if x0 is None else problem.round_to_steps(to_start(x0, lower, upper))
    options = Options(start, may_stop=max_evals is None, withholds=bool(model.guards))
    limit = min(EVALS_PER_VARIABLE * problem.dim, MOST_EVALS) if max_evals is None else max_evals
    budget = parse_budget(limit, 1 if is_local else chosen.swarm_size)
    seed = to_seed(seed if rng is ... else rng)
    with (
        open_map(workers) as simulation.map,
        tqdm(total=budget, unit=" evaluations", disable=not disp) as bar,
    ):
        progress = Progress(simulation, problem.steps, callback, bar)
        result = _conclude(Search(problem, algorithm, chosen, seed, budget, options, progress))
    near_miss = progress.near_miss.warning(result.x, result.fun, not progress.violation)
    yes_or_no = simulation.yes_or_no.warning() if simulation.sizes else ""
    for warning in filter(None, [yes_or_no, near_miss]):
        result.message += f" {warning}"
        warnings.warn(warning, stacklevel=2)
    if disp:
        print(result.message)
    return result


def _conclude(search: Search) -> OptimizeResult:
    so_far = search.progress.result
    try:
        reason = search.run()
    except Stopped:
        return OptimizeResult(so_far, success=False, message="The callback stopped the search.")
    except KeyboardInterrupt as interrupt:
        result = OptimizeResult(so_far, success=False, message="The search was interrupted.")
        vars(interrupt)["result"] = result
        interrupt.add_note(
            f"The best of {result.nfev:,} evaluations (f = {result.fun:.8g}, "
            f"maxcv = {result.maxcv:.3g}) is this exception's `result`."
        )
        raise
    except UserError as carrier:
        error = carrier.__cause__
    else:
        success = bool(search.progress.violation == 0)
        return OptimizeResult(so_far, success=success, message=_message(search, reason))
    raise error or AssertionError  # outside the handler, so that it gains no context


def _message(search: Search, reason: str | None) -> str:
    progress = search.progress
    result = progress.result
    if progress.violation == np.inf:
        return "No feasible point was found: every point gave NaN or infinity."
    if progress.violation:
        undefined = " There fun is NaN, or may not be asked." if np.isnan(result.fun) else ""
        least = f"x violates least (maxcv = {result.maxcv:.3g}).{undefined}"
        return f"No feasible point was found; {least}"
    message = f"Found a feasible point: the best of {result.nfev:,} evaluations."
    is_coarse = search.simulation.has_default_equalities and result.maxcv > SLACK  # by rounding
    if progress.residuals[: search.simulation.n_g].any():
        message += f" The inequalities leave no interior, and are met to {result.maxcv:.3g}."
    elif (progress.inexactness and result.maxcv) or is_coarse:
        message += f" The equalities could be met only to {result.maxcv:.3g}."
    if reason:
        message += f" Stopped early, as more search is unlikely to help: {reason}."
    elif search.options.may_stop:
        message += " Stopped at the default limit; a larger max_evals may find a better point."
    return message
