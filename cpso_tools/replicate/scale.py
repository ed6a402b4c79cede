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
    if not all(each.result.runs for each in entries) and len(_runs(entries)) != 1:
        said = max(each.result.runs_in_text or 0 for each in entries)
        lacking["--runs"] = "the runs" + f" (the text mentions {said})" * bool(said)
    silent = len(_budgets(entries, "problem")) < len({each.result.problem for each in entries})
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
    for each in entries:
        if not each.result.runs:
            remarks[f"The number of runs, {usual}, is taken from other results for"].append(
                each.result.problem
            )
    return [e._replace(result=replace(e.result, runs=e.result.runs or usual)) for e in entries]


def budgets(
    entries: Sequence[Entry], everything: Sequence[Entry], problem_set: ProblemSet, remarks: Remarks
) -> dict[str, int]:
    """By problem: --max-evals, its caption or last checkpoint, or that of the other tables."""
    stated, others, found = _budgets(entries, "problem"), _of_other_tables(entries, everything), {}
    for name in dict.fromkeys(each.result.problem for each in entries):
        found[name] = theirs = stated.get(name, max(others) if len(others) == 1 else 0)
        if problem_set.rules:
            found[name] = problem_set.budget(problem_set.find(name))
            if theirs and theirs != found[name]:
                both = f"{found[name]:,}, where the paper has {theirs:,} evaluations"
                remarks[f"--max-evals is {both}"].append(name)
        elif name not in stated:
            remarks[f"The budget, {theirs:,}, is taken from other tables for"].append(name)
    return found


def _runs(entries: Sequence[Entry]) -> set[int]:
    return {each.result.runs for each in entries if each.result.runs}


def _budgets(entries: Sequence[Entry], by: str) -> dict[str, int]:
    """The most evaluations that are stated, by "problem" or by "table"."""
    most: dict[str, int] = defaultdict(int)
    for each in entries:
        if stated := max(each.result.budget or 0, each.result.checkpoint or 0):
            key = each.table if by == "table" else each.result.problem
            most[key] = max(most[key], stated)
    return dict(most)


def _of_other_tables(entries: Sequence[Entry], everything: Sequence[Entry]) -> set[int]:
    algorithms = {each.result.algorithm for each in entries}
    return {
        *_budgets([e for e in everything if e.result.algorithm in algorithms], "table").values()
    }
