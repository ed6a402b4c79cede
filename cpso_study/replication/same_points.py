"""Compares the method written out in a notebook with the package's, point by point."""

from collections.abc import Callable, Mapping, Sequence
from copy import copy
from typing import Any

import numpy as np
import pandas as pd

from cpso_lite.problems import get_problem
from cpso_lite.problems.problem import Array, Problem, Values
from cpso_lite.runs import run

Plain = Callable[
    [Problem, int, int], object
]  # a notebook's method, of a problem, a seed and a budget
SEEDS = (0, 1)  # the package runs them together, and the notebook's method repeats the last


def _watched(problem: Problem) -> tuple[Problem, list[Array]]:
    """A copy of the problem, and the list in which it records every point that it evaluates."""
    watched = copy(problem)
    asked = []

    def formulas(x: Array) -> Values:
        asked.append(x.copy())
        return problem.formulas(x)

    watched.formulas = formulas
    return watched, asked


def engine_points(
    algorithm: str, problem: Problem, seeds: Sequence[int], max_evals: int, **settings: Any
) -> Array:
    """Every point that one batch of runs evaluates, in order, as (run, evaluation, dim)."""
    watched, asked = _watched(problem)
    run(algorithm, watched, seeds, max_evals, **settings)
    return np.concatenate([x.T.reshape(len(seeds), -1, problem.dim) for x in asked], axis=1)


def gap(plain: Array, engine: Array, problem: Problem) -> float:
    """The largest difference in any coordinate of any point, as a share of its range."""
    if plain.shape != engine.shape:
        return np.inf
    return (abs(plain - engine) / (problem.upper - problem.lower)).max()


def gaps(
    plain: Plain,
    algorithm: str,
    problems: Sequence[str],
    max_evals: int,
    control: Mapping[str, Any],
    **settings: Any,
) -> pd.DataFrame:
    """For each problem: the `gap` to the package, and to it with the `control` settings."""
    rows = {}
    for problem in map(get_problem, problems):
        watched, asked = _watched(problem)
        plain(watched, SEEDS[-1], max_evals)
        points = np.hstack(asked).T
        row = rows[f"{algorithm} on {problem.name}"] = {"points": float(len(points))}
        for column, changes in {"gap": settings, "control": {**settings, **control}}.items():
            theirs = engine_points(algorithm, problem, SEEDS, max_evals, **changes)[-1]
            row[column] = gap(points, theirs, problem)
    return pd.DataFrame(rows).T
