"""Where the tables are among rows of text whose characters have positions: a PDF, or typed text."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile

from cpso_tools.tables.captions import CAPTION
from cpso_tools.tables.cells import clean, has_decimals, is_number
from cpso_tools.tables.formats.words import WORD, Word, is_value
from cpso_tools.tables.headings import VARIABLES_HEADING, Headings, role
from cpso_tools.tables.problem_names import named_in

MAX_GAP = 3.3  # lines, between two rows of a table
CAPTION_GAP = 6
MAX_BETWEEN = 5  # rows without numbers, within a table or in its header
TITLE_LINES = 6
PROSE = 48  # characters without a gap
_PHRASE = re.compile(r"\S+(?:(?: | +(?=±)|(?<=±) +)\S+)*")


@dataclass(frozen=True)
class Row:
    number: int
    text: str  # two spaces or more part its cells
    spans: Sequence[tuple[float, float]]  # of each character
    y: float
    height: float

    @property
    def start(self) -> float:
        return self.cells[0].start

    @property
    def end(self) -> float:
        return self.cells[-1].end

    def word(self, start: int, end: int) -> Word:
        return Word(clean(self.text[start:end]), self.spans[start][0], self.spans[end - 1][1])

    @cached_property
    def phrases(self) -> list[re.Match[str]]:
        return list(_PHRASE.finditer(self.text))

    @cached_property
    def cells(self) -> list[Word]:
        """Its phrases, less the numbers that merely stand close to them or to each other."""
        return [self.word(*span) for phrase in self.phrases for span in self._cell_spans(phrase)]

    def _cell_spans(self, phrase: re.Match[str]) -> list[tuple[int, int]]:
        """A phrase whole, or else its label and each of the values at its end."""
        words = [match.span() for match in WORD.finditer(self.text, *phrase.span())]
        values = [*takewhile(lambda span: is_value(self.text[slice(*span)]), words[::-1])][::-1]
        label = words[: len(words) - len(values)]
        if is_value(phrase[0]) or len(label) > 6:
            return [phrase.span()]
        if not label:
            return values
        measured = bool(values) and has_decimals(self.text[slice(*values[0])])
        if measured and (len(values) > 1 or phrase is not self.phrases[-1]):
            return [(label[0][0], label[-1][1]), *values]
        return [phrase.span()]

    @cached_property
    def values(self) -> list[Word]:
        return [cell for cell in self.cells if is_value(cell.text) or _is_garbled(cell.text)]

    @property
    def is_caption(self) -> bool:
        return bool(CAPTION.match(self.text.strip()))

    @property
    def is_prose(self) -> bool:
        long = (cell for cell in self.cells if len(cell.text) > PROSE and cell not in self.values)
        return self.is_caption or (any(long) and len(self.values) < 2)

    @property
    def has_results(self) -> bool:
        measured = any(has_decimals(cell.text) for cell in self.values)
        enough = len(self.values) > 1 or (measured and len(self.cells) > 1)
        return enough and not self.is_prose

    def is_near(self, other: "Row", lines: float = MAX_GAP) -> bool:
        return abs(self.y - other.y) <= lines * self.height


def _is_garbled(text: str) -> bool:
    """A number that cannot be read keeps its place in the table all the same."""
    return has_decimals(text) and 2 * sum(map(str.isdigit, text)) > len(text)


@dataclass
class TableRows:
    """The rows of one table, before its columns are known."""

    head: list[Row]
    body: list[Row]
    title: str = ""

    @property
    def top(self) -> Row:
        return self.head[0] if self.head else self.body[0]


def find_tables(rows: list[Row], around: list[Row]) -> list[TableRows]:
    """The tables that `rows` form. Their headers and captions are among `around`, which has all."""
    found = _bodies(rows, around)
    taken = -1  # the last row that belongs to the table before
    for k, table in enumerate(found):
        limit = found[k + 1].body[0].number if k + 1 < len(found) else float("inf")
        above = _between(around, taken, table.body[0].number)
        below = _between(around, table.body[-1].number, limit)
        _add_head(table, above)
        while below and _is_last_label(table.body, below[0]):
            table.body.append(below.pop(0))
        title = _title(table, above, below)
        table.title = _text(title)
        taken = max(row.number for row in [table.body[-1], *title])
        if k and not title and table.top.is_near(found[k - 1].body[-1]):
            table.title = found[k - 1].title  # a second band of the same table
    return found


def _between(rows: list[Row], after: float, before: float) -> list[Row]:
    return [row for row in rows if after < row.number < before]


def _bodies(rows: list[Row], around: list[Row]) -> list[TableRows]:
    """The rows of results that follow each other, with what stands between them."""
    found: list[TableRows] = []
    for row in rows:
        if not row.has_results:
            continue
        if found:
            between = _between(around, found[-1].body[-1].number, row.number)
            if _continues(found[-1].body, between, row):
                found[-1].body += [*between, row]
                continue
        found.append(TableRows([], [row]))
    return found


def _continues(body: list[Row], between: list[Row], row: Row) -> bool:
    chain = [body[-1], *between, row]
    if len(between) > MAX_BETWEEN or any(other.is_prose for other in between):
        return False
    if not all(a.is_near(b) for a, b in zip(chain, chain[1:], strict=False)):
        return False
    edge = max(other.values[-1].start for other in body if other.values)
    wordy = [other for other in between if len(other.cells) > 1 and other.end > edge]
    if any(map(_is_header, wordy)):
        return False
    restarts = row.cells[0].text == body[0].cells[0].text or len(row.values) != len(body[-1].values)
    return not (wordy and restarts)


def _is_header(row: Row) -> bool:
    cells = [cell.text for cell in row.cells]
    if Headings().weight(cells) > 1 or named_in(cells[-1]):
        return True
    return role(cells[0]) in ("label", "problem")


def first_value(body: list[Row]) -> float:
    """Where the labels end: at the first number after the words that start the rows."""
    rows = [row for row in body if row.has_results]
    last = max(row.values[-1].start for row in rows)
    fullest = max(len(row.values) for row in rows)
    starts = []
    # A merged label may have a number too, such as the optimum, but its row stops short.
    for row in (row for row in rows if row.values[-1].end > last or len(row.values) == fullest):
        words = [c for c in row.cells[:4] if c not in row.values and c.end < row.values[-1].start]
        first = next((k for k, c in enumerate(words) if _follows_numbers(row, c)), len(words))
        words = words[:first]
        starts += [c.start for c in row.values if not words or c.start > words[-1].start][:1]
    return min(starts)


def _follows_numbers(row: Row, word: Word) -> bool:
    return sum(cell.end <= word.start for cell in row.values) > 1


def _add_head(table: TableRows, above: list[Row]) -> None:
    edge = first_value(table.body)
    head = _rows_like_headings(table.body, above)
    while head and _ends_title(head[0], is_only_row=len(head) == 1):
        head.pop(0)
    while len(head) > 1 and _starts_body(head[-1], edge):
        table.body.insert(0, head.pop())
    table.head = head


def _rows_like_headings(body: list[Row], above: list[Row]) -> list[Row]:
    """The rows right above the body, up to a gap, a caption or prose."""
    left = min(row.start for row in body)
    right = max(row.end for row in body)
    head: list[Row] = []
    for row in reversed(above[-MAX_BETWEEN:]):
        if _is_running_text(row) or not row.is_near(head[0] if head else body[0]):
            break
        if row.start > right or row.end < left - 8 * row.height:
            break
        if head and any(len(cell.text.split()) > 7 for cell in row.cells):  # a sentence
            break
        head.insert(0, row)
    return head


def _is_running_text(row: Row) -> bool:
    if row.is_caption or (row.is_prose and len(row.cells) < 3):
        return True
    return len(row.cells) == 1 and len(row.text.split()) > 5


def _ends_title(row: Row, is_only_row: bool) -> bool:
    """What stands alone at the top is the end of a title, unless it is a heading that we know."""
    if len(row.cells) != 1:
        return False
    text = row.cells[0].text
    if _is_known_heading(text) and not text.endswith("."):
        return False
    return not (is_only_row and Headings().weight(text.split()) > 1)


def _is_known_heading(text: str) -> bool:
    most_words = 1 if role(text) == "aside" else 3
    if role(text) and len(text.split()) <= most_words:
        return True
    return bool(re.fullmatch(VARIABLES_HEADING, text, re.I))


def _starts_body(row: Row, edge: float) -> bool:
    """What stands alone at the bottom of a header does, if it is a problem or among the labels."""
    if len(row.cells) != 1 or role(row.cells[0].text):
        return False
    return row.end <= edge or bool(named_in(row.text))


def _title(table: TableRows, above: list[Row], below: list[Row]) -> list[Row]:
    """The caption above the table, or else the one below, or else the lines right above it."""
    title = _title_above(above, table.top)
    if table.head and not any(row.is_caption for row in title):
        return _caption_below(table, below) or title
    return title


def _title_above(above: list[Row], top: Row) -> list[Row]:
    title: list[Row] = []
    for row in reversed([row for row in above if row.number < top.number][-TITLE_LINES:]):
        if not (row.is_near(title[0]) if title else row.is_near(top, CAPTION_GAP)):
            break
        title.insert(0, row)
        if row.is_caption:
            break
    if any(row.is_caption for row in title):
        return title
    return title[-2:] if title and title[-1].is_near(top) else []


def _is_last_label(body: list[Row], row: Row) -> bool:
    """The end of a long label, or a row that has only a label and one count."""
    is_close = row.y - body[-1].y < 1.25 * row.height
    if not is_close or row.is_prose:
        return False
    if len(row.cells) == 1:
        closes_bracket = row.text.count(")") > row.text.count("(")
        return closes_bracket and row.end < first_value(body) and not is_number(row.text.strip())
    return len(row.cells) == 2 and bool(row.values)


def _caption_below(table: TableRows, below: list[Row]) -> list[Row]:
    if not below or not below[0].is_caption or not below[0].is_near(table.body[-1], CAPTION_GAP):
        return []
    caption = below[:1]
    for row in below[1:TITLE_LINES]:
        ended = caption[-1].text.endswith(".") and len(caption[-1].text.split()) > 2
        if ended or row.y - caption[-1].y > 1.3 * row.height or len(row.cells) > 1:
            break
        caption.append(row)
    return caption


def _text(title: list[Row]) -> str:
    lines = [" ".join(row.text.split()) for row in title]
    if not title or not title[0].is_caption:
        return "\n".join(lines)
    return re.sub(r"(?<=[a-z])- (?=[a-z])", "", " ".join(lines))
