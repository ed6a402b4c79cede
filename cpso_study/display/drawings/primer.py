"""The figures and tables of notebooks/primer.ipynb."""

from base64 import b64encode
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from IPython.display import HTML, Image
from numpy.typing import ArrayLike

from cpso_lite.algorithms.task import BaseSettings
from cpso_lite.errors import InputError
from cpso_lite.problems import get_problem
from cpso_lite.problems.problem import Problem
from cpso_study.display import plots, tables
from cpso_study.display.drawings import animation, plane
from cpso_study.display.images import image
from cpso_study.experiment.measures import with_measures
from cpso_study.experiment.output_path import output_folder
from cpso_study.experiment.papermill_parameters import check_injected
from cpso_study.experiment.parameters import parse_seeds
from cpso_study.experiment.store import atomic
from cpso_study.papers import PAPERS
from cpso_study.replication import published, verdicts
from cpso_study.replication.scores import Scores

WINDOWS = {"g06": (13, 16, 0, 10), "g08": (0.5, 2.5, 3, 5.5), "g11": (), "g24": ()}
ZIELINSKI = PAPERS["zielinski2006"]
TOLERANCE = BaseSettings.tolerance


def checked(seed: object, out: object) -> int:
    """The seed, once the notebook's parameters have proved sound."""
    check_injected(("seed", "out", "workers"))  # `run --quick` gives every notebook its workers
    if out is not None:
        output_folder(out)
    first, *others = parse_seeds(seed)
    if others:
        raise InputError(f"seed must be one number, not {seed!r}")
    return first


def map_of(problem: Problem, named: Mapping[str, ArrayLike]) -> Image:
    figure, (panel,) = plots.grid(1)
    figure.set_size_inches(5.1, 3.5)
    plane.chart(panel, problem, problem.name)
    plane.star(panel, problem.best_x)
    plane.name(panel, named)
    plots.legend(figure, [plane.FEASIBLE])
    marked = f"its optimum, and the points {tables.listing(named)}"
    return image(figure, f"A map of {problem.name}: its feasible region, contours of f, {marked}.")


def film(problem: Problem, history: Sequence[animation.Generation], out: object) -> HTML:
    """The run as a GIF, which is also saved if there is an output folder."""
    gif = animation.gif(problem, history)
    if out is not None:
        with atomic(output_folder(out) / "figures" / "primer-swarm.gif") as scratch:
            scratch.write_bytes(gif)
    source = f"data:image/gif;base64,{b64encode(gif).decode()}"  # few viewers know a GIF output
    text = f"An animation of particles and personal bests nearing the optimum of {problem.name}."
    return HTML(f'<img alt="{text}" src="{source}">')


def endings(problem: Problem, ends: Mapping[float, ArrayLike]) -> Image:
    """For each tolerance, the band that it allows and the points on which runs ended."""
    figure, axes = plots.grid(len(ends), sharey=True)
    for panel, (tolerance, points) in zip(axes, ends.items(), strict=True):
        on = plane.chart(panel, problem, f"tolerance {tolerance:g}", (-1, 1, -0.2, 1))
        plane.shade(panel, on, on.margin(tolerance))
        plane.star(panel, np.multiply([[1, 1], [-1, 1]], np.asarray(problem.best_x)), "optima")
        plane.dots(panel, points, "final point of a run")
        panel.label_outer()
    plots.legend(figure, [plane.FEASIBLE])
    return image(
        figure,
        f"Maps of {problem.name}, one for each tolerance of its equality: the band that counts as "
        "feasible, the two optima, and the points on which runs ended.",
    )


def gallery() -> Image:
    """The four CEC 2006 problems of two variables, two of them enlarged."""
    figure, axes = plots.grid(len(WINDOWS), columns=4, height=2.3)
    for panel, (name, window) in zip(axes, WINDOWS.items(), strict=True):
        title = f"{name}, enlarged" if window else name
        plane.chart(panel, get_problem(name), title, window)
        plane.star(panel, get_problem(name).best_x)
    plots.legend(figure, [plane.FEASIBLE])
    shown = "the feasible region, contours of f and the optimum"
    return image(figure, f"Maps of {tables.listing(WINDOWS)}, each with {shown}.")


def features(names: Sequence[str], samples: int) -> HTML:
    """A row for each problem, with how many of `samples` uniform points of its box are feasible."""
    rows = {}
    for problem in map(get_problem, names):
        shares = np.random.default_rng(0).random((samples, problem.dim))
        _, g, h = problem.evaluate(problem.lower + shares * (problem.upper - problem.lower))
        _, at_best, _ = problem.evaluate(np.asarray(problem.best_x))
        feasible = (g <= 0).all(axis=1) & (abs(h) <= TOLERANCE).all(axis=1)
        rows[problem.name] = {
            "variables": problem.dim,
            "inequalities": g.shape[1],
            "equalities": h.shape[1],
            "constraints active at the optimum": (abs(at_best) <= TOLERANCE).sum() + h.shape[1],
            f"feasible among {samples:,} random points": feasible.sum(),
            "best known f": f"{problem.best_f:.7g}",
        }
    return tables.table(pd.DataFrame(rows).T.rename_axis("problem"))


def against_table_1(runs: Mapping[str, pd.DataFrame]) -> HTML:
    """Each set of runs of `zielinski-pso`, tested against the errors that its paper publishes."""
    rows = {}
    for name, its_runs in runs.items():
        judged = verdicts.compare(ZIELINSKI, *_with_table_1(name, its_runs)).set_index("statistic")
        judged = judged.drop("std")
        rows["published (quoted)"] = judged.value.map("{:.4g}".format)
        rows[name] = judged.apply(
            lambda cell: tables.Markup(f"{cell.ours:.4g}<br><b>{cell.verdict}</b>, p {cell.p:.1g}"),
            axis=1,
        )
    return tables.table(pd.DataFrame(rows).T.rename_axis("error in f"))


def effect_sizes(runs: Mapping[str, pd.DataFrame]) -> HTML:
    """The verdict on each of those sets of runs."""
    rows = {}
    for name, its_runs in runs.items():
        effect = Scores(ZIELINSKI, *_with_table_1(name, its_runs)).effect(name)
        rows[name] = {"effect size (90% interval)": str(effect), "verdict": effect.verdict}
    return tables.table(pd.DataFrame(rows).T.rename_axis("our runs"))


def _with_table_1(name: str, runs: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The published errors at the budget of these runs, and the runs with their measures."""
    cells = published.load(ZIELINSKI.name)
    cells = cells[(cells.measure == "error") & (cells.evaluations == runs.evals.max())]
    runs = with_measures(runs.assign(variant=name, max_evals=runs.evals))
    return verdicts.printed_cells(ZIELINSKI, cells), runs
