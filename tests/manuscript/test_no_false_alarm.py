"""True samples and true points, rounded as papers round them, are never accused."""

from decimal import ROUND_DOWN, ROUND_HALF_EVEN, Decimal
from itertools import combinations_with_replacement

import numpy as np
import pytest
from published_tags import compare_tags

from cpso_lite.problems import PROBLEMS
from cpso_study.papers import PAPERS
from cpso_tools.checks.formulations import formulations
from cpso_tools.checks.points import Tolerances, assess
from cpso_tools.checks.published_statistics import check_statistics
from cpso_tools.checks.rounding import Interval
from cpso_tools.checks.sample_bounds import Sample
from cpso_tools.tables.cells import number


def printer(rng):
    """Decimals or significant digits, rounded or truncated."""
    digits, fixed = int(rng.integers(2, 9)), rng.random() < 0.5
    rounding = ROUND_DOWN if rng.random() < 0.5 else ROUND_HALF_EVEN

    def show(value):
        exact = Decimal(float(value))
        last = 2 - digits if fixed else exact.adjusted() + 1 - digits
        return number(
            f"{exact.quantize(Decimal(1).scaleb(last), rounding):{'f' if fixed else 'E'}}"
        )

    return show


def true_row(rng):
    """The statistics of a sample, with what `check_statistics` is told about it."""
    runs = int(rng.choice([1, 2, 3, 4, 5, 10, 20, 25, 30, 31, 50, 200]))
    measure = str(rng.choice(["objective", "error", "evaluations"]))
    n = int(rng.integers(1, runs + 1)) if measure == "evaluations" else runs
    shapes = [
        rng.random(n),
        rng.lognormal(0, 3, n),
        rng.random(n) < rng.random(),
        np.arange(n) == 0,
    ]
    values = shapes[rng.integers(4)] * 10.0 ** rng.integers(-9, 4)
    meant = formulations(str(rng.choice(["g01", "g04", "g07", "g13", "spring", "welded-beam"])))
    values = {"objective": values + meant[0].problem.best_f, "error": values}.get(
        measure, np.rint(values * 100) + 50
    )
    middle = np.sort(values)[[(n - 1) // 2, n // 2]]
    row = {
        "best": values.min(),
        "median": rng.choice([*middle, middle.mean()]),
        "mean": values.mean(),
        "worst": values.max(),
        "std": values.std(ddof=int(n > 1 and rng.integers(2))),
    }
    if measure == "evaluations":
        row["performance"] = values.mean() * runs / n
    show = printer(rng)
    row = {name: show(value) for name, value in row.items() if rng.random() < 0.85}
    if measure == "evaluations":
        row["success"] = number(f"{100 * n / runs:.{rng.integers(3)}f}%")
    return row, measure, runs, meant


def test_true_samples_pass_and_most_with_a_tenfold_deviation_do_not():
    rng = np.random.default_rng(0)
    caught = []
    for k in range(3000):
        row, measure, runs, meant = true_row(rng)
        told = runs if k % 5 else None
        assert not check_statistics(row, measure, told, meant).faults, (row, measure, told)
        plain = {"best", "worst", "std"} <= row.keys() and float(row["std"]) > 5 * row["best"].unit
        if plain and k % 3 == 0:
            wrong = row | {"std": number(f"{10 * float(row['std']):.4E}")}
            caught.append(bool(check_statistics(wrong, measure, runs, meant).faults))
    assert len(caught) > 100 and np.mean(caught) > 0.9


@pytest.mark.parametrize("n", [3, 5, 7])
def test_the_bounds_on_a_deviation_are_those_of_all_small_samples(n):
    samples = np.array([(0, *each, 12) for each in combinations_with_replacement(range(13), n - 2)])
    for median, total in [(6, 6 * n), (3, 5 * n), (9, 7 * n)]:
        known = {
            "best": Interval(0, 0),
            "median": Interval(median, median),
            "worst": Interval(12, 12),
        }
        found = samples[(samples[:, n // 2] == median) & (samples.sum(axis=1) == total)]
        low, high = Sample(n, known).deviations(Interval(total / n, total / n))
        assert high == pytest.approx(found.std(axis=1, ddof=1).max())
        assert low - 1e-9 <= found.std(axis=1).min() < low + 0.05


@pytest.mark.parametrize("name", [name for name in PROBLEMS if name != "g20"])
def test_an_optimum_passes_with_its_f_and_fails_with_another(name):
    problem = PROBLEMS[name]
    for style in (".3e", ".5e", ".4f", ".7f"):
        x = [Decimal(f"{value:{style}}") for value in problem.best_x]
        found = assess(problem, x, number(f"{problem.best_f:.7e}"), Tolerances())
        assert found.sound, (style, found)
    wrong = number(f"{problem.best_f - 1e-3 * abs(problem.best_f):.7e}")
    assert not assess(problem, x, wrong, Tolerances()).sound


def test_the_tags_of_our_published_tables():
    comparisons = [each for paper in PAPERS for each in compare_tags(paper)]
    assert sum(bool(each.computed) for each in comparisons) > 40
    # docs/manuscript-accuracy.md explains these.
    assert {each.where for each in comparisons if not each.agrees} == {
        "munoz2005 Table 1-5, ring-pso, g05, objective",
        "cagnina2007 Table II, cpso-shake, g03, objective",
    }
