"""A document that is a sequence of headings, paragraphs and tables: Markdown, HTML or Word."""

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from cpso_lite.errors import InputError
from cpso_tools.tables.captions import CAPTION, promises_results
from cpso_tools.tables.cells import holds_a_row
from cpso_tools.tables.formats.grid import (
    LINED_UP,
    MAX_SPAN,
    NO_TABLE,
    Document,
    Grid,
    Line,
    over_columns,
)
from cpso_tools.tables.results import Unread

NEAR = 3  # blocks between a caption and its table
MAX_CELLS = 10**6  # of a table, with its merged cells spread out


class Paragraph(NamedTuple):
    text: str
    level: int = 0  # of a heading, from 1


class Span(NamedTuple):
    text: str
    width: int = 1
    height: int = 1


Block = Paragraph | Grid | Unread


def spread(rows: Iterable[tuple[int, list[Span]]]) -> list[Line]:
    """Numbered rows of cells that may be merged. As in HTML, a covered cell is not listed."""
    lines: list[Line] = []
    covered: dict[tuple[int, int], str] = {}
    for row, (number, spans) in enumerate(rows):
        cells: list[str] = []
        for span in [*spans, None]:
            while (row, len(cells)) in covered:
                cells.append(covered[row, len(cells)])
            for text in over_columns(span.text, min(span.width, MAX_SPAN)) if span else ():
                assert span
                below = range(row + 1, row + min(span.height, MAX_SPAN))
                covered |= {(k, len(cells)): text for k in below}
                cells.append(text)
            if len(covered) + row * len(cells) > MAX_CELLS:
                raise InputError(f"a table is above the limit of {MAX_CELLS:,} cells")
        lines.append(Line(number, cells))
    return [line for line in lines if any(line.cells)]


def loose_rows(blocks: list[Block]) -> list[Block]:
    """The first paragraph of each table that was set with tabs or spaces."""
    runs = groupby(blocks, lambda each: isinstance(each, Paragraph) and holds_a_row(each.text))
    firsts = [next(run) for is_row, run in runs if is_row]
    texts = [each.text for each in firsts if isinstance(each, Paragraph)]
    return [Unread(f"from {text!r:.60}", LINED_UP, like_results=True) for text in texts]


def document(blocks: list[Block]) -> Document:
    """Each table gets the headings of its sections, and its caption or the paragraph above it."""
    found = Document(left_out=[each for each in blocks if isinstance(each, Unread)])
    blocks = [b for b in blocks if isinstance(b, Grid) or isinstance(b, Paragraph) and b.text]
    texts = [each.text if isinstance(each, Paragraph) else "" for each in blocks]
    captions = [k for k, text in enumerate(texts) if CAPTION.match(text)]
    tables = [k for k, each in enumerate(blocks) if isinstance(each, Grid)]
    after = sum(k - 1 in tables for k in captions)
    below = after > sum(
        k + 1 in tables or k + 2 in tables and k - 1 not in tables for k in captions
    )
    sections: dict[int, str] = {}
    last = -1
    for k, each in enumerate(blocks):
        if isinstance(each, Paragraph) and each.level:
            sections = {n: text for n, text in sections.items() if n < each.level}
            sections[each.level], last = each.text, k - (k in captions)
        elif isinstance(each, Grid):
            start = max([c for c in captions if max(last, k - NEAR - 1) < c < k], default=k - 1)
            above = texts[max(start, last + 1) : k]
            if below:
                above = texts[k + 1 : k + 2] if k + 1 in captions else []
            nearest = each.title or " ".join(above)
            # The last line counts most. Prose mentions other problems too.
            is_prose = len(nearest) > 100 and not (each.title or CAPTION.match(nearest))
            title = [nearest, *sections.values()] if is_prose else [*sections.values(), nearest]
            found.grids.append(replace(each, title="\n".join(filter(None, title))))
            last = k
    for k in captions:
        if promises_results(texts[k]) and not any(-1 <= at - k <= NEAR for at in tables):
            found.left_out.append(Unread(f"{texts[k]!r:.60}", NO_TABLE, like_results=True))
    rows = (" | ".join(line.cells) for grid in found.grids for line in grid.lines)
    found.prose = "\n".join(
        [*texts, *(row for row in rows if re.match(r"(?i)[a-z ]*runs \|", row))]
    )
    return found
