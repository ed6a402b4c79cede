"""The columns of a table whose cells have positions, and the heading that stands over each."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

from cpso_tools.tables.cells import is_number
from cpso_tools.tables.formats.grid import Line
from cpso_tools.tables.formats.pasted_header import headings_in
from cpso_tools.tables.formats.positions import Row, TableRows, first_value
from cpso_tools.tables.formats.positions_labels import join_wrapped_labels, spread_centred_labels
from cpso_tools.tables.formats.words import Word
from cpso_tools.tables.headings import VARIABLES_HEADING, holds_values, role, variable
from cpso_tools.tables.problem_names import is_problem, named_in

OUT_OF_LINE = "its cells do not line up with the columns"


@dataclass
class _Column:
    start: float
    end: float

    def overlap(self, word: Word) -> float:
        return min(word.end, self.end) - max(word.start, self.start)


def grid_lines(table: TableRows) -> list[Line]:
    """The header's lines and then the body's, with a cell for each column."""
    edge = first_value(table.body)
    columns = _columns(table.body)
    stubs = sum(column.end <= edge for column in columns)
    body = [_line(row, columns, stubs) for row in table.body]
    join_wrapped_labels(table.body, body, stubs - 1)
    for k in range(stubs - 1):
        spread_centred_labels(table.body, body, k, stubs)
    head, fault = _header(table.head, columns, stubs)
    return head + [line._replace(fault=line.fault or fault) for line in body if any(line.cells)]


def _columns(body: list[Row]) -> list[_Column]:
    """The fullest rows settle them. A cell of another row widens the one that it meets."""
    columns: list[_Column] = []
    edge = first_value(body)
    for row in sorted(body, key=lambda row: (not row.has_results, -len(row.cells))):
        for cell in row.cells:
            if row.has_results or cell.end < edge:
                _add_or_widen(columns, cell)
    columns.sort(key=lambda column: column.start)
    for before, column in reversed([*pairwise(columns)]):
        if column.end <= edge and _continues_labels(column, body):
            before.end = column.end
            columns.remove(column)
    return columns


def _add_or_widen(columns: list[_Column], cell: Word) -> None:
    met = [column for column in columns if column.overlap(cell) > 0]
    if not met:
        columns.append(_Column(cell.start, cell.end))
    elif len(met) == 1:
        met[0].start = min(met[0].start, cell.start)
        met[0].end = max(met[0].end, cell.end)


def _continues_labels(column: _Column, body: list[Row]) -> bool:
    """A justified label may have wide gaps, which few other rows share."""
    cells = [cell for row in body for cell in row.cells]
    texts = [cell.text for cell in cells if column.start <= cell.start < column.end]
    wordy = not any(is_number(text) or is_problem(text) or role(text) for text in texts)
    return wordy and 3 * len(texts) <= len(body)


def _under(word: Word, columns: list[_Column]) -> list[int]:
    """The columns that a text reaches over, or else the nearest."""
    overlaps = [column.overlap(word) for column in columns]
    least = 0.25 * min(word.end - word.start, *(column.end - column.start for column in columns))
    reached = [k for k, overlap in enumerate(overlaps) if overlap > least]
    return reached or [overlaps.index(max(overlaps))]


def _line(row: Row, columns: list[_Column], stubs: int) -> Line:
    cells = [""] * len(columns)
    fault = ""
    for cell in row.cells:
        k, *more = _under(cell, columns)
        if k >= stubs and is_number(cell.text) and (more or is_number(cells[k])):
            fault = OUT_OF_LINE
        cells[k] = f"{cells[k]} {cell.text}".strip()
    return Line(row.number, cells, fault)


def _header(head: list[Row], columns: list[_Column], stubs: int) -> tuple[list[Line], str]:
    """Each column's headings from the top, those of a wrapped one joined; and what is wrong."""
    stacks: list[list[str]] = [[] for _ in columns]
    fault = ""
    for row in reversed(head):
        words = _headings(row, columns)
        below = [stack[0] if stack else "" for stack in stacks]
        places = _over_repeats(below, stubs, [_under(word, columns) for word in words])
        if _is_out_of_line(words, places, below, stubs):
            if len(words) == len(columns):
                places = [[k] for k in range(len(columns))]
            elif not any(below[stubs:]) or sum(map(_heads_values, words)) > 1:
                fault = "a heading is out of line with the columns"
        for word, place in zip(words, places, strict=True):
            for k in place:
                _put_on_top(stacks[k], word.text, may_join=len(place) == 1)
    return _header_lines(stacks, head), fault


def _heads_values(word: Word) -> bool:
    return holds_values(role(word.text))


def _is_out_of_line(
    words: list[Word], places: list[list[int]], below: list[str], stubs: int
) -> bool:
    """Whether two headings share a column of values, or one of several has no column of its own."""
    counts = Counter(k for place in places for k in place if k >= stubs)
    if max(counts.values(), default=0) > 1:
        return True
    valued = [pair for pair in zip(words, places, strict=True) if _heads_values(pair[0])]
    return len(valued) > 1 and any(_is_astray(word, place, below, stubs) for word, place in valued)


def _is_astray(word: Word, place: list[int], below: list[str], stubs: int) -> bool:
    """Whether it stands over the labels, or over several columns with no headings of their own."""
    if place[-1] < stubs:
        return True
    may_span = any(below[k] for k in place) or re.fullmatch(VARIABLES_HEADING, word.text, re.I)
    return len(place) > 1 and not may_span


def _put_on_top(stack: list[str], text: str, may_join: bool) -> None:
    """As a heading of its own, or as the start of the one below it if that makes a known one."""
    whole = f"{text} {stack[0]}" if stack else ""
    if may_join and role(whole) and variable(whole) is None:
        stack[0] = whole
    else:
        stack.insert(0, text)


def _header_lines(stacks: list[list[str]], head: list[Row]) -> list[Line]:
    """The columns' headings as lines, level with each other at the bottom."""
    depth = max(map(len, stacks), default=0)
    levels = zip(*([""] * (depth - len(stack)) + stack for stack in stacks), strict=True)
    numbers = [row.number for row in head][-depth:]
    return [Line(numbers[min(k, len(numbers) - 1)], [*cells]) for k, cells in enumerate(levels)]


def _headings(row: Row, columns: list[_Column]) -> list[Word]:
    """Its phrases. One that reaches over several columns may be the headings of each."""
    words = []
    for phrase in row.phrases:
        whole = row.word(*phrase.span())
        parts = []
        at = phrase.start()
        for text in headings_in(phrase[0]):
            at = max(at, row.text.find(text, at))
            parts.append(row.word(at, min(at + len(text), phrase.end())))
        places = [_under(part, columns) for part in parts]
        own = len({place[0] for place in places}) == len(parts) == len(_under(whole, columns))
        known = sum(bool(role(part.text) or named_in(part.text)) for part in parts) > 1
        words += parts if own and known else [whole]
    return words


def _over_repeats(lowest: list[str], stubs: int, places: list[list[int]]) -> list[list[int]]:
    """Where the headings below repeat, each heading above spans one repetition."""
    for many in range(len(places), 1, -1):
        for size in range(2, (len(lowest) - stubs) // many + 1):
            first = len(lowest) - many * size
            blocks = [[*range(k, k + size)] for k in range(first, len(lowest), size)]
            repeats = all(lowest[first:]) and lowest[first:] == lowest[first : first + size] * many
            if repeats and all({*a} & {*b} for a, b in zip(places[-many:], blocks, strict=True)):
                return places[:-many] + blocks
    return places
