"""From one published result to a summary, as across_solvers.py describes it."""

from typing import Any

import numpy as np

from cpso_lite.errors import InputError
from cpso_lite.problems import PROBLEMS
from cpso_lite.problems.problem import Problem
from cpso_study.replication.published_cells import read_brackets, sign_of
from cpso_study.replication.published_number import PublishedNumber
from cpso_tools.checks.formulations import UNSETTLED
from cpso_tools.compare.across_solvers import PLAUSIBLE_RUNS, TIE, significant
from cpso_tools.tables.results import Result

USED = ("mean", "std", "feasible")
BELOW_OPTIMUM = "below the optimum of our form of the problem"


def summary_of(result: Result, problem: Problem) -> dict[str, Any]:
    """`feasible` is NaN where it is not stated, and `mean` where it may be of infeasible runs."""
    cells = {c.statistic: c.number for c in result.cells if c.statistic in USED and not c.is_blank}
    if "mean" not in cells:
        raise InputError("the mean is blank")
    stated = result.runs or result.runs_in_text
    runs = stated or max(PLAUSIBLE_RUNS)
    mean, text = _as_f(cells["mean"], result.measure, problem)
    std = np.nan
    if deviation := cells.get("std"):
        std = float(deviation)
        if std != 0:
            std += deviation.unit / 2  # the most it can be
        text += f" ± {deviation.value}"
    feasible, some_are_not = _in_brackets(result, runs, bool(stated))
    if rate := cells.get("feasible"):
        feasible = round(runs * rate.share)
    if feasible < runs or some_are_not:
        mean = np.nan
    if is_below_optimum(mean + cells["mean"].unit, problem):
        raise InputError(f"the mean is {BELOW_OPTIMUM}")
    return {
        "runs": runs,
        "counted": bool(stated),
        "feasible": feasible,
        "mean": mean,
        "std": std,
        "violation": np.nan,
        "slack": cells["mean"].unit_of_mean / 2,
        "text": text.lower() if feasible else "infeasible",
    }


def is_below_optimum(f: float, problem: Problem) -> bool:
    optimum = problem.best_f if problem.name in PROBLEMS.keys() - UNSETTLED else None
    return optimum is not None and f < optimum - 2 * TIE * abs(optimum)


def _in_brackets(result: Result, runs: int, stated: bool) -> tuple[float, bool]:
    """The feasible runs if bracketed counts tell, and whether some run is infeasible."""
    counts = {cell.statistic: cell.count for cell in result.cells if cell.count is not None}
    brackets = read_brackets(counts, result.measure, runs if stated else None)
    if brackets.runs:
        feasible = brackets.runs if stated else np.nan
        return feasible, feasible != runs
    if result.infeasible or brackets.infeasible:
        return np.nan, True
    return runs if "worst" in counts else np.nan, False


def _as_f(mean: PublishedNumber, measure: str, problem: Problem) -> tuple[float, str]:
    """The value to test, and the text to print."""
    if measure == "error":
        if problem.best_f is None:
            raise InputError(
                "the table gives errors, and the problem has no best known value to add them to"
            )
        f = problem.best_f + float(mean)
        return f, significant(f)
    if problem.best_f is not None and not measure:
        raise InputError("it is not clear whether these are f or errors (say so in the heading)")
    value = sign_of(problem.name, float(mean)) * mean.value
    return float(value), str(value)
