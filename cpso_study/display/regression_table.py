"""A notebook's regression check: it fails, or shows its fresh means beside the expected ones."""

from collections.abc import Sequence

import pandas as pd

from cpso_study.display import summary, tables
from cpso_study.papers import PAPERS
from cpso_study.papers.checks import Check
from cpso_study.papers.paper import closest_name
from cpso_study.replication.regression_check import expected, fresh_values
from cpso_study.replication.study import Study

MEASURE_NAMES = {
    "success_evals": "evaluations to success",
    "first_feasible_evals": "evaluations to a feasible point",
    "log_gap": "log10 (|error| + violation)",
    "log_violation": "log10 violation",
}
SOURCES = {"paper": "the paper", "optimum": "the best known value"}


def regression_check(study: Study, checks: Sequence[Check] | None = None) -> tables.HTML:
    """Raises if a mean of new runs is outside its tolerance. It reads no stored run."""
    if study.out:
        return tables.note(
            "Skipped: the regression check tests whether the code still agrees with the archive, "
            "and this page shows the runs of an output folder instead."
        )
    if study.max_evals != study.paper.max_evals:
        return tables.note("Skipped: the regression check applies only at the paper's budget.")
    checks = study.paper.checks if checks is None else checks
    rows = []
    failures = []
    for check, values in zip(checks, fresh_values(study, checks), strict=True):
        ours = values.mean()
        target = expected(study, check)
        budget = check.max_evals or study.max_evals
        source = SOURCES.get(str(check.against), "recorded runs of this code")
        measure = f"mean {MEASURE_NAMES.get(check.column, check.column)}"
        scale = f"{check.runs} × {budget:,}"
        rows.append((_label(check), scale, measure, ours, target, source, check.tolerance))
        if not abs(ours - target) <= check.tolerance:  # NaN fails too
            failures.append(
                f"{check.label}: mean {check.column} {ours:g}, not {target:g} ± {check.tolerance:g}"
            )
    if failures:
        raise AssertionError("The regression check failed on its numbers. " + "; ".join(failures))
    columns = ["algorithm and problem", "runs × evaluations", "measure", "new runs", "expected"]
    columns += ["source of the expected value", "tolerance"]
    summary.say("Passed: each mean of new runs is within its tolerance of the expected value.")
    return tables.table(pd.DataFrame(rows, columns=columns), index=False)


def _label(check: Check) -> str:
    if any(check.settings == paper.closest.get(check.algorithm) for paper in PAPERS.values()):
        return f"{closest_name(check.algorithm)} on {check.problem}"
    return check.label
