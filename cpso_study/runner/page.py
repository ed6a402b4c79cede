"""An executed notebook as one HTML page that needs no network, with its code folded away."""

import re
import uuid
from collections.abc import Iterator
from copy import deepcopy
from html import escape
from pathlib import Path

from nbconvert import HTMLExporter
from nbformat import NotebookNode

from cpso_study.runner import formulas

OPEN_TAGS = {"parameters", "injected-parameters", "method"}
OPEN_NOTEBOOKS = {"primer"}
READING_STYLE = Path(__file__).with_name("reading.css")
READING_SCRIPT = Path(__file__).with_name("reading.js")
READING = (
    f"<style>{READING_STYLE.read_text('utf-8')}</style>\n"
    f"<script>{READING_SCRIPT.read_text('utf-8')}</script>"
)
SECTION = re.compile(r'<h2 id="([^"]*)">(.*?)(?:<a class="anchor-link".*?)?</h2>')

TEMPLATE = """
{% extends "index.html.j2" %}
{% block html_head_js %}{% endblock %}
{% block html_head_js_mathjax %}{% endblock %}
{% block html_head_js_mermaidjs %}{% endblock %}
{% block extra_css %}
<style>
main { max-width: 1080px; margin: auto; }
.code { width: 100%; }
.code .jp-InputArea-editor { display: block; overflow-x: auto; }
.code > summary { color: #767676; font-size: 11px; cursor: pointer; }
.jp-RenderedHTMLCommon :is(td, th) { text-align: left !important; vertical-align: top !important; }
.jp-RenderedHTMLCommon table { table-layout: auto !important; }
.jp-Cell-outputWrapper, .jp-OutputArea, .jp-Cell-inputWrapper > * { min-width: 0; }
.jp-InputArea, .jp-OutputArea-child, .jp-OutputArea-output, .jp-MarkdownOutput {
  display: block !important; box-sizing: border-box;
}
.jp-InputPrompt, .jp-Collapser { display: none !important; }
.jp-RenderedHTMLCommon code { overflow-wrap: anywhere; }
.jp-RenderedHTMLCommon td code { overflow-wrap: normal; }
@media (max-width: 700px) { body.jp-Notebook { padding: 4px; } }
{{ resources.formula_style | safe }}
</style>
{{ resources.reading | safe }}
{% endblock %}
{% block input %}
<details class="code" {{ "open" if cell.metadata.open }}>
<summary>code</summary>{{ super() }}</details>
{% endblock %}
"""


# Pandoc's rule: no space just inside a single dollar, and no digit after the closing one.
DOLLARS = re.compile(
    r"\\\$"
    r"|\$\$(?P<block>(?:\\.|[^$`\\])+?)\$\$"
    r"|\$(?P<inline>(?!\s)(?:\\.|[^$`\\\n]|\n(?!\s*\n))+?)(?<!\s)\$(?!\d)"
    r"|\$",
    re.DOTALL,
)
VERBATIM = re.compile(r"(<(?:pre|code)\b.*?</(?:pre|code)>|<[^>]*>)", re.DOTALL)


def stays_open(name: str, cell: NotebookNode) -> bool:
    """Whether this code is there to be read. The rest only makes the tables and figures."""
    return name in OPEN_NOTEBOOKS or not OPEN_TAGS.isdisjoint(cell.metadata.get("tags", []))


def render(notebook: NotebookNode, title: str, index: str = "") -> str:
    """`index` is the address of the page that lists this one."""
    notebook = deepcopy(notebook)
    # Dollars go through Markdown as plain words: only the page shows which are in code.
    placeholder = f"x{uuid.uuid4().hex}x"
    found = []

    def hide(match: re.Match[str]) -> str:
        found.append(match)
        return f"{placeholder}{len(found) - 1}x"

    for cell in notebook.cells:
        cell.metadata.open = stays_open(title, cell)
        if cell.cell_type == "markdown":
            cell.source = DOLLARS.sub(hide, cell.source)
        for output in cell.get("outputs", []):
            for kind, data, text in [*described_images(output)]:  # nbconvert drops the description
                image = f'<img alt="{escape(text)}" src="data:{kind};base64,{data}">'
                output.data = {"text/html": image}
    exporter = HTMLExporter(
        raw_template=TEMPLATE, exclude_input_prompt=True, exclude_output_prompt=True
    )
    resources = {"metadata": {"name": title}, "formula_style": formulas.STYLE, "reading": READING}
    page = with_navigation(exporter.from_notebook_node(notebook, resources)[0], index)

    def restored(part: str, verbatim: bool) -> str:
        return re.sub(f"{placeholder}([0-9]+)x", lambda m: _shown(found[int(m[1])], verbatim), part)

    return "".join(restored(part, i % 2 == 1) for i, part in enumerate(VERBATIM.split(page)))


def described_images(output: NotebookNode) -> Iterator[tuple[str, str, str]]:
    """The media type, the base64 text and the description of each image of a cell's output."""
    for kind, data in output.get("data", {}).items():
        if kind in ("image/png", "image/gif") and "alt" in output.metadata.get(kind, {}):
            yield kind, data.strip(), output.metadata[kind]["alt"]


def with_navigation(html: str, index: str) -> str:
    """Links back to the index, and a list of the sections after the opening findings."""
    links = [f'<a href="#{anchor}">{text}</a>' for anchor, text in SECTION.findall(html)]
    back = f'<p><a href="{index}">← All pages of this folder</a></p>' if index else ""
    contents = f"<p><b>Contents:</b> {' · '.join(links)}</p>" if len(links) > 1 else ""
    html = html.replace("<h2 ", f"<nav>{contents}</nav><h2 ", 1)
    html = html.replace("<h1 ", f"<nav>{back}</nav><h1 ", 1)
    return html.replace("</main>", f'<nav class="jp-RenderedHTMLCommon">{back}</nav></main>', 1)


def _shown(dollars: re.Match[str], verbatim: bool) -> str:
    if verbatim:
        return escape(dollars[0])
    if dollars[0] == r"\$":
        return "$"
    display = dollars.lastgroup
    formula = formulas.mathml(dollars[display], display) if display else None
    return formula or escape(dollars[0])
