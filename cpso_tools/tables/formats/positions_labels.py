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

    def distance(at: int, owner: int) -> float:
        """In lines. A row without a label attracts, and so does the row above."""
        goes_on = not body[at].cells[k][0].isupper()
        lines = abs(rows[owner].y - rows[at].y) / rows[at].height
        return lines + 0.3 * (owner in labelled) + (0.2 + 2 * goes_on) * (owner > at)

    owners = {at: min((distance(at, owner), owner) for owner in filled)[1] for at in lone}
    for owner in set(owners.values()):
        parts = sorted([owner, *(at for at in lone if owners[at] == owner)])
        label = " ".join(body[at].cells[k] for at in parts).strip()
        for at in parts:
            body[at].cells[k] = label * (at == owner)


def spread_centred_labels(rows: list[Row], body: list[Line], k: int, stubs: int) -> None:
    """A label in the middle of its block tells where the block ends, given where it starts."""
    filled = [at for at, line in enumerate(body) if any(line.cells[stubs:])]
    labels = _labels(rows, body, k)
    if not labels or not filled or min(labels) < filled[0]:
        return
    if min(labels) == filled[0] and labels.keys() <= {*filled}:
        return  # each starts its block
    inner = Counter(body[at].cells[stubs - 1] for at in filled)
    if min(inner.values()) > 1 and len({*inner.values()}) == 1:
        return  # the last column's labels repeat, which tells the blocks more surely
    owners: dict[int, int] = {}
    for at, y in labels.items():
        rest = [each for each in filled if each not in owners] or [at]
        mirrored = 2 * y - rows[rest[0]].y
        last = min(rest, key=lambda each: abs(rows[each].y - mirrored))
        if (
            abs(rows[last].y - mirrored) > 1.01 * rows[at].height
            or rows[last].y < y - 0.5 * rows[at].height
        ):
            break
        owners |= {each: at for each in rest if each <= last}
    if [*owners] == filled and {*owners.values()} == labels.keys():
        texts = {at: body[at].cells[k] for at in labels}
        for at, line in enumerate(body):
            line.cells[k] = texts[owners[at]] if at in owners else ""
        return
    named = any(is_problem(body[at].cells[k]) for at in labels)
    if named and inner[body[filled[0]].cells[stubs - 1]] < 2:
        body[:] = [
            line._replace(fault="it is not clear which problem this row belongs to")
            for line in body
        ]


def _labels(rows: list[Row], body: list[Line], k: int) -> dict[int, float]:
    """The height of each label's middle. A problem's name on two lines is joined on the first."""
    heights: dict[int, list[float]] = {}
    for at, line in enumerate(body):
        if not (text := line.cells[k]):
            continue
        first = max(heights, default=-1)
        start = body[first].cells[k]
        close = heights and rows[at].y - heights[first][-1] < 1.3 * rows[at].height
        name = id_of(f"{start} {text}") if start != text and text.isalpha() else None
        if close and name and {id_of(start), id_of(text)} <= {name, None}:
            body[first].cells[k], line.cells[k] = f"{start} {text}", ""
            heights[first].append(rows[at].y)
        else:
            heights[at] = [rows[at].y]
    return {at: fmean(each) for at, each in heights.items()}
