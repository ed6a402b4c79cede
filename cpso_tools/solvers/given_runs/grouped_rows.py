"""Rows of runs, sorted into solvers and problems."""

import re
from collections import defaultdict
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
            tables += (found := tables_in(grid, source.doubts))
            if not found and len(grids) > 1:
                place = grid.sheet or grid.place or f"table {count}"
                source.doubt(
                    place, f"these parts were not read, since they have no header with {NEEDS}"
                )
        for (solver, name), rows in _split(source, _groups(source, tables)).items():
            _add_rows(source, solver, source.find(name), rows)
    except InputError as error:
        unread = ", ".join(dict.fromkeys(source.doubts.get(UNREAD, [])))
        raise InputError(
            f"{source.path.name}, {error}{'; not read: ' * bool(unread)}{unread}"
        ) from None


def _groups(source: Source, tables: list[Table]) -> Groups:
    """Tables that have the same runs are solvers of their own, under their titles."""
    parts: list[Groups] = [defaultdict(list) for _ in tables]
    for table, part in zip(tables, parts, strict=True):
        usual = "" if "problem" in table.roles else _implied_problem(source, table, len(tables))
        for row in table.rows:
            if not (text := row.cells.get("problem", usual)):
                raise InputError(f"{row.where}: the problem is blank")
            if problem := source.problem(text):
                part[row.cells.get("label", ""), problem.name].append(row)
    runs = [{(key, r.cells.get("run")) for key in part for r in part[key]} for part in parts]
    apart = sum(map(len, runs)) > len(set().union(*runs))
    groups: Groups = defaultdict(list)
    for count, (table, part) in enumerate(zip(tables, parts, strict=True), start=1):
        title = (table.title or f"{source.path.stem} {count}") * apart
        for (label, on), rows in part.items():
            name = f"{label} ({title})" if label and title else label or title
            groups[name or source.path.stem, on] += rows
        if len(tables) > 1 and not (apart or "label" in table.roles or id_of(table.title)):
            source.doubt(
                table.title or f"table {count}", "these tables are taken as the runs of one solver"
            )
    return groups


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
    columns, repeats = set(), False
    for rows in groups.values():
        runs = [(row.cells.get("run"), row.cells.get("evals")) for row in rows]
        twice = "run" in rows[0].cells and len({*runs}) < len(runs)
        repeats |= twice
        for heading in rows[0].unread:
            counts = pd.Series([row.unread.get(heading) for row in rows]).value_counts()
            if len(counts) > 1 and counts.nunique() == 1 and (twice or counts.iloc[0] > 1):
                columns |= {heading} if len(counts) < len(rows) or len(rows) < 4 else set()
    if not repeats:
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
    if unread := [heading for heading in source.doubts.pop(UNREAD, []) if heading not in columns]:
        source.doubts[UNREAD] = unread
    for heading in sorted(columns):
        source.doubt(heading, "run numbers repeat, so solvers are told apart by these columns")
    return split


def _add_rows(source: Source, solver: str, problem: Problem, rows: list[Row]) -> None:
    runs: dict[int, list[Run]] = defaultdict(list)
    row = rows[0]
    try:
        points, figures = [], []
        for row in rows:
            points += [each for each in row.point if each]
            figures += [] if any(row.point) else [row_as_run.said_f(row, problem)[0]]
        sign = -1 if "f" in row.table.roles and _are_maxima(figures, problem) else 1
        if sign < 0:
            source.doubt(
                problem.name, "f is written as a maximum, so its sign was changed on these problems"
            )
        if "run" not in row.cells and len({*figures[:-1]}) > 1 and not points:
            last, slack = row_as_run.said_f(row, problem)
            if abs(last - sum(figures[:-1]) / len(figures[:-1])) <= slack:
                source.doubt(
                    row.where,
                    "f is the mean of the rows above, yet counts as a run (delete the row if it "
                    "is a summary)",
                )
        digits = most_digits(points)[0]
        for count, row in enumerate(rows):
            doubt = partial(source.doubt, row.where)
            if "dim" in row.cells and row.count("dim") != problem.dim:
                doubt(
                    f"these rows are left out, since {problem.name} has {problem.dim} variables "
                    "here"
                )
                continue
            run = row_as_run.run_of(row, problem, source.budget(problem), doubt, digits, sign)
            seed = _run_number(row) if "run" in row.cells else count
            if any(run["evals"] == other["evals"] for other in runs[seed]):
                raise InputError(
                    f"run {seed} on {problem.name} is there twice: give each run its own number"
                )
            runs[seed].append(run)
    except InputError as error:
        raise InputError(f"{row.where}: {error}") from None
    for seed, states in runs.items():
        states.sort(key=lambda run: run["evals"])
        if len(states) > 1:
            source.doubt(
                problem.name,
                "a run has rows for several numbers of evaluations, and the last is taken as its "
                "result on these problems",
            )
        trace = [state["trace"][0] for state in states]
        run = states[-1] | {"trace": trace}
        source.solvers[solver].append({"problem": problem.name, "seed": seed} | run)


def _run_number(row: Row) -> int:
    named = re.fullmatch(r"(?i)(run|trial|rep|seed|r|#)[ _#-]*([0-9]+)", row.cells["run"])
    return replace(row, cells={"run": named[2]}).count("run") if named else row.count("run")


def _are_maxima(figures: list[float], problem: Problem) -> bool:
    """Whether every f has the wrong sign, and could not have it or comes near the best negated."""
    finite, best = [f for f in figures if f < np.inf and f], problem.best_f or 0
    if not finite or any(f * best >= 0 for f in finite):
        return False
    return problem.name in NEVER_POSITIVE or any(abs(f + best) <= 0.01 * abs(best) for f in finite)
