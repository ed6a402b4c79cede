"""The figures of a comparison that reviewers ask for: box plots, violations, and variants."""

from typing import Any

import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from cpso_study.display import plots, ranking_plots
from cpso_study.display.ranking_plots import FLOOR, Style, text
from cpso_study.replication.ranking import violations_at, with_reference


def boxes(runs: pd.DataFrame, style: Style) -> Figure:
    """The final errors of the feasible runs; on a problem without any, the violations."""
    figure, parts = ranking_plots.panels(with_reference(runs))
    numbers = {name: number for number, name in enumerate(runs.variant.unique(), start=1)}
    for panel, part in parts:
        if part.feasible.any():
            values = ((part.f - part.best_f) / part.unit)[part.feasible]
            ranking_plots.name_the_error(panel, part)
        else:
            values = part.violation[part.violation < float("inf")]
            panel.set_ylabel("violation", fontsize="small")
        for name, number in numbers.items():
            own = values[part.variant == name].clip(lower=FLOOR)
            colour = style(name)["color"]
            look: dict[str, Any] = {
                "boxprops": {"facecolor": (colour, 0.45), "edgecolor": colour},
                "medianprops": {"color": colour, "linewidth": 2},
                "flierprops": {"markersize": 2.5, "markeredgecolor": colour},
            }
            panel.boxplot(own, positions=[number], widths=0.7, patch_artist=True, **look)
        left_out = ~part.index.isin(values.index)
        counts = pd.Series(left_out, part.variant).groupby(level=0).sum()
        labels = [
            f"{n}\n({counts[name]})" if counts[name] else f"{n}" for name, n in numbers.items()
        ]
        panel.set_xticks([*numbers.values()], labels, fontsize=7 if len(numbers) < 7 else 5.5)
        panel.grid(axis="x", visible=False)
        if values.empty:
            panel.set_ylim(FLOOR, 1)
        ranking_plots.decades(panel)
    figure.supxlabel("solver (and its infeasible runs, which are left out)", fontsize="medium")
    figure.supylabel("final error (floored at 1e-8)", fontsize="medium")
    keys = [
        Patch(color=style(name)["color"], label=f"{n}  {text(name)}") for name, n in numbers.items()
    ]
    plots.legend(figure, keys)
    return plots.described(
        figure,
        "Box plots of the final errors of each solver's feasible runs, on a logarithmic axis, "
        "with a panel for each problem.",
    )


def violations(traced: pd.DataFrame, style: Style) -> Figure:
    """The median of the best points' mean violations."""
    figure, parts = ranking_plots.panels(traced, sharex=traced.max_evals.nunique() == 1)
    for panel, runs in parts:
        ranking_plots.median_curves(panel, runs, style, violations_at)
    figure.supxlabel("evaluations", fontsize="medium")
    figure.supylabel("median violation (0 is drawn at 1e-8)", fontsize="medium")
    plots.legend(figure)
    return plots.described(
        figure,
        "Each solver's median constraint violation against evaluations, on logarithmic axes, "
        "with a panel for each problem.",
    )


def variants(mean_ranks: pd.Series, chances: pd.DataFrame) -> Figure:
    """`chances` is variant by problem: that a run of it beats a run of the first variant."""
    height = 0.6 + min(0.28 * len(chances), 9) + ranking_plots.room_for(chances.columns)
    figure, (left, right) = plots.grid(2, height=height, width_ratios=[1, 4])
    bars = left.barh(range(len(chances)), mean_ranks[chances.index], color="#4477AA")
    left.bar_label(bars, fmt="%.2f", padding=2, fontsize=8)
    left.set_yticks(range(len(chances)), map(text, chances.index))
    left.set(xlabel="mean rank (1 is best)", xlim=(0, 1.4 * len(chances)))
    left.set_ylim(len(chances) - 0.5, -0.5)
    left.grid(axis="y", visible=False)
    colours = {"cmap": "RdBu", "vmin": -10, "vmax": 110, "cbar": False, "linewidths": 0.5}
    labels = {"xticklabels": True, "yticklabels": False, "annot_kws": {"size": 8}}
    percent = 100 * chances.rename(columns=text)
    sns.heatmap(percent, annot=True, fmt=".0f", ax=right, **colours, **labels)
    right.set(xlabel="chance (%) that a run beats a run of the first variant", ylabel="")
    right.tick_params(rotation=0, labelsize=8)
    ranking_plots.slant_long_names(right)
    return plots.described(
        figure,
        "Left: the mean rank of each variant. Right: for each variant and problem, the chance "
        "that a run of the variant beats a run of the first variant.",
    )
