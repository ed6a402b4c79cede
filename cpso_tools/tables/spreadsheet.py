"""Reading a table as people save it: any usual encoding, separator and way to write a number."""

import codecs
import csv
import io
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from cpso_lite.errors import InputError
from cpso_tools.tables.cells import Comma, number, plain

MAX_BYTES = 20 * 10**6
SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}


@dataclass(frozen=True)
class Row:
    where: str  # the file and the row, for messages
    cells: dict[str, str]  # by lower-case column name; blank ones are left out
    separator: str

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.where}: {cause}")

    def number(self, column: str) -> Decimal:
        """The cell's number, with the digits that it was written with."""
        comma: Comma = "unknown" if self.separator == "," else "decimal"
        try:
            return number("".join(self.cells[column].split()), comma).value
        except InputError as error:
            raise self.error(f"{column} {error}") from None


def read_rows(path: Path, is_header: Callable[[list[str]], bool], needs: str) -> list[Row]:
    """The rows below the first line that `is_header` accepts, which `needs` describes."""
    data = read_bytes(path)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{path.name} is a workbook: save it as CSV")
    text = plain(decode(data))
    for separator in SEPARATORS:
        header = None
        rows = []
        for count, raw in enumerate(split_rows(text, separator, path.name), start=1):
            cells = [cell.strip() for cell in raw]
            names = [cell.lower() for cell in cells]
            if not any(cells):
                continue
            if not header:
                if is_header(names):
                    header = names
            elif names != header and not cells[0].startswith("#"):
                rows.append(_row(f"{path.name}, row {count}", header, cells, separator))
        if header:
            return rows
    raise InputError(f"{path.name} has no header row with {needs}")


def split_rows(text: str, separator: str, name: str = "the file") -> Iterator[list[str]]:
    """The cells of each row of a CSV text."""
    rows = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    try:
        yield from rows
    except csv.Error as error:
        raise InputError(f"{name}, row {rows.line_num}: {error}") from error


def _row(where: str, header: list[str], cells: list[str], separator: str) -> Row:
    row = Row(where, {}, separator)
    if any(cells[len(header) :]):
        hint = " (decimal commas need semicolons between the cells)" if separator == "," else ""
        raise row.error(f"more cells than the header has columns{hint}")
    for name, cell in zip(header, cells, strict=False):
        if name and cell and row.cells.setdefault(name, cell) != cell:
            raise row.error(f"two columns are called {name!r}")
    return row


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error
    if len(data) > MAX_BYTES:
        raise InputError(f"{path.name} is above the limit of {MAX_BYTES // 10**6} MB")
    return data


def decode(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        text = data.decode("utf-32", "replace")
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = data.decode("utf-16", "replace")
    elif data.count(0) > len(data) / 4:  # UTF-16 without a mark
        little_endian = data[1::2].count(0) > data[::2].count(0)
        text = data.decode("utf-16-le" if little_endian else "utf-16-be", "replace")
    else:
        try:
            text = data.decode("utf-8")
        except UnicodeDecodeError:  # digits and dashes are the same in Windows' code pages
            text = data.decode("cp1252", "replace")
    return text.removeprefix("\ufeff")
