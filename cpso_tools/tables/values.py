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
        self.found, self.grid, self.runs, self.title = found, grid, runs, title
        self.unread: list[Unread] = []
        self.counts_of_runs: dict[str, int] = {}  # such as [7/8], with the runs that it was read as
        group = found.groups[0]
        self.has_statistics = any(
            not each.is_variable and each not in found.objectives(group) for each in group
        )
        # 6,059 may be a coordinate with three decimals, but a statistic seldom has a lone comma.
        self.comma: Comma = grid.comma
        if self.comma != "decimal" and not found.has_points:
            self.comma = "thousands"

    def result(self, entry: Entry, problem: str) -> Result:
        runs, doubt = self.runs, entry.fault
        try:
            runs = self._runs(entry) or runs
        except InputError as error:
            doubt = doubt or str(error)
        point = [*self._point(entry, problem)] if self.found.has_points else []
        cells = [*point, *self._statistics(entry, runs)]
        if not self.found.has_points and self.found.has_unread_point:
            doubt = (
                doubt
                or "the table seems to hold a point and its f under unknown headings: give "
                "--variables"
            )
        if point and captions.is_of_no_solutions(self.title):
            doubt = (
                doubt
                or "the caption calls this a starting point or a mean point, so it is not "
                "judged as a solution"
            )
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

    def _runs(self, entry: Entry) -> int | None:
        for each, cell in entry.cells:
            if each.role == "runs" and not is_blank(cell):
                runs = number(cell, self.comma, each.heading).value
                if runs != int(runs) or not 0 < runs <= MAX_RUNS:
                    raise InputError(f"{each.heading} is {cell}, not a number of runs")
                return int(runs)
        rates = [cell for each, cell in entry.cells if each.role in RATES and not is_blank(cell)]
        for cell in rates:
            if match := re.fullmatch("[0-9]+ ?/ ?([1-9][0-9]{0,5})", cell):
                return int(match[1])
        for _, cell in entry.cells:
            if match := _OF_RUNS.search(cell):
                # A rate is of all runs, and then tells how many the statistics are of.
                count = self.counts_of_runs[match[0].strip()] = int(match[2 if rates else 1])
                return count
        return None

    def _cell(self, statistic: str, column: Column, cell: str, text: str, doubt: str = "") -> Cell:
        """`text` is the part of `cell` that holds this number."""
        with suppress(InputError):
            read = number(text, self.comma)
            text = f"{read.value}{'%' * read.percent}" if "," in text else read.text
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
        variables = [(each, cell) for each, cell in entry.cells if each.is_variable]
        design = by_usual_names([each.heading for each, _ in variables])[0]
        name, doubt = id_of(problem), ""
        if design and name and not name.startswith(design) and variables[0][0].heading[0] != "x":
            doubt = f"the variables are those of {design}, not of {name}"
        roles = [each.role for each, _ in variables]
        for each, cell in variables:
            index = int(str(each.role)[1:]) + ("x0" in roles)
            yield self._single(f"x{index}", each, cell, doubt)
        unknown = self.found.unknown
        columns = self.found.objectives([each for each, _ in entry.cells])
        claims = [(each, cell) for each, cell in entry.cells if each in columns]
        filled = {cell: each for each, cell in claims if not is_blank(cell)}
        if len(filled) > 1:
            both = " and ".join(repr(each.heading) for each in filled.values())
            doubt = f"both {both} could be f: choose one with --objective"
        elif unknown and not variables:
            yield Cell("x1", "", entry.where, doubt="no variables were read: give --variables")
        if claims:
            each, cell = next((pair for pair in claims if pair[1] in filled), claims[0])
            yield self._single("f", each, cell, doubt)
        elif unknown:
            doubt = f"no f was read: if {unknown[0]!r} holds it, give --objective"
            yield Cell("f", "", entry.where, doubt=doubt)
        for each, cell in entry.cells:
            if each.role in ("f", "optimum") and (
                each not in columns or cell != next(iter(filled), cell)
            ):
                source, reason = source_of(cell, self.grid), "another column was taken for f"
                self.unread += [Unread(source, reason, cell, each.heading)] * is_number(cell)

    def _statistics(self, entry: Entry, runs: int | None) -> Iterator[Cell]:
        objectives = self.found.objectives([each for each, _ in entry.cells])
        roles = [each.role for each, _ in entry.cells]
        for each, cell in entry.cells:
            name = "best" if each.role == "chosen" else str(each.role)
            if each.is_variable or each in objectives or name in ("runs", "f", "optimum"):
                continue
            for count in (match[0].strip() for match in _OF_RUNS.finditer(cell)):
                if self.counts_of_runs.get(count) != runs:
                    source, reason = source_of(cell, self.grid), "the runs are given elsewhere"
                    self.unread.append(Unread(source, reason, count, count))
            text, spread, bracketed = split_cell(_OF_RUNS.sub("", cell))
            if name in RATES:
                yield self._rate(each, cell, text, runs)
                self._rest(each, cell, spread, bracketed)
                continue
            if name == "mean±std":
                name, spread, bracketed = "mean", spread or bracketed, bracketed * bool(spread)
            if name == "performance" and text.lower() in ("inf", "∞"):
                text = ""
            found = self._cell(name, each, cell, text)
            if name in LOCATIONS and re.fullmatch("[0-9]{1,4}", bracketed):
                found, bracketed = replace(found, count=int(bracketed)), ""
            yield found
            is_std = "std" not in roles and captions.spread_is_deviation(self.title)
            if name == "mean" and spread and is_std:
                yield self._cell("std", each, cell, spread)
                spread = ""
            self._rest(each, cell, spread, bracketed)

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
        ending = f"/{runs}" if scale == "count" else "%" * bool(scale)
        return replace(found, published=found.published + ending)
