"""A comparison's runs as the report needs them: named, judged, grouped by suite and tested."""

import pandas as pd

from cpso_lite import success
from cpso_lite.problems import CEC2006, CEC2017
from cpso_study.experiment import measures
from cpso_study.experiment.combinations import label
from cpso_study.replication import ranking
from cpso_tools.compare import across_solvers, cec2017_tables
from cpso_tools.compare.ablation import Ablation
from cpso_tools.compare.comparison import Comparison
from cpso_tools.compare.quoted_duels import quoted_duels
from cpso_tools.solvers.entrants import Entrant
from cpso_tools.solvers.problem_set import MAX_EVALS

CLAIMED = " (claimed)"


class Results:
    """Of a solver's variants, only the first is in `runs`: the others would crowd the ranks."""

    def __init__(self, comparison: Comparison) -> None:
        self.comparison = comparison
        runs = measures.with_measures(comparison.run())
        targets = {name: success.target(problem) for name, problem in comparison.problems.items()}
        # Not by success_evals, which a table may lack.
        runs["success"] = runs.feasible & (runs.f <= runs.problem.map(targets))
        families: dict[str, list[Entrant]] = {}
        for each in comparison.entrants:
            families.setdefault(each.variant_of or each.name, []).append(each)
        self.ablations = [
            Ablation(name, _renamed(runs, {each.name: label(each.settings) for each in family}))
            for name, family in families.items()
            if len(family) > 1
        ]
        firsts = [family[0] for family in families.values()]
        names = {e.name: e.name + CLAIMED * e.claimed for e in (*firsts, *comparison.rivals)}
        # A function's first variant takes its name. An id always means the algorithm's default.
        names |= {f[0].name: name for name, f in families.items() if len(f) > 1 and f[0].solver}
        self.runs = _renamed(runs, names)
        self.entrants = {names[each.name]: each for each in firsts}
        self.own = [*self.entrants]
        self.untraced = [name for name, each in self.entrants.items() if not each.traced]
        self.traced = self.runs[~self.runs.variant.isin(self.untraced)]

        self.with_optimum = self.runs[self.runs.best_f.notna()]
        self.cec2017 = self.runs[self.runs.problem.isin(CEC2017)]
        if len(self.cec2017):
            self.cec2017 = cec2017_tables.with_violations(self.cec2017, comparison.problems)
        self.designs = self.runs[~self.runs.problem.isin(CEC2006 + CEC2017)]

        as_in_2006 = {*self.with_optimum.max_evals} == {MAX_EVALS}
        self.standings = (
            ranking.Standings(self.with_optimum, as_in_2006) if len(self.with_optimum) else None
        )
        self.ranking = ranking.Ranking(self.runs)
        self.summaries = pd.concat([across_solvers.summary(self.runs), *comparison.quoted])
        self.duels = {name: self._duels(name) for name in self.own}

    def _duels(self, name: str) -> pd.DataFrame:
        quoted = [rival for each in self.comparison.quoted for rival in each.variant.unique()]
        duels = ranking.duels(self.runs, name)
        return duels.assign(
            **{rival: quoted_duels(self.summaries, name, rival) for rival in quoted}
        )

    def of(self, name: str, runs: pd.DataFrame | None = None) -> pd.DataFrame:
        """One solver's part of `runs`, by default of all."""
        runs = self.runs if runs is None else runs
        return runs[runs.variant == name]


def _renamed(runs: pd.DataFrame, names: dict[str, str]) -> pd.DataFrame:
    """Those of these solvers alone."""
    runs = runs[runs.variant.isin(list(names))]
    return runs.assign(variant=runs.variant.map(names))
