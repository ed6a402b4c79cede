"""The figures that the notebooks share, and their style."""

from collections.abc import Iterator, Mapping, Sequence
from math import ceil
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import seaborn as sns
from IPython.display import display
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from cpso_lite.problems import get_problem
from cpso_study.display import tables
from cpso_study.display.images import image
from cpso_study.experiment.measures import at_checkpoint, trace_of
from cpso_study.papers import PAPERS
from cpso_study.replication import verdicts
from cpso_study.replication.study import Study
from cpso_study.replication.variants import readable

COLOURS = {name: colour for paper in PAPERS.values() for name, colour in paper.colours.items()}
WIDTH = 9.5  # inches: fills the page without shrinking the text


def grid(panels: int, columns: int = 3, height: float = 2.6, **options: Any) -> tuple[Figure, Any]:
    """A page-wide figure in the shared style, and its axes as a flat array."""
    sns.set_theme("notebook", "whitegrid", "colorblind", font="DejaVu Sans", font_scale=0.85)
    rows = ceil(max(panels, 1) / columns)
    columns = min(max(panels, 1), columns)
    figure, axes = plt.subplots(rows, columns, figsize=(WIDTH, height * rows + 0.5), **options)
    figure.set_layout_engine("constrained", wspace=0.05)
    plt.close(figure)  # `show` displays it, and only then
    axes = np.ravel(axes)
    for unused in axes[panels:]:
        unused.set_visible(False)
    return figure, axes[:panels]


def described(figure: Figure, description: str) -> Figure:
    """Gives the figure its alternative text, for readers who cannot see it."""
    figure.set_label(readable(description))
    return figure


def show(study: Study, figure: Figure, name: str, description: str = "") -> None:
    """Display the figure, and save it under `name` if the study has an output folder.

    `description` is its alternative text. The figures of this package bring their own.
    """
    if not any(axes.get_visible() for axes in figure.axes):
        display(tables.note("No figure: it needs more problems or runs, or variants=True."))
        return
    stem = study.out / "figures" / f"{study.paper.name}-{name}" if study.out else None
    figure = described(figure, description) if description else figure
    display(image(figure, _labels(figure, name), stem))


def _labels(figure: Figure, name: str) -> str:
    """The alternative text of a figure without a description: its name, titles and axis labels."""
    texts = [figure.get_supxlabel(), figure.get_supylabel()]
    texts += [text for a in figure.axes for text in (a.get_title(), a.get_xlabel(), a.get_ylabel())]
    labels = "; ".join(dict.fromkeys(" ".join(text.split()) for text in texts if text))
    title = f"Figure of the {name.replace('-', ' ')}"
    return f"{title}: {labels}" if labels else title


def line(variant: str) -> dict[str, Any]:
    """A variant has its algorithm's colour, and is dashed."""
    colour = COLOURS.get(variant.split()[0].rstrip(",:"), "#555555")
    dashes = "-" if variant in COLOURS else "--"
    return {"color": colour, "linestyle": dashes, "label": readable(variant)}


def legend(figure: Figure, handles: Sequence[Any] = ()) -> None:
    """One legend above all panels."""
    found = [handle for axes in figure.axes for handle in axes.get_legend_handles_labels()[0]]
    if unique := {handle.get_label(): handle for handle in (*found, *handles)}:
        figure.legend(handles=unique.values(), loc="outside upper center", ncols=4, frameon=False)


def overview(
    study: Study,
    variants: Sequence[str],
    rates: bool = False,
    columns: int = 3,
    optima: Mapping[str, float] | None = None,
) -> Figure:
    """A panel for each variant: published and our mean errors or, with `rates`, their rates.

    Errors are measured from the best known values, or from `optima` where it has the problem.
    """
    cells = verdicts.headline_cells(study.paper, study.cells)
    best = {name: get_problem(name).best_f for name in study.problems} | dict(optima or {})
    cells = cells[cells.variant.isin(variants) & ((cells.statistic == "") == rates)]
    shown = [variant for variant in variants if variant in set(cells.variant)]
    figure, axes = grid(len(shown), columns, 0.9 + 0.21 * cells.problem.nunique())
    widest = 1.0
    for panel, variant in zip(axes, shown, strict=True):
        part = cells[cells.variant == variant].set_index("problem")
        values = part[["value", "ours", "low", "high"]].astype(float)
        outcomes = part.verdict
        if rates:
            values *= 100
            panel.set(xlabel=f"{part.measure.iloc[0].replace('_', ' ')} (%)", xlim=(-5, 105))
        else:
            # An error is already measured from the optimum.
            optimum = part.index.map(best) * (part.measure == "objective")
            values = values.sub(optimum, axis=0).clip(lower=1e-6)
            widest = max(widest, 5 * values.max(axis=None))
            panel.set(xscale="log", xlabel="mean error (floored at 1e-6)")
            outcomes = _headline_outcomes(study, variant)
            _name_empty_rows(panel, values)
        y = np.arange(len(part))
        colour = line(variant)["color"]
        panel.hlines(y, values.low, values.high, color=colour, alpha=0.3, linewidth=6)
        panel.plot(values.ours, y, "o", color=colour, markersize=5)
        panel.plot(values.value, y, "|", color="black", markersize=11, markeredgewidth=1.6)
        panel.set(
            title=readable(variant),
            yticks=y,
            yticklabels=part.index,
            ylim=(len(y) - 0.4, -0.6),
        )
        side = panel.secondary_yaxis("right")
        texts = [
            outcome.upper() if outcome.rstrip("*") in verdicts.DIFFERS else outcome
            for outcome in outcomes[part.index]
        ]
        counts = map(tables.over, part.ours_over)
        side.set_ticks(y, [text + count for text, count in zip(texts, counts, strict=True)])
        side.tick_params(length=0, labelsize=8)
    if not rates:
        for panel in axes:
            panel.set_xlim(3e-7, widest)
    marks = [
        Line2D([], [], color="black", marker="|", markersize=11, linestyle="", label="published"),
        Line2D([], [], color="grey", marker="o", linestyle="", label="ours"),
        Line2D(
            [],
            [],
            color="grey",
            alpha=0.3,
            linewidth=6,
            label="accepted range (5% level, before Holm's correction)",
        ),
    ]
    legend(figure, marks)
    measure = "share of successful or feasible runs" if rates else "mean error"
    return described(
        figure,
        f"The published {measure} beside ours on each problem, for {tables.listing(shown)}. A band "
        "covers the published values that would agree with our runs, and a word gives the outcome.",
    )


def _headline_outcomes(study: Study, variant: str) -> pd.Series:
    """A star marks a difference that lies in the rate, which the figure of means cannot show."""
    outcomes = study.headlines[study.headlines.variant == variant].set_index("problem").verdict
    cells = verdicts.headline_cells(study.paper, study.cells[study.cells.variant == variant])
    by_rate = cells.problem[(cells.statistic == "") & cells.verdict.isin(verdicts.DIFFERS)]
    return outcomes.mask(outcomes.index.isin(by_rate), outcomes + "*")


def _name_empty_rows(panel: Axes, values: pd.DataFrame) -> None:
    for row in np.flatnonzero(values.ours.isna()).tolist():
        text = "never feasible" if np.isnan(values.value.iloc[row]) else "ours infeasible"
        box = {"color": "white", "pad": 0.5}  # over the grid, and under the published mark
        panel.text(3e-6, row, text, va="center", fontsize=7, bbox=box, zorder=1.9)


def panels(
    runs: pd.DataFrame, problems: Sequence[str], height: float = 2.3, **options: Any
) -> tuple[Figure, Iterator[tuple[Axes, pd.DataFrame]]]:
    """A titled panel, with its runs, for each of the problems that ran."""
    shown = [problem for problem in problems if problem in set(runs.problem)]
    figure, axes = grid(len(shown), 3, height, **options)
    for panel, problem in zip(axes, shown, strict=True):
        panel.set_title(problem)
    return figure, zip(axes, (runs[runs.problem == problem] for problem in shown), strict=True)


def typical_run(runs: pd.DataFrame, which: str) -> pd.Series:
    """The "best" or the "median" run at the end, or the feasible one nearest the "mean"."""
    order = at_checkpoint(runs, np.inf).index
    if which == "mean" and runs.feasible.any():
        f = runs.f[runs.feasible]
        return runs.loc[(f - f.mean()).abs().idxmin()]
    return runs.loc[order[0 if which == "best" else (len(order) - 1) // 2]]


def convergence(runs: pd.DataFrame, problems: Sequence[str], which: str) -> Figure:
    """The error of one typical run of each variant, from when it is feasible."""
    figure, parts = panels(runs, problems)
    for panel, part in parts:
        for variant, own in part.groupby("variant", sort=False):
            trace = trace_of(typical_run(own, which)).query("mean_violation == 0")
            panel.plot(trace.evals, trace.error.clip(lower=1e-8), **line(str(variant)))
        panel.set_xlim(min(100, part.max_evals.max() / 2), part.max_evals.max())
        if not part.feasible.any():
            panel.set_ylim(1e-8, 1)
        panel.set(xscale="log", yscale="log")
        low, high = np.log10(panel.get_ylim())
        panel.set_ylim(10 ** np.floor(low), 10 ** np.ceil(high))
        panel.minorticks_off()
    figure.supxlabel("evaluations", fontsize="medium")
    run = "run nearest the mean" if which == "mean" else f"{which} run"
    figure.supylabel(f"error of the {run} (floored at 1e-8)", fontsize="medium")
    legend(figure)
    return described(
        figure,
        f"Convergence curves of {tables.listing(runs.variant.unique())}: the error of the {run} "
        "against evaluations, on logarithmic axes, with a panel for each problem.",
    )
