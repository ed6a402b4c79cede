"""What turns files that were written for GitHub and Jupyter into Sphinx's pages."""

import base64
import hashlib
import re
import shutil
from html import escape
from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes
from pygments.lexers.special import TextLexer
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.util import logging

from cpso_study.runner import formulas
from cpso_study.runner.page import READING_SCRIPT, READING_STYLE, described_images, stays_open
from website import navigation

ANCHOR = re.compile(r"(\]\([\w./-]*#)([^)\s]+)")
DESCRIPTIONS: dict[str, str] = {}  # of the notebooks' figures, by the hash of each


def prepare(app: Sphinx, page: str, source: list[str]) -> None:
    """Only Sphinx's copy of the text changes."""
    if page == navigation.HOME:
        source[0] += navigation.toctrees(app.env.found_docs, source[0])
    elif page.startswith("notebooks/"):
        notebook = nbformat.reads(source[0], as_version=4)
        for cell in notebook.cells:
            if cell.cell_type == "markdown":  # Jupyter's #The-method is #the-method here
                cell.source = ANCHOR.sub(lambda link: link[1] + link[2].lower(), cell.source)
            elif not stays_open(page.split("/")[-1], cell):
                cell.metadata.tags = [*cell.metadata.get("tags", []), "hide-input"]
            for output in cell.get("outputs", []):
                for _, data, text in described_images(output):
                    DESCRIPTIONS[hashlib.sha256(base64.b64decode(data)).hexdigest()] = text
        source[0] = nbformat.writes(notebook)


def describe_images(app: Sphinx, tree: nodes.document) -> None:
    """MyST-NB names an output's file by its hash, and would give that path as its description."""
    for image in tree.findall(nodes.image):
        text = DESCRIPTIONS.get(Path(image["uri"]).stem)
        if text:
            image["alt"] = text


def add_keywords(app: Sphinx, tree: nodes.document, page: str) -> None:
    """Sphinx's search ranks a main entry of the index above every title and text."""
    keywords = navigation.KEYWORDS.get(page, [])
    entries = [("single", keyword, "", "main", None) for keyword in keywords]
    tree.append(addnodes.index(entries=entries))


def escape_plurals(*arguments: Any) -> None:
    """reStructuredText wants a break between a closing backtick and a letter, as in `Problem`s."""
    lines = arguments[-1]
    lines[:] = [re.sub(r"(`[\w.]+`)(?=\w)", r"\1\\ ", line) for line in lines]


def write_formula(writer: Any, node: nodes.Element) -> None:
    tex = node.astext()
    markup = formulas.mathml(tex, "block" if isinstance(node, nodes.math_block) else "inline")
    if markup is None:
        logging.getLogger(__name__).warning("MathML cannot show %s", tex, location=node)
    writer.body.append(markup or f"<code>{escape(tex)}</code>")
    raise nodes.SkipNode


def finish(app: Sphinx, error: Exception | None) -> None:
    if error is None:
        shutil.copy(app.outdir / f"{navigation.HOME}.html", app.outdir / "index.html")
        (app.outdir / "_static" / "formulas.css").write_text(formulas.STYLE)
        for path in (READING_STYLE, READING_SCRIPT):
            shutil.copy(path, app.outdir / "_static")


def setup(app: Sphinx) -> None:
    app.connect("source-read", prepare)
    app.connect("autodoc-process-docstring", escape_plurals)
    app.connect("build-finished", finish)
    app.add_html_math_renderer("mathml", (write_formula, None), (write_formula, None))
    app.add_css_file("formulas.css")
    app.add_css_file(READING_STYLE.name)
    app.add_js_file(READING_SCRIPT.name)
    app.connect("doctree-read", describe_images)
    app.connect("doctree-resolved", add_keywords)
    app.add_lexer("csv", TextLexer)
