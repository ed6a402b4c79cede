import numpy as np
import pytest

from cpso_lite import get_problem
from cpso_study.replication import same_points


def replay(change=lambda points: points):
    """A method that asks for the engine's own points, one by one, after `change`."""

    def plain(problem, seed, max_evals):
        (points,) = same_points.engine_points("peso", get_problem(problem.name), [seed], max_evals)
        for point in change(points):
            problem.evaluate(point)

    return same_points.gaps(plain, "peso", ["g24"], 200, {"c2": 0.5}).iloc[0]


def test_the_same_points_have_no_gap_and_the_control_has_one():
    row = replay()
    assert (row.points, row.gap) == (200, 0) and row.control > 0.01


def test_a_point_that_is_off_or_missing_is_a_gap():
    last = np.arange(200)[:, None] == 199
    assert replay(lambda points: points + last * [0, 0.004]).gap == pytest.approx(0.001)
    assert replay(lambda points: points[:-1]).gap == np.inf
