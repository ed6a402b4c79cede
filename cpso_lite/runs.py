"""Computing runs: one row a seed."""

from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from math import ceil
from typing import Any

import numpy as np
import pandas as pd

from cpso_lite.algorithms import get_algorithm
from cpso_lite.algorithms.evaluator import Evaluator, Fly
from cpso_lite.algorithms.final_best import ending_on
from cpso_lite.algorithms.task import BaseSettings
from cpso_lite.first_success import UNTIL_SUCCESS, can_stop_early, runs_until_success
from cpso_lite.problems import get_problem
from cpso_lite.problems.problem import Problem
from cpso_lite.seeds_and_budget import parse_budget, parse_seeds
from cpso_lite.success import target

# NumPy's fixed cost for a call is spread over a batch, until its arrays hold about this many
# coordinates. Beyond that a batch is no faster, and more is lost when one is interrupted.
FULL_BATCH_COORDINATES = 25_000
BATCH_RUNS = (64, 256)  # the limit on a batch's runs lies in this range
MAX_BATCH_COORDINATES = 500_000  # keeps a worker's arrays under some 200 MB


def run(
    algorithm: str,
    problem: str | Problem,
    seeds: object = 0,
    max_evals: int | str | None = None,
    *,
    until_success: bool = False,
    **settings: Any,
) -> pd.DataFrame:
    """Run `algorithm` once for each seed, and return one row a run. Nothing is read or stored.

    Parameters
    ----------
    algorithm : str
        An id from `cpso-lite list`.
    problem : str or Problem
        One of ours by name, or your own.
    seeds : int, str or iterable of int
        Such as 7, "0-4" or range(25). A run depends on its seed alone.
    max_evals : int or str, optional
        The evaluations of each run; by default, the budget of the algorithm's paper.
    until_success : bool
        Whether a run ends at its first success.
    **settings
        Changes to the algorithm's default settings.

    Returns
    -------
    pandas.DataFrame
        docs/batches.md explains the columns.

    Examples
    --------
    >>> runs = run("zielinski-pso", "g08", seeds="0-2", max_evals=10_000)
    >>> runs.f.round(4).tolist()
    [-0.0958, -0.0958, -0.0958]
    """
    settings = settings | {UNTIL_SUCCESS: until_success}
    return compute_runs(algorithm, problem, seeds, max_evals, settings)


def compute_runs(
    algorithm: str,
    problem: str | Problem,
    seeds: object,
    max_evals: int | str | None,
    settings: Mapping[str, Any],
    relative_success: bool = False,
) -> pd.DataFrame:
    """`run`, for settings as they are stored. success.py explains a relative success."""
    changes = dict(settings)
    until_success = changes.pop(UNTIL_SUCCESS, False)
    entry = get_algorithm(algorithm)
    chosen = entry.settings(**changes)
    budget = parse_budget(entry.max_evals if max_evals is None else max_evals, chosen.swarm_size)
    problem = _given_copies(problem) if isinstance(problem, Problem) else get_problem(problem)
    success_at = target(problem, relative_success)
    stops_early = until_success and can_stop_early(vars(chosen))
    compute = runs_until_success if stops_early else _runs_until_budget
    tables = []
    for batch in split(parse_seeds(seeds), problem.dim * chosen.swarm_size):
        names = {"algorithm": algorithm, "problem": problem.name, "seed": batch}
        columns = compute(entry.module.fly, problem, batch, chosen, budget, success_at)
        tables.append(pd.DataFrame(names | columns))
    return pd.concat(tables, ignore_index=True)


def split(seeds: Sequence[int], coordinates: int) -> Iterator[list[int]]:
    """Even batches of seeds, for runs whose swarms have this many coordinates."""
    full = int(np.clip(FULL_BATCH_COORDINATES // coordinates, *BATCH_RUNS))
    size = max(1, min(full, MAX_BATCH_COORDINATES // coordinates))
    for batch in np.array_split(seeds, ceil(len(seeds) / size)):
        yield batch.tolist()


def _given_copies(problem: Problem) -> Problem:
    """Formulas that change their points in place would otherwise move the swarm."""
    guarded = copy(problem)
    guarded.formulas = lambda x: problem.formulas(x.copy())
    return guarded


def _runs_until_budget(
    fly: Fly,
    problem: Problem,
    seeds: list[int],
    settings: BaseSettings,
    budget: int,
    success_at: float,
) -> dict[str, Any]:
    evaluator = Evaluator(problem, seeds, settings, budget, success_at)
    final_best = evaluator.fly(fly)
    return evaluator.results() if final_best is None else ending_on(final_best, evaluator)
