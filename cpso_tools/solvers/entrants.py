"""Who takes part: functions, files, our ids and tables of runs, each under a name of its own."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cpso_lite.algorithms import ALGORITHMS, get_algorithm
from cpso_lite.algorithms.task import BaseSettings
from cpso_lite.errors import InputError
from cpso_study.experiment.combinations import combinations, label
from cpso_tools.user_code.solver import Solver

TOLERANCE = BaseSettings().tolerance
FORMS = "file.py:function, module:function, a table of runs or an id from `cpso-lite list`"

ReadRuns = Callable[[Path], dict[str, pd.DataFrame]]  # a table's runs, by solver


@dataclass(frozen=True, eq=False)
class Entrant:
    name: str
    origin: str = ""  # tells it from another of the same name
    solver: Solver | None = None
    algorithm: str = ""  # or an id of ours,
    changes: Mapping[str, Any] = field(default_factory=dict)
    table: pd.DataFrame | None = None  # or runs that were made elsewhere
    variant_of: str = ""  # the solver's own name, if `--set` has changed it,
    settings: Mapping[str, Any] = field(default_factory=dict)  # and how

    def takes(self, setting: str) -> bool:
        if self.solver:
            return self.solver.signature.takes_any or setting in self.solver.signature.names
        return self.table is None and hasattr(get_algorithm(self.algorithm).settings(), setting)

    def with_settings(self, settings: Mapping[str, Any]) -> "Entrant":
        """Keywords for a user's function, or settings of one of our ids."""
        if not settings:
            return self
        if self.table is not None:
            raise InputError(f"{self.name} is a table of runs, so {min(settings)} cannot be set")
        if self.solver:
            changed = replace(self, solver=self.solver.with_keywords(settings))
        else:
            changed = ours(self.algorithm, {**self.changes, **settings})
        name = f"{self.name}, {label(settings)}"
        return replace(changed, name=name, variant_of=self.name, settings=settings)

    @property
    def traced(self) -> bool:
        """Whether its runs have traces: from our evaluator, or from a competition's checkpoints."""
        if self.table is None or "fingerprint" in self.table:
            return True
        return "traced" in self.table and self.table.traced.all()

    @property
    def claimed(self) -> bool:
        """Whether some of its figures come without a point."""
        return (
            self.table is not None
            and "fingerprint" not in self.table
            and any(np.isnan(x).all() for x in self.table.x)
        )


def ours(algorithm: str, changes: Mapping[str, Any]) -> Entrant:
    if changes.get("tolerance", TOLERANCE) != TOLERANCE:
        raise InputError(
            f"every solver is compared at a tolerance of {TOLERANCE} for equalities, so tolerance "
            "cannot be set"
        )
    get_algorithm(algorithm).settings(**changes)
    name = ", ".join([algorithm, *(f"{key}={value}" for key, value in changes.items())])
    return Entrant(name, algorithm=algorithm, changes={**changes, "tolerance": TOLERANCE})


def entrants(solvers: Any, read_runs: ReadRuns) -> list[Entrant]:
    """From one solver, a list of them, or a dict of them by name."""
    if isinstance(solvers, Mapping):
        named = [(str(name), solver) for name, solver in solvers.items()]
    else:
        several = isinstance(solvers, list | tuple) and not _is_id_with_changes(solvers)
        named = [("", solver) for solver in (solvers if several else [solvers])]
    if not named:
        raise InputError(f"name at least one solver: {FORMS}")
    found = []
    for name, solver in named:
        some = _read(solver, read_runs)
        if name and len(some) == 1:
            some = [replace(some[0], name=name)]
        found += some
    return _told_apart(_joined(found))


def _joined(found: list[Entrant]) -> list[Entrant]:
    """Tables of one name are one solver's, unless they have different runs of a problem."""
    joined: list[Entrant] = []
    for entrant in found:
        for k, other in enumerate(joined):
            both = _as_one_table(other, entrant)
            if both is not None:
                joined[k] = replace(other, table=both)
                break
        else:
            joined.append(entrant)
    return joined


def _as_one_table(first: Entrant, second: Entrant) -> pd.DataFrame | None:
    """The runs of both, if they are one solver's."""
    if first.name != second.name or first.table is None or second.table is None:
        return None
    both = pd.concat([first.table, second.table], ignore_index=True)
    both = both.drop_duplicates(["problem", "seed", "f", "violation"])
    new = ~second.table.problem.isin(first.table.problem)
    if len(both) == len(first.table) + new.sum() and (new.any() or "traced" in both):
        return both
    return None


def variants(found: list[Entrant], settings: object, notices: list[str]) -> list[Entrant]:
    """Each entrant in every combination of those of the `settings` that it takes."""
    every = combinations(settings, notices)
    for setting, value in every[0].items():
        if not any(entrant.takes(setting) for entrant in found):
            first = min(found, key=lambda entrant: entrant.table is not None)
            first.with_settings({setting: value})  # for its error
        if others := ", ".join(entrant.name for entrant in found if not entrant.takes(setting)):
            notices.append(
                f"{setting} is not set for {others}, for want of a setting of that name."
            )
    expanded: list[Entrant] = []
    for entrant in found:
        own = [{key: value for key, value in one.items() if entrant.takes(key)} for one in every]
        expanded += map(entrant.with_settings, {repr(one): one for one in own}.values())
    return _told_apart(expanded)


def is_file(text: str) -> bool:
    try:
        return Path(text).expanduser().is_file()
    except OSError:  # a list of names may be too long for a path
        return False


def rivals_in(given: object) -> tuple[list[str], list[Path]]:
    """Our ids and the files of published tables, from a list or from text with commas."""
    ids, tables = [], []
    pending = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    while pending:
        rival = pending.pop(0)
        if not isinstance(rival, str | PathLike):
            raise InputError(
                "rivals takes ids from `cpso-lite list` and files of published statistics; give "
                "a function, or an id with changed settings, among the solvers"
            )
        text = str(rival).strip()
        pieces = text.split(",") if "," in text else text.split()
        if text not in ALGORITHMS and is_file(text):
            tables.append(Path(text).expanduser().absolute())
        elif len(pieces) != 1:
            pending[:0] = pieces
        elif re.search(r"[./\\]", text):
            raise InputError(
                f"there is no file {text}. A rival is an id from `cpso-lite list`, or a file of "
                "published statistics"
            )
        else:
            ids.append(text)
    return ids, list(dict.fromkeys(tables))


def _is_id_with_changes(solver: Any) -> bool:
    kinds = (str, Mapping)
    return (
        isinstance(solver, list | tuple)
        and len(solver) == 2
        and all(map(isinstance, solver, kinds))
    )


def _read(solver: Any, read_runs: ReadRuns) -> list[Entrant]:
    if _is_id_with_changes(solver):
        return [ours(*solver)]
    if callable(solver):
        own = Solver.of(solver)
        return [Entrant(own.name, solver=own)]
    if not isinstance(solver, str | PathLike):
        raise InputError(f"a solver is a function, {FORMS}; not {solver!r:.60}")
    text = str(solver)
    path = Path(solver).expanduser()
    if text in ALGORITHMS:
        return [ours(text, {})]
    if path.suffix == ".py":
        raise InputError(f"name the function too, as in {text}:solve")
    if path.is_file():
        return [Entrant(name, path.stem, table=runs) for name, runs in read_runs(path).items()]
    own = solver_in(text)
    return [Entrant(own.name, own.origin, own)]


def solver_in(text: str) -> Solver:
    """The solver that `file.py:function` or `module:function` names, tried for loading."""
    if not re.fullmatch(r".+:[\w.]+", text):
        raise InputError(f"there is no file {text}. A solver is {FORMS}")
    return Solver.of(text)


def anchored(text: str) -> str:
    """The same solver from any working folder, where a path names it."""
    names_a_file = re.fullmatch(r".+\.py:[\w.]+", text) or is_file(text)
    if names_a_file and text not in ALGORITHMS:
        return str(Path(text).expanduser().absolute())
    return text


def _told_apart(found: list[Entrant]) -> list[Entrant]:
    """An id of ours always means our algorithm with its default settings."""
    names = [entrant.name for entrant in found]
    distinct: dict[str, Entrant] = {}
    for entrant in found:
        name = " ".join(entrant.name.split())
        is_ours = name == entrant.algorithm and len(entrant.changes) == 1
        if not is_ours:
            is_ambiguous = names.count(entrant.name) > 1 or name in ALGORITHMS
            if is_ambiguous and entrant.origin not in ("", name):
                name = f"{entrant.origin}.{name}"
            name = _numbered(name, taken={*distinct, *ALGORITHMS})
        distinct[name] = replace(entrant, name=name)
    return list(distinct.values())


def _numbered(name: str, taken: set[str]) -> str:
    """`name`, or else the first of "name (2)", "name (3)" and so on that is free."""
    free = name
    number = 1
    while free in taken:
        number += 1
        free = f"{name} ({number})"
    return free
