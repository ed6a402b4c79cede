"""The tables of a web page. Nothing that the page names is fetched."""

import re
from collections.abc import Iterator
from typing import Any

import lxml.etree
import lxml.html

from cpso_tools.tables.cells import clean, has_decimals
from cpso_tools.tables.formats.blocks import Block, Paragraph, Span, document, loose_rows, spread
from cpso_tools.tables.formats.grid import HIDDEN, Document, Grid
from cpso_tools.tables.results import Unread
from cpso_tools.tables.tex_text import BREAK

# Not the head: without a <body>, the parser leaves HTML5's sections in it.
_NO_TEXT = {"script", "style", "title", "annotation", "annotation-xml", "noscript", "mphantom"}
_STRUCK = {"template", "del", "s", "strike"}
_LINES = {"p", "div", "br", "li", "tr", "figcaption", "caption", "pre", "header"}
_UNSEEN = re.compile(r"display\s*:\s*none|visibility\s*:\s*(hidden|collapse)|line-through", re.I)


def read(text: str) -> Document:
    parser = lxml.html.HTMLParser(encoding="utf-8", no_network=True)
    root = lxml.etree.fromstring(text.encode("utf-8", "replace"), parser)
    if root is None:
        return Document()
    hidden = [*_drop_hidden(root)]
    numbers = {table: k for k, table in enumerate(root.iter("table"), start=1)}
    blocks = [*_blocks(root, numbers)]
    return document([*blocks, *loose_rows(blocks), *hidden])


def _drop_hidden(root: Any) -> Iterator[Unread]:
    styles = re.sub(r"@media[^{]*\{([^{}]*\{[^{}]*\})*", "", " ".join(root.xpath("//style/text()")))
    rules = (rule.partition("{") for rule in styles.split("}"))
    unseen = {
        s.strip() for names, _, body in rules if _UNSEEN.search(body) for s in names.split(",")
    }
    unseen |= {".sr-only", ".visually-hidden", ".d-none"}  # of style sheets that are not fetched
    for node in list(root.iter()):
        if isinstance(node.tag, str):
            names = [*(f".{name}" for name in node.get("class", "").split()), f"#{node.get('id')}"]
            styled = _UNSEEN.search(node.get("style", "")) or unseen.intersection(names)
            if not (styled or node.tag in _STRUCK or node.get("hidden") is not None):
                continue
        if has_decimals(node.text_content() if isinstance(node.tag, str) else node.text or ""):
            yield Unread(f"line {node.sourceline}", HIDDEN)
        if node.getparent() is not None:
            node.drop_tree()


def _blocks(node: Any, numbers: dict[Any, int]) -> Iterator[Block]:
    if re.fullmatch("h[1-6]", node.tag):
        yield Paragraph(clean(_text(node)), int(node.tag[1]))
    elif node.tag == "table":
        yield _grid(node, numbers[node])
        for inner in node.xpath("./tr/*|./*/tr/*"):
            if any(map(_is_data, inner.iter("table"))):
                yield from _blocks(inner, numbers)
    elif node.tag in _NO_TEXT:
        return
    elif node.xpath("boolean(.//table|.//p|.//pre|.//h1|.//h2|.//h3|.//h4)"):
        yield Paragraph(clean(node.text or ""))
        for child in node:
            yield from _blocks(child, numbers)
            yield Paragraph(clean(child.tail or ""))
    else:
        yield Paragraph(clean(_text(node)))


def _is_data(table: Any) -> bool:
    """Unlike a table that only stacks the lines of a cell."""
    return bool(table.xpath("boolean(.//tr[count(td|th) > 1])"))


def _grid(table: Any, number: int) -> Grid:
    rows = [
        [
            Span(clean(_text(cell)), _span(cell, "colspan"), _span(cell, "rowspan"))
            for cell in row.xpath("./td|./th")
        ]
        for row in table.xpath("./tr|./*/tr")
    ]
    caption = " ".join(clean(_text(node)) for node in table.xpath("./caption"))
    return Grid("HTML", spread(enumerate(rows, start=1)), caption, place=f"table {number}")


def _span(cell: Any, name: str) -> int:
    match = re.match(r"\W*([1-9][0-9]{0,3})", cell.get(name, ""))
    return int(match[1]) if match else 1


def _text(node: Any) -> str:
    # KaTeX and MathJax give each formula twice: as MathML, and as what is drawn.
    drawn = node.get("aria-hidden") == "true" and node.getparent().xpath("boolean(.//math)")
    if node.tag in _NO_TEXT or drawn or (node.tag == "table" and _is_data(node)):
        return ""
    if node.tag in ("img", "svg"):
        return node.get("alt") or "[picture]"
    parts = [_text(child) + (child.tail or "") for child in node]
    if node.tag in ("msup", "msub", "mfrac"):
        return {"msup": "^", "msub": "_", "mfrac": "/"}[node.tag].join(map(str.strip, parts))
    text = (node.text or "") + "".join(parts)
    if node.tag == "sup" or re.search(r"vertical-align\s*:\s*super", node.get("style", "")):
        return f"^{text.strip()}" if text.strip() else ""
    if node.tag == "sub":
        return f"_{text.strip()}" if text.strip() else ""

    return f"{BREAK}{text}{BREAK}" if node.tag in _LINES else text
