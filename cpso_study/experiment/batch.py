"""The unit of stored work: some seeds of one algorithm on one problem."""

import json
from collections.abc import Callable, Generator, Iterable, Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any, Self

import pandas as pd

from cpso_lite import runs
from cpso_lite.algorithms import get_algorithm
from cpso_lite.errors import InputError
from cpso_lite.first_success import UNTIL_SUCCESS, can_stop_early
from cpso_lite.problems import get_problem
from cpso_lite.problems.problem import Problem
from cpso_study.experiment import versions
from cpso_study.experiment.equivalence import settings_text
from cpso_study.experiment.fingerprint import RELATIVE, fingerprint, modules_that_run, not_on_disk
from cpso_study.experiment.messages import Say
from cpso_study.experiment.parameters import parse_budget

IDENTITY = ["algorithm", "problem", "settings", "max_evals", "fingerprint"]

Finished = Generator[tuple["Batch", pd.DataFrame], None, None]  # each batch with its runs
Pool = Callable[[list[Any], int, float | None, Say], Finished]  # batches, workers, timeout, say


@dataclass(frozen=True)
class Batch:
    """One of our algorithms on one of our problems. A subclass answers for a user's code."""

    algorithm: str
    problem: str
    settings: str  # every setting, as JSON
    max_evals: int
    fingerprint: str
    seeds: tuple[int, ...]

    @classmethod
    def plan(
        cls, algorithm: str, problem: str, seeds: Iterable[int], max_evals: int, **changes: Any
    ) -> "Batch":
        """For the code as it stands, with the paper's settings and these `changes`."""
        settings = asdict(get_algorithm(algorithm).settings(**changes))
        parse_budget(max_evals, settings["swarm_size"])
        text = settings_text(settings)
        code = fingerprint(algorithm, problem)
        return cls(algorithm, problem, text, max_evals, code, tuple(seeds))

    def until_success(self) -> Self:
        """The same runs, each ending at its first success."""
        settings = json.loads(self.settings)
        if not can_stop_early(settings):
            return self
        return replace(self, settings=settings_text(settings | {UNTIL_SUCCESS: True}))

    @property
    def identity(self) -> tuple[Any, ...]:
        """Runs may stand in for each other only if this and the seed are the same."""
        return tuple(getattr(self, name) for name in IDENTITY)

    @property
    def cost(self) -> float:
        """Its microseconds, roughly: to start long batches first, and to tell the time left."""
        settings = json.loads(self.settings)
        dim = get_problem(self.problem).dim
        # The points of a run that are evaluated at once.
        calls = 1 if "immediate" in settings.values() else settings["swarm_size"]
        per_evaluation = 100 / calls + len(self.seeds) * (0.05 + 0.015 * dim)
        return float(self.max_evals * per_evaluation * get_algorithm(self.algorithm).effort)

    @property
    def stays_here(self) -> str:
        """Why only this process can compute it; empty if any worker can."""
        return not_on_disk(modules_that_run(self.algorithm), get_problem(self.problem))

    @property
    def own_pool(self) -> Pool | None:
        """What computes batches of this kind, if the usual workers must not."""
        return None

    @property
    def is_of_function(self) -> bool:
        """Whether its solver is a user's function in memory, and not one in a file."""
        return False

    @property
    def notices(self) -> list[str]:
        cause = self.stays_here
        return [cause] if cause else []

    def changed_files(self, run: Mapping[Any, Any]) -> list[str]:
        """The user's files that a stored run has loaded, and that have changed since."""
        return []

    @property
    def may_load_files(self) -> bool:
        """Whether a user's solver looks as if it loaded files while it runs."""
        return False

    def split(self) -> list["Batch"]:
        coordinates = get_problem(self.problem).dim * json.loads(self.settings)["swarm_size"]
        return [replace(self, seeds=tuple(seeds)) for seeds in runs.split(self.seeds, coordinates)]

    def code_here(self) -> str:
        return fingerprint(self.algorithm, self.problem)

    def with_relative_success(self, relative: bool = True) -> Self:
        return replace(self, fingerprint=self.fingerprint + RELATIVE) if relative else self

    @property
    def has_relative_success(self) -> bool:
        return self.fingerprint.endswith(RELATIVE)

    def _run(self) -> pd.DataFrame:
        return self._run_on(get_problem(self.problem))

    def _run_on(self, problem: Problem) -> pd.DataFrame:
        settings = json.loads(self.settings)
        # Looked up in its module, so that a reload of that module takes effect.
        return runs.compute_runs(
            self.algorithm, problem, self.seeds, self.max_evals, settings, self.has_relative_success
        )

    def other_code(self) -> InputError:
        return InputError(
            f"a worker has other code for {self.algorithm} on {self.problem}: "
            "install the same cpso-lite everywhere, and leave it unedited during a run"
        )

    def compute(self) -> pd.DataFrame:
        if self.code_here() != self.fingerprint.removesuffix(RELATIVE):
            raise self.other_code()
        return self._run().assign(
            **dict(zip(IDENTITY, self.identity, strict=True)),
            versions=versions.installed(),
        )
