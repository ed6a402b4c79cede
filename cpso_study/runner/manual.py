"""The pages of the manual that a run's pages link to, as HTML beside them."""

import os
import re
from collections.abc import Collection
from html import escape, unescape
from pathlib import Path
from urllib.parse import urlsplit

import nbformat
from markdown_it import MarkdownIt

from cpso_study.experiment.store import atomic
from cpso_study.paths import NOTEBOOKS, PRIMER, ROOT
from cpso_study.runner import page

FOLDER = "cpso-lite-manual"
LINK = re.compile(r'<a href="([^"]*)"[^>]*>(.*?)</a>', re.DOTALL)
STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; max-width: 50em; margin: 1em auto; padding: 0 1em; }
pre { overflow-x: auto; background: #f5f5f5; padding: 0.6em; }
code { overflow-wrap: anywhere; }
table { border-collapse: collapse; font-size: 0.9em; }
td, th { border: 1px solid #ddd; padding: 0.3em 0.6em; text-align: left; vertical-align: top; }
td code { overflow-wrap: normal; }
"""


class Manual:
    """The manual of one output folder, into which the notebooks `executed` are being written."""

    def __init__(self, out: Path, executed: Collection[str]) -> None:
        self.out = out
        self.executed = executed
        self.written: set[Path] = set()

    def link(self, html: str, source: Path, destination: Path) -> str:
        """Point each link of a page of ours at a page in the folder, or else leave its text."""

        def relinked(link: re.Match[str]) -> str:
            address = urlsplit(unescape(link[1]))
            if address.scheme or not address.path or address.path.endswith(".html"):
                return link[0]
            target = (source.parent / address.path).resolve()
            found = self._page_of(target)
            if not found:
                where = escape(Path(os.path.relpath(target, ROOT)).as_posix())
                return f'<span title="{where}, in the repository">{link[2]}</span>'
            path = Path(os.path.relpath(found, destination.parent)).as_posix()
            if address.fragment:
                path += f"#{address.fragment}"
            return f'<a href="{escape(path)}">{link[2]}</a>'

        return LINK.sub(relinked, html)

    def _page_of(self, source: Path) -> Path | None:
        own = self.out / f"{source.stem}.html"
        if source.parent == NOTEBOOKS and (source.stem in self.executed or own.exists()):
            return own
        is_manual = source.suffix == ".md" and source.parent != ROOT and source.is_relative_to(ROOT)
        if not (source == PRIMER or (is_manual and source.is_file())):
            return None
        name = source.parent.name if source.stem == "README" else source.stem
        destination = self.out / FOLDER / f"{name}.html"
        if source not in self.written:
            self.written.add(source)
            if source == PRIMER:
                html = page.render(nbformat.read(source, as_version=4), name, "../index.html")
            else:
                html = _of_markdown(source.read_text("utf-8"), name)
            with atomic(destination) as scratch:
                scratch.write_text(self.link(html, source, destination), "utf-8")
        return destination


def _of_markdown(text: str, title: str) -> str:
    def with_anchor(heading: re.Match[str]) -> str:
        words = unescape(re.sub("<[^>]*>", "", heading[2])).lower()
        anchor = re.sub(r"[^\w -]", "", words).replace(" ", "-")  # as GitHub makes it
        return f'<h{heading[1]} id="{anchor}">{heading[2]}</h{heading[1]}>'

    body = MarkdownIt().enable("table").render(text)
    body = re.sub(r'<img src="[^"]*" alt="([^"]*)"[^>]*>', r"<em>(Figure: \1)</em>", body)
    body = re.sub(r"<h([1-6])>(.*?)</h\1>", with_anchor, body)
    return (
        f'<!DOCTYPE html>\n<html lang="en">\n<meta charset="utf-8">\n<title>{title}</title>\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<style>{STYLE}</style>\n{page.READING}\n"
        f"<main>{page.with_navigation(body, '../index.html')}</main>\n</html>\n"
    )
