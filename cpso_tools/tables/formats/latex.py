"""LaTeX's `tabular` and its kin, alone or in a whole manuscript."""

import re
from bisect import bisect
from collections.abc import Iterator
from pathlib import Path

from cpso_tools.tables.captions import promises_results
from cpso_tools.tables.cells import has_decimals, tidy
from cpso_tools.tables.formats.blocks import Span
from cpso_tools.tables.formats.grid import (
    HIDDEN,
    MAX_SPAN,
    NO_TABLE,
    Document,
    Grid,
    Line,
    over_columns,
)
from cpso_tools.tables.formats.latex_columns import ColumnSpec, column_specs
from cpso_tools.tables.formats.latex_source import Source, expanded, place
from cpso_tools.tables.results import Unread
from cpso_tools.tables.tex_text import BREAK, arguments, tex_text, with_uncertainty

# The environments of tables, by their arguments. The last specifies the columns.
_ENVIRONMENTS = {
    "[{": "tabular longtable array supertabular xtabular mpxtabular tblr longtblr talltblr "
    "booktabs longtabs talltabs NiceTabular NiceArray tabu longtabu deluxetable deluxetable*",
    "{[{": "tabular* tabularx tabulary NiceTabular* NiceTabularX supertabular* xtabular*",
    "[{{": "xltabular",
}
TABLES = {name: spec for spec, names in _ENVIRONMENTS.items() for name in names.split()}
SECTIONS = ("chapter", "section", "subsection", "subsubsection")
_RULES = {
    "[": "hline toprule midrule bottomrule botrule colrule addlinespace hdashline endhead "
    "endfirsthead endfoot endlastfoot pagebreak nopagebreak newpage morecmidrules tableline "
    "Hline startdata enddata",
    "[({": "cline cmidrule cdashline hhline Xhline noalign SetRow SetHline",
    "[{": "arrayrulecolor",
    "{{": "Xcline",
    "{{{": "specialrule",
    "*[{": "caption",
}
_RULE_ARGUMENTS = {name: spec for spec, names in _RULES.items() for name in names.split()}
_RULE = re.compile(rf"\\({'|'.join(_RULE_ARGUMENTS)})(?![a-zA-Z])")
_STRUCTURE = re.compile(
    r"\\(begin|end)\s*\{([^{}]*)\}"
    r"|\\(chapter|(?:sub){0,2}section|(?:table|top|bottom|sub)?caption|captionof\{table\}|tbl)"
    r"(?![a-zA-Z])"
)
_TOKEN = re.compile(
    r"(?P<row>\\\\\*?(?: *\[ *-?[0-9.]+ *[a-z\\]+ *\])?|\\(?:tabularnewline|cr)(?![a-zA-Z]))"
    r"|(?P<open>\\begin(?![a-zA-Z])|\{)|(?P<close>\\end(?![a-zA-Z])|\})|\\.|&",
    re.S,
)


def is_latex(text: str) -> bool:
    names = "|".join(map(re.escape, [*TABLES, "table", "table*", "document"]))
    return bool(re.search(rf"(?m)\\begin\s*\{{({names})\}}|\\input\{{|&.*\\\\", text))


def read(text: str, path: Path) -> Document:
    source = Source(path.resolve().parent)
    source.add(text, (path.resolve(),))
    text = re.sub(
        r"(?<=\\begin\{tabu\})\s*(to|spread)[^{\n]*", "", expanded("\n".join(source.lines))
    )
    if not re.search(r"\\begin\s*\{", text):  # rows that were copied without their frame
        text = f"\\begin{{tabular}}{{}}{text}\\end{{tabular}}"
    return _Manuscript(text, source).document()


class _Manuscript:
    def __init__(self, text: str, source: Source) -> None:
        self.text = text
        self.source = source
        self.line_ends = [match.start() for match in re.finditer("\n", text)]
        self.tables: list[tuple[int, int, str, list[str]]] = []  # start, end, name, sections
        self.captions: list[tuple[int, str]] = []
        self.floats: list[tuple[int, int]] = []

    def origin(self, at: int) -> tuple[str, int]:
        return self.source.origins[bisect(self.line_ends, at - 1)]

    def document(self) -> Document:
        self._survey()
        found = Document(left_out=self.source.left_out, prose=self.text.replace("~", " "))
        found.prose = found.prose.replace("$", "")
        for start, end, name, sections in self.tables:
            values, at = arguments(self.text, start, TABLES[name])
            keyed = re.search(r"caption\s*=", values[0])
            caption = _text(arguments(values[0], keyed.end(), "{")[0][0]) if keyed else ""
            title = "\n".join([*sections, caption or self._caption(start, end)])
            specs = column_specs(values[-1], self.text)
            lines = self._lines(at, end, specs)
            hidden = [k for k, spec in enumerate(specs, start=1) if spec.is_hidden]
            where = f"of the table in {place(*self.origin(start))}"
            found.left_out += [Unread(f"column {k} {where}", HIDDEN) for k in hidden]
            if lines:
                found.grids.append(Grid("LaTeX", lines, title, place=self.origin(start)[0]))
        found.left_out += [*self._missed(), *self.source.lost_in(self.text)]
        return found

    def _survey(self) -> None:
        """Finds the outermost tables, the floats and the captions."""
        sections: dict[int, str] = {}
        opened: list[tuple[str, int]] = []
        for match in _STRUCTURE.finditer(self.text):
            side, name, macro = match.groups()
            if macro:
                text = _text(arguments(self.text, match.end(), "*[{")[0][-1])
                if macro in SECTIONS:
                    level = SECTIONS.index(macro)
                    sections = {k: s for k, s in sections.items() if k < level} | {level: text}
                elif not any("figure" in outer for outer, _ in opened):
                    self.captions.append((match.start(), text))
            elif side == "begin":
                opened.append((name, match.end()))
            elif name in dict(opened):
                while opened[-1][0] != name:  # environments that were never closed
                    opened.pop()
                _, start = opened.pop()
                if name in TABLES:
                    self._add_table(start, match.start(), name, [*sections.values()])
                elif re.search("table|minipage", name):
                    self.floats.append((start, match.start()))

    def _add_table(self, start: int, end: int, name: str, sections: list[str]) -> None:
        """Inner tables may hold the lines of its cells, or else be whole tables side by side."""
        inner = [table for table in self.tables if table[0] > start]
        if not any(self.text.count("&", a, b) > 3 for a, b, *_ in inner):
            self.tables[len(self.tables) - len(inner) :] = [(start, end, name, sections)]

    def _caption(self, start: int, end: int) -> str:
        """Its own, or that of its float: above it, unless the float starts with a table."""
        titles = []
        for first, last in [(start, end), *(f for f in self.floats if f[0] <= start <= f[1])]:
            captions = [(at, text) for at, text in self.captions if first <= at <= last]
            above = [text for at, text in captions if at < start]
            below = [text for at, text in captions if at > start]
            opening = min((at for at, *_ in self.tables if first <= at <= last), default=start)
            if captions:
                titles.append(below[0] if below and opening < captions[0][0] else above[-1])
                break
        return "\n".join(titles)

    def _missed(self) -> Iterator[Unread]:
        """Rows outside any table that we know, and captions of results without one."""
        ends = [0, *(at for table in self.tables for at in table[:2]), len(self.text)]
        rest = zip(ends[::2], ends[1::2], strict=True)
        rows = re.compile(
            r"&[^&\n=<>]*[0-9]\.[0-9]{2}[^&\n=<>]*(&|\\\\)|\\(csvauto|csvreader|pgfplotstabletypeset)"
        )
        matches = (rows.search(self.text, *span) for span in rest)
        found = [match.start() for match in matches if match]
        for at in found:
            reason = "it is not inside a known table environment, such as tabular"
            yield Unread(f"from {place(*self.origin(at))}", reason, like_results=True)
        for first, last in self.floats:
            inside = [at for at in [*found, *(t[0] for t in self.tables)] if first <= at <= last]
            captions = [text for at, text in self.captions if first <= at <= last]
            if not inside and any(map(promises_results, captions)):
                yield Unread(place(*self.origin(first)), NO_TABLE, like_results=True)

    def _lines(self, start: int, end: int, specs: list[ColumnSpec]) -> list[Line]:
        lines: list[Line] = []
        tall = []
        fault = ""
        for at, sources in _rows(self.text, start, end):
            cells: list[str] = []
            for source in sources:
                spec = specs[len(cells)] if len(cells) < len(specs) else ColumnSpec()
                text, width, height = _cell(source, spec)
                tall += [(len(lines), len(cells) + k, height) for k in range(width)]
                cells += over_columns(text, width)
            if condition := re.search(r"\\if(?!f\b)[a-zA-Z]*", " ".join(cells)):
                fault = f"it may be hidden by {condition[0]}, which cannot be evaluated"
            lines.append(Line(self.origin(at)[1], cells, fault))
        for at, k, height in tall:
            _fill_covered(lines, at, k, height)
        return _numbered([line._replace(cells=_joined(line.cells, specs)) for line in lines])


def _fill_covered(lines: list[Line], at: int, k: int, height: int) -> None:
    """Repeats cell k of line `at` in the empty cells that it covers: upwards, if `height` < 0."""
    covered = lines[at : at + height] if height > 0 else lines[max(0, at + height + 1) : at]
    for line in covered:
        if line.cells[k : k + 1] == [""]:
            line.cells[k] = lines[at].cells[k]


def _numbered(lines: list[Line]) -> list[Line]:
    """The filled rows, by their lines in the file; or counted, if those do not rise."""
    lines = [line for line in lines if any(line.cells)]
    numbers = [line.number for line in lines if has_decimals(" ".join(line.cells))]
    if sorted({*numbers}) == numbers:
        return lines
    return [line._replace(number=k) for k, line in enumerate(lines, start=1)]


def _rows(text: str, start: int, end: int) -> Iterator[tuple[int, list[str]]]:
    """The source of each cell, with the position of its row's last &."""
    cells: list[str] = []
    depth = 0
    for match in _TOKEN.finditer(text, start, end):
        if match["open"]:
            depth += 1
        elif match["close"]:
            depth = max(0, depth - 1)
        elif not depth and match["row"]:
            yield start, [*cells, text[start : match.start()]]
            cells = []
            start = match.end()
        elif not depth and match[0] == "&":
            cells.append(text[start : match.start()])
            start = match.end()
    yield start, [*cells, text[start:end]]


def _cell(source: str, spec: ColumnSpec) -> Span:
    while match := _RULE.search(source):
        source = (
            source[: match.start()]
            + source[arguments(source, match.end(), _RULE_ARGUMENTS[match[1]])[1] :]
        )
    width = height = 1
    if match := re.search(r"\\SetCell\[([^\]]*)\]", source):  # its covered cells are listed, empty
        height = _count(dict(re.findall(r"([rc]) *= *([0-9]+)", match[1])).get("r", "1"))
    for name, signs in (("multicolumn", "{{"), ("multirow", "*[{[{["), ("multirowcell", "{[[")):
        if match := re.search(rf"\\{name}(?![a-zA-Z])", source):
            values, at = arguments(source, match.end(), signs)
            source = source[: match.start()] + source[at:]
            size = _count(values[signs.index("{")])
            if name == "multicolumn":
                width = max(1, size)
                spec = ColumnSpec()
            else:
                height = size
    source = with_uncertainty(source) if spec.is_siunitx else source
    return Span("" if spec.is_hidden else _text(spec.around(source)), width, height)


def _count(text: str) -> int:
    match = re.match(r"\s*(-?[0-9]{1,3})", text)
    return min(int(match[1]), MAX_SPAN) if match else 1


def _text(source: str) -> str:
    inner = r"\\begin\{(tabular|array)\}(\[\w\])?\{(?:[^{}]|\{[^{}]*\})*\}|\\end\{(tabular|array)\}"
    return tidy(tex_text(re.sub(inner, "", source.replace("\n", " "))).strip(f" {BREAK}"))


def _joined(cells: list[str], specs: list[ColumnSpec]) -> list[str]:
    """r@{.}l and r@{±}l set one number in two columns."""
    joined: list[str] = []
    for k, cell in enumerate(cells):
        glue = specs[k].glue if 0 < k < len(specs) else ""
        if not glue:
            joined.append(cell)
        elif cell and joined[-1] and (cell != cells[k - 1] or cell.isdecimal()):
            joined[-1] += glue + cell
        else:
            joined[-1] = joined[-1] or cell
    return joined
