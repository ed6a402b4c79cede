"""The effect size against independent figures, and its verdicts on tables of a known maker."""

import numpy as np
import pytest
from calibrate import of_true_algorithm, table_of
from scipy import stats

from cpso_lite import run
from cpso_study.experiment.measures import with_measures
from cpso_study.papers import PAPERS
from cpso_study.replication import effect_size as rule
from cpso_study.replication import misfit, published, verdicts
from cpso_study.replication.effect_size import Published, Quantity, effect, nearest, rate
from cpso_study.replication.quantities import effect_of
from cpso_study.replication.samples import Sample

STATISTICS = {"mean": np.mean, "best": np.min, "median": np.median, "worst": np.max}


def quantity(ours, theirs, names="mean best median worst", **options):
    table = {name: Published(STATISTICS[name](theirs)) for name in names.split()}
    return Quantity(
        "f", ours, len(theirs), table | {"std": Published(theirs.std(ddof=1))}, **options
    )


def normal(shift, problems, runs=25, seed=0, **options):
    draws = np.random.default_rng(seed).normal(size=(problems, 2, runs))
    return {f"p{i}": [quantity(a + shift, b, **options)] for i, (a, b) in enumerate(draws)}


@pytest.mark.parametrize("names", ["mean", "best median worst"])
@pytest.mark.parametrize(
    ("shift", "verdict"), [(0, rule.REPLICATED), (0.65, rule.PARTLY), (-1.1, rule.NOT_REPLICATED)]
)
def test_it_estimates_the_probability_of_superiority(shift, verdict, names):
    found = effect(normal(shift, 100, names=names))
    assert found.size == pytest.approx(stats.norm.cdf(abs(shift) / 2**0.5), abs=0.035)
    assert found.verdict == verdict and found.low <= found.size <= found.high


def test_ranks_see_a_difference_that_an_outlier_hides_from_the_mean():
    theirs = np.array([*np.linspace(0, 1, 24), 1e3])
    (by_mean, by_ranks) = rule.differences("p", [quantity(theirs + 0.7, theirs)])
    truth = stats.mannwhitneyu(theirs + 0.7, theirs).statistic / 25**2 - 0.5
    assert by_mean.shift < 0.01 and rule.LARGE - 0.5 < by_ranks.shift < truth


def test_one_problem_settles_nothing_however_well_it_agrees():
    runs = np.linspace(0, 1, 25)
    assert effect({"p": [quantity(runs, runs)]}).verdict == rule.INCONCLUSIVE


def test_ties_and_too_few_runs_are_left_out_by_name():
    ones, spread = np.ones(25), np.linspace(0, 1, 25)
    found = effect({"tied": [quantity(ones, ones)], "few": [quantity(spread[:2], spread)]})
    assert (found.problems, found.left_out) == ([], ["tied", "few"])
    assert found.verdict == rule.INCONCLUSIVE and nearest({"wrong": found}) is None


def test_the_problems_that_differ_are_those_of_benjamini_and_hochberg():
    column = normal(0.5, 30, names="mean") | {"rate": [rate("success", np.zeros(25), 1.0, 25)]}
    found = effect(column)
    adjusted = stats.false_discovery_control([each.p for each in found.differences])
    assert found.differs_on == [name for name, p in zip(column, adjusted, strict=True) if p < 0.05]
    assert 1 < len(found.differs_on) < 30 and found.differences[-1].shift == -0.5


@pytest.mark.parametrize(("problems", "verdict"), [(6, rule.REPLICATED), (7, rule.PARTLY)])
def test_unreached_bests_cap_the_verdict(problems, verdict):
    theirs = np.linspace(0, 1, 25)
    found = effect({i: [quantity(theirs + 0.01, theirs, final=True)] for i in range(problems)})
    assert (found.verdict, found.bests_p) == (verdict, pytest.approx(0.5**problems))


def test_the_nearest_wrong_algorithm_has_the_smallest_effect():
    assert nearest({shift: effect(normal(shift, 10)) for shift in (2, -0.5, 1)}) == -0.5


@pytest.fixture(scope="module")
def column():
    """Zielinski and Laur's whole table at its first checkpoint, which short runs can fill."""
    paper = PAPERS["zielinski2006"]
    cells = verdicts.printed_cells(paper, published.load(paper.name)).query("evaluations == 5000")
    return misfit.columns(paper, cells)["zielinski-pso"]


def samples(column, runs, algorithm="zielinski-pso", **settings):
    made = {problem: run(algorithm, problem, runs, 5_000, **settings) for problem in column}
    return {
        p: Sample.of(with_measures(r.assign(max_evals=5_000)), column[p]) for p, r in made.items()
    }


def test_the_true_algorithm_is_replicated_and_no_wrong_one_is(column):
    """scripts/calibrate.py does the same at full scale."""
    pool = samples(column, range(50))
    found = [each.verdict for each in of_true_algorithm(column, pool, 25, tables=40)]
    assert found.count(rule.REPLICATED) >= 0.95 * len(found)
    table = table_of(
        column, {problem: each.take(np.arange(25, 50)) for problem, each in pool.items()}
    )
    for wrong in ({"w": 0.6}, {"draws": "coordinate"}, {"swarm_size": 100}):
        assert effect_of(table, samples(column, range(25), **wrong)).verdict != rule.REPLICATED
