"""Effect sizes with their intervals and margins, and the strict test."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from cpso_study.display import plots, verdict_text
from cpso_study.replication.effect_size import LARGE, MEDIUM
from cpso_study.replication.record import Column

ROW = 0.32  # inches
MARGINS = (MEDIUM, "right", "replicated below"), (LARGE, "left", "not replicated above")


def effect_sizes(columns: Mapping[str, Column]) -> Figure:
    """A row for each published column, under the label that it has in `columns`."""
    figure, axes = plots.grid(int(bool(columns)), height=0.9 + ROW * len(columns))
    for panel in axes:
        for y, column in enumerate(columns.values()):
            effect = column.best_fitting
            default = column.default
            errors = [[effect.size - effect.low], [effect.high - effect.size]]
            ours = "best-fitting interpretation (90% interval)"
            panel.errorbar(effect.size, y, xerr=errors, fmt="o", color="#0072B2", label=ours)
            if default.size != effect.size:
                text = "default interpretation, if it differs"
                panel.plot(default.size, y, "o", color="#0072B2", mfc="white", label=text)
            if column.nearest_wrong:
                text = "control: nearest wrong algorithm"
                panel.plot(column.wrong_size, y, "x", color="#D55E00", mew=2, zorder=3, label=text)
        panel.axvspan(0.5, MEDIUM, color="#009E73", alpha=0.1, linewidth=0)
        panel.axvspan(LARGE, 1, color="#D55E00", alpha=0.07, linewidth=0)
        for margin, side, text in MARGINS:
            panel.axvline(margin, color="0.3", linestyle="--", linewidth=1)
            panel.text(margin, -0.85, f" {text} {margin} ", ha=side, va="center", fontsize=8)
        widest = max(
            max(c.default.size, c.best_fitting.high, c.wrong_size) for c in columns.values()
        )
        panel.set(
            xlim=(0.5, min(max(widest + 0.02, 0.85), 1.005)), ylim=(len(columns) - 0.5, -1.25)
        )
        panel.set_xlabel(
            "effect size between our runs and the paper's (0.50: alike; 1.00: no overlap)"
        )
        panel.set_yticks(range(len(columns)), list(columns))
        panel.grid(False, axis="x")
        side = panel.secondary_yaxis("right")
        side.set_ticks(range(len(columns)), [_short(column) for column in columns.values()])
        side.tick_params(length=0)
    plots.legend(figure)
    listed = (f"{name} {c.best_fitting}, {c.best_fitting.verdict}" for name, c in columns.items())
    return plots.described(
        figure,
        f"Each algorithm's effect size with its 90% interval, against the margins {MEDIUM} and "
        f"{LARGE}: {'; '.join(listed)}.",
    )


def _short(column: Column) -> str:
    verdict = column.best_fitting.verdict
    if column.wrong_fits_better:
        return f"{verdict};\n{verdict_text.algorithm_of(column.nearest_wrong)} fits better"
    return verdict


def strict_test(tests: Mapping[str, tuple[float, float, float]]) -> Figure:
    """For each column, our misfit and the two ends of what a perfect replication scores."""
    figure, axes = plots.grid(int(bool(tests)), height=0.6 + ROW * len(tests))
    for panel in axes:
        misfit, low, high = np.array(list(tests.values())).T
        y = range(len(tests))
        perfect = "misfit of a perfect replication (99% range)"
        panel.hlines(y, low, high, color="grey", alpha=0.4, linewidth=8, label=perfect)
        panel.plot(misfit, y, "o", color="#0072B2", label="misfit of our runs")
        panel.set(xlim=(0, None), ylim=(len(y) - 0.4, -0.6))
        panel.set_xlabel("misfit to the published results (lower is closer)")
        panel.set_yticks(y, list(tests))
        side = panel.secondary_yaxis("right")
        side.set_ticks(
            y,
            [
                f"{'passes' if ours <= limit else 'fails'}: {ours:.3f}, limit {limit:.3f}"
                for ours, limit in zip(misfit, high, strict=True)
            ],
        )
        side.tick_params(length=0)
    plots.legend(figure)
    listed = (f"{name} {ours:.2f} (limit {limit:.2f})" for name, (ours, _, limit) in tests.items())
    return plots.described(
        figure,
        "The strict test: each algorithm's misfit to its published results, beside the range of a "
        f"perfect replication: {'; '.join(listed)}.",
    )
