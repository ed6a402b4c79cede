"""Checking a file of claimed solutions that has a `problem` column, and stopping at a bad row."""

from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from cpso_lite.errors import InputError
from cpso_lite.problems import get_problem
from cpso_lite.problems.problem import Problem
from cpso_tools.checks.points import Tolerances, assess
from cpso_tools.checks.rounding import kept_zeros, rounding_of
from cpso_tools.tables.cells import PublishedNumber, is_blank
from cpso_tools.tables.headings import role, variable
from cpso_tools.tables.spreadsheet import Row, read_rows

__all__ = ["Finding", "check_claims", "rounding_of"]


@dataclass(frozen=True)
class Finding:
    where: str
    problem: str
    bounds: str
    feasibility: str
    objective: str
    distance: str
    sound: bool

    def __str__(self) -> str:
        parts = self.bounds, self.feasibility, self.objective, self.distance
        verdict = "ok" if self.sound else "FAILS"
        return "\n  ".join([f"{self.where}, {self.problem}: {verdict}", *parts])


def check_claims(path: Path, tolerance: float) -> list[Finding]:
    rows = read_rows(path, _is_header, "the columns problem, x1, x2, ... and optionally f")
    if not rows:
        raise InputError(f"{path.name} has no solution below its header")
    claims = [(row.where.rsplit(", ", 1)[1], *_parse(row)) for row in rows]
    kept = kept_zeros([value for _, _, x, _ in claims for value in x])
    findings = []
    for where, problem, x, f in claims:
        found = assess(problem, x, f, Tolerances(tolerance), kept)
        parts = found.bounds.text, found.feasibility.text, found.objective.text, found.distance
        findings.append(Finding(where, problem.name, *parts, found.sound))
    return findings


def _is_header(names: list[str]) -> bool:
    return "problem" in names and 1 in map(variable, names)


def _parse(row: Row) -> tuple[Problem, list[Decimal], PublishedNumber | None]:
    if "problem" not in row.cells:
        raise row.error("the problem is blank")
    try:
        problem = get_problem(row.cells["problem"])
    except InputError as error:
        raise row.error(str(error)) from None
    filled = [name for name, cell in row.cells.items() if not is_blank(cell)]
    columns = _variable_columns(row, filled, problem)
    claimed = _objective(row, filled)
    return problem, [row.number(name) for name in columns], claimed


def _variable_columns(row: Row, filled: list[str], problem: Problem) -> list[str]:
    """The headings of x1, x2, ..., in that order."""
    columns = {}
    for name in filled:
        number = variable(name)
        if number is not None:
            columns[number] = name
    expected = set(range(1, problem.dim + 1))
    odd = expected ^ columns.keys()
    if odd:
        fault = "is missing" if min(odd) in expected else "is filled in"
        raise row.error(f"{problem.name} has x1 to x{problem.dim}, but x{min(odd)} {fault}")
    return [columns[number] for number in sorted(columns)]


def _objective(row: Row, filled: list[str]) -> PublishedNumber | None:
    for kind in ("f", "optimum", "best"):
        for name in filled:
            if role(name) == kind:
                return PublishedNumber(row.number(name), row.cells[name])
    return None
