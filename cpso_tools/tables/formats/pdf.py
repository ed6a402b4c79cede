"""The text of a PDF as rows of characters with their positions, one column of a page at a time."""

import ctypes
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from math import atan2, hypot, pi
from statistics import median
from typing import Any, NamedTuple

import pypdfium2
import pypdfium2.raw as pdfium

from cpso_lite.errors import InputError
from cpso_tools.tables.captions import CAPTION, promises_results
from cpso_tools.tables.cells import has_decimals, is_number, plain
from cpso_tools.tables.formats.grid import NO_TABLE, Document, Grid
from cpso_tools.tables.formats.positions import PROSE, Row, Stretch, stretches
from cpso_tools.tables.formats.positions_grid import grid_lines
from cpso_tools.tables.headings import Headings
from cpso_tools.tables.results import Unread

MAX_PAGES = 300
MAX_CHARACTERS = 100_000  # on a page
# Gaps, as shares of the type size: between two words, two groups of digits, and two cells.
SPACE, THIN, WIDE = 0.14, 0.21, 0.62
_SCANNED = "its text was recognised from a scan, and may be wrong: compare it with the page"


class _Glyph(NamedTuple):
    text: str
    start: float
    end: float
    y: float  # of its baseline, downwards
    size: float


@dataclass
class _Phrase:
    """Characters that the file sets one after another on a baseline, with no wide gap."""

    text: str
    start: float
    end: float
    y: float
    size: float
    order: int  # in the file
    spans: list[tuple[float, float]]  # of each character
    level: int = 0  # of the last: 1 if it is raised, -1 if lowered

    def takes(self, glyph: _Glyph) -> bool:
        gap, rise = (glyph.start - self.end) / self.size, (self.y - glyph.y) / self.size
        # The smallest type has superscripts of its own size.
        small = glyph.size < 0.9 * self.size or rise > 0.25 and -0.2 < gap < SPACE
        if not -0.9 < gap < WIDE or abs(rise) > (0.65 if small else 0.25):
            return False
        level = (rise > 0.15) - (rise < -0.08) if small else 0
        digits = self.text[-1].isdigit() and glyph.text.isdigit()
        apart = gap > (THIN if digits else SPACE) or digits and self.level and not level
        apart = apart and not (self.text in ("0.", "-0.") and glyph.text.isdigit())
        mark = "^" * (level > 0) + "_" * (level < 0) if level != self.level else ""
        added = (mark or " " * bool(apart)) + glyph.text
        self.text += added
        self.spans += [(glyph.start, glyph.end)] * len(added)
        self.end, self.level = max(self.end, glyph.end), level
        self.size = max(self.size, glyph.size) if len(self.text) < 4 else self.size
        return True


def read(data: bytes, name: str) -> Document:
    found = Document()
    try:
        with pypdfium2.PdfDocument(data) as file:
            if len(file) > MAX_PAGES:
                raise InputError(f"{name} has {len(file)} pages, above the limit of {MAX_PAGES}")
            for number, page in enumerate(file, start=1):
                _read_page(page, f"page {number}", found)
                page.close()
    except pypdfium2.PdfiumError as error:
        raise InputError(f"{name} is a damaged or locked PDF: {error}") from error
    if not found.prose.strip():
        raise InputError(
            f"{name} has no text, so it may be a scan: ask for the original, or type the table"
        )
    return found


def _read_page(page: Any, place: str, found: Document) -> None:
    text = page.get_textpage()
    if text.count_chars() > MAX_CHARACTERS:
        raise InputError(f"{place} has more than the limit of {MAX_CHARACTERS:,} characters")
    directions = _directions(text)
    if not directions and next(page.get_objects(), None):
        found.left_out.append(Unread(place, "it has no text, and may be a scan", like_results=True))
    for phrases in directions:
        phrases = _without_line_numbers(phrases)
        found.prose += " ".join(each.text for each in phrases) + "\n"
        titles = ""
        for stretch in filter(_is_table, _stretches(phrases)):
            grid = _grid(stretch, place, found.grids, _SCANNED * _is_recognised(text))
            found.grids.append(grid)
            titles += stretch.title
        for each in phrases:
            if (caption := CAPTION.match(each.text)) and not re.search(
                rf"{re.escape(caption['name'])}\b", titles
            ):
                words = " ".join(p.text for p in phrases[phrases.index(each) :][:3])
                source = f"{place}, {caption['name']}"
                found.left_out.append(
                    Unread(source, NO_TABLE, like_results=promises_results(words))
                )


def _is_table(stretch: Stretch) -> bool:
    """Unlike the axes of most figures, and most formulas."""
    measured = sum(has_decimals(cell.text) for row in stretch.body for cell in row.values)
    headed = any(Headings().weight([cell.text for cell in row.cells]) > 1 for row in stretch.head)
    return measured > 1 or headed or bool(CAPTION.match(stretch.title))


def _grid(stretch: Stretch, place: str, before: list[Grid], fault: str) -> Grid:
    lines, title = grid_lines(stretch), stretch.title
    if caption := CAPTION.match(title):
        place += f", {caption['name']}"
        if re.search(r"(?i)\bcont(inued|d|\.)", title):
            title = next((g.title for g in before if g.place.endswith(caption["name"])), title)
    above = [grid.lines[-1].number for grid in before if grid.place == place]
    lines = [
        line._replace(number=k, fault=fault or line.fault)
        for k, line in enumerate(lines, start=max(above, default=0) + 1)
    ]
    return Grid("PDF", lines, title, place=place, separator=" ")


def _is_recognised(text: Any) -> bool:
    """Programs that recognise text lay it, invisible, over the scan."""
    some = range(0, text.count_chars(), text.count_chars() // 20 + 1)
    objects = filter(None, (pdfium.FPDFText_GetTextObject(text, k) for k in some))
    modes = [*map(pdfium.FPDFTextObj_GetTextRenderMode, objects)]
    return 2 * modes.count(pdfium.FPDF_TEXTRENDERMODE_INVISIBLE) > len(modes)


def _glyphs(text: Any) -> Iterator[tuple[int, _Glyph]]:
    """Each with its quarter turns, and with coordinates in which it is upright."""
    box, matrix, x, y = pdfium.FS_RECTF(), pdfium.FS_MATRIX(), ctypes.c_double(), ctypes.c_double()
    raw, high, size = text.raw, 0, 9.0
    for k in range(text.count_chars()):
        code = pdfium.FPDFText_GetUnicode(raw, k)
        if code in (32, 0xA0) or code in (10, 13) and pdfium.FPDFText_IsGenerated(raw, k):
            continue
        if 0xD800 <= code < 0xDC00:  # the first half of a letter of mathematics
            high = code
            continue
        code = (
            0x10000 + (high - 0xD800 << 10) + code - 0xDC00
            if high and 0xDC00 <= code < 0xE000
            else code
        )
        pdfium.FPDFText_GetLooseCharBox(raw, k, box)
        pdfium.FPDFText_GetMatrix(raw, k, matrix)
        pdfium.FPDFText_GetCharOrigin(raw, k, x, y)
        quarters = atan2(matrix.b, matrix.a) / (pi / 2)
        if abs(quarters - round(quarters)) > 0.1:  # a watermark
            continue
        turns = round(quarters) % 4
        left, down = _upright(x.value, y.value, turns)
        corners = _upright(box.left, box.top, turns), _upright(box.right, box.bottom, turns)
        height = abs(corners[0][1] - corners[1][1])
        stated = abs(pdfium.FPDFText_GetFontSize(raw, k)) * hypot(matrix.c, matrix.d)
        size = stated if height / 4 < stated < 3 * height else size  # bitmap fonts state any
        sign = chr(code) if 0 < code < 0xD800 or 0xE000 <= code < 0x110000 else "\ufffd"
        if not (sign.isascii() and sign.isprintable()):
            sign = "-" if _is_dash(text, k, turns, down, size) else plain(sign).lstrip("^") or ""
        if sign.strip():
            yield turns, _Glyph(sign, left, max(corners[0][0], corners[1][0]), down, size)


def _upright(x: float, y: float, turns: int) -> tuple[float, float]:
    return [(x, -y), (y, x), (-x, y), (-y, -x)][turns]


def _is_dash(text: Any, k: int, turns: int, baseline: float, size: float) -> bool:
    """Many fonts give their minus sign no meaning, or a letter's. Its shape tells."""
    left, bottom, right, top = text.get_charbox(k)
    (x0, y0), (x1, y1) = _upright(left, top, turns), _upright(right, bottom, turns)
    rise = (baseline - (y0 + y1) / 2) / size
    return abs(y1 - y0) < 0.12 * size and abs(x1 - x0) > 0.3 * size and 0.12 < rise < 0.45


def _directions(text: Any) -> list[list[_Phrase]]:
    """The phrases of each direction in which the page has text."""
    found: dict[int, list[_Phrase]] = defaultdict(list)
    for order, (turns, glyph) in enumerate(_glyphs(text)):
        if not (found[turns] and found[turns][-1].takes(glyph)):
            spans = [(glyph.start, glyph.end)] * len(glyph.text)
            found[turns].append(_Phrase(*glyph, order, spans))
    sizes = {turns: sum(len(each.text) for each in phrases) for turns, phrases in found.items()}
    main = max(sizes, key=sizes.__getitem__, default=0)
    for turns, phrases in found.items():
        # Turned text without a table of its own may label the rows of an upright one.
        if turns != main and sum(has_decimals(each.text) for each in phrases) < 3:
            labels = (
                p for p in phrases if len(p.text) < 25 and not re.fullmatch(r"\d{1,3}", p.text)
            )
            found[main] += [_turned(each, (main - turns) % 4) for each in labels]
    return list(found.values())


def _turned(phrase: _Phrase, turns: int) -> _Phrase:
    """As one upright character at its centre."""
    x, y = _upright((phrase.start + phrase.end) / 2, phrase.size / 3 - phrase.y, turns)
    span = x - phrase.size / 2, x + phrase.size / 2
    spans = [span] * len(phrase.text)
    return replace(phrase, start=span[0], end=span[1], y=y + phrase.size / 3, spans=spans)


def _without_line_numbers(phrases: list[_Phrase]) -> list[_Phrase]:
    """A manuscript under review counts its lines: in a margin, and right beside prose as well."""
    prose = [each for each in phrases if len(each.text) > 30]
    margins: dict[tuple[bool, int], list[_Phrase]] = defaultdict(list)
    for each in (each for each in phrases if re.fullmatch("[0-9]{1,5}", each.text)):
        margins[True, round(each.start / 3)].append(each)
        margins[False, round(each.end / 3)].append(each)

    def is_beside_prose(each: _Phrase) -> bool:
        level = (line for line in prose if abs(line.y - each.y) < line.size)
        return any(max(p.start - each.end, each.start - p.end) < 5 * p.size for p in level)

    numbers: set[int] = set()
    for margin in margins.values():
        values = [int(each.text) for each in sorted(margin, key=lambda each: each.y)]
        counts = sum(b - a in (1, 5) for a, b in pairwise(values)) > 0.6 * len(values)
        if counts and 4 * sum(map(is_beside_prose, margin)) > len(margin):
            numbers.update(map(id, margin))
    return [each for each in phrases if id(each) not in numbers]


def _middle(phrases: list[_Phrase]) -> float:
    """Where the page would have the gap between two columns: the least text crosses there."""
    left, right = min(each.start for each in phrases), max(each.end for each in phrases)
    places = [left + (right - left) * (0.5 + k / 100) for k in sorted(range(-15, 16), key=abs)]
    return min(places, key=lambda x: sum(len(p.text) ** 2 for p in phrases if p.start < x < p.end))


def _stretches(phrases: list[_Phrase]) -> list[Stretch]:
    """The tables that cross the middle of the page, and then those of its left and right column."""
    middle = _middle(phrases)
    lines = _lines(phrases)
    pieces = [_pieces(line, phrases, middle) for line in lines]

    def crosses(line: list[_Phrase]) -> bool:
        return line[0].start < middle < line[-1].end

    whole = [_row(k, line) for k, line in enumerate(lines)]
    parted = {k for k, parts in enumerate(pieces) if len(parts) > 1}

    def is_wide(table: Stretch) -> bool:
        """Most rows cross, or else the header does: merged labels alone may be on one side."""
        span = range((table.head or table.body)[0].number, table.body[-1].number + 1)
        headed = any(crosses(lines[row.number]) and len(row.cells) > 2 for row in table.head)
        most = 2 * sum(crosses(lines[row.number]) for row in table.body) > len(table.body)
        return most or headed and parted.isdisjoint(span)

    found = [*filter(is_wide, stretches([row for row in whole if row.number not in parted], whole))]
    taken = {row.number for each in found for row in [*each.head, *each.body]}
    for is_left in (True, False):
        rows = [
            _row(k, piece)
            for k, parts in enumerate(pieces)
            for piece in parts
            if k not in taken and (crosses(piece) or (piece[0].start < middle) == is_left)
        ]
        more = stretches(rows, rows)
        taken |= {r.number for each in more for r in each.body if r.start < middle < r.end}
        found += more
    order = {k: line[0].order for k, line in enumerate(lines)}
    return sorted(found, key=lambda each: (each.body[0].start > middle, order[each.body[0].number]))


def _lines(phrases: list[_Phrase]) -> list[list[_Phrase]]:
    lines: list[list[_Phrase]] = []
    for each in sorted(phrases, key=lambda each: each.y):
        if lines and each.y - lines[-1][0].y < 0.35 * min(each.size, lines[-1][0].size):
            lines[-1].append(each)
        else:
            lines.append([each])
    return [sorted(line, key=lambda each: each.start) for line in lines]


def _pieces(line: list[_Phrase], phrases: list[_Phrase], middle: float) -> list[list[_Phrase]]:
    """Two columns of a page share a baseline by chance: the file sets much else between them."""
    for k, (a, b) in enumerate(pairwise(line), start=1):
        if a.end <= middle <= b.start:
            first, last = sorted([a.order, b.order])
            between = (each for each in phrases if first < each.order < last)
            prose = max(len(a.text), len(b.text)) > PROSE and len((a.text + b.text).split()) > 9
            if prose or any(abs(each.y - a.y) > 3.5 * a.size for each in between):
                return [line[:k], line[k:]]
    return [line]


def _row(number: int, line: list[_Phrase]) -> Row:
    text, spans = line[0].text, [*line[0].spans]
    gaps = [(each.start - before.end) / before.size for before, each in pairwise(line)]
    words = sum(bool(re.fullmatch(r"[a-z-]+[.,]?", each.text)) for each in line)
    justified = words > 2 and len(line) > 4 and max(gaps) < min(1.3, 1.6 * median(gaps))
    justified &= 2 * sum(is_number(each.text) for each in line) < words
    for (before, each), gap in zip(pairwise(line), gaps, strict=True):
        space = " " * ((gap > SPACE) + (gap > WIDE and not justified or gap < -1))
        text += space + each.text
        spans += [(before.end, each.start)] * len(space) + each.spans
    size = max(each.size for each in line)
    text = re.sub(r"(?<=[0-9])( ?)\?(?= ?10\^)", r"\1×", text)  # no other sign stands there
    return Row(number, text, spans, line[0].y, 1.2 * size)
