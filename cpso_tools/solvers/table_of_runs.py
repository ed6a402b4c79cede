"""Runs made elsewhere, from a table with one row a run. docs/tables-of-runs.md has the rules."""

from collections.abc import Callable, Sequence
from pathlib import Path

import pandas as pd

from cpso_lite.algorithms import ALGORITHMS
from cpso_lite.errors import InputError
from cpso_lite.problems import get_problem
from cpso_lite.problems.problem import Problem
from cpso_study.experiment import store
from cpso_study.experiment.audit import each_run
from cpso_tools.solvers.given_runs.grouped_rows import add_grids
from cpso_tools.solvers.given_runs.matrices import add_submitted, headed, rest_of_submission
from cpso_tools.solvers.given_runs.row_as_run import Run
from cpso_tools.solvers.given_runs.source import NEEDS, Source
from cpso_tools.tables import run_files


def read_runs(
    path: Path,
    budget: Callable[[Problem], int],
    notices: list[str],
    find: Callable[[str | int], Problem] = get_problem,
    problems: Sequence[Problem] = (),
) -> dict[str, pd.DataFrame]:
    """Each solver's runs, with the columns of `run`. x is NaN where only figures are claimed.

    `problems` are those that the user has named.
    """
    source = Source(path, budget, find, problems)
    if store.is_results_file(path):
        solvers = _stored(source)
    else:
        solvers = {name: pd.DataFrame(runs) for name, runs in _read(source).items()}
    notices += [line for line in source.notices() if line not in notices]
    return solvers


def _read(source: Source) -> dict[str, list[Run]]:
    matrices = run_files.matrices(source.path)
    if submission := run_files.submitted(source.path, matrices):
        for submitted in [*submission, *rest_of_submission(source)]:
            add_submitted(source, submitted)
    elif matrices:
        add_grids(source, [headed(source, matrices)])
    else:
        add_grids(source, run_files.run_grids(source.path))
    if not source.solvers:
        errors = [found for found in source.problems.values() if isinstance(found, InputError)]
        if errors:
            raise InputError(f"{source.path.name}: {errors[0]}")
        causes = "".join(f"\n{line}" for line in source.notices())
        raise InputError(f"{source.path.name} has no runs under a header row with {NEEDS}{causes}")
    return source.solvers


def _stored(source: Source) -> dict[str, pd.DataFrame]:
    """A results file of ours, less the rivals that were computed into it."""
    name = source.path.name
    runs = store.read(source.path).assign(file=name)
    own = runs[~runs.algorithm.isin(list(ALGORITHMS))]
    if len(own):
        for rival in runs.variant.drop(own.index):
            source.doubt(
                rival,
                "the runs of our algorithms were left out (name them with --rivals to include "
                "them)",
            )
        runs = own
    budgets = runs.problem.map(lambda problem: source.budget(source.find(problem)))
    others = runs.max_evals[runs.max_evals != budgets]
    if len(others):
        raise InputError(
            f"{name} has runs of {others.iloc[0]:,} evaluations: set --max-evals to that number"
        )
    faults = each_run.faults(runs, pd.Series(False, runs.index))
    if first := next(iter(faults), None):
        _, message = first
        raise InputError(message)
    return dict(iter(runs.groupby("variant", sort=False)))
