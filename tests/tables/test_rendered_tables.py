"""True and planted-false results, in every format and many layouts, never get a wrong verdict."""

import numpy as np
import pytest
from rendering import ABOVE, LEFT, WITH_STRUCTURE, WITHOUT_STRUCTURE, Cell

from cpso_lite.problems import PROBLEMS
from cpso_tools.checks.review import judge
from cpso_tools.checks.verdict import FAILS, NOT_CHECKED, OK
from cpso_tools.tables import results_csv
from cpso_tools.tables.reader import read_results

NAMES = {"spring": "tension spring", "truss": "three-bar truss", "cantilever": "cantilever beam"}
SOLVERS = ["DE", "PSO [12]", "Ray and Liew", "GA-2"]
HEADINGS = {"best": "Best", "mean": "Mean", "worst": "Worst", "std": "St. Dev."}


def writer(rng):
    def power(value):
        digits, exponent = f"{value:.7e}".split("e")
        return f"{digits}×10^{int(exponent)}"

    return [lambda value: f"{value:#.8g}", lambda value: f"{value:.7E}", power][rng.integers(3)]


def sample(rng, problem):
    """Its statistics, and the right verdict. The mean tells a result from all others."""
    optimum = PROBLEMS[problem].best_f
    f = optimum + abs(optimum) * rng.uniform(0.001, 0.05, 30)
    row = {"best": f.min(), "mean": f.mean(), "worst": f.max(), "std": f.std()}
    planted = [{"best": optimum - 0.02 * abs(optimum)}, {"mean": optimum - rng.random() * f.std()}]
    return (row | planted[rng.integers(2)], FAILS) if rng.random() < 0.4 else (row, OK)


def point(rng, problem):
    problem = PROBLEMS[problem]
    x = problem.best_x * rng.uniform(0.98, 1.05, (500, problem.dim))
    f, g, _ = problem.evaluate(x)
    k = np.flatnonzero((g < 0).all(axis=1) & (x > problem.lower).all(axis=1))[0]
    factor, verdict = (rng.uniform(0.97, 0.99), FAILS) if rng.random() < 0.4 else (1, OK)
    return {f"x{i + 1}": value for i, value in enumerate(x[k])} | {"f": factor * f[k]}, verdict


def cells(*texts):
    return [*map(Cell, texts)]


def merged(text, width=1, height=1):
    return [Cell(text, width, height), *[LEFT] * (width - 1)]


def transposed(rows):
    return [[Cell(c.text, c.height, c.width) for c in row] for row in zip(*rows, strict=True)]


def table(rng, layout):
    """The caption, the rows, and the problem and right verdict of each result by its mean or f."""
    show, truth = writer(rng), {}
    design = str(rng.choice([*NAMES]))
    problems = rng.choice(["g01", "g04", "g06", "g07", "g09", "g10"], 4, replace=False).tolist()
    names = rng.permutation([*HEADINGS]).tolist()
    headings = cells(*(HEADINGS[name] for name in names))

    def statistics(problem, shown=names):
        row, verdict = sample(rng, problem)
        verdict = verdict if "best" in shown or row["mean"] < PROBLEMS[problem].best_f else OK
        truth[f"{row['mean']:.7e}"] = problem, verdict
        return cells(*(show(row[name]) for name in shown))

    def solution():
        row, verdict = point(rng, design)
        truth[f"{row['f']:.7e}"] = design, verdict
        return cells(*map(show, row.values()))

    def blocks(outer, inner, values):
        return [
            [Cell(a, 1, len(inner)) if b == inner[0] else ABOVE, Cell(b), *values(a)]
            for a in outer
            for b in inner
        ]

    caption, dim = "Table 3: Results of 30 runs", PROBLEMS[design].dim
    variables = cells(*(f"x{k + 1}" for k in range(dim)))
    kind = layout.removesuffix(", turned")
    if kind == "points":
        rows = [[Cell("Method"), *variables, Cell("Cost")]]
    elif kind == "points under a merged heading":
        top = [*merged("Method", 1, 2), *merged("Design variables", dim), *merged("Cost", 1, 2)]
        rows = [top, [ABOVE, *variables, ABOVE]]
    elif kind == "solvers":
        rows = [[Cell("Method"), *headings], *([Cell(s), *statistics(design)] for s in SOLVERS)]
    elif kind == "problems":
        rows = [[Cell("Problem"), *headings], *([Cell(p), *statistics(p)] for p in problems)]
    elif kind == "two halves":
        rows = [[Cell("Problem"), *headings] * 2]
        rows += [
            [Cell(a), *statistics(a), Cell(b), *statistics(b)]
            for a, b in [problems[:2], problems[2:]]
        ]
    elif kind == "blocks of solvers":
        rows = [
            [*cells("Problem", "Method"), *headings],
            *blocks(problems[:3], SOLVERS[: rng.integers(2, 5)], statistics),
        ]
    elif kind == "solvers side by side":
        rows = [
            [*merged("Problem", 1, 2), *merged("DE", 4), *merged("PSO", 4)],
            [ABOVE, *headings * 2],
        ]
        rows += [[Cell(p), *statistics(p), *statistics(p)] for p in problems]
    else:
        rows = [cells("Problem", "DE", "PSO")]
        for p in problems:
            pairs = [statistics(p, ["mean", "std"]) for _ in range(2)]
            rows.append(cells(p, *(f"{mean.text} ± {std.text}" for mean, std in pairs)))
    if kind.startswith("points"):
        rows += [[Cell(solver), *solution()] for solver in SOLVERS]
    if kind.startswith("points") or kind == "solvers":
        caption += f" on the {NAMES[design]}"
    return caption, transposed(rows) if kind != layout else rows, truth


TURNABLE = ["points", "solvers", "problems", "solvers side by side", "mean ± deviation"]
LAYOUTS = [
    *TURNABLE,
    *(f"{layout}, turned" for layout in TURNABLE),
    *("points under a merged heading", "two halves", "blocks of solvers"),
]


def decided(path, truth):
    """How many results got a verdict. Each verdict is right, and is of the right problem."""
    verdicts = [each for each in judge(read_results(path)) if each.verdict != NOT_CHECKED]
    for each in verdicts:
        keys = [c.number for c in each.result.cells if c.statistic in ("mean", "f")]
        assert truth.get(f"{float(keys[0]):.7e}") == (each.problem, each.verdict), str(each)
    return len(verdicts)


@pytest.mark.parametrize("render", WITH_STRUCTURE + WITHOUT_STRUCTURE, ids=lambda f: f.__name__)
def test_no_wrong_verdict_and_none_missing_where_the_format_keeps_its_columns(tmp_path, render):
    rng = np.random.default_rng([*render.__name__.encode()])
    counts = {}
    for layout in LAYOUTS:
        caption, rows, truth = table(rng, layout)
        (tmp_path / "t").write_bytes(render(caption, rows))
        counts[layout] = decided(tmp_path / "t", truth) / len(truth)
    if render in WITH_STRUCTURE:
        assert counts == dict.fromkeys(LAYOUTS, 1)
    assert np.mean([*counts.values()]) > 0.6


def test_the_plain_table_gives_back_what_was_read(tmp_path):
    rng = np.random.default_rng(0)
    for layout in LAYOUTS:
        caption, rows, _ = table(rng, layout)
        (tmp_path / "t").write_bytes(WITH_STRUCTURE[0](caption, rows))
        tables = read_results(tmp_path / "t")
        results_csv.write(tables, tmp_path / "plain.csv")
        again = read_results(tmp_path / "plain.csv")
        assert [r for t in again for r in t.results] == [r for t in tables for r in t.results]
