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
            if span:
                below = range(row + 1, row + min(span.height, MAX_SPAN))
                for text in over_columns(span.text, min(span.width, MAX_SPAN)):
                    covered |= {(k, len(cells)): text for k in below}
                    cells.append(text)
            if len(covered) + row * len(cells) > MAX_CELLS:
                raise InputError(f"a table is above the limit of {MAX_CELLS:,} cells")
        lines.append(Line(number, cells))
    return [line for line in lines if any(line.cells)]


def loose_rows(blocks: list[Block]) -> list[Block]:
    """The first paragraph of each table that was set with tabs or spaces."""
    runs = groupby(blocks, lambda block: isinstance(block, Paragraph) and holds_a_row(block.text))
    firsts = [next(run) for is_row, run in runs if is_row]
    texts = [block.text for block in firsts if isinstance(block, Paragraph)]
    return [Unread(f"from {text!r:.60}", LINED_UP, like_results=True) for text in texts]


def document(blocks: list[Block]) -> Document:
    """Each table gets the headings of its sections, and its caption or the paragraph above it."""
    left_out = [block for block in blocks if isinstance(block, Unread)]
    blocks = [block for block in blocks if isinstance(block, Grid) or _text(block)]
    texts = [*map(_text, blocks)]
    captions = [k for k, text in enumerate(texts) if CAPTION.match(text)]
    tables = [k for k, block in enumerate(blocks) if isinstance(block, Grid)]
    grids = _titled_grids(blocks, captions, _are_below(captions, tables))
    for k in captions:
        if promises_results(texts[k]) and not any(-1 <= at - k <= NEAR for at in tables):
            left_out.append(Unread(f"{texts[k]!r:.60}", NO_TABLE, like_results=True))
    return Document(grids, left_out, prose="\n".join([*texts, *_rows_about_runs(grids)]))


def _text(block: Block) -> str:
    return block.text if isinstance(block, Paragraph) else ""


def _are_below(captions: list[int], tables: list[int]) -> bool:
    """Whether more of the captions follow a table than precede one."""
    following = sum(k - 1 in tables for k in captions)
    preceding = sum(k + 1 in tables or (k + 2 in tables and k - 1 not in tables) for k in captions)
    return following > preceding


def _titled_grids(blocks: list[Block], captions: list[int], captions_below: bool) -> list[Grid]:
    grids = []
    sections: dict[int, str] = {}
    taken = -1  # the last block that cannot be in the next table's caption
    for k, block in enumerate(blocks):
        if isinstance(block, Paragraph) and block.level:
            sections = {level: text for level, text in sections.items() if level < block.level}
            sections[block.level] = block.text
            taken = k - 1 if k in captions else k
        elif isinstance(block, Grid):
            if captions_below:
                beside = _text(blocks[k + 1]) if k + 1 in captions else ""
            else:
                beside = _text_above(blocks, k, captions, taken)
            grids.append(replace(block, title=_title(block, beside, [*sections.values()])))
            taken = k
    return grids


def _text_above(blocks: list[Block], table: int, captions: list[int], taken: int) -> str:
    """From the nearest caption down to the table, or else the one paragraph above it."""
    near = [k for k in captions if max(taken, table - NEAR - 1) < k < table]
    start = max(near, default=table - 1)
    return " ".join(map(_text, blocks[max(start, taken + 1) : table]))


def _title(grid: Grid, beside: str, sections: list[str]) -> str:
    """The last line counts most, so prose comes first: it mentions other problems too."""
    nearest = grid.title or beside
    is_prose = len(nearest) > 100 and not (grid.title or CAPTION.match(nearest))
    lines = [nearest, *sections] if is_prose else [*sections, nearest]
    return "\n".join(filter(None, lines))


def _rows_about_runs(grids: list[Grid]) -> list[str]:
    """A table of settings may give the number of runs, as the prose would."""
    rows = (" | ".join(line.cells) for grid in grids for line in grid.lines)
    return [row for row in rows if re.match(r"(?i)[a-z ]*runs \|", row)]
