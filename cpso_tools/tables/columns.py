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
        points = [_parts(cell) for cell in column(section.body, k)]
        dim = max(map(len, points), default=0)
        heading = " ".join(dict.fromkeys(cells[k] for cells in section.head if k < len(cells)))
        names = re.findall(r"[^\s,;/]+", heading)
        if len(names) != dim or not all(role(name) in STATISTICS for name in names):
            is_point = _POINT.search(words_of(heading)) and role(heading) not in ("aside", *RATES)
            is_point = is_point and not any(
                "/" in cell for cell in column(section.body, k) if not is_blank(cell)
            )
            names = [f"x{i + 1}" for i in range(dim)] if is_point else []
        if len(names) > 1:
            head = [
                [*cells[:k], *(names if level == section.anchor else [""] * dim), *cells[k + 1 :]]
                for level, cells in enumerate(section.head)
            ]
            body = [
                line._replace(
                    cells=[*line.cells[:k], *x, *[""] * (dim - len(x)), *line.cells[k + 1 :]]
                )
                for line, x in zip(section.body, points, strict=True)
            ]
            numbers = [
                *section.numbers[:k],
                *section.numbers[k : k + 1] * dim,
                *section.numbers[k + 1 :],
            ]
            section = replace(section, head=head, body=body, numbers=numbers)
    return section


def _parts(cell: str) -> list[str]:
    parts = re.split(r"; ?|, | ?/ ?| |,(?=[^,]*\.)", cell.strip("()[]{} "))
    several = not is_number(cell) and all(map(is_number, parts))
    return [part_of(cell, part) for part in parts] if several else [cell]


def columns_of(section: Section, headings: Headings) -> list[Column]:
    width = max(map(len, section.head))
    head = [cells + [""] * (width - len(cells)) for cells in section.head]
    if not section.turned and section.anchor + 1 < len(head):
        names, below = head[section.anchor : section.anchor + 2]
        for k in range(1, width):  # a CSV keeps a merged heading in its first cell alone
            if not names[k] and below[k] and below[k - 1] and below.count(below[k]) > 1:
                names[k] = names[k - 1]
    roles = [headings.roles(cells) for cells in head]
    columns = []
    for k in range(width):
        texts = list(dict.fromkeys(cells[k] for cells in head if cells[k]))
        levels = [section.anchor] + ([] if section.turned else [*range(len(head))][::-1])
        level = next((level for level in levels if roles[level][k]), section.anchor)
        heading, name = head[level][k], roles[level][k]
        joined = role(" ".join(texts))
        if not section.turned and len(texts) > 1 and name in (None, "aside", "success") and joined:
            heading, name = " ".join(texts), joined
        group = [text for text in texts if text not in heading]
        if name is None and (owned := _owned(heading)):
            name, group = owned[1], [*group, owned[0]]
        if name is None and _is_gear_error(heading, section, k):
            name = "f"
        if name in STATISTICS and VIOLATION.fullmatch(head[-1][k]) and "f" in head[-1]:
            name = "aside"  # CEC 2020 gives each statistic of f, and then of the violation
        if any(map(_TEST.fullmatch, texts)):
            name = "aside"
        group = [text for text in group if text != "f"]
        columns.append(Column(k, heading or " ".join(texts), name, group))
    columns = _with_unnamed_variables(columns, section)
    if any(headings.weight(cells) > 1 for cells in head) or any(each.guess for each in columns):
        return _with_best(columns, section)
    return [_by_content(each, section) for each in columns]


def _with_unnamed_variables(columns: list[Column], section: Section) -> list[Column]:
    """Adjacent columns of numbers under "Design variables", which have no names that we know."""
    if any(each.is_variable for each in columns) or section.turned:
        return columns

    def spans(each: Column) -> bool:
        return any(re.fullmatch(VARIABLES_HEADING, t, re.I) for t in [each.heading, *each.group])

    def is_free(each: Column) -> bool:
        numeric = any(map(is_number, column(section.body, each.index)))
        return numeric and (each.role is None or spans(each))

    for free, run in groupby(columns, is_free):
        found = list(run)
        if free and len(found) > 1 and any(map(spans, found)):
            guess = "the variables have no known names, and were taken in their order"
            named = {
                each.index: Column(each.index, f"x{k}", f"x{k}", [], guess)
                for k, each in enumerate(found, start=1)
            }
            return [named.get(each.index, each) for each in columns]
    return columns


def _with_best(columns: list[Column], section: Section) -> list[Column]:
    """Beside a mean, "Optimal cost" is the best run's, if it varies on one and the same problem."""
    roles = [each.role for each in columns]
    found = [each for each in columns if each.role in ("f", "optimum")]
    if len(found) != 1 or "best" in roles or any(each.is_variable for each in columns):
        return columns
    texts = {text for cells in [*section.head, *(r.cells for r in section.body)] for text in cells}
    problems = {name for text in texts if not is_number(text) for name in named_in(text)}
    values = set(filter(is_number, column(section.body, found[0].index)))
    if len(problems) > 1 or "problem" in roles or len(values) < 2:
        return columns
    return [replace(each, role="best") if each is found[0] else each for each in columns]


def _owned(heading: str) -> tuple[str, str] | None:
    """Whose statistic and which, in a heading such as "PSO mean" or "DE Mean (SD)"."""
    words = heading.replace("_", " ").split()
    for k in range(1, min(5, len(words))):
        if (name := role(" ".join(words[k:]))) in (*STATISTICS, "mean±std"):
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


def _by_content(each: Column, section: Section) -> Column:
    """Where headings name algorithms or problems, the cells or the title name the statistic."""
    cells = [cell for cell in column(section.body, each.index) if is_number(cell)]
    # Here SR is stochastic ranking, and g1 is no constraint.
    name = None if each.heading.upper() == "SR" or is_problem(each.heading) else each.role
    if not cells or name in ("aside", "optimum") or REFERENCE.fullmatch(each.heading):
        return each
    titled = {role(word) for word in re.findall("[a-z]+", section.title.lower())} & {*STATISTICS}
    part = 2 if titled >= {"mean", "std"} else 1
    if any(split_cell(cell)[1] or split_cell(cell)[part] for cell in cells):
        return Column(
            each.index,
            each.heading,
            "mean±std",
            each.group if name else [*each.group, each.heading],
        )
    problems = any(is_problem(c) for c in [*section.head[-1], *column(section.body, 0)])
    if name is None and len(titled) == 1 and problems:
        return Column(each.index, each.heading, titled.pop(), [*each.group, each.heading])
    return Column(each.index, each.heading, name, each.group)


def _is_aside(heading: str) -> bool:
    return role(heading) == "aside" and not named_in(heading)


def groups_of(columns: list[Column]) -> list[list[Column]]:
    """Columns that belong to one result: a table may set several side by side."""
    if [col.role for col in columns] == ["std"]:  # its means may be in another table
        return [columns]
    points = any(each.is_variable for each in columns)
    if not points and {each.role for each in columns} - {"f", "optimum", "chosen"}:
        columns = [each for each in columns if each.role not in ("f", "optimum")]
    elif not points:
        columns = [each for each in columns if each.role != "optimum"] or columns
    groups: list[list[Column]] = []
    if len(columns) > 1 and columns[0].role == columns[1].role and columns[0].group:
        seen: Counter[str | None] = Counter()  # each statistic spans the algorithms
        for each in columns:
            groups += [[]] * (seen[each.role] == len(groups))
            groups[seen[each.role]] = [*groups[seen[each.role]], each]
            seen[each.role] += 1
        return groups
    for each in columns:
        repeats = bool(groups) and each.role in [other.role for other in groups[-1]]
        if points and each.role in OBJECTIVES and each.role != columns[0].role:
            repeats = False
        aside = {any(map(_is_aside, c.group)) for c in [each, *(groups or [[]])[-1]]}
        if not groups or repeats or len(aside) > 1 and not points:
            groups.append([])
        groups[-1].append(each)
    return [group for group in groups if {each.role for each in group} - {"std", "runs"}]
