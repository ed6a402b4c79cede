from math import exp, log

import numpy as np
import pytest

from cpso_lite.algorithms import ALGORITHMS, tang2016, tang2016_baselines
from cpso_lite.algorithms.relaxation import tightened
from cpso_lite.algorithms.tang2016 import Settings, coefficients


def test_the_schedules_of_equations_5_to_10():
    w, phi1, phi2 = coefficients(0.5, np.array([2.0, 0.0]), Settings())
    assert w == pytest.approx([0.8 * exp(-0.8 / 4) + 0.1, 0.1])
    assert phi1 == pytest.approx([2.4 * exp(-2.4 / 4) + 0.1, 0.1])
    assert phi2 == pytest.approx([-2.4 * exp(-2.4 / 4) + 2.5, 2.5])
    assert coefficients(0, np.array(0.0), Settings()) == pytest.approx((0.9, 2.5, 0.1))


def test_spso_2011_is_constant():
    values = coefficients(0.3, np.array(1.0), ALGORITHMS["spso2011"].settings())
    assert values == pytest.approx((1 / (2 * log(2)), 0.5 + log(2), 0.5 + log(2)))


def test_the_centre_averages_three_points_or_two_for_the_leader():
    centre = tang2016.centre(6.0, np.array([3.0, 6.0]), 1.0, 2.0, np.array([False, True]))
    assert centre.tolist() == [(0 + 6 + 2 * 3) / 3, (0 + 6) / 2]


def test_the_sample_lies_at_its_share_of_the_radius():
    to_centre, normal = np.array([[3.0], [4.0]]), np.array([[0.0], [-7.0]])
    assert tang2016.sample_ball(to_centre, normal, 0.5).ravel() == pytest.approx([3, 4 - 2.5])


def test_the_relaxation_shrinks_by_the_share_that_it_admits():
    assert tightened(np.array([[2.0]]), np.array([[0, 1, 2, 3.0]])) == 1


class StillSwarm:
    x, p = np.array([[[0.0, 3.0]]]), np.zeros((1, 1, 2))
    improved = np.array([[True, False]])

    def iterations(self):
        return iter([0, 0.5, 1])

    def distance_to_leader(self):
        return 2.0


def schedule(rule):
    return list(tang2016_baselines.RULES[rule](StillSwarm(), None))


def test_the_baselines_schedules():
    assert schedule("time-varying")[-1] == (0.4, 0.5, 2.5)
    halfway = 0.9 - 0.5 * exp(-2 * 0.5)
    expected = [0.9, halfway, halfway - (halfway - 0.4) * exp(-2)]
    assert [w for w, _, _ in schedule("fine-grained")] == pytest.approx(expected)
    w, c1, c2 = schedule("stable")[-1]
    assert w.ravel().tolist() == [0.9, 0.1]
    assert (c1 + c2 < 24 * (1 - w**2) / (7 - 5 * w)).all()
