"""Text pasted from a PDF or a web page, where spaces part the cells and also their words.

Positions settle the columns if the text is lined up. Elsewhere its words must be counted.
"""

import re
from collections import Counter
from itertools import groupby, pairwise
from math import log

from cpso_tools.tables.cells import has_decimals, is_blank, is_number, number, plain
from cpso_tools.tables.formats.grid import Grid, Line
from cpso_tools.tables.formats.pasted_header import LABEL_LINES, worded_header
from cpso_tools.tables.formats.positions import Row, find_tables
from cpso_tools.tables.formats.positions_grid import grid_lines
from cpso_tools.tables.formats.words import Text, is_caption, joined, split_line, stub_cells
from cpso_tools.tables.headings import holds_values, role

FORMAT = "text with spaces between cells"
HEAD_LINES = 24  # how far above its numbers a table's headings are looked for
MAX_LINE = 2000  # characters
TITLE_LINES = 7  # and its title above them
# Some journals' 0.050000 is copied as 0.050 0 0 0. But 15.0 0 may also be a mean and a deviation.
_SPACED_ZEROS = re.compile(r"\.[0-9]*0( 0[0-9]*(?![^ ]))+")


def read(text: str) -> list[Grid]:
    text = re.sub(r"(?<!\S)(?<![0-9][eE] )−[ \u2009\u202f\xa0](?=[0-9])", " −", text)
    # Some programs copy ± as a plus, and a minus on the next line.
    text = re.sub(r"(?<=[0-9] )\+\n +[−-] ?(?=[0-9])", "±\0", text)
    lines = [
        part
        for line in plain(text).expandtabs().split("\n")
        for part in [line.replace("\0", " "), *[""] * line.count("\0")]
    ]
    grids = _lined_up(lines)
    # A dash before a number is an empty cell or its minus: only one count fits the header.
    signed = [re.sub(r"(?<!\S)(?<![0-9][eE] )- (?=[0-9])", " -", line) for line in lines]
    choices = [_counted(lines)]
    if signed != lines:
        choices.append(_counted(signed))
    grids += max(choices, key=_sure_rows)
    return sorted(grids, key=lambda grid: grid.lines[0].number)


def _sure_rows(grids: list[Grid]) -> int:
    headed = (grid for grid in grids if not any(map(is_number, grid.lines[0].cells)))
    return sum(not (line.fault or line.guess) for grid in headed for line in grid.lines)


def _lined_up(lines: list[str]) -> list[Grid]:
    """The tables whose columns and headings are all in line. Their lines are emptied."""
    rows = [
        Row(k, line, [(at, at + 1) for at in range(len(line))], k, 1)
        for k, line in enumerate(lines, start=1)
        if re.search(r"\w", line) and len(line) < MAX_LINE
    ]
    if not any(len(row.phrases) > 1 for row in rows):
        return []
    grids = []
    for table in find_tables(rows, rows):
        found = grid_lines(table)
        spaced = all(len(row.phrases) > 1 for row in table.body if row.has_results)
        if table.head and spaced and not any(line.fault for line in found):
            grids.append(Grid(FORMAT, found, table.title, separator=" "))
            first = table.head[0].number
            last = table.body[-1].number
            lines[first - 1 : last] = [""] * (last - first + 1)
    return grids


def _counted(lines: list[str]) -> list[Grid]:
    rows = _rows_rejoined(lines)
    texts = [split_line(k, line) for k, line in rows]
    if any(_SPACED_ZEROS.search(line) for _, line in rows):
        closed = [split_line(k, _SPACED_ZEROS.sub(_closed_up, line)) for k, line in rows]
        texts = min(texts, closed, key=_raggedness)
    tables: list[tuple[list[Text], list[Text]]] = []
    head: list[Text] = []
    for numeric, run in groupby(_unwrapped(_unstacked(texts)), lambda line: bool(line.values)):
        block = list(run)
        if not numeric:
            titles = [k for k, line in enumerate(block) if is_caption(line)]
            head = block[max([len(block) - HEAD_LINES, *titles[-1:], 0]) :]
        elif tables and not _starts_table(head, block, tables[-1][1]):
            tables[-1][1].extend(head + block)  # after a subtitle, or the end of a long label
        else:
            tables.append((head, block))
    return [_grid(*table) for table in tables]


def _closed_up(match: re.Match[str]) -> str:
    return match[0].replace(" ", "").ljust(len(match[0]))


def _raggedness(texts: list[Text]) -> int:
    return sum(a != b for a, b in pairwise(len(line.values) for line in texts if line.values))


def _rows_rejoined(lines: list[str]) -> list[tuple[int, str]]:
    """The lines with their numbers. Where each cell took a line, a row is put together again."""
    numbered = [(k, line) for k, line in enumerate(lines, start=1) if line.strip()]
    lone = [is_number(line.strip()) for _, line in numbered]
    if 2 * sum(lone) < sum(bool(re.search(r"[0-9]\.[0-9]", line)) for _, line in numbered) + 4:
        return [(k, line) for k, line in numbered if re.search(r"\w", line)]
    rows: list[tuple[int, list[str]]] = []
    for (k, line), is_value in zip(numbered, lone, strict=True):
        if rows and (is_value or is_blank(line.strip())):
            rows[-1][1].append(line.strip())
        else:
            rows.append((k, [line.strip()]))
    return [(k, " ".join(cells)) for k, cells in rows]


def _widths(body: list[Text]) -> list[int]:
    """The most usual numbers of values in a line; a year or a reference may end a label."""
    counts = Counter(_width(line) for line in body if line.values)
    usual = (count for count, times in counts.items() if 2 * times >= max(counts.values()))
    return sorted(usual, key=lambda count: -count * counts[count])[:3]


def _width(line: Text) -> int:
    return max(1, len(line.values) - 1) if _ends_label(line) else len(line.values)


def _ends_label(line: Text) -> bool:
    year = re.fullmatch("(19|20)[0-9][0-9][a-z]?", line.values[0].text)
    return bool(year and line.label and not role(line.label[-1].text))


def _starts_table(head: list[Text], block: list[Text], before: list[Text]) -> bool:
    roles = [{role(word.text) for word in line.label} for line in head]
    if any(sum(map(holds_values, names)) > 1 for names in roles):
        return True
    if len(head) > 2 or any(map(is_caption, head)):
        return True
    if len(block) > 1 and _widths(block)[0] != _widths(before)[0]:
        return True
    return len(head[-1].label) >= _widths(block)[0] and _is_stub(block[0])


def _is_stub(line: Text) -> bool:
    return role(joined(line.label)) in ("x1", "best")


def _grid(head: list[Text], body: list[Text]) -> Grid:
    # Of widths that are usual, the header chooses.
    choices = [(width, *worded_header(head, width)) for width in _widths(body)]
    width, header, labels = min(choices, key=lambda choice: _uncertainty(choice[1]))
    if labels:
        label = [word for line in [*head[-labels:], body[0]] for word in line.label]
        body = [body[0]._replace(label=label), *body[1:]]
    if header:
        above = [line for line in head if line.number < header.number]
        lines = [header, *_rows_under(header, body, width)]
    else:
        above = head
        lines = [_row(line, width, []) for line in body]
    title = "\n".join(joined(line.label) for line in above[-TITLE_LINES:])
    return Grid(FORMAT, _without_empty_stub(lines), title, separator=" ")


def _uncertainty(header: Line | None) -> int:
    """A sure header is better than a guessed one, and that is better than none."""
    if header is None:
        return 2
    return 1 if header.guess else 0


def _rows_under(header: Line, body: list[Text], width: int) -> list[Line]:
    rates = [k for k, cell in enumerate(header.cells[2:]) if _is_rate(cell)]
    rows = []
    for line in body:
        row = _row(line, width, rates)
        if role(header.cells[2]) in ("label", "problem") and has_decimals(row.cells[2]):
            row = row._replace(fault="a column of numbers has no heading")
        rows.append(row._replace(guess=row.guess or header.guess))
    return rows


def _without_empty_stub(lines: list[Line]) -> list[Line]:
    """Of the two cells before the values, one may be empty throughout."""
    for k in (1, 0):
        if not any(line.cells[k] for line in lines):
            return [line._replace(cells=line.cells[:k] + line.cells[k + 1 :]) for line in lines]
    return lines


def _unstacked(texts: list[Text]) -> list[Text]:
    """The further lines of a cell follow its row, one number each: it is the cell of their size."""
    lines: list[Text] = []
    for line in texts:
        lone = len(line.label) == 1 and not line.values and has_decimals(line.label[0].text)
        if not (lone and lines and lines[-1].values and is_number(line.label[0].text)):
            lines.append(line)
            continue
        values = lines[-1].values
        gaps = [abs(_size(word.text) - _size(line.label[0].text)) for word in values]
        alike = [k for k, gap in enumerate(gaps) if gap < min(gaps) + 0.5]
        values = [*values[: alike[-1] + 1], line.label[0], *values[alike[-1] + 1 :]]
        lines[-1] = lines[-1]._replace(values=values, guess="a cell seems to take several lines")
    return lines


def _size(text: str) -> float:
    try:
        return log(abs(float(number(text, "thousands"))))
    except ValueError:  # no number, or zero
        return -1000


def _unwrapped(texts: list[Text]) -> list[Text]:
    """A long label takes lines of its own, above the line that has its numbers."""
    lines: list[Text] = []
    for line in texts:
        if line.values and not line.label:
            for _ in range(_label_lines(lines)):
                line = line._replace(label=lines.pop().label + line.label)
        before = joined(lines[-1].label) if lines and not lines[-1].values else ""
        if line.values and before.count("(") > before.count(")") and ")" in joined(line.label):
            line = line._replace(label=lines.pop().label + line.label)
        lines.append(line)
    return lines


def _label_lines(lines: list[Text]) -> int:
    """How many of the last lines, since one that has values, are a label."""
    recent = reversed(lines[-LABEL_LINES - 1 :])
    count = next((k for k, line in enumerate(recent) if line.values), 0)
    return count if count and _is_label(lines[-count:]) else 0


def _is_label(lines: list[Text]) -> bool:
    words = [word for line in lines for word in line.label]
    headed = sum(holds_values(role(word.text)) for word in words) > 1
    return len(words) < 9 and not headed and not any(map(is_caption, lines))


def _is_rate(heading: str) -> bool:
    return role(heading) in ("feasible", "success")


def _row(line: Text, width: int, rates: list[int]) -> Line:
    if len(line.values) == width + 1:
        line = _with_longer_label(line)
    values = [word.text for word in line.values]
    places = list(range(len(values)))
    fault = ""
    if len(values) == len(rates) < width and all("%" in text for text in values):
        places = rates
    elif len(values) != width and not all(map(is_blank, values)):
        fault = f"it has {len(values)} values where other lines have {width}"
        width = max(width, len(values))
    cells = dict(zip(places, values, strict=True))
    filled = [cells.get(k, "") for k in range(width)]
    return Line(line.number, stub_cells(line.label) + filled, fault, line.guess)


def _with_longer_label(line: Text) -> Text:
    """Of one value too many, the first may end the label: a variant "None", a year or a number."""
    first, *rest = line.values
    longer = line._replace(label=[*line.label, first], values=rest)
    if first.text.lower() == "none" or _ends_label(line):
        return longer
    if line.label and first.text.isdecimal() and line.label[-1].text[-1] not in "])":
        guess = f"{first.text} was taken for the end of the label"
        return longer._replace(guess=line.guess or guess)
    return line
