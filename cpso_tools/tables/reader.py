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
    if document.left_out:
        tables.append(Table("", unread=document.left_out))
    return tables


def _plain_tables(grid: Grid, choices: Choices) -> list[Table]:
    if choices.layout or choices.variables or choices.objective:
        raise InputError(
            "--layout, --variables and --objective do not apply to a plain table, as --extract "
            "writes it: edit its column 'statistic' instead"
        )
    tables = results_csv.read(grid)
    for table in tables:
        own = any(result.problem_id for result in table.results)
        table.results = [
            replace(
                result,
                problem=_own(choices.own, result.problem)
                or _problem(result.problem, "", own, choices.problem),
                runs=choices.runs or result.runs,
                measure=choices.measure or result.measure,
            )
            for result in table.results
        ]
        table.results = with_blanks_inferred(table.results)
    return tables


def _tables(
    grid: Grid, headings: Headings, choices: Choices, runs_in_text: int | None
) -> list[Table]:
    found = []
    for section in sections(grid, headings, choices.layout):
        arrangement = arrange(section, headings, spaced=grid.separator == " ")
        if arrangement and arrangement.entries:
            found.append(arrangement)
    tables = [_table(arrangement, grid, choices, runs_in_text) for arrangement in found]
    results = [result for table in tables for result in table.results]
    known = choices.problem or any(result.problem_id for result in results)
    if not tables or (not known and is_other_matter(grid)):
        found = []
        tables = [Table(grid.place)]
    for table, unread in zip(tables, unread_numbers(grid, found), strict=True):
        table.unread += unread
    return [table for table in tables if table.results or table.unread]


def _table(found: Arrangement, grid: Grid, choices: Choices, runs_in_text: int | None) -> Table:
    title = grid.caption_below(found.section.first_row) or found.section.title
    problems, source = _problems_of_entries(found, title, choices)
    runs = choices.runs or captions.runs(title)
    values = Values(found, grid, runs, title)
    results: list[Result] = []
    for entry, problem in zip(found.entries, problems, strict=True):
        result = values.result(entry, problem)
        in_text = None if result.runs else runs_in_text
        results.append(replace(result, runs_in_text=in_text, budget=captions.budget(title)))
    notes = [*_how_read(found, grid), f"Problem: {source}"]
    if values.has_statistics:
        results = with_measures(results, found.entries, title, choices.measure)
        notes += [_note_on_runs(results, values, choices, runs_in_text), _note_on_measures(results)]
    return Table(_table_name(grid, title), results, values.unread, notes)


def _problems_of_entries(found: Arrangement, title: str, choices: Choices) -> tuple[list[str], str]:
    """Each entry's problem, and a sentence on where they come from."""
    named_by = f"{found.section.corner}\n{title}"
    default, source = captions.problem(named_by, [col.heading for col in found.groups[0]])
    names_known_problems = any(id_of(entry.problem) for entry in found.entries)
    problems = []
    for entry in found.entries:
        named = entry.problem if names_known_problems or found.problem or not default else ""
        names_its_own = names_known_problems or (bool(choices.own) and is_problem(named))
        users_problem = _own(choices.own, entry.problem or named_by)
        problems.append(users_problem or _problem(named, default, names_its_own, choices.problem))
    if names_known_problems:
        source = "as each result names it"
    elif choices.problem:
        source = f"{choices.problem}, from --problem"
    elif not default and any(entry.problem for entry in found.entries):
        source = "as each result names it"
    return problems, source


def _note_on_runs(
    results: list[Result], values: Values, choices: Choices, runs_in_text: int | None
) -> str:
    if any(result.runs != values.runs for result in results):
        note = "as each result gives them"
    elif choices.runs:
        note = f"{choices.runs}, from --runs"
    elif values.runs:
        note = f"{values.runs}, from the title"
    elif runs_in_text:
        note = f"{runs_in_text}, from the text"
    else:
        note = "not known, which weakens the checks: give --runs"
    if values.counts_of_runs:
        read = ", ".join(f"{text} as {count}" for text, count in values.counts_of_runs.items())
        note += f"; counts beside the statistics are read as numbers of runs: {read}"
    return f"Runs: {note}"


def _note_on_measures(results: list[Result]) -> str:
    measures = (result.measure or "a quantity that is not clear" for result in results)
    return f"Statistics of: {', '.join(dict.fromkeys(measures))} (--measure overrides)"


def _table_name(grid: Grid, title: str) -> str:
    """Its place, and the "Table 8" of its last caption unless the place has that already."""
    labels = [match["name"] for match in map(captions.CAPTION.match, title.split("\n")) if match]
    parts = [grid.place]
    if labels and labels[-1] not in grid.place:
        parts.append(labels[-1])
    return ", ".join(filter(None, parts))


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
    if chosen and (not named or (id_of(named) and alike)):
        return chosen
    return canonical(named)


def _how_read(found: Arrangement, grid: Grid) -> list[str]:
    line = "column" if found.section.turned else "row"
    many = f"{len(found.groups)} results" if len(found.groups) > 1 else "one result"
    roles = {col.heading: col.role for group in found.groups for col in group}
    roles |= {col.heading: "f" for col in found.objectives(found.groups[0])}
    if found.problem:
        roles[found.problem.heading] = "problem"
    roles |= {col.heading: "label" for col in found.labels}
    read = [f"{heading!r} as {name}" for heading, name in roles.items() if heading]
    return [
        f"Read as {grid.format}, {many} a {line}, from {grid.at(found.entries[0].where)}",
        f"Read: {', '.join(read)}",
    ]
