import numpy as np
import pytest
from numpy.testing import assert_array_equal

from cpso_lite import Problem
from cpso_lite.algorithms.evaluator import Evaluator
from cpso_lite.algorithms.streams import Streams, generator
from cpso_lite.algorithms.task import BaseSettings
from cpso_lite.success import target

# A point is its own (f, g, h).
ECHO = Problem("echo", [-9] * 3, [9] * 3, lambda x: (x[0], [x[1]], [x[2]]), best_f=1)


def recorded(*calls, budget=1000):
    evaluator = Evaluator(ECHO, [0], BaseSettings(), budget, target(ECHO, relative=False))
    swarms = [np.array(call, dtype=float).T[:, None] for call in calls]
    evaluator.fly(lambda task, *_: [task.evaluate(swarm) for swarm in swarms])
    return {name: column[0] for name, column in evaluator.results().items()}


def test_milestones_count_single_evaluations():
    result = recorded(
        [(0, 1, 0), (0, 0, 2e-4)], [(0, 2, 0), (5, 0, 1e-4), (1.00005, 0, 0), (1, 0, 0)]
    )
    assert (result["first_feasible_evals"], result["first_feasible_f"]) == (4, 5)
    assert (result["success_evals"], result["f"], result["evals"]) == (5, 1, 6)


@pytest.mark.parametrize("bad", [(np.nan, 0, 0), (-np.inf, 0, 0), (0, np.nan, 0), (0, 0, np.inf)])
def test_undefined_points_never_win(bad):
    result = recorded([bad], [(7, 3, 0), bad])
    assert (result["f"], result["violation"], result["feasible"]) == (7, 3, False)


def test_points_past_the_budget_are_not_seen():
    result = recorded([(5, 0, 0), (4, 0, 0)], [(3, 0, 0), (2, 0, 0)], [(1, 0, 0)], budget=3)
    assert (result["f"], result["evals"]) == (3, 3)


def test_a_checkpoint_inside_a_swarm_sees_no_later_point():
    assert recorded([(200 - i, 0, 0) for i in range(1, 161)], budget=160)["trace"] == [
        [100, 100],
        [150, 50],
        [160, 40],
    ]


def test_the_trace_of_an_infeasible_run_has_the_measures_of_cec_2006():
    assert recorded([(4, 2, -0.005)])["trace"] == [[1, 4, (2 + 0.005) / 2, 2, 1, 1, 2]]


def test_streams_hand_out_each_generators_numbers_in_order():
    streams = Streams([5, 6])
    drawn = [
        streams.uniform(*shape)[..., 1, :].ravel() for shape in [(3, 7), (9000,), (2, 3, 50)] * 3
    ]
    assert_array_equal(np.concatenate(drawn), generator(6, 0).random(sum(map(len, drawn))))


def test_the_formulas_see_and_the_books_keep_the_rounded_point():
    discrete = Problem("echo", ECHO.lower, ECHO.upper, ECHO.formulas, steps=[0.25, 0, 1])
    evaluator = Evaluator(discrete, [0], BaseSettings(), 10)
    swarm = np.array([(3.3, -0.3, 0.4), (1.1, -0.3, 0.6)]).T[:, None]
    evaluator.fly(lambda task, *_: task.evaluate(swarm))
    result = evaluator.results()
    assert result["x"][0].tolist() == [3.25, -0.3, 0] and result["f"] == 3.25
    assert swarm[0].tolist() == [[3.3, 1.1]]
