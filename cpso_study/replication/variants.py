"""An algorithm with other settings, and the variants that a paper's interpretations call for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from cpso_study.papers import PAPERS
from cpso_study.papers.interpretations import Interpretation, Space, label, searched
from cpso_study.papers.paper import closest_name


@dataclass(frozen=True)
class Variant:
    """An algorithm with other settings, on all of the study's problems or on some."""

    name: str
    algorithm: str
    settings: Mapping[str, Any] = field(default_factory=dict)
    problems: Sequence[str] | None = None
    selection: bool = False  # whether it runs on the seeds that interpretations are chosen on
    until_success: bool = False  # whether a run ends at its first success


def readable(text: str) -> str:
    """The text with "peso (best-fitting)" for each stored label such as "peso (closest)"."""
    for algorithm in (name for paper in PAPERS.values() for name in paper.closest):
        text = text.replace(closest_name(algorithm), f"{algorithm} (best-fitting)")
    return text


def screening(space: Space, stages: Mapping[Interpretation, int]) -> list[Variant]:
    """The variants that put each interpretation through its number of stages of the search."""
    problems: dict[tuple[str, Interpretation], dict[str, None]] = {}
    for interpretation, count in stages.items():
        for algorithm, problem in space.screened(count):
            key = algorithm, space.bearing_on(algorithm, interpretation)
            problems.setdefault(key, {})[problem] = None
    return [
        Variant(
            screened_name(space, algorithm, interpretation),
            algorithm,
            space.settings(algorithm, interpretation),
            list(names),
            selection=True,
        )
        for (algorithm, interpretation), names in problems.items()
    ]


def screened_name(space: Space, algorithm: str, interpretation: Interpretation) -> str:
    return f"{algorithm}: {label(space.bearing_on(algorithm, interpretation))}"


def under(space: Space, interpretation: Interpretation, variant: Variant) -> Variant:
    """The variant, an algorithm or an ablation named `id, ...`, under that interpretation."""
    algorithm = variant.algorithm
    changes = space.bearing_on(algorithm, interpretation)
    if not changes:
        return variant
    fits_best = changes == space.bearing_on(algorithm, searched(space).fitting[0])
    name = closest_name(algorithm) if fits_best else f"{algorithm} ({label(changes)})"
    settings = {**space.settings(algorithm, interpretation), **variant.settings}
    return replace(variant, name=variant.name.replace(algorithm, name, 1), settings=settings)
