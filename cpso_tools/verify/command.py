"""The half of `cpso-lite verify` that checks a manuscript's table: its options and its report."""

import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cpso_lite.errors import InputError

if TYPE_CHECKING:
    from cpso_lite.problems.problem import Problem
    from cpso_tools.checks.verdict import Verdict
    from cpso_tools.tables.results import Table

OPTIONS = [
    click.Option(
        ["--problem"],
        metavar="NAME",
        help="Tables: the problem, if the table names none. For your own, give file.py:NAME.",
    ),
    click.Option(
        ["--runs"],
        type=click.IntRange(1, 10**6),
        metavar="N",
        help="Tables: the number of runs that the statistics summarise.",
    ),
    click.Option(["--json", "as_json"], is_flag=True, help="Tables: print the verdicts as JSON."),
    click.Option(
        ["--tolerance"],
        default=1e-4,
        show_default=True,
        help="Tables: an equality constraint holds if |h| is at most this.",
    ),
    click.Option(
        ["--inequality-tolerance"],
        default=0.0,
        show_default=True,
        help="Tables: an inequality constraint holds if g is at most this.",
    ),
    click.Option(
        ["--measure"],
        type=click.Choice(["objective", "error", "evaluations", "other"]),
        help="Tables: the quantity that the statistics describe. [default: inferred]",
    ),
    click.Option(
        ["--layout"],
        type=click.Choice(["rows", "columns"]),
        help="Tables: whether each row or each column is one result. [default: inferred]",
    ),
    click.Option(
        ["--variables"],
        metavar="LIST",
        help="Tables: the headings of the variables x1, x2, ..., in order and with commas between.",
    ),
    click.Option(
        ["--objective"], metavar="HEADING", help="Tables: the heading of the objective f."
    ),
    click.Option(
        ["--extract"],
        type=click.Path(dir_okay=False, path_type=Path),
        metavar="OUT.csv",
        help="Tables: write the numbers as they were read to a CSV file, one number a row. You "
        "can correct that file and verify it.",
    ),
]
_NO_RESULTS = (
    "has no header row with variables (x1, x2, ... or a design's usual names) or statistics "
    "(best, mean, ...), or no solution below it. If its headings have other names, give them "
    "with --variables and --objective. Or use --extract, which writes the numbers to a file "
    "where you can label them"
)


def report(
    path: Path,
    tolerance: float = 1e-4,
    inequality_tolerance: float = 0,
    as_json: bool = False,
    extract: Path | None = None,
    problem: str | None = None,
    variables: str | None = None,
    objective: str | None = None,
    **choices: Any,
) -> int:
    """Print the report, and return the exit code."""
    from cpso_tools.checks.points import Tolerances
    from cpso_tools.checks.review import judge
    from cpso_tools.tables import results_csv
    from cpso_tools.tables.reader import Choices, read_results
    from cpso_tools.tables.skipped import skipped
    from cpso_tools.verify.report import paragraphs

    tolerances = Tolerances(tolerance, inequality_tolerance)
    _check_tolerance("--tolerance", tolerance)
    _check_tolerance("--inequality-tolerance", inequality_tolerance)
    _check_extract(extract, path)
    problem, problems = _problems(problem)
    headings = variables.split(",") if variables else []
    given = Choices(
        problem,
        variables=headings,
        own=[own_problem.name for own_problem in problems],
        objective=objective or "",
        **choices,
    )
    tables = read_results(path, given)
    if extract:
        results_csv.write(tables, extract)
        _echo(
            f"Wrote {extract}: correct any number that was misread, and then verify that file",
            err=True,
        )
    left_out = [line for table in tables for line in skipped(table)]
    if not any(table.results for table in tables):
        raise InputError("\n".join([f"{path.name} {_NO_RESULTS}", *left_out]))
    by_table = [judge([table], tolerances, problems) for table in tables]
    verdicts = [verdict for found in by_table for verdict in found]
    if as_json:
        _echo(_as_json(verdicts))
        for line in left_out:
            _echo(line, err=True)
    else:
        _echo("\n\n".join(paragraphs(tables, by_table, tolerances)))
    code, cause = _exit_code(tables, verdicts)
    if cause and not as_json:
        _echo(f"Error: {path.name}, {cause}", err=True)
    return code


def _check_tolerance(option: str, value: float) -> None:
    if not 0 <= value < float("inf"):
        raise InputError(f"{option} must be a finite number of 0 or more, not {value}")


def _check_extract(extract: Path | None, path: Path) -> None:
    if extract and extract.exists() and path.exists() and extract.samefile(path):
        raise InputError(f"--extract would overwrite {path.name}: name another file")


def _as_json(verdicts: "list[Verdict]") -> str:
    keys = "label", "problem", "verdict", "reasons"
    records = [{key: getattr(verdict, key) for key in keys} for verdict in verdicts]
    return json.dumps(records, indent=2)


def _exit_code(tables: "list[Table]", verdicts: "list[Verdict]") -> tuple[int, str]:
    """1 if a result fails; else 2, with the first cause, if the file was not checked whole."""
    from cpso_tools.checks.verdict import FAILS, OK

    if any(verdict.verdict == FAILS for verdict in verdicts):
        return 1, ""
    causes = [f"{v.where}: {v.reasons[0]}" for v in verdicts if v.is_unusable]
    for table in tables:
        causes += [f"{part.source}: {part.reason}" for part in table.unread if part.like_results]
    if not any(verdict.verdict == OK for verdict in verdicts):
        causes.append(f"{verdicts[0].where}: {verdicts[0].reasons[0]}")
    if causes:
        return 2, causes[0]
    return 0, ""


def _problems(option: str | None) -> "tuple[str | None, list[Problem]]":
    """The problem that --problem gives to results that name none, and the user's own problems."""
    from cpso_lite.problems import get_problem
    from cpso_tools.tables.problem_names import id_of
    from cpso_tools.user_code.problem_files import problems_in

    if option and ".py:" in option:
        own = problems_in(option)
        only_name = own[0].name if len(own) == 1 else None
        return only_name, own
    if option and not id_of(option):
        get_problem(option)  # for its error
    return option, []


def _echo(text: str, err: bool = False) -> None:
    """A character that the output cannot encode is escaped, as σ must be in cp1252."""
    encoding = getattr(sys.stderr if err else sys.stdout, "encoding", None) or "utf-8"
    click.echo(text.encode(encoding, "backslashreplace").decode(encoding), err=err)
