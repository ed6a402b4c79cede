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
        headings = _in_order([joined(line.label) for line in head[first:]])
        if len(headings) > width and re.fullmatch(r"(?i)refs?\.?|references?|source", headings[-1]):
            headings.pop()  # its cells, such as [12], went with the number before them
        headings = _spanning(_without_excess(headings, width), width)
        stub, headings = headings[:-width], headings[-width:]
        if len(headings) < width or not stub and _starts_above(head[:first]):
            continue
        roles = Headings().roles(stub + headings)
        valued = [*map(holds_values, roles)]
        if first < len(head) - 1 and len(stub) > 2 or any(valued[: len(stub)]) or len(stub) > 6:
            return None
        if any(map(is_problem, stub)) and any(map(is_problem, headings)):
            return None  # a problem would have no column
        if not any(valued) and len(stub) > 1 and not all(map(_is_stub_heading, stub)):
            return None  # names of several words, which cannot be told apart
        if not stub and first and _cut_short(head[first - 1], head[first]):
            continue
        # An unknown heading may be two words, and then those before it stand a column further on.
        unknown = any(valued) and None in roles[valued.index(True) :]
        loose = (
            unknown and len(stub) > 1 or any(valued) and roles[len(stub)] in ("label", "problem")
        )
        guess = "the headings were matched to the columns by counting words" * loose
        cells = stub_cells([Word(text, 0, 0) for text in stub]) + headings
        return Line(head[first].number, cells, guess=guess)
    return None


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
    lines = [headings_in(joined(line.label)) for line in above]
    return any(
        role(each[0]) == "label"
        and (len(each) == 1 or any(re.fullmatch(VARIABLES_HEADING, text, re.I) for text in each))
        for each in filter(None, lines)
    )


def _is_stub_heading(heading: str) -> bool:
    return bool(role(heading) or _ONE_HEADING.fullmatch(heading) or "/" in heading)


def _in_order(lines: list[str]) -> list[str]:
    """The headings from left to right: one that spans others gives its place to them."""
    headings = [heading for line in lines for heading in headings_in(line)]
    for pattern, kind in ((VARIABLES_HEADING, "variable"), (_STATISTICS_HEADING, "statistic")):
        spans = [k for k, text in enumerate(headings) if re.fullmatch(pattern, text, re.I)]
        if not spans or len(lines) < 2:
            continue
        before, after = headings[: spans[0]], headings[spans[0] + 1 :]
        runs = [
            (key, [text for _, text in run])
            for key, run in groupby(zip(_kinds(after), after, strict=True), lambda pair: pair[0])
        ]
        members = next((run for key, run in runs if key == kind and len(run) > 1), [])
        if members:
            rest = [text for _, run in runs if run is not members for text in run]
            headings = before + members + rest
        elif kind == "variable" and spans[0] < len(headings) - len(last := headings_in(lines[-1])):
            headings = before + last + after[: -len(last)]  # variables whose names we don't know
    return _rejoined(headings)


def _kinds(headings: list[str]) -> list[str]:
    return [
        "variable" if str(name)[0] == "x" else "" if name in (None, "f") else "statistic"
        for name in Headings().roles(headings)
    ]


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
    words, headings = WORD.findall(text), []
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
    apart = any(re.match(r"[xX]_?[0-9]", word) for word in words) or name == "mean±std"
    apart |= bool(re.fullmatch(r"[xX]\W?", words[0]))
    return bool(name) and name != "aside" and not apart
