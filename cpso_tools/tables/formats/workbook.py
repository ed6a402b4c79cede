"""The sheets of an xlsx workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

import openpyxl
from openpyxl.utils import range_boundaries

from cpso_lite.errors import InputError
from cpso_tools.tables.cells import clean
from cpso_tools.tables.formats.grid import HIDDEN, Document, Grid, Line, Merged
from cpso_tools.tables.results import Unread
from cpso_tools.tables.spreadsheet import MAX_BYTES

MAX_MERGED_CELLS = 10**5  # openpyxl makes an object of each, though the file names only corners

Cells = dict[int, dict[int, str]]  # by row and column


def read(data: bytes, name: str, keep_hidden: bool) -> Document:
    _check_merged(zipfile.ZipFile(io.BytesIO(data)), name)
    with warnings.catch_warnings(action="ignore"):  # about styles and extensions
        workbook = openpyxl.load_workbook(io.BytesIO(data), data_only=True, rich_text=True)
        formulas = openpyxl.load_workbook(io.BytesIO(data))
    found = Document()
    for sheet in workbook.worksheets:
        place = f"sheet {sheet.title!r}"
        if sheet.sheet_state != "visible" and not keep_hidden:
            found.left_out.append(Unread(place, HIDDEN))
            continue
        rows = _rows(sheet, formulas[sheet.title])
        if not keep_hidden:
            found.left_out += [Unread(f"{place}, {at}", HIDDEN) for at in _drop_hidden(sheet, rows)]
        if lines := _lines(rows, sheet.title):
            where = place if len(workbook.worksheets) > 1 else ""
            grid = Grid(f"xlsx, {place}", lines, sheet.title, place=where, sheet=sheet.title)
            found.grids.append(grid)
    return found


def _check_merged(archive: zipfile.ZipFile, name: str) -> None:
    merged = rb'mergeCell ref="([A-Z]+[0-9]+:[A-Z]+[0-9]+)"'
    spans = [span for part in archive.namelist() for span in re.findall(merged, archive.read(part))]
    corners = [range_boundaries(span.decode()) for span in spans]
    if sum((c - a + 1) * (d - b + 1) for a, b, c, d in corners) > MAX_MERGED_CELLS:
        raise InputError(f"{name} merges more than the limit of {MAX_MERGED_CELLS:,} cells")


def _rows(sheet: Any, formulas: Any) -> Cells:
    rows: Cells = {}
    # The public iterators would create every empty cell up to the farthest formatted one.
    for (row, column), cell in sheet._cells.items():
        # A formula that was never computed shows as itself, and not as an empty cell.
        if text := _text(cell if cell.value is not None else formulas.cell(row, column)):
            rows.setdefault(row, {})[column] = text
    for span in sheet.merged_cells.ranges:
        if text := rows.get(span.min_row, {}).get(span.min_col, ""):
            for row, column in span.cells:
                rows.setdefault(row, {})[column] = (
                    Merged(text) if span.max_col > span.min_col else text
                )
    return rows


def _drop_hidden(sheet: Any, rows: Cells) -> Iterator[str]:
    for row in [k for k in rows if k in sheet.row_dimensions and sheet.row_dimensions[k].hidden]:
        del rows[row]
        yield f"row {row}"
    for row, cells in rows.items():
        struck = [column for column in cells if sheet.cell(row, column).font.strike]
        for column in struck:
            del cells[column]
        if struck:
            yield f"what is struck out in row {row}"
    spans = [(span.min, span.max) for span in sheet.column_dimensions.values() if span.hidden]
    for column in sorted({column for cells in rows.values() for column in cells}):
        if any(first <= column <= last for first, last in spans):
            for cells in rows.values():
                cells.pop(column, None)
            yield f"column {column}"


def _lines(rows: Cells, title: str) -> list[Line]:
    columns = sorted({column for cells in rows.values() for column in cells})
    if len(rows) * len(columns) > MAX_BYTES:
        raise InputError(f"the sheet {title!r} is above the limit of {MAX_BYTES:,} cells")
    return [
        Line(row, [cells.get(column, "") for column in columns], columns=columns)
        for row, cells in sorted(rows.items())
        if cells
    ]


def _text(cell: Any) -> str:
    """A number keeps the zeros that its format shows, and any digits that its format hides."""
    value = cell.value
    if isinstance(value, list):  # rich text
        return clean("".join(f"^{part}" if _is_raised(part) else str(part) for part in value))
    if isinstance(value, bool) or not isinstance(value, int | float):
        return clean("" if value is None else str(value))
    style = cell.number_format.split(";")[0]
    sign = "%" if "%" in style else ""
    scaled = "%" in re.sub(r'"[^"]*"|\\.', "", style)  # a quoted % is only a sign
    stored = f"{value * 100:.15g}" if scaled else repr(value).removesuffix(".0")
    if decimals := re.search(r"0\.(0+)(E?)", style):
        shown = f"{float(stored):.{len(decimals[1])}{decimals[2] or 'f'}}"
        return (shown if float(shown) == float(stored) else stored) + sign
    return stored + sign


def _is_raised(part: Any) -> bool:
    return getattr(getattr(part, "font", None), "vertAlign", None) == "superscript"
