"""Each stored run by itself: its point evaluated again, its columns compared with each other."""

import json
from bisect import bisect_left
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from math import inf, isclose, isnan, nan
from typing import Any

import numpy as np
import pandas as pd

from cpso_lite import success
from cpso_lite.algorithms import ALGORITHMS, get_algorithm
from cpso_lite.algorithms.evaluator import checkpoints
from cpso_lite.algorithms.task import excess_of
from cpso_lite.first_success import UNTIL_SUCCESS
from cpso_lite.problems import PROBLEMS, get_problem
from cpso_lite.problems.problem import Array, Problem, total
from cpso_study.experiment import store
from cpso_study.experiment.batch import IDENTITY
from cpso_study.experiment.fingerprint import OWN_PROBLEM, RELATIVE
from cpso_study.experiment.parameters import parse_budget

MAY_STOP_EARLY = {"scipy-de"}  # of our ids; a user's solver or `until_success` may also stop early
MALFORMED = "the trace is malformed"

Run = Any  # a row of `itertuples`
_checkpoints = cache(checkpoints)
_settings = cache(store.settings_of)


def name_of(run: Run) -> str:
    return f"{run.file}: {run.variant} on {run.problem}, seed {run.seed}"


def faults(runs: pd.DataFrame, current: pd.Series) -> Iterator[tuple[Any, str]]:
    """The index of each faulty run, with the first thing that is wrong with it."""
    for (algorithm, name, text, budget, code), part in runs.groupby(IDENTITY):
        if code.startswith(OWN_PROBLEM) and name not in PROBLEMS:  # its formulas are not here
            for run in part.itertuples():
                cause = _column_fault(run, None) if _is_trace(run.trace) else MALFORMED
                if cause:
                    yield run.Index, f"{name_of(run)}: {cause}"
            continue
        try:
            problem = get_problem(name)
            settings = json.loads(text)
            tolerance = float(settings["tolerance"])
            parse_budget(budget)
            if algorithm in ALGORITHMS and current[part.index].any():
                _check_settings(algorithm, settings, budget)
        except (ValueError, KeyError, TypeError) as error:
            cause = f"its problem, settings or budget cannot be used ({error})"
            yield from ((run.Index, f"{name_of(run)}: {cause}") for run in part.itertuples())
            continue
        target = success.target(problem, relative=code.endswith(RELATIVE))
        causes = _point_faults(part, problem, tolerance)
        for run, cause in zip(part.itertuples(), causes, strict=True):
            if cause := cause or _column_fault(run, target):
                yield run.Index, f"{name_of(run)}: {cause}"


def _check_settings(algorithm: str, settings: dict[str, Any], budget: int) -> None:
    settings = {name: value for name, value in settings.items() if name != UNTIL_SUCCESS}
    chosen = get_algorithm(algorithm).settings(**settings)
    if missing := vars(chosen).keys() - settings.keys():
        raise ValueError(f"{min(missing)} is missing")
    parse_budget(budget, chosen.swarm_size)


def _point_faults(part: pd.DataFrame, problem: Problem, tolerance: float) -> Iterator[str]:
    fits = np.array([x.shape == (problem.dim,) for x in part.x])
    x = np.array([x if fit else problem.lower for x, fit in zip(part.x, fits, strict=True)])
    # A user's solver may have evaluated no point that counts.
    empty = np.isnan(x).all(axis=1) & ~part.algorithm.isin(list(ALGORITHMS)).to_numpy()
    inside = (problem.lower <= x) & (x <= problem.upper) & (problem.round_to_steps(x) == x)
    fits &= empty | inside.all(axis=1)
    f, g, h = problem.evaluate(x)
    excess = excess_of(np.hstack([g, h]).T, g.shape[1], tolerance)
    violation = total(excess)
    mean = (violation + tolerance * (excess[g.shape[1] :] > 0).sum(axis=0)) / max(len(excess), 1)
    undefined = ~np.isfinite(f + violation) | empty
    f, violation, mean = (np.where(undefined, inf, values) for values in (f, violation, mean))
    # Another processor rounds sin, exp and pow differently: allow what a few last bits of x do.
    _, nudged_g, nudged_h = problem.evaluate(x * (1 - 1e-14))
    noise: Array = 1e-12 + np.nansum(abs(np.hstack([g - nudged_g, h - nudged_h])), axis=1)
    for i, run in enumerate(part.itertuples()):
        if not fits[i]:
            steps = " and on the steps" if problem.stepped.size else ""
            yield f"x is not a point inside the bounds{steps}"
        elif not isclose(run.f, f[i], rel_tol=1e-13, abs_tol=1e-13):
            yield f"f is stored as {run.f}, but x gives {f[i]}"
        elif not isclose(run.violation, violation[i], rel_tol=1e-13, abs_tol=noise[i]):
            yield f"violation is stored as {run.violation}, but x gives {violation[i]}"
        elif not _is_trace(run.trace):
            yield MALFORMED
        else:
            last = [*run.trace[-1], 0][2]
            # An equality on the edge of its tolerance counts whole or not at all.
            edge = noise[i] + tolerance if h.shape[1] else noise[i]
            right = isclose(last, mean[i], rel_tol=1e-4, abs_tol=edge)
            yield "" if right else "the trace ends at another violation than x gives"


def _is_trace(trace: object) -> bool:
    return (
        isinstance(trace, list)
        and bool(trace)
        and all(isinstance(entry, list) and len(entry) in (2, 7) for entry in trace)
        and all(type(value) in (int, float) for entry in trace for value in entry)
    )


def _column_fault(run: Run, target: float | None) -> str:
    """Without the `target` of success, all that concerns success is left out."""
    stopped = _settings(run.settings).get(UNTIL_SUCCESS) and not isnan(run.success_evals)
    if stopped and run.evals != run.success_evals:
        return "it is stored as ending at its success, but evals is not success_evals"
    if target is None:
        run = run._replace(success_evals=nan)
        target = -inf
    return next(_contradictions(run, target, bool(stopped)), "")


def _contradictions(run: Run, target: float, stopped: bool) -> Iterator[str]:
    if run.feasible != (run.violation == 0):
        yield "feasible contradicts the violation"
    yield from _budget_faults(run, stopped)
    yield from _feasibility_and_success_faults(run, target)

    # A run whose result is its swarm's final best may have lost a point that it once had.
    final_best = _settings(run.settings).get("reported") == "final-best"
    lost_success = final_best and isnan(run.success_evals)
    at_once = run.first_feasible_f <= target and not lost_success
    if (run.success_evals == run.first_feasible_evals) != at_once:
        yield "success_evals contradicts first_feasible_f"

    moments = [*(c for c in _checkpoints(run.max_evals) if c < run.evals), run.evals]
    records = run.trace[:-1] if final_best else run.trace
    yield from _trace_faults(run, records, moments)

    feasible = [entry for entry in records if len(entry) == 2 and (run.feasible or not final_best)]
    successes = [entry for entry in feasible if entry[1] <= target and not lost_success]
    if feasible:
        yield from _timing_faults(run, "first_feasible_evals", feasible[0][0], moments)
    if successes:
        yield from _timing_faults(run, "success_evals", successes[0][0], moments)
    if feasible:
        yield from _first_feasible_faults(run, *feasible[0])


def _budget_faults(run: Run, stopped: bool) -> Iterator[str]:
    if not 0 <= run.evals <= run.max_evals:
        yield "evals is not within the budget"
    spends_all = not stopped and run.algorithm in ALGORITHMS.keys() - MAY_STOP_EARLY
    if run.evals < run.max_evals and spends_all:
        yield f"evals is {run.evals}, but {run.algorithm} spends its whole budget"


def _feasibility_and_success_faults(run: Run, target: float) -> Iterator[str]:
    if run.feasible == isnan(run.first_feasible_evals):
        yield "first_feasible_evals contradicts feasible"
    if run.feasible == isnan(run.first_feasible_f):
        yield "first_feasible_f contradicts feasible"
    if (run.feasible and run.f <= target) == isnan(run.success_evals):
        yield "success_evals contradicts f"
    if run.success_evals < run.first_feasible_evals:
        yield "success_evals is before the first feasible point"


def _timing_faults(run: Run, column: str, end: float, moments: list[int]) -> Iterator[str]:
    """`end` is the first checkpoint at which the trace shows the event that `column` dates."""
    count = getattr(run, column)
    start = [0, *moments][bisect_left(moments, end)]
    if not start < count <= end or count % 1:
        yield f"{column} is {count:g}, but the trace puts it in {start + 1} to {end}"


def _first_feasible_faults(run: Run, evals: float, f: float) -> Iterator[str]:
    """`evals` and `f` are the first feasible entry of the trace."""
    stored = run.first_feasible_evals, run.first_feasible_f
    if f > run.first_feasible_f or (evals, f) < stored:
        yield "first_feasible_f contradicts the trace"


def _trace_faults(run: Run, records: list[list[float]], moments: list[int]) -> Iterator[str]:
    """`records` are the entries that hold the best point so far."""
    trace = run.trace
    if trace[-1][1] != run.f:
        yield "the trace ends at another f than is stored"
    if (len(trace[-1]) == 2) != run.feasible:
        yield "the trace contradicts feasible"
    if trace[0][0] != moments[0] or not {entry[0] for entry in trace} <= set(moments):
        yield "the trace has other checkpoints than a run of this length"
    for before, after in pairwise(records):
        if after[0] <= before[0] or after[1:] == before[1:]:
            yield f"the trace repeats itself at {after[0]} evaluations"
        if len(before) == 2 and not (len(after) == 2 and after[1] < before[1]):
            yield f"the trace gets worse at {after[0]} evaluations"
    for evals, _, mean, broken, *over in (entry for entry in trace if len(entry) == 7):
        if not (mean >= 0 and 0 <= over[0] <= over[1] <= over[2] <= broken):
            yield f"the trace counts impossible violations at {evals} evaluations"
