import numpy as np
import pytest
from method_cells import method_of

from cpso_lite.algorithms import cagnina2007 as c
from cpso_lite.algorithms import stochastic_ranking as sr
from cpso_lite.algorithms.streams import Streams
from cpso_lite.algorithms.swarm import group_leaders, ring_leaders
from cpso_lite.algorithms.task import Scores

pytestmark = pytest.mark.filterwarnings("ignore:invalid value")  # flights silence it


def test_the_tolerance_drops_three_times():
    steps = [c.tolerance_at(t, c.Settings(last_drop=0.75)) for t in (0, 0.24, 0.25, 0.5, 0.75, 1)]
    assert steps == pytest.approx([0.1, 0.1, 0.01, 0.001, 1e-4, 1e-4])
    assert c.tolerance_at(0, c.Settings(first_tolerance=0)) == 1e-4


@pytest.mark.parametrize(("spread", "expected"), [("deviation", 3 + 4), ("variance", 3 + 2)])
def test_the_gaussian_step_of_equation_6(spread, expected):
    assert c.bare_bones(np.array(1.0), np.array(5.0), 1, c.Settings(spread=spread)) == expected


def test_the_subpopulations_share_no_leader():
    merit = np.array([[3, 4, 5, 6, 2, 0, 9, 8, 7, 9.0]])
    assert ring_leaders(0 * merit, merit, size=5).tolist() == [[4, 0, 1, 4, 4, 5, 5, 8, 8, 5]]
    assert group_leaders(0 * merit, merit, 2).tolist() == [[4, 5]]


def scored(f, constraints, n_g):
    f, constraints = np.array([f], dtype=float), np.array(constraints, dtype=float)[:, None]
    return f[None], Scores(f, constraints, n_g, None, np.zeros_like(f), f)


def test_violations_are_divided_by_the_largest_seen():
    bests = c.NormalisedBests(*scored([1, 2], [[100, 10], [0, 1]], 2), 0.1)
    assert bests.violation.tolist() == [[1, 1.1]]
    bests.record(*scored([3, 4], [[0, 1000], [0.5, 0]], 2))  # 0.5 now loses to 100 of 1000
    assert bests.violation.tolist() == [[0.1, 1]] and bests.f.tolist() == [[1, 4]]
    assert bests.infeasible_share == 1


@pytest.mark.parametrize(("again", "merit"), [(True, np.inf), (False, 7)])
def test_personal_bests_under_a_tighter_tolerance(again, merit):
    bests = c.NormalisedBests(*scored([7, 8], [[0.05, 1]], 0), 0.1)
    bests.tighten(0.01, again)
    assert bests.merit[0, 0] == merit


@pytest.mark.parametrize("n", [2, 3, 8, 21, 200])
@pytest.mark.parametrize("infeasible", [0, 0.1, 0.5, 1])
def test_the_wavefront_equals_a_plain_bubble_sort_on_the_same_coins(n, infeasible):
    rng, runs = np.random.default_rng(n), 3 if n == 200 else 40
    f = rng.integers(n, size=(runs, n)).astype(float)  # with ties
    penalty = rng.integers(1, n + 1, (runs, n)) * (rng.random((runs, n)) < infeasible) / 7
    coins = sr.toss(Streams(range(runs)), n, 0.45)
    places = [(s - i, j + 2 * i) for j, s, count in sr.wavefront(n) for i in range(count)]
    assert len(set(places)) == len(coins) == n * (n - 1)
    plain = method_of("cagnina2007").stochastic_ranking
    for run, order in enumerate(sr.rank(f, penalty, coins)):
        by_place = dict(zip(places, coins[:, run], strict=True))
        assert order.tolist() == plain(f[run], penalty[run], by_place)


def test_the_coins_have_the_chance_pf():
    assert sr.toss(Streams([0, 1]), 200, 0.45).mean() == pytest.approx(0.45, abs=0.005)


def test_a_coordinate_that_keeps_leaving_the_box_takes_its_parents_value():
    x = np.full((2, 3, 50), 0.5)
    sigma = np.array([1e9, 0.5])[:, None, None] + 0 * x
    child = sr.mutate(x, sigma, 0 * x, 2 * x, Streams([0, 1, 2]), retries=10)
    assert (child[0] == 0.5).all() and (child[1] != 0.5).all() and (abs(child - 0.5) <= 0.5).all()
