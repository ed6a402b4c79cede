"""The tables of a Word document."""

import io
import re
from collections.abc import Iterator
from itertools import count, groupby
from typing import Any

import docx
from docx.oxml.ns import qn

from cpso_tools.tables.cells import clean, has_decimals
from cpso_tools.tables.formats.blocks import Block, Paragraph, Span, document, loose_rows, spread
from cpso_tools.tables.formats.grid import HIDDEN, Document, Grid
from cpso_tools.tables.results import Unread
from cpso_tools.tables.tex_text import BREAK

_SIGNS = {
    **dict.fromkeys(["w:br", "w:cr"], BREAK),
    **dict.fromkeys(["w:object", "w:drawing", "w:pict"], "[picture]"),
    "w:noBreakHyphen": "-",
    "w:tab": " ",
}
_SIGN_OF = {qn(name): sign for name, sign in _SIGNS.items()}
_PART_OF = {qn("m:sup"): "^", qn("m:sub"): "_", qn("m:den"): "/"}  # of a formula


def read(data: bytes) -> Document:
    file = docx.Document(io.BytesIO(data))
    levels = {}
    for style in file.styles:
        if match := re.fullmatch("(?i)heading ([1-9])", style.name or ""):
            levels[style.style_id] = int(match[1])
    hidden = _drop_hidden(file.element.body)
    blocks = [*_blocks(file.element.body, levels, count(1))]
    return document([*blocks, *loose_rows(blocks), *hidden])


def _drop_hidden(body: Any) -> list[Unread]:
    on = "[not(@w:val) or @w:val='1' or @w:val='true']"
    nodes = body.xpath(
        f".//w:r[w:rPr/w:vanish{on} or w:rPr/w:strike{on}] | .//w:tr[w:trPr/w:del]"
        " | .//w:del[w:r] | .//w:moveFrom[w:r]"
    )
    text = " ".join(
        part.text or "" for node in nodes for part in node.iter(qn("w:t"), qn("w:delText"))
    )
    for node in nodes:
        node.getparent().remove(node)
    if not has_decimals(text):
        return []
    return [Unread("text that is hidden, struck out or deleted", HIDDEN)]


def _blocks(parent: Any, levels: dict[str, int], numbers: Iterator[int]) -> Iterator[Block]:
    for node in parent:
        if node.tag == qn("w:tbl"):
            yield Grid("Word", spread(_rows(node)), place=f"table {next(numbers)}")
        elif node.tag == qn("w:p"):
            yield Paragraph(clean(_text(node)), levels.get(_value(node, "w:pPr", "w:pStyle"), 0))
        # Tables also stand in other tables, in text boxes and in content controls.
        holds_table = next(node.iterdescendants(qn("w:tbl")), None) is not None
        is_control = node.tag in (qn("w:sdt"), qn("w:sdtContent"))
        if (holds_table or is_control) and not node.tag.endswith("Fallback"):
            yield from _blocks(node, levels, numbers)


def _value(node: Any, *path: str) -> str:
    """A property; "on" if it is there without a value."""
    found = node.find("/".join(map(qn, path)))
    return "" if found is None else found.get(qn("w:val"), "on")


def _own(parent: Any, name: str) -> list[Any]:
    """Its rows or cells, also those in content controls, but not those of an inner table."""
    return [n for n in parent.iter(qn(name)) if next(n.iterancestors(parent.tag)) is parent]


def _rows(table: Any) -> Iterator[tuple[int, list[Span]]]:
    above: dict[int, str] = {}
    for number, row in enumerate(_own(table, "w:tr"), start=1):
        spans = [Span("", int(_value(row, "w:trPr", "w:gridBefore") or 0))]
        for cell in _own(row, "w:tc"):
            at = sum(span.width for span in spans)
            if _value(cell, "w:tcPr", "w:vMerge") in ("", "restart"):
                above[at] = clean(_text(cell))
            spans.append(Span(above.get(at, ""), int(_value(cell, "w:tcPr", "w:gridSpan") or 1)))
        yield number, spans


def _text(node: Any) -> str:
    if node.tag in (qn("w:t"), qn("m:t")):
        return node.text or ""
    if node.tag == qn("w:sym"):
        return chr(int(node.get(qn("w:char")), 16) | 0xF000)  # in a font of its own
    if node.tag in _SIGN_OF or node.tag in (qn("w:tbl"), qn("w:pPr")):
        return _SIGN_OF.get(node.tag, "")
    parts = []
    for position, run in groupby(node, lambda child: _value(child, "w:rPr", "w:vertAlign")):
        text = "".join(map(_text, run))
        mark = {"superscript": "^", "subscript": "_"}.get(position, "")
        parts.append(mark + text if text.strip() else text)
    if node.tag == qn("w:p"):
        parts.append(BREAK)
    return _PART_OF.get(node.tag, "") + "".join(parts)
