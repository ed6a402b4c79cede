"""The numbers of a grid that are in no result, each with the reason."""

import re
from collections import Counter

from cpso_tools.tables.cells import has_decimals, is_number
from cpso_tools.tables.entries import Arrangement
from cpso_tools.tables.formats.grid import Grid
from cpso_tools.tables.headings import Headings
from cpso_tools.tables.layout import column, text_of
from cpso_tools.tables.placed import source_of
from cpso_tools.tables.problem_names import named_in
from cpso_tools.tables.results import Unread

# Tables that a paper has beside its results.
_OTHER_MATTER = re.compile(
    r"settings?\b|parameter|configuration|\brank|wilcoxon|friedman|p.?values?|complexity|\btimes?\b"
    r"|properties|characteristics|description|details of|features|\bbounds\b|\brange\b|\bdata\b"
    r"|conditions|limitations|convergence speed",
    re.I,
)


def unread_numbers(grid: Grid, found: list[Arrangement]) -> list[list[Unread]]:
    """One list for each table that was found in the grid, or one for the whole if none was."""
    headed = {
        source_of(cell, grid): (k, heading)
        for k, table in enumerate(found)
        for heading, cell in table.headed_cells()
    }
    left = _unused_numbers(grid, found)
    loose = Counter(
        row for row, cell, source in left if source not in headed and _is_measured(cell)
    )
    like_results = loose.total() > 1 and not is_other_matter(grid)
    lists: list[list[Unread]] = [[] for _ in range(len(found) or 1)]
    for row, cell, source in left:
        if source in headed:
            k, heading = headed[source]
            lists[k].append(Unread(source, "no check uses this column", str(cell), heading))
        else:
            k = sum(table.section.first_row <= row for table in found[1:])
            alike = loose[row] > 1 if found else like_results
            reason = (
                "no known heading stands above it; --extract writes such numbers for you to label"
            )
            lists[k].append(Unread(source, reason, str(cell), like_results=alike))
    return lists


def _unused_numbers(grid: Grid, found: list[Arrangement]) -> list[tuple[int, str, str]]:
    """The row, the cell and the source of each number that went into no entry."""
    used = {source_of(cell, grid) for table in found for cell in table.used}
    unused = []
    for line in grid.lines:
        if re.search(r"[^\W\d]{3} ", text_of(line)):  # a title or a note
            continue
        for cell in line.cells:
            if not (is_number(cell) or has_decimals(cell)):
                continue
            source = source_of(cell, grid)
            if source not in used:
                unused.append((line.number, cell, source))
    return unused


def _is_measured(cell: str) -> bool:
    """With three significant digits, unlike a setting or the tick of an axis."""
    digits = re.sub(r"[eE×].*|\D", "", cell.split("±")[0]).lstrip("0")
    return has_decimals(cell) and len(digits) > 2 and len(re.findall(r"[^\W\deE]", cell)) < 2


def is_other_matter(grid: Grid) -> bool:
    """Whether it is a table of settings, ranks or the like."""
    top = [line.cells for line in grid.lines[:3]]
    caption = grid.title.rpartition("\n")[2]
    if re.search("(?i)^.{0,40}(wilcoxon|friedman|p.?values)", caption):
        return True
    if any(Headings().weight(cells) > 1 for cells in [*top, column(grid.lines, 0)]):
        return False
    if named_in(caption) and re.search(r"(?i)\bresults\b", caption):
        return False
    if re.search("(?i)best|optim(al|um) ", caption):
        return False
    text = " ".join([caption, *(cell for cells in top for cell in cells)])
    return bool(_OTHER_MATTER.search(text))
