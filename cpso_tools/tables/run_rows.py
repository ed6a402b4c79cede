"""The rows of a table of runs, with each cell under the role that its heading gives it."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import numpy as np

from cpso_lite.errors import InputError
from cpso_tools.tables import headings
from cpso_tools.tables.cells import Comma, PublishedNumber, is_blank, is_number, number
from cpso_tools.tables.formats import thousands_doubt
from cpso_tools.tables.formats.grid import Grid, Line

_EVALS = r"((n|num|number of) )?(n?fes?|nfev|(func(tion)? ?)?(count|n?eval(uation)?s?))"
_X = r"(best ?)?(x|point|solution|position)( ?(best|opt))?"
_VIOLATION = r"(constr(aints?)? ?)?(viol(ations?)?|l?cv|vio)"
ROLES = {
    "run": r"(run|trial|rep(etition|licate)?)( ?(no|number|id|index))?",
    "seed": r"(random |rng )?seed",
    "dim": r"dim(ension(s|ality)?)?",
    "x": _X,
    "mean_violation": rf"(mean|avg|average) {_VIOLATION}|v",
    "violation": rf"((total|sum of|max|final|best) ?)?{_VIOLATION}",
    "feasible": r"(is )?feas(ible|ibility)?",
    "error": r"((final|best) )?error",
    "success_evals": rf"{_EVALS} ((to|until|for|at) )?(success|target)|success(ful)? {_EVALS}",
    "evals": _EVALS,
    "f": r"final (value|result|score)|f ?(min|best|final)",
}
COUNTS = ("run", "seed", "evals", "success_evals")
RESULTS = {"x", "x0", "x1", "f", "error"}
FILLED_DOWN = ("label", "problem")  # a group may name these in its first row alone
SUMMARIES = (*headings.STATISTICS, "mean±std")
UNREAD = "these columns were not read"

Doubts = dict[str, list[str]]  # what is odd, and in which rows


@dataclass(eq=False)
class Table:
    """The rows under one header."""

    title: str  # the line above the header, or else the name of the sheet
    header: list[str]
    roles: list[str | None]
    comma: Comma
    rows: list["Row"] = field(default_factory=list)

    @cached_property
    def digits(self) -> tuple[int, int]:
        """The most that it gives of f: significant, and decimal."""
        texts = [row.cells.get("f", row.cells.get("error", "")) for row in self.rows]
        return most_digits([number(text, self.comma) for text in texts if is_number(text)])


@dataclass(frozen=True)
class Row:
    table: Table
    where: str
    cells: dict[str, str]  # by role; blank ones are left out
    undefined: set[str]  # the roles whose cells say NaN or NA
    unread: dict[str, str]  # by heading

    def published(self, role: str, text: str = "") -> PublishedNumber:
        return number(text or self.cells[role], self.table.comma, role)

    def is_infinite(self, role: str) -> bool:
        return bool(re.fullmatch(r"(?i)[+-]?(inf(inity)?|∞)", self.cells.get(role, "")))

    def count(self, role: str, budget: float = np.inf) -> int:
        mark = "." if self.table.comma == "decimal" else ","
        text = self.cells[role]
        grouped = re.fullmatch(rf"[0-9]{{1,3}}([{mark}][0-9]{{3}})+", text)
        value = self.published(role, text.replace(mark, "") if grouped else text).value
        if value != int(value) or value < 0:
            raise InputError(f"{role} is {value}, not a whole number of 0 or more")
        if value > budget:
            raise InputError(f"{role} is {value}, above the budget of {budget:,}: set --max-evals")
        return int(value)

    @cached_property
    def point(self) -> list[PublishedNumber | None]:
        """None stands for a coordinate without a value. Those at the end may be padding."""
        return self._point_in_one_cell() if "x" in self.cells else self._point_in_columns()

    def _point_in_one_cell(self) -> list[PublishedNumber | None]:
        text = re.sub(r"(np\.)?(float\d+|array)|^c(?=\()|,? dtype=\w*", "", self.cells["x"])
        marks = r"[\s;\[\]()]+" if self.table.comma == "decimal" else r"[\s,;\[\]()]+"
        parts = [part.rstrip(",") for part in re.split(marks, text)]
        return [None if is_blank(part) else self.published("x", part) for part in parts if part]

    def _point_in_columns(self) -> list[PublishedNumber | None]:
        places = sorted(int(role[1:]) for role in self.table.roles if role and _is_variable(role))
        if places and (places[0] > 1 or places[-1] - places[0] >= len(places)):
            raise InputError("a variable is missing")
        known = [f"x{k}" in self.cells and not self.is_infinite(f"x{k}") for k in places]
        return [
            self.published(f"x{k}") if has else None for k, has in zip(places, known, strict=True)
        ]


def most_digits(numbers: list[PublishedNumber]) -> tuple[int, int]:
    values = [published.value.as_tuple() for published in numbers]
    significant = max((len(value.digits) for value in values), default=0)
    return significant, max((-int(value.exponent) for value in values), default=0)


def rounding(f: PublishedNumber, digits: tuple[int, int]) -> float:
    """How far off `f` may be. Programs drop trailing zeros, so the `digits` of its column tell."""
    significant, decimals = digits
    last = max(f.value.adjusted() + 1 - significant, -decimals) if f.value else -decimals
    return min(f.unit, 10.0**last) / 2


def tables_in(grid: Grid, doubts: Doubts) -> list[Table]:
    starts = [k for k, line in enumerate(grid.lines) if is_header(line.cells)]
    if not starts:
        return []
    tables: list[Table] = []
    for start, end in pairwise([*starts, len(grid.lines)]):
        header = grid.lines[start].cells
        title = _title(grid.lines[start - 1]) if start else ""
        continues = tables and header == tables[-1].header and not title  # as on a new page
        if not continues:
            if len(starts) == 1 and grid.title:
                title = grid.title
            tables.append(Table(title or grid.title, header, _roles(header), grid.comma))
            _check(tables[-1], doubts)
        lines = _less_row_names(_body(grid, start, end), header, grid, doubts)
        tables[-1].rows += _rows(tables[-1], lines, grid, doubts)
    for line in grid.lines[: starts[0]]:
        if sum(map(is_number, line.cells)) > 1:
            where = _where(grid, line)
            doubts["these rows stand above the header, and were not read"].append(where)
    return [table for table in tables if table.rows]


def _body(grid: Grid, header: int, end: int) -> list[Line]:
    """The lines under a header, less comments and the title of the next table."""
    lines = grid.lines[header + 1 : end]
    if end < len(grid.lines) and lines and _title(lines[-1]):
        lines = lines[:-1]
    return [line for line in lines if not line.cells[0].startswith("#")]


def is_header(cells: list[str]) -> bool:
    if any(is_number(cell) and not cell.isdigit() for cell in cells):
        return False
    roles = {*_roles(cells)} - {None}
    return bool(RESULTS & roles) and len(roles) > 1


def _title(line: Line) -> str:
    texts = {*line.cells} - {""}
    return texts.pop() if len(texts) == 1 and not any(map(is_number, texts)) else ""


def _where(grid: Grid, line: Line) -> str:
    return grid.at(f"row {line.number}")


def _less_row_names(lines: list[Line], header: list[str], grid: Grid, doubts: Doubts) -> list[Line]:
    """R writes a name before each row, and no heading for it."""
    names = {line.cells[0] for line in lines}
    longer = all(len(line.cells) == len(header) + 1 and line.cells[-1] for line in lines)
    # A decimal comma between commas also makes a row longer.
    sure = grid.separator != "," or not any(is_number(line.cells[1]) for line in lines if longer)
    if not (
        lines and longer and sure and len(names) == len(lines) and all(map(str.isdigit, names))
    ):
        return lines
    doubts["the first cell of each row has no heading, and is taken as its name"] = []
    return [line._replace(cells=line.cells[1:]) for line in lines]


def _rows(table: Table, lines: list[Line], grid: Grid, doubts: Doubts) -> Iterator[Row]:
    texts = [_by_role(table, line) for line in lines]
    numbered = any(cells.get("run") for cells in texts)
    repeated = _repeated_roles(texts)
    above: dict[str, str] = {}
    for line, written in zip(lines, texts, strict=True):
        where = _where(grid, line)
        if fault := _fault(line, table.roles):
            raise InputError(f"{where}: {fault}")
        cells = _without_blanks(written)
        unnamed = "run" not in cells and (numbered or not repeated <= cells.keys())
        if unnamed or _is_summary(line, cells):
            doubts["these rows are not runs, and were left out"].append(where)
            continue
        cells = above | cells
        above = {role: cells[role] for role in FILLED_DOWN if role in cells}
        undefined = {role for role, cell in written.items() if cell and role not in cells}
        yield Row(table, where, cells, undefined, _unread_by_heading(table, line))


def _by_role(table: Table, line: Line) -> dict[str, str]:
    return {role: cell for role, cell in zip(table.roles, line.cells, strict=False) if role}


def _unread_by_heading(table: Table, line: Line) -> dict[str, str]:
    columns = zip(table.header, table.roles, line.cells, strict=False)
    return {heading: cell for heading, role, cell in columns if heading and not role}


def _repeated_roles(rows: list[dict[str, str]]) -> set[str]:
    """Where two rows in turn give the same name, a row without one continues no group."""
    return {
        role
        for row, following in pairwise(rows)
        for role in FILLED_DOWN
        if row.get(role) and row[role] == following.get(role)
    }


def _without_blanks(cells: dict[str, str]) -> dict[str, str]:
    """A label stays unless it is empty, since a solver may be called None or NA."""
    return {
        role: cell
        for role, cell in cells.items()
        if cell and (role == "label" or not is_blank(cell))
    }


def _is_summary(line: Line, cells: dict[str, str]) -> bool:
    """A mean or the like, a title or a footnote."""
    names = [cells.get(role, "") for role in ("run", "problem")]
    if "run" not in cells or "problem" not in cells:
        names += [cells.get("label", ""), line.cells[0]]
    texts = [name for name in names if name and not is_number(name)]
    is_total = any(re.fullmatch("(?i)(grand )?totals?|sum|overall", name) for name in texts)
    return is_total or any(headings.role(name) in SUMMARIES for name in texts) or bool(_title(line))


def _fault(line: Line, roles: list[str | None]) -> str:
    fault = line.fault
    if fault and fault == thousands_doubt(line.cells):  # in a count, 12.000 is beyond doubt
        pairs = zip(roles, line.cells, strict=False)
        fault = thousands_doubt([cell for role, cell in pairs if role and role not in COUNTS])
    if not fault and any(line.cells[len(roles) :]):
        return "more cells than headings"
    return fault


def _is_variable(role: str) -> bool:
    return role[0] == "x" and role[1:].isdigit()


def _roles(cells: list[str]) -> list[str | None]:
    usual = headings.Headings().roles(cells)  # which knows a design's variables by their names
    roles = [u if u and _is_variable(u) else _role(c) for c, u in zip(cells, usual, strict=True)]
    instead: dict[str | None, str | None] = {"seed": None if "run" in roles else "run"}
    has_objective = "f" in roles or "error" in roles
    if "x1" in roles or (cells[0] == "X" and has_objective):
        instead["x"] = None  # R heads its row numbers so
    if "violation" in roles:
        instead["mean_violation"] = None
    if "fun" in cells:  # SciPy's results call f so
        is_f = roles.count("problem") > 1 or (not has_objective and "x" in roles)
        roles[cells.index("fun")] = "f" if is_f else "problem"
    return [instead.get(role, role) for role in roles]


def _role(heading: str) -> str | None:
    if is_number(heading):
        return None
    words = headings.words_of(re.sub("(?<=[a-z])(?=[A-Z])", " ", heading))
    if coordinate := re.fullmatch(rf"{_X} ?(?P<index>[0-9]{{1,3}})", words):
        return f"x{int(coordinate['index'])}"
    role = headings.role_among(heading, ROLES)
    if role in ("optimum", "best") or (role is None and headings.is_objective(words)):
        return "f"
    is_rate = role == "feasible" and not re.fullmatch(ROLES["feasible"], words)
    return role if role in (*ROLES, *FILLED_DOWN) and not is_rate else None


def _check(table: Table, doubts: Doubts) -> None:
    statistics = {"mean", "median", "worst", "std"} & {*map(headings.role, table.header)}
    if statistics and "run" not in table.roles:
        raise InputError("it has statistics, not runs: such a table goes to --rivals")
    counts = Counter(table.roles)
    pairs = [*zip(table.header, table.roles, strict=True)]

    for heading, role in pairs:
        if role and counts[role] > 1:
            both = " and ".join(h for h, other in pairs if other == role)
            raise InputError(f"the columns {both} both give {role}: rename one")
        if heading and not role:
            doubts[UNREAD].append(heading)
