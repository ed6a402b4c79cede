"""When a run succeeds.

CEC 2006 asks for an error of 1e-4, which means nothing where the optimum is 1e-12 or 1e12. So on
any other problem a comparison measures the error in units of the best known value.
"""

from math import inf

from cpso_lite.problems import CEC2006
from cpso_lite.problems.problem import Problem

SUCCESS = 1e-4  # CEC 2006: a run succeeds with a feasible point this close to the best known f
ZERO_ERROR = 1e-8  # an optimum of 0 gives no unit, and this is what the competitions count as 0


def is_relative(problem: Problem) -> bool:
    return problem.best_f is not None and problem.name not in CEC2006


def unit(problem: Problem) -> float:
    """The unit of a comparison's error: a feasible run succeeds within 1e-4 of these."""
    return abs(problem.best_f or ZERO_ERROR / SUCCESS) if is_relative(problem) else 1


def target(problem: Problem, relative: bool = True) -> float:
    """The highest f of a success. Without a best known value, no run succeeds."""
    if problem.best_f is None:
        return -inf
    return problem.best_f + SUCCESS * (unit(problem) if relative else 1)
