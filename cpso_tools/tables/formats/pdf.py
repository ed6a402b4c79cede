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
from cpso_tools.tables.formats.positions import PROSE, Row, TableRows, find_tables
from cpso_tools.tables.formats.positions_grid import grid_lines
from cpso_tools.tables.headings import Headings
from cpso_tools.tables.results import Unread

MAX_PAGES = 300
MAX_CHARACTERS = 100_000  # on a page
# Gaps, as shares of the type size.
SPACE = 0.14  # between two words
THIN = 0.21  # between two groups of digits
WIDE = 0.62  # between two cells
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
        """Adds the glyph, if it continues this phrase."""
        gap = (glyph.start - self.end) / self.size
        rise = (self.y - glyph.y) / self.size
        # The smallest type has superscripts of its own size.
        small = glyph.size < 0.9 * self.size or (rise > 0.25 and -0.2 < gap < SPACE)
        if not -0.9 < gap < WIDE or abs(rise) > (0.65 if small else 0.25):
            return False
        level = 0
        if small and rise > 0.15:
            level = 1
        elif small and rise < -0.08:
            level = -1
        added = self._separator(glyph, gap, level) + glyph.text
        self.text += added
        self.spans += [(glyph.start, glyph.end)] * len(added)
        self.end = max(self.end, glyph.end)
        self.level = level
        if len(self.text) < 4:
            self.size = max(self.size, glyph.size)
        return True

    def _separator(self, glyph: _Glyph, gap: float, level: int) -> str:
        """What goes before a glyph: the mark of a superscript or subscript, a space, or nothing."""
        if level and level != self.level:
            return "^" if level > 0 else "_"
        if self.text in ("0.", "-0.") and glyph.text.isdigit():
            return ""
        if self.text[-1].isdigit() and glyph.text.isdigit():
            back_on_baseline = self.level and not level
            return " " if gap > THIN or back_on_baseline else ""
        return " " if gap > SPACE else ""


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
        found.prose += " ".join(phrase.text for phrase in phrases) + "\n"
        titles = ""
        for table in filter(_is_table, _tables(phrases)):
            fault = _SCANNED if _is_recognised(text) else ""
            found.grids.append(_grid(table, place, found.grids, fault))
            titles += table.title
        found.left_out += _captions_without_table(phrases, titles, place)


def _captions_without_table(phrases: list[_Phrase], titles: str, place: str) -> Iterator[Unread]:
    """`titles` are those of the tables that were found."""
    for k, phrase in enumerate(phrases):
        caption = CAPTION.match(phrase.text)
        if caption and not re.search(rf"{re.escape(caption['name'])}\b", titles):
            opening = " ".join(part.text for part in phrases[k : k + 3])
            source = f"{place}, {caption['name']}"
            yield Unread(source, NO_TABLE, like_results=promises_results(opening))


def _is_table(table: TableRows) -> bool:
    """Unlike the axes of most figures, and most formulas."""
    measured = sum(has_decimals(cell.text) for row in table.body for cell in row.values)
    headed = any(Headings().weight([cell.text for cell in row.cells]) > 1 for row in table.head)
    return measured > 1 or headed or bool(CAPTION.match(table.title))


def _grid(table: TableRows, place: str, before: list[Grid], fault: str) -> Grid:
    lines = grid_lines(table)
    title = table.title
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
    box = pdfium.FS_RECTF()
    matrix = pdfium.FS_MATRIX()
    x = ctypes.c_double()
    y = ctypes.c_double()
    raw = text.raw
    size = 9.0
    for k, sign in _characters(text):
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
        if height / 4 < stated < 3 * height:  # bitmap fonts state any
            size = stated
        if not (sign.isascii() and sign.isprintable()):
            sign = "-" if _is_dash(text, k, turns, down, size) else plain(sign).lstrip("^")
        if sign.strip():
            yield turns, _Glyph(sign, left, max(corners[0][0], corners[1][0]), down, size)


def _characters(text: Any) -> Iterator[tuple[int, str]]:
    """Each with its index, but for spaces and the ends of lines."""
    raw = text.raw
    high = 0
    for k in range(text.count_chars()):
        code = pdfium.FPDFText_GetUnicode(raw, k)
        if code in (32, 0xA0) or (code in (10, 13) and pdfium.FPDFText_IsGenerated(raw, k)):
            continue
        if 0xD800 <= code < 0xDC00:  # the first half of a letter of mathematics
            high = code
            continue
        if high and 0xDC00 <= code < 0xE000:
            code = 0x10000 + ((high - 0xD800) << 10) + code - 0xDC00
        is_character = 0 < code < 0xD800 or 0xE000 <= code < 0x110000
        yield k, chr(code) if is_character else "\ufffd"


def _upright(x: float, y: float, turns: int) -> tuple[float, float]:
    return [(x, -y), (y, x), (-x, y), (-y, -x)][turns]


def _is_dash(text: Any, k: int, turns: int, baseline: float, size: float) -> bool:
    """Many fonts give their minus sign no meaning, or a letter's. Its shape tells."""
    left, bottom, right, top = text.get_charbox(k)
    x0, y0 = _upright(left, top, turns)
    x1, y1 = _upright(right, bottom, turns)
    rise = (baseline - (y0 + y1) / 2) / size
    return abs(y1 - y0) < 0.12 * size and abs(x1 - x0) > 0.3 * size and 0.12 < rise < 0.45


def _directions(text: Any) -> list[list[_Phrase]]:
    """The phrases of each direction in which the page has text."""
    found: dict[int, list[_Phrase]] = defaultdict(list)
    for order, (turns, glyph) in enumerate(_glyphs(text)):
        if not (found[turns] and found[turns][-1].takes(glyph)):
            spans = [(glyph.start, glyph.end)] * len(glyph.text)
            found[turns].append(_Phrase(*glyph, order, spans))
    sizes = {turns: sum(len(phrase.text) for phrase in phrases) for turns, phrases in found.items()}
    main = max(sizes, key=sizes.__getitem__, default=0)
    for turns, phrases in found.items():
        # Turned text without a table of its own may label the rows of an upright one.
        if turns != main and sum(has_decimals(phrase.text) for phrase in phrases) < 3:
            labels = (
                p for p in phrases if len(p.text) < 25 and not re.fullmatch(r"\d{1,3}", p.text)
            )
            found[main] += [_turned(phrase, (main - turns) % 4) for phrase in labels]
    return list(found.values())


def _turned(phrase: _Phrase, turns: int) -> _Phrase:
    """As one upright character at its centre."""
    x, y = _upright((phrase.start + phrase.end) / 2, phrase.size / 3 - phrase.y, turns)
    span = x - phrase.size / 2, x + phrase.size / 2
    spans = [span] * len(phrase.text)
    return replace(phrase, start=span[0], end=span[1], y=y + phrase.size / 3, spans=spans)


def _without_line_numbers(phrases: list[_Phrase]) -> list[_Phrase]:
    """A manuscript under review counts its lines: in a margin, and right beside prose as well."""
    prose = [phrase for phrase in phrases if len(phrase.text) > 30]
    margins: dict[tuple[bool, int], list[_Phrase]] = defaultdict(list)
    for phrase in (phrase for phrase in phrases if re.fullmatch("[0-9]{1,5}", phrase.text)):
        margins[True, round(phrase.start / 3)].append(phrase)
        margins[False, round(phrase.end / 3)].append(phrase)

    def is_beside_prose(phrase: _Phrase) -> bool:
        level = (line for line in prose if abs(line.y - phrase.y) < line.size)
        return any(max(p.start - phrase.end, phrase.start - p.end) < 5 * p.size for p in level)

    numbers: set[int] = set()
    for margin in margins.values():
        values = [int(phrase.text) for phrase in sorted(margin, key=lambda phrase: phrase.y)]
        counts = sum(b - a in (1, 5) for a, b in pairwise(values)) > 0.6 * len(values)
        if counts and 4 * sum(map(is_beside_prose, margin)) > len(margin):
            numbers.update(map(id, margin))
    return [phrase for phrase in phrases if id(phrase) not in numbers]


def _middle(phrases: list[_Phrase]) -> float:
    """Where the page would have the gap between two columns: the least text crosses there."""
    left = min(phrase.start for phrase in phrases)
    right = max(phrase.end for phrase in phrases)
    places = [left + (right - left) * (0.5 + k / 100) for k in sorted(range(-15, 16), key=abs)]
    return min(places, key=lambda x: sum(len(p.text) ** 2 for p in phrases if p.start < x < p.end))


def _tables(phrases: list[_Phrase]) -> list[TableRows]:
    """The tables that cross the middle of the page, and then those of its left and right column."""
    middle = _middle(phrases)
    lines = _lines(phrases)
    pieces = [_pieces(line, phrases, middle) for line in lines]
    parted = {k for k, parts in enumerate(pieces) if len(parts) > 1}
    found = _wide_tables(lines, parted, middle)
    taken = {row.number for table in found for row in [*table.head, *table.body]}
    for is_left in (True, False):
        rows = _rows_of_column(pieces, taken, middle, is_left)
        for table in find_tables(rows, rows):
            taken |= {row.number for row in table.body if row.start < middle < row.end}
            found.append(table)

    def position(table: TableRows) -> tuple[bool, int]:
        first = table.body[0]
        return first.start > middle, lines[first.number][0].order

    return sorted(found, key=position)


def _crosses(line: list[_Phrase], middle: float) -> bool:
    return line[0].start < middle < line[-1].end


def _wide_tables(lines: list[list[_Phrase]], parted: set[int], middle: float) -> list[TableRows]:
    """Those that cross the middle. The `parted` lines hold text of two columns of the page."""
    crossing = {k for k, line in enumerate(lines) if _crosses(line, middle)}

    def is_wide(table: TableRows) -> bool:
        """Most rows cross, or else the header does: merged labels alone may be on one side."""
        span = range(table.top.number, table.body[-1].number + 1)
        headed = any(row.number in crossing and len(row.cells) > 2 for row in table.head)
        most = 2 * sum(row.number in crossing for row in table.body) > len(table.body)
        return most or (headed and parted.isdisjoint(span))

    rows = [_row(k, line) for k, line in enumerate(lines)]
    whole = [row for row in rows if row.number not in parted]
    return [*filter(is_wide, find_tables(whole, rows))]


def _rows_of_column(
    pieces: list[list[list[_Phrase]]], taken: set[int], middle: float, is_left: bool
) -> list[Row]:
    """What each line that is not `taken` has on one side of the middle, or across it."""
    return [
        _row(k, piece)
        for k, parts in enumerate(pieces)
        for piece in parts
        if k not in taken and (_crosses(piece, middle) or (piece[0].start < middle) == is_left)
    ]


def _lines(phrases: list[_Phrase]) -> list[list[_Phrase]]:
    lines: list[list[_Phrase]] = []
    for phrase in sorted(phrases, key=lambda phrase: phrase.y):
        if lines and phrase.y - lines[-1][0].y < 0.35 * min(phrase.size, lines[-1][0].size):
            lines[-1].append(phrase)
        else:
            lines.append([phrase])
    return [sorted(line, key=lambda phrase: phrase.start) for line in lines]


def _pieces(line: list[_Phrase], phrases: list[_Phrase], middle: float) -> list[list[_Phrase]]:
    """Two columns of a page share a baseline by chance: the file sets much else between them."""
    for k, (a, b) in enumerate(pairwise(line), start=1):
        if a.end <= middle <= b.start:
            first, last = sorted([a.order, b.order])
            between = (phrase for phrase in phrases if first < phrase.order < last)
            prose = max(len(a.text), len(b.text)) > PROSE and len((a.text + b.text).split()) > 9
            if prose or any(abs(phrase.y - a.y) > 3.5 * a.size for phrase in between):
                return [line[:k], line[k:]]
    return [line]


def _row(number: int, line: list[_Phrase]) -> Row:
    text = line[0].text
    spans = [*line[0].spans]
    gaps = [(phrase.start - before.end) / before.size for before, phrase in pairwise(line)]
    justified = _is_justified(line, gaps)
    for (before, phrase), gap in zip(pairwise(line), gaps, strict=True):
        space = _spaces(gap, justified)
        text += space + phrase.text
        spans += [(before.end, phrase.start)] * len(space) + phrase.spans
    size = max(phrase.size for phrase in line)
    text = re.sub(r"(?<=[0-9])( ?)\?(?= ?10\^)", r"\1×", text)  # no other sign stands there
    return Row(number, text, spans, line[0].y, 1.2 * size)


def _is_justified(line: list[_Phrase], gaps: list[float]) -> bool:
    """Whether it is prose whose spaces were widened evenly to fill the line."""
    words = sum(bool(re.fullmatch(r"[a-z-]+[.,]?", phrase.text)) for phrase in line)
    numbers = sum(is_number(phrase.text) for phrase in line)
    is_prose = len(line) > 4 and words > max(2, 2 * numbers)
    return is_prose and max(gaps) < min(1.3, 1.6 * median(gaps))


def _spaces(gap: float, justified: bool) -> str:
    """Two between cells, and one between words, or between phrases that overlap."""
    if gap > WIDE and not justified:
        return "  "
    return " " if gap > SPACE or gap < -1 else ""
