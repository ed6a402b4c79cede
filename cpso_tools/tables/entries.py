"""From a table's columns to its entries: one claimed solution, or one set of statistics, each."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from math import inf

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
            each.heading or f"number {each.index + 1}"
            for each in self.unread
            if (each.role is None or could_be_objective(each.heading))
            and not each.is_violation
            and any(is_number(c) or has_decimals(c) for c in column(self.section.body, each.index))
        ]

    @cached_property
    def has_points(self) -> bool:
        """Whether it claims solutions, if only by their f."""
        roles = {each.role for each in self.groups[0]}
        lone = roles <= {"f", "chosen", "optimum"} or roles == {"best"} and len(self.unknown) > 1
        return lone or any(each.is_variable for each in self.groups[0])

    @property
    def has_unread_point(self) -> bool:
        return len(self.unknown) > 1 and any(each.role == "f" for each in self.unread)

    def objectives(self, group: list[Column]) -> list[Column]:
        """The columns that are the likeliest to hold the f of a point."""
        ranks = [["chosen"], ["f"], ["optimum", "best"]] if self.has_points else []
        found = ([each for each in group if each.role in roles] for roles in ranks)
        return next(filter(None, found), [])

    def rate_scale(self, name: str) -> str:
        """What a rate without a sign is: "percent", "count", "count or percent", or a fraction."""
        columns = [each for group in self.groups for each in group if each.role == name]
        cells = [cell for each in columns for cell in column(self.section.body, each.index)]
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
        for each in self.unread:
            heading = " ".join([each.heading, *each.group[-1:] * each.is_violation])
            yield from ((heading, cell) for cell in column(self.section.body, each.index))
        for heading, line in self.references:
            yield from ((heading, cell) for cell in line.cells)
        yield from (("", cell) for cells in self.section.head for cell in cells)


def arrange(section: Section, headings: Headings, spaced: bool) -> Arrangement | None:
    """`spaced` text has stray lines, such as the ends of long labels."""
    section = unpacked(section)
    columns = columns_of(section, headings)
    groups = groups_of([each for each in columns if holds_values(each.role)])
    if not groups:
        return None
    used = {each.index for group in groups for each in group}
    rest = [each for each in columns if each.index not in used]
    texts = {each.index: [c for c in column(section.body, each.index) if c] for each in rest}
    rest = [each for each in rest if texts[each.index] or each.heading]
    problem = _problem_column(rest, texts, min(used))
    free = [each for each in rest if each is not problem and texts[each.index]]
    before = [each for each in free if each.index < min(used) and not is_sense(texts[each.index])]
    worded = [each for each in before if not all(map(_is_value, texts[each.index]))]
    labels = [each for each in free if each.role == "label"]
    labels += [each for each in worded if each.role is None and (not labels or not each.heading)]
    numbered = [c for c in before[:1] if not has_decimals(" ".join(texts[c.index]))]
    labels = labels or worded or ([] if problem else [c for c in numbered if c.role != "optimum"])
    unread = [each for each in rest if each is not problem and each not in labels]
    table = Arrangement(section, sorted(labels, key=lambda c: c.index), problem, groups, unread)
    _add_entries(table, spaced)
    table.entries.sort(key=lambda entry: entry.order)
    return table


def _name(label: str) -> str:
    """Less its footnote marks, but "PSO (k)" is not "PSO"."""
    return label if label.endswith(")") else unmarked(label)


def _is_value(cell: str) -> bool:
    return is_number(cell) or is_blank(cell)


def _problem_column(rest: list[Column], texts: dict[int, list[str]], first: int) -> Column | None:
    headed = [each for each in rest if each.role == "problem" and texts[each.index]]
    named = [
        each
        for each in rest
        if (each in headed or each.index < first and each.role != "label")
        and 3 * sum(is_problem(text) for text in texts[each.index])
        >= max(1, len(texts[each.index]))
    ]
    return next(iter(named or headed), None)


def _add_entries(table: Arrangement, spaced: bool) -> None:
    section = table.section
    headings = [list(dict.fromkeys(t for c in group for t in c.group)) for group in table.groups]
    by_group = any(is_problem(text) for texts in headings for text in texts)
    counted = [c for c in table.unread if re.fullmatch(f"(?i)\\W*{EVALUATIONS}\\W*", c.heading)]
    counted = [each for each in counted if each.index < table.groups[0][0].index]
    width = max(map(len, section.head))
    lines = [*_lines(table, spaced)]
    is_trace = len(table.labels) == 1 and not table.problem  # only its last point is claimed
    for line, problem in lines:
        cells = line.cells + [""] * (width - len(line.cells))
        label = [_name(cells[each.index]) for each in table.labels]
        steps = [cells[each.index] for each in table.labels if _STEP.fullmatch(each.heading)]
        unfinished = line is not lines[-1][0] and any(map(is_number, steps)) and is_trace
        no_claim = any(c.is_variable for c in table.groups[0]) and (
            unfinished
            or any(map(_NO_CLAIM.fullmatch, [*label, *cells[: table.groups[0][0].index]]))
        )
        if no_claim or section.turned and _is_reference(table, cells, " ".join(label).strip()):
            table.references.append((" ".join(label).strip(), line))
            continue
        fault = _fault(table, line, spaced and not (any(label) or problem))
        if spaced and not section.turned and _is_page_matter(cells, lines[0][0].cells):
            fault = (
                fault
                or "this line looks like a page's heading or a figure, and not like a row of "
                "the table"
            )
        table.used += [cells[c.index] for c in [*table.labels, *filter(None, [table.problem])]]
        for group, texts in zip(table.groups, headings, strict=True):
            values = [(each, cells[each.index]) for each in group]
            if len(table.groups) > 1 and not any(cell for _, cell in values):
                continue
            if group[0].is_variable and any(map(_NO_CLAIM.fullmatch, texts)):
                table.references.append((" ".join(texts), Line(0, [cell for _, cell in values])))
                continue
            if by_group:
                problem = next(filter(is_problem, reversed(texts)), " ".join(texts) or "no name")
            checkpoints = [
                t for t in [*(cells[c.index] for c in counted), *texts] if evaluations(t)
            ]
            shown = texts if len(table.groups) > 1 or section.turned else []
            shown = [t for t in shown if t != problem and t not in checkpoints and _is_name(t)]
            where, order = _place(section, line, group[0])
            table.used += [*(cell for _, cell in values), *checkpoints[:1]]
            entry = Entry(
                where,
                " ".join(dict.fromkeys(filter(None, [*label, *map(_name, shown)]))),
                problem,
                values,
                fault or _scale_fault(group),
                line.guess or next((each.guess for each in group if each.guess), ""),
                order,
                evaluations(checkpoints[0]) if checkpoints else None,
                any(re.match("[0., ]*[1-9]", cells[k]) for k in _violations(table, group))
                or any(_denies_feasibility(c.heading, cells[c.index]) for c in table.unread),
            )
            table.entries.append(entry)


def _fault(table: Arrangement, line: Line, unlabelled: bool) -> str:
    section, group = table.section, table.groups[0]
    width = max(k for cells in section.head for k, cell in enumerate(cells) if cell or not k) + 1
    width = max(width, table.groups[-1][-1].index + 1)
    if unlabelled and (table.problem or table.labels) and not section.turned:
        return "this row has no label, and may not belong to the table"
    if unlabelled and section.turned and section.body[1:] and not table.has_points:
        return "this column has no heading, and may be only a piece of a table"
    if any(line.cells[max(map(len, section.head)) :]):
        return line.fault or "more cells than the header has columns"
    variables = {each.index for each in group if each.is_variable}
    if variables >= {*range(len(line.cells), width)}:  # problems differ in their dimensions
        return line.fault
    return with_shortness(line, width).fault


def _is_page_matter(cells: list[str], first_row: list[str]) -> bool:
    """Such as "Fig. 3" with its ticks, or a journal's name with its year, volume and page."""
    dated = any(re.fullmatch("(19|20)[0-9]{2},?", cell) for cell in cells)
    unlike = any(map(has_decimals, first_row)) and not any(map(has_decimals, cells))
    return bool(_RUNNING_HEAD.match(cells[0])) or dated and unlike and not is_problem(cells[0])


def _denies_feasibility(heading: str, cell: str) -> bool:
    """Under "Feasible?" or "Mean feas. %": a no, a zero, or a percentage below 100."""
    if not re.search(r"(?i)(?<![a-z])feas", heading) or re.match("(?i)st?d", heading):
        return False
    below_all = "%" in heading + cell and re.fullmatch(r"[0-9]{1,2}([.,][0-9]+)? ?%?", cell)
    return bool(below_all or re.fullmatch(r"(?i)no?|false|[✗✘×]|0([.,]0+)?", cell))


def _violations(table: Arrangement, group: list[Column]) -> list[int]:
    """The columns that tell of a group's broken constraints: its own, or else the table's."""
    columns = [each.index for each in table.unread if each.is_violation]
    stop = min(
        (other[0].index for other in table.groups if other[0].index > group[-1].index), default=inf
    )
    return [k for k in columns if group[0].index < k < stop] or columns


def _scale_fault(group: list[Column]) -> str:
    """Papers write "Cost (×10³)" both for numbers that were divided and that were multiplied."""
    scaled = [each.heading for each in group if _SCALED.search(each.heading)]
    return (
        f"{scaled[0]!r} scales its numbers, and papers mean either a factor or a divisor by that: "
        "write the numbers in full"
        if scaled
        else ""
    )


def _lines(table: Arrangement, spaced: bool) -> Iterator[tuple[Line, str]]:
    """The lines that hold results, each with its problem: from its cell, or from above."""
    section, problem = table.section, table.problem
    body = [line for line in section.body if any(line.cells) and line.cells[0][:1] != "#"]
    names = column(body, problem.index) if problem else [""] * len(body)
    subtitled = any(is_problem(text_of(line)) for line in body) and not section.turned
    # A name in the middle of its block cannot be told from the name of the block before.
    fills = bool(table.labels and any(names[:1]))
    current = ""
    for line, name, following in zip(
        body, names, [*names[1:], "last" * bool(problem)], strict=False
    ):
        if not section.turned and (text := text_of(line)) and not is_number(text):
            if subtitled and not following:
                current, fills = text, True
                continue
            if spaced or line.cells.count(text) > 1 or not re.fullmatch(r"\w[^:]{0,14}", text):
                continue  # a note, and not the label of an empty row
        if problem and (name or not fills):
            current = name
        yield line, current


def _is_name(heading: str) -> bool:
    """Not a word such as "Variables", nor the optimum that stands under a problem's name."""
    return heading.upper() == "SR" or not (
        role(heading) or re.fullmatch(r"-?[0-9]*\.[0-9]+", heading)
    )


def _is_reference(table: Arrangement, cells: list[str], heading: str) -> bool:
    """Whether a column of a turned table holds optima, bounds or words, and no result."""
    values = [cells[each.index] for group in table.groups for each in group]
    if not any(cell and _is_value(cell) for cell in values):
        return True
    if any(each.is_variable for each in table.groups[0]):
        return False
    return role(heading) in ("optimum", "f") or bool(REFERENCE.fullmatch(heading))


def _place(section: Section, line: Line, first: Column) -> tuple[str, tuple[int, int]]:
    """Where an entry starts in the file: in words, and as its row and column."""
    if not section.turned:
        return f"row {line.number}", (line.number, first.index)
    row = section.numbers[first.index]
    return f"column {line.number}, row {row}", (row, line.number)
