"""Markdown, with its tables between bars, in HTML, in LaTeX or merely lined up."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from pathlib import Path

from cpso_tools.tables.cells import clean, has_decimals, is_number
from cpso_tools.tables.formats import latex, pasted
from cpso_tools.tables.formats.blocks import Block, Paragraph, document
from cpso_tools.tables.formats.grid import HIDDEN, Document, Grid, Line
from cpso_tools.tables.results import Unread

_RULE = re.compile(r"(?m)^(?=.*\|)(?=.*-)[ \t|:+=-]+$")
_EMBEDDED = re.compile(
    r"(?P<comment><!--.*?-->)|(?P<html><table[ >].*?(</table>|\Z))"
    r"|\\begin\{(?P<name>table\*?|tabular|longtable|array)\}.*?\\end\{(?P=name)\}",
    re.I | re.S,
)


def has_pipe_table(text: str) -> bool:
    return bool(_RULE.search(text))


def read(text: str, path: Path) -> Document:
    embedded: dict[int, list[Block]] = {}

    def lifted(match: re.Match[str]) -> str:
        line = text.count("\n", 0, match.start()) + 1
        embedded.setdefault(line, []).extend(_embedded(match, f"line {line}", path))
        return "\n" * match[0].count("\n")

    lines = list(enumerate(_EMBEDDED.sub(lifted, text).split("\n"), start=1))
    blocks = [(k, block) for k, found in embedded.items() for block in found]
    rest = [""] * len(lines)
    for barred, group in groupby(lines, lambda pair: "|" in pair[1] or pair[1].startswith("+-")):
        run = list(group)
        start, first_line = run[0]
        is_lone_row = first_line.startswith("|") and has_decimals(first_line)
        if barred and (len(run) > 1 or is_lone_row):
            if rows := _rows(run):
                blocks.append((start, Grid("Markdown", rows)))
            continue
        for k, line in run:
            rest[k - 1] = line
            blocks.append((k - 1, _paragraph(line)))
    found = document([block for _, block in sorted(blocks, key=lambda pair: pair[0])])
    found.grids += filter(_has_rows_of_numbers, pasted.read("\n".join(rest)))
    return found


def _rows(lines: list[tuple[int, str]]) -> list[Line]:
    rows = [Line(k, _cells(line)) for k, line in lines if not _RULE.match(line)]
    return [row for row in rows if any(row.cells) and len(row.cells) > 1]


def _paragraph(line: str) -> Paragraph:
    level = len(line) - len(line.lstrip("#"))
    return Paragraph(clean(re.sub("</?(html|body)>", "", line[level:])), level)


def _has_rows_of_numbers(grid: Grid) -> bool:
    return len(grid.lines) > 1 and any(sum(map(is_number, line.cells)) > 1 for line in grid.lines)


def _embedded(match: re.Match[str], place: str, path: Path) -> Iterator[Block]:
    if match["comment"]:
        if has_decimals(match[0]):
            yield Unread(f"the comment in {place}", HIDDEN)

        return
    from cpso_tools.tables.formats import html  # slow to import

    inner = html.read(match[0]) if match["html"] else latex.read(match[0], path)
    yield from (replace(grid, place=f"the table in {place}") for grid in inner.grids)
    yield from inner.left_out


def _cells(line: str) -> list[str]:
    inner = re.sub(r"^\||(?<!\\)\|$", "", line.strip().lstrip("> "))
    return [clean(cell) for cell in re.split(r"(?<!\\)\|", inner)]
