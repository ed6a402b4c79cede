"""What notebooks/replicate.ipynb shows and writes about a solver and a published table."""

from collections import defaultdict
from collections.abc import Sequence
from html import escape
from typing import Any

import numpy as np
import pandas as pd
from IPython.display import HTML, DisplayHandle, display
from matplotlib.figure import Figure

from cpso_lite.errors import InputError
from cpso_study.display import plots, tables
from cpso_study.display.images import image
from cpso_study.experiment.combinations import label
from cpso_study.experiment.papermill_parameters import check_injected
from cpso_study.experiment.parameters import format_seeds
from cpso_study.replication.effect_size import LARGE, MEDIUM, Difference
from cpso_study.replication.published_cells import EVALS, LOCATIONS, RATES, PublishedCell
from cpso_study.replication.quantities import NAMES, name_of
from cpso_study.replication.samples import OF_BEST_POINT
from cpso_tools.replicate import findings
from cpso_tools.replicate.fit import Fit
from cpso_tools.replicate.replication import NAME, Replication

EXAMPLE = {
    "solver": "epsilon-de",
    "table": "takahama2006",
    "runs": 25,
    "max_evals": 500_000,
    "control": "scipy-de",
}
ABOUT_THE_EXAMPLE = (
    "This report is the worked example. It compares epsilon-de, our implementation of the "
    "algorithm that won the CEC 2006 competition, with the tables that Takahama and Sakai "
    "published for it. We chose the defaults of three settings (bounds, repaired_until and "
    "relaxed) by their fit to these tables, on seeds from 1000. On problems with equalities, the "
    "algorithm uses gradients to repair infeasible points. The paper does not count gradients as "
    "evaluations, whereas we take them by forward differences and count one evaluation for each "
    "variable. SciPy's differential evolution is the control: a wrong algorithm, which should "
    "fail the same test."
)

_HEADINGS = [
    *LOCATIONS,
    "std",
    *(NAMES[measure] for measure in ("mean_violation", *RATES)),
    "differs in",
]
_FINDINGS = DisplayHandle("findings")  # the place that `summary.reserve` keeps


class ReplicationReport(Replication):
    def __init__(self, **parameters: Any) -> None:
        """Takes what `replicate` takes. Without a solver and a table it is the worked example."""
        check_injected(list(parameters))
        given = {name: value for name, value in parameters.items() if value is not None}
        self.is_example = not {"solver", "table"} & {*given}
        if self.is_example:
            given = EXAMPLE | given
        elif not {"solver", "table"} <= {*given}:
            raise InputError("give both the solver and the table, or neither for the example")
        super().__init__(**given)
        self.run()

    def verdicts(self) -> HTML:
        rows = {self.fit.name: _row(self.fit)}
        rows |= {f"… {kind}": _row(part) for kind, part in self.fit.parts().items()}
        if self.control:
            rows[f"{self.control.name} (control)"] = _row(self.control)
        return tables.table(pd.DataFrame(rows).T)

    def combinations(self) -> HTML:
        if len(self.tried) == 1:
            return tables.note("No settings were varied, so there is nothing to rank.")
        rows = [
            {"settings": label(fit.settings), "seeds": format_seeds(fit.seeds)} | _row(fit)
            for fit in self.tried
        ]
        return tables.table(pd.DataFrame(rows), index=False)

    def show_differences(self) -> None:
        if not self.fit.effect.problems:
            display(tables.note("No figure: no problem counts towards the effect size."))
            return
        stem = self.out / "figures" / f"{NAME}-differences" if self.out else None
        figure = _differences(self.fit, self.control)
        alt = (
            f"For each problem, marks show the chance that a run of {self.fit.name} is worse than "
            "a run of the paper, where 0.5 means alike. The effect size over all problems is "
            f"{self.fit.effect}."
        )
        if self.control:
            alt += f" Crosses show the same for the control, {self.control.name}."
        display(image(figure, alt, stem, pdf=True))

    def show_beside(self) -> None:
        """A table for each checkpoint, and one for the successes. The last of each kind is open."""
        groups: dict[tuple[int, str], dict[str, list[PublishedCell]]] = defaultdict(
            lambda: defaultdict(list)
        )
        for problem, cells in self.fit.cells.items():
            for cell in cells:
                groups[_group(cell, cells, self.fit.samples[problem].budget)][problem].append(cell)
        differing = {(d.problem, d.quantity.name) for d in findings.significant(self.fit.effect)}
        for (early, title), by_problem in sorted(groups.items()):
            rows = {
                problem: self._row_beside(problem, cells, differing)
                for problem, cells in by_problem.items()
            }
            frame = pd.DataFrame.from_dict(rows, "index").fillna("").filter(_HEADINGS)
            if early:
                display(tables.table(frame, title))
            else:
                display(tables.note(title))
                display(tables.table(frame))

    def _row_beside(
        self, problem: str, cells: list[PublishedCell], differing: set[tuple[str, str]]
    ) -> dict[str, Any]:
        """A problem's figures by heading, and the quantities among them that differ."""
        row = {heading: text for cell in cells for heading, text in self._pairs(problem, cell)}
        names = dict.fromkeys(name_of(cell) for cell in cells)
        found = [name for name in names if (problem, name) in differing]
        row["differs in"] = ", ".join(name.split(" at ")[0] for name in found)
        return row

    def _pairs(self, problem: str, cell: PublishedCell) -> list[tuple[str, Any]]:
        """The published figure above ours, under its heading. A mean brings its deviation."""
        sample = self.fit.samples[problem]
        ours = sample.figure(cell)
        if cell.measure in RATES:
            published = f"{cell.printed} (assumed)" if cell.assumed else cell.printed
            return [(NAMES[cell.measure], _pair(published, f"{ours.value:.0%}"))]
        offset = (self.fit.problems[problem].best_f or 0) if cell.was_f else 0
        text = _like(cell.printed, cell.sign * (ours.value + offset))
        if ours.violated:
            text += f" ({ours.violated:.0f})".replace("nan", "?")
        heading = NAMES[cell.measure] if cell.measure == "mean_violation" else cell.statistic
        pairs = [(heading, _pair(cell.printed, text))]
        if cell.statistic == "mean" and cell.printed_std:
            spread = _like(cell.printed_std, sample.figure(cell, "std").value)
            pairs.append(("std", _pair(cell.printed_std, spread)))
        return pairs

    def conclude(self) -> None:
        """Fill the top of the notebook, and leave the command its lines and its JSON."""
        verdict, *lines = findings.lines(self)
        lead, _, rest = map(escape, verdict.partition(":"))
        items = "".join(map(tables.list_item, [*lines, *self.notices]))
        marks = {
            "outcome": verdict,
            "findings": lines,
            "notices": self.notices,
            "failures": self.failures,
            "answer": self.summaries(),
        }
        about = f"<p>{escape(ABOUT_THE_EXAMPLE)}</p>" if self.is_example else ""
        html = f"{about}<p><b>{lead}:</b>{rest}</p><ul>{items}</ul>"
        _FINDINGS.update(HTML(html), metadata={"cpso_lite": marks})


def _row(fit: Fit) -> dict[str, Any]:
    effect = fit.effect
    return {
        "verdict": tables.Markup(f"<b>{fit.verdict}</b>"),
        "effect size (90% interval)": str(effect) if effect.problems else "–",
        "problems that count": f"{len(effect.problems)} of {len(fit.samples)}",
        "differs on": tables.listing(effect.differs_on),
    }


def _group(cell: PublishedCell, others: Sequence[PublishedCell], budget: int) -> tuple[int, str]:
    """The checkpoint if it is an early one, and the title of the table that shows the cell."""
    if cell.measure in RATES:  # beside the statistics of its own table
        beside = [c for c in others if c.table == cell.table and c.measure not in RATES]
        cell = max(beside, key=lambda c: (c.evaluations, c.measure == EVALS), default=cell)
    if cell.measure == "first_feasible_evals":
        return 0, "Evaluations to feasibility"
    if cell.measure not in OF_BEST_POINT:
        return 0, "Rates, and evaluations to success"
    what = "Values of f" if cell.measure == "objective" or cell.was_f else "Errors"
    at = int(cell.evaluations)
    if at < budget:
        return at, f"{what} at {at:,} evaluations"
    return 0, f"{what} at the end"


def _pair(published: str, ours: str) -> tables.Markup:
    return tables.Markup(f"{escape(published)}<br><b>{ours}</b>")


def _like(published: str, value: float) -> str:
    """In the notation of the published figure, and to about its precision."""
    mantissa, exponent, _ = published.lower().split("(")[0].replace("×", "e").partition("e")
    digits = int(np.clip(sum(map(str.isdigit, mantissa)), 4, 11))
    if exponent and np.isfinite(value):
        return f"{value:.{digits - 1}e}"
    return tables.number(value, digits).replace(",", "")


def _differences(fit: Fit, control: Fit | None) -> Figure:
    """A mark for each compared figure, above its problem."""
    problems = list(fit.samples)
    figure, (axes,) = plots.grid(1, 1, 3.2)
    for limit, shade in ((LARGE, "0.95"), (MEDIUM, "0.88")):
        axes.axhspan(1 - limit, limit, color=shade, zorder=0)
    marks = [(fit, "#0173b2", "o", 0.0)]
    if control:
        marks = [(fit, "#0173b2", "o", -0.12), (control, "#d55e00", "x", 0.12)]
    for shown, colour, marker, offset in marks:
        found = shown.effect.differences
        name = _plain(shown.name)
        axes.scatter(
            [problems.index(d.problem) + offset for d in found],
            [_chance_of_worse(d) for d in found],
            s=18,
            color=colour,
            marker=marker,
            alpha=0.7,
            label=f"{name} (control)" if shown is control else name,
        )
    long = max(map(len, problems)) * len(problems) > 100
    axes.set_xticks(range(len(problems)), map(_plain, problems), rotation=90 if long else 0)
    axes.set(xlim=(-0.5, len(problems) - 0.5), ylim=(-0.03, 1.03))
    axes.set_ylabel("chance that our run is worse")
    axes.grid(axis="y", visible=False)
    plots.legend(figure)
    return figure


def _chance_of_worse(difference: Difference) -> float:
    if difference.quantity.name in findings.RATE_ADJECTIVES:  # where higher is better
        return 0.5 - difference.shift
    return 0.5 + difference.shift


def _plain(name: str) -> str:
    """Matplotlib reads dollars as mathematics, and hides a label that starts with an underscore."""
    name = name.replace("$", r"\$")
    return f" {name}" if name.startswith("_") else name
