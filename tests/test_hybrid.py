import numpy as np
import pytest

from cpso_lite.algorithms.hybrid import perturbation
from cpso_lite.algorithms.streams import Streams
from cpso_lite.algorithms.swarm import halfway_back


@pytest.mark.parametrize(("crossover", "share"), [(1e-9, 0.1), (0.5, 0.2), (1.0, 1.0)])
def test_crossover_sets_the_share_of_perturbed_coordinates(crossover, share):
    rng = Streams([0])
    p = rng.uniform(10, 2_000)
    changed = perturbation(p, rng.uniform(6, 2_000), crossover) != p
    assert changed.mean() == pytest.approx(share, abs=0.01)


@pytest.mark.parametrize("order", "CF")
def test_a_coordinate_outside_goes_halfway_back(order):
    new, old = np.array([[-3.0, 5], [7, 14]], order=order), np.full((2, 2), 4.0)
    halfway_back(new, old, 0 * old, 0 * old + 10)
    assert new.tolist() == [[2, 5], [7, 7]]
