"""One row of a table as a run: its point is evaluated again, or else its figures are claimed."""

import re
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from cpso_lite import success
from cpso_lite.algorithms.task import BaseSettings, excess_of
from cpso_lite.errors import InputError
from cpso_lite.problems import CEC2006
from cpso_lite.problems.problem import Array, Problem
from cpso_tools.tables.run_rows import Row, rounding
from cpso_tools.user_code.counted_problem import CountedRun

TOLERANCE = BaseSettings().tolerance
BELOW_BEST = 1e-3  # relative; some best known values of CEC 2006 have been beaten by a little
BELOW_BEST_ELSEWHERE = 1e-6
SAVED_DIGITS = (15, 16)  # of a spreadsheet, MATLAB's tables and R's, where a number needs 17
NEIGHBOURS = 2048  # points that round to a saved one, among which a feasible one is sought
BELOW = "f is {}below the best known value of {}, {:.8g}, so check that the same problem is meant"
YES = r"1([.,]0*)?|t(rue)?|y(es)?|feasible"
NO = r"0([.,]0*)?|f(alse)?|no?"

Run = dict[str, Any]
Doubt = Callable[[str], None]


def run_of(
    row: Row, problem: Problem, budget: int, doubt: Doubt, x_digits: int, sign: int = 1
) -> Run:
    """`x_digits` are the most that the table gives of a variable; `sign` is -1 for maxima."""
    x = point(row, problem)
    if x is None:
        run = _claimed(row, problem, doubt, sign)
    else:
        run = _evaluated(x, problem, x_digits, doubt)
        if run["f"] < np.inf:
            _check_point(row, run, doubt)
    evals = row.count("evals", budget) if "evals" in row.cells else budget
    success_evals = np.nan
    # Programs write 0, -1 or infinity for "never".
    if not re.fullmatch(r"(?i)0(\.0*)?|-1(\.0*)?|inf\w*|∞", row.cells.get("success_evals", "0")):
        if run["feasible"] and run["f"] <= success.target(problem):
            success_evals = row.count("success_evals", budget)
            if success_evals > evals:
                raise InputError(
                    f"the run cannot succeed after {success_evals:,} of its {evals:,} evaluations"
                )
        elif row.count("success_evals") < budget:
            doubt("evaluations to success are given for a run without success")
    return ended(run, [[evals, *run["trace"][-1][1:]]]) | {"success_evals": success_evals}


def ended(run: Run, trace: list[list[float]], evals: int | None = None) -> Run:
    unknown = dict.fromkeys(("first_feasible_evals", "first_feasible_f", "success_evals"), np.nan)
    return run | unknown | {"evals": evals or trace[-1][0], "trace": trace}


def point(row: Row, problem: Problem) -> Array | None:
    x = np.array([np.nan if value is None else float(value) for value in row.point])
    if np.isnan(x).all():
        return None
    padding = x[problem.dim :]  # a matrix pads short rows with zeros or NaN
    if len(x) < problem.dim or np.nan_to_num(padding).any():
        count = len(np.trim_zeros(np.nan_to_num(x), "b")) if len(padding) else len(x)
        raise InputError(f"{problem.name} has {problem.dim} variables, not {count}")
    x = x[: problem.dim]
    if np.isnan(x).any() and "x" not in row.cells and not row.undefined:
        raise InputError(f"{problem.name} has {problem.dim} variables, and one is missing")
    return x


def _evaluated(x: Array, problem: Problem, digits: int, doubt: Doubt) -> Run:
    run = _best_of(x[None], problem)
    if not run["feasible"] and digits in SAVED_DIGITS:
        near, excess = _neighbours(x, problem, digits)
        # Where many constraints meet, chance finds no point that meets them all at once.
        if (
            (excess == 0).any(axis=1).all()
            and len(near)
            and np.isfinite(problem.evaluate(near)[0]).all()
        ):
            doubt(
                f"x has {digits} digits of the 17 that a number needs, and counts as feasible "
                "because rounding explains its violation"
            )
            run = _best_of(near[None, excess.sum(axis=0).argmin()], problem)
            return run | {"violation": 0.0, "feasible": True, "trace": [entry(0, run["f"], 0)]}
    if run["f"] == np.inf:
        doubt("x is outside the bounds or undefined, so the run has no result")
        return run | {"x": x}
    if not np.allclose(run["x"], x, 1e-9, 0):
        doubt("x is off the steps of a discrete variable, and was rounded to them")
    return run


def _best_of(points: Array, problem: Problem) -> Run:
    counted = CountedRun(problem, seed=0, budget=len(points))
    counted.for_solver().evaluate(points)
    return {name: value for name, value in counted.close().items() if name != "seed"}


def _neighbours(x: Array, problem: Problem, digits: int) -> tuple[Array, Array]:
    """Points that round to x, with their excesses. An optimum lies on its constraints, so its last
    digits decide whether it is feasible.
    """
    with np.errstate(all="ignore"):
        half_unit = 10.0 ** (np.floor(np.log10(abs(x))) + 1 - digits) / 2
    steps = np.random.default_rng(0).uniform(-1, 1, (NEIGHBOURS, problem.dim))
    near = x + steps * (half_unit + abs(np.spacing(x)) / 2)
    near = near[(abs(near.clip(problem.lower, problem.upper) - x) <= 2 * half_unit).all(axis=1)]
    near = problem.round_to_steps(near.clip(problem.lower, problem.upper))
    _, g, h = problem.evaluate(near)
    return near, excess_of(np.hstack([g, h]).T, g.shape[1], TOLERANCE)


def _check_point(row: Row, run: Run, doubt: Doubt) -> None:
    if not run["feasible"] and _said_feasible(row) is not False and not _said_violation(row):
        doubt("x is infeasible as written (was it saved with 17 digits?)")
    if "f" in row.cells and not row.is_infinite("f"):
        said = row.published("f")
        slack = max(said.unit, 1e-6 * abs(run["f"]))
        if abs(float(said) - run["f"]) > slack:
            which = "another sign of" if abs(float(said) + run["f"]) <= slack else "another"
            doubt(f"x gives {which} f than the table's, and the f of x is used")


def _said_feasible(row: Row) -> bool | None:
    answer = row.cells.get("feasible", "").lower()
    if answer and not re.fullmatch(f"{YES}|{NO}", answer):
        raise InputError(f"feasible is {answer!r}, not yes or no")
    if not answer:  # such as "infeasible" or NaN
        return False if "feasible" in row.undefined else None
    return bool(re.fullmatch(YES, answer))


def _said_violation(row: Row) -> float | None:
    for role in ("violation", "mean_violation"):
        if row.is_infinite(role) or role in row.undefined:
            return np.inf
        if role in row.cells:
            return max(float(row.published(role)), 0)
    return None


def said_f(row: Row, problem: Problem) -> tuple[float, float]:
    """f and its rounding; infinite if the row has none."""
    for role in ("f", "error"):
        if role in row.cells and not row.is_infinite(role):
            if role == "error" and problem.best_f is None:
                raise InputError(
                    f"{problem.name} has no best known value, so give f, not the error"
                )
            stated = row.published(role)
            base = (problem.best_f or 0) if role == "error" else 0
            return float(stated) + base, rounding(stated, row.table.digits)
    return np.inf, 0.0


def _claimed(row: Row, problem: Problem, doubt: Doubt, sign: int) -> Run:
    f, slack = said_f(row, problem)
    violation = _said_violation(row)
    feasible = _said_feasible(row)
    if f == np.inf and not violation:
        doubt("there is neither a point nor an f, so the run has no result")
        return claimed(problem, np.inf, np.inf, 0, doubt)
    _, g, h = problem.evaluate(problem.lower)
    if violation is None and feasible is None and g.size + h.size:
        raise InputError(
            "a run without x needs both f and its violation, since f may hide a penalty: "
            "add a column `violation`, or `feasible` with yes or no"
        )
    if feasible is False:
        violation = violation or np.inf
    elif violation and violation <= TOLERANCE and h.size and "violation" in row.cells:
        doubt(
            f"the violation is within the {TOLERANCE} of an equality, so the run counts as feasible"
        )
        violation = 0
    elif violation and (feasible or violation <= TOLERANCE):
        doubt("the violation is above 0, so the run counts as infeasible")
    return claimed(problem, sign * f if f < np.inf else f, violation or 0, slack, doubt)


def claimed(problem: Problem, f: float, violation: float, slack: float, doubt: Doubt) -> Run:
    """`slack` is how far f may be off by its rounding."""
    if not violation:
        for text in _doubts_of_claim(f, slack, problem):
            doubt(text)
    run = {"f": f, "violation": violation, "feasible": not violation, "rounding": slack}
    return run | {"x": np.full(problem.dim, np.nan), "trace": [entry(0, f, violation)]}


def entry(evals: float, f: float, violation: float) -> list[float]:
    """Of a trace. How many constraints are broken is not known."""
    if not violation:
        return [evals, f]
    return [evals, f, violation, *[np.nan] * 4]


def _doubts_of_claim(f: float, slack: float, problem: Problem) -> Iterator[str]:
    best = problem.best_f
    if best is None:
        return
    margin = BELOW_BEST * max(abs(best), 1)
    if f + slack < best - margin:
        yield BELOW.format("far ", problem.name, best)
    elif problem.name not in CEC2006 and f + slack < best - BELOW_BEST_ELSEWHERE * abs(best):
        yield BELOW.format("", problem.name, best)
    elif slack > success.target(problem) - best and abs(f - best) <= slack:
        yield "f has too few digits to tell whether the run succeeded, and is taken as written"
