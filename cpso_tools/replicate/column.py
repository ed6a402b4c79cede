"""A published column: one algorithm's results in a file, ready to be compared with runs."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path

from cpso_lite.errors import InputError
from cpso_lite.problems.problem import Problem
from cpso_study.replication.published_cells import PublishedCell
from cpso_tools.replicate import scale, selection
from cpso_tools.replicate.cells import cells_of
from cpso_tools.replicate.selection import EXTRACT, Entry, Remarks, some
from cpso_tools.solvers.problem_set import ProblemSet
from cpso_tools.tables.reader import Choices

LACKING = "Left out, since we lack these problems (--problems file.py:NAME adds one)"
MISREAD = "Left out, since no {} was read (correct the table that `verify --extract` writes)"
SUSPECT = (
    "Check that the paper states these problems as we do, since other results in its table lie "
    "below our optimum (--problems takes the other vessel, or file.py:NAME)"
)


class Column:
    """`cells` and `budgets` are by problem. `notices` say whatever was assumed or left out."""

    def __init__(
        self,
        path: Path,
        wanted: Sequence[str],
        choices: Choices,
        problem_set: ProblemSet,
        tolerance: float,
    ) -> None:
        self.file = path.name
        remarks = Remarks()
        tables = selection.read_tables(path, choices, problem_set.given)
        everything = selection.entries_of(tables)
        if not everything:
            lack = f"{self.file} has no statistics of runs, such as a mean or a rate. {EXTRACT}"
            raise InputError("\n".join([lack, *selection.unread(tables, [])]))
        entries = self._select(everything, wanted, problem_set, remarks)
        self.algorithm = entries[0].result.algorithm
        self.tables = list(dict.fromkeys(entry.table for entry in entries))
        self.notices = [*selection.unread(tables, self.tables)]

        scale.check_stated(entries, everything, problem_set, self.file)
        entries = scale.with_runs(entries, remarks)
        self.runs = max(entry.result.runs or 0 for entry in entries)
        self.budgets = scale.budgets(entries, everything, problem_set, remarks)

        usable = defaultdict(list)
        for entry in entries:
            name = entry.result.problem
            problem = problem_set.find(name)
            usable[name].append(selection.usable(entry, problem, tolerance, remarks, self.notices))
        self.cells = self._cells(usable, problem_set, remarks)
        for name in self.cells:
            if _is_suspect(name, problem_set.find(name), usable[name], everything):
                remarks[SUSPECT].append(name)
        self.notices += remarks.lines()
        if not self.cells:
            raise InputError("\n".join([f"{self.file} has nothing to compare with", *self.notices]))

    @property
    def name(self) -> str:
        tables = some(table.split(", ")[-1] for table in self.tables if table)
        name = self.file
        if self.algorithm:
            name = f"the column {self.algorithm} of {name}"
        if tables:
            name += f" ({tables})"
        return name

    def _select(
        self,
        everything: list[Entry],
        wanted: Sequence[str],
        problem_set: ProblemSet,
        remarks: Remarks,
    ) -> list[Entry]:
        """Also notes, as `untried`, the column's problems that --problems leaves out."""
        given = problem_set.given
        known, rest = selection.on_problems(everything, given)
        if not known:
            raise InputError(_why_no_problem_is_known(self.file, rest, given))
        entries = selection.of_one_algorithm(known, wanted, self.file)
        others = _of_the_same_column(rest, entries, wanted)
        self.untried = {entry.result.problem_id for entry in others} - {None}
        _remark_on_problems(entries, others, given, remarks)
        return _with_known_checkpoints(entries, others, remarks)

    def _cells(
        self, usable: Mapping[str, list[Entry]], problem_set: ProblemSet, remarks: Remarks
    ) -> dict[str, list[PublishedCell]]:
        """By problem, for the problems that have any."""
        found = {}
        for name, entries in usable.items():
            if cells := cells_of(entries, problem_set.find(name), self.budgets[name], remarks):
                found[name] = cells
        for name, entries in usable.items():
            if name not in found and not any(entry.result.cells for entry in entries):
                remarks["Left out, since the column has no usable figure on them"].append(name)
        return found


def _why_no_problem_is_known(file: str, entries: list[Entry], given: Mapping[str, Problem]) -> str:
    named = some(entry.result.problem for entry in entries if entry.result.problem)
    if not named:
        return f"{file} names no problem: give the one with --problems"
    return (
        f"{file} has results on none of {'these' if given else 'our'} problems, but "
        f"on {named}. `cpso-lite list` names ours; --problems also takes cec2017, "
        "and file.py:NAME for yours"
    )


def _of_the_same_column(
    rest: list[Entry], chosen: list[Entry], wanted: Sequence[str]
) -> list[Entry]:
    """The entries that would have been chosen too, had their problem been known."""
    algorithms = {entry.result.algorithm for entry in chosen}
    tables = {entry.table for entry in chosen}
    return [
        entry
        for entry in rest
        if (entry.result.algorithm in algorithms or not entry.result.problem)
        and (entry.table in tables or not wanted)
    ]


def _remark_on_problems(
    entries: list[Entry], others: list[Entry], given: Mapping[str, Problem], remarks: Remarks
) -> None:
    """Which problems are left out, and which of our vessels the table is taken to mean."""
    found = {entry.result.problem for entry in entries}
    for name in given:
        if name not in found:
            remarks["Left out, since the column has no results on them"].append(name)
    for name in found:
        if not given and name.startswith("pressure-vessel"):
            remarks["Of our two vessels (--problems chooses), we used"].append(name)
    for entry in others:
        if not entry.result.problem:
            remarks[MISREAD.format("problem")].append(entry.table or entry.result.where)
        elif not given:
            remarks[LACKING].append(entry.result.problem)


def _is_suspect(name: str, problem: Problem, own: list[Entry], everything: list[Entry]) -> bool:
    """Whether some algorithm in the same tables lies below our optimum of this problem."""
    tables = {entry.table for entry in own}
    peers = [
        entry.result
        for entry in everything
        if entry.table in tables and entry.result.problem_id in _ids(name)
    ]
    return any(selection.is_below_optimum(result, problem) for result in peers)


def _ids(name: str) -> set[str]:
    """The ids that a table's results on this problem may have: a vessel may be either one."""
    return {name, name.removesuffix("-continuous")}


def _with_known_checkpoints(
    entries: list[Entry], others: list[Entry], remarks: Remarks
) -> list[Entry]:
    """An error without a checkpoint is not taken as final if others have one, or lost a problem."""
    errors = [entry for entry in entries if entry.result.measure == "error"]
    staged = {entry.table for entry in errors if entry.result.checkpoint}
    if not staged and all(
        other.result.problem for other in others if other.result.measure == "error"
    ):
        return entries
    lost = [
        entry
        for entry in errors
        if not entry.result.checkpoint and (entry.table in staged or not entry.result.budget)
    ]
    for entry in lost:
        remarks[MISREAD.format("checkpoint")].append(
            f"{entry.result.problem} in {entry.result.where}"
        )
    return [entry for entry in entries if entry not in lost]
