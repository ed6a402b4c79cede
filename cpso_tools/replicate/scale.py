"""The runs and the budget behind a published column."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from cpso_lite.errors import InputError
from cpso_tools.replicate.selection import Entry, Remarks
from cpso_tools.solvers.problem_set import ProblemSet


def check_stated(
    entries: Sequence[Entry], everything: Sequence[Entry], problem_set: ProblemSet, file: str
) -> None:
    """Only captions count: the runs that a paper's prose mentions may be a pilot study's."""
    lacking = {}
    if not all(entry.result.runs for entry in entries) and len(_runs(entries)) != 1:
        mentioned = max(entry.result.runs_in_text or 0 for entry in entries)
        lacking["--runs"] = "the runs"
        if mentioned:
            lacking["--runs"] += f" (the text mentions {mentioned})"
    silent = len(_budgets(entries, "problem")) < len({entry.result.problem for entry in entries})
    if silent and not problem_set.rules and len(_of_other_tables(entries, everything)) != 1:
        lacking["--max-evals"] = "the budget"
    if lacking:
        raise InputError(
            f"the captions of {file} do not settle {' or '.join(lacking.values())}: "
            f"give the paper's {' and '.join(lacking)}"
        )


def with_runs(entries: Sequence[Entry], remarks: Remarks) -> list[Entry]:
    """A result that states no number of runs gets the number that all others state."""
    usual = max(_runs(entries))
    for entry in entries:
        if not entry.result.runs:
            remarks[f"The number of runs, {usual}, is taken from other results for"].append(
                entry.result.problem
            )
    return [
        entry._replace(result=replace(entry.result, runs=entry.result.runs or usual))
        for entry in entries
    ]


def budgets(
    entries: Sequence[Entry], everything: Sequence[Entry], problem_set: ProblemSet, remarks: Remarks
) -> dict[str, int]:
    """By problem: --max-evals, its caption or last checkpoint, or that of the other tables."""
    stated = _budgets(entries, "problem")
    others = _of_other_tables(entries, everything)
    usual = max(others) if len(others) == 1 else 0
    found = {}
    for name in dict.fromkeys(entry.result.problem for entry in entries):
        theirs = stated.get(name, usual)
        found[name] = theirs
        if problem_set.rules:
            found[name] = problem_set.budget(problem_set.find(name))
            if theirs and theirs != found[name]:
                both = f"{found[name]:,}, where the paper has {theirs:,} evaluations"
                remarks[f"--max-evals is {both}"].append(name)
        elif name not in stated:
            remarks[f"The budget, {theirs:,}, is taken from other tables for"].append(name)
    return found


def _runs(entries: Sequence[Entry]) -> set[int]:
    return {entry.result.runs for entry in entries if entry.result.runs}


def _budgets(entries: Sequence[Entry], by: str) -> dict[str, int]:
    """The most evaluations that are stated, by "problem" or by "table"."""
    most: dict[str, int] = defaultdict(int)
    for entry in entries:
        if stated := max(entry.result.budget or 0, entry.result.checkpoint or 0):
            key = entry.table if by == "table" else entry.result.problem
            most[key] = max(most[key], stated)
    return dict(most)


def _of_other_tables(entries: Sequence[Entry], everything: Sequence[Entry]) -> set[int]:
    algorithms = {entry.result.algorithm for entry in entries}
    own = [entry for entry in everything if entry.result.algorithm in algorithms]
    return set(_budgets(own, "table").values())
