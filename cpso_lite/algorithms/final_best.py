"""An interpretation in which a run's result is the swarm's final best, not the best point ever.

The two differ where a swarm compares points by a looser rule than the final one. `fly` then
returns its leaders, and the evaluator still does the judging.
"""

from typing import Any, Literal

import numpy as np

from cpso_lite.algorithms.evaluator import Evaluator
from cpso_lite.problems.problem import Array

Reported = Literal["best-ever", "final-best"]


def ending_on(points: Array, evaluator: Evaluator) -> dict[str, Any]:
    """The results of runs that end on these (dim, run, 1) points, all evaluated before."""
    judge = Evaluator(evaluator.problem, evaluator.seeds, evaluator.settings, 1, evaluator.target)
    with np.errstate(all="ignore"):
        judge.evaluate(points)
    columns = evaluator.results()
    final = judge.results()
    for name in ("first_feasible_evals", "first_feasible_f", "success_evals"):
        columns[name] = np.where(np.isnan(final[name]), np.nan, columns[name])  # reached, and kept
    columns["trace"] = [
        [entry for entry in trace if entry[0] < evals] + [[evals, *last[1:]]]
        for trace, evals, (last,) in zip(
            columns["trace"], columns["evals"].tolist(), final["trace"], strict=True
        )
    ]
    return columns | {name: final[name] for name in ("f", "violation", "feasible", "x")}
