"""A published column: one algorithm's results in a file, ready to be compared with runs."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from cpso_lite.errors import InputError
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
        self.file, remarks = path.name, Remarks()
        tables = selection.read_tables(path, choices, problem_set.given)
        if not (everything := selection.entries_of(tables)):
            lack = f"{self.file} has no statistics of runs, such as a mean or a rate. {EXTRACT}"
            raise InputError("\n".join([lack, *selection.unread(tables, [])]))
        entries = self._select(everything, wanted, problem_set, remarks)
        self.algorithm = entries[0].result.algorithm
        self.tables = list(dict.fromkeys(each.table for each in entries))
        self.notices = [*selection.unread(tables, self.tables)]

        scale.check_stated(entries, everything, problem_set, self.file)
        entries = scale.with_runs(entries, remarks)
        self.runs = max(each.result.runs or 0 for each in entries)
        self.budgets = scale.budgets(entries, everything, problem_set, remarks)

        usable = defaultdict(list)
        for entry in entries:
            problem = problem_set.find(name := entry.result.problem)
            usable[name].append(selection.usable(entry, problem, tolerance, remarks, self.notices))
        self.cells = {
            name: cells
            for name, each in usable.items()
            if (cells := cells_of(each, problem_set.find(name), self.budgets[name], remarks))
        }
        for name, each in usable.items():
            if name not in self.cells and not any(entry.result.cells for entry in each):
                remarks["Left out, since the column has no usable figure on them"].append(name)
        for name in self.cells:
            problem, own = problem_set.find(name), {each.table for each in usable[name]}
            peers = [
                each.result
                for each in everything
                if each.table in own and each.result.problem_id in _ids(name)
            ]
            if any(selection.is_below_optimum(each, problem) for each in peers):
                remarks[SUSPECT].append(name)
        self.notices += remarks.lines()
        if not self.cells:
            raise InputError("\n".join([f"{self.file} has nothing to compare with", *self.notices]))

    @property
    def name(self) -> str:
        tables = some(table.split(", ")[-1] for table in self.tables if table)
        column = f"the column {self.algorithm} of " * bool(self.algorithm)
        return column + self.file + f" ({tables})" * bool(tables)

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
            if not (named := some(each.result.problem for each in rest if each.result.problem)):
                raise InputError(f"{self.file} names no problem: give the one with --problems")
            raise InputError(
                f"{self.file} has results on none of {'these' if given else 'our'} problems, but "
                f"on {named}. `cpso-lite list` names ours; --problems also takes cec2017, "
                "and file.py:NAME for yours"
            )
        entries = selection.of_one_algorithm(known, wanted, self.file)
        algorithms, tables = {e.result.algorithm for e in entries}, {e.table for e in entries}
        others = [
            each
            for each in rest
            if (each.result.algorithm in algorithms or not each.result.problem)
            and (each.table in tables or not wanted)
        ]
        self.untried = {each.result.problem_id for each in others} - {None}
        found = {each.result.problem for each in entries}
        for name in (name for name in given if name not in found):
            remarks["Left out, since the column has no results on them"].append(name)
        for name in (name for name in found if not given and name.startswith("pressure-vessel")):
            remarks["Of our two vessels (--problems chooses), we used"].append(name)
        for each in others:
            if not each.result.problem:
                remarks[MISREAD.format("problem")].append(each.table or each.result.where)
            elif not given:
                remarks[LACKING].append(each.result.problem)
        return _with_known_checkpoints(entries, others, remarks)


def _ids(name: str) -> set[str]:
    """The ids that a table's results on this problem may have: a vessel may be either one."""
    return {name, name.removesuffix("-continuous")}


def _with_known_checkpoints(
    entries: list[Entry], others: list[Entry], remarks: Remarks
) -> list[Entry]:
    """An error without a checkpoint is not taken as final if others have one, or lost a problem."""
    errors = [each for each in entries if each.result.measure == "error"]
    staged = {each.table for each in errors if each.result.checkpoint}
    if not staged and all(e.result.problem for e in others if e.result.measure == "error"):
        return entries
    lost = [
        each
        for each in errors
        if not each.result.checkpoint and (each.table in staged or not each.result.budget)
    ]
    for each in lost:
        remarks[MISREAD.format("checkpoint")].append(
            f"{each.result.problem} in {each.result.where}"
        )
    return [each for each in entries if each not in lost]
