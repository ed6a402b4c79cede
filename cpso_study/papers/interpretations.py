"""The choices that each paper leaves open, and what the search among them found.

A *change* is one departure from an id's settings. An *interpretation* is a set of changes.
"""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from cpso_lite.errors import InputError
from cpso_study.paths import SEARCHES

OPEN, AGAINST, LITERAL = "left open", "against the text", "the letter of the text"
RELEASED = "as released"  # the stored label of the default interpretation, which has no change
MOST_JUDGED = 3  # interpretations that claims are judged under: each costs a whole experiment
FORMAT = 2  # of a search's record; the first had no basis

Interpretation = tuple[str, ...]
Reading = Interpretation  # its name in release 2


@dataclass(frozen=True)
class Change:
    settings: Mapping[str, Any]
    text: str  # how it stands to the paper's text
    only: Sequence[str] = ()  # the algorithms that it bears on, if not all
    crossed: bool = False  # whether the search starts with all combinations of it
    source: str = ""  # where the authors state it; without one, only the fit speaks for it
    meaning: str = ""  # a sentence for readers, since a change's name is a short stored label


@dataclass(frozen=True)
class Space:
    paper: str
    algorithms: Sequence[str]  # those that share one program, and so one interpretation
    changes: Mapping[str, Change]
    screens: Sequence[Mapping[str, str]] = ()  # for each stage, each algorithm's problems
    start: Interpretation = ()  # an earlier search's winner, on which the changes are crossed too
    rejected: Sequence[str] = ()  # changes that lost in that search, and are not tried again
    most_judged: int = MOST_JUDGED

    def screened(self, stages: int) -> list[tuple[str, str]]:
        """Each (algorithm, problem) of that many stages."""
        entries = (entry for screen in self.screens[:stages] for entry in screen.items())
        return [(name, problem) for name, problems in entries for problem in problems.split()]

    def reading(self, names: Iterable[str]) -> Interpretation:
        """In the order of `changes`. Of two that set the same thing, the later name stays."""
        by_setting = {tuple(self.changes[name].settings): name for name in names}
        return tuple(name for name in self.changes if name in by_setting.values())

    def bearing_on(self, algorithm: str, reading: Interpretation) -> Interpretation:
        return tuple(n for n in reading if algorithm in (self.changes[n].only or self.algorithms))

    def settings(self, algorithm: str, reading: Interpretation) -> dict[str, Any]:
        changes = (self.changes[name] for name in self.bearing_on(algorithm, reading))
        return {name: value for change in changes for name, value in change.settings.items()}


def label(reading: Interpretation) -> str:
    """As records and the names of stored variants have it."""
    return " + ".join(reading) or RELEASED


def describe(reading: Interpretation) -> str:
    """As a page shows it."""
    return label(reading) if reading else "default"


def parse(text: str) -> Interpretation:
    return () if text == RELEASED else tuple(text.split(" + "))


@dataclass(frozen=True)
class Searched:
    stages: Mapping[Interpretation, int]  # every one tried, and how many stages it ran
    fitting: Sequence[Interpretation]  # the best-fitting, then the others that fit about as well
    misfits: Mapping[Interpretation, float] = field(default_factory=dict)  # over those stages
    basis: Mapping[str, Any] = field(default_factory=dict)  # the code and choices behind them
    most_judged: int = MOST_JUDGED

    @property
    def judged(self) -> list[Interpretation]:
        """The best-fitting, and of the others that fit those with the fewest changes."""
        best, *others = self.fitting
        return [best, *sorted(others, key=len)][: self.most_judged if self.stages else None]


def searched(space: Space) -> Searched:
    """Without a table to screen on, no choice fits worse than another, and each counts alone."""
    if not space.screens:
        return Searched({}, [(), *((name,) for name in space.changes)])
    path = SEARCHES / f"{space.paper}.json"
    if not path.exists():
        return Searched({}, [()])
    found = json.loads(path.read_bytes())
    if found.get("format", 1) > FORMAT:
        raise InputError(f"{path} has format {found['format']}: it needs a later cpso-lite")
    stages = {parse(text): count for text, count in found["stages"].items()}
    misfits = {parse(text): misfit for text, misfit in found.get("misfits", {}).items()}
    fitting = [*map(parse, found["fitting"])]
    return Searched(stages, fitting, misfits, found.get("basis", {}), space.most_judged)


def record(paper: str, found: Searched) -> None:
    entry = {
        "format": FORMAT,
        "fitting": [*map(label, found.fitting)],
        "stages": {label(tried): count for tried, count in found.stages.items()},
        "misfits": {label(tried): round(misfit, 2) for tried, misfit in found.misfits.items()},
        "basis": found.basis,
    }
    (SEARCHES / f"{paper}.json").write_text(json.dumps(entry, indent=1) + "\n", "utf-8")


def best_fitting_settings(space: Space) -> dict[str, dict[str, Any]]:
    """By algorithm, where they are not the default ones."""
    settings = {a: space.settings(a, searched(space).fitting[0]) for a in space.algorithms}
    return {algorithm: changes for algorithm, changes in settings.items() if changes}
