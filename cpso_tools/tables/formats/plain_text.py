"""Text without markup: cells between separators, or else between spaces."""

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import groupby

from cpso_tools.tables.cells import DECIMALS, clean, has_decimal_commas, has_decimals, is_number
from cpso_tools.tables.formats import pasted
from cpso_tools.tables.formats.grid import Document, Grid, Line
from cpso_tools.tables.headings import role
from cpso_tools.tables.results import Unread
from cpso_tools.tables.spreadsheet import SEPARATORS, split_rows

_GROUPED = re.compile(r"-?[1-9][0-9]{0,2}(\.[0-9]{3})+")
SAMPLE = 200_000  # characters on which the separator is chosen


def is_plain_table(text: str) -> bool:
    """Whether it starts as what --extract writes, whose cells may quote any markup."""
    return {"result", "statistic", "published"} <= {*re.findall(r"\w+", text.partition("\n")[0])}


def read(text: str) -> Document:
    if is_plain_table(text):
        separator = max(SEPARATORS, key=text.partition("\n")[0].count)
        return Document([_delimited(text, separator, str.strip)])
    below = _captions_below(text)
    grids = [replace(grid, below=below) for grid in _grids(text)]
    return Document(grids, _in_no_table(text, grids), text[:SAMPLE])


def _in_no_table(text: str, grids: list[Grid]) -> list[Unread]:
    """Lines of measured values, with a label at most, whose digits are in none of the grids."""
    if any(grid.separator != " " for grid in grids):  # then each line is a row
        return []
    cells = (cell for grid in grids for line in grid.lines for cell in line.cells)
    shown = {*DECIMALS.findall(" ".join(cells))}
    lost = {
        k: {*DECIMALS.findall(line)} - shown
        for k, line in enumerate(text.split("\n"), start=1)
        if len(re.findall(r"[^\W\d]{2,}", line)) < 3 and not re.search("[=≤≥<>,]", line)
    }
    lines = [k for k, digits in lost.items() if digits]
    if sum(len(lost[k]) for k in lines) < 3:
        return []
    place = f"the numbers of {len(lines)} lines, from line {lines[0]} to {lines[-1]}"
    return [
        Unread(
            place,
            "they are in no table that was recognised: if they are results, put them under a "
            "header row",
            like_results=True,
        )
    ]


def _captions_below(text: str) -> tuple[tuple[int, str], ...]:
    """The captions with their lines, if the first has a table before it and the last none after."""
    caption = r"(?im)^[ *_#]*table ?[0-9IVX]+[*_]*([:.][*_]* *\S.*|[:.*_ ]*\n.*| (?-i:[A-Z]).*)"
    found = list(re.finditer(caption, text))
    if not found or has_decimals(text[found[-1].end() :]):
        return ()
    if not has_decimals(text[: found[0].start()]):
        return ()
    return tuple((text.count("\n", 0, match.start()) + 1, clean(match[0])) for match in found[:100])


def _grids(text: str) -> list[Grid]:
    """Whichever way to part the cells gives more that can be read."""
    scores = {mark: _score([_delimited(text[:SAMPLE], mark, _trimmed)]) for mark in SEPARATORS}
    separator = max(scores, key=scores.__getitem__)
    headed, numbers = scores[separator]
    widths = {len(line.cells) for line in _delimited(text[:SAMPLE], separator, str).lines[:-1]}
    even = len(widths) == 1 and min(widths) > 1
    if numbers and (even or (headed and separator in "\t|")):
        # neither comes about by chance
        return [_delimited(text, separator)]
    # Spaces also split most tables that have a separator, so they must do far better.
    spaced = pasted.read(text[:SAMPLE])
    if _score(spaced) > (headed, 2 * numbers) or not (numbers or headed):
        spaced = pasted.read(text) if len(text) > SAMPLE else spaced
        return spaced or [_delimited(text, separator)]
    return [_delimited(text, separator)]


def _score(grids: list[Grid]) -> tuple[bool, int]:
    cells = [cell for grid in grids for line in grid.lines if line.cells[1:] for cell in line.cells]
    torn = any(re.fullmatch(r"[(\[]-?[0-9.]+", cell) for cell in cells)  # a point, at its commas
    numbers = 0 if torn else sum(map(is_number, cells))
    return len({role(cell) for cell in cells} - {None, "aside"}) > 1, numbers


def _trimmed(cell: str) -> str:
    """As `clean`, but quick on the long cells that a wrong separator leaves."""
    return clean(cell) if len(cell) < 40 else cell


def _delimited(text: str, separator: str, tidy: Callable[[str], str] = clean) -> Grid:
    rows = enumerate(split_rows(text, separator), start=1)
    lines = [Line(number, list(map(tidy, row))) for number, row in rows]
    lines = [part for line in lines for part in _unfolded(line)] if separator == "|" else lines
    filled = _points_doubted([line for line in lines if any(line.cells)])
    return Grid(f"text with {SEPARATORS[separator]} between cells", filled, separator=separator)


def _unfolded(line: Line) -> list[Line]:
    """A web page's table may be copied as one line, with an empty cell between its equal rows."""
    cells = enumerate(line.cells, start=1)
    rows = [dict(run) for filled, run in groupby(cells, lambda pair: bool(pair[1])) if filled]
    if len(rows) < 3 or len({*map(len, rows)}) > 1:
        return [line]
    if any(is_number(row[min(row)]) or not any(map(is_number, row.values())) for row in rows):
        return [line]
    margin = [*range(1, min(rows[0]))]
    return [
        Line(line.number, [""] * len(margin) + [*row.values()], columns=[*margin, *row])
        for row in rows
    ]


def _points_doubted(lines: list[Line]) -> list[Line]:
    """Where decimals follow a comma, and never surely a point, 46.559 may be 46559."""
    cells = [cell for line in lines for cell in line.cells]
    pointed = (cell for cell in cells if "." in cell and "," not in cell and is_number(cell))
    if not has_decimal_commas(cells) or not all(map(_GROUPED.fullmatch, pointed)):
        return lines
    return [line._replace(fault=thousands_doubt(line.cells)) for line in lines]


def thousands_doubt(cells: list[str]) -> str:
    doubt = ", whose point may separate thousands: remove it, or write a decimal comma"
    return next((cell + doubt for cell in cells if _GROUPED.fullmatch(cell)), "")
