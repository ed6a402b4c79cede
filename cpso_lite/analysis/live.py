"""Runs that a notebook always computes afresh: its live check, and runs watched point by point."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from cpso_lite.analysis import summary, tables
from cpso_lite.analysis.measures import with_measures
from cpso_lite.analysis.study import Study
from cpso_lite.experiment.batch import Batch
from cpso_lite.experiment.runs import run
from cpso_lite.experiment.workers import compute
from cpso_lite.problems import get_problem
from cpso_lite.problems.problem import Array, Problem

SEEDS = range(2000, 2010)  # apart from both the reporting and the selection seeds
MEASURES = {"f": "objective", "error": "error", "success_evals": "evals_to_success"}
WORDS = {
    "success_evals": "evaluations to success",
    "first_feasible_evals": "evaluations to a feasible point",
}


@dataclass(frozen=True)
class Check:
    """The mean of `column` must lie within `tolerance` of the printed mean, or else the optimum."""

    algorithm: str
    problem: str
    column: str
    tolerance: float
    settings: Mapping[str, Any] = field(default_factory=dict)
    against: str = "paper"  # or "optimum"


def live_check(study: Study, checks: Sequence[Check]) -> tables.HTML:
    """Needs no stored run, so after an edit to the code it fails on its own numbers."""
    if study.max_evals != study.paper.max_evals:
        return tables.note("Skipped: the live check belongs to the paper's budget.")
    rows, failures = [], []
    plan = [
        Batch.plan(c.algorithm, c.problem, SEEDS, study.max_evals, **c.settings) for c in checks
    ]
    fresh = dict(compute(plan, study.collection.workers, scheduler=None))
    for check, runs in zip(checks, map(fresh.__getitem__, plan), strict=True):
        ours = with_measures(runs)[check.column].where(runs.feasible).mean(skipna=False)
        changes = "".join(f", {name} = {value}" for name, value in check.settings.items())
        expected, label = _expected(study, check), f"{check.algorithm} on {check.problem}{changes}"
        measure = f"mean {WORDS.get(check.column, check.column)}"
        rows.append((label, measure, ours, expected, check.against, check.tolerance))
        if not abs(ours - expected) <= check.tolerance:  # NaN fails too
            failures.append(
                f"{label}: mean {check.column} {ours:g}, not {expected:g} ± {check.tolerance:g}"
            )
    if failures:
        raise AssertionError("The live check failed on its numbers. " + "; ".join(failures))
    columns = ["runs", "measure", "fresh", "expected", "quoted from", "tolerance"]
    summary.say("Passed: every fresh mean is within its tolerance.")
    return tables.table(pd.DataFrame(rows, columns=columns), index=False)


def watch(study: Study, algorithm: str, problem: str, **settings: Any) -> Array:
    """Every point that the study's first seed evaluates, in order, as rows."""
    real, seen = get_problem(problem), []

    def formulas(x: Array) -> Any:
        seen.append(x.T.copy())
        return real.formulas(x)

    spy = Problem(problem, real.lower, real.upper, formulas)
    run(algorithm, spy, study.seeds[:1], study.max_evals, **settings)
    return np.concatenate(seen)


def _expected(study: Study, check: Check) -> float:
    if check.against == "optimum":
        return get_problem(check.problem).best_f or 0
    cells = study.published.query("statistic == 'mean'")
    same = (cells.algorithm == check.algorithm) & (cells.problem == check.problem)
    return cells.value[same & (cells.measure == MEASURES.get(check.column, check.column))].iloc[-1]
