"""The figures of a comparison of solvers."""

from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cpso_lite.algorithms.evaluator import checkpoints
from cpso_lite.problems.problem import Array
from cpso_study.display import plots
from cpso_study.replication.ranking import Ranking, Standings, ecdf, errors_at, with_reference

Style = Callable[[str], dict[str, Any]]  # a solver's colour and line
OWN_COLOURS = ("#EE3377", "#332288", "#999933", "#882255", "#44AA99", "#117733")
FLOOR = 1e-8


def text(name: str) -> str:
    """Matplotlib takes dollars for a formula, and hides a label that starts with an underscore."""
    short = name if len(name) <= 36 else f"{name[:20]}…{name[-15:]}"
    escaped = short.replace("$", r"\$")
    return f"\u200b{escaped}" if name.startswith("_") else escaped


def room_for(names: Collection[str]) -> float:
    """The inches that these labels of an x axis need in addition, if they must be slanted."""
    longest = max(len(text(name)) for name in names)
    return 0.045 * longest if len(names) * longest > 80 else 0.0


def slant_long_names(panel: Axes) -> None:
    if room_for([label.get_text() for label in panel.get_xticklabels()]):
        for label in panel.get_xticklabels():
            label.set(rotation=35, ha="right", rotation_mode="anchor")


def highlighting(own: Sequence[str]) -> Style:
    def style(name: str) -> dict[str, Any]:
        if name not in own:
            return plots.line(name) | {"linewidth": 1.1}
        colour = OWN_COLOURS[own.index(name) % len(OWN_COLOURS)]
        return {
            "color": colour,
            "linestyle": "-",
            "linewidth": 2.8,
            "label": text(name),
            "zorder": 3,
        }

    return style


def headline(field: Standings, traced: pd.DataFrame, style: Style = plots.line) -> Figure:
    """Problems solved in every run, and the runtime ECDF of the `traced` runs."""
    solved = field.solved[::-1]
    height = max(3.2, 0.9 + 0.19 * len(solved))
    figure, (left, right) = plots.grid(2, height=height, width_ratios=[2, 3])
    looks = [style(name) if name in field.success else {} for name in solved.index]
    bars = left.barh(
        range(len(solved)),
        solved,
        color=[look.get("color", "white") for look in looks],
        hatch=[{"--": "//", ":": ".."}.get(look.get("linestyle", "")) for look in looks],
        edgecolor="darkgrey",
        tick_label=[*map(text, solved.index)],
    )
    left.bar_label(bars, padding=3)
    left.set(xlabel="problems solved in every run", xlim=(0, 1.1 * len(field.success)))
    left.set_ylim(-0.6, len(solved) - 0.4)
    left.xaxis.get_major_locator().set_params(integer=True)
    left.grid(axis="y", visible=False)
    budgets = checkpoints(field.runs.max_evals.max())
    traced = traced[traced.problem.isin(field.success.index)]
    for name, part in traced.groupby("variant", sort=False):
        right.plot(budgets, ecdf(part, budgets), **style(name))
    right.set(xscale="log", xlabel="evaluations", ylabel="share of targets reached", ylim=(0, 1.01))
    plots.legend(figure)
    return plots.described(
        figure,
        "Left: a bar for each solver, with the number of problems that it solves in every run. "
        "Right: the share of targets that each solver has reached, against evaluations.",
    )


def rates(field: Standings) -> Figure:
    tables = {"success": field.all_success, "feasible": field.feasible}
    rows = [len(table.columns) for table in tables.values()]
    height = max(0.35 + 0.11 * sum(rows), 1.4) + room_for(field.success.index)
    figure, axes = plots.grid(2, columns=1, height=height, height_ratios=rows)
    for panel, (title, table) in zip(axes, tables.items(), strict=True):
        percent = 100 * table.filter(field.solved.index).rename(index=text, columns=text).T
        style = {"cmap": "Blues", "vmin": 0, "vmax": 120, "cbar": False, "linewidths": 0.5}
        labels = {"xticklabels": True, "yticklabels": True, "annot_kws": {"size": 8}}
        sns.heatmap(percent, annot=True, fmt=".0f", ax=panel, **style, **labels)
        panel.set(xlabel="", ylabel=f"{title} rate (%)")
        panel.tick_params(rotation=0, labelsize=8)
        slant_long_names(panel)
    return plots.described(
        figure,
        "Two heat maps of solvers by problems: the percentage of runs that succeed, and the "
        "percentage that find a feasible point.",
    )


def critical_difference(ranking: Ranking, style: Style = plots.line) -> Figure:
    """A bar joins solvers whose mean ranks are closer than the critical difference."""
    mean = ranking.mean
    critical = ranking.critical
    k = len(ranking.mean)
    figure, (panel,) = plots.grid(1, height=1.4 + 0.18 * k)
    for row, (name, rank) in enumerate(mean.items()):
        side, depth = (1 - k / 4, row + 2) if row < k / 2 else (1.25 * k, k - row + 1)
        look = {key: value for key, value in style(name).items() if key != "label"}
        panel.plot([rank, rank, side], [0, depth, depth], **look)
        panel.text(
            side, depth - 0.15, f"{text(name)}, {rank:.2f}", ha="left" if side < 1 else "right"
        )
    lowest = {mean[mean < rank + critical].max(): rank for rank in mean[::-1]}
    groups = [(low - 0.03, high + 0.03) for high, low in lowest.items() if high > low]
    for level, ends in enumerate(groups):
        y = 0.25 + level * min(0.27, 1.2 / len(groups))
        panel.plot(ends, [y, y], color="black", linewidth=3, zorder=4)
    panel.set(
        ylim=(k / 2 + 2, 0), yticks=[], xticks=range(1, k + 1), xlabel="mean rank (1 is best)"
    )
    friedman = "" if np.isnan(ranking.p) else f"; Friedman's p = {ranking.p:.1g}"
    panel.set_title(f"critical difference {critical:.2f}{friedman}")
    return plots.described(
        figure,
        f"The solvers on an axis of mean rank, from {mean.idxmin()} (best) to {mean.idxmax()}. A"
        " bar joins solvers that do not differ significantly.",
    )


def panels(
    runs: pd.DataFrame, **options: Any
) -> tuple[Figure, Iterator[tuple[Axes, pd.DataFrame]]]:
    """A titled panel for each problem, with its runs."""
    problems = runs.groupby("problem", sort=False)
    figure, axes = plots.grid(len(problems), 4, 1.9 if len(problems) > 4 else 2.6, **options)
    for panel, name in zip(axes, runs.problem.unique(), strict=True):
        panel.set_title(text(name), fontsize="medium" if len(name) < 20 else "x-small")
    return figure, zip(axes, (part for _, part in problems), strict=True)


def name_the_error(panel: Axes, runs: pd.DataFrame) -> None:
    """Labels an error that is not f minus the best known value. `runs` are `with_reference`."""
    qualifiers = []
    if runs.unit.iloc[0] != 1:
        qualifiers.append("relative")
    if not runs.known.all():
        qualifiers.append("to the best found")
    panel.set_ylabel(" ".join(qualifiers), fontsize="small")


def decades(panel: Axes) -> None:
    """A logarithmic y axis between whole powers of ten."""
    panel.set_yscale("log")
    low, high = np.log10(panel.get_ylim())
    panel.set_ylim(10 ** max(np.floor(low), np.log10(FLOOR) - 0.5), 10 ** np.ceil(high))
    panel.minorticks_off()


def median_curves(
    panel: Axes, runs: pd.DataFrame, style: Style, measure: Callable[..., Array]
) -> bool:
    """Draws the finite medians of `measure(runs, budgets)`. Returns whether any is drawn."""
    budgets = checkpoints(runs.max_evals.max())
    drawn = False
    for name, part in runs.groupby("variant", sort=False):
        median = np.sort(measure(part, budgets), axis=0)[(len(part) - 1) // 2]
        curve = np.where(median < np.inf, median.clip(FLOOR), np.nan)
        marker = "o" if np.isfinite(curve).sum() == 1 else ""  # one point draws no line
        panel.plot(budgets, curve, marker=marker, **style(str(name)))
        drawn |= bool(median[-1] < np.inf)
    panel.set(xscale="log", xlim=(min(budgets[0], budgets[-1] / 10), budgets[-1]))
    if not drawn:
        panel.set_ylim(FLOOR, 1)
    decades(panel)
    return drawn


def convergence(traced: pd.DataFrame, style: Style) -> Figure:
    """The median error, from when half of the runs are feasible."""
    figure, parts = panels(with_reference(traced), sharex=traced.max_evals.nunique() == 1)
    for panel, runs in parts:
        if median_curves(panel, runs, style, errors_at):
            name_the_error(panel, runs)
        else:
            panel.text(0.5, 0.5, "median run infeasible", ha="center", transform=panel.transAxes)
    figure.supxlabel("evaluations", fontsize="medium")
    figure.supylabel("median error (floored at 1e-8)", fontsize="medium")
    plots.legend(figure)
    return plots.described(
        figure,
        "Each solver's median error against evaluations, on logarithmic axes, with a panel for "
        "each problem. A curve starts when half of the runs are feasible.",
    )
