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
        cells = []
        for phrase in self.phrases:
            words = [each.span() for each in WORD.finditer(self.text, *phrase.span())]
            values = [*takewhile(lambda span: is_value(self.text[slice(*span)]), words[::-1])][::-1]
            label = words[: len(words) - len(values)]
            measured = bool(values) and has_decimals(self.text[slice(*values[0])])
            close = not label or measured and (len(values) > 1 or phrase is not self.phrases[-1])
            if is_value(phrase[0]) or not close or len(label) > 6:
                cells.append(self.word(*phrase.span()))
            else:
                spans = [(label[0][0], label[-1][1])] if label else []
                cells += [self.word(*span) for span in spans + values]
        return cells

    @cached_property
    def values(self) -> list[Word]:
        return [cell for cell in self.cells if is_value(cell.text) or _is_garbled(cell.text)]

    @property
    def is_caption(self) -> bool:
        return bool(CAPTION.match(self.text.strip()))

    @property
    def is_prose(self) -> bool:
        long = (cell for cell in self.cells if len(cell.text) > PROSE and cell not in self.values)
        return self.is_caption or any(long) and len(self.values) < 2

    @property
    def has_results(self) -> bool:
        measured = any(has_decimals(cell.text) for cell in self.values)
        enough = len(self.values) > 1 or measured and len(self.cells) > 1
        return enough and not self.is_prose

    def is_near(self, other: "Row", lines: float = MAX_GAP) -> bool:
        return abs(self.y - other.y) <= lines * self.height


def _is_garbled(text: str) -> bool:
    """A number that cannot be read keeps its place in the table all the same."""
    return has_decimals(text) and 2 * sum(map(str.isdigit, text)) > len(text)


@dataclass
class Stretch:
    """The rows of one table."""

    head: list[Row]
    body: list[Row]
    title: str = ""


def stretches(rows: list[Row], around: list[Row]) -> list[Stretch]:
    """The tables that `rows` form. Their headers and captions are among `around`, which has all."""
    found: list[Stretch] = []
    for row in (row for row in rows if row.has_results):
        between = [r for r in around if found and found[-1].body[-1].number < r.number < row.number]
        if found and _continues(found[-1].body, between, row):
            found[-1].body += [*between, row]
        else:
            found.append(Stretch([], [row]))
    taken = -1  # the last row that belongs to the table before
    for k, each in enumerate(found):
        above = [r for r in around if taken < r.number < each.body[0].number]
        limit = found[k + 1].body[0].number if found[k + 1 :] else float("inf")
        below = [r for r in around if each.body[-1].number < r.number < limit]
        _add_head(each, above)
        title = _title_above(above, (each.head or each.body)[0])
        while below and _is_last_label(each.body, below[0]):
            each.body.append(below.pop(0))
        taken = each.body[-1].number
        uncaptioned = each.head and not any(row.is_caption for row in title)
        if uncaptioned and (caption := _caption_below(each, below)):
            title, taken = caption, caption[-1].number
        each.title = _text(title)
        if k and not title and (each.head or each.body)[0].is_near(found[k - 1].body[-1]):
            each.title = found[k - 1].title  # a second band of the same table
    return found


def _continues(body: list[Row], between: list[Row], row: Row) -> bool:
    chain = [body[-1], *between, row]
    if len(between) > MAX_BETWEEN or any(each.is_prose for each in between):
        return False
    if not all(a.is_near(b) for a, b in zip(chain, chain[1:], strict=False)):
        return False
    edge = max(each.values[-1].start for each in body if each.values)
    wordy = [each for each in between if len(each.cells) > 1 and each.end > edge]
    texts = [[cell.text for cell in each.cells] for each in wordy]
    headed = any(
        Headings().weight(cells) > 1
        or named_in(cells[-1])
        or role(cells[0]) in ("label", "problem")
        for cells in texts
    )
    restarts = row.cells[0].text == body[0].cells[0].text or len(row.values) != len(body[-1].values)
    return not (headed or wordy and restarts)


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


def _add_head(stretch: Stretch, above: list[Row]) -> None:
    edge, last = first_value(stretch.body), stretch.body[0]
    left, right = min(r.start for r in stretch.body), max(r.end for r in stretch.body)
    head: list[Row] = []
    for row in reversed(above[-MAX_BETWEEN:]):
        words = (
            len(row.cells) == 1
            and len(row.text.split()) > 5
            or len(row.cells) > 1
            and row.is_caption
        )
        if (
            words
            or row.is_caption
            or not row.is_near(last)
            or row.start > right
            or row.end < left - 8 * row.height
        ):
            break
        sentence = head and any(len(cell.text.split()) > 7 for cell in row.cells)
        if sentence or row.is_prose and len(row.cells) < 3:
            break
        head, last = [row, *head], row
    # What stands alone at the top is the end of a title, unless it is a heading that we know.
    while head and len(head[0].cells) == 1:
        text = head[0].cells[0].text
        known = role(text) and len(text.split()) < (2 if role(text) == "aside" else 4)
        known = known or bool(re.fullmatch(VARIABLES_HEADING, text, re.I))
        if (
            known
            and not text.endswith(".")
            or Headings().weight(text.split()) > 1
            and len(head) == 1
        ):
            break
        head.pop(0)
    # What stands alone at the bottom, among the labels, starts the body.
    while len(head) > 1 and len(head[-1].cells) == 1 and not role(head[-1].cells[0].text):
        if head[-1].end > edge and not named_in(head[-1].text):
            break
        stretch.body.insert(0, head.pop())
    stretch.head = head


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
    close = row.y - body[-1].y < 1.25 * row.height and not row.is_prose
    wrapped = (
        len(row.cells) == 1 and row.end < first_value(body) and not is_number(row.text.strip())
    )
    return close and (
        wrapped
        and row.text.count(")") > row.text.count("(")
        or len(row.cells) == 2
        and bool(row.values)
    )


def _caption_below(stretch: Stretch, below: list[Row]) -> list[Row]:
    if not below or not below[0].is_caption or not below[0].is_near(stretch.body[-1], CAPTION_GAP):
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
