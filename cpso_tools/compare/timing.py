"""The competitions' measure of a solver's own cost.

T2 is the time of a run of 10,000 evaluations, and T1 the part of it that the evaluations take.
Both are means over a suite's problems. T1 is measured inside the run, because in NumPy it depends
on how many points the solver asks for at once.
"""

import json
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, replace
from pathlib import Path
from time import perf_counter
from typing import Any

import pandas as pd

from cpso_lite.problems import CEC2006, CEC2017
from cpso_lite.runs import run
from cpso_study.experiment.workers import compute
from cpso_tools.compare.comparison import Comparison
from cpso_tools.compare.export import write
from cpso_tools.solvers.entrants import Entrant
from cpso_tools.user_code.batch import OwnBatch
from cpso_tools.user_code.digest import digest
from cpso_tools.user_code.incidents import failures
from cpso_tools.user_code.solver import Solver

EVALS = 10_000  # or the budget, if that is less: the user's problem may be slow
FILE = "compare.timings.json"
TIMEOUT = 3600  # seconds; with a limit, a run has a process of its own

Times = tuple[str, float, float]  # a problem, and T1 and T2 for one evaluation


def timings(comparison: Comparison, entrants: Mapping[str, Entrant]) -> pd.DataFrame:
    """A row for each solver and suite. They are measured anew unless every run was reused."""
    timed = {name: entrant for name, entrant in entrants.items() if entrant.table is None}
    planned = {entrant.name for entrant in timed.values()}
    key = digest([*timed, *(batch.identity for name, batch in comparison.plan if name in planned)])
    path = comparison.out / FILE if comparison.out and timed else None
    with suppress(OSError, ValueError, KeyError):
        if path and not comparison.collection.computed:
            return pd.DataFrame(json.loads(path.read_bytes())[key])
    rows = [{"Solver": name} | row for name in timed for row in _rows(comparison, timed[name])]
    if path and len({row["Solver"] for row in rows}) == len(timed):
        write(path, json.dumps({key: rows}))
    return pd.DataFrame(rows)


def _rows(comparison: Comparison, entrant: Entrant) -> Iterator[dict[str, str]]:
    if entrant.name in comparison.failed:
        comparison.notices.append(f"{entrant.name} is not timed, since some of its runs failed.")
        return
    budgets = {name: min(budget, EVALS) for name, budget in comparison.budgets.items()}
    if entrant.solver:
        times = [*_of_solver(comparison, entrant.solver, budgets)]
    else:
        times = [*_of_ours(comparison, entrant, budgets)]
    if len(times) < len(budgets):
        comparison.notices.append(
            f"{entrant.name} is not timed: its timed run failed, or evaluated nothing."
        )
        return
    table = pd.DataFrame(times, columns=["problem", "T1", "T2"]).set_index("problem") * EVALS
    suites = dict.fromkeys(CEC2006, "CEC 2006") | dict.fromkeys(CEC2017, "CEC 2017")
    for suite, part in table.groupby([suites.get(name, "other") for name in table.index]):
        t1, t2 = part.mean()
        row = {"Suite": str(suite), "Problems": str(len(part))}
        yield row | {"T1": f"{t1:.3g}", "T2": f"{t2:.3g}", "(T2 - T1) / T1": f"{t2 / t1 - 1:.2f}"}


class _Timer:
    """Adds up the seconds that the calls of a function take."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function
        self.seconds = 0.0

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        start = perf_counter()
        try:
            return self.function(*arguments, **keywords)
        finally:
            self.seconds += perf_counter() - start

    def __deepcopy__(self, _: object) -> "_Timer":
        return self  # a library may copy its problem


def _of_ours(comparison: Comparison, entrant: Entrant, budgets: dict[str, int]) -> Iterator[Times]:
    for name, budget in budgets.items():
        problem = copy(comparison.problems[name])
        problem.formulas = t1 = _Timer(problem.formulas)
        t2 = _Timer(run)
        evals = t2(entrant.algorithm, problem, 0, budget, **entrant.changes).evals[0]
        yield name, t1.seconds / evals, t2.seconds / evals


@dataclass(frozen=True)
class _TimedSolver:
    """A solver that writes T1 and T2 to a file, from whatever process it runs in."""

    solver: Solver
    folder: str

    def __call__(self, problem: Any, seed: int) -> None:
        with self.solver.function() as solve:
            t1, t2 = _Timer(problem.evaluate), _Timer(solve)
            try:
                t2(replace(problem, evaluate=t1), seed)
            finally:
                Path(self.folder, str(seed)).write_text(f"{t1.seconds} {t2.seconds}")


def _of_solver(comparison: Comparison, solver: Solver, budgets: dict[str, int]) -> Iterator[Times]:
    with tempfile.TemporaryDirectory() as folder:
        timed = Solver.of(_TimedSolver(solver, folder))
        # The longest run comes first. It is made twice, since it pays for the imports.
        longest = max(budgets, key=budgets.__getitem__)
        batches = []
        for seed, (name, budget) in enumerate(budgets.items()):
            problem = comparison.own_problems.get(name, name)
            batch = OwnBatch.of(solver.name, timed, problem, [seed], budget)
            batches.append(replace(batch, quiet=True, repeat=name == longest))
        for done, runs in compute(batches, 1, None, comparison.collection.timeout or TIMEOUT):
            evals = runs.evals[0]
            if evals and not failures(runs):
                t1, t2 = map(float, Path(folder, str(done.seeds[0])).read_text().split())
                yield done.problem, t1 / evals, t2 / evals
