"""What a table's statistics are of: f, its error, evaluations, or something else."""

import re
from contextlib import suppress
from dataclasses import replace

from cpso_lite.errors import InputError
from cpso_lite.problems import PROBLEMS
from cpso_tools.tables.captions import EVALUATIONS
from cpso_tools.tables.entries import Entry
from cpso_tools.tables.headings import LOCATIONS, words_of
from cpso_tools.tables.results import Result

_OTHER = r"\b((run)?times?|seconds|cpu|iterations|generations|ratio|violations?|ranks?)\b"
# What a caption or a row's label starts with, when its numbers only happen to be near an optimum.
_SUBJECT = re.compile(
    r"(?m)^(tab\w*\.? ?[0-9ivx.]+\W*)?((the|average|mean|comparison|statistics|of|number|no\.?"
    r"|cpu|run(ning)?|execution|computation(al)?|relative|optimality|function) ?)*"
    rf"((?P<evaluations>{EVALUATIONS})|times?\b|gaps?\b|iterations\b)"
    r"(?!.*(\band\b|=|result|value))(?! ?:? ?[0-9])"
)
_OBJECTIVE = r"\b(fitness|objective|cost|weight|feasible)\b"


def with_measures(
    results: list[Result], entries: list[Entry], title: str, chosen: str | None
) -> list[Result]:
    said = [_in_headings(entry, result) for entry, result in zip(entries, results, strict=True)]
    own = [measure if measure != "objective" else "" for measure in said]
    unsettled = [result for result, measure in zip(results, own, strict=True) if not measure]
    usual = _of_table(unsettled, title.lower())
    return [
        replace(result, measure=chosen or first or usual or last)
        for result, first, last in zip(results, own, said, strict=True)
    ]


def with_blanks_inferred(results: list[Result]) -> list[Result]:
    """For a plain table, whose problems or statistics the user may have filled in."""
    blank = [r for r in results if not r.measure and any(c.statistic in LOCATIONS for c in r.cells)]
    usual = _of_table(blank, "")
    ids = {*map(id, blank)}
    return [replace(result, measure=usual) if id(result) in ids else result for result in results]


def _in_headings(entry: Entry, result: Result) -> str:
    located = [col for col, _ in entry.cells if col.role in (*LOCATIONS, "mean±std")]
    if subject := _SUBJECT.fullmatch(re.sub(r" ?\(.*", "", entry.label.lower())):
        return "evaluations" if subject["evaluations"] else "other"
    words = words_of(" ".join(text for col in located for text in [col.heading, *col.group]))
    if "error" in words:
        return "error"
    counted = {cell.statistic for cell in result.cells if cell.count is not None}
    # With a number, or with counts of broken constraints, FES heads the checkpoints.
    if re.search(EVALUATIONS, words) and not re.search("[0-9]", words) and counted <= {"best"}:
        return "evaluations"
    if re.search(_OTHER, words):
        return "other"
    return "objective" if re.search(_OBJECTIVE, words) else ""


def _of_table(results: list[Result], title: str) -> str:
    """The objective, if most values are near their optima; else what the title says."""
    if subject := _SUBJECT.match(title.rpartition("\n")[2]):
        return "evaluations" if subject["evaluations"] else "other"
    cells = [cell for result in results for cell in result.cells]
    performance = any(cell.statistic == "performance" for cell in cells)
    # A PDF spaces out small capitals, and CEC 2006 puts (0) after the error of a feasible run.
    errors = "error" in title.replace(" ", "") or any(cell.count == 0 for cell in cells)
    if _are_near_optima(results, strictly=errors or performance):
        return "objective"
    if performance:
        return "evaluations"
    if errors:
        return "error"
    if re.search(f"(number of|no\\.? of) (function )?{EVALUATIONS}", title):
        return "evaluations"
    if re.search(_OTHER, title):
        return "other"
    if re.search(r"\b(function|objective|fitness) values\b|\bbest (costs?|weights?)\b", title):
        return "objective"
    return ""


def _are_near_optima(results: list[Result], strictly: bool) -> bool:
    near = [*filter(None, map(_near_optimum, results))]
    if strictly:  # poor runs have errors of the optimum's size, but not all have
        return len(near) > 2 and 3 * sum(map(all, near)) > 2 * len(near)
    return 2 * sum(map(any, near)) > len(near)


def _near_optimum(result: Result) -> list[bool]:
    """For each of its values of f, or of what may be f."""
    name = result.problem_id
    if not name:
        return []
    optimum = abs(PROBLEMS[name].best_f or 0)
    values = []
    for cell in (cell for cell in result.cells if cell.statistic in ("f", *LOCATIONS)):
        with suppress(InputError):
            values.append(abs(float(cell.number)))
    return [optimum / 2 <= value <= 2 * optimum or optimum < 1e-9 < 1 - value for value in values]
