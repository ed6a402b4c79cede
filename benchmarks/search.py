"""Prints the tables of docs/benchmark.md on hard searches, and on generated problems.

It uses only what every release has, so PYTHONPATH can point it at an earlier one.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # before NumPy loads

import warnings
from collections import Counter
from typing import Any

import click
import numpy as np
from scipy import optimize

from benchmarks.generated_problems import OUTCOMES, Generated, generate
from benchmarks.markdown import print_table
from benchmarks.search_problems import kinds
from cpso_lite import Problem, minimize, run

HALVES: dict[str, dict[str, Any]] = {
    "`hybrid-pso`": {},
    "No swarm": {"swarm": False},
    "No local step": {"local_step": False},
}


@click.group()
def main() -> None:
    warnings.simplefilter("ignore")


@main.command()
@click.option("--instances", default=5, help="Each has the seed of its number, from 0.")
@click.option("--halves/--no-halves", default=True, help="Also run each half by itself.")
def hard(instances: int, halves: bool) -> None:
    """Runs within 1e-4 of the optimum, and the median error; infinite if infeasible."""
    solvers = HALVES if halves else {"`hybrid-pso`": {}}
    rows = []
    for name, make, per_variable in kinds():
        problems = [make(np.random.default_rng(seed)) for seed in range(instances)]
        budget = per_variable * problems[0].dim
        cells = [_successes(problems, budget, settings) for settings in solvers.values()]
        rows.append([name, f"{budget:,}", *cells])
    print_table(["Problem", "Evaluations", *solvers], rows)


def _successes(problems: list[Problem], budget: int, settings: dict[str, Any]) -> str:
    """Their number, with the median error if that is no success."""
    errors = []
    for seed, problem in enumerate(problems):
        result = run("hybrid-pso", problem, [seed], budget, **settings)
        errors.append(result.f[0] if result.feasible[0] else np.inf)
    successes = sum(error <= 1e-4 for error in errors)
    median = np.median(errors)
    if median > 1e-4:
        return f"{successes} ({median:.2g})"
    return str(successes)


def _ours(problem: Generated) -> optimize.OptimizeResult:
    return minimize(problem.fun, problem.bounds, problem.constraints, vectorized=True)


def _slsqp(problem: Generated) -> optimize.OptimizeResult:
    limits = {"bounds": problem.bounds, "constraints": problem.constraints}
    return optimize.minimize(problem.fun, np.mean(problem.bounds, axis=1), method="SLSQP", **limits)


@main.command()
@click.option("--count", default=200)
@click.option("--seed", default=1)
def generated(count: int, seed: int) -> None:
    """Default calls on problems with known answers. SLSQP starts in the middle of the box."""
    problems = generate(count, seed)
    rows = []
    for name, solve in (("`minimize`", _ours), ("SLSQP", _slsqp)):
        results = zip(problems, map(solve, problems), strict=True)
        counts = Counter(problem.outcome(result.x, result.success) for problem, result in results)
        rows.append([name, *(str(counts[outcome]) for outcome in OUTCOMES)])
    print_table(["", *map(str.capitalize, OUTCOMES)], rows)


if __name__ == "__main__":
    main()
