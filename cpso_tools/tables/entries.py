"""From a table's columns to its entries: one claimed solution, or one set of statistics, each."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from math import inf
from typing import NamedTuple

from cpso_tools.tables.captions import EVALUATIONS, evaluations
from cpso_tools.tables.cells import has_decimals, is_blank, is_number, unmarked
from cpso_tools.tables.columns import REFERENCE, Column, columns_of, groups_of, unpacked
from cpso_tools.tables.formats.grid import Line
from cpso_tools.tables.headings import Headings, could_be_objective, holds_values, is_sense, role
from cpso_tools.tables.layout import Section, column, text_of, with_shortness
from cpso_tools.tables.problem_names import is_problem

_SCALED = re.compile(r"(?<![0-9])(?<![0-9] )([×*] ?|\bx ?|\()(10\^|1?[eE][+-]?[0-9])")
# A mean of points, a bound or a starting point is not claimed to be a solution.
_NO_CLAIM = re.compile(
    r"(mean|average|avg|ave|median|worst|max(imum)?|min(imum)?|std?|s\.?d|[lu]b|range|bounds?"
    r"|variance)\.?( (values?|points?|solutions?|designs?|dev\w*\.?|(of|over) .*|\(.*))?"
    r"|(lower|upper|init(ial)?|inicial|start(ing)?|standard dev\w*|before)\b.*"
    r"|.* \(?(mean|average|avg\.?|worst|std\.?|initial|start)\)?"
    r"|x[_^]?\(?0\)?|iter(ation|\.)? 0|.*\bguess|(seed|original) (point|design)",
    re.I,
)
_STEP = re.compile(
    r"(it|iter\w*|gen|ge(ne)?ra[tcç]\w+|step|cycle|epoch|迭代\w*)s?\.?( no\.?| number|,? \(?k\)?)?",
    re.I,
)
_RUNNING_HEAD = re.compile(r"(fig(ure)?|vol(ume)?|page|pp|eq)\b", re.I)


@dataclass(frozen=True)
class Entry:
    where: str
    label: str
    problem: str  # as the table writes it, if it does
    cells: list[tuple[Column, str]]
    fault: str
    guess: str
    order: tuple[int, int]
    checkpoint: int | None
    violated: bool  # a column that is not read tells of broken constraints


@dataclass
class Arrangement:
    """What each column of a section is for, and the entries that follow from that."""

    section: Section
    labels: list[Column]
    problem: Column | None
    groups: list[list[Column]]
    unread: list[Column]
    entries: list[Entry] = field(default_factory=list)
    used: list[str] = field(default_factory=list)  # the cells that went into the entries
    references: list[tuple[str, Line]] = field(default_factory=list)  # optima or bounds

    @cached_property
    def unknown(self) -> list[str]:
        """The headings of unread numbers that could be variables, or f."""
        return [
            col.heading or f"number {col.index + 1}"
            for col in self.unread
            if (col.role is None or could_be_objective(col.heading))
            and not col.is_violation
            and any(is_number(c) or has_decimals(c) for c in column(self.section.body, col.index))
        ]

    @cached_property
    def has_points(self) -> bool:
        """Whether it claims solutions, if only by their f."""
        roles = {col.role for col in self.groups[0]}
        only_objectives = roles <= {"f", "chosen", "optimum"}
        best_of_unknown_variables = roles == {"best"} and len(self.unknown) > 1
        return only_objectives or best_of_unknown_variables or self.has_variables

    @property
    def has_variables(self) -> bool:
        return any(col.is_variable for col in self.groups[0])

    @property
    def has_unread_point(self) -> bool:
        return len(self.unknown) > 1 and any(col.role == "f" for col in self.unread)

    def objectives(self, group: list[Column]) -> list[Column]:
        """The columns that are the likeliest to hold the f of a point."""
        if not self.has_points:
            return []
        for roles in (["chosen"], ["f"], ["optimum", "best"]):
            if found := [col for col in group if col.role in roles]:
                return found
        return []

    def rate_scale(self, name: str) -> str:
        """What a rate without a sign is: "percent", "count", "count or percent", or a fraction."""
        columns = [col for group in self.groups for col in group if col.role == name]
        cells = [cell for col in columns for cell in column(self.section.body, col.index)]
        heading = columns[0].heading
        if "%" in heading + "".join(cells):
            return "percent"
        if re.search("(?i)runs|successes|solutions", heading):
            return "count"
        if not any(re.match(r"[2-9]|1[0-9]", cell) for cell in cells if is_number(cell)):
            return ""
        return "percent" if "rat" in heading.lower() or len(heading) < 5 else "count or percent"

    def headed_cells(self) -> Iterator[tuple[str, str]]:
        """The cells that no entry needs, each with its heading."""
        for col in self.unread:
            heading = col.heading
            if col.is_violation and col.group:
                heading += f" {col.group[-1]}"
            yield from ((heading, cell) for cell in column(self.section.body, col.index))
        for heading, line in self.references:
            yield from ((heading, cell) for cell in line.cells)
        yield from (("", cell) for cells in self.section.head for cell in cells)


class _Row(NamedTuple):
    """A line of a table's body, with what the entries in it have in common."""

    line: Line
    cells: list[str]  # at least one for each heading
    label: list[str]  # a part for each column of labels
    problem: str


def arrange(section: Section, headings: Headings, spaced: bool) -> Arrangement | None:
    """`spaced` text has stray lines, such as the ends of long labels."""
    section = unpacked(section)
    columns = columns_of(section, headings)
    groups = groups_of([col for col in columns if holds_values(col.role)])
    if not groups:
        return None
    used = {col.index for group in groups for col in group}
    rest = [col for col in columns if col.index not in used]
    texts = {col.index: [*filter(None, column(section.body, col.index))] for col in rest}
    rest = [col for col in rest if texts[col.index] or col.heading]
    problem = _problem_column(rest, texts, min(used))
    rest = [col for col in rest if col is not problem]
    labels = _label_columns(rest, texts, min(used), has_problems=problem is not None)
    unread = [col for col in rest if col not in labels]
    table = Arrangement(section, sorted(labels, key=lambda col: col.index), problem, groups, unread)
    _add_entries(table, spaced)
    table.entries.sort(key=lambda entry: entry.order)
    return table


def _name(label: str) -> str:
    """Less its footnote marks, but "PSO (k)" is not "PSO"."""
    return label if label.endswith(")") else unmarked(label)


def _is_value(cell: str) -> bool:
    return is_number(cell) or is_blank(cell)


def _problem_column(rest: list[Column], texts: dict[int, list[str]], first: int) -> Column | None:
    """The first in which a third of the cells name problems, or else the first that says so."""
    headed = [col for col in rest if col.role == "problem" and texts[col.index]]
    for col in rest:
        is_candidate = col in headed or (col.index < first and col.role != "label")
        cells = texts[col.index]
        if is_candidate and 3 * sum(map(is_problem, cells)) >= max(1, len(cells)):
            return col
    return headed[0] if headed else None


def _label_columns(
    rest: list[Column], texts: dict[int, list[str]], first: int, has_problems: bool
) -> list[Column]:
    """Those that are headed as labels, or else have text before the `first` column of values."""
    filled = [col for col in rest if texts[col.index]]
    before = [col for col in filled if col.index < first and not is_sense(texts[col.index])]
    textual = [col for col in before if not all(map(_is_value, texts[col.index]))]
    if headed := [col for col in filled if col.role == "label"]:
        return headed + [col for col in textual if col.role is None and not col.heading]
    if textual:
        return [col for col in textual if col.role is None] or textual
    if before and not has_problems and _numbers_the_rows(before[0], texts[before[0].index]):
        return before[:1]
    return []


def _numbers_the_rows(col: Column, cells: list[str]) -> bool:
    return col.role != "optimum" and not has_decimals(" ".join(cells))


def _add_entries(table: Arrangement, spaced: bool) -> None:
    """One for each row and group of columns, but for those that only hold references."""
    rows = _rows(table, spaced)
    naming = [*table.labels, table.problem] if table.problem else table.labels
    groups_are_problems = any(
        is_problem(text) for group in table.groups for text in _group_headings(group)
    )
    for row in rows:
        label = " ".join(row.label).strip()
        is_last = row.line is rows[-1].line
        if _is_unclaimed_point(table, row, is_last) or _is_reference(table, row.cells, label):
            table.references.append((label, row.line))
            continue
        fault = _row_fault(table, row, rows[0], spaced)
        table.used += [row.cells[col.index] for col in naming]
        for group in table.groups:
            problem = _problem_of_group(group) if groups_are_problems else row.problem
            _add_entry(table, row, group, problem, fault)


def _add_entry(
    table: Arrangement, row: _Row, group: list[Column], problem: str, fault: str
) -> None:
    """What one group of columns holds in one row, unless that is nothing or a reference."""
    cells = [row.cells[col.index] for col in group]
    headings = _group_headings(group)
    if len(table.groups) > 1 and not any(cells):
        return
    if group[0].is_variable and any(map(_NO_CLAIM.fullmatch, headings)):
        table.references.append((" ".join(headings), Line(0, cells)))
        return
    checkpoints = _checkpoints(table, row, headings)
    names = [text for text in headings if text != problem and text not in checkpoints]
    where, order = _place(table.section, row.line, group[0])
    table.used += [*cells, *checkpoints[:1]]
    entry = Entry(
        where=where,
        label=_label(table, row, names),
        problem=problem,
        cells=list(zip(group, cells, strict=True)),
        fault=fault or _scale_fault(group),
        guess=row.line.guess or next((col.guess for col in group if col.guess), ""),
        order=order,
        checkpoint=evaluations(checkpoints[0]) if checkpoints else None,
        violated=_is_violated(table, row, group),
    )
    table.entries.append(entry)


def _rows(table: Arrangement, spaced: bool) -> list[_Row]:
    width = max(map(len, table.section.head))
    rows = []
    for line, problem in _lines(table, spaced):
        cells = line.cells + [""] * (width - len(line.cells))
        label = [_name(cells[col.index]) for col in table.labels]
        rows.append(_Row(line, cells, label, problem))
    return rows


def _group_headings(group: list[Column]) -> list[str]:
    """What stands over a group's columns, such as an algorithm's or a problem's name."""
    return list(dict.fromkeys(text for col in group for text in col.group))


def _problem_of_group(group: list[Column]) -> str:
    headings = _group_headings(group)
    return next(filter(is_problem, reversed(headings)), " ".join(headings) or "no name")


def _label(table: Arrangement, row: _Row, headings: list[str]) -> str:
    """The row's label, and the names among a group's `headings` where those tell entries apart."""
    parts = [*row.label]
    if len(table.groups) > 1 or table.section.turned:
        parts += [_name(text) for text in headings if _is_name(text)]
    return " ".join(dict.fromkeys(filter(None, parts)))


def _checkpoints(table: Arrangement, row: _Row, headings: list[str]) -> list[str]:
    """The numbers of evaluations in a column before the values, and among a group's headings."""
    first = table.groups[0][0].index
    cells = [
        row.cells[col.index]
        for col in table.unread
        if col.index < first and re.fullmatch(f"(?i)\\W*{EVALUATIONS}\\W*", col.heading)
    ]
    return [text for text in [*cells, *headings] if evaluations(text)]


def _is_unclaimed_point(table: Arrangement, row: _Row, is_last: bool) -> bool:
    """A mean, a bound or a starting point; or a step of a trace, which claims only its last."""
    if not table.has_variables:
        return False
    if len(table.labels) == 1 and not table.problem and not is_last:
        counter = table.labels[0]
        if _STEP.fullmatch(counter.heading) and is_number(row.cells[counter.index]):
            return True
    before_values = row.cells[: table.groups[0][0].index]
    return any(map(_NO_CLAIM.fullmatch, [*row.label, *before_values]))


def _is_violated(table: Arrangement, row: _Row, group: list[Column]) -> bool:
    if any(re.match("[0., ]*[1-9]", row.cells[k]) for k in _violations(table, group)):
        return True
    return any(_denies_feasibility(col.heading, row.cells[col.index]) for col in table.unread)


def _row_fault(table: Arrangement, row: _Row, first_row: _Row, spaced: bool) -> str:
    """Why the row's cells may not be results under their headings."""
    turned = table.section.turned
    if spaced and not any(row.label) and not row.problem:
        if not turned and (table.problem or table.labels):
            return "this row has no label, and may not belong to the table"
        if turned and len(table.section.body) > 1 and not table.has_points:
            return "this column has no heading, and may be only a piece of a table"
    if fault := _width_fault(table, row.line):
        return fault
    if spaced and not turned and _is_page_matter(row.cells, first_row.line.cells):
        return "this line looks like a page's heading or a figure, and not like a row of the table"
    return ""


def _width_fault(table: Arrangement, line: Line) -> str:
    """The line's own fault, or else that it has too many cells or too few."""
    head = table.section.head
    if any(line.cells[max(map(len, head)) :]):
        return line.fault or "more cells than the header has columns"
    last_heading = max(k for cells in head for k, cell in enumerate(cells) if cell or not k)
    width = max(last_heading, table.groups[-1][-1].index) + 1
    variables = {col.index for col in table.groups[0] if col.is_variable}
    if variables >= {*range(len(line.cells), width)}:  # problems differ in their dimensions
        return line.fault
    return with_shortness(line, width).fault


def _is_page_matter(cells: list[str], first_row: list[str]) -> bool:
    """Such as "Fig. 3" with its ticks, or a journal's name with its year, volume and page."""
    dated = any(re.fullmatch("(19|20)[0-9]{2},?", cell) for cell in cells)
    unlike = any(map(has_decimals, first_row)) and not any(map(has_decimals, cells))
    return bool(_RUNNING_HEAD.match(cells[0])) or (dated and unlike and not is_problem(cells[0]))


def _denies_feasibility(heading: str, cell: str) -> bool:
    """Under "Feasible?" or "Mean feas. %": a no, a zero, or a percentage below 100."""
    if not re.search(r"(?i)(?<![a-z])feas", heading) or re.match("(?i)st?d", heading):
        return False
    below_all = "%" in heading + cell and re.fullmatch(r"[0-9]{1,2}([.,][0-9]+)? ?%?", cell)
    return bool(below_all or re.fullmatch(r"(?i)no?|false|[✗✘×]|0([.,]0+)?", cell))


def _violations(table: Arrangement, group: list[Column]) -> list[int]:
    """The columns that tell of a group's broken constraints: its own, or else the table's."""
    columns = [col.index for col in table.unread if col.is_violation]
    stop = min(
        (other[0].index for other in table.groups if other[0].index > group[-1].index), default=inf
    )
    return [k for k in columns if group[0].index < k < stop] or columns


def _scale_fault(group: list[Column]) -> str:
    """Papers write "Cost (×10³)" both for numbers that were divided and that were multiplied."""
    for col in group:
        if _SCALED.search(col.heading):
            return (
                f"{col.heading!r} scales its numbers, and papers mean either a factor or a divisor "
                "by that: write the numbers in full"
            )
    return ""


def _lines(table: Arrangement, spaced: bool) -> Iterator[tuple[Line, str]]:
    """The lines that hold results, each with its problem: from its cell, or from above."""
    section = table.section
    body = [line for line in section.body if any(line.cells) and line.cells[0][:1] != "#"]
    names = column(body, table.problem.index) if table.problem else [""] * len(body)
    subtitled = any(is_problem(text_of(line)) for line in body)
    # A name in the middle of its block cannot be told from the name of the block before.
    fills_down = bool(table.labels and any(names[:1]))
    current = ""
    for k, line in enumerate(body):
        text = text_of(line)
        if text and not is_number(text) and not section.turned:
            heads_unnamed_rows = not names[k + 1] if k + 1 < len(body) else not table.problem
            if subtitled and heads_unnamed_rows:
                current = text
                fills_down = True
                continue
            if spaced or _is_note(line, text):
                continue
        if table.problem and (names[k] or not fills_down):
            current = names[k]
        yield line, current


def _is_note(line: Line, text: str) -> bool:
    """Whether a line's only text is a note, and not the label of an empty row."""
    return line.cells.count(text) > 1 or not re.fullmatch(r"\w[^:]{0,14}", text)


def _is_name(heading: str) -> bool:
    """Not a word such as "Variables", nor the optimum that stands under a problem's name."""
    return heading.upper() == "SR" or not (
        role(heading) or re.fullmatch(r"-?[0-9]*\.[0-9]+", heading)
    )


def _is_reference(table: Arrangement, cells: list[str], heading: str) -> bool:
    """Whether it is a column of a turned table that holds optima, bounds or text, and no result."""
    if not table.section.turned:
        return False
    values = [cells[col.index] for group in table.groups for col in group]
    if not any(cell and _is_value(cell) for cell in values):
        return True
    if table.has_variables:
        return False
    return role(heading) in ("optimum", "f") or bool(REFERENCE.fullmatch(heading))


def _place(section: Section, line: Line, first: Column) -> tuple[str, tuple[int, int]]:
    """Where an entry starts in the file: in words, and as its row and column."""
    if not section.turned:
        return f"row {line.number}", (line.number, first.index)
    row = section.numbers[first.index]
    return f"column {line.number}, row {row}", (row, line.number)
