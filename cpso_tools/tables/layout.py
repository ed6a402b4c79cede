"""Where a grid has its headings: above its columns or beside its rows, once or again and again."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from cpso_lite.errors import InputError
from cpso_tools.tables.cells import is_blank, is_number
from cpso_tools.tables.formats.grid import Grid, Line
from cpso_tools.tables.headings import VARIABLES_HEADING, Headings, holds_values

MAX_STUB = 4  # columns in which the headings of rows are looked for
_SEVERAL = re.compile(r"(?=.*[0-9]\.[0-9])[-+0-9.eE×^;,/()\[\] ]+")  # numbers in one cell


@dataclass(frozen=True)
class Section:
    """One table, turned if need be so that its headings are above its columns."""

    title: str
    head: list[list[str]]  # the lines of headings
    anchor: int  # which of them names the quantities
    body: list[Line]
    turned: bool = False
    numbers: list[int] = field(default_factory=list)  # if turned: the row that each column was

    @property
    def corner(self) -> str:
        """The heading over the labels, unless it is a variable or a constraint such as g1."""
        text = self.head[self.anchor][0]
        return text if len(text) > 2 and "(x" not in text else ""

    @property
    def first_row(self) -> int:
        return self.numbers[0] if self.turned else self.body[0].number


def sections(grid: Grid, headings: Headings, layout: str | None) -> Iterator[Section]:
    starts = [k for k, line in enumerate(grid.lines) if re.match(r"table\b", text_of(line), re.I)]
    for start, stop in pairwise(dict.fromkeys([0, *starts, len(grid.lines)])):
        lines = grid.lines[start:stop]
        width = max(len(line.cells) for line in lines)
        across = [headings.weight(line.cells) if _is_wordy(line) else 0 for line in lines]
        valued = list(filter(_has_values, lines))
        down = [headings.weight(column(valued, k)) for k in range(min(width, MAX_STUB))]
        if not layout and max(across) == max(down) > 1:
            raise InputError(
                "the table has headings both above its columns and beside its rows: say "
                "--layout rows if each row is one result, or --layout columns"
            )
        if layout == "columns" or not layout and max(down) > max(1, *across):
            yield from _turned(lines, down.index(max(down)), width, headings, grid.title)
        else:
            yield from _upright(lines, across, headings, grid.title)


def text_of(line: Line) -> str:
    """The text of a line that has just one, such as a title."""
    texts = set(filter(None, line.cells))
    return texts.pop() if len(texts) == 1 and not is_number(line.cells[-1]) else ""


def column(lines: Sequence[Line], k: int) -> list[str]:
    return [line.cells[k] if k < len(line.cells) else "" for line in lines]


def with_shortness(line: Line, width: int) -> Line:
    """A row that has lost a cell does not tell which."""
    if line.fault or len(line.cells) >= width or not any(map(is_number, line.cells)):
        return line
    return line._replace(fault=f"it has {len(line.cells)} cells where the table has {width}")


def _is_wordy(line: Line) -> bool:
    return 2 * sum(map(is_number, line.cells)) < sum(map(bool, line.cells))


def _has_values(line: Line) -> bool:
    values = (is_number(c) or c and is_blank(c) or _SEVERAL.fullmatch(c) for c in line.cells[1:])
    return any(values) or is_number(line.cells[0])


def _title(lines: Sequence[Line], caption: str) -> str:
    texts = [" ".join(dict.fromkeys(filter(None, line.cells))) for line in lines]
    return "\n".join(filter(None, [caption, *texts]))


def _upright(
    lines: list[Line], weights: list[int], headings: Headings, caption: str
) -> Iterator[Section]:
    anchors = [k for k, weight in enumerate(weights) if weight > 1]
    # Of two lines of one header, the surer names the quantities.
    anchors = [k for k in anchors if weights[k] >= max(weights[max(0, k - 1) : k + 2])]
    anchors = [k for k in anchors if k - 1 not in anchors]
    if not anchors:
        first = next((k for k, line in enumerate(lines) if _has_values(line)), 0)
        anchors = [k for k in range(first) if not text_of(lines[k])][-1:]
    tops: list[int] = []
    for top in anchors:
        while top and not _has_values(lines[top - 1]) and top - 1 not in anchors:
            top -= 1
        tops.append(top if tops else 0)
    title = caption
    for top, anchor, stop in zip(tops, anchors, [*tops[1:], len(lines)], strict=False):
        first, last = anchor, anchor + 1
        while first > max(top, anchor - 2) and _is_upper_heading(lines[first - 1], lines[anchor]):
            first -= 1
        while last < min(stop, anchor + 2) and _is_lower_heading(lines[last], lines[anchor]):
            last += 1
        title = _title(lines[top:first], caption) if top < first else title
        head, body = [line.cells for line in lines[first:last]], lines[last:stop]
        head = _realigned(head, anchor - first, body, headings)
        cuts = _halves(head[anchor - first], headings)
        for a, b in pairwise([0, *cuts, None]):
            part = [line._replace(cells=line.cells[a:b]) for line in body if any(line.cells[a:b])]
            yield Section(title, [cells[a:b] for cells in head], anchor - first, part)


def _halves(cells: list[str], headings: Headings) -> list[int]:
    """Where a table starts again beside itself, with labels or problems of its own."""
    roles = headings.roles(cells)
    return [
        k
        for k in range(2, len(cells) - 1)
        if cells[k] == cells[0]
        and not holds_values(roles[k])
        and cells[k + 1] == cells[1] != ""
        and cells[k - 1] != cells[k]
        or roles[k] == roles[0] == "problem"
        and any(map(holds_values, roles[:k]))
    ]


def _realigned(
    head: list[list[str]], anchor: int, body: list[Line], headings: Headings
) -> list[list[str]]:
    """A table that was copied from a web page has lost the cells that its merged ones covered."""
    head, roles = [*head], headings.roles(head[anchor])
    labelled = not any(is_number(cell) or is_blank(cell) for cell in column(body, 0))
    beyond = column(body, max(k for k, cell in enumerate(head[anchor]) if cell) + 1)
    if holds_values(roles[0]) and labelled and any(map(is_number, beyond)):
        head[anchor], roles = ["", *head[anchor]], [None, *roles]
    variables = [k for k, name in enumerate(roles) if str(name)[0] == "x"]
    if anchor and len(variables) > 1:
        upper, k = head[anchor - 1], variables[0]
        span, following = [*upper[k : k + 2], "", ""][:2]
        if re.fullmatch(VARIABLES_HEADING, span, re.I) and following not in ("", span):
            head[anchor - 1] = upper[:k] + [span] * len(variables) + upper[k + 1 :]
    return head


def _is_upper_heading(line: Line, anchor: Line) -> bool:
    spans = text_of(line) and (line.cells[0] or len(text_of(line)) > 30)
    # The commas of a title cut it into cells.
    prose = all(line.cells) and len(line.cells) < len(anchor.cells)
    prose &= not any(re.fullmatch(VARIABLES_HEADING, cell, re.I) for cell in line.cells)
    return not (spans or prose or _has_values(line))


def _is_lower_heading(line: Line, anchor: Line) -> bool:
    under = not line.cells[0] or line.cells[0] == anchor.cells[0]
    return under and not _has_values(line) and any(line.cells[2:])


def _turned(
    lines: list[Line], at: int, width: int, headings: Headings, caption: str
) -> Iterator[Section]:
    roles = headings.roles(column(lines, at))
    valued = [k for k, name in enumerate(roles) if holds_values(name) and _has_values(lines[k])]
    if not valued:
        return
    # A line of names between two blocks of numbers heads a new table.
    tops = [0]
    for before, after in pairwise(valued):
        names = [k for k in range(before + 1, after) if _is_names(lines[k], at, roles[k])]
        if names and roles[after] == next(roles[k] for k in valued if k >= tops[-1]):
            tops.append(names[0] - bool(text_of(lines[names[0] - 1])))
    for top, stop in pairwise([*tops, len(lines)]):
        first = next(k for k in valued if k >= top)
        titles = [line for line in lines[top:first] if text_of(line) and any(line.cells[: at + 1])]
        kept: list[Line] = []
        subtitles, subtitle = [], ""
        for k, line in enumerate(lines[top:stop], start=top):
            if text_of(line) and any(line.cells[: at + 1]) and not holds_values(roles[k]):
                subtitle = text_of(line) if (k > first or kept) and len(text_of(line)) < 50 else ""
            else:
                kept.append(line)
                subtitles.append(subtitle)
        rows = [lines[k] for k in valued if top <= k < stop]
        longest = max(len(line.cells) for line in rows)
        faults = [line for line in (with_shortness(row, longest) for row in rows) if line.fault]
        fault = f"row {faults[0].number}: {faults[0].fault}" if faults else ""
        guess = next((line.guess for line in kept if line.guess), "")
        # The headings may have parts, such as f and v, in the next column.
        stub = at + 1 + (column(lines[first:stop], at + 1).count("f") > 1)
        body = [Line(k + 1, column(kept, k), fault, guess) for k in range(stub, width)]
        head = [subtitles, *(column(kept, k) for k in range(stub))]
        numbers = [line.number for line in kept]
        yield Section(_title(titles, caption), head, at + 1, body, True, numbers)


def _is_names(line: Line, at: int, name: str | None) -> bool:
    names = any(line.cells[at + 1 :]) and not any(line.cells[: at + 1]) or not text_of(line)
    lettered = any(re.search("[A-Za-z]", cell) for cell in line.cells[at + 1 :])
    return names and lettered and name in (None, "problem", "label") and not _has_values(line)
