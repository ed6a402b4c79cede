"""Solvers on problems, with their seeds and budgets: what `compare` and `replicate` both run."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from cpso_lite import success
from cpso_lite.errors import InputError
from cpso_lite.problems import CEC2006
from cpso_lite.problems.problem import Problem
from cpso_study.experiment import parameters
from cpso_study.experiment.batch import Batch
from cpso_study.experiment.collection import Collection
from cpso_study.experiment.output_path import output_folder
from cpso_tools.solvers.entrants import Entrant, entrants, variants
from cpso_tools.solvers.problem_set import ProblemSet, as_user_object
from cpso_tools.user_code.batch import OwnBatch
from cpso_tools.user_code.solver import UserObject


class Experiment:
    """Making one checks all input, and computes and writes nothing. `name` is its notebook's."""

    def __init__(
        self,
        name: str,
        solvers: Any,
        problems: object,
        seeds: object,
        max_evals: object,
        *,
        out: object = None,
        workers: object = None,
        scheduler: object = None,
        settings: object = None,
        dim: object = None,
        data: object = None,
        timeout: object = None,
    ) -> None:
        self.notices: list[str] = []
        self.seeds = parameters.parse_seeds(seeds)
        # Absolute, since a solver may change the working folder.
        self.out = None if out is None else output_folder(out, name).absolute()
        cores = None if workers is None else parameters.parse_workers(workers)
        address = str(scheduler) if scheduler else None
        limit = parameters.parse_timeout(timeout)
        self.collection = Collection(
            name, self.out, cores, address, any_archive=True, timeout=limit
        )
        self.problem_set = ProblemSet(problems, max_evals, dim, data)
        self.entrants = variants(entrants(solvers, self._read_runs), settings, self.notices)
        if limit and not any(entrant.solver for entrant in self.entrants):
            raise InputError(
                "timeout is for the runs of your own function, and no solver here is one: omit it"
            )
        self.problems = self._problems()
        self.problem_set.check_all_used(self.problem_set.given | self.problems)
        self.budgets = {n: self.problem_set.budget(p) for n, p in self.problems.items()}
        self.max_evals = max(self.budgets.values())
        self.own_problems: dict[str, UserObject] = {}
        for problem_name, problem in self.problems.items():
            if user_object := as_user_object(problem):
                self.own_problems[problem_name] = user_object
        self.plan = self.plan_of(self.entrants)

    def _read_runs(self, path: Path) -> dict[str, pd.DataFrame]:
        from cpso_tools.solvers.table_of_runs import read_runs  # slow to import

        known = self.problem_set
        return read_runs(path, known.budget, self.notices, known.find, [*known.given.values()])

    def _problems(self) -> dict[str, Problem]:
        tables = [entrant.table for entrant in self.entrants if entrant.table is not None]
        names = [*self.problem_set.given] or (tables[0].problem.unique() if tables else CEC2006)
        shared = [name for name in names if all(name in {*t.problem} for t in tables)]
        if not shared:
            raise InputError("the tables of runs have none of these problems in common")
        if lacking := [name for name in names if name not in shared]:
            self.notices.append(
                "These problems are left out, since a table has no runs of them: "
                f"{', '.join(lacking)}."
            )
        return {name: self.problem_set.find(name) for name in shared}

    def plan_of(self, entrants: Iterable[Entrant]) -> list[tuple[str, Batch]]:
        """Each entrant's name with its batch on each problem. A table of runs needs none."""
        computed = [entrant for entrant in entrants if entrant.table is None]
        return [(e.name, self.batch(e, name)) for e in computed for name in self.problems]

    def batch(self, entrant: Entrant, name: str) -> Batch:
        problem = self.own_problems.get(name, name)
        scale = self.seeds, self.budgets[name]
        batch: Batch
        if entrant.solver:
            batch = OwnBatch.of(entrant.name, entrant.solver, problem, *scale)
            batch = replace(batch, repeat=name == next(iter(self.problems)))
        elif name in self.own_problems:
            batch = OwnBatch.of(entrant.algorithm, dict(entrant.changes), problem, *scale)
        else:
            batch = Batch.plan(entrant.algorithm, name, *scale, **entrant.changes)
        return batch.with_relative_success(success.is_relative(self.problems[name]))
