"""From a file in any format to the plain table of results."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from cpso_lite.errors import InputError
from cpso_tools.tables import captions, results_csv
from cpso_tools.tables.accounting import is_other_matter, unread_numbers
from cpso_tools.tables.cells import clean
from cpso_tools.tables.entries import Arrangement, arrange
from cpso_tools.tables.formats import read_document
from cpso_tools.tables.formats.grid import Grid
from cpso_tools.tables.headings import Headings
from cpso_tools.tables.layout import sections
from cpso_tools.tables.measures import with_blanks_inferred, with_measures
from cpso_tools.tables.placed import placed
from cpso_tools.tables.problem_names import WITHOUT_OPTIMUM, canonical, id_of, is_problem
from cpso_tools.tables.results import Result, Table
from cpso_tools.tables.row_labels import mended
from cpso_tools.tables.values import Values


class Choices(NamedTuple):
    """What the user says about a file, in place of what would be inferred."""

    problem: str | None = None
    runs: int | None = None
    measure: str | None = None
    layout: str | None = None  # whether "rows" or "columns" hold one result each
    variables: Sequence[str] = ()
    objective: str = ""
    own: Sequence[str] = ()  # the names of the user's own problems


def read_results(path: Path, choices: Choices = Choices()) -> list[Table]:  # noqa: B008 (immutable)
    """Every table of a file, with its results and the numbers that are in none.

    A table that was skipped has no results. What is hidden, or could not be opened, comes last.
    """
    document = read_document(path)
    headings = Headings([*map(clean, choices.variables)], clean(choices.objective))
    runs_in_text = captions.runs(document.prose)
    tables: list[Table] = []
    for grid in document.grids:
        if results_csv.is_plain_table(grid):
            tables += _plain_tables(grid, choices)
        else:
            tables += _tables(mended(placed(grid)), headings, choices, runs_in_text)
    names = Counter(table.name for table in tables)
    for k, table in enumerate(tables, start=1):
        if names[table.name] > 1:
            table.name = f"{table.name} ({k})" if table.name else f"table {k}"
    return tables + [Table("", unread=document.left_out)] * bool(document.left_out)


def _plain_tables(grid: Grid, choices: Choices) -> list[Table]:
    if choices.layout or choices.variables or choices.objective:
        raise InputError(
            "--layout, --variables and --objective do not apply to a plain table, as --extract "
            "writes it: edit its column 'statistic' instead"
        )
    tables = results_csv.read(grid)
    for table in tables:
        own = any(each.problem_id for each in table.results)
        table.results = [
            replace(
                each,
                problem=_own(choices.own, each.problem)
                or _problem(each.problem, "", own, choices.problem),
                runs=choices.runs or each.runs,
                measure=choices.measure or each.measure,
            )
            for each in table.results
        ]
        table.results = with_blanks_inferred(table.results)
    return tables


def _tables(
    grid: Grid, headings: Headings, choices: Choices, runs_in_text: int | None
) -> list[Table]:
    arranged = (
        arrange(each, headings, grid.separator == " ")
        for each in sections(grid, headings, choices.layout)
    )
    found = [each for each in arranged if each and each.entries]
    tables = [_table(each, grid, choices, runs_in_text) for each in found]
    known = choices.problem or any(each.problem_id for table in tables for each in table.results)
    if not tables or not known and is_other_matter(grid):
        found, tables = [], [Table(grid.place)]
    for table, unread in zip(tables, unread_numbers(grid, found), strict=True):
        table.unread += unread
    return [table for table in tables if table.results or table.unread]


def _table(found: Arrangement, grid: Grid, choices: Choices, runs_in_text: int | None) -> Table:
    title = grid.caption_below(found.section.first_row) or found.section.title
    named_by = f"{found.section.corner}\n{title}"
    default, source = captions.problem(named_by, [each.heading for each in found.groups[0]])
    if choices.problem:
        source = f"{choices.problem}, from --problem"
    runs = choices.runs or captions.runs(title)
    own = any(id_of(entry.problem) for entry in found.entries)
    values = Values(found, grid, runs, title)
    results: list[Result] = []
    for entry in found.entries:
        named = entry.problem if own or found.problem or not default else ""
        problem = _own(choices.own, entry.problem or named_by)
        is_other = bool(choices.own) and is_problem(named)
        problem = problem or _problem(named, default, own or is_other, choices.problem)
        result = values.result(entry, problem)
        in_text = None if result.runs else runs_in_text
        results.append(replace(result, runs_in_text=in_text, budget=captions.budget(title)))
    if own or not (choices.problem or default) and any(entry.problem for entry in found.entries):
        source = "as each result names it"
    notes = [*_how_read(found, grid), f"Problem: {source}"]
    if values.has_statistics:
        results = with_measures(results, found.entries, title, choices.measure)
        size = "not known, which weakens the checks: give --runs"
        if any(each.runs != runs for each in results):
            size = "as each result gives them"
        elif runs or runs_in_text:
            origin = "--runs" if choices.runs else "the title" if runs else "the text"
            size = f"{runs or runs_in_text}, from {origin}"
        if counts := values.counts_of_runs:
            read = ", ".join(f"{text} as {count}" for text, count in counts.items())
            size += f"; counts beside the statistics are read as numbers of runs: {read}"
        measures = dict.fromkeys(each.measure or "a quantity that is not clear" for each in results)
        notes += [f"Runs: {size}", f"Statistics of: {', '.join(measures)} (--measure overrides)"]
    labels = [match["name"] for match in map(captions.CAPTION.match, title.split("\n")) if match]
    name = ", ".join(
        filter(None, [grid.place, *(each for each in labels[-1:] if each not in grid.place)])
    )
    return Table(name, results, values.unread, notes)


def _own(names: Sequence[str], text: str) -> str:
    """The user's problem that the text names, even if a word of its name is one of ours."""
    found = (
        name for name in names if re.search(rf"(?i)(?<![\w-]){re.escape(name)}(?![\w-])", text)
    )
    return max(found, key=len, default="")


def _problem(named: str, default: str, own: bool, chosen: str | None) -> str:
    """`own` tables name a problem in each entry; there `chosen` only picks among the vessels."""
    if WITHOUT_OPTIMUM.fullmatch(named):
        return named
    if not own:
        return chosen or canonical(named) or default
    alike = str(id_of(chosen or "")).startswith(str(id_of(named)))
    return chosen if chosen and (not named or id_of(named) and alike) else canonical(named)


def _how_read(found: Arrangement, grid: Grid) -> list[str]:
    line = "column" if found.section.turned else "row"
    many = f"{len(found.groups)} results" if len(found.groups) > 1 else "one result"
    roles = {each.heading: each.role for group in found.groups for each in group}
    roles |= {each.heading: "f" for each in found.objectives(found.groups[0])}
    if found.problem:
        roles[found.problem.heading] = "problem"
    roles |= {each.heading: "label" for each in found.labels}
    read = [f"{heading!r} as {name}" for heading, name in roles.items() if heading]
    return [
        f"Read as {grid.format}, {many} a {line}, from {grid.at(found.entries[0].where)}",
        f"Read: {', '.join(read)}",
    ]
