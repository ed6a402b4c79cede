"""Batches with a user's own solver or problem, which are stored and resumed like any other."""

import json
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

import cloudpickle
import pandas as pd

from cpso_lite.algorithms import get_algorithm
from cpso_lite.errors import InputError
from cpso_lite.first_success import UNTIL_SUCCESS
from cpso_lite.problems import get_problem
from cpso_lite.problems.problem import Problem
from cpso_study.experiment import store
from cpso_study.experiment.batch import Batch, Pool
from cpso_study.experiment.equivalence import settings_text
from cpso_study.experiment.fingerprint import (
    OWN_PROBLEM,
    OWN_SOLVER,
    modules_that_run,
    not_on_disk,
    of_modules,
)
from cpso_study.experiment.parameters import parse_budget
from cpso_tools.user_code import counted_problem
from cpso_tools.user_code.loaded_files import WATCH, changed
from cpso_tools.user_code.one_run import Outcome, Rules, Run, counting_code, our_formulas, silenced
from cpso_tools.user_code.pool import supervised
from cpso_tools.user_code.solver import Solver, UserObject
from cpso_tools.user_code.supervisor import Failed, Lost, SolverProcess, Supervisor

LOADING = rb"sys\.path|import_module|__import__|runpy|spec_from_|(exec|open|load\w*|read_\w+)\("
MICROSECONDS = 10  # a guess at a solver's time for an evaluation
IMPORT_SECONDS = 120  # a timeout leaves a solver at least this long to be imported
BATCH_EVALS, BATCH_RUNS = 10**6, 5  # its runs go one by one, so small batches cost nothing


@dataclass(frozen=True)
class OwnBatch(Batch):
    solver: Solver | None = field(default=None, compare=False)  # or else `algorithm` is an id
    own_problem: UserObject | None = field(default=None, compare=False)
    repeat: bool = field(default=False, compare=False)  # whether its first run is made twice
    quiet: bool = field(default=False, compare=False)  # whether the solver's prints are dropped
    supervisor: Supervisor | None = field(default=None, compare=False)  # or else it runs here
    folder: str = field(default="", compare=False)  # from which the files that it loads are named

    @classmethod
    def of(
        cls,
        name: str,
        solver: Solver | dict[str, Any],
        problem: str | UserObject,
        seeds: Iterable[int],
        max_evals: int,
    ) -> "OwnBatch":
        """`solver` is the user's, or the changes to the settings of our algorithm `name`."""
        if isinstance(solver, Solver):
            solver.signature.check_complete(solver.name, solver.keywords.content)
            settings = solver.settings
        else:
            settings = asdict(get_algorithm(name).settings(**solver))
            parse_budget(max_evals, settings["swarm_size"])
        batch = cls(
            name,
            problem.content.name if isinstance(problem, UserObject) else problem,
            settings_text(settings),
            max_evals,
            "",
            tuple(seeds),
            solver if isinstance(solver, Solver) else None,
            problem if isinstance(problem, UserObject) else None,
            folder=solver.folder if isinstance(solver, Solver) else str(Path.cwd()),
        )
        return replace(batch, fingerprint=batch.code_here())

    def code_here(self) -> str:
        if self.own_problem:
            return f"{OWN_PROBLEM}{self.own_problem.digest}-{of_modules(self._modules())}"
        return OWN_SOLVER + of_modules(self._modules(), get_problem(self.problem))

    def _modules(self) -> set[str]:
        return {counted_problem.__name__} if self.solver else modules_that_run(self.algorithm)

    def _problem(self) -> Problem:
        return self.own_problem.open() if self.own_problem else get_problem(self.problem)

    @property
    def cost(self) -> float:
        effort = MICROSECONDS if self.solver else get_algorithm(self.algorithm).effort
        runs = len(self.seeds) + 1 if self.repeat else len(self.seeds)
        return float(self.max_evals * runs * effort)

    @property
    def user_objects(self) -> dict[str, UserObject]:
        """The user's objects, by what a notice calls them."""
        found = {f"The problem {self.problem}": self.own_problem} if self.own_problem else {}
        if solver := self.solver:
            found[f"The solver {solver.name}"] = solver.code
            found[f"A keyword of {solver.name}"] = solver.keywords
        return found

    @property
    def stays_here(self) -> str:
        unpacked = [name for name, found in self.user_objects.items() if not found.packed]
        if unpacked:
            return (
                f"{unpacked[0]} cannot be pickled, so its runs use this process alone, "
                "where no timeout applies and a crash ends the comparison."
            )
        if self.own_problem:
            return not_on_disk(self._modules() | our_formulas(self._problem()))
        return not_on_disk(self._modules(), self._problem())

    @property
    def own_pool(self) -> Pool | None:
        return supervised if self.solver else None

    @property
    def is_of_function(self) -> bool:
        return self.solver is not None and not self.solver.origin

    @property
    def notices(self) -> list[str]:
        return super().notices + [
            f"{name} has no digest ({user_object.unreadable}), so an edit would go unnoticed "
            "and its stored runs are never reused."
            for name, user_object in self.user_objects.items()
            if user_object.unreadable
        ]

    def changed_files(self, run: Mapping[Any, Any]) -> list[str]:
        return changed(store.notes_of(run), self.folder)

    @property
    def may_load_files(self) -> bool:
        if not self.solver or not self.solver.origin:  # only a solver in a file has a text
            return False
        sources = self.solver.code.content.sources.values()
        return any(re.search(LOADING, source.text) for source in sources)

    def split(self) -> list[Batch]:
        if not self.solver:
            return [self]  # `run` divides it as its memory needs
        size = min(max(BATCH_EVALS // self.max_evals, 1), BATCH_RUNS)
        return [
            replace(self, seeds=self.seeds[i : i + size], repeat=self.repeat and i == 0)
            for i in range(0, len(self.seeds), size)
        ]

    def _run(self) -> pd.DataFrame:
        problem = self._problem()
        if not self.solver:
            with WATCH.watching(self.fingerprint):  # the user's formulas may load files too
                runs = self._run_on(problem)
            loaded = WATCH.loaded(self.folder)
            return runs.assign(notes=json.dumps({"loaded": loaded})) if loaded else runs
        until_success = UNTIL_SUCCESS in json.loads(self.settings)
        rules = Rules(self.max_evals, until_success, self.has_relative_success)
        with ExitStack() as stack:
            if self.supervisor:
                run_of = self._supervised(self.supervisor, self.solver, problem, rules)
            else:
                run_of = stack.enter_context(_here(self.solver, self.quiet, problem, rules))
            outcomes = [run_of(seed) for seed in self.seeds]
            first = outcomes[0]
            if self.repeat and "error" not in first.notes:
                again = run_of(self.seeds[0])
                if again.notes.get("ended") != "timeout":
                    first.notes["repeats"] = again.checksum == first.checksum
        return pd.DataFrame(row | {"notes": json.dumps(notes)} for row, notes, _ in outcomes)

    def _supervised(
        self, supervisor: Supervisor, solver: Solver, problem: Problem, rules: Rules
    ) -> Callable[[int], Outcome]:
        packed = self.own_problem.packed if self.own_problem else cloudpickle.dumps(problem)
        importing = f"The import of {self.algorithm}"
        limit = supervisor.timeout

        def load(process: SolverProcess) -> None:
            request = "load", solver.code.packed, solver.folder
            patience = max(limit, IMPORT_SECONDS) if limit else None
            if process.ask(importing, *request, timeout=patience) != counting_code():
                raise self.other_code()

        def run_of(seed: int) -> Outcome:
            name = f"{self.algorithm} on {self.problem}, seed {seed},"
            try:
                with supervisor.process(solver.code, self.quiet, load) as process:
                    request = "prepare", packed, solver.keywords.packed
                    if process.ask(importing, *request) != of_modules(our_formulas(problem)):
                        raise self.other_code()
                    try:
                        return process.ask(name, "run", seed, rules, timeout=limit)
                    except Lost as loss:
                        return Run(problem, seed, rules, "").lost(*loss.args)
            except (Failed, Lost) as failure:
                raise InputError(
                    f"{self.algorithm} cannot start in a process of its own:\n{failure.args[0]}"
                ) from None

        return run_of


@contextmanager
def _here(
    solver: Solver, quiet: bool, problem: Problem, rules: Rules
) -> Iterator[Callable[[int], Outcome]]:
    with ExitStack() as stack:
        if quiet:
            stack.enter_context(silenced())
        stack.enter_context(WATCH.watching(solver.code.digest))
        solve = stack.enter_context(solver.function())
        yield lambda seed: Run(problem, seed, rules, solver.folder).make(solve)
