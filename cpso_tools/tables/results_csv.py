"""The plain table as a CSV file, one number a row, for a user to correct in a spreadsheet."""

import csv
import re
from collections import defaultdict
from dataclasses import asdict
from itertools import count
from pathlib import Path
from typing import Any

from cpso_lite.errors import InputError
from cpso_tools.tables.formats.grid import Grid
from cpso_tools.tables.headings import RATES, STATISTICS
from cpso_tools.tables.results import MAX_RUNS, MEASURES, Cell, Result, Table, Unread

VERSION = 1
OF_RESULT = "algorithm problem measure checkpoint runs runs_in_text budget infeasible guess where"
COLUMNS = (
    "table result algorithm problem measure checkpoint statistic published count runs "
    "runs_in_text budget infeasible doubt guess note heading source where version"
)
UNREAD = {"unread": False, "skipped": True}  # in place of a statistic: whether it is like results
_STATISTIC = "|".join([*STATISTICS, *RATES, "performance", "f", "x[1-9][0-9]{0,3}"])


def write(tables: list[Table], path: Path) -> None:
    rows: list[dict[str, Any]] = []
    numbers = count(1)
    for table in tables:
        beside: dict[str, int] = {}  # an unread number is offered to the result of its row
        for result in table.results:
            shared = {name: getattr(result, name) for name in OF_RESULT.split()}
            shared |= {"table": table.name, "result": next(numbers)}
            shared["infeasible"] = "yes" if result.infeasible else ""
            beside.setdefault(result.where, shared["result"])
            rows += [shared | asdict(cell) for cell in result.cells]
        for unread in table.unread:
            row = unread.source.rpartition(", column")[0]
            rows.append(
                {
                    "table": table.name,
                    "result": beside.get(row) or beside.setdefault(row, next(numbers)),
                    "statistic": "skipped" if unread.like_results else "unread",
                    "note": unread.reason,
                    **{name: getattr(unread, name) for name in ("published", "heading", "source")},
                }
            )
    try:
        with path.open("w", encoding="utf-8-sig", newline="") as file:  # Excel needs the mark
            writer = csv.DictWriter(file, COLUMNS.split())
            writer.writeheader()
            writer.writerows(_guarded(row | {"version": VERSION}) for row in rows)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from error


def _guarded(row: dict[str, Any]) -> dict[str, Any]:
    """An apostrophe keeps a spreadsheet from dropping a number's zeros, or running a formula."""
    return {
        name: f"'{value}" if isinstance(value, str) and re.match(r"[-+=@'.0-9]", value) else value
        for name, value in row.items()
    }


def is_plain_table(grid: Grid) -> bool:
    return bool(grid.lines) and {"result", "statistic", "published"} <= {*_header(grid)}


def _header(grid: Grid) -> list[str]:
    return [cell.lower() for cell in grid.lines[0].cells]


def read(grid: Grid) -> list[Table]:
    header = _header(grid)
    if odd := [name for name in header if name and name not in COLUMNS.split()]:
        raise InputError(f"the plain table has no column {odd[0]!r}: put remarks under 'note'")
    tables: dict[str, Table] = {}
    results: dict[tuple[str, str], list[dict[str, str]]] = defaultdict(list)
    for line in grid.lines[1:]:
        row = dict.fromkeys(COLUMNS.split(), "")
        row |= {k: cell.removeprefix("'") for k, cell in zip(header, line.cells, strict=False)}
        row |= {"row": f"row {line.number}", "statistic": row["statistic"].lower()}
        row["source"] = row["source"] or row["row"]
        if any(line.cells[len(header) :]):
            raise InputError(f"{row['row']}: more cells than the header has columns")
        if row["version"] not in ("", str(VERSION)):
            raise InputError(f"{row['row']} is of version {row['version']}: upgrade cpso-lite")
        table = tables.setdefault(row["table"], Table(row["table"]))
        if row["statistic"] in UNREAD:
            parts = row["source"], row["note"], row["published"], row["heading"]
            table.unread.append(Unread(*parts, UNREAD[row["statistic"]]))
        elif not re.fullmatch(_STATISTIC, row["statistic"]) or not row["result"]:
            known = ", ".join([*STATISTICS, *RATES, "performance", "f", "x1", "x2", "...", *UNREAD])
            raise InputError(
                f"{row['row']} needs a number under 'result', and one of these under 'statistic': "
                f"{known}"
            )
        else:
            results[row["table"], row["result"]].append(row)
    for (name, _), rows in results.items():
        tables[name].results.append(_result(rows))
        tables[name].notes = [f"Read as a plain table of results, version {VERSION}"]
    return list(tables.values())


def _result(rows: list[dict[str, str]]) -> Result:
    first = rows[0]
    said = {"row": first["row"]}
    for name in OF_RESULT.split():  # one row may speak for all
        values = dict.fromkeys(row[name] for row in rows if row[name])
        if len(values) > 1:
            both = " and ".join(map(repr, values))
            raise InputError(
                f"result {first['result']}, from {first['row']}, has {name} {both}: give all its "
                "rows the same value"
            )
        said[name] = next(iter(values), "")
    cells: dict[str, Cell] = {}
    for row in rows:
        if row["statistic"] in cells:
            raise InputError(f"{row['row']}: result {row['result']} has {row['statistic']} twice")
        texts = (row[name] for name in ("statistic", "published", "source", "heading"))
        statistic, published, source, heading = texts
        cells[statistic] = Cell(
            statistic, published, source, heading, _whole(row, "count", 0), row["doubt"]
        )
    for name, allowed in (("measure", MEASURES), ("infeasible", ("yes", "no"))):
        if said[name].lower() not in ("", *allowed):
            raise InputError(
                f"{first['row']}: {name} is {said[name]!r}, not {' or '.join(allowed)}"
            )
    return Result(
        said["where"] or first["source"],
        said["algorithm"],
        said["problem"],
        tuple(cells.values()),
        said["measure"].lower(),
        _whole(said, "checkpoint"),
        _whole(said, "runs", most=MAX_RUNS),
        _whole(said, "runs_in_text", most=MAX_RUNS),
        _whole(said, "budget"),
        said["infeasible"].lower() == "yes",
        said["guess"],
    )


def _whole(row: dict[str, str], name: str, least: int = 1, most: int = 10**15) -> int | None:
    text = row[name].removesuffix(".0")  # as pandas saves a column that has blanks
    if not text:
        return None
    if not re.fullmatch("[0-9]{1,15}", text) or not least <= int(text) <= most:
        span = f"a whole number from {least} to {most:,}"
        raise InputError(f"{row['row']}: {name} is {text!r:.40}, not {span}")
    return int(text)
