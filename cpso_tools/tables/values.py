"""From an entry's cells to a result's numbers: one a cell, in a form that needs no context."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

from cpso_lite.errors import InputError
from cpso_tools.tables import captions
from cpso_tools.tables.cells import Comma, is_blank, is_number, number, split_cell
from cpso_tools.tables.columns import Column
from cpso_tools.tables.entries import Arrangement, Entry
from cpso_tools.tables.formats.grid import Grid
from cpso_tools.tables.headings import LOCATIONS, RATES
from cpso_tools.tables.placed import are_one_cell, source_of
from cpso_tools.tables.problem_names import by_usual_names, id_of
from cpso_tools.tables.results import MAX_RUNS, MERGED, Cell, Result, Unread

_OF_RUNS = re.compile(r" ?\[([1-9][0-9]{0,5})/([1-9][0-9]{0,5})\]")  # [7/8]: of 7 runs out of 8


class Values:
    """Reads the entries of one table, and collects the parts of cells that it cannot use."""

    def __init__(self, found: Arrangement, grid: Grid, runs: int | None, title: str) -> None:
        self.found = found
        self.grid = grid
        self.runs = runs
        self.title = title
        self.unread: list[Unread] = []
        self.counts_of_runs: dict[str, int] = {}  # such as [7/8], with the runs that it was read as
        group = found.groups[0]
        self.has_statistics = any(
            not column.is_variable and column not in found.objectives(group) for column in group
        )
        # 6,059 may be a coordinate with three decimals, but a statistic seldom has a lone comma.
        self.comma: Comma = grid.comma
        if self.comma != "decimal" and not found.has_points:
            self.comma = "thousands"

    def result(self, entry: Entry, problem: str) -> Result:
        runs = self.runs
        doubt = entry.fault
        try:
            runs = self._runs(entry) or runs
        except InputError as error:
            doubt = doubt or str(error)
        point = [*self._point(entry, problem)] if self.found.has_points else []
        cells = [*point, *self._statistics(entry, runs)]
        doubt = doubt or self._doubt_of_table(point)
        numbers = pairwise(cell for _, cell in entry.cells if is_number(cell))
        merged = any(are_one_cell(*pair) for pair in numbers)
        return Result(
            self.grid.at(entry.where),
            entry.label,
            problem,
            tuple(replace(cell, doubt=doubt or cell.doubt) for cell in cells),
            checkpoint=entry.checkpoint,
            runs=runs,
            infeasible=entry.violated,
            guess=MERGED if merged else entry.guess,
        )

    def _doubt_of_table(self, point: list[Cell]) -> str:
        if not self.found.has_points and self.found.has_unread_point:
            return (
                "the table seems to hold a point and its f under unknown headings: give --variables"
            )
        if point and captions.is_of_no_solutions(self.title):
            return (
                "the caption calls this a starting point or a mean point, so it is not judged as a "
                "solution"
            )
        return ""

    def _runs(self, entry: Entry) -> int | None:
        for column, cell in entry.cells:
            if column.role == "runs" and not is_blank(cell):
                runs = number(cell, self.comma, column.heading).value
                if runs != int(runs) or not 0 < runs <= MAX_RUNS:
                    raise InputError(f"{column.heading} is {cell}, not a number of runs")
                return int(runs)
        rates = [
            cell for column, cell in entry.cells if column.role in RATES and not is_blank(cell)
        ]
        for cell in rates:
            if match := re.fullmatch("[0-9]+ ?/ ?([1-9][0-9]{0,5})", cell):
                return int(match[1])
        for _, cell in entry.cells:
            if match := _OF_RUNS.search(cell):
                # A rate is of all runs, and then tells how many the statistics are of.
                count = int(match[2] if rates else match[1])
                self.counts_of_runs[match[0].strip()] = count
                return count
        return None

    def _cell(self, statistic: str, column: Column, cell: str, text: str, doubt: str = "") -> Cell:
        """`text` is the part of `cell` that holds this number."""
        with suppress(InputError):
            read = number(text, self.comma)
            sign = "%" if read.percent else ""
            text = f"{read.value}{sign}" if "," in text else read.text
        return Cell(statistic, str(text), source_of(cell, self.grid), column.heading, doubt=doubt)

    def _rest(self, column: Column, cell: str, *parts: str) -> None:
        for part in filter(is_number, parts):
            source = source_of(cell, self.grid)
            self.unread.append(
                Unread(source, "it follows another number in its cell", part, column.heading)
            )

    def _single(self, statistic: str, column: Column, cell: str, doubt: str = "") -> Cell:
        text, spread, bracketed = split_cell(cell)
        if spread or not is_number(cell):  # a mean with its deviation is no coordinate
            return self._cell(statistic, column, cell, cell, doubt)
        self._rest(column, cell, bracketed)
        return self._cell(statistic, column, cell, text, doubt)

    def _point(self, entry: Entry, problem: str) -> Iterator[Cell]:
        variables = [(column, cell) for column, cell in entry.cells if column.is_variable]
        doubt = _doubt_of_design([column.heading for column, _ in variables], problem)
        counts_from_zero = any(column.role == "x0" for column, _ in variables)
        for column, cell in variables:
            index = int(str(column.role)[1:])
            if counts_from_zero:
                index += 1
            yield self._single(f"x{index}", column, cell, doubt)
        yield from self._objective(entry, bool(variables), doubt)

    def _objective(self, entry: Entry, has_variables: bool, doubt: str) -> Iterator[Cell]:
        """The f of a point. An empty cell with a doubt stands for an x or f that was not found."""
        unknown = self.found.unknown
        candidates = self.found.objectives([column for column, _ in entry.cells])
        claims = [(column, cell) for column, cell in entry.cells if column in candidates]
        filled = {cell: column for column, cell in claims if not is_blank(cell)}
        if len(filled) > 1:
            both = " and ".join(repr(column.heading) for column in filled.values())
            doubt = f"both {both} could be f: choose one with --objective"
        elif unknown and not has_variables:
            yield Cell("x1", "", entry.where, doubt="no variables were read: give --variables")
        if claims:
            column, cell = next((pair for pair in claims if pair[1] in filled), claims[0])
            yield self._single("f", column, cell, doubt)
        elif unknown:
            doubt = f"no f was read: if {unknown[0]!r} holds it, give --objective"
            yield Cell("f", "", entry.where, doubt=doubt)
        self._other_objectives(entry, candidates, taken=next(iter(filled), None))

    def _other_objectives(self, entry: Entry, candidates: list[Column], taken: str | None) -> None:
        """Lists as unread the numbers that are headed like f, but were not `taken` for it."""
        for column, cell in entry.cells:
            is_taken = column in candidates and cell == taken
            if column.role in ("f", "optimum") and is_number(cell) and not is_taken:
                source = source_of(cell, self.grid)
                reason = "another column was taken for f"
                self.unread.append(Unread(source, reason, cell, column.heading))

    def _statistics(self, entry: Entry, runs: int | None) -> Iterator[Cell]:
        objectives = self.found.objectives([column for column, _ in entry.cells])
        has_std = any(column.role == "std" for column, _ in entry.cells)
        for column, cell in entry.cells:
            name = "best" if column.role == "chosen" else str(column.role)
            if column.is_variable or column in objectives or name in ("runs", "f", "optimum"):
                continue
            self._other_counts_of_runs(cell, runs)
            if name in RATES:
                text, spread, bracketed = split_cell(_OF_RUNS.sub("", cell))
                yield self._rate(column, cell, text, runs)
                self._rest(column, cell, spread, bracketed)
            else:
                yield from self._statistic(name, column, cell, has_std)

    def _other_counts_of_runs(self, cell: str, runs: int | None) -> None:
        """Lists as unread a count such as [7/8] that did not give the number of runs."""
        for match in _OF_RUNS.finditer(cell):
            count = match[0].strip()
            if self.counts_of_runs.get(count) != runs:
                source = source_of(cell, self.grid)
                self.unread.append(Unread(source, "the runs are given elsewhere", count, count))

    def _statistic(self, name: str, column: Column, cell: str, has_std: bool) -> Iterator[Cell]:
        """With its count in brackets; and after a mean its deviation, if no column has that."""
        text, spread, bracketed = split_cell(_OF_RUNS.sub("", cell))
        if name == "mean±std":
            name = "mean"
            if not spread:
                spread = bracketed
                bracketed = ""
        if name == "performance" and text.lower() in ("inf", "∞"):
            text = ""
        found = self._cell(name, column, cell, text)
        if name in LOCATIONS and re.fullmatch("[0-9]{1,4}", bracketed):
            found = replace(found, count=int(bracketed))
            bracketed = ""
        yield found
        if name == "mean" and spread and not has_std and captions.spread_is_deviation(self.title):
            yield self._cell("std", column, cell, spread)
            spread = ""
        self._rest(column, cell, spread, bracketed)

    def _rate(self, column: Column, cell: str, text: str, runs: int | None) -> Cell:
        """In percent, as a fraction or as a count of so many runs, and marked as that."""
        found = self._cell(str(column.role), column, cell, text)
        if not is_number(text) or "%" in text:
            return found
        scale = self.found.rate_scale(str(column.role))
        if scale == "count or percent" and runs and float(found.number) <= runs:
            doubt = (
                f"is {text}: add % or 'runs' to the heading, to say whether that is a percentage "
                "or a number of runs"
            )
            return replace(found, doubt=f"{column.heading} {doubt}")
        if scale == "count" and not runs:
            doubt = (
                f"{column.heading} counts runs, but the total number of runs is not known: give "
                "--runs"
            )
            return replace(found, doubt=doubt)
        if scale == "count":
            return replace(found, published=f"{found.published}/{runs}")
        if scale:
            return replace(found, published=f"{found.published}%")
        return found


def _doubt_of_design(headings: list[str], problem: str) -> str:
    """If the variables are headed by the usual names of another design than `problem`."""
    design = by_usual_names(headings)[0]
    name = id_of(problem)
    if design and name and not name.startswith(design) and headings[0][0] != "x":
        return f"the variables are those of {design}, not of {name}"
    return ""
