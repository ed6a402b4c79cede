"""`replicate` and the notebooks give the same effect size for the same runs and table."""

from dataclasses import replace
from functools import cache

import pandas as pd
import pytest

from cpso_study.experiment import store
from cpso_study.experiment.collection import result_files
from cpso_study.experiment.measures import with_measures
from cpso_study.papers import PAPERS, REPLICATED
from cpso_study.papers.paper import Paper
from cpso_study.papers.rivals import RIVALS, results_name
from cpso_study.paths import ARCHIVE
from cpso_study.replication import published, record, verdicts
from cpso_study.replication.effect_size import Effect
from cpso_study.replication.scores import Scores
from cpso_tools.replicate.replication import Replication

COLUMNS = [(paper, name) for paper in REPLICATED for name in record.archived(paper).columns]
SUPERSEDED = [("mezura2009", f"{best}-constriction, earlier") for best in ("gbest", "lbest")]
# depso is missing: its notebook takes the published bests for means, which `replicate` cannot.
QUOTED = [(p, name) for name, rival in RIVALS.items() if name != "depso" for p in rival.quoted_by]


@pytest.fixture(scope="module", autouse=True)
def read_each_file_once():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(store, "read", cache(store.read))
        patch.setattr(published, "read", cache(published.read))
        yield


def notebook_scores(paper: Paper, table: pd.DataFrame, archive: str, algorithm: str) -> Scores:
    runs = store.read(result_files(ARCHIVE, archive)[0])
    runs = with_measures(runs[runs.variant == algorithm])
    cells = verdicts.printed_cells(paper, table[table.algorithm == algorithm])
    return Scores(paper, cells, runs)


def replicated(paper: Paper, algorithm: str, file: object, **options: object) -> Effect:
    scale = {"runs": paper.runs, "max_evals": paper.max_evals}
    replication = Replication(algorithm, file, workers=1, **scale, **options)
    replication.run()
    assert replication.collection.computed == 0  # both sides judge the archived runs
    return replication.fit.effect


def assert_same(ours: Effect, theirs: Effect) -> None:
    def shifts(effect: Effect) -> dict[tuple[str, str, str], float]:
        return {(d.problem, d.quantity.name, d.statistic): d.shift for d in effect.differences}

    assert shifts(ours) == shifts(theirs) != {}
    assert ours[:3] == pytest.approx(theirs[:3], abs=1e-12)  # the order of a sum may differ
    assert {*ours.differs_on} == {*theirs.differs_on}
    assert ({*ours.unreached}, ours.verdict) == ({*theirs.unreached}, theirs.verdict)


@pytest.mark.parametrize(("name", "column"), COLUMNS + SUPERSEDED)
def test_on_every_archived_column(name, column):
    paper, algorithm = PAPERS[name], column.removesuffix(", earlier")
    table = published.load(name)
    scores = notebook_scores(paper, table, name, algorithm)
    chosen = [algorithm]
    if f"{algorithm}, earlier" in scores.columns:  # two sets of runs: the user chooses the tables
        own = table[(table.algorithm == algorithm) & (table.measure != "progress_ratio")]
        own = own[own.table.isin(paper.earlier_tables) == (column != algorithm)]
        chosen = [f"Table {number}: {algorithm}" for number in own.table.unique()]
    assert_same(replicated(paper, algorithm, name, column=chosen), scores.effect(algorithm, column))


@pytest.mark.parametrize(("name", "algorithm"), QUOTED)
def test_on_the_columns_of_quoted_rivals(name, algorithm):
    rival = RIVALS[algorithm]
    paper = replace(
        PAPERS[name], algorithms=(algorithm,), max_evals=rival.max_evals, earlier_tables=()
    )
    file, number = rival.own_table or (name, "")
    table = published.load(file)
    table = table[table.table == number] if number else table
    scores = notebook_scores(paper, table, results_name(algorithm), algorithm)
    column = f"Table {number}" if number else algorithm
    effect = replicated(paper, algorithm, file, column=column, problems=rival.problems)
    assert_same(effect, scores.effect(algorithm))


@pytest.mark.parametrize("heading", ["Std", "PSO-C"])
def test_on_a_manuscript_with_its_deviations_in_a_table_of_their_own(tmp_path, heading):
    paper, table = PAPERS["munoz2005"], published.load("munoz2005")
    own = table[table.algorithm == "pso-c"]
    texts = own.pivot(index="problem", columns="statistic", values="printed")

    def markdown(caption: str, cells: pd.DataFrame) -> str:
        rows = [["Problem", *cells], ["---"] * (1 + cells.shape[1]), *cells.itertuples()]
        return "\n".join([caption, "", *(f"| {' | '.join(row)} |" for row in rows), "", ""])

    located = texts[["best", "median", "mean", "worst"]]
    deviations = texts[["std"]].rename(columns={"std": heading})
    path = tmp_path / "paper.md"
    path.write_text(
        markdown("Table 1: Objective function values", located)
        + markdown("Table 2: Standard deviations", deviations)
    )
    effect = replicated(paper, "pso-c", path, column=["Table 1", "Table 2"])
    assert_same(effect, notebook_scores(paper, table, paper.name, "pso-c").effect("pso-c"))
