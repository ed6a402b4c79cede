"""The files of data/published, and others in their format, as plain tables of results."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from cpso_lite.errors import InputError
from cpso_study.paths import PUBLISHED
from cpso_study.replication import published
from cpso_study.replication.published_cells import PublishedCell
from cpso_tools.tables.results import Cell, Result, Table, Unread

MEASURES = {  # as the checks of `verify` know them
    "objective": "objective",
    "error": "error",
    "evals_to_success": "evaluations",
    "first_feasible_evals": "evaluations",
    "mean_violation": "other",
}
HEADER = {b"algorithm", b"problem", b"measure", b"statistic", b"printed"}
ALONE = {
    "feasible_rate": "feasible",
    "success_rate": "success",
    "success_performance": "performance",
}


@dataclass(frozen=True)
class Transcribed(Result):
    """A result whose figures need no interpretation, since its file states what each one is."""

    figures: tuple[PublishedCell, ...] = ()  # their `n` and `evaluations` are 0 unless stated


def table_file(table: object) -> Path:
    """A file, or the name of one that we ship."""
    path = Path(str(table)).expanduser()
    ours = {file.stem: file for file in PUBLISHED.glob("*.csv")}
    if path.is_file():
        return path
    if str(table) not in ours:
        raise InputError(
            f"there is no file {table}. The tables that come with cpso-lite are "
            f"{', '.join(sorted(ours))}"
        )
    return ours[str(table)]


def has_our_format(path: Path) -> bool:
    """By its header, however a spreadsheet has saved it."""
    with path.open("rb") as file:
        lines = file.read(4000).replace(b"\0", b"").lower().splitlines()
    return any(HEADER.issubset(re.findall(rb"\w+", line)) for line in lines)


def read_tables(path: Path, runs: int | None) -> list[Table]:
    tables: dict[str, Table] = {}
    results: dict[tuple[str, str, str, str, int], list[PublishedCell]] = {}
    rows = published.read(path).query("algorithm != 'reference'").fillna({"evaluations": 0})
    for row in rows.assign(n=runs or 0).to_dict("records"):
        name = f"Table {row['table']}"
        table = tables.setdefault(name, Table(name))
        figure = _with_sign(PublishedCell.of(row))
        # The rates stand beside the evaluations to success, and are checked with them.
        measure = "evals_to_success" if figure.measure in ALONE else figure.measure
        if measure in MEASURES:
            key = name, figure.algorithm, figure.problem, measure, int(figure.evaluations)
            results.setdefault(key, []).append(figure)
        else:
            reason = "it is of a measure that no check uses"
            table.unread.append(Unread(name, reason, figure.printed, measure.replace("_", " ")))
    for (name, algorithm, problem, measure, evals), figures in results.items():
        cells = tuple(_cell(figure, name) for figure in figures)
        result = Transcribed(
            name,
            algorithm,
            problem,
            cells,
            measure=MEASURES[measure],
            checkpoint=evals or None,
            runs=runs,
            figures=tuple(figures),
        )
        tables[name].results.append(result)
    return list(tables.values())


def statistic_of(figure: PublishedCell) -> str:
    """Its name among the cells of a result."""
    return ALONE.get(figure.measure, figure.statistic)


def _with_sign(figure: PublishedCell) -> PublishedCell:
    is_negated = figure.value < 0 and not figure.printed.startswith("-")
    return replace(figure, sign=-1) if is_negated else figure


def _cell(figure: PublishedCell, source: str) -> Cell:
    return Cell(
        statistic_of(figure),
        published.without_count(figure.printed),
        source,
        count=int(figure.count) if figure.count >= 0 else None,
        doubt=f"it cannot be true ({figure.flaw})" if figure.flaw else "",
    )
