"""Which published cells a table of runs, made elsewhere, can be compared with."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from cpso_lite.errors import InputError
from cpso_lite.problems.problem import Problem
from cpso_study.experiment.store import end_at_success
from cpso_study.replication.published_cells import EVALS, OF_F, PublishedCell
from cpso_study.replication.samples import OF_BEST_POINT
from cpso_tools.replicate.fit import succeeded
from cpso_tools.replicate.selection import Remarks
from cpso_tools.solvers.entrants import Entrant

NEARLY_ALL = 0.9  # of the budget, since a run may stop before a generation that would exceed it


def comparable_cells(
    entrant: Entrant,
    cells: Mapping[str, Sequence[PublishedCell]],
    problems: Mapping[str, Problem],
    budgets: Mapping[str, int],
    notices: list[str],
) -> dict[str, list[PublishedCell]]:
    """A difference counts only beyond the rounding of the runs' own figures too."""
    assert entrant.table is not None
    remarks = Remarks()
    kept: dict[str, list[PublishedCell]] = {}
    for name, runs in entrant.table.groupby("problem", sort=False):
        if name not in cells:
            remarks[f"The runs of {entrant.name} are not compared on"].append(name)
            continue
        if runs.evals.max() < NEARLY_ALL * budgets[name] and not end_at_success(runs):
            short = f"all end well before the paper's {budgets[name]:,} evaluations"
            remarks[f"The runs of {entrant.name} {short}"].append(name)
        rounding = runs.get("rounding", pd.Series([0])).fillna(0).max()
        for cell in cells[name]:
            if lack := _lack(entrant, runs, cell, problems[name], budgets[name]):
                remarks[f"Left out, since the runs of {entrant.name} lack {lack}"].append(name)
                continue
            if cell.measure in OF_F:
                cell = replace(cell, unit=cell.unit + rounding)
            kept.setdefault(name, []).append(cell)
    if not kept:
        raise InputError("\n".join([f"{entrant.name} has nothing to compare", *remarks.lines()]))
    notices += remarks.lines()
    if entrant.claimed:
        notices.append(f"{entrant.name} gives figures without points, which nobody has checked.")
    return kept


def _lack(
    entrant: Entrant, runs: pd.DataFrame, cell: PublishedCell, problem: Problem, budget: int
) -> str:
    if cell.measure == EVALS and runs.success_evals[succeeded(runs, problem)].isna().any():
        return "the evaluations to success"
    if cell.measure == "first_feasible_evals" and runs[cell.measure][runs.feasible].isna().any():
        return "the evaluations to feasibility"
    if cell.measure == "mean_violation" and "fingerprint" not in runs:
        return "the mean violations"  # other programs sum or scale them in their own ways
    if cell.measure in OF_BEST_POINT and end_at_success(runs):
        return "what follows their success"
    # A competition's files have checkpoints of their own.
    recorded = {entry[0] for trace in runs.trace for entry in trace} if entrant.traced else ()
    if cell.evaluations not in (budget, *recorded) and "fingerprint" not in runs:
        return "the earlier checkpoints"
    return ""
