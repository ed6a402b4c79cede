"""What every notebook does: read its parameters, gather its runs and judge them."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any

import pandas as pd

from cpso_study.experiment import parameters
from cpso_study.experiment.batch import Batch
from cpso_study.experiment.collection import Collection
from cpso_study.experiment.measures import with_measures
from cpso_study.experiment.output_path import output_folder
from cpso_study.experiment.papermill_parameters import check_injected
from cpso_study.papers import get_paper
from cpso_study.papers.interpretations import Interpretation, searched
from cpso_study.papers.paper import closest_name
from cpso_study.replication import claims, published, verdicts
from cpso_study.replication.scores import Scores, with_outsiders
from cpso_study.replication.variants import Variant, under

__all__ = ["Study", "Variant", "closest_name"]

PARAMETERS = ("problems", "seeds", "max_evals", "out", "variants", "workers", "scheduler")
SELECTION_OFFSET = 1000
SELECTION_RUNS = 15

Test = Callable[[], claims.Outcome]
TestOfRuns = Callable[[pd.DataFrame], claims.Outcome]


class Study:
    """One paper's experiment: its runs, their comparison with its tables, and its claims."""

    def __init__(
        self,
        name: str,
        problems: object = None,
        seeds: object = None,
        max_evals: object = None,
        out: object = None,
        variants: object = True,
        workers: object = None,
        scheduler: object = None,
    ) -> None:
        check_injected(PARAMETERS)
        self.paper = paper = get_paper(name)
        self.problems = parameters.parse_problems(paper.problems if problems is None else problems)
        self.seeds = parameters.parse_seeds(range(paper.runs) if seeds is None else seeds)
        self.max_evals = paper.budget(max_evals)
        self.with_variants = parameters.parse_switch(variants, "variants")
        self.out = None if out is None else output_folder(out, name)
        cores = None if workers is None else parameters.parse_workers(workers)
        self.collection = Collection(name, self.out, cores, str(scheduler) if scheduler else None)
        self.published = published.load(name)
        self.published_cells = verdicts.printed_cells(paper, self.published)
        self.searched = searched(paper.space)
        # These variants run under each interpretation.
        self.compared = [Variant(name, name) for name in paper.algorithms]
        self.claims: list[claims.Claim] = []
        self.sections: dict[str, str] = {}  # the keys of these three are the claims' texts
        self.tests: dict[str, TestOfRuns] = {}
        self.as_released: dict[str, str] = {}  # the outcome under the default interpretation

    def run(self, variants: Sequence[Variant] = (), **common: Any) -> pd.DataFrame:
        """Gather all runs, and return those on the reporting seeds. `common` settings go to all."""
        return self._run(self.paper.closest, variants, common)

    def run_interpretations(
        self, ablations: Sequence[Variant] = (), others: Sequence[Variant] = ()
    ) -> pd.DataFrame:
        """Run each algorithm and ablation by default, and under each interpretation that fits.

        Returns the runs of the best-fitting one, under their plain names.
        """
        self.compared += ablations
        interpreted = [
            under(self.paper.space, interpretation, variant)
            for interpretation in [(), *self.fitting]
            for variant in self.compared
        ]
        self._run(self.paper.closest if self.with_variants else {}, [*interpreted, *others], {})
        return self.under(self.fitting[0])

    def _run(
        self, closest: Mapping[str, Any], variants: Sequence[Variant], common: Mapping[str, Any]
    ) -> pd.DataFrame:
        own = [Variant(name, name) for name in self.paper.algorithms]
        own += [Variant(closest_name(name), name, settings) for name, settings in closest.items()]
        chosen = {v.name: v for v in (*own, *(variants if self.with_variants else []))}
        runs = self.gather(list(chosen.values()), **common)
        selection = runs.variant.isin([v.name for v in variants if v.selection])
        self.runs = runs[~selection]
        self.selection = runs[selection]
        self.own = runs[runs.variant.isin([v.name for v in own])]
        self.cells = self.compare(self.own)
        self.headlines = verdicts.headlines(self.paper, self.cells)
        for notice in self.collection.notices:
            print(notice)
        print(self.provenance())
        return self.runs

    def gather(self, variants: Sequence[Variant], **common: Any) -> pd.DataFrame:
        plan = [(v.name, batch) for v in variants for batch in self._batches(v, common)]
        return with_measures(self.collection.gather(plan))

    def _batches(self, variant: Variant, common: Mapping[str, Any]) -> list[Batch]:
        settings = {**common, **variant.settings}
        seeds = self.seeds
        if variant.selection:  # tied to the reporting seeds, so that shards divide these too
            seeds = [SELECTION_OFFSET + seed for seed in seeds if seed < SELECTION_RUNS]
        batches = [
            Batch.plan(variant.algorithm, problem, seeds, self.max_evals, **settings)
            for problem in self.problems
            if seeds and problem in (variant.problems or self.problems)
        ]
        return [batch.until_success() if variant.until_success else batch for batch in batches]

    def provenance(self) -> str:
        source = "the output folder" if self.out else "the archive"
        loaded = self.collection.loaded
        computed = self.collection.computed
        text = f"Loaded {loaded:,} runs from {source} and computed {computed:,}."
        if "scores" not in vars(self):  # not computed, so no control was loaded
            return text
        if outside := {*self.scores.samples} - {*self.runs.variant}:
            names = ", ".join(sorted(outside))
            text += f" The control runs of {names} are from the archive of the comparison."
        return text

    def compare(self, runs: pd.DataFrame) -> pd.DataFrame:
        return verdicts.compare(self.paper, self.published_cells, runs)

    @cached_property
    def scores(self) -> Scores:
        runs = with_outsiders(self.paper, self.runs) if self.is_whole else self.runs
        return Scores(self.paper, self.published_cells, runs)

    @property
    def with_columns(self) -> dict[str, str]:
        """Each algorithm that has a published column, and the name of its best-fitting runs."""
        published = set(self.published_cells.algorithm)
        pairs = zip(self.paper.algorithms, self.best_fitting, strict=True)
        return {name: variant for name, variant in pairs if name in published}

    @property
    def shortfall(self) -> str:
        """Why these runs give no verdict on the paper; empty if they give one."""
        paper = self.paper
        ran = [p for p in self.paper.problems if p in self.problems]
        names = f" ({', '.join(ran)})" if ran else ""
        problems = len(paper.problems)
        runs = len(self.seeds)
        other_budget = self.max_evals != paper.max_evals
        reasons = {
            "we had to guess the paper's formulas": paper.reconstruction,
            f"only {len(ran)} of the paper's {problems} problems ran{names}": len(ran) < problems,
            f"the budget is not the paper's {paper.max_evals:,} evaluations": other_budget,
            f"each problem had only {runs} of the paper's {paper.runs} runs": runs < paper.runs,
        }
        return "; ".join(reason for reason, applies in reasons.items() if applies)

    @property
    def is_whole(self) -> bool:
        """Whether the runs repeat the paper's whole experiment, and so give a verdict on it."""
        return not self.shortfall

    @property
    def is_comparable(self) -> bool:
        """Whether single problems, at least, can be compared with the tables."""
        enough = self.max_evals == self.paper.max_evals and len(self.seeds) >= verdicts.MIN_RUNS
        return enough and self.published_cells.problem.isin(self.problems).any()

    @property
    def is_archive_scale(self) -> bool:
        """Whether these are exactly the problems, seeds, budget and variants of the archive."""
        paper = self.paper
        same = {*self.problems} == {*paper.problems} and {*self.seeds} == {*range(paper.runs)}
        return same and self.max_evals == paper.max_evals and self.with_variants

    @property
    def fitting(self) -> Sequence[Interpretation]:
        """Those interpretations that claims are judged under, the best-fitting first."""
        return self.searched.judged if self.with_variants else [()]

    @property
    def best_fitting(self) -> list[str]:
        """For each of the paper's algorithms, the label of its best-fitting runs."""
        return self.paper.closest_variants if self.with_variants else list(self.paper.algorithms)

    def under(self, reading: Interpretation) -> pd.DataFrame:
        """One interpretation's runs, with algorithms and ablations under their plain names."""
        plain = {under(self.paper.space, reading, v).name: v.name for v in self.compared}
        runs = self.runs[self.runs.variant.isin(plain)]
        return runs.assign(variant=runs.variant.map(plain))

    def claim(
        self,
        text: str,
        needs: Sequence[str] | None = None,
        variants: bool = False,
        section: str = "",
    ) -> Callable[[Test], None]:
        """Decorates a test that returns (holds, evidence), and records its verdict.

        The test runs only if the problems that it `needs` (by default all of the paper's) ran at
        the paper's budget, and with the variants if it uses those.
        """

        return lambda test: self._record(
            text, section, needs, variants, lambda: claims.across({(): test()})
        )

    def claim_by_interpretation(
        self, section: str, text: str, needs: Sequence[str] | None = None, variants: bool = False
    ) -> Callable[[TestOfRuns], None]:
        """Like `claim`, for a test that is handed each fitting interpretation's runs in turn."""

        def judge(test: TestOfRuns) -> tuple[str, str]:
            outcomes = {
                interpretation: test(self.under(interpretation))
                for interpretation in dict.fromkeys([*self.fitting, ()])
            }
            self.tests[text] = test
            self.as_released[text] = claims.verdict_of(outcomes[()])
            weigh = claims.of_reconstruction if self.paper.reconstruction else claims.across
            return weigh({fitting: outcomes[fitting] for fitting in self.fitting})

        return lambda test: self._record(text, section, needs, variants, lambda: judge(test))

    # The names of release 0.2.0
    run_readings = run_interpretations
    claim_by_reading = claim_by_interpretation
    closest = best_fitting
    printed = property(
        lambda self: self.published_cells,
        lambda self, cells: setattr(self, "published_cells", cells),
    )

    def _record(
        self,
        text: str,
        section: str,
        needs: Sequence[str] | None,
        variants: bool,
        judge: Callable[[], tuple[str, str]],
    ) -> None:
        needed = self.paper.problems if needs is None else needs
        missing = [problem for problem in needed if problem not in self.problems]
        obstacles = {
            f"{len(missing)} more of the paper's problems": missing,
            "the paper's budget": needed and self.max_evals != self.paper.max_evals,
            f"at least {verdicts.MIN_RUNS} runs": needed and len(self.seeds) < verdicts.MIN_RUNS,
            "variants=True": variants and not self.with_variants,
        }
        reason = next((f"The test needs {need}." for need, lacks in obstacles.items() if lacks), "")
        self.claims = [claim for claim in self.claims if claim[0] != text]
        verdict, evidence = ("not comparable", reason) if reason else judge()
        self.claims.append(claims.Claim(text, verdict, evidence))
        self.sections[text] = section
        if section:
            claims.show(self.claims[-1], section)
