"""index.html: the pages of an output folder, each with what it found."""

import json
import re
from html import escape
from pathlib import Path
from urllib.parse import quote

from cpso_study.experiment.store import atomic
from cpso_study.paths import PRIMER
from cpso_study.runner.page import READING

MARK = '<meta name="generator" content="cpso-lite">'
DEFINITION = re.compile('<p class="definition">.*?</p>')
FAILED = "<p>This notebook failed. Its page shows the error, after the output up to it.</p>"
PAGE = f"""<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
{MARK}
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>cpso-lite: what these runs found</title>
<style>
body {{ font: 16px/1.5 system-ui, sans-serif; max-width: 50em; margin: 2em auto; padding: 0 1em; }}
h2 {{ font-size: 1.15em; margin: 1.6em 0 0.3em; }}
table {{ border-collapse: collapse; font-size: 0.85em; }}
td, th {{ text-align: left; vertical-align: top; padding: 0.3em 0.6em; border: 1px solid #ddd; }}
section {{ overflow-x: auto; }}
</style>
{READING}
<h1>What these runs found</h1>
<p>Each section sums up one notebook that was run into this folder, and its heading links to the
whole page. A verdict on a paper needs the paper's whole experiment. Where a smaller run was made,
the section says how that run agrees with the paper, and then quotes the full-scale verdict.</p>
"""


def write_index(out: Path) -> Path | None:
    """Lists every notebook executed into `out` so far. A user's own index.html is kept."""
    index = out / "index.html"
    if index.exists() and MARK.encode() not in index.read_bytes():
        return None
    pages = sorted(out.glob("*.html"), key=lambda page: _order(page.stem))
    body = "".join(map(_section, pages))
    definitions = "".join(dict.fromkeys(DEFINITION.findall(body)))
    if definitions:
        body = f'{DEFINITION.sub("", body)}<h2 id="terms">Terms</h2>{definitions}'
        body = '<p><a href="#terms">The terms are defined at the end.</a></p>' + body
    with atomic(index) as scratch:
        scratch.write_text(f"{PAGE}<main>{body}</main></html>\n", "utf-8")
    return index


def _order(name: str) -> tuple[str, str]:
    """The primer, the papers by year, and then the rest."""
    if name == PRIMER.stem:
        return "", name
    year = re.search("[0-9]{4}$", name)
    if year:
        return year[0], name
    return "later", name


def _section(page: Path) -> str:
    try:
        notebook = json.loads(page.with_suffix(".ipynb").read_bytes())
        cells = notebook["cells"]
        failed = notebook["metadata"]["papermill"].get("exception")
    except (OSError, ValueError, KeyError, TypeError):  # not a page of ours
        return ""
    text = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown")
    title = next(iter(re.findall("(?m)^# (.+)", text)), page.stem)
    findings = [
        "".join(output["data"]["text/html"])
        for cell in cells
        for output in cell.get("outputs", [])
        if "cpso_lite" in output.get("metadata", {})
    ]
    body = FAILED if failed else "".join(findings[:1])
    link = f'<a href="{quote(page.name)}">{escape(title)}</a>'
    return f"<section><h2>{link}</h2>\n{body}</section>\n"
