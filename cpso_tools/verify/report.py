"""The text of the report on a manuscript: how each table was read, and its verdicts."""

from collections import Counter
from collections.abc import Iterator

from cpso_tools.checks.points import Tolerances
from cpso_tools.checks.verdict import FAILS, NOT_CHECKED, OK, Verdict, no_problem
from cpso_tools.tables.results import Table, Unread
from cpso_tools.tables.skipped import skipped

MAX_NAMED = 6  # of the problems that are not known


def paragraphs(
    tables: list[Table], verdicts: list[list[Verdict]], tolerances: Tolerances
) -> Iterator[str]:
    for table, found in zip(tables, verdicts, strict=True):
        if not found:
            yield "\n".join(skipped(table))
            continue
        notes = [*table.notes[:2], f"Not read: {_unread(table.unread)}", *table.notes[2:]]
        if any(cell.is_variable for result in table.results for cell in result.cells):
            notes.append(
                f"Tolerances: |h| <= {tolerances.equality:g} for equalities, "
                f"g <= {tolerances.inequality:g} for inequalities"
            )
        yield "\n".join([*notes, *skipped(table)])
        yield "\n".join(_verdicts(found))
    yield _totals(tables, verdicts)


def _totals(tables: list[Table], verdicts: list[list[Verdict]]) -> str:
    counts = Counter(verdict.verdict for found in verdicts for verdict in found)
    others = f"{counts[OK]} ok, {counts[NOT_CHECKED]} not checked"
    if any(part.like_results for table in tables for part in table.unread):
        others += "; some numbers that look like results were skipped"
    return f"{counts[FAILS]} of {counts.total()} rows fail; {others}"


def _unread(unread: list[Unread]) -> str:
    if not unread:
        return "nothing"
    parts = [part for part in unread if not part.like_results]
    names = [repr(part.heading) if part.heading else part.source for part in parts]
    return ", ".join(dict.fromkeys(names)) or "nothing else"


def _verdicts(verdicts: list[Verdict]) -> Iterator[str]:
    """A paper's many results on other problems take one line."""
    unknown = [v for v in verdicts if v.result.problem and v.reasons == [no_problem(v.result)]]
    if len(unknown) <= MAX_NAMED:
        yield from map(str, verdicts)
        return
    shortened = set(map(id, unknown))
    yield from (str(verdict) for verdict in verdicts if id(verdict) not in shortened)
    names = list(dict.fromkeys(verdict.result.problem for verdict in unknown))
    listed = ", ".join(names[:MAX_NAMED])
    if len(names) > MAX_NAMED:
        listed += ", ..."
    yield f"{len(unknown)} results on unknown problems ({listed}): not checked"
