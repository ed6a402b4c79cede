"""Rows that merged cells have disturbed: a label is lost or amid its block, or a cell is split."""

from collections import Counter
from dataclasses import replace
from itertools import groupby, pairwise, takewhile

from cpso_tools.tables.cells import has_decimals, is_blank, is_number
from cpso_tools.tables.formats.grid import Grid, Line
from cpso_tools.tables.headings import holds_values, role
from cpso_tools.tables.layout import MAX_STUB, column
from cpso_tools.tables.placed import part_of
from cpso_tools.tables.problem_names import id_of, is_problem


def mended(grid: Grid) -> Grid:
    lines = _shifted_back(_with_second_lines(grid.lines))
    lines = [*map(_with_corner, lines, lines[1:]), *lines[-1:]]
    for k in reversed(range(MAX_STUB - 1)):
        lines = _spread(lines, k)
    return replace(grid, lines=[line for line in lines if any(line.cells)])


def _with_second_lines(lines: list[Line]) -> list[Line]:
    """A deviation may stand under its mean, in brackets or after a ±, in a row with no label."""
    joined: list[Line] = []
    for line in lines:
        above = joined[-1].cells if joined else []
        filled = {
            k: cell for k, cell in enumerate(line.cells) if cell and above[k : k + 1] != [cell]
        }
        wholes = {
            k: f"{above[k]} {cell}" for k, cell in filled.items() if above[k:] and cell[0] in "(±"
        }
        if filled and len(wholes) == len(filled) and all(map(is_number, wholes.values())):
            cells = [part_of(cell, wholes.get(k, cell)) for k, cell in enumerate(above)]
            joined[-1] = joined[-1]._replace(cells=cells)
        else:
            joined.append(line)
    return joined


def _is_word(cell: str) -> bool:
    return not (is_number(cell) or is_blank(cell)) or cell.lower() == "none"


def _extent(line: Line) -> tuple[int, int]:
    """Where a row's numbers start, and where its cells end."""
    first = next(k for k, cell in enumerate(line.cells) if is_number(cell))
    return first, max(k for k, cell in enumerate(line.cells) if cell) + 1


def _shifted_back(lines: list[Line]) -> list[Line]:
    """A row whose numbers start under the words of the full row above it has lost a label."""
    mended: list[Line] = []
    full = None
    for line in lines:
        if sum(map(is_number, line.cells)) < 2:
            full = None if sum(map(_is_word, line.cells)) > 2 else full  # a new header
        elif full is None or _extent(line)[1] >= _extent(full)[1]:
            full = line
        elif (lost := _extent(full)[0] - (first := _extent(line)[0])) > 0:
            if _is_word(full.cells[first]) and _extent(line)[1] + lost == _extent(full)[1]:
                line = line._replace(cells=[""] * lost + line.cells[: _extent(line)[1]])
            elif _is_word(full.cells[first]) and has_decimals(line.cells[first]):
                line = line._replace(fault=f"a number stands where row {full.number} has a label")
        mended.append(line)
    return mended


def _with_corner(line: Line, row: Line) -> Line:
    """A header with one heading for each number of the next row, but fewer for its labels."""
    if sum(map(is_number, row.cells)) < 2 or any(map(is_number, line.cells)):
        return line
    names = [*takewhile(bool, line.cells)]
    labels, end = _extent(row)
    spare = len(names) - (end - labels)
    if any(line.cells[len(names) :]) or not 0 <= spare < labels or len(names) < 2:
        return line
    first = names[spare]
    if is_problem(first) or holds_values(role(first)) or spare and not role(first):
        return line._replace(cells=[*names[:spare], *[""] * (labels - spare), *names[spare:]])
    return line


def _labels(lines: list[Line], k: int) -> list[str]:
    """The words of column k, in rows that have numbers after it."""
    return [
        cell if _is_word(cell) and not all(map(_is_word, filter(None, line.cells[k + 1 :]))) else ""
        for line, cell in zip(lines, column(lines, k), strict=True)
    ]


def _spread(lines: list[Line], k: int) -> list[Line]:
    """Each label of column k over its block, which starts where the next labels start again."""
    outer = column(lines, k)
    inner = next(filter(any, (_labels(lines, at) for at in range(k + 1, MAX_STUB))), [])
    times = Counter(filter(None, inner))
    opening = next(iter(times), "")
    if times[opening] < 2:
        return lines
    starts = [at for at, cell in enumerate(inner) if cell == opening]
    blocks = [
        range(start, max(at for at in range(start, stop) if times[inner[at]] > 1) + 1)
        for start, stop in pairwise([*starts, len(lines)])
    ]
    if all(outer[at] for at, cell in enumerate(inner) if cell):
        return lines  # every row has a label of its own
    lines = [*lines]
    for block in blocks:
        parts = [text for text, _ in groupby(outer[at] for at in block if outer[at])]
        problems = {id_of(part) or part for part in parts if is_problem(part)}
        for at in block if parts and len(problems) < 2 else ():
            cells = [*lines[at].cells, *[""] * (k + 1 - len(lines[at].cells))]
            cells[k] = part_of(parts[0], " ".join(parts)) if any(cells[k + 1 :]) else ""
            lines[at] = lines[at]._replace(cells=cells)
    return lines
