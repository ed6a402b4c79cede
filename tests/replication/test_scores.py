"""The misfit, and the calibration and power of the verdict that follows from it."""

import numpy as np
import pandas as pd
import pytest

from cpso_lite import run
from cpso_study.experiment.measures import with_measures
from cpso_study.papers.paper import Paper
from cpso_study.replication import misfit, published, verdicts
from cpso_study.replication.scores import Scores

RUNS, BUDGET, TRIALS = 20, 1_500, 20
PROBLEMS = ("g04", "g06", "g07", "g09", "g10", "g19")
PAPER = Paper("made-up", "", ("zielinski-pso",), PROBLEMS, RUNS, BUDGET, ())


def runs_of(seeds, name="zielinski-pso", problems=PROBLEMS, **settings):
    runs = pd.concat(run("zielinski-pso", p, seeds, BUDGET, **settings) for p in problems)
    return with_measures(runs.assign(variant=name, algorithm=name, max_evals=BUDGET))


@pytest.fixture(scope="module")
def pool():
    return runs_of(range(2 * TRIALS * RUNS))


def seed_set(pool, number):
    return pool[pool.seed // RUNS == number]


@pytest.fixture
def published_table(tmp_path, monkeypatch):
    """The cells of a paper that made these runs, read from a file as a real paper's are."""
    monkeypatch.setattr(published, "PUBLISHED", tmp_path)

    def print_table(runs):
        rows = ["algorithm,problem,measure,statistic,printed,count"]
        for problem, part in runs.groupby("problem"):
            f = part.f[part.feasible]
            figures = {"best": f.min(), "mean": f.mean(), "worst": f.max(), "std": f.std()}
            for name, value in figures.items():
                text = "-" if np.isnan(value) else f"{value:.3f}"
                rows.append(f"zielinski-pso,{problem},objective,{name},{text},{len(f) or ''}")
        (tmp_path / "made-up.csv").write_text("\n".join(rows))
        return verdicts.printed_cells(PAPER, published.load("made-up"))

    return print_table


def verdicts_of(pool, published_table, ours):
    """For each trial: runs of `ours` against a table of the pool's other seeds."""
    tables = (published_table(seed_set(pool, TRIALS + trial)) for trial in range(TRIALS))
    scores = (Scores(PAPER, table, ours(trial)) for trial, table in enumerate(tables))
    return [each.score(next(iter(each.samples)), "zielinski-pso").word for each in scores]


def test_the_right_algorithm_is_rarely_called_not_replicated(pool, published_table):
    found = verdicts_of(pool, published_table, lambda trial: seed_set(pool, trial))
    assert found.count(misfit.NOT_REPLICATED) <= 1 and "not comparable" not in found


def test_a_wrong_algorithm_is_called_not_replicated(pool, published_table):
    wrong = runs_of(range(TRIALS * RUNS), "wrong", w=0.5)
    found = verdicts_of(pool, published_table, lambda trial: seed_set(wrong, trial))
    assert found.count(misfit.NOT_REPLICATED) >= TRIALS - 1


def test_a_rival_is_told_apart_only_if_it_differs(pool, published_table):
    table, ours = published_table(seed_set(pool, 0)), seed_set(pool, 1)
    twin = seed_set(pool, 2).assign(variant="twin", algorithm="twin")
    wrong = runs_of(range(RUNS), "wrong", w=1.2)
    told = Scores(PAPER, table, pd.concat([ours, wrong])).score("zielinski-pso")
    assert (told.word, told.rival) == (misfit.REPLICATED, "wrong")
    assert told.low < told.misfit < told.high < told.rival_misfit
    confused = Scores(PAPER, table, pd.concat([ours, wrong, twin])).score("zielinski-pso")
    assert (confused.word, confused.rival) == (misfit.AMBIGUOUS, "twin")


def test_without_a_rival_nothing_is_told_from_one(pool, published_table):
    scores = Scores(PAPER, published_table(seed_set(pool, 0)), seed_set(pool, 1))
    assert scores.score("zielinski-pso").word == misfit.AMBIGUOUS


def test_the_misfit_is_the_mean_of_capped_surprises(pool, published_table):
    table, wrong = published_table(seed_set(pool, 0)), runs_of(range(RUNS), w=1.2)
    cells = verdicts.compare(PAPER, table, wrong).dropna(subset="p")
    surprise = np.minimum(-np.log10(cells.p.astype(float)), 4).where(cells.verdict != "matches", 0)
    assert surprise.max() == 4 and (cells.verdict == "matches").any()
    expected = surprise.groupby(cells.problem).mean().mean()
    assert Scores(PAPER, table, wrong).misfit(*PAPER.algorithms * 2) == pytest.approx(expected)


def test_runs_match_the_table_that_is_made_of_them(pool, published_table):
    scores = Scores(PAPER, published_table(seed_set(pool, 0)), seed_set(pool, 1))
    cells, sample = scores.columns["zielinski-pso"]["g09"], scores.samples["zielinski-pso"]["g09"]
    again = misfit.reprinted(cells, sample)
    assert misfit.of_problem(PAPER, again, sample) == 0 < misfit.of_problem(PAPER, cells, sample)
    mean = next(cell["value"] for cell in again if cell["statistic"] == "mean")
    assert mean == pytest.approx(round(sample.columns["f"].mean(), 3), abs=1e-9)


def test_problems_without_information_are_named(published_table):
    theirs, ours = (runs_of(range(s, s + RUNS), problems=("g09", "g22")) for s in (0, RUNS))
    score = Scores(PAPER, published_table(theirs), ours).score("zielinski-pso")
    assert (score.never_feasible, score.all_match, score.problems) == (["g22"], [], 2)
    assert Scores(PAPER, published_table(ours), ours).score("zielinski-pso").all_match == ["g09"]


def test_few_runs_or_another_budget_get_no_verdict(pool, published_table):
    table, ours = published_table(seed_set(pool, 0)), seed_set(pool, 1)
    assert Scores(PAPER, table, ours[ours.seed < RUNS + 9]).own() == {}
    assert Scores(PAPER, table, ours.assign(max_evals=99)).own() == {}
