"""Runs from numbers without a header: a submission to a CEC competition, or bare points."""

from collections.abc import Iterator
from decimal import Decimal
from functools import partial

import numpy as np
import pandas as pd

from cpso_lite.errors import InputError
from cpso_lite.problems import CEC2017
from cpso_lite.problems.problem import Array, Problem
from cpso_tools.solvers.given_runs import row_as_run
from cpso_tools.solvers.given_runs.source import NEEDS, Source
from cpso_tools.tables import run_files
from cpso_tools.tables.cells import PublishedNumber
from cpso_tools.tables.formats.grid import Grid, Line
from cpso_tools.tables.problem_names import id_of
from cpso_tools.tables.run_files import Matrix, Submitted
from cpso_tools.tables.run_rows import rounding

CEC2020_EVALS = 100_000  # its budget for up to 10 variables


def add_submitted(source: Source, submitted: Submitted) -> None:
    problem = source.problem(submitted.problem)
    if not problem:
        return
    if submitted.dim not in (None, problem.dim):
        raise InputError(
            f"{source.path.name} has runs in {submitted.dim} variables: set --dim to that number"
        )
    evals = _checkpoints(source, submitted, source.budget(problem))
    columns = zip(submitted.f.values.T, submitted.violation.T, strict=True)
    for seed, (f, violation) in enumerate(columns, start=1):
        doubt = partial(source.doubt, f"run {seed}")
        run = _run_of_column(problem, submitted, evals, f, violation, doubt)
        source.solvers[submitted.solver].append({"problem": problem.name, "seed": seed} | run)


def _checkpoints(source: Source, submitted: Submitted, budget: int) -> Array:
    """The evaluations at each row."""
    count = len(submitted.violation)
    evals = submitted.evals
    if evals is None:
        evals = np.arange(1, count + 1) * budget // count
    if evals[-1] > budget:
        raise InputError(
            f"{source.path.name} has {evals[-1]:,.0f} evaluations, more than the budget: set "
            "--max-evals"
        )
    if submitted.evals is None and count > 1:
        source.doubt(
            "",
            f"its {count:,} rows are taken as evenly spaced checkpoints up to {budget:,} "
            "evaluations",
        )
    if submitted.problem.upper().startswith("RC") and budget != CEC2020_EVALS:
        source.doubt(
            "",
            f"CEC 2020 allowed {CEC2020_EVALS:,} evaluations: set --max-evals to compare at that "
            "budget",
        )
    return evals


def _run_of_column(
    problem: Problem,
    submitted: Submitted,
    evals: Array,
    f: Array,
    violation: Array,
    doubt: row_as_run.Doubt,
) -> row_as_run.Run:
    # f is NaN until a run is feasible.
    violation = np.nan_to_num(violation.clip(0), nan=np.inf, posinf=np.inf)
    violation[~np.isfinite(f) & (violation == 0)] = np.inf
    f = np.where(np.isfinite(f), f, np.inf)
    changes = np.append(True, (f[1:] != f[:-1]) | (violation[1:] != violation[:-1]))
    states = np.column_stack([evals, f, violation])[changes].tolist()
    trace = [row_as_run.entry(int(at), *state) for at, *state in states]
    was_feasible = len(trace) > 1 and len(trace[-2]) == 2
    if was_feasible and (violation[-1] or f[-1] > trace[-2][1]):
        doubt("the last row is worse than an earlier one, but is taken as the result")
    last = PublishedNumber(Decimal(repr(f.item(-1))), "")
    slack = rounding(last, submitted.f.digits) if f[-1] < np.inf else 0
    run = row_as_run.claimed(problem, f.item(-1), violation.item(-1), slack, doubt)
    return row_as_run.ended(run, trace, int(evals[-1])) | {"traced": len(violation) > 1}


def rest_of_submission(source: Source) -> Iterator[Submitted]:
    wanted = {problem.name.removesuffix("-continuous") for problem in source.given}
    for text, path in run_files.other_problems(source.path):
        name = text if text in CEC2017 else id_of(text)
        if name in wanted:
            yield from run_files.submitted(path, run_files.matrices(path))
        elif name and not wanted:
            source.doubt(
                name,
                "files of the same submission lie beside it; to read them too, give their "
                "--problems",
            )


def headed(source: Source, matrices: list[Matrix]) -> Grid:
    """A bare matrix can only be the points of the one problem, with or without their f."""
    values = matrices[0].values
    if len(matrices) == 1 and len(source.given) == 1:
        problem = source.given[0]
        header = [f"x{k + 1}" for k in range(problem.dim)]
        for names in (header, [*header, "f"], ["f", *header]):
            if len(names) == values.shape[1]:
                table = pd.DataFrame(values, columns=names)
                f = problem.evaluate(table[header].to_numpy())[0]
                if "f" not in names or np.isclose(f, table.f, 1e-3).mean() > 0.5:
                    source.doubt("", f"it has no header, and is read as {', '.join(names)}")
                    rows = [names, *([*map(repr, row)] for row in values.tolist())]
                    return Grid("matrix", [Line(k, row) for k, row in enumerate(rows)])
    raise InputError(
        f"{source.path.name} has no runs under a header row with {NEEDS}. Numbers alone are read "
        "as the points of one problem, given by --problems, or under the name of a CEC "
        "submission, such as Mine_RC17_F.txt or Mine_F7_D30.txt"
    )
