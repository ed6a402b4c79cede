"""The papers' published tables. data/published/README.md describes the files."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cpso_lite.errors import InputError, unknown
from cpso_lite.problems import get_problem
from cpso_study.paths import PUBLISHED
from cpso_study.replication.published_cells import LOCATIONS, PERFORMANCE, RATES, sign_of
from cpso_study.replication.published_number import Comma, PublishedNumber, number, plain

TEXTS = ["table", "algorithm", "problem", "measure", "statistic", "printed", "note"]
NUMBERS = ["evaluations", "value", "count"]
NEEDED = ["algorithm", "problem", "measure", "printed"]
STATISTICS = (*LOCATIONS, "std", "")
IMPOSSIBLE = ("misprint", "order", "range", "std", "below-optimum", "infeasible", "test")
REFERENCE_UNIT = 1e-10  # errors are taken from optima that the CEC 2006 report gives to 10 decimals

Row = dict[str, str]  # by lower-case column name, without the blank cells


def load(name: str) -> pd.DataFrame:
    return read(PUBLISHED / f"{name}.csv")


def read(path: Path) -> pd.DataFrame:
    """One row a published cell, with its `unit` (the last digit) and its `flaw`, if impossible."""
    cells = list(_cells(path)) if path.exists() else []
    _negate_maxima(cells)
    frame = pd.DataFrame(cells, columns=[*TEXTS, *NUMBERS, "unit", "flaw"])
    return frame.astype(dict.fromkeys([*NUMBERS, "unit"], float))


def without_count(printed: str) -> str:
    """A cell's text, less the count in brackets."""
    return re.sub(r"\s*\(.*", "", printed)


def _cells(path: Path) -> Iterator[dict[str, Any]]:
    text = _text(path)
    separator = _separator(text, path.name)
    comma: Comma = "unknown" if separator == "," else "decimal"
    lines = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    header: list[str] = []
    try:
        for line in lines:
            texts = [cell.strip() for cell in line]
            names = [cell.lower() for cell in texts]
            if set(NEEDED).issubset(names):
                header = names
            elif header and any(texts) and not texts[0].startswith("#"):
                yield _cell(_row(header, texts), comma)
    except (InputError, csv.Error) as error:
        raise InputError(f"{path.name}, row {lines.line_num}: {error}") from None


def _text(path: Path) -> str:
    """In any of the encodings in which a spreadsheet saves CSV."""
    data = path.read_bytes()
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return plain(data.decode("utf-16", "replace"))
    try:
        return plain(data.decode("utf-8-sig"))
    except UnicodeDecodeError:
        return plain(data.decode("cp1252", "replace"))


def _separator(text: str, file: str) -> str:
    """The one between the names in the header."""
    for line in text.lower().splitlines():
        for separator in ",;\t|":
            if set(NEEDED).issubset(name.strip(' "') for name in line.split(separator)):
                return separator
    raise InputError(f"{file} is no CSV file that has a header row with {', '.join(NEEDED)}")


def _row(header: list[str], texts: list[str]) -> Row:
    if any(texts[len(header) :]):
        hint = "decimal commas need semicolons between the cells"
        raise InputError(f"more cells than the header has columns ({hint})")
    row: Row = {}
    for name, text in zip(header, texts, strict=False):
        if name and text and row.setdefault(name, text) != text:
            raise InputError(f"two columns are called {name!r}")
    return row


def _cell(row: Row, comma: Comma) -> dict[str, Any]:
    cell: dict[str, Any] = {name: row.get(name, "") for name in TEXTS}
    cell |= {name: cell[name].lower() for name in ("algorithm", "measure", "statistic")}
    for name in NUMBERS:
        cell[name] = float(_number(row[name], comma, name)) if name in row else np.nan
    if cell["problem"]:
        cell["problem"] = get_problem(cell["problem"]).name
    if cell["statistic"] not in STATISTICS:
        raise unknown("statistic", cell["statistic"], STATISTICS)
    remarks = [part.partition(": ") for part in cell["note"].split("; ")]
    cell["flaw"] = next((remark for tag, _, remark in remarks if tag in IMPOSSIBLE), "")
    cell["has_value"] = "value" in row
    return cell | _value_and_unit(cell, comma)


def _value_and_unit(cell: dict[str, Any], comma: Comma) -> dict[str, float]:
    """From the published digits. A `value` that the file states takes precedence."""
    digits = without_count(cell["printed"])
    measure = cell["measure"]
    is_needed = cell["statistic"] or (measure in (*RATES, PERFORMANCE) and not cell["has_value"])
    has_three_numbers = measure.startswith("violated_over")
    if not is_needed or digits in ("", "-") or cell["flaw"] or has_three_numbers:
        return {"unit": 0.0}
    published = _number(digits, comma, "printed")
    if measure in RATES:
        return {"value": published.share, "unit": 0.0}
    value = cell["value"] if cell["has_value"] else float(published)
    if measure == "error":
        return {"value": value, "unit": max(published.unit if value else 0, REFERENCE_UNIT)}
    return {"value": value, "unit": published.last_digit}


def _number(text: str, comma: Comma, column: str) -> PublishedNumber:
    return number("".join(text.split()), comma, column)


def _negate_maxima(cells: list[dict[str, Any]]) -> None:
    """Where the file states no `value`, a table's first statistic shows its sign."""
    signs: dict[tuple[str, str, str], int] = {}
    for cell in cells:
        is_f = cell["measure"] == "objective" and cell["statistic"] in LOCATIONS
        if is_f and not cell["has_value"] and not np.isnan(cell["value"]):
            key = cell["table"], cell["algorithm"], cell["problem"]
            cell["value"] *= signs.setdefault(key, sign_of(cell["problem"], cell["value"]))
