"""Whether a published result is below the best known, and what would explain that."""

from functools import cache

import numpy as np
from scipy.optimize import minimize

from cpso_lite.problems.problem import Array, Problem
from cpso_tools.checks.formulations import UNSETTLED, Formulation, family
from cpso_tools.checks.points import Part, Tolerances

LOOSER = (1e-6, 1e-5, 1e-4, 1e-3, 1e-2)
KNOWN_TO = 1e-10  # relative: the listed points break their constraints by rounding


@cache
def least_f(problem: Problem, tolerances: Tolerances) -> float:
    """The best known f, or what a local search from its point reaches under looser tolerances."""
    assert problem.best_f is not None
    if problem.best_x is None:
        return problem.best_f - KNOWN_TO * abs(problem.best_f)
    start = problem.best_x
    size = abs(problem.best_f)
    _, g, h = problem.evaluate(start)
    equality, inequality = tolerances
    loosens_inequalities = g.size and inequality
    loosens_equalities = h.size and equality > Tolerances().equality
    if not (loosens_inequalities or loosens_equalities):
        return problem.best_f - KNOWN_TO * size

    def spare(x: Array) -> Array:
        _, g, h = problem.evaluate(x * scale)
        return np.concatenate([inequality - g[0], equality - h[0], equality + h[0]])

    scale = np.maximum(abs(start), 1e-3 * (problem.upper - problem.lower))
    lower = np.where(problem.steps, start, problem.lower)
    upper = np.where(problem.steps, start, problem.upper)
    found = minimize(
        lambda x: problem.evaluate(x * scale)[0][0] / size,
        start / scale,
        method="SLSQP",
        bounds=list(zip(lower / scale, upper / scale, strict=True)),
        constraints={"type": "ineq", "fun": spare},
        options={"ftol": 1e-14, "maxiter": 100},
    )
    reached = found.fun * size if spare(found.x).min() > -0.01 * max(tolerances) else np.inf
    return float(min(problem.best_f, reached)) - 10 * KNOWN_TO * size


def against_optimum(
    what: str, at_most: float, meant: list[Formulation], tolerances: Tolerances
) -> tuple[Part, Formulation]:
    """Whether a value that is `at_most` so much can be reached, and in which formulation."""
    usual = meant[0]
    below = f"{what} is below the best known, {usual.problem.best_f:.12g}"
    for formulation in meant:
        if at_most >= least_f(formulation.problem, tolerances):
            if formulation is not usual:
                return Part(True, f"{below}, and fits {formulation}"), formulation
            if at_most < least_f(usual.problem, Tolerances()):
                return Part(True, f"{below}, as the given tolerance allows"), usual
            return Part(True, ""), usual
    gap = (usual.problem.best_f or 0) - at_most
    excuse = _excuse(at_most, usual, tolerances)
    return Part(False, f"{below}, by at least {gap:.3g}; {excuse}"), usual


def _excuse(at_most: float, usual: Formulation, tolerances: Tolerances) -> str:
    problem = usual.problem
    if problem.name in UNSETTLED:
        return UNSETTLED[problem.name]
    for other in family(problem):
        if at_most >= least_f(other.problem, tolerances):
            return f"it would fit {other}"
    has_equalities = problem.evaluate(problem.lower)[2].size
    kind = "equality" if has_equalities else "inequality"
    option = "--tolerance" if has_equalities else "--inequality-tolerance"
    for looser in LOOSER:
        reached = least_f(problem, tolerances._replace(**{kind: looser}))
        if reached <= at_most:
            reach = f"an {kind} tolerance of {looser:g} reaches {reached:.9g}"
            return f"{reach}, and would explain it ({option})"
    return f"no {kind} tolerance up to {LOOSER[-1]:g} was found to explain it"
