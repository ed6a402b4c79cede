"""One algorithm's results among all that a file holds, less the cells that cannot be used."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from cpso_lite import success
from cpso_lite.errors import InputError
from cpso_lite.problems import CEC2006, PROBLEMS
from cpso_lite.problems.problem import Problem
from cpso_lite.success import SUCCESS
from cpso_tools.checks.formulations import family
from cpso_tools.checks.points import Tolerances
from cpso_tools.checks.review import judge
from cpso_tools.tables import shipped
from cpso_tools.tables.cells import PublishedNumber
from cpso_tools.tables.headings import LOCATIONS, RATES, STATISTICS
from cpso_tools.tables.reader import Choices, read_results
from cpso_tools.tables.results import Cell, Result, Table
from cpso_tools.tables.skipped import skipped

EXTRACT = "`cpso-lite verify FILE --extract table.csv` writes the numbers for you to correct"
ANOTHER_PROBLEM = (
    "Left out whole, since {} to another formulation (--problems file.py:NAME gives the paper's)"
)
NEAR = 0.005  # of another formulation's optimum, for a value to be taken for it
UNNAMED = "unnamed"  # what --column calls an algorithm that its table does not name
MAX_NAMED = 12


class Entry(NamedTuple):
    table: str
    result: Result  # with statistics alone
    left_out: frozenset[str] = frozenset()  # statistics that are published, but cannot be used


class Remarks(defaultdict[str, list[str]]):
    """What the user must be told, each with the places that it is about."""

    def __init__(self) -> None:
        super().__init__(list)

    def lines(self) -> list[str]:
        return [f"{remark}: {some(places)}." for remark, places in self.items()]


def some(names: Iterable[str], most: int = 2 * MAX_NAMED) -> str:
    distinct = list(dict.fromkeys(names))
    text = ", ".join(distinct[:most])
    if len(distinct) > most:
        text += f" and {len(distinct) - most} more"
    return text


def read_tables(path: Path, choices: Choices, given: Mapping[str, Problem]) -> list[Table]:
    """The tables, with unique names. If the file names no problem, the given one is meant."""
    if shipped.has_our_format(path):
        if choices.measure:
            raise InputError(f"--measure does not apply to {path.name}, which names its measures")
        return shipped.read_tables(path, choices.runs)
    tables = read_results(path, choices)
    unnamed = not any(result.problem for table in tables for result in table.results)
    filled = [table for table in tables if table.results]
    names = [table.name for table in filled]
    for number, table in enumerate(filled, start=1):
        if len(names) > 1 and (not table.name or names.count(table.name) > 1):
            table.name = f"{table.name}, part {number}".removeprefix(", ")
        if unnamed and len(given) == 1:
            table.results = [replace(result, problem=min(given)) for result in table.results]
    return tables


def entries_of(tables: Sequence[Table]) -> list[Entry]:
    """The results that hold statistics. Claimed solutions say nothing about a sample of runs."""
    found = []
    for table in tables:
        passed_over = " ".join(part.heading for part in table.unread).lower()
        rates = frozenset(name for name in RATES if f"{name} rate" in passed_over)
        for result in table.results:
            cells = [c for c in result.cells if not (c.is_variable or c.statistic == "f")]
            if any(cell.statistic in (*STATISTICS, *RATES) for cell in cells):
                found.append(Entry(table.name, replace(result, cells=tuple(cells)), rates))
    return found


def unread(tables: Sequence[Table], used: Sequence[str]) -> Iterator[str]:
    """What the reader passed over in the `used` tables, and elsewhere if it looks like results."""
    missed = [table for table in tables if any(part.like_results for part in table.unread)]
    yield from (
        line for table in missed if table.name in used and table.results for line in skipped(table)
    )
    if places := [table.name or table.unread[0].source for table in missed if not table.results]:
        yield f"Not read, though it looks like results (`verify` says why): {some(places)}."
    others = [
        part
        for table in tables
        for part in table.unread
        if not part.like_results and (table.name in used or (part.heading and not table.results))
    ]
    if others:
        names = (part.heading or "numbers without a heading" for part in others)
        yield f"Not compared: {some(names, MAX_NAMED)}."


def on_problems(
    entries: list[Entry], given: Mapping[str, Problem]
) -> tuple[list[Entry], list[Entry]]:
    """The entries on the given problems (or on any of ours) under our names, and the rest."""
    names = {name.lower(): name for name in given or PROBLEMS}
    vessels = [name for name in names if name.startswith("pressure-vessel")]
    known = []
    rest = []
    for entry in entries:
        result = entry.result
        name = names.get(result.problem.lower()) or names.get(result.problem_id or "")
        if result.problem == "pressure vessel" and vessels:  # which may mean either of ours
            fits = judge([Table("", [result])])[0].fits
            name = fits if fits in vessels else vessels[0]
        if name:
            known.append(entry._replace(result=replace(result, problem=name)))
        else:
            rest.append(entry)
    return known, rest


def of_one_algorithm(entries: list[Entry], wanted: Sequence[str], file: str) -> list[Entry]:
    """Each of `wanted` names an algorithm, a table, or both as `Table 8: IPSO`."""
    chosen: list[Entry] = []
    for text in wanted or [""]:
        found = [entry for entry in entries if not text or _plain(text) in _names(entry)]
        if not found:
            raise InputError(f"{file} has no column {text!r}. It has {_offered(entries)}")
        if len({_plain(entry.result.algorithm) for entry in found}) > 1:
            tables = _algorithms(found)
            name = max(tables, key=lambda name: len(tables[name]))
            example = ": ".join(filter(None, [text, name]))
            raise InputError(
                f"{text or file} has several algorithms: {_offered(found)}. "
                f"Choose one, as in --column {example!r}"
            )
        chosen += found
    return [entry for entry in entries if entry in chosen]


def _plain(text: str) -> str:
    return " ".join(text.casefold().split())


def _algorithms(entries: list[Entry]) -> dict[str, list[str]]:
    tables = defaultdict(list)
    for entry in entries:
        tables[entry.result.algorithm or UNNAMED].append(entry.table)
    return tables


def _names(entry: Entry) -> set[str]:
    algorithm = entry.result.algorithm or UNNAMED
    tables = [entry.table, *entry.table.split(", ")]
    return {*map(_plain, [algorithm, *tables, *(f"{table}: {algorithm}" for table in tables)])}


def _offered(entries: list[Entry]) -> str:
    algorithms = _algorithms(entries)
    if len({entry.table for entry in entries}) <= 1:
        return "; ".join(map(repr, algorithms))
    return "; ".join(
        f"{name!r} (in {some(map(repr, tables), MAX_NAMED)})" for name, tables in algorithms.items()
    )


def usable(
    entry: Entry, problem: Problem, tolerance: float, remarks: Remarks, notices: list[str]
) -> Entry:
    """The entry without cells that are blank, in doubt, or impossible according to `verify`."""
    result = entry.result
    place = _place(entry)
    filled = [cell for cell in result.cells if not cell.is_blank or cell.doubt]
    cells = []
    for cell in filled:
        if doubt := _doubt(cell):
            remarks[f"Left out, since {doubt}"].append(f"{cell.statistic} of {place}")
        else:
            cells.append(cell)
    own = [] if problem.name in PROBLEMS else [problem]
    table = Table("", [replace(result, cells=tuple(cells))])
    verdict = judge([table], Tolerances(tolerance), own)[0]
    if verdict.impossible:
        named = ", ".join(f"{cell.statistic} {cell.published}" for cell in verdict.impossible)
        notices.append(f"Cannot be true, and left out: {named} of {place}: {verdict.reasons[0]}.")
    if result.guess:
        remarks[f"Check how the table was read, since {result.guess}"].append(result.problem)
    kept = tuple(cell for cell in cells if cell not in verdict.impossible)
    if evidence := _of_another_formulation(table.results[0], problem):
        remarks[ANOTHER_PROBLEM.format(evidence)].append(place)
        kept = ()
        if isinstance(result, shipped.Transcribed):
            result = replace(result, figures=())
    left_out = entry.left_out | {cell.statistic for cell in filled if cell not in kept}
    return Entry(entry.table, replace(result, cells=kept), left_out)


def _place(entry: Entry) -> str:
    """Its problem, checkpoint and table, as a remark names them."""
    place = entry.result.problem
    if entry.result.checkpoint:
        place += f" at {entry.result.checkpoint:,} evaluations"
    if entry.table:
        place += f" ({entry.table})"
    return place


def _of_another_formulation(result: Result, problem: Problem) -> str:
    """The evidence, if there is any."""
    if is_below_optimum(result, problem):
        return "values below our optimum point"
    if other := _higher_optimum(result, problem):
        return f"the least value, that of {other}, points"
    return ""


def is_below_optimum(result: Result, problem: Problem) -> bool:
    """Papers state the designs in several ways, and then none of the figures is of our problem."""
    if problem.best_f is None or problem.name in CEC2006:
        return False
    least = problem.best_f - SUCCESS * success.unit(problem)
    return any(float(value) + value.unit < least for value in _feasible_values(result))


def _higher_optimum(result: Result, problem: Problem) -> str:
    """The formulation, if any, at whose optimum the values stop, far above ours."""
    if problem.best_f is None:
        return ""
    values = _feasible_values(result)
    if not values:
        return ""
    for formulation in family(problem):
        optimum = formulation.problem.best_f or 0
        if optimum > 1.1 * problem.best_f > 0 and abs(min(map(float, values)) / optimum - 1) < NEAR:
            return str(formulation)
    return ""


def _feasible_values(result: Result) -> list[PublishedNumber]:
    if result.measure != "objective" or result.infeasible:
        return []
    located = [cell for cell in result.cells if cell.statistic in LOCATIONS]
    return [cell.number for cell in located if not cell.is_blank and not _doubt(cell)]


def _doubt(cell: Cell) -> str:
    try:
        float(cell.number)
    except InputError as error:
        return cell.doubt or str(error)
    return cell.doubt
