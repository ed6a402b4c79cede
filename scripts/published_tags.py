"""The checks of published statistics, compared with the tags of our own data/published."""

import re
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from typing import Any, NamedTuple

from cpso_study.papers import PAPERS
from cpso_study.replication import published
from cpso_tools.checks.formulations import formulations
from cpso_tools.checks.points import Tolerances
from cpso_tools.checks.published_statistics import check_statistics
from cpso_tools.tables.cells import PublishedNumber, is_number, number, split_cell

TAGS = {"order", "range", "std", "below-optimum"}
TOLERANCES = Tolerances(equality=1e-3)  # what only this explains has the tag `tolerance`
MEASURES = {
    "objective": "objective",
    "error": "error",
    "first_feasible_evals": "evaluations",
    "evals_to_success": "evaluations",
    "progress_ratio": "evaluations",  # like them, it is never negative
}
ONE_SAMPLE = {"munoz2005": dict.fromkeys("12345", "1-5")}  # a table for each statistic


class Comparison(NamedTuple):
    where: str
    tagged: set[str]
    computed: dict[str, str]  # the reason for each tag

    @property
    def agrees(self) -> bool:
        return self.tagged == self.computed.keys()


def compare_tags(paper: str) -> Iterator[Comparison]:
    """One comparison for each set of statistics that describes one sample of runs."""
    cells = published.load(paper)
    cells["table"] = cells.table.replace(ONE_SAMPLE.get(paper, {}))
    successes = cells[cells.measure == "success_rate"].set_index(["algorithm", "problem"]).value
    cells = cells[cells.measure.isin(MEASURES) & (cells.statistic != "") & cells.value.notna()]
    keys = ["table", "algorithm", "problem", "measure", "evaluations"]
    for (table, algorithm, problem, measure, at), group in cells.groupby(keys, dropna=False):
        runs = PAPERS[paper].runs
        counts = group["count"].dropna()
        if measure == "error" and counts.any():
            continue  # infeasible runs rank last, whatever their error
        if measure == "evals_to_success":
            runs = round(runs * successes[algorithm, problem])
        elif measure != "error" and len(counts):
            runs = int(counts.iloc[0])
        row = {cell.statistic: _number(cell) for cell in group.itertuples()}
        if measure == "progress_ratio":  # its best is its largest
            row = {{"best": "worst", "worst": "best"}.get(k, k): cell for k, cell in row.items()}
        meant = formulations(problem)
        faults = check_statistics(row, MEASURES[measure], runs, meant, TOLERANCES).faults
        where = f"{paper} Table {table}, {algorithm}, {problem}, {measure}"
        if at > 0:
            where += f" at {at:.0f}"
        tagged = set(re.findall(r"(?:^|; )([a-z-]+):", "; ".join(group.note))) & TAGS
        yield Comparison(where, tagged, {fault.kind: fault.text for fault in faults})


def _number(cell: Any) -> PublishedNumber:
    """The published digits, with the sign or the repair that `value` gives them."""
    text = split_cell(cell.printed)[0]
    if not is_number(text):
        return PublishedNumber(Decimal(str(cell.value)), str(cell.value))
    read = number(text, "thousands")
    return replace(read, value=read.value.copy_sign(Decimal(cell.value)))
