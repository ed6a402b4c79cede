"""What each column of a table holds, and which columns make one result."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import groupby

from cpso_lite.errors import InputError
from cpso_tools.tables.cells import is_blank, is_number, number, split_cell
from cpso_tools.tables.headings import (
    RATES,
    STATISTICS,
    VARIABLES_HEADING,
    VIOLATION,
    Headings,
    role,
    words_of,
)
from cpso_tools.tables.layout import Section, column
from cpso_tools.tables.placed import part_of
from cpso_tools.tables.problem_names import is_problem, named_in

OBJECTIVES = ("chosen", "f", "optimum", "best")
_POINT = re.compile(r"\bx|solution|point|position|variables|parameter|design", re.I)
_TEST = re.compile(r"(.* )?p\W*values?|R\^?[+-]|rank", re.I)  # of a statistical test
REFERENCE = re.compile(r"benchmark|range|bounds?|lower|upper|[lu]b|units?|.*known.*", re.I)


@dataclass(frozen=True)
class Column:
    index: int
    heading: str
    role: str | None
    group: list[str]  # what its other headings say, such as an algorithm's name
    guess: str = ""  # what was inferred to give it its role

    @property
    def is_violation(self) -> bool:
        return any(map(VIOLATION.fullmatch, [self.heading, *self.group[-1:]]))

    @property
    def is_variable(self) -> bool:
        return str(self.role).startswith("x")


def unpacked(section: Section) -> Section:
    """A column of whole points, or of stacked statistics, spread over one column for each."""
    for k in reversed(range(max(map(len, section.head)))):
        parts = [_parts(cell) for cell in column(section.body, k)]
        names = _names_of_parts(section, k, max(map(len, parts), default=0))
        if len(names) > 1:
            section = _with_column_split(section, k, names, parts)
    return section


def _names_of_parts(section: Section, k: int, count: int) -> list[str]:
    """The headings of the `count` numbers in a cell of column k, if its own heading tells them."""
    heading = " ".join(dict.fromkeys(cells[k] for cells in section.head if k < len(cells)))
    names = re.findall(r"[^\s,;/]+", heading)
    if len(names) == count and all(role(name) in STATISTICS for name in names):
        return names
    if not _POINT.search(words_of(heading)) or role(heading) in ("aside", *RATES):
        return []
    if any("/" in cell for cell in column(section.body, k) if not is_blank(cell)):
        return []
    return [f"x{i + 1}" for i in range(count)]


def _with_column_split(
    section: Section, k: int, names: list[str], parts: list[list[str]]
) -> Section:
    """In place of column k, a column for each of `names`, which holds its part of every row."""
    count = len(names)
    head = []
    for level, cells in enumerate(section.head):
        headings = names if level == section.anchor else [""] * count
        head.append([*cells[:k], *headings, *cells[k + 1 :]])
    body = []
    for line, values in zip(section.body, parts, strict=True):
        padding = [""] * (count - len(values))
        body.append(line._replace(cells=[*line.cells[:k], *values, *padding, *line.cells[k + 1 :]]))
    numbers = section.numbers[:k] + section.numbers[k : k + 1] * count + section.numbers[k + 1 :]
    return replace(section, head=head, body=body, numbers=numbers)


def _parts(cell: str) -> list[str]:
    parts = re.split(r"; ?|, | ?/ ?| |,(?=[^,]*\.)", cell.strip("()[]{} "))
    several = not is_number(cell) and all(map(is_number, parts))
    return [part_of(cell, part) for part in parts] if several else [cell]


def columns_of(section: Section, headings: Headings) -> list[Column]:
    head = _filled_head(section)
    roles = [headings.roles(cells) for cells in head]
    columns = [_by_headings(section, head, roles, k) for k in range(len(head[0]))]
    columns = _with_unnamed_variables(columns, section)
    if any(headings.weight(cells) > 1 for cells in head) or any(col.guess for col in columns):
        return _with_best(columns, section)
    return [_by_content(col, section) for col in columns]


def _filled_head(section: Section) -> list[list[str]]:
    """The lines of headings, all of one length, and with a merged heading over all its columns."""
    width = max(map(len, section.head))
    head = [cells + [""] * (width - len(cells)) for cells in section.head]
    if not section.turned and section.anchor + 1 < len(head):
        names, below = head[section.anchor : section.anchor + 2]
        for k in range(1, width):  # a CSV keeps a merged heading in its first cell alone
            if not names[k] and below[k] and below[k - 1] and below.count(below[k]) > 1:
                names[k] = names[k - 1]
    return head


def _by_headings(
    section: Section, head: list[list[str]], roles: list[list[str | None]], k: int
) -> Column:
    """Column k, as its headings describe it."""
    texts = list(dict.fromkeys(cells[k] for cells in head if cells[k]))
    level = _naming_level(section, [line[k] for line in roles])
    heading = head[level][k]
    name = roles[level][k]
    if not section.turned and len(texts) > 1 and name in (None, "aside", "success"):
        whole = " ".join(texts)  # one heading may take several lines
        if role(whole):
            heading = whole
            name = role(whole)
    group = [text for text in texts if text not in heading]
    owned = _owned(heading) if name is None else None
    if owned:
        owner, name = owned
        group.append(owner)
    if name is None and _is_gear_error(heading, section, k):
        name = "f"
    if _is_statistic_of_violation(name, head[-1], k) or any(map(_TEST.fullmatch, texts)):
        name = "aside"
    return Column(k, heading or " ".join(texts), name, [text for text in group if text != "f"])


def _naming_level(section: Section, roles: list[str | None]) -> int:
    """Which of a column's headings names it: the anchor's, or else the lowest that has a role."""
    if section.turned or roles[section.anchor]:
        return section.anchor
    return max((level for level, name in enumerate(roles) if name), default=section.anchor)


def _is_statistic_of_violation(name: str | None, lowest: list[str], k: int) -> bool:
    """CEC 2020 gives each statistic of f, and then of the violation."""
    return name in STATISTICS and bool(VIOLATION.fullmatch(lowest[k])) and "f" in lowest


def _with_unnamed_variables(columns: list[Column], section: Section) -> list[Column]:
    """Adjacent columns of numbers under "Design variables", which have no names that we know."""
    if any(col.is_variable for col in columns) or section.turned:
        return columns

    def spans(col: Column) -> bool:
        return any(re.fullmatch(VARIABLES_HEADING, t, re.I) for t in [col.heading, *col.group])

    def is_free(col: Column) -> bool:
        numeric = any(map(is_number, column(section.body, col.index)))
        return numeric and (col.role is None or spans(col))

    for free, run in groupby(columns, is_free):
        found = list(run)
        if free and len(found) > 1 and any(map(spans, found)):
            guess = "the variables have no known names, and were taken in their order"
            named = {
                col.index: Column(col.index, f"x{k}", f"x{k}", [], guess)
                for k, col in enumerate(found, start=1)
            }
            return [named.get(col.index, col) for col in columns]
    return columns


def _with_best(columns: list[Column], section: Section) -> list[Column]:
    """Beside a mean, "Optimal cost" is the best run's, if it varies on one and the same problem."""
    roles = [col.role for col in columns]
    found = [col for col in columns if col.role in ("f", "optimum")]
    if len(found) != 1 or "best" in roles or any(col.is_variable for col in columns):
        return columns
    values = set(filter(is_number, column(section.body, found[0].index)))
    if len(_problems_in(section)) > 1 or "problem" in roles or len(values) < 2:
        return columns
    return [replace(col, role="best") if col is found[0] else col for col in columns]


def _problems_in(section: Section) -> set[str]:
    lines = [*section.head, *(line.cells for line in section.body)]
    texts = {text for cells in lines for text in cells}
    return {name for text in texts if not is_number(text) for name in named_in(text)}


def _owned(heading: str) -> tuple[str, str] | None:
    """Whose statistic and which, in a heading such as "PSO mean" or "DE Mean (SD)"."""
    words = heading.replace("_", " ").split()
    for k in range(1, min(5, len(words))):
        name = role(" ".join(words[k:]))
        if name in (*STATISTICS, "mean±std"):
            return " ".join(words[:k]), str(name)
    return None


def _is_gear_error(heading: str, section: Section, k: int) -> bool:
    """The gear train's f is often headed "gear ratio", as is the ratio itself, near 0.144."""
    named = re.search("(?i)gear ratio|^error$", heading)
    if not named or "gear" not in f"{section.title} {section.head}".lower():
        return False
    values = []
    for cell in column(section.body, k):
        with suppress(InputError):
            values.append(float(number(cell)))
    return max(values, default=1) < 0.01


def _by_content(col: Column, section: Section) -> Column:
    """Where headings name algorithms or problems, the cells or the title name the statistic."""
    cells = [cell for cell in column(section.body, col.index) if is_number(cell)]
    # Here SR is stochastic ranking, and g1 is no constraint.
    name = None if col.heading.upper() == "SR" or is_problem(col.heading) else col.role
    if not cells or name in ("aside", "optimum") or REFERENCE.fullmatch(col.heading):
        return col
    titled = {role(word) for word in re.findall("[a-z]+", section.title.lower())} & {*STATISTICS}
    if _has_deviations(cells, in_brackets=titled >= {"mean", "std"}):
        group = col.group if name else [*col.group, col.heading]
        return Column(col.index, col.heading, "mean±std", group)
    problems = any(is_problem(c) for c in [*section.head[-1], *column(section.body, 0)])
    if name is None and len(titled) == 1 and problems:
        return Column(col.index, col.heading, titled.pop(), [*col.group, col.heading])
    return Column(col.index, col.heading, name, col.group)


def _has_deviations(cells: list[str], in_brackets: bool) -> bool:
    """After a ±, or else `in_brackets` if the title allows that."""
    parts = map(split_cell, cells)
    return any(spread or (in_brackets and bracketed) for _, spread, bracketed in parts)


def _is_aside(heading: str) -> bool:
    return role(heading) == "aside" and not named_in(heading)


def groups_of(columns: list[Column]) -> list[list[Column]]:
    """Columns that belong to one result: a table may set several side by side."""
    if [col.role for col in columns] == ["std"]:  # its means may be in another table
        return [columns]
    has_points = any(col.is_variable for col in columns)
    if not has_points:
        columns = _without_known_optima(columns)
    if len(columns) > 1 and columns[0].role == columns[1].role and columns[0].group:
        return _interleaved_groups(columns)
    groups = _adjacent_groups(columns, has_points)
    return [group for group in groups if {col.role for col in group} - {"std", "runs"}]


def _without_known_optima(columns: list[Column]) -> list[Column]:
    """Beside statistics, a column of f gives the problem's optimum, and no result."""
    if {col.role for col in columns} - {"f", "optimum", "chosen"}:
        return [col for col in columns if col.role not in ("f", "optimum")]
    return [col for col in columns if col.role != "optimum"] or columns


def _interleaved_groups(columns: list[Column]) -> list[list[Column]]:
    """Where each statistic spans the algorithms, its nth column is of the nth group."""
    groups: list[list[Column]] = []
    seen: Counter[str | None] = Counter()
    for col in columns:
        if seen[col.role] == len(groups):
            groups.append([])
        groups[seen[col.role]].append(col)
        seen[col.role] += 1
    return groups


def _adjacent_groups(columns: list[Column], has_points: bool) -> list[list[Column]]:
    """A group ends where a role repeats, or where statistics of f meet those of time or such."""
    groups: list[list[Column]] = []
    for col in columns:
        if not groups:
            groups.append([col])
            continue
        repeats = any(other.role == col.role for other in groups[-1])
        if has_points:  # a point may have several columns that could be its f
            starts_group = repeats and (col.role not in OBJECTIVES or col.role == columns[0].role)
        else:
            are_aside = {any(map(_is_aside, other.group)) for other in [col, *groups[-1]]}
            starts_group = repeats or len(are_aside) > 1
        if starts_group:
            groups.append([])
        groups[-1].append(col)
    return groups
