from functools import partial

import pytest
from method_cells import method_of

from cpso_lite import run
from cpso_lite.errors import InputError
from cpso_study.replication import same_points


@pytest.mark.parametrize("updates", ["synchronous", "immediate"])
def test_the_batch_equals_a_plain_loop_on_the_same_random_numbers(updates):
    plain = partial(method_of("zielinski2006").ring_swarm, n=12, immediate=updates == "immediate")
    other = {"updates": "synchronous" if updates == "immediate" else "immediate"}
    same = same_points.gaps(
        plain, "zielinski-pso", ["g01", "g05", "g06"], 492, other, swarm_size=12, updates=updates
    )
    assert (same.gap == 0).all() and (same.control > 0).all()


def test_following_positions_matters_only_while_a_neighbourhood_is_infeasible():
    def same(problem):
        ways = "personal-bests", "positions"
        a, b = (run("zielinski-pso", problem, range(3), 1_000, infeasible_leaders=w) for w in ways)
        return a.f.equals(b.f)

    assert same("g02") and not same("g05")  # nearly all of g02's box is feasible
    with pytest.raises(InputError, match="synchronous"):
        run("zielinski-pso", "g05", [0], 100, infeasible_leaders="positions", updates="immediate")
