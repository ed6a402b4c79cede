"""A notebook's runs of an algorithm that its paper only quotes, and their fit to its figures."""

from dataclasses import replace
from functools import cached_property

import pandas as pd

from cpso_lite.errors import unknown
from cpso_study.experiment.batch import Batch
from cpso_study.experiment.measures import with_measures
from cpso_study.papers.rivals import RIVALS, results_name
from cpso_study.replication import published, verdicts
from cpso_study.replication.scores import Scores
from cpso_study.replication.study import Study


class RivalStudy:
    """Runs a quoted rival on the study's seeds, and on those of its problems that the study has.

    It does so only with the variants and at the paper's budget, so quick runs leave it out.
    The study's own algorithms are the controls: wrong algorithms for the rival's figures.

    Parameters
    ----------
    study : Study
        A study whose `run` or `run_interpretations` has been called.
    algorithm : str
        An id in cpso_study/papers/rivals.py.
    read_as : str, optional
        The statistic to take the published figures for, if not the one in their heading.

    Examples
    --------
    >>> study = Study("munoz2005")  # doctest: +SKIP
    >>> runs = study.run()  # doctest: +SKIP
    >>> RivalStudy(study, "toscano-coello").scores.effect("toscano-coello")  # doctest: +SKIP
    """

    def __init__(self, study: Study, algorithm: str, read_as: str = "") -> None:
        if algorithm not in RIVALS:
            raise unknown("quoted rival", algorithm, RIVALS)
        self.study = study
        self.algorithm = algorithm
        self.rival = RIVALS[algorithm]
        wanted = study.with_variants and study.max_evals == study.paper.max_evals
        self.problems = [name for name in self.rival.problems if wanted and name in study.problems]
        self.runs = self._gather() if self.problems else study.runs[:0]
        cells = study.published
        if self.rival.own_table:
            name, number = self.rival.own_table
            cells = published.load(name).query("table == @number", local_dict={"number": number})
        cells = cells[(cells.algorithm == algorithm) & cells.problem.isin(self.problems)]
        self.published = cells.assign(statistic=read_as) if read_as else cells
        self.paper = replace(
            study.paper, algorithms=(algorithm,), max_evals=self.rival.max_evals, earlier_tables=()
        )
        self.published_cells = verdicts.printed_cells(self.paper, self.published)

    def _gather(self) -> pd.DataFrame:
        rival = self.rival
        plan = []
        for label, settings in rival.variants.items():
            for name in self.problems:
                batch = Batch.plan(
                    self.algorithm, name, self.study.seeds, rival.max_evals, **settings
                )
                plan.append((label, batch.until_success() if rival.until_success else batch))
        files = results_name(self.algorithm)
        collection = replace(self.study.collection, name=files, loaded=0, computed=0, notices=[])
        runs = with_measures(collection.gather(plan))
        self.study.collection.notices += collection.notices
        counts = f"loaded {collection.loaded:,} runs and computed {collection.computed:,}"
        print(*collection.notices, f"For the quoted rival {self.algorithm}, {counts}.", sep="\n")
        return runs

    @property
    def is_whole(self) -> bool:
        """Whether all of its problems ran, as often as the paper's, and so give a verdict."""
        enough = len(self.study.seeds) >= self.study.paper.runs
        return enough and len(self.problems) == len(self.rival.problems)

    @cached_property
    def scores(self) -> Scores:
        """The scores of the rival's variants and of the controls, on the rival's column."""
        controls = self.study.own[self.study.own.problem.isin(self.problems)]
        return Scores(
            self.paper, self.published_cells, pd.concat([self.runs, controls], ignore_index=True)
        )

    @property
    def cells(self) -> pd.DataFrame:
        """Each published figure with ours and its test, for `tables.beside`."""
        return verdicts.compare(self.paper, self.published_cells, self.runs)
