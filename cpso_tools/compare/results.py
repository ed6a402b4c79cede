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
from cpso_tools.compare.quoted_outcomes import quoted_outcomes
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
        families = _families(comparison.entrants)
        self.ablations = [
            Ablation(
                name, _renamed(runs, {member.name: label(member.settings) for member in family})
            )
            for name, family in families.items()
            if len(family) > 1
        ]
        firsts = [family[0] for family in families.values()]
        names = _names_in_report(families, comparison.rivals)
        self.runs = _renamed(runs, names)
        self.entrants = {names[entrant.name]: entrant for entrant in firsts}
        self.own = [*self.entrants]
        self.untraced = [name for name, entrant in self.entrants.items() if not entrant.traced]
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
        # Release 0.2.0's notebook reads the wins, ties and losses by this name.
        self.duels = {name: self._outcomes(name) for name in self.own}

    def _outcomes(self, name: str) -> pd.DataFrame:
        quoted = [rival for table in self.comparison.quoted for rival in table.variant.unique()]
        against_quoted = {rival: quoted_outcomes(self.summaries, name, rival) for rival in quoted}
        return ranking.pairwise_outcomes(self.runs, name).assign(**against_quoted)

    def of(self, name: str, runs: pd.DataFrame | None = None) -> pd.DataFrame:
        """One solver's part of `runs`, by default of all."""
        runs = self.runs if runs is None else runs
        return runs[runs.variant == name]


def _families(entrants: list[Entrant]) -> dict[str, list[Entrant]]:
    """Each solver's variants, by the solver's own name."""
    families: dict[str, list[Entrant]] = {}
    for entrant in entrants:
        families.setdefault(entrant.variant_of or entrant.name, []).append(entrant)
    return families


def _names_in_report(families: dict[str, list[Entrant]], rivals: list[Entrant]) -> dict[str, str]:
    """Of each solver's first variant and of each rival, by the name that its runs have."""
    names = {}
    firsts = [family[0] for family in families.values()]
    for entrant in (*firsts, *rivals):
        names[entrant.name] = entrant.name + CLAIMED if entrant.claimed else entrant.name
    for name, family in families.items():
        # A function's first variant takes its name. An id always means the algorithm's default.
        if len(family) > 1 and family[0].solver:
            names[family[0].name] = name
    return names


def _renamed(runs: pd.DataFrame, names: dict[str, str]) -> pd.DataFrame:
    """Those of these solvers alone."""
    runs = runs[runs.variant.isin(list(names))]
    return runs.assign(variant=runs.variant.map(names))
