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
        if barred and (len(run) > 1 or has_decimals(run[0][1]) and run[0][1].startswith("|")):
            rows = [Line(k, _cells(line)) for k, line in run if not _RULE.match(line)]
            rows = [row for row in rows if any(row.cells) and row.cells[1:]]
            blocks += [(run[0][0], Grid("Markdown", rows))] * bool(rows)
            continue
        for k, line in run:
            rest[k - 1] = line
            level = len(line) - len(line.lstrip("#"))
            blocks.append(
                (k - 1, Paragraph(clean(re.sub("</?(html|body)>", "", line[level:])), level))
            )
    found = document([block for _, block in sorted(blocks, key=lambda pair: pair[0])])
    for grid in pasted.read("\n".join(rest)):
        if len(grid.lines) > 1 and any(sum(map(is_number, line.cells)) > 1 for line in grid.lines):
            found.grids.append(grid)
    return found


def _embedded(match: re.Match[str], place: str, path: Path) -> Iterator[Block]:
    if match["comment"]:
        yield from [Unread(f"the comment in {place}", HIDDEN)] * has_decimals(match[0])
        return
    from cpso_tools.tables.formats import html  # slow to import

    inner = html.read(match[0]) if match["html"] else latex.read(match[0], path)
    yield from (replace(grid, place=f"the table in {place}") for grid in inner.grids)
    yield from inner.left_out


def _cells(line: str) -> list[str]:
    inner = re.sub(r"^\||(?<!\\)\|$", "", line.strip().lstrip("> "))
    return [clean(cell) for cell in re.split(r"(?<!\\)\|", inner)]
