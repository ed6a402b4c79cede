"""Which rows a label is of, when it stands on lines of its own or amid several rows."""

from collections import Counter
from statistics import fmean

from cpso_tools.tables.formats.grid import Line
from cpso_tools.tables.formats.positions import Row
from cpso_tools.tables.problem_names import id_of, is_problem


def join_wrapped_labels(rows: list[Row], body: list[Line], k: int) -> None:
    """A text that stands alone in the last column of labels goes to the nearest row."""
    filled = [at for at, line in enumerate(body) if any(line.cells[k + 1 :])]
    lone = [at for at, line in enumerate(body) if k >= 0 and line.cells[k] and at not in filled]
    labelled = {at for at in filled if body[at].cells[k]}
    are_titles = len(labelled) == len(filled) and any(is_problem(body[at].cells[k]) for at in lone)
    if not filled or are_titles:
        return

    owners = {at: _nearest(rows, at, body[at].cells[k], filled, labelled) for at in lone}
    for owner in set(owners.values()):
        parts = sorted([owner, *(at for at in lone if owners[at] == owner)])
        label = " ".join(body[at].cells[k] for at in parts).strip()
        for at in parts:
            body[at].cells[k] = label if at == owner else ""


def _nearest(rows: list[Row], at: int, text: str, filled: list[int], labelled: set[int]) -> int:
    """To the text in row `at`. A row without a label attracts, and so does the row above."""

    def distance(owner: int) -> float:
        lines = abs(rows[owner].y - rows[at].y) / rows[at].height
        if owner in labelled:
            lines += 0.3
        if owner > at:
            lines += 0.2 if text[0].isupper() else 2.2  # a label seldom starts in lower case
        return lines

    return min(filled, key=distance)


def spread_centred_labels(rows: list[Row], body: list[Line], k: int, stubs: int) -> None:
    """A label in the middle of its block tells where the block ends, given where it starts."""
    filled = [at for at, line in enumerate(body) if any(line.cells[stubs:])]
    labels = _labels(rows, body, k)
    inner = Counter(body[at].cells[stubs - 1] for at in filled)
    if not _may_be_centred([*labels], filled):
        return
    if min(inner.values()) > 1 and len({*inner.values()}) == 1:
        return  # the last column's labels repeat, which tells the blocks more surely
    owners = _owners(rows, labels, filled)
    if [*owners] == filled and {*owners.values()} == labels.keys():
        texts = {at: body[at].cells[k] for at in labels}
        for at, line in enumerate(body):
            line.cells[k] = texts[owners[at]] if at in owners else ""
        return
    named = any(is_problem(body[at].cells[k]) for at in labels)
    if named and inner[body[filled[0]].cells[stubs - 1]] < 2:
        fault = "it is not clear which problem this row belongs to"
        body[:] = [line._replace(fault=fault) for line in body]


def _may_be_centred(labelled: list[int], filled: list[int]) -> bool:
    """Not if a label is above all rows of values, or if each starts its block."""
    if not labelled or not filled or labelled[0] < filled[0]:
        return False
    return labelled[0] > filled[0] or not {*labelled} <= {*filled}


def _owners(rows: list[Row], labels: dict[int, float], filled: list[int]) -> dict[int, int]:
    """The row of each filled row's label, for as long as the labels are amid their blocks."""
    owners: dict[int, int] = {}
    for at, y in labels.items():
        rest = [k for k in filled if k not in owners] or [at]
        mirrored = 2 * y - rows[rest[0]].y
        last = min(rest, key=lambda k: abs(rows[k].y - mirrored))
        height = rows[at].height
        if abs(rows[last].y - mirrored) > 1.01 * height or rows[last].y < y - 0.5 * height:
            break
        owners |= {k: at for k in rest if k <= last}
    return owners


def _labels(rows: list[Row], body: list[Line], k: int) -> dict[int, float]:
    """The height of each label's middle. A problem's name on two lines is joined on the first."""
    heights: dict[int, list[float]] = {}
    for at, line in enumerate(body):
        text = line.cells[k]
        if not text:
            continue
        first = max(heights, default=-1)
        start = body[first].cells[k]
        close = heights and rows[at].y - heights[first][-1] < 1.3 * rows[at].height
        name = id_of(f"{start} {text}") if start != text and text.isalpha() else None
        if close and name and {id_of(start), id_of(text)} <= {name, None}:
            body[first].cells[k] = f"{start} {text}"
            line.cells[k] = ""
            heights[first].append(rows[at].y)
        else:
            heights[at] = [rows[at].y]
    return {at: fmean(ys) for at, ys in heights.items()}
