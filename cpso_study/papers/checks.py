"""The rows of a paper's regression check, and the mutations that `make mutate` tries on them.

A row at the paper's budget allows about four standard errors of the difference, or else the last
published digit. `scripts/mutate.py --measure` prints the mean and the tolerance of a short row.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

SEEDS = range(2000, 2010)  # apart from both the reporting and the selection seeds
GAP, VIOLATION = "log_gap", "log_violation"


@dataclass(frozen=True)
class Check:
    """The mean of `column` must lie within `tolerance` of the published mean, or else the optimum.

    A row with `max_evals` makes many short runs instead, and `against` is then the mean that
    this code was measured to give.
    """

    algorithm: str
    problem: str
    column: str
    tolerance: float
    settings: Mapping[str, Any] = field(default_factory=dict)
    against: str | float = "paper"  # or "optimum"
    max_evals: int | None = None
    runs: int = len(SEEDS)  # from the same first seed

    @property
    def label(self) -> str:
        changes = "".join(f", {name} = {value}" for name, value in self.settings.items())
        return f"{self.algorithm} on {self.problem}{changes}"


def short_runs(
    algorithm: str,
    problem: str,
    scale: tuple[int, int],
    column: str,
    mean: float,
    tolerance: float,
    **settings: Any,
) -> Check:
    runs, max_evals = scale
    return Check(algorithm, problem, column, tolerance, settings, mean, max_evals, runs)


class Mutation(NamedTuple):
    """An edit that removes one mechanism."""

    module: str  # in cpso_lite/algorithms
    old: str
    new: str


ONE_LEADER = Mutation(
    "swarm",
    "    own, left, right = _ring(",
    "    size = size or merit.shape[1]\n"
    "    return group_leaders(violation, merit, merit.shape[1] // size).repeat(size, 1)\n"
    "    own, left, right = _ring(",
)
NO_VIOLATION = Mutation(
    "swarm", "(violation < other_violation) | (merit < other_merit)", "merit < other_merit"
)
