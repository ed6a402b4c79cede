import json

import numpy as np
import pytest
from conftest import DATA
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import minimize

from cpso_lite import Problem, get_problem
from cpso_lite.problems import CEC2006, PROBLEMS
from cpso_tools.checks.formulations import family

ORACLE = json.loads((DATA / "pygmo_cec2006.json").read_text())["problems"]


@pytest.mark.parametrize("name", CEC2006)
def test_agrees_with_pygmo(name):
    problem, oracle = get_problem(name), ORACLE[name]
    assert problem.lower.tolist() == oracle["lower"] and problem.upper.tolist() == oracle["upper"]
    assert problem.best_x.tolist() == oracle["x"][0]
    assert problem.best_f == pytest.approx(oracle["f"][0], rel=1e-9)
    for ours, key in zip(problem.evaluate(oracle["x"]), "fgh", strict=True):
        theirs = np.array(oracle[key])
        assert_allclose(ours[1:], theirs[1:], rtol=1e-9)
        # At the optimum, active constraints are what rounding leaves of much larger terms.
        rounding = 1e-14 * abs(theirs).max(axis=0)
        assert (abs(ours[0] - theirs[0]) <= 1e-9 * abs(theirs[0]) + rounding).all()


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_point_has_the_same_bits_in_any_company(name):
    problem = get_problem(name)
    points = np.random.default_rng(0).uniform(problem.lower, problem.upper, (37, problem.dim))
    together = problem.evaluate(points)
    for i, point in enumerate(points):
        for alone, all_ in zip(problem.evaluate(point), together, strict=True):
            assert_array_equal(alone[0], all_[i])


DESIGNS = [
    each.problem
    for name in PROBLEMS
    if name not in (*CEC2006, "gear-train", "pressure-vessel-continuous")
    for each in family(name)
]


@pytest.mark.parametrize("problem", DESIGNS, ids=lambda p: f"{p.name}-{p.best_f:.5g}")
def test_designs_have_the_optimum_that_slsqp_finds(problem):
    f, g, _ = problem.evaluate(problem.best_x)
    assert f[0] == pytest.approx(problem.best_f, rel=1e-12) and g.max() < 1e-9
    lower, upper = (
        np.where(problem.steps, 1, end / problem.best_x) for end in (problem.lower, problem.upper)
    )
    scale = 1 + abs(problem.evaluate(problem.best_x * 1.05)[1][0])
    found = minimize(
        lambda x: problem.evaluate(x * problem.best_x)[0][0] / problem.best_f,
        np.clip(1.05, lower, upper),
        method="SLSQP",
        bounds=list(zip(lower, upper, strict=True)),
        constraints={
            "type": "ineq",
            "fun": lambda x: -problem.evaluate(x * problem.best_x)[1][0] / scale,
        },
        tol=1e-13,
    )
    assert found.fun == pytest.approx(1, abs=1e-6)


def test_undefined_points_give_nan_and_no_warning(recwarn):
    assert np.isnan(get_problem("g14").evaluate(np.zeros(10))[0][0])
    assert not recwarn


@pytest.mark.parametrize("name", ["g07", "G7", "g7", " G07 ", 7])
def test_names(name):
    assert get_problem(name).name == "g07"


@pytest.mark.parametrize(("name", "nearest"), [("sprung", "spring"), ("g25", "g24"), ("g0", "g01")])
def test_unknown_names_get_the_nearest(name, nearest):
    with pytest.raises(ValueError, match=f"did you mean '{nearest}'"):
        get_problem(name)


def test_wrong_shapes_are_named():
    with pytest.raises(ValueError, match=r"shape \(n, 2\)"):
        get_problem("g06").evaluate(np.zeros((4, 3)))
    with pytest.raises(ValueError, match="must return f, "):
        Problem("mine", [0], [1], lambda x: x.sum()).evaluate([[0.5]])


def test_points_round_to_the_nearest_step_inside_the_bounds():
    problem = Problem("p", [0.4, 0, 0], [3.6, 0.3, 1], None, steps=[1, 0.1, 0])
    rounded = problem.round_to_steps([[0.4, 0.29, 0.123], [3.6, 0.04, 0.5]])
    assert rounded.tolist() == [[1, 0.3, 0.123], [3, 0, 0.5]]


@pytest.mark.parametrize(
    ("steps", "cause"), [([1], "hold no step"), ([-1], "from 0"), ([0, 0], "each variable")]
)
def test_bad_steps_are_named(steps, cause):
    with pytest.raises(ValueError, match=cause):
        Problem("p", [0.2], [0.8], None, steps=steps)


@pytest.mark.parametrize(
    ("name", "optima"),
    [
        ("pressure-vessel", [6059.714335, 6059.714335, 5885.332774, 5850.383, 5804.376217]),
        ("welded-beam", [1.724852, 1.695247, 1.6702177, 2.380957]),
        ("speed-reducer", [2994.471066, 2994.4244658]),
        ("gear-train", [2.700857e-12] * 2),
        ("cantilever", [1.339956, 13.36521]),
    ],
)
def test_the_formulations_have_their_published_optima(name, optima):
    assert_allclose([each.problem.best_f for each in family(name)], optima, rtol=1e-6)
    assert name not in CEC2006


def test_no_gear_train_beats_the_best_known():
    teeth = np.arange(12, 61)
    products = np.unique(np.outer(teeth, teeth))
    least = ((1 / 6.931 - products[:, None] / products) ** 2).min()
    gears = get_problem("gear-train")
    assert least == gears.best_f == gears.evaluate(gears.best_x)[0][0]
