"""CEC 2017's problems on made-up data, against formulas written apart, a term at a time."""

import shutil
from itertools import accumulate, pairwise
from math import copysign, cos, e, exp, floor, hypot, pi, prod, sin, sqrt

import numpy as np
import pytest

from cpso_lite import get_problem
from cpso_lite.errors import InputError
from cpso_study.experiment.parameters import parse_problems

D = 10


def by_terms(number, z, turned):
    """f, the g and the h. `turned(stem)` is z times that matrix."""
    if number > 20:
        number, z = number - 9, turned("M")

    def add(term, values=z):
        return sum(map(term, values))

    def partial(values):
        return add(lambda s: s * s, accumulate(values))

    def rastrigin(values):
        return add(lambda v: v * v + 10 * (1 - cos(2 * pi * v)), values)

    def ripples(values, height=5000, speed=pi / 10, less=4000):
        return add(lambda v: v * v - height * cos(speed * v) - less, values)

    def valley(values):
        return sum((a * a - b) ** 2 for a, b in pairwise(values))

    square, length, top = add(lambda v: v * v), add(abs), max(map(abs, z))
    rosenbrock = 100 * valley(z) + add(lambda v: (v - 1) ** 2, z[:-1])
    steps, ball = sum((a - b) ** 2 for a, b in pairwise(z)), square - 100 * D
    root = add(lambda v: v * sin(2 * sqrt(abs(v))))
    seventh = sum(z) + 100 * add(lambda v: 1 - cos(v / 2))
    wave, last = sqrt(2) * sin(length + pi / 4), cos(sum(z))
    radii = [hypot(a, b) for a, b in pairwise([*z, z[0]])]
    signs = [
        copysign(1, abs(v) - add(lambda w: w * w, z[:i] + z[i + 1 :]) - 1) for i, v in enumerate(z)
    ]
    return {
        1: lambda: (partial(z), [ripples(z)], []),
        2: lambda: (partial(z), [ripples(turned("M"))], []),
        3: lambda: (partial(z), [ripples(z)], [add(lambda v: -v * sin(pi * v / 10))]),
        4: lambda: (rastrigin(z), [add(lambda v: -v * sin(2 * v)), add(lambda v: v * sin(v))], []),
        5: lambda: (rosenbrock, [ripples(turned(m), 50, 2 * pi, 40) for m in ("M1", "M2")], []),
        6: lambda: (
            rastrigin(z),
            [],
            [sum(s * v * f(k * v) for v in z) for f in (sin, cos) for s, k in ((-1, 1), (1, pi))]
            + [root, -root],
        ),
        7: lambda: (add(lambda v: v * sin(v)), [], [seventh, -seventh]),
        8: lambda: (max(z), [], [partial(z[0::2]), partial(z[1::2])]),
        9: lambda: (max(z), [prod(z[1::2])], [valley(z[0::2])]),
        10: lambda: (max(z), [], [partial(z), steps]),
        11: lambda: (sum(z), [prod(z)], [steps]),
        12: lambda: (rastrigin(z), [4 - length, square - 4], []),
        13: lambda: (rosenbrock, [rastrigin(z) - 100, sum(z) - 2 * D, 5 - sum(z)], []),
        14: lambda: (
            20 * (1 - exp(-sqrt(square / D) / 5)) + e - exp(add(lambda v: cos(2 * pi * v)) / D),
            [square - z[0] ** 2 + 1 - abs(z[0])],
            [square - 4],
        ),
        15: lambda: (top, [ball], [sqrt(2) * sin(top + pi / 4)]),
        16: lambda: (length, [ball], [wave * wave - exp(wave) + e - 1]),
        17: lambda: (
            1 + square / 4000 - prod(cos(v / sqrt(i)) for i, v in enumerate(z, 1)),
            [1 - sum(signs)],
            [square - 4 * D],
        ),
        18: lambda: (
            rastrigin(v if abs(v) < 0.5 else floor(2 * v + 0.5) / 2 for v in z),
            [1 - length, ball],
            [100 * valley(z) + prod(sin(pi * (v - 1)) for v in z) ** 2],
        ),
        19: lambda: (
            add(lambda v: abs(v) ** 0.5 + 2 * sin(v**3)),
            [
                add(lambda r: 10 * (exp(5) - exp(-r / 5)), radii[:-1]),
                add(lambda v: -cos(4 * v) / 2),
            ],
            [],
        ),
        20: lambda: (
            add(lambda r: 0.5 - cos(2 * r) / 2 / (1 + r / 1000) ** 2, radii),
            [(last - 0.5) * (last + 0.25), exp(last) - e**0.25],
            [],
        ),
    }[number]()


@pytest.mark.parametrize("number", range(1, 29))
def test_values_are_those_of_separate_formulas_however_many_points_go_together(
    number, cec2017_data
):
    problem, rng = get_problem(f"c{number}", D, cec2017_data), np.random.default_rng(number)
    shift = np.loadtxt(cec2017_data / f"shift_data_{number}.txt")[:D]
    points = shift + rng.normal(size=(700, D)) * rng.choice([0.2, 1, 5], (700, 1))
    together = problem.evaluate(points)
    for i in range(-6, 6):
        z = points[i] - shift

        def turned(stem, z=z):
            return list(np.loadtxt(cec2017_data / f"{stem}_{number}_D{D}.txt") @ z)

        expected = by_terms(number, list(z), turned)
        for found, alone, right in zip(
            together, problem.evaluate(points[i]), expected, strict=True
        ):
            assert found[i] == pytest.approx(right, rel=1e-9, abs=1e-9)
            assert np.array_equal(found[i], alone[0])


def test_bounds(cec2017_data):
    problems = [get_problem(name, D, cec2017_data) for name in parse_problems("cec2017", True)]
    narrow = {p.name: p.upper[0] for p in problems if (p.lower != -100).any()}
    assert narrow == {"C04": 10, "C05": 10, "C06": 20, "C07": 50, "C09": 10, "C19": 50, "C28": 50}


def test_the_data_are_found_in_a_zip_file_or_further_down(cec2017_data, tmp_path):
    archive = shutil.make_archive(tmp_path / "C++", "zip", cec2017_data.parent)
    places = cec2017_data, cec2017_data.parent, archive, tmp_path
    assert len({get_problem("C21", D, data).evaluate(np.ones(D))[0][0] for data in places}) == 1


@pytest.mark.parametrize(
    ("file", "text", "message"),
    [
        ("M_21_D10.txt", None, "M_21_D10.txt is missing"),
        ("M_21_D10.txt", "1 " * 101, "should hold 100 finite"),
        ("shift_data_21.txt", "1 " * 9, "should hold 10 finite"),
        ("shift_data_21.txt", "<html>", "is damaged"),
        ("shuffle_data_11_D10.txt", "1", "without constraints"),
    ],
)
def test_wrong_data_get_an_error_that_names_their_source(
    file, text, message, cec2017_data, tmp_path
):
    folder = shutil.copytree(cec2017_data, tmp_path / "data")
    (folder / file).write_text(text) if text else (folder / file).unlink()
    with pytest.raises(InputError, match=f"{message}.*github.com/P-N-Suganthan/CEC2017"):
        get_problem("C21", D, folder)


def test_what_is_refused(cec2017_data):
    for arguments, message in {
        ("C01",): "needs the data.*P-N-Suganthan/CEC2017",
        ("C29",): "C01 to C28",
        ("C01", 20, cec2017_data): "10, 30, 50 or 100",
        ("g01", 10): "not for g01",
    }.items():
        with pytest.raises(InputError, match=message):
            get_problem(*arguments)
