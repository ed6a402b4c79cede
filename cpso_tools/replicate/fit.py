"""How well one set of runs fits a published column, by the rule of our own papers."""

import json
from collections.abc import Mapping, Sequence
from copy import copy
from typing import Any

import numpy as np
import pandas as pd

from cpso_lite import success
from cpso_lite.problems.problem import Problem
from cpso_study.experiment import measures
from cpso_study.replication.effect_size import INCONCLUSIVE, MIN_VALUES, Quantity
from cpso_study.replication.published_cells import PublishedCell
from cpso_study.replication.quantities import effect_of, quantities
from cpso_study.replication.samples import Sample
from cpso_tools.user_code.incidents import failures

MIN_PART = 3  # problems of each kind, for the kinds to be judged apart


class Fit:
    def __init__(
        self,
        name: str,
        settings: Mapping[str, Any],
        runs: pd.DataFrame,
        cells: Mapping[str, Sequence[PublishedCell]],
        problems: Mapping[str, Problem],
    ) -> None:
        self.name = name
        self.settings = settings
        self.cells = cells
        self.problems = problems
        self.seeds = sorted({*runs.seed})
        self.failures = failures(runs)
        self.samples = {
            name: _sample(runs[runs.problem == name], [*cells[name]], problems[name])
            for name in cells
        }
        self.effect = effect_of(cells, self.samples)

    @property
    def quantities(self) -> dict[str, list[Quantity]]:
        """What the effect size compares, by problem."""
        return {name: quantities(self.cells[name], runs) for name, runs in self.samples.items()}

    def parts(self) -> dict[str, "Fit"]:
        """The fits with and without equalities, in whose handling implementations often differ."""
        kinds: dict[str, list[str]] = {"without equalities": [], "with equalities": []}
        for name in self.samples:
            equalities = self.problems[name].evaluate(self.problems[name].lower)[2]
            kinds["with equalities" if equalities.size else "without equalities"].append(name)
        if min(map(len, kinds.values())) < MIN_PART:
            return {}
        return {kind: self._on(names) for kind, names in kinds.items()}

    def _on(self, problems: Sequence[str]) -> "Fit":
        part = copy(self)
        part.samples = {name: self.samples[name] for name in problems}
        part.effect = effect_of(self.cells, part.samples)
        return part

    @property
    def verdict(self) -> str:
        """A run that ended in an error says nothing about the algorithm."""
        return INCONCLUSIVE if self.failures else self.effect.verdict

    @property
    def runs(self) -> int:
        """The largest number of runs on any problem."""
        return max(map(len, self.samples.values()))

    @property
    def rank(self) -> tuple[bool, bool, float, float]:
        """Lower fits better. Good fits share a size of 0.5, so the unadjusted shifts decide."""
        scores = [
            difference.shift**2 / difference.variance for difference in self.effect.differences
        ]
        too_few = self.runs < MIN_VALUES  # to show any difference
        return bool(self.failures), too_few, self.effect.size, float(np.mean(scores or [0]))

    def summary(self) -> dict[str, Any]:
        """As `--json` prints it."""
        return {
            "settings": json.loads(json.dumps(dict(self.settings), default=repr)),
            "verdict": self.verdict,
            "effect": float(self.effect.size),
            "interval": [float(self.effect.low), float(self.effect.high)],
            "differs_on": list(self.effect.differs_on),
        }


def succeeded(runs: pd.DataFrame, problem: Problem) -> pd.Series:
    """A table of runs may not state the evaluations, and a final best may have lost a success."""
    return runs.success_evals.notna() | runs.feasible & (runs.f <= success.target(problem))


def _sample(runs: pd.DataFrame, cells: list[PublishedCell], problem: Problem) -> Sample:
    runs = runs.assign(
        success=succeeded(runs, problem), progress_ratio=measures.progress_ratio(runs)
    )
    return Sample.of(runs, cells, problem)
