"""Reads the executed notebook of a small run for statements that the run cannot support."""

import re
from html import unescape

from cpso_study.display.verdict_text import FROM_ARCHIVE, SCALE

VERDICT = r"\b(replicated|inconclusive)\b"
RESULT = re.compile(
    r"than chance|\b(is|are) (only )?(partly |not )?replicated\b|[Aa]t full scale"
    r"|\bfits? (far|clearly|about equally)\b|\b([Oo]urs|[Oo]ur runs) (is|are) (ahead|behind)"
)
ANNOUNCES = re.compile(r"\b(Here (is|are|it is|they are)|These are the|The second row)\b")
CONDITIONAL = re.compile(r"full run|variants|whole experiment|that ran")
ABSENT = re.compile(r"^(Nothing to show|No table|No figure)")


def text_of(cell):
    outputs = (o.get("data", {}).get("text/html", o.get("text", "")) for o in cell.outputs)
    return " ".join(unescape(re.sub("<[^>]+>", " ", " ".join(outputs))).split())


def unsupported(notebook):
    """The passages at fault. What is marked as being about the full run may say anything."""
    found, previous = [], ""
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            paragraphs = [" ".join(each.split()) for each in cell.source.split("\n\n")]
            found += [each for each in paragraphs if RESULT.search(each) and "full run" not in each]
            previous = paragraphs[-1]
            continue
        text = text_of(cell)
        own = re.sub(f"{FROM_ARCHIVE}.*?{re.escape(SCALE)}|{re.escape(SCALE)}", "", text)
        found += re.findall(rf".{{0,60}}(?:\b0 of 0\b|\bnan\b|{VERDICT.replace('(', '(?:')})", own)
        if ABSENT.match(text) and ANNOUNCES.search(previous) and not CONDITIONAL.search(previous):
            found.append(f"{previous} {text}")
        previous = ""
    return found


def of_variants(notebook):
    """Where a run without the variants presents its figures as those of the best fit."""
    texts = (text_of(cell) for cell in notebook.cells if cell.cell_type == "code")
    label = r".{0,60}(?:\(closest\)|\(best-fitting\)|as (?:it )?fits the tables)"
    return [passage for text in texts for passage in re.findall(label, text)]
