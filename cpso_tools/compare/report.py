"""What notebooks/compare.ipynb shows and writes about a user's solvers."""

import re
from collections.abc import Collection
from typing import Any

import pandas as pd
from IPython.display import HTML, DisplayHandle, display
from matplotlib.figure import Figure

from cpso_study.display import ranking_plots, tables
from cpso_study.display.images import image
from cpso_study.experiment.papermill_parameters import check_injected
from cpso_study.paths import EXAMPLE_RUNS
from cpso_study.replication.ranking import Standings
from cpso_tools.compare import export, findings
from cpso_tools.compare.comparison import NAME, Comparison
from cpso_tools.compare.results import Results
from cpso_tools.compare.section import Section
from cpso_tools.compare.written_files import WrittenFiles

PARAMETERS = ("solvers", "problems", "seeds", "max_evals", "rivals", "out", "workers", "scheduler")
KEYWORDS = ("settings", "dim", "data", "timeout")

_FINDINGS = DisplayHandle("findings")  # the place that `summary.reserve` keeps


class Report(Results):
    def __init__(self, solvers: Any, *parameters: Any, **keywords: Any) -> None:
        """Takes PARAMETERS, in their order, and KEYWORDS. Without `solvers` it is the example."""
        check_injected(PARAMETERS + KEYWORDS)
        self.example = solvers is None
        given = EXAMPLE_RUNS if self.example else solvers
        comparison = Comparison(given, *parameters, **keywords)
        super().__init__(comparison)
        self.style = ranking_plots.highlighting(self.own)
        self.written: dict[str, None] = {}  # the tables' stems
        short = [entrant.variant_of or entrant.name for entrant in self.entrants.values()]
        self.stems = dict(zip(self.own, stems(short, "solver"), strict=True))
        self.section = Section()
        self.files = WrittenFiles(comparison.out) if comparison.out else None
        edited = self.files.remove_earlier() if self.files else []
        if edited:
            comparison.notices.append(
                "These files are from an earlier comparison, and have been edited since: "
                f"{', '.join(edited)}. They are not removed, and hold old numbers unless this "
                "comparison wrote them anew."
            )

    @property
    def contest(self) -> Comparison:
        """Its name in release 0.2.0."""
        return self.comparison

    @property
    def field(self) -> Standings | None:
        """The name of `standings` in release 0.2.0."""
        return self.standings

    def table(
        self,
        table: pd.DataFrame,
        caption: str,
        file: str,
        solver: str = "",
        fold: bool = False,
        *,
        by_solver: bool = False,
        show: bool = True,
    ) -> None:
        """Display the table, and write it as LaTeX and CSV if there is an output folder.

        One with a column `by_solver` may be divided. Without `show` it is only written.
        """
        if show:
            if len(table) and not fold:
                display(tables.note(caption))
            display(tables.table(table, caption if fold else "", index=False))
        if self.files and len(table):
            prefix = self.stems[solver] if solver else ""
            stem = "-".join(part for part in (prefix, file) if part)
            path = self.files.out / "tables" / stem
            self.files.add(*export.write_table(path, table, caption, by_solver))
            self.written[stem] = None
            if show:
                self.section.add_table(stem)

    def figure(self, figure: Figure, name: str, caption: str = "") -> None:
        """Display the figure, and write it as PDF and PNG if there is an output folder."""
        stem = self.files.out / "figures" / f"{NAME}-{name}" if self.files else None
        display(image(figure, caption or name, stem, pdf=True))
        if self.files and stem:
            self.files.add(stem.with_suffix(".pdf"), stem.with_suffix(".png"))
            self.section.add_figure(stem.name, caption or name)

    def standing(self, name: str) -> str:
        return findings.standing(self, name)

    def conclude(self) -> None:
        """Fill the top of the notebook, and write the documents that gather the tables."""
        comparison = self.comparison
        found = [*findings.findings(self)]
        lines = [*found]
        if self.example:
            lines.append("This report is about the example, whose runs are stored.")
        lines += [findings.scale(comparison), *comparison.notices]
        marks = {"notices": lines, "failures": comparison.failures}
        _FINDINGS.update(
            HTML(f"<ul>{''.join(map(tables.list_item, lines))}</ul>"), metadata={"cpso_lite": marks}
        )
        if files := self.files:
            files.add(export.write_document(files.out / "tables" / "all-tables.tex", self.written))
            setup = findings.setup(self)
            files.add(*self.section.write(files.out / NAME, setup, found, comparison.notices))


def stems(names: Collection[str], otherwise: str) -> list[str]:
    """For the names of files. Those that would be alike get their place in the list."""
    plain = [re.sub("[^a-z0-9_]+", "-", name.lower()).strip("-")[:40] for name in names]
    return [
        stem if stem and plain.count(stem) == 1 else f"{stem or otherwise}-{place}"
        for place, stem in enumerate(plain, start=1)
    ]
