"""The headings of pasted text, of which one may be several words and take several lines."""

import re
from itertools import groupby

from cpso_tools.tables.formats.grid import Line
from cpso_tools.tables.formats.words import WORD, Text, Word, is_caption, joined, stub_cells
from cpso_tools.tables.headings import STATISTICS, VARIABLES_HEADING, Headings, holds_values, role
from cpso_tools.tables.problem_names import is_problem

LABEL_LINES = 3
_STATISTICS_HEADING = r"statistic(al results|s)"
# Several words that are one heading, though no check reads its column: first the usual names of
# columns, and then those of authors.
_ONE_HEADING = re.compile(
    rf"{VARIABLES_HEADING}|{_STATISTICS_HEADING}|p ?- ?values?|function evaluations?"
    r"|(no\.?|number) of (function )?\w+"
    r"|(initial|start(ing)?) (design|point|guess|solution|value)s?"
    r"|(cpu|run|running|computation(al)?|execution) time( \(\w+\))?"
    r"|(this|present|current|our|proposed) (study|work|paper|method|approach|algorithm)"
    r"|\S+ (et al\.?|(and|&) \S+)( [(\[][^(\[]*[)\]])?",
    re.I,
)


def worded_header(head: list[Text], width: int) -> tuple[Line | None, int]:
    """The header above rows of `width` numbers, and how many lines below it start the first label.

    With such lines, the headings that hold values must leave no other choice.
    """
    for labels in range(min(LABEL_LINES, len(head) - 1) + 1):
        above = head[: len(head) - labels]
        if labels and any(holds_values(role(word.text)) for word in head[-labels].label):
            break
        header = _header(above, width)
        if header and (not labels or any(map(_heads_values, header.cells))):
            return header, labels
    return None, 0


def _header(head: list[Text], width: int) -> Line | None:
    """The fewest last lines that have a heading for each column."""
    for first in reversed(range(len(head))):
        if is_caption(head[first]) or _is_sentence(head[first]):
            break
        stub, headings = _stub_and_headings(head[first:], width)
        if len(headings) < width or (not stub and _starts_above(head[:first])):
            continue
        if _is_ambiguous(stub, headings, several_lines=first < len(head) - 1):
            return None
        if not stub and first and _cut_short(head[first - 1], head[first]):
            continue
        guess = ""
        if _may_be_shifted(stub, headings):
            guess = "the headings were matched to the columns by counting words"
        cells = stub_cells([Word(text, 0, 0) for text in stub]) + headings
        return Line(head[first].number, cells, guess=guess)
    return None


def _stub_and_headings(lines: list[Text], width: int) -> tuple[list[str], list[str]]:
    """The headings of the labels, and those of the last `width` columns."""
    headings = _in_order([joined(line.label) for line in lines])
    if len(headings) > width and re.fullmatch(r"(?i)refs?\.?|references?|source", headings[-1]):
        headings.pop()  # its cells, such as [12], went with the number before them
    headings = _spanning(_without_excess(headings, width), width)
    return headings[:-width], headings[-width:]


def _is_ambiguous(stub: list[str], headings: list[str], several_lines: bool) -> bool:
    """Whether what is left over for the labels shows that the count of headings is wrong."""
    valued = [*map(holds_values, Headings().roles(stub + headings))]
    longest_stub = 2 if several_lines else 6
    if len(stub) > longest_stub or any(valued[: len(stub)]):
        return True
    if any(map(is_problem, stub)) and any(map(is_problem, headings)):
        return True  # a problem would have no column
    # Names of several words cannot be told apart.
    return not any(valued) and len(stub) > 1 and not all(map(_is_stub_heading, stub))


def _may_be_shifted(stub: list[str], headings: list[str]) -> bool:
    """An unknown heading may be two words, and then those before it stand a column further on."""
    roles = Headings().roles(stub + headings)
    valued = [*map(holds_values, roles)]
    if not any(valued):
        return False
    has_unknown = None in roles[valued.index(True) :]
    return (has_unknown and len(stub) > 1) or roles[len(stub)] in ("label", "problem")


def _heads_values(text: str) -> bool:
    return holds_values(role(text)) or is_problem(text)


def _cut_short(above: Text, first: Text) -> bool:
    """Whether the line above holds a heading of values too, as when each has a line to itself."""
    return len(above.label) <= 2 and len(first.label) <= 2 and _heads_values(joined(above.label))


def _spanning(headings: list[str], width: int) -> list[str]:
    """ "Method, Design variables, Cost" heads as many variables as there are columns to spare."""
    spans = [k for k, text in enumerate(headings) if re.fullmatch(VARIABLES_HEADING, text, re.I)]
    if len(spans) != 1 or len(headings) > width or role(headings[0]) != "label":
        return headings
    k = spans[0]
    if not headings[k + 1 :] or not all(map(role, headings[k + 1 :])):
        return headings
    return headings[:k] + [headings[k]] * (width + 2 - len(headings)) + headings[k + 1 :]


def _without_excess(headings: list[str], width: int) -> list[str]:
    """If there are too many, "Mean time" is one heading and not two."""
    for k in reversed(range(1, len(headings))):
        excess = any(map(holds_values, Headings().roles(headings)[:-width]))
        if (
            excess
            and role(headings[k]) == "aside"
            and not is_problem(headings[k])
            and role(headings[k - 1]) in STATISTICS
        ):
            headings = [*headings[: k - 1], " ".join(headings[k - 1 : k + 1]), *headings[k + 1 :]]
    return headings


def _is_sentence(line: Text) -> bool:
    """It is no part of a header, though that may end in "St. Dev." or "Ref."."""
    ends = re.search(r"[a-z]{4}\.$", joined(line.label)) and not role(line.label[-1].text)
    return len(line.label) > 4 and bool(ends)


def _starts_above(above: list[Text]) -> bool:
    """Whether one of these lines starts the header: "Algorithm Optimum variables Optimum"."""
    for line in above:
        headings = headings_in(joined(line.label))
        spans = any(re.fullmatch(VARIABLES_HEADING, text, re.I) for text in headings)
        if (len(headings) == 1 or spans) and role(headings[0]) == "label":
            return True
    return False


def _is_stub_heading(heading: str) -> bool:
    return bool(role(heading) or _ONE_HEADING.fullmatch(heading) or "/" in heading)


def _in_order(lines: list[str]) -> list[str]:
    """The headings from left to right: one that spans others gives its place to them."""
    headings = [heading for line in lines for heading in headings_in(line)]
    for pattern, kind in ((VARIABLES_HEADING, "variable"), (_STATISTICS_HEADING, "statistic")):
        spans = [k for k, text in enumerate(headings) if re.fullmatch(pattern, text, re.I)]
        if not spans or len(lines) < 2:
            continue
        before = headings[: spans[0]]
        after = headings[spans[0] + 1 :]
        members, rest = _members_and_rest(after, kind)
        if members:
            headings = before + members + rest
        elif kind == "variable":  # whose names we don't know: they fill the last line
            last = headings_in(lines[-1])
            if len(last) <= len(after):
                headings = before + last + after[: -len(last)]
    return _rejoined(headings)


def _members_and_rest(headings: list[str], kind: str) -> tuple[list[str], list[str]]:
    """The first two or more adjacent headings of this kind, and the others."""
    start = 0
    for key, run in groupby(map(_kind, Headings().roles(headings))):
        end = start + len(list(run))
        if key == kind and end - start > 1:
            return headings[start:end], headings[:start] + headings[end:]
        start = end
    return [], headings


def _kind(name: str | None) -> str:
    if name is None or name == "f":
        return ""
    return "variable" if name.startswith("x") else "statistic"


def _rejoined(headings: list[str]) -> list[str]:
    """A heading that was broken over two lines, made whole."""
    whole: list[str] = []
    for heading in headings:
        if whole and _is_phrase([whole[-1], heading]):
            whole[-1] += f" {heading}"
        else:
            whole.append(heading)
    return whole


def headings_in(text: str) -> list[str]:
    """At each word, the longest phrase that is one heading, or else the word."""
    words = WORD.findall(text)
    headings = []

    while words:
        taken = [k for k in range(1, 4) if _ONE_HEADING.fullmatch(" ".join(words[k : k + 2]))]
        sizes = [k for k in (4, 3, 2) if k - 1 not in taken]
        size = next((k for k in sizes if _is_phrase(words[:k])), 1)
        size = next((k for k in (5, 4, 3, 2) if _ONE_HEADING.fullmatch(" ".join(words[:k]))), size)
        headings.append(" ".join(words[:size]))
        words = words[size:]
    return headings


def _is_phrase(words: list[str]) -> bool:
    name = role(" ".join(words))
    if name in (None, "aside", "mean±std"):
        return False
    has_variable = any(re.match(r"[xX]_?[0-9]", word) for word in words)
    return not has_variable and not re.fullmatch(r"[xX]\W?", words[0])
