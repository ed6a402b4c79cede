"""Every algorithm's runs against every published column of a paper: effect sizes and misfits."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from cpso_study.experiment import store
from cpso_study.experiment.collection import result_files
from cpso_study.experiment.equivalence import is_current
from cpso_study.experiment.measures import with_measures
from cpso_study.papers.paper import Paper
from cpso_study.paths import ARCHIVE
from cpso_study.replication import misfit, verdicts
from cpso_study.replication.effect_size import Effect
from cpso_study.replication.published_cells import RATES, PublishedCell
from cpso_study.replication.quantities import effect_of
from cpso_study.replication.samples import Sample

FEWEST_RUNS = 2 * verdicts.MIN_RUNS  # each half must be comparable


class Score(NamedTuple):
    """The result of the strict test, with the nearest wrong algorithm."""

    misfit: float
    low: float  # a perfect replication scores from low to high
    high: float
    rival: str  # the wrong algorithm that fits the column best
    rival_misfit: float
    problems: int
    never_feasible: list[str]  # on either side, with nothing else published
    all_match: list[str]  # in every cell, and so does every rival
    word: str  # the test's outcome

    @property
    def blank(self) -> int:
        """How many of the problems carry no information."""
        return len(self.never_feasible) + len(self.all_match)

    def texts(self) -> tuple[str, str]:
        """The misfit and the perfect range, with a third decimal if that decides the test."""
        n = 3 if round(self.misfit, 2) == round(self.high, 2) else 2
        return f"{self.misfit:.{n}f}", f"{self.low:.{n}f} to {self.high:.{n}f}"


class Scores:
    """Effect sizes and misfits. Each variant in `runs` is a control for other algorithms."""

    def __init__(self, paper: Paper, printed: pd.DataFrame, runs: pd.DataFrame) -> None:
        self.paper = paper
        self.columns = misfit.columns(paper, printed)
        self.algorithm = dict(zip(runs.variant, runs.algorithm, strict=True))
        self.samples: dict[str, dict[str, Sample]] = {variant: {} for variant in self.algorithm}
        for (variant, problem), part in runs.groupby(["variant", "problem"], sort=False):
            cells = [cell for column in self.columns.values() for cell in column.get(problem, [])]
            self.samples[variant][problem] = Sample.of(part, cells)
        self._effects: dict[tuple[str, str], Effect] = {}
        self._strict: dict[tuple[str, str], tuple[float, float, float]] = {}
        self._by_problem: dict[tuple[str, str], pd.Series] = {}
        self._scores: dict[tuple[str, str], Score] = {}

    def effect(
        self, variant: str, column: str = "", where: Callable[[PublishedCell], bool] | None = None
    ) -> Effect:
        """The effect size on a column, by default the variant's own; `where` picks cells."""
        key = variant, column or self.algorithm[variant]
        if where:
            picked = {p: [*filter(where, cells)] for p, cells in self.columns[key[1]].items()}
            picked = {problem: cells for problem, cells in picked.items() if cells}
            return effect_of(picked, self.samples[variant])
        if key not in self._effects:
            self._effects[key] = effect_of(self.columns[key[1]], self.samples[variant])
        return self._effects[key]

    def wrong_effects(self, algorithm: str) -> dict[str, Effect]:
        """The effect sizes on its column of all other algorithms that ran on its problems."""
        others = self._others(algorithm, self.samples[algorithm])
        return {variant: self.effect(variant, algorithm) for variant in others}

    def _others(self, algorithm: str, problems: Iterable[str]) -> list[str]:
        others = (variant for variant, name in self.algorithm.items() if name != algorithm)
        return [variant for variant in others if self.samples[variant].keys() >= {*problems}]

    def strict(self, variant: str, column: str = "") -> tuple[float, float, float]:
        """The misfit, and the range of a perfect replication, which is NaN if runs are too few."""
        key = variant, column or self.algorithm[variant]
        if key not in self._strict:
            own = self.by_problem(*key)
            low = np.nan
            high = np.nan
            samples = {problem: self.samples[variant][problem] for problem in own.index}
            fit = [
                s.budget == self.paper.max_evals and len(s) >= FEWEST_RUNS for s in samples.values()
            ]
            if fit and all(fit):
                low, high = misfit.perfect_range(self.paper, self.columns[key[1]], samples)
            self._strict[key] = own.mean(), low, high
        return self._strict[key]

    def by_problem(self, variant: str, column: str) -> pd.Series:
        if (variant, column) not in self._by_problem:
            cells = self.columns[column]
            misfits = {
                problem: misfit.of_problem(self.paper, cells[problem], sample)
                for problem, sample in self.samples[variant].items()
                if problem in cells
            }
            self._by_problem[variant, column] = pd.Series(misfits, dtype=float).dropna()
        return self._by_problem[variant, column]

    def misfit(self, variant: str, column: str) -> float:
        return self.by_problem(variant, column).mean()

    def matrix(self, variants: Iterable[str] = ()) -> pd.DataFrame:
        """A row for each variant's runs, and a column for each published one."""
        variants = list(variants) or list(self.samples)
        rows = [[self.misfit(v, column) for column in self.columns] for v in variants]
        return pd.DataFrame(rows, variants, list(self.columns), dtype=float)

    def score(self, variant: str, column: str = "") -> Score:
        """The variant's strict test on a column, by default that of its algorithm."""
        key = variant, column or self.algorithm[variant]
        if key not in self._scores:
            self._scores[key] = self._score(*key)
        return self._scores[key]

    def own(self, variants: Iterable[str] = ()) -> dict[str, Score]:
        """The scores of these variants (default: all) that can be tested on their own column."""
        published = (v for v in variants or self.algorithm if self.algorithm[v] in self.columns)
        scores = {variant: self.score(variant) for variant in published}
        return {v: score for v, score in scores.items() if score.word != "not comparable"}

    def _score(self, variant: str, column: str) -> Score:
        own = self.by_problem(variant, column)
        cells = self.columns[column]
        samples = {problem: self.samples[variant][problem] for problem in own.index}
        wrong = self._others(self.algorithm[variant], samples)
        rivals = pd.DataFrame(
            {v: self.by_problem(v, column) for v in wrong}, own.index, dtype=float
        )
        means = rivals.mean().dropna()
        rival, best = (means.idxmin(), means.min()) if len(means) else ("none", np.nan)
        _, low, high = self.strict(variant, column)
        never = [
            problem
            for problem, sample in samples.items()
            if all(cell.measure in RATES and not cell.value for cell in cells[problem])
            and not sample.columns["feasible"].any()
        ]
        match = [p for p in own.index if p not in never and not (own[p] or rivals.loc[p].any())]
        outcome = misfit.outcome(own.mean(), high, best)
        return Score(own.mean(), low, high, rival, best, len(own), never, match, outcome)


def archived(paper: Paper) -> pd.DataFrame:
    """Every run in the paper's archive."""
    paths = [path for path in result_files(ARCHIVE, paper.name) if path.exists()]
    return with_measures(pd.concat(map(store.read, paths), ignore_index=True))


def with_outsiders(paper: Paper, runs: pd.DataFrame) -> pd.DataFrame:
    """Adds the archived comparison's runs of the paper's outside rivals, if it has them all."""
    path = result_files(ARCHIVE, "comparison")[0]
    if not (paper.outsiders and path.exists()):
        return runs
    stored = store.read(path)
    stored = stored[stored.variant.isin(paper.outsiders)]
    wanted = runs[["problem", "seed", "max_evals"]].drop_duplicates()
    stored = stored[is_current(stored)].merge(wanted)
    complete = stored[stored.groupby("variant").seed.transform("size") == len(wanted)]
    return pd.concat([runs, with_measures(complete)], ignore_index=True) if len(complete) else runs
