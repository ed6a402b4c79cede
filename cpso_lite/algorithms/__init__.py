"""The algorithms: one file a paper, and the engine that they share.

Start at zielinski2006.py, the simplest. It uses task.py (what an algorithm is given), swarm.py
and streams.py, and evaluator.py counts and records its evaluations.

An algorithm is a module with `Settings`, `fly(task, rng, settings)` and `IDS`. `IDS` maps each id
to the fields of an `Algorithm` that follow `module`. `fly` runs the algorithm. It returns None if a
run's result is the best point ever evaluated, or else each run's final best point (see
final_best.py).
"""

from dataclasses import dataclass, field
from importlib import import_module
from math import inf
from numbers import Integral, Real
from pkgutil import iter_modules
from types import ModuleType
from typing import Any, get_args, get_type_hints

from cpso_lite.algorithms.task import BaseSettings
from cpso_lite.errors import InputError, unknown

MAX_SWARM = 10_000


@dataclass(frozen=True)
class Algorithm:
    module: ModuleType
    max_evals: int  # the paper's budget
    summary: str
    preset: dict[str, Any] = field(default_factory=dict)  # the id's changes to `Settings`
    effort: float = 1  # its time for an evaluation, roughly, where a plain swarm takes 1

    def settings(self, **changes: Any) -> BaseSettings:
        """The paper's settings with `changes`, checked."""
        kinds = get_type_hints(self.module.Settings)
        checked = {name: _check(name, v, kinds) for name, v in (self.preset | changes).items()}
        if not 2 <= (size := checked.get("swarm_size", 2)) <= MAX_SWARM:
            raise InputError(f"swarm_size must be from 2 to {MAX_SWARM:,}, not {size}")
        return self.module.Settings(**checked)


def _check(name: str, value: Any, kinds: dict[str, Any]) -> Any:
    if name not in kinds:
        raise unknown("setting", name, kinds)
    kind = kinds[name]
    if choices := get_args(kind):
        if value not in choices:
            raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}")
        return value
    expected, words = {
        bool: (bool, "True or False"),
        int: (Integral, "a whole number from 0"),
        float: (Real, "a finite number from 0"),
    }[kind]
    right_type = isinstance(value, expected)
    if not right_type or not 0 <= value < inf:
        raise InputError(f"{name} must be {words}, not {value!r}")
    return kind(value)


def _discover() -> dict[str, Algorithm]:
    found: dict[str, Algorithm] = {}
    for file in iter_modules(__path__):
        module = import_module(f"{__name__}.{file.name}")
        for name, fields in getattr(module, "IDS", {}).items():
            if found.setdefault(name, Algorithm(module, *fields)).module is not module:
                raise InputError(f"{module.__name__} gives the id {name!r}, which is taken")
    return found


ALGORITHMS = _discover()


def get_algorithm(name: str) -> Algorithm:
    if name not in ALGORITHMS:
        raise unknown("algorithm", name, ALGORITHMS)
    return ALGORITHMS[name]
