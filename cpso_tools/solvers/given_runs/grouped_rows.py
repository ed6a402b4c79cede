"""Rows of runs, sorted into solvers and problems."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from cpso_lite.errors import InputError
from cpso_lite.problems.problem import Problem
from cpso_tools.solvers.given_runs import row_as_run
from cpso_tools.solvers.given_runs.row_as_run import Run
from cpso_tools.solvers.given_runs.source import NEEDS, Source
from cpso_tools.tables.formats.grid import Grid
from cpso_tools.tables.problem_names import id_of
from cpso_tools.tables.run_rows import UNREAD, Row, Table, most_digits, tables_in

NEVER_POSITIVE = ("g02", "g03", "g12")  # older papers maximise these, and g08

Groups = dict[tuple[str, str], list[Row]]  # by solver and problem


def add_grids(source: Source, grids: list[Grid]) -> None:
    try:
        tables = []
        for count, grid in enumerate(grids, start=1):
            found = tables_in(grid, source.doubts)
            tables += found
            if not found and len(grids) > 1:
                place = grid.sheet or grid.place or f"table {count}"
                source.doubt(
                    place, f"these parts were not read, since they have no header with {NEEDS}"
                )
        for (solver, name), rows in _split(source, _groups(source, tables)).items():
            _add_rows(source, solver, source.find(name), rows)
    except InputError as error:
        message = f"{source.path.name}, {error}"
        unread = ", ".join(dict.fromkeys(source.doubts.get(UNREAD, [])))
        if unread:
            message += f"; not read: {unread}"
        raise InputError(message) from None


def _groups(source: Source, tables: list[Table]) -> Groups:
    """Tables that have the same runs are solvers of their own, under their titles."""
    parts = [_groups_of_table(source, table, len(tables)) for table in tables]
    apart = _have_runs_in_common(parts)
    groups: Groups = defaultdict(list)
    for count, (table, part) in enumerate(zip(tables, parts, strict=True), start=1):
        title = ""
        if apart:
            title = table.title or f"{source.path.stem} {count}"
        for (label, problem), rows in part.items():
            groups[_solver_name(source, label, title), problem] += rows
        if len(tables) > 1 and not (apart or "label" in table.roles or id_of(table.title)):
            source.doubt(
                table.title or f"table {count}", "these tables are taken as the runs of one solver"
            )
    return groups


def _groups_of_table(source: Source, table: Table, tables: int) -> Groups:
    usual = "" if "problem" in table.roles else _implied_problem(source, table, tables)
    groups: Groups = defaultdict(list)
    for row in table.rows:
        text = row.cells.get("problem", usual)
        if not text:
            raise InputError(f"{row.where}: the problem is blank")
        problem = source.problem(text)
        if problem:
            groups[row.cells.get("label", ""), problem.name].append(row)
    return groups


def _have_runs_in_common(parts: list[Groups]) -> bool:
    runs = [{(key, row.cells.get("run")) for key in part for row in part[key]} for part in parts]
    return sum(map(len, runs)) > len(set().union(*runs))


def _solver_name(source: Source, label: str, title: str) -> str:
    if label and title:
        return f"{label} ({title})"
    return label or title or source.path.stem


def _implied_problem(source: Source, table: Table, tables: int) -> str:
    only = source.given[0].name if len(source.given) == 1 else ""
    own = table.title if table.title in [p.name for p in source.given] else None
    in_title = own or id_of(table.title)
    named = in_title or id_of(source.path.stem.replace("-", " "))
    if only and not (tables > 1 and in_title):
        if named and not only.startswith(named):
            source.doubt(
                "",
                f"the file or the table is named after {named}, but its runs are taken as those "
                f"of {only}",
            )
        return only
    if not named:
        raise InputError("no column names the problem: add one, or give one with --problems")
    source.doubt(
        named, "no column names the problem, so it is taken from a title or the file's name"
    )
    return named


def _split(source: Source, groups: Groups) -> Groups:
    """An unread column that has the same value in many runs may be a setting."""
    columns = {heading for rows in groups.values() for heading in _setting_columns(rows)}
    if not any(_repeats_a_run(rows) for rows in groups.values()):
        for heading in sorted(columns):
            source.doubt(
                heading, "runs are pooled as one solver's, though they differ in these columns"
            )
        return groups
    split: Groups = defaultdict(list)
    for (solver, problem), rows in groups.items():
        for row in rows:
            settings = [f"{h}={cell}" for h, cell in row.unread.items() if h in columns]
            split[", ".join([solver, *settings]), problem].append(row)
    unread = [heading for heading in source.doubts.pop(UNREAD, []) if heading not in columns]
    if unread:
        source.doubts[UNREAD] = unread
    for heading in sorted(columns):
        source.doubt(heading, "run numbers repeat, so solvers are told apart by these columns")
    return split


def _repeats_a_run(rows: list[Row]) -> bool:
    runs = {(row.cells.get("run"), row.cells.get("evals")) for row in rows}
    return "run" in rows[0].cells and len(runs) < len(rows)


def _setting_columns(rows: list[Row]) -> list[str]:
    """The unread columns whose values divide the rows into groups of one size."""
    repeats = _repeats_a_run(rows)
    headings = []
    for heading in rows[0].unread:
        counts = pd.Series([row.unread.get(heading) for row in rows]).value_counts()
        divides_evenly = len(counts) > 1 and counts.nunique() == 1
        is_like_a_result = len(rows) >= 4 and len(counts) == len(rows)  # no two rows agree
        if divides_evenly and not is_like_a_result and (repeats or counts.iloc[0] > 1):
            headings.append(heading)
    return headings


@contextmanager
def _errors_at(row: Row) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{row.where}: {error}") from None


def _add_rows(source: Source, solver: str, problem: Problem, rows: list[Row]) -> None:
    coordinates = [value for row in rows for value in row.point if value]
    figures = _claimed_figures(rows, problem)
    last = rows[-1]
    with _errors_at(last):
        sign = _sign_of_f(source, problem, last.table, figures)
        if not coordinates:
            _doubt_a_row_of_means(source, problem, last, figures[:-1])
        x_digits = most_digits(coordinates)[0]
    for seed, checkpoints in _checkpoints_by_run(source, problem, rows, x_digits, sign).items():
        run = _joined(source, problem, checkpoints)
        source.solvers[solver].append({"problem": problem.name, "seed": seed} | run)


def _claimed_figures(rows: list[Row], problem: Problem) -> list[float]:
    """The f of each row that has no point."""
    figures = []
    for row in rows:
        if not any(row.point):
            with _errors_at(row):
                figures.append(row_as_run.said_f(row, problem)[0])
    return figures


def _sign_of_f(source: Source, problem: Problem, table: Table, figures: list[float]) -> int:
    if "f" in table.roles and _are_maxima(figures, problem):
        source.doubt(
            problem.name, "f is written as a maximum, so its sign was changed on these problems"
        )
        return -1
    return 1


def _doubt_a_row_of_means(source: Source, problem: Problem, last: Row, above: list[float]) -> None:
    if "run" in last.cells or len(set(above)) <= 1:
        return
    f, slack = row_as_run.said_f(last, problem)
    if abs(f - sum(above) / len(above)) <= slack:
        source.doubt(
            last.where,
            "f is the mean of the rows above, yet counts as a run (delete the row if it "
            "is a summary)",
        )


def _checkpoints_by_run(
    source: Source, problem: Problem, rows: list[Row], x_digits: int, sign: int
) -> dict[int, list[Run]]:
    """A run may have a row for each of several numbers of evaluations."""
    runs: dict[int, list[Run]] = defaultdict(list)
    for count, row in enumerate(rows):
        doubt = partial(source.doubt, row.where)
        with _errors_at(row):
            if "dim" in row.cells and row.count("dim") != problem.dim:
                doubt(
                    f"these rows are left out, since {problem.name} has {problem.dim} variables "
                    "here"
                )
                continue
            run = row_as_run.run_of(row, problem, source.budget(problem), doubt, x_digits, sign)
            seed = _run_number(row) if "run" in row.cells else count
            if any(run["evals"] == other["evals"] for other in runs[seed]):
                raise InputError(
                    f"run {seed} on {problem.name} is there twice: give each run its own number"
                )
        runs[seed].append(run)
    return runs


def _joined(source: Source, problem: Problem, checkpoints: list[Run]) -> Run:
    """The last checkpoint is the run's result, and all of them are its trace."""
    checkpoints = sorted(checkpoints, key=lambda checkpoint: checkpoint["evals"])
    if len(checkpoints) > 1:
        source.doubt(
            problem.name,
            "a run has rows for several numbers of evaluations, and the last is taken as its "
            "result on these problems",
        )
    trace = [checkpoint["trace"][0] for checkpoint in checkpoints]
    return checkpoints[-1] | {"trace": trace}


def _run_number(row: Row) -> int:
    named = re.fullmatch(r"(?i)(run|trial|rep|seed|r|#)[ _#-]*([0-9]+)", row.cells["run"])
    return replace(row, cells={"run": named[2]}).count("run") if named else row.count("run")


def _are_maxima(figures: list[float], problem: Problem) -> bool:
    """Whether every f has the wrong sign, and could not have it or comes near the best negated."""
    finite = [f for f in figures if f < np.inf and f]
    best = problem.best_f or 0
    if not finite or any(f * best >= 0 for f in finite):
        return False
    return problem.name in NEVER_POSITIVE or any(abs(f + best) <= 0.01 * abs(best) for f in finite)
