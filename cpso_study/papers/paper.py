"""What the file of a paper states: what its notebook runs, and at which scale."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from cpso_lite.algorithms import get_algorithm
from cpso_study.experiment.parameters import parse_budget
from cpso_study.papers.checks import Check, Mutation
from cpso_study.papers.interpretations import Space


def closest_name(algorithm: str) -> str:
    return f"{algorithm} (closest)"


@dataclass(frozen=True)
class Paper:
    name: str
    title: str
    algorithms: tuple[str, ...]  # the paper's own proposal first
    problems: tuple[str, ...]
    runs: int
    max_evals: int
    quick: tuple[str, ...]  # the problems of `--quick`
    # The settings of the interpretation that fits the tables best, where they are not an id's own.
    closest: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    earlier_tables: tuple[str, ...] = ()  # a separate batch of runs, which later tables supersede
    outsiders: tuple[str, ...] = ()  # rivals from the comparison, which has the same budget
    choices: Space | None = None  # what the paper leaves open
    checks: Sequence[Check] = ()  # the rows of its regression check
    mutations: Mapping[str, Mutation] = field(default_factory=dict)  # by the mechanism removed
    # From the colour-blind-safe palettes of Okabe and Ito and of Paul Tol. A colour recurs only
    # between algorithms that never share a figure.
    colours: Mapping[str, str] = field(default_factory=dict)
    position: int = 100  # among the notebooks
    reconstruction: bool = False  # its formulas are our guesses, so runs give no verdict on it
    quick_runs: int | None = None  # of `--quick`, if fewer than `runs`

    @property
    def space(self) -> Space:
        return self.choices or Space(self.name, (), {})

    @property
    def closest_variants(self) -> list[str]:
        """Each algorithm's best-fitting interpretation, or else the algorithm itself."""
        return [closest_name(name) if name in self.closest else name for name in self.algorithms]

    def budget(self, max_evals: object) -> int:
        swarm = max(get_algorithm(name).settings().swarm_size for name in self.algorithms)
        return parse_budget(self.max_evals if max_evals is None else max_evals, swarm)
