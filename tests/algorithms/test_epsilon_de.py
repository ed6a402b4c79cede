import numpy as np
import pytest
from pandas.testing import assert_frame_equal

from cpso_lite import run
from cpso_lite.algorithms import epsilon_de as e
from cpso_study.replication import published


@pytest.mark.parametrize(
    ("one", "other", "less"),
    [
        ((1, 0.4), (2, 0.1), True),  # both within epsilon: on f
        ((1, 3.0), (2, 3.0), True),  # equal violations: on f
        ((1, 0.6), (2, 0.1), False),
        ((9, 0.6), (2, 0.7), True),
        ((2, 0.0), (2, 0.0), False),
    ],
)
def test_equation_5(one, other, less):
    assert e.epsilon_less(*one, *other, 0.5) == less


def test_donors_are_every_ordered_triple_of_others_in_the_pool():
    pools = np.tile([[4], [5]], (1000, 1))
    drawn = e.donors(np.random.default_rng(0).random((3, 2000, 4)), pools)
    for first, pool, triples in [(0, 4, 6), (1, 5, 24)]:
        for parent in range(4):
            seen = set(map(tuple, drawn[:, first::2, parent].T))
            others = set(range(pool)) - {parent}
            assert len(seen) == triples and all(len(others & set(each)) == 3 for each in seen)


def test_exponential_crossover_takes_a_stretch_that_wraps_around():
    start, length = np.array([[0.7, 0.0]]), np.array([[0.2, 0.99]])
    assert e.inherited(start, length, 5, 0.5)[:, 0].T.tolist() == [[1, 0, 0, 1, 1], [1, 0, 0, 0, 0]]


@pytest.mark.parametrize(
    ("rule", "x"), [("reject", [4, 4]), ("reflect", [8, 5]), ("clip", [10, 5])]
)
def test_bounds(rule, x):
    assert e.confine(np.array([12.0, 5]), np.full(2, 4.0), 0, 10, rule).tolist() == x


def test_a_repair_costs_a_probe_for_each_variable_and_ignores_constraints_that_hold():
    steps, points = e.repair(np.array([3.0, 1.0]), np.zeros(2), np.full(2, 3.0), 1, 3), []
    with pytest.raises(StopIteration):
        points.append(next(steps))
        while True:
            g, h = points[-1][0] - 9, points[-1].sum() - 3
            points.append(steps.send((np.array([g, h]), abs(h) < 1e-4)))
    assert len(points) == 4 and np.max(points) <= 3
    assert points[-1] == pytest.approx([2.5, 0.5])


def test_runs_that_repair_at_different_times_do_not_depend_on_each_other():
    batch, alone = (run("epsilon-de", "g05", s, 3000, repair_chance=0.2) for s in ([1, 2], [2]))
    assert_frame_equal(batch[1:].reset_index(drop=True), alone, check_exact=True)


def test_only_the_repair_makes_g05_feasible_while_epsilon_is_large():
    feasible = [
        run("epsilon-de", "g05", range(5), 5000, control=20, repair_chance=chance).feasible.sum()
        for chance in (0.01, 0)
    ]
    assert feasible[0] >= 4 and feasible[1] == 0


def test_it_takes_the_published_evaluations_on_g04_and_reflection_does_not():
    cells = published.load("takahama2006").query("problem == 'g04' and table == 'V'")
    mean, std = cells.set_index("statistic").value[["mean", "std"]]
    ours, reflected = (
        run("epsilon-de", "g04", range(2000, 2010), 32_000, bounds=rule).success_evals.mean()
        for rule in ("reject", "reflect")
    )
    assert abs(ours - mean) < 2 * std < abs(reflected - mean)
