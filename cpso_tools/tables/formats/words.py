"""A line of pasted text as words: a label, and then values."""

import re
from typing import NamedTuple

from cpso_tools.tables.cells import clean, is_blank, is_number
from cpso_tools.tables.headings import STATISTICS, role

_PART = r"\S+(?: ?[×·⋅] ?10\S*| x ?10[-^]\S+| [eE][+-][0-9]+| %| [*†‡]+(?!\S))?"
WORD = re.compile(rf"{_PART}(?:(?: ?± ?|(?<=±) ){_PART})?(?: \([^()]*\)| \[[^\]]*\])*")
_POINT = re.compile(r"[(\[](?=[^)\]]*\.)(-?[0-9][0-9.]*([,;] *-?[0-9][0-9.eE+-]*)+)[)\]]")
_SUBSCRIPTS = re.compile(r"(?<![0-9] )(?<!\S)([xX] [0-9]{1,2}( +|$))+|\bT [sh]\b")


class Word(NamedTuple):
    text: str
    start: float
    end: float


class Text(NamedTuple):
    """A line: the words before its numbers, and the rest."""

    number: int
    label: list[Word]
    values: list[Word]
    guess: str = ""


def split_line(number: int, line: str) -> Text:
    words = [Word(clean(match[0]), *match.span()) for match in WORD.finditer(_mended(line))]
    kinds = "".join(_kind(word.text) for word in words)
    run = max(re.finditer("[nb]*", kinds), key=lambda match: (len(match[0]), match.start()))
    label = words[: run.start()]
    trailing = len(words) - run.end()
    if len(run[0]) == 1:
        ends_short_label = not trailing and 0 < len(label) < 4 and words[-1].text != "."
        has_values = ends_short_label and not re.match(r"\s*tab", line, re.I)
    else:
        says_something = "n" in run[0] or bool(joined(label))
        has_values = len(run[0]) >= max(2, trailing) and says_something
    if has_values:
        return Text(number, label, words[run.start() :])
    return Text(number, words, [])


def _mended(line: str) -> str:
    """Less the spaces that a PDF puts within a cell. Each character keeps its place."""
    line = _SUBSCRIPTS.sub(lambda match: re.sub(r"(?<=[xXT]) ", "_", match[0]), line)
    line = re.sub(r"(?<!\S)([0-9]+), ([0-9]+), ([0-9]+)(?![^ ])", r" \1,\2,\3 ", line)
    line = re.sub(r"([<>]) (?=[0-9])", r" \1", line)
    line = _POINT.sub(lambda match: re.sub("[,;] *", ";", match[1]).center(len(match[0])), line)
    if "±" in line:  # the outcome of a test, after each cell
        return re.sub(r"(?<=[0-9)]) [+≈=-](?!\S)", "  ", line)
    return line


def _kind(word: str) -> str:
    """A number (CEC 2006 prints three counts as one: 0,0,2), a blank, or a word."""
    are_counts = re.fullmatch("[0-9]+,[0-9]+,[0-9]+|[0-9]+/[0-9]+", word)
    if are_counts or all(map(is_number, word.split(";"))):
        return "n"
    return "b" if is_blank(word) else "w"


def is_value(text: str) -> bool:
    """Whether a cell holds numbers, also in brackets or after a ±, or says that it has none."""
    if re.fullmatch(r"± ?\S+|\(\S+\)", text):
        text = text.strip("±() ") if re.search("[.e].*[0-9]{2}|±|[0-9]e", text, re.I) else "x"
    return _kind(re.sub("(?<=[0-9]), ", ",", text)) != "w" or bool(_POINT.fullmatch(text))


def is_caption(line: Text) -> bool:
    return bool(line.label and re.match(r"tab(le|\.)", line.label[0].text, re.I))


def joined(words: list[Word]) -> str:
    return " ".join(word.text for word in words)


def stub_cells(label: list[Word]) -> list[str]:
    """Two cells: a problem or whatever precedes a statistic's name, and the rest."""
    if label and (re.fullmatch("[gG][0-9]+", label[0].text) or role(label[0].text) == "problem"):
        cut = next((k for k in range(1, len(label)) if not is_number(label[k].text)), len(label))
    else:
        cut = next((k for k in range(len(label)) if role(joined(label[k:])) in STATISTICS), 0)
        cut = 0 if role(joined(label)) else cut
    return [joined(label[:cut]), joined(label[cut:])]
