"""A problem of two variables as a map, and the marks that go on it."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke
from numpy.typing import ArrayLike

from cpso_lite.problems.problem import Array, Problem

BLUE, ORANGE, GREEN, PALE_GREEN = "#0072B2", "#D55E00", "#009E73", "#BFE6D9"
FEASIBLE = Patch(color=PALE_GREEN, label="feasible")
Window = Sequence[float]  # left, right, bottom, top


class Mesh(NamedTuple):
    x1: Array
    x2: Array
    f: Array
    g: Array  # (row, column, constraint), as is h
    h: Array

    def margin(self, tolerance: float = 1e-4) -> Array:
        """At most 0 where feasible. Unlike the violation it crosses 0, so it draws a clean edge."""
        return np.dstack([self.g, abs(self.h) - tolerance]).max(axis=2)


def mesh(problem: Problem, window: Window = (), size: int = 151) -> Mesh:
    """The problem's values over the window, which is by default its box."""
    left, right, bottom, top = window or np.c_[problem.lower, problem.upper].ravel()
    x1, x2 = np.meshgrid(np.linspace(left, right, size), np.linspace(bottom, top, size))
    f, g, h = problem.evaluate(np.c_[x1.ravel(), x2.ravel()])
    return Mesh(x1, x2, f.reshape(size, size), *(c.reshape(size, size, -1) for c in (g, h)))


def shade(panel: Axes, on: Mesh, values: Array, colour: Any = PALE_GREEN) -> None:
    """Fill where `values` is at most 0."""
    panel.contourf(on.x1, on.x2, values, [-np.inf, 0], colors=[colour])


def frame(panel: Axes, title: str = "") -> None:
    panel.grid(False)
    panel.locator_params(nbins=4)
    panel.set(title=title, xlabel="x₁", ylabel="x₂")


def chart(panel: Axes, problem: Problem, title: str = "", window: Window = ()) -> Mesh:
    """The feasible region in green, over grey lines of equal f."""
    on = mesh(problem, window)
    if on.h.size:  # far thinner than any line
        panel.contour(on.x1, on.x2, on.h[..., 0], [0], colors=GREEN, linewidths=1.5)
    else:
        shade(panel, on, on.margin())
    levels = np.unique(np.nanquantile(on.f, np.linspace(0.04, 0.96, 8)))
    panel.contour(on.x1, on.x2, on.f, levels, colors="0.8", linewidths=0.6, linestyles="-")
    frame(panel, title)
    return on


def cloud(panel: Axes, points: ArrayLike, colour: str = ORANGE, label: str = "") -> None:
    """Many possible outcomes of one random step."""
    x1, x2 = np.transpose(points)
    panel.plot(x1, x2, ".", color=colour, markersize=3, alpha=0.5, clip_on=False)
    panel.plot([], [], ".", color=colour, label=label)


def dots(panel: Axes, points: ArrayLike, label: str) -> None:
    x1, x2 = np.transpose(points)
    panel.plot(x1, x2, "o", color=BLUE, markersize=3.5, clip_on=False, label=label)


def name(panel: Axes, points: Mapping[str, ArrayLike]) -> None:
    """Black dots, each with its name."""
    for text, point in points.items():
        x1, x2 = np.asarray(point)
        panel.plot(x1, x2, "o", color="black", markersize=5)
        label = panel.annotate(text, (x1, x2), (5, 5), textcoords="offset points")
        label.set(family="DejaVu Serif", style="italic", weight="bold", size=11)
        label.set_path_effects([withStroke(linewidth=3, foreground="white")])


def star(panel: Axes, points: ArrayLike | None, label: str = "optimum") -> None:
    x1, x2 = np.asarray(points).T
    panel.plot(x1, x2, "*", color="gold", mec="black", markersize=12, clip_on=False, label=label)
