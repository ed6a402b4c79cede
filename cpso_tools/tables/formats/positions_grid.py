"""The columns of a table whose cells have positions, and the heading that stands over each."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

from cpso_tools.tables.cells import is_number
from cpso_tools.tables.formats.grid import Line
from cpso_tools.tables.formats.pasted_header import headings_in
from cpso_tools.tables.formats.positions import Row, Stretch, first_value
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


def grid_lines(stretch: Stretch) -> list[Line]:
    """The header's lines and then the body's, with a cell for each column."""
    edge = first_value(stretch.body)
    columns = _columns(stretch.body)
    stubs = sum(each.end <= edge for each in columns)
    body = [_line(row, columns, stubs) for row in stretch.body]
    join_wrapped_labels(stretch.body, body, stubs - 1)
    for k in range(stubs - 1):
        spread_centred_labels(stretch.body, body, k, stubs)
    head, fault = _header(stretch.head, columns, stubs)
    return head + [line._replace(fault=line.fault or fault) for line in body if any(line.cells)]


def _columns(body: list[Row]) -> list[_Column]:
    """The fullest rows settle them. A cell of another row widens the one that it meets."""
    columns: list[_Column] = []
    edge = first_value(body)
    for row in sorted(body, key=lambda row: (not row.has_results, -len(row.cells))):
        for cell in row.cells:
            met = [each for each in columns if each.overlap(cell) > 0]
            if len(met) == 1 and (row.has_results or cell.end < edge):
                met[0].start, met[0].end = min(met[0].start, cell.start), max(met[0].end, cell.end)
            elif not met and (row.has_results or cell.end < edge):
                columns.append(_Column(cell.start, cell.end))
    columns.sort(key=lambda each: each.start)
    # A justified label may have wide gaps, which few other rows share.
    for before, each in reversed([*pairwise(columns)]):
        texts = [c.text for row in body for c in row.cells if each.start <= c.start < each.end]
        wordy = not any(is_number(text) or is_problem(text) or role(text) for text in texts)
        if each.end <= edge and 3 * len(texts) <= len(body) and wordy:
            before.end = each.end
            columns.remove(each)
    return columns


def _under(word: Word, columns: list[_Column]) -> list[int]:
    """The columns that a text reaches over, or else the nearest."""
    overlaps = [each.overlap(word) for each in columns]
    least = 0.25 * min(word.end - word.start, *(each.end - each.start for each in columns))
    return [k for k, each in enumerate(overlaps) if each > least] or [overlaps.index(max(overlaps))]


def _line(row: Row, columns: list[_Column], stubs: int) -> Line:
    cells, fault = [""] * len(columns), ""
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
        places = [_under(word, columns) for word in words]
        lowest = [stack[0] if stack else "" for stack in stacks]
        places = _over_repeats(lowest, stubs, places)
        valued = [holds_values(role(word.text)) for word in words]
        counts = Counter(k for each in places for k in each if k >= stubs)
        astray = any(
            v
            and (
                each[-1] < stubs
                or len(each) > 1
                and not any(lowest[k] for k in each)
                and not re.fullmatch(VARIABLES_HEADING, w.text, re.I)
            )
            for v, each, w in zip(valued, places, words, strict=True)
        )
        if max(counts.values(), default=0) > 1 or astray and sum(valued) > 1:
            if len(words) == len(columns):
                places = [[k] for k in range(len(columns))]
            elif not any(lowest[stubs:]) or sum(valued) > 1:
                fault = "a heading is out of line with the columns"
        for word, each in zip(words, places, strict=True):
            for k in each:
                whole = f"{word.text} {stacks[k][0]}" if stacks[k] else ""
                if len(each) == 1 and role(whole) and variable(whole) is None:
                    stacks[k][0] = whole
                else:
                    stacks[k].insert(0, word.text)
    depth = max(map(len, stacks), default=0)
    levels = zip(*([""] * (depth - len(stack)) + stack for stack in stacks), strict=True)
    numbers = [row.number for row in head][-depth:]
    return [
        Line(numbers[min(k, len(numbers) - 1)], [*cells]) for k, cells in enumerate(levels)
    ], fault


def _headings(row: Row, columns: list[_Column]) -> list[Word]:
    """Its phrases. One that reaches over several columns may be the headings of each."""
    words = []
    for phrase in row.phrases:
        whole, parts, at = row.word(*phrase.span()), [], phrase.start()
        for text in headings_in(phrase[0]):
            at = max(at, row.text.find(text, at))
            parts.append(row.word(at, min(at + len(text), phrase.end())))
        places = [_under(part, columns) for part in parts]
        own = len({each[0] for each in places}) == len(parts) == len(_under(whole, columns))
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
