"""The lines that tell a user which parts of a table were not read."""

from collections.abc import Iterator
from itertools import groupby

from cpso_tools.tables.results import Table


def skipped(table: Table) -> Iterator[str]:
    """One line for each part that was left out, or for consecutive numbers with one reason."""
    unread = [part for part in table.unread if part.like_results or not table.results]
    for (reason, like_results, are_numbers), parts in groupby(
        unread, lambda part: (part.reason, part.like_results, bool(part.published))
    ):
        sources = [part.source for part in parts]
        if are_numbers and len(sources) > 1:
            last = sources[-1].removeprefix(sources[0].rpartition("row ")[0])
            places = f"{len(sources)} numbers from {sources[0]} to {last}"
        else:
            places = "; ".join(sources)
        label = "Skipped, though it looks like results" if like_results else "Skipped"
        yield f"{label}: {places}: {reason}"
