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
                "Tolerances: |h| <= {:g} for equalities, g <= {:g} for inequalities".format(
                    *tolerances
                )
            )
        yield "\n".join([*notes, *skipped(table)])
        yield "\n".join(_verdicts(found))
    counts = Counter(each.verdict for found in verdicts for each in found)
    others = f"{counts[OK]} ok, {counts[NOT_CHECKED]} not checked"
    missed = sum(any(each.like_results for each in table.unread) for table in tables)
    others += "; some numbers that look like results were skipped" * bool(missed)
    yield f"{counts[FAILS]} of {counts.total()} rows fail; {others}"


def _unread(unread: list[Unread]) -> str:
    names = (repr(e.heading) if e.heading else e.source for e in unread if not e.like_results)
    return ", ".join(dict.fromkeys(names)) or "nothing" + " else" * bool(unread)


def _verdicts(verdicts: list[Verdict]) -> Iterator[str]:
    """A paper's many results on other problems take one line."""
    unknown = [v for v in verdicts if v.result.problem and v.reasons == [no_problem(v.result)]]
    if len(unknown) <= MAX_NAMED:
        yield from map(str, verdicts)
        return
    shortened = set(map(id, unknown))
    yield from (str(each) for each in verdicts if id(each) not in shortened)
    names = list(dict.fromkeys(each.result.problem for each in unknown))
    listed = ", ".join(names[:MAX_NAMED]) + ", ..." * (len(names) > MAX_NAMED)
    yield f"{len(unknown)} results on unknown problems ({listed}): not checked"
