"""What every format is read into."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from cpso_tools.tables.cells import Comma, has_decimal_commas
from cpso_tools.tables.results import Unread

MAX_SPAN = 200  # rows or columns of a merged cell
NO_TABLE = "no table was found at this caption: it may be a picture"
LINED_UP = (
    "these numbers are lined up with spaces or tabs, and not set as a table: to check them, copy "
    "them into a text file"
)
HIDDEN = "it is hidden in the document, so it is not judged"


class Merged(str):
    """The text of a cell that is merged over several columns."""


def over_columns(text: str, width: int) -> list[str]:
    """A cell's text, once for each column that the cell covers."""
    return [Merged(text) if width > 1 else text] * width


class Line(NamedTuple):
    number: int  # the row of a sheet or table, or the line of a file, from 1
    cells: list[str]  # cleaned; a merged cell is repeated over its span
    fault: str = ""  # why the cells may not stand under their headings
    guess: str = ""  # what was inferred in putting them there
    columns: Sequence[int] = ()  # each cell's in the file, if empty columns were left out


@dataclass(frozen=True)
class Grid:
    format: str  # for the report only
    lines: list[Line]  # none is empty
    title: str = ""  # what stands above the table: a section's heading, and then a caption
    below: tuple[tuple[int, str], ...] = ()  # each caption with its line, if they follow the tables
    place: str = ""  # where its rows are counted: a page and a table, a sheet, an included file
    sheet: str = ""  # its name, in a workbook
    separator: str = ""  # between the cells of a text file; a space if only spaces part them

    def caption_below(self, row: int) -> str:
        return next((text for line, text in self.below if line > row), "")

    def at(self, where: str) -> str:
        return f"{self.place}, {where}" if self.place else where

    @cached_property
    def comma(self) -> Comma:
        cells = (cell for line in self.lines for cell in line.cells)
        return "decimal" if self.separator == ";" or has_decimal_commas(cells) else "unknown"


@dataclass
class Document:
    grids: list[Grid] = field(default_factory=list)
    left_out: list[Unread] = field(default_factory=list)  # what is hidden, or could not be opened
    prose: str = ""
