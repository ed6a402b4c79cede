"""The variants that `--set` makes of one solver, each compared with the first."""

from functools import cached_property

import pandas as pd

from cpso_study.experiment.ordering import rank_test
from cpso_study.replication.ranking import Ranking, comparable, pairwise_outcomes
from cpso_tools.compare import across_solvers


class Ablation:
    """In its `runs`, `variant` holds the settings alone."""

    def __init__(self, solver: str, runs: pd.DataFrame) -> None:
        self.solver = solver
        self.runs = runs
        self.first = runs.variant.iloc[0]
        self.summaries = across_solvers.summary(runs)
        self.outcomes = pairwise_outcomes(runs, self.first)
        self.mean_ranks = Ranking(runs).mean

    def table(self) -> pd.DataFrame:
        table = across_solvers.means(self.summaries, self.outcomes)
        table.loc[len(table)] = [
            "Mean rank",
            *self.mean_ranks[table.columns[1:]].map("{:.2f}".format),
        ]
        return table

    @cached_property
    def chances(self) -> pd.DataFrame:
        """Variant by problem: the chance that a run beats one of the first. Ties count half."""
        columns = {}
        for problem, part in comparable(self.runs).groupby("problem", sort=False):
            first = part[part.variant == self.first]
            variants = part.groupby("variant", sort=False)
            columns[problem] = {name: rank_test(own, first)[1] for name, own in variants}
        return pd.DataFrame(columns)

    def finding(self) -> str:
        best = self.mean_ranks.index[self.mean_ranks < self.mean_ranks.min() + 1e-9]
        better = (self.outcomes == "behind").any().sum()
        worse = (self.outcomes == "ahead").any().sum()
        return (
            f"Of the {len(self.mean_ranks)} variants of {self.solver}, the best by mean rank: "
            f"{'; '.join(best)}. The first variant, {self.first}, stands for the solver in all "
            f"other results. The first variant loses significantly to {better} of the others on "
            f"at least one problem, and significantly beats {worse} of them on at least one."
        )
