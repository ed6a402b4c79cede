"""Rivals that are known from a published table of means and deviations alone."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cpso_lite.errors import InputError
from cpso_lite.problems import CEC2006, CEC2017, PROBLEMS
from cpso_lite.problems.problem import Problem
from cpso_study.replication.ranking import QUOTED
from cpso_tools.checks.review import judge
from cpso_tools.checks.verdict import FAILS, Verdict
from cpso_tools.compare.across_solvers import PLAUSIBLE_RUNS
from cpso_tools.compare.quoted_summary import BELOW_OPTIMUM, is_below_optimum, summary_of
from cpso_tools.tables import shipped
from cpso_tools.tables.headings import LOCATIONS
from cpso_tools.tables.reader import Choices, read_results
from cpso_tools.tables.results import Cell, Result, Table

SHOWN = 4  # of the places that a notice is about
NO_MEAN = "there is no mean of f or of its error"
OTHER_PROBLEMS = "results are left out, since they are not among the problems of this comparison"
REMEDY = (
    "`cpso-lite verify FILE --extract plain.csv` takes options that say how to read a table, and "
    "writes one that --rivals reads."
)

Found = dict[tuple[str, str], list[Verdict]]  # by algorithm and problem
Remarks = defaultdict[str, list[str]]  # the places that each remark is about


def read_quoted(
    path: Path, problems: Mapping[str, Problem], budgets: Mapping[str, int], notices: list[str]
) -> pd.DataFrame:
    """Summaries as across_solvers.py describes them."""
    own = [problem for name, problem in problems.items() if name not in (*PROBLEMS, *CEC2017)]
    tables = _tables(path, own)
    remarks: Remarks = defaultdict(list)
    _remark_on_unread(tables, remarks)
    found = _usable_results(_by_problem(tables, own), problems, path.stem, remarks)
    rows = _summaries(found, problems, budgets, remarks)
    lines = [f"{path.name}: {remark}: {_some(places)}." for remark, places in remarks.items()]
    if not rows:
        refusal = f"{path.name} has no usable mean on the problems of this comparison."
        raise InputError("\n".join([refusal, *lines, REMEDY]))
    notices += lines
    return pd.DataFrame(rows)


def _remark_on_unread(tables: list[Table], remarks: Remarks) -> None:
    for table in tables:
        for part in table.unread:
            if part.like_results:
                remark = f"a part was not read, since {part.reason}"
                remarks[remark].append(table.name or part.source)


def _usable_results(
    groups: Iterable[tuple[Table, str, list[Verdict]]],
    problems: Mapping[str, Problem],
    unnamed: str,
    remarks: Remarks,
) -> Found:
    """Those on our `problems`. `unnamed` is the name of an algorithm that its table gives none."""
    found: Found = defaultdict(list)
    names = {name.lower(): name for name in problems}
    for table, meant, verdicts in groups:
        name = names.get(meant.lower())
        if not name:
            remarks[OTHER_PROBLEMS].append(meant or table.name or verdicts[0].where)
        elif not any(_cells(verdicts, statistic) for statistic in ("mean", "feasible")):
            remarks[f"left out, since {NO_MEAN}"].append(table.name or name)
        elif label := _of_another_form(verdicts, problems[name]):
            remarks[f"a table's results are left out, since some are {BELOW_OPTIMUM}"].append(label)
        else:
            for verdict in verdicts:
                algorithm = " ".join(verdict.result.algorithm.split()) or unnamed
                found[algorithm, name].append(verdict)
                if name in PROBLEMS and verdict.result.problem_id != name:
                    remark = f"judging by the numbers in its table, the problem is {name}"
                    remarks[remark].append(algorithm)
    return found


def _summaries(
    found: Found, problems: Mapping[str, Problem], budgets: Mapping[str, int], remarks: Remarks
) -> list[dict[str, Any]]:
    rows = []
    for (algorithm, name), verdicts in found.items():
        try:
            result = _final(verdicts, budgets[name])
            _check_measure(result, found, algorithm)
            row = summary_of(result, problems[name])
        except InputError as error:
            remarks[f"left out, since {error}"].append(f"{algorithm} on {name}")
            continue
        rows.append({"variant": algorithm + QUOTED, "problem": name} | row)
        for remark in _assumptions(result, row, problems[name], budgets[name]):
            remarks[remark].append(algorithm)
    return rows


def _tables(path: Path, own: list[Problem]) -> list[Table]:
    try:
        if shipped.has_our_format(path):
            return shipped.read_tables(path, None)
        return read_results(path, Choices(own=[problem.name for problem in own]))
    except InputError as error:
        raise InputError(f"{path.name}: {error}\n{REMEDY}") from None


def _some(places: list[str]) -> str:
    distinct = list(dict.fromkeys(places))
    separator = "; " if any("," in place for place in distinct) else ", "
    listed = separator.join(distinct[:SHOWN])
    if len(distinct) > SHOWN:
        listed += f" and {len(distinct) - SHOWN} more"
    return listed


def _by_problem(
    tables: list[Table], own: list[Problem]
) -> Iterator[tuple[Table, str, list[Verdict]]]:
    """A table's results under one name are of one problem.

    Only a good result shows which of the vessels that is, and it then shows it for all.
    """
    for table in tables:
        groups: dict[str, list[Verdict]] = defaultdict(list)
        for verdict in judge([table], problems=own):
            groups[verdict.result.problem].append(verdict)
        for text, verdicts in groups.items():
            is_own = any(problem.name == text for problem in own)
            named = text if is_own else verdicts[0].result.problem_id or text
            others = (v.fits for v in verdicts if v.fits and v.fits != named)
            yield table, next(others, named), verdicts


def _of_another_form(verdicts: list[Verdict], problem: Problem) -> str:
    """Names the evidence. To drop those results alone would keep only the weaker rivals."""
    if problem.name in CEC2006:
        return ""
    for verdict in verdicts:
        result = verdict.result
        if verdict.verdict == FAILS or result.measure != "objective" or result.infeasible:
            continue
        for cell in (cell for cell in result.cells if cell.statistic in LOCATIONS):
            with suppress(InputError):
                if is_below_optimum(float(cell.number) + cell.number.unit, problem):
                    evidence = f"{result.algorithm} {cell.statistic} {cell.published}"
                    return f"{problem.name} ({evidence.strip()})"
    return ""


def _cells(verdicts: list[Verdict], statistic: str) -> list[Cell]:
    return [c for v in verdicts for c in v.result.cells if c.statistic == statistic]


def _final(verdicts: list[Verdict], budget: int) -> Result:
    """The result at our budget, or else at the table's last checkpoint."""
    means = [v for v in verdicts if _cells([v], "mean")]
    usable = [v for v in means if v.result.measure not in ("evaluations", "other")]
    if not usable:
        raise InputError(NO_MEAN)
    last = max(usable, key=lambda v: (v.result.checkpoint == budget, v.result.checkpoint or np.inf))
    alike = [v for v in usable if v.result.checkpoint == last.result.checkpoint]
    if len({cell.published for cell in _cells(alike, "mean")}) > 1:
        raise InputError("the file gives several means (keep only the table that you mean)")
    if last.result.doubt:
        raise InputError(last.result.doubt)
    if last.verdict == FAILS:
        raise InputError("`cpso-lite verify` shows that these figures cannot all be true")
    # CEC 2006's papers give the final feasible rate in their table of evaluations.
    rates = _cells([v for v in verdicts if v.result.measure == "evaluations"], "feasible")
    at_end = all((v.result.checkpoint or 0) <= (last.result.checkpoint or np.inf) for v in usable)
    if at_end and len({cell.published for cell in rates}) == 1 and not rates[0].doubt:
        return replace(last.result, cells=(rates[0], *last.result.cells))
    return last.result


def _check_measure(result: Result, found: Found, algorithm: str) -> None:
    """Errors as large as their optima can pass for f, in one of a paper's tables on CEC 2006."""
    measures = [v.result.measure for name in CEC2006 for v in found.get((algorithm, name), [])]
    is_f = result.problem_id in CEC2006 and result.measure == "objective"
    if is_f and measures.count("error") > 2 * measures.count("objective"):
        raise InputError("these seem to be f, where the algorithm's other results are errors")


def _assumptions(
    result: Result, row: Mapping[str, Any], problem: Problem, budget: int
) -> Iterator[str]:
    if not row["counted"]:
        fewest, most = PLAUSIBLE_RUNS
        yield (
            "no number of runs is stated, so a win, tie or loss must hold for "
            f"{fewest} runs and for {most}"
        )
    elif not result.runs:
        yield f"the {row['runs']} runs are from the text, which may be about another experiment"
    if np.isnan(row["feasible"]) and not np.isnan(row["mean"]):
        yield "no feasible rate is stated, so a mean is taken to be of feasible runs"
    if np.isnan(row["std"]):
        yield "no deviation is stated, so those means are not tested"
    if np.isnan(row["mean"]):
        yield "some runs are infeasible, so those means are not tested"
    theirs = result.checkpoint or result.budget
    if not theirs:
        yield "no budget is stated, so check that the source used the same as you"
    elif theirs != budget:
        yield f"the budget is {theirs:,} evaluations, and yours {budget:,}"
    if problem.name in CEC2017:
        yield f"check that these are of CEC 2017, not 2010, and in {problem.dim} dimensions"
    if result.guess:
        yield f"check how the table was read, since {result.guess}"
