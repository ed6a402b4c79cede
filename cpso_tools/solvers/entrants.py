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
        table = self.table
        return table is None or "fingerprint" in table or "traced" in table and table.traced.all()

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
        found += [replace(some[0], name=name)] if name and len(some) == 1 else some
    return _told_apart(_joined(found))


def _joined(found: list[Entrant]) -> list[Entrant]:
    """Tables of one name are one solver's, unless they have different runs of a problem."""
    joined: list[Entrant] = []
    for each in found:
        for k, other in enumerate(joined):
            if other.name == each.name and other.table is not None and each.table is not None:
                both = pd.concat([other.table, each.table], ignore_index=True)
                both = both.drop_duplicates(["problem", "seed", "f", "violation"])
                new = ~each.table.problem.isin(other.table.problem)
                if len(both) == len(other.table) + new.sum() and (new.any() or "traced" in both):
                    joined[k] = replace(other, table=both)
                    break
        else:
            joined.append(each)
    return joined


def variants(found: list[Entrant], settings: object, notices: list[str]) -> list[Entrant]:
    """Each entrant in every combination of those of the `settings` that it takes."""
    every, expanded = combinations(settings, notices), list[Entrant]()
    for setting, value in every[0].items():
        if not any(each.takes(setting) for each in found):
            first = min(found, key=lambda each: each.table is not None)
            first.with_settings({setting: value})  # for its error
        if others := ", ".join(each.name for each in found if not each.takes(setting)):
            notices.append(
                f"{setting} is not set for {others}, for want of a setting of that name."
            )
    for each in found:
        own = [{key: value for key, value in one.items() if each.takes(key)} for one in every]
        expanded += map(each.with_settings, {repr(one): one for one in own}.values())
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
        if not isinstance(each := pending.pop(0), str | PathLike):
            raise InputError(
                "rivals takes ids from `cpso-lite list` and files of published statistics; give "
                "a function, or an id with changed settings, among the solvers"
            )
        text = str(each).strip()
        if text not in ALGORITHMS and is_file(text):
            tables.append(Path(text).expanduser().absolute())
        elif len(pieces := text.split(",") if "," in text else text.split()) != 1:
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
    text, path = str(solver), Path(solver).expanduser()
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
    return (
        str(Path(text).expanduser().absolute()) if names_a_file and text not in ALGORITHMS else text
    )


def _told_apart(found: list[Entrant]) -> list[Entrant]:
    """An id of ours always means our algorithm with its default settings."""
    names, distinct = [each.name for each in found], {}
    for each in found:
        name = " ".join(each.name.split())
        is_ours = name == each.algorithm and len(each.changes) == 1
        if not is_ours and (names.count(each.name) > 1 or name in ALGORITHMS):
            name = f"{each.origin}.{name}" if each.origin not in ("", name) else name
        first, number = name, 1
        while not is_ours and (name in distinct or name in ALGORITHMS):
            number += 1
            name = f"{first} ({number})"
        distinct[name] = replace(each, name=name)
    return list(distinct.values())
