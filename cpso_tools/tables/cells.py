"""One cell of a published table: its text without markup, and whether that is a number."""

import html
import re
from collections.abc import Iterable
from functools import lru_cache

from cpso_lite.errors import InputError
from cpso_study.replication.published_number import Comma as Comma
from cpso_study.replication.published_number import PublishedNumber as PublishedNumber
from cpso_study.replication.published_number import number as number
from cpso_study.replication.published_number import plain as plain
from cpso_study.replication.published_number import unmarked as unmarked
from cpso_tools.tables.tex_text import BREAK, tex_text

DECIMALS = re.compile(r"[0-9]{0,3}\.[0-9]{2,}")  # by which a number is found again after cleaning
_STYLE_TAG = r"(?i)</?(a|b|i|u|em|strong|span|font|mark|sub|sup|code|small|p|div|center)\b[^<>]*>"
_BLANK = re.compile(
    r"[-/\\?.*]*|#?n[./]? ?[afr]\.?|nan|null|none|infeasible|not (available|reported|found)", re.I
)


def tidy(text: str) -> str:
    """Text that has no markup, on one line. Numbers on lines of their own stay apart."""
    text = re.sub(rf"(?<=[0-9]) *{BREAK}\s*(?=-?[0-9])", "; ", plain(text))
    return " ".join(text.split())


def clean(text: str) -> str:
    """A cell's text less its LaTeX, HTML and Markdown."""
    if "<" in text or "&" in text:
        text = re.sub("(?i)<sup>", "^", re.sub("(?i)<br ?/?>", BREAK, text))
        text = re.sub("(?i)(?<=[0-9])<sub>", "_", text)
        text = html.unescape(re.sub(_STYLE_TAG, "", text))
    text = re.sub(r"\\([-+*.\[\]|])(?![^$]*\$)", r"\1", text)  # Markdown's escapes
    if "\\" in text or "{" in text or text.count("$") > 1:
        text = tex_text(text)
    text = re.sub(r"(?<![\w*])(\*{1,3}|_{1,2}|`)(?=[^\s*])(.+?)\1", r"\2", text)
    return tidy(re.sub(r"\[\^\w+\]", "", text))


def is_blank(text: str) -> bool:
    """Whether the cell is empty, or says that it has no value."""
    return bool(_BLANK.fullmatch(unmarked(text).strip()))


def split_cell(text: str) -> tuple[str, str, str]:
    """A cell's number, what follows a ±, and what stands in brackets: any may be empty."""
    text = unmarked(re.sub(r"(?<=\)) ?\[[0-9]+\]$", "", text))  # less a rank
    bracketed = ""
    if match := re.fullmatch(r"(.*[^\s^]) ?\(([^()]*)\)", text):
        text, bracketed = match.groups()
    first, *spread = re.split(r"[_^]?±|\+/?-", text, maxsplit=1)
    if bracketed.startswith("±"):
        spread = [bracketed[1:]]
        bracketed = ""
    return first.strip(), "".join(spread).strip(), bracketed.strip()


@lru_cache(2**16)
def is_number(text: str) -> bool:
    """Whether the cell is a number, with or without a ± or a bracket after it.

    One whose sign was lost counts too: it keeps its place in the table, and `number` rejects it.
    """
    try:
        number(split_cell(text)[0].replace("?", "-"), "thousands")
    except InputError:
        return False
    return True


def has_decimals(text: str) -> bool:
    """Whether the text holds a measured value, unlike a count, a year or a section's number."""
    return bool(re.search(r"[0-9][.,][0-9]{2}|[0-9][eE][+-][0-9]", text))


def holds_a_row(text: str) -> bool:
    """Whether three measured values follow each other without a comma, as they do not in prose."""
    value = r"[-−]?[0-9]+\.[0-9]{2,}([eE][-+−]?[0-9]+)?"
    return bool(re.search(rf"(?<![0-9\[(=.]){value}( +{value}){{2}}(?![0-9]* ?[\]);])", text))


def has_decimal_commas(cells: Iterable[str]) -> bool:
    """Whether some cell has a comma that cannot be a separator of thousands."""
    sure = re.compile(r"[+-]?(0,[0-9]+|[0-9.]+,([0-9]{1,2}|[0-9]{4,}))( ?[eE×%±].*)?")
    return any(map(sure.fullmatch, cells))
