from math import comb

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from cpso_lite import run
from cpso_lite.errors import InputError
from cpso_study.experiment.measures import with_measures
from cpso_study.papers.paper import Paper
from cpso_study.replication import published, statistics, verdicts

RUNS, BUDGET = 25, 2_000
PAPER = Paper("made-up", "", ("zielinski-pso",), ("g09",), RUNS, BUDGET, ())


def runs_of(seeds, **settings):
    runs = run("zielinski-pso", "g09", seeds, BUDGET, **settings)
    return with_measures(runs.assign(variant="zielinski-pso", max_evals=BUDGET))


@pytest.fixture(scope="module")
def pool():
    return runs_of(range(1_000))


@pytest.fixture
def judge(tmp_path, monkeypatch):
    """The verdicts on a paper that publishes these figures, from a file as a reader adds it."""
    monkeypatch.setattr(published, "PUBLISHED", tmp_path)

    def verdicts_on(runs, note="", **figures):
        rows = [f"zielinski-pso,G9,objective,{name},{v},{note}" for name, v in figures.items()]
        header = "algorithm,problem,measure,statistic,printed,note"
        (tmp_path / "made-up.csv").write_text("\n".join([header, *rows]))
        printed = verdicts.printed_cells(PAPER, published.load("made-up"))
        return verdicts.compare(PAPER, printed, runs).set_index("statistic")

    return verdicts_on


TESTS = {
    "count": lambda a, b: statistics.fisher(int((a < 900).sum()), RUNS, int((b < 900).sum()), RUNS),
    "mean and std": lambda a, b: statistics.welch(a, b.mean(), b.std(ddof=1), RUNS),
    "mean": lambda a, b: statistics.resampled_mean(a, b.mean(), RUNS),
    "median": lambda a, b: statistics.order_statistic(a, np.median(b), RUNS, "median"),
    "best": lambda a, b: statistics.order_statistic(a, b.min(), RUNS, "lowest"),
    "worst": lambda a, b: statistics.order_statistic(a, b.max(), RUNS, "highest"),
}


@pytest.mark.parametrize("test", TESTS)
def test_two_seed_sets_of_one_algorithm_differ_at_the_nominal_rate(pool, test, monkeypatch):
    monkeypatch.setattr(statistics, "RESAMPLES", 2_000)
    rng, f, trials = np.random.default_rng(0), pool.f[pool.feasible].to_numpy(), 600
    pairs = (rng.choice(f, (2, RUNS), replace=False) for _ in range(trials))
    alarms = sum(TESTS[test](*pair).p < 0.05 for pair in pairs)
    assert stats.binomtest(alarms, trials, 0.05, alternative="greater").pvalue > 0.05


def test_another_algorithm_is_caught_and_the_direction_named(pool, judge):
    good, poor = pool[:RUNS], runs_of(range(RUNS), w=1.5)
    for ours, theirs, verdict in ((good, poor, "better"), (poor, good, "worse")):
        f = theirs.f
        assert judge(ours, mean=f.mean(), std=f.std()).verdict["mean"] == verdict
        assert judge(ours, median=f.median()).verdict["median"] == verdict


def test_matches_allows_one_last_digit_and_no_more(pool, judge):
    runs = pool[:RUNS]
    assert judge(runs, mean=f"{runs.f.mean() - 0.004:.2f}").verdict["mean"] == "matches"
    assert judge(runs, mean=f"{runs.f.mean() - 0.02:.2f}").verdict["mean"] == "consistent"


def test_what_cannot_be_compared_says_why(pool, judge):
    assert judge(pool[:2], mean=700).reason["mean"] == "too few runs"
    assert judge(pool[:RUNS].assign(max_evals=99), mean=700).reason["mean"] == "another budget"
    cell = judge(pool[:RUNS], "below-optimum: too low", mean=1).loc["mean"]
    assert cell.verdict == "not comparable" and "too low" in cell.reason


def test_sparse_tables_of_a_new_paper_are_judged_or_refused(pool, tmp_path, monkeypatch):
    monkeypatch.setattr(published, "PUBLISHED", tmp_path)
    (tmp_path / "made-up.csv").write_text(
        "algorithm,problem,measure,statistic,evaluations,printed\n"
        "zielinski-pso,g09,evals_to_success,mean,,900\n"
        "zielinski-pso,g09,error,median,1000,50\n"
        "zielinski-pso,g09,error,median,1200,50\n"
    )
    printed = verdicts.printed_cells(PAPER, published.load("made-up"))
    cells = verdicts.compare(PAPER, printed, pool[:RUNS])
    assert cells.query("measure == 'success_rate'").value.tolist() == [1]  # implied by the mean
    reasons = cells.query("statistic != ''").set_index("evaluations").reason
    assert reasons[1000] == "" and "no record" in reasons[1200] and "too few" in reasons[BUDGET]


def test_a_bad_row_in_a_published_file_is_named(pool, judge):
    with pytest.raises(InputError, match="row 2.*did you mean 'mean'"):
        judge(pool[:RUNS], maen=700)


def test_a_headline_fails_on_its_rate_or_its_mean(pool, judge):
    runs = pool[:RUNS]
    lost = runs.assign(feasible=np.arange(RUNS) < 10)
    for ours, mean, verdict in ((runs, runs.f.mean(), "matches"), (lost, runs.f.mean(), "worse")):
        cells = judge(ours, mean=f"{mean:.3f}").reset_index()
        assert list(verdicts.headlines(PAPER, cells).verdict) == [verdict]


def test_exceedance_of_a_best_is_the_ratio_of_binomials():
    expected = [comb(10, k) / comb(40, k) for k in range(11)]
    assert statistics.exceedance(10, 30) == pytest.approx(expected)


def test_welch_agrees_with_scipy():
    ours = np.random.default_rng(0).normal(size=20)
    p = stats.ttest_ind_from_stats(ours.mean(), ours.std(ddof=1), 20, 0.7, 2, 30, equal_var=False)
    assert statistics.welch(ours, 0.7, 2, 30).p == pytest.approx(p.pvalue)


def test_holm():
    assert statistics.holm(pd.Series([0.04, 0.01, 0.03]).to_numpy()) == pytest.approx(
        [0.06, 0.03, 0.06]
    )


@pytest.mark.parametrize(("runs", "printed_runs"), [(25, 25), (12, 30), (2_000, 25)])
def test_fisher_agrees_with_scipy(runs, printed_runs):
    for count, printed in ((0, 0), (0, 7), (5, 5), (runs, 20), (runs // 2, printed_runs)):
        table = [[count, runs - count], [printed, printed_runs - printed]]
        p = statistics.fisher(count, runs, printed, printed_runs).p
        assert p == pytest.approx(stats.fisher_exact(table).pvalue)
