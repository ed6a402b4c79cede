"""A cell's text that remembers where it stood, however its table is turned or mended."""

from dataclasses import replace
from itertools import count
from typing import Self

from cpso_tools.tables.formats.grid import Grid, Merged


class Placed(str):
    place: tuple[int, int]  # its row and column in the file, from 1
    merged: bool  # whether it covers other columns too

    def __new__(cls, text: str, place: tuple[int, int]) -> Self:
        cell = super().__new__(cls, text)
        cell.place = place
        cell.merged = isinstance(text, Merged)

        return cell

    def __reduce__(self) -> tuple[type[str], tuple[str]]:
        return str, (str(self),)  # a copy, or another process, needs only the text


def placed(grid: Grid) -> Grid:
    lines = [
        line._replace(
            cells=[
                Placed(text, (line.number, k))
                for k, text in zip(line.columns or count(1), line.cells, strict=False)
            ]
        )
        for line in grid.lines
    ]
    return replace(grid, lines=lines)


def part_of(cell: str, text: str) -> str:
    """A text that was taken from a cell, and has its place."""
    return Placed(text, cell.place) if isinstance(cell, Placed) else text


def are_one_cell(left: str, right: str) -> bool:
    """Whether the texts of two neighbouring columns come from one merged cell."""
    if not (isinstance(left, Placed) and isinstance(right, Placed)):
        return False
    return left.merged and right.merged and left == right and left.place[0] == right.place[0]


def source_of(cell: str, grid: Grid) -> str:
    return grid.at("row {}, column {}".format(*cell.place)) if isinstance(cell, Placed) else ""
