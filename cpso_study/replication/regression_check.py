"""The numbers of a regression check: fresh runs, and the mean that each row expects."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from cpso_lite.problems import get_problem
from cpso_lite.problems.problem import Array
from cpso_study.experiment.batch import Batch
from cpso_study.experiment.measures import with_measures
from cpso_study.experiment.workers import compute
from cpso_study.papers.checks import SEEDS, Check
from cpso_study.replication.study import Study

MEASURES = {"f": "objective", "error": "error", "success_evals": "evals_to_success"}
FLOOR = 1e-9  # added before a logarithm


def fresh_values(
    study: Study, checks: Sequence[Check], first_seeds: Sequence[int] = SEEDS[:1]
) -> list[Array]:
    """For each check, a row of values for the set of seeds that starts at each of these."""
    plan = [
        Batch.plan(
            check.algorithm,
            check.problem,
            (first + i for first in first_seeds for i in range(check.runs)),
            check.max_evals or study.max_evals,
            **check.settings,
        )
        for check in checks
    ]
    fresh = dict(compute(list(set(plan)), study.collection.workers, scheduler=None))
    return [
        _values(with_measures(fresh[batch]), check.column).reshape(-1, check.runs)
        for check, batch in zip(checks, plan, strict=True)
    ]


def _values(runs: pd.DataFrame, column: str) -> Array:
    if column.startswith("log_"):
        gap = runs.violation + (abs(runs.error) if column == "log_gap" else 0)
        return np.log10(gap.to_numpy() + FLOOR)
    return runs[column].where(runs.feasible).to_numpy(float)


def expected(study: Study, check: Check) -> float:
    if not isinstance(check.against, str):
        return check.against
    if check.against == "optimum":
        return get_problem(check.problem).best_f or 0
    cells = study.published.query("statistic == 'mean'")
    same = (cells.algorithm == check.algorithm) & (cells.problem == check.problem)
    return cells.value[same & (cells.measure == MEASURES.get(check.column, check.column))].iloc[-1]
