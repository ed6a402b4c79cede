"""Runs that are watched point by point, for figures of what a swarm does."""

from collections.abc import Callable, Sequence
from copy import copy
from typing import Any

import numpy as np

from cpso_lite.problems import get_problem
from cpso_lite.problems.problem import Array, Problem
from cpso_lite.runs import run
from cpso_study.replication.study import Study


def watch(study: Study, algorithm: str, problem: str, **settings: Any) -> Array:
    """Every point that the study's first seed evaluates, in order, as rows."""
    seen: list[Array] = []
    observed = _observed(problem, lambda x: seen.append(x.T.copy()))
    run(algorithm, observed, study.seeds[:1], study.max_evals, **settings)
    return np.concatenate(seen)


def watch_best(
    algorithm: str, problem: str, seeds: Sequence[int], max_evals: int, **settings: Any
) -> Array:
    """The least f so far that meets the inequalities: a row for each step, a column a run."""
    real = get_problem(problem)
    seen = []

    def note(x: Array) -> None:
        f, g, _ = real.evaluate(x.T)
        merit = np.where((g <= 0).all(axis=1) & np.isfinite(f), f, np.inf)
        seen.append(merit.reshape(len(seeds), -1).min(axis=1))

    run(algorithm, _observed(problem, note), seeds, max_evals, **settings)
    return np.minimum.accumulate(seen)


def _observed(name: str, note: Callable[[Array], None]) -> Problem:
    real = get_problem(name)
    observed = copy(real)

    def formulas(x: Array) -> Any:
        note(x)
        return real.formulas(x)

    observed.formulas = formulas
    return observed
