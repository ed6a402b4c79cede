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


def _is_text(cell: str) -> bool:
    return not (is_number(cell) or is_blank(cell)) or cell.lower() == "none"


def _extent(line: Line) -> tuple[int, int]:
    """Where a row's numbers start, and where its cells end."""
    first = next(k for k, cell in enumerate(line.cells) if is_number(cell))
    return first, max(k for k, cell in enumerate(line.cells) if cell) + 1


def _shifted_back(lines: list[Line]) -> list[Line]:
    """A row whose numbers start under the labels of the full row above it has lost a label."""
    mended: list[Line] = []
    full = None
    for line in lines:
        if sum(map(is_number, line.cells)) < 2:
            if sum(map(_is_text, line.cells)) > 2:  # a new header
                full = None
        elif full is None or _extent(line)[1] >= _extent(full)[1]:
            full = line
        else:
            line = _aligned_with(full, line)
        mended.append(line)
    return mended


def _aligned_with(full: Line, line: Line) -> Line:
    """A short row with empty cells for the labels that it has lost, or else with a fault."""
    first, end = _extent(line)
    full_first, full_end = _extent(full)
    lost = full_first - first
    if lost <= 0 or not _is_text(full.cells[first]):
        return line
    if end + lost == full_end:
        return line._replace(cells=[""] * lost + line.cells[:end])
    if has_decimals(line.cells[first]):
        return line._replace(fault=f"a number stands where row {full.number} has a label")
    return line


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
    if is_problem(first) or holds_values(role(first)) or (spare and not role(first)):
        return line._replace(cells=[*names[:spare], *[""] * (labels - spare), *names[spare:]])
    return line


def _labels(lines: list[Line], k: int) -> list[str]:
    """The texts of column k, in rows that have numbers after it."""
    return [
        cell if _is_text(cell) and not all(map(_is_text, filter(None, line.cells[k + 1 :]))) else ""
        for line, cell in zip(lines, column(lines, k), strict=True)
    ]


def _spread(lines: list[Line], k: int) -> list[Line]:
    """Each label of column k over its block, which starts where the next labels start again."""
    outer = column(lines, k)
    inner = next(filter(any, (_labels(lines, at) for at in range(k + 1, MAX_STUB))), [])
    if all(outer[at] for at, cell in enumerate(inner) if cell):
        return lines  # every row has a label of its own
    lines = [*lines]
    for block in _blocks(inner):
        parts = [text for text, _ in groupby(outer[at] for at in block if outer[at])]
        problems = {id_of(part) or part for part in parts if is_problem(part)}
        if parts and len(problems) < 2:
            label = part_of(parts[0], " ".join(parts))
            for at in block:
                lines[at] = _with_label(lines[at], k, label)
    return lines


def _blocks(labels: list[str]) -> list[range]:
    """The rows from each repetition of the first label to the last label that repeats too."""
    times = Counter(filter(None, labels))
    opening = next(iter(times), "")
    if times[opening] < 2:
        return []
    starts = [at for at, cell in enumerate(labels) if cell == opening]
    return [
        range(start, max(at for at in range(start, stop) if times[labels[at]] > 1) + 1)
        for start, stop in pairwise([*starts, len(labels)])
    ]


def _with_label(line: Line, k: int, label: str) -> Line:
    """A line that has nothing after column k held only a part of the label, and loses that."""
    cells = line.cells + [""] * (k + 1 - len(line.cells))
    cells[k] = label if any(cells[k + 1 :]) else ""
    return line._replace(cells=cells)
