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
        if layout == "columns" or (not layout and max(down) > max(1, *across)):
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
    return any(map(_is_value, line.cells[1:])) or is_number(line.cells[0])


def _is_value(cell: str) -> bool:
    """A number, several, or a sign that there is none."""
    return bool(cell) and (is_number(cell) or is_blank(cell) or bool(_SEVERAL.fullmatch(cell)))


def _title(lines: Sequence[Line], caption: str) -> str:
    texts = [" ".join(dict.fromkeys(filter(None, line.cells))) for line in lines]
    return "\n".join(filter(None, [caption, *texts]))


def _upright(
    lines: list[Line], weights: list[int], headings: Headings, caption: str
) -> Iterator[Section]:
    anchors = _anchors(lines, weights)
    tops = _tops(lines, anchors)
    title = caption
    for anchor, (top, stop) in zip(anchors, pairwise([*tops, len(lines)]), strict=True):
        first, last = _header_extent(lines, anchor, top, stop)
        if top < first:
            title = _title(lines[top:first], caption)
        body = lines[last:stop]
        head = [line.cells for line in lines[first:last]]
        head = _realigned(head, anchor - first, body, headings)
        cuts = _halves(head[anchor - first], headings)
        for a, b in pairwise([0, *cuts, None]):
            part = [line._replace(cells=line.cells[a:b]) for line in body if any(line.cells[a:b])]
            yield Section(title, [cells[a:b] for cells in head], anchor - first, part)


def _anchors(lines: list[Line], weights: list[int]) -> list[int]:
    """The lines that name the quantities, or else the last line of headings above the numbers."""
    anchors = [k for k, weight in enumerate(weights) if weight > 1]
    # Of two lines of one header, the surer names the quantities.
    anchors = [k for k in anchors if weights[k] >= max(weights[max(0, k - 1) : k + 2])]
    anchors = [k for k in anchors if k - 1 not in anchors]
    if anchors:
        return anchors
    first = next((k for k, line in enumerate(lines) if _has_values(line)), 0)
    return [k for k in range(first) if not text_of(lines[k])][-1:]


def _tops(lines: list[Line], anchors: list[int]) -> list[int]:
    """Where the table of each anchor starts: after the numbers of the table before."""
    tops: list[int] = []
    for top in anchors:
        while top and not _has_values(lines[top - 1]) and top - 1 not in anchors:
            top -= 1
        tops.append(top if tops else 0)
    return tops


def _header_extent(lines: list[Line], anchor: int, top: int, stop: int) -> tuple[int, int]:
    """The header's first line and the body's: a header has two lines above its anchor at most."""
    first = anchor
    while first > max(top, anchor - 2) and _is_upper_heading(lines[first - 1], lines[anchor]):
        first -= 1
    last = anchor + 1
    if last < stop and _is_lower_heading(lines[last], lines[anchor]):
        last += 1
    return first, last


def _halves(cells: list[str], headings: Headings) -> list[int]:
    """Where a table starts again beside itself, with labels or problems of its own."""
    roles = headings.roles(cells)
    cuts = []
    for k in range(2, len(cells) - 1):
        repeats_start = cells[k : k + 2] == cells[:2] and cells[1] and cells[k - 1] != cells[k]
        labels_again = repeats_start and not holds_values(roles[k])
        problems_again = roles[k] == roles[0] == "problem" and any(map(holds_values, roles[:k]))
        if labels_again or problems_again:
            cuts.append(k)
    return cuts


def _realigned(
    head: list[list[str]], anchor: int, body: list[Line], headings: Headings
) -> list[list[str]]:
    """A table that was copied from a web page has lost the cells that its merged ones covered."""
    head = [*head]
    roles = headings.roles(head[anchor])
    labelled = not any(is_number(cell) or is_blank(cell) for cell in column(body, 0))
    beyond = column(body, max(k for k, cell in enumerate(head[anchor]) if cell) + 1)
    if holds_values(roles[0]) and labelled and any(map(is_number, beyond)):
        head[anchor] = ["", *head[anchor]]
        roles = [None, *roles]
    variables = [k for k, name in enumerate(roles) if str(name)[0] == "x"]
    if anchor and len(variables) > 1:
        upper = head[anchor - 1]
        k = variables[0]
        span, following = [*upper[k : k + 2], "", ""][:2]
        if re.fullmatch(VARIABLES_HEADING, span, re.I) and following not in ("", span):
            head[anchor - 1] = upper[:k] + [span] * len(variables) + upper[k + 1 :]
    return head


def _is_upper_heading(line: Line, anchor: Line) -> bool:
    spans = text_of(line) and (line.cells[0] or len(text_of(line)) > 30)
    heads_variables = any(re.fullmatch(VARIABLES_HEADING, cell, re.I) for cell in line.cells)
    # The commas of a title cut it into cells.
    prose = all(line.cells) and len(line.cells) < len(anchor.cells) and not heads_variables
    return not (spans or prose or _has_values(line))


def _is_lower_heading(line: Line, anchor: Line) -> bool:
    under = not line.cells[0] or line.cells[0] == anchor.cells[0]
    return under and not _has_values(line) and any(line.cells[2:])


def _turned(
    lines: list[Line], at: int, width: int, headings: Headings, caption: str
) -> Iterator[Section]:
    """The tables whose rows have their headings in column `at`."""
    roles = headings.roles(column(lines, at))
    valued = [k for k, name in enumerate(roles) if holds_values(name) and _has_values(lines[k])]
    if not valued:
        return
    for top, stop in pairwise([*_turned_tops(lines, at, roles, valued), len(lines)]):
        first = next(k for k in valued if k >= top)
        titles = [line for line in lines[top:first] if _is_title(line, at)]
        kept, subtitles = _under_subtitles(lines[top:stop], roles[top:stop], at)
        fault = _first_fault([lines[k] for k in valued if top <= k < stop])
        guess = next((line.guess for line in kept if line.guess), "")
        stub = at + 1
        if column(lines[first:stop], stub).count("f") > 1:
            stub += 1  # the headings have parts, such as f and v, in the next column
        body = [Line(k + 1, column(kept, k), fault, guess) for k in range(stub, width)]
        head = [subtitles, *(column(kept, k) for k in range(stub))]
        numbers = [line.number for line in kept]
        yield Section(_title(titles, caption), head, at + 1, body, True, numbers)


def _turned_tops(
    lines: list[Line], at: int, roles: list[str | None], valued: list[int]
) -> list[int]:
    """Where each table starts: a line of names between two blocks of numbers heads a new one."""
    tops = [0]
    for before, after in pairwise(valued):
        names = [k for k in range(before + 1, after) if _is_names(lines[k], at, roles[k])]
        if names and roles[after] == next(roles[k] for k in valued if k >= tops[-1]):
            has_title = text_of(lines[names[0] - 1])
            tops.append(names[0] - 1 if has_title else names[0])
    return tops


def _is_title(line: Line, at: int) -> bool:
    return bool(text_of(line)) and any(line.cells[: at + 1])


def _under_subtitles(
    lines: list[Line], roles: list[str | None], at: int
) -> tuple[list[Line], list[str]]:
    """The lines that are no titles, and the subtitle that each stands under."""
    kept: list[Line] = []
    subtitles = []
    subtitle = ""
    for line, name in zip(lines, roles, strict=True):
        if _is_title(line, at) and not holds_values(name):
            subtitle = text_of(line) if kept and len(text_of(line)) < 50 else ""
        else:
            kept.append(line)
            subtitles.append(subtitle)
    return kept, subtitles


def _first_fault(rows: list[Line]) -> str:
    """In a turned table, the fault of one row is a fault of every result."""
    longest = max(len(row.cells) for row in rows)
    for row in rows:
        if fault := with_shortness(row, longest).fault:
            return f"row {row.number}: {fault}"
    return ""


def _is_names(line: Line, at: int, name: str | None) -> bool:
    unlabelled = any(line.cells[at + 1 :]) and not any(line.cells[: at + 1])
    names = unlabelled or not text_of(line)

    lettered = any(re.search("[A-Za-z]", cell) for cell in line.cells[at + 1 :])
    return names and lettered and name in (None, "problem", "label") and not _has_values(line)
