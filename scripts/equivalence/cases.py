"""Which runs an equivalence check compares."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from equivalence.users_code import CEC2017, OWN_PROBLEM, SOLVER

Description = dict[str, Any]  # what `side.describe` returns
Settings = dict[str, Any]

GENERATIONS = 24  # schedules go by the share of the budget, so these pass through all of each
CONVERGED = ("g08", 20_000)  # for what only a swarm that has collapsed does
FULL_LENGTH = "g05"  # for what only a long run does; it has both kinds of constraint
SLOW = 100  # above this effort an algorithm would take hours, so its runs are cut short
SOLVER_BUDGET = 2_500  # more than one page of its record
FOR_NEW_CODE = ("g01", "g05", "g21")


class Case(NamedTuple):
    algorithm: str
    problem: str
    budget: int
    settings: Settings


def added_settings(old: Description, new: Description) -> dict[str, Settings]:
    added = {}
    for name in _ours(old).keys() & _ours(new).keys():
        before, now = (side["algorithms"][name]["settings"] for side in (old, new))
        added[name] = {key: value for key, value in now.items() if key not in before}
    return {name: settings for name, settings in sorted(added.items()) if settings}


def compared(old: Description, new: Description, trees: list[Path]) -> list[Case]:
    """Every id, every value of every choice and every archived setting, on every problem."""
    ids, added = _ours(old), added_settings(old, new)
    settings = [(name, entry["settings"]) for name, entry in ids.items()]
    for name, entry in _first_of_each_module(ids):
        for key, values in entry["choices"].items():
            settings += [(name, entry["settings"] | {key: value}) for value in values]
    for name, stored in _archived(trees):
        stored = {k: v for k, v in stored.items() if (k, v) not in added.get(name, {}).items()}
        if name in ids and stored.keys() <= ids[name]["settings"].keys():
            settings.append((name, ids[name]["settings"] | stored))
    unique = {
        (ids[name]["module"], repr([added.get(name), sorted(values.items())])): (name, values)
        for name, values in reversed(settings)
    }
    cases = [
        Case(name, problem, _short_budget(ids[name], values), values)
        for name, values in reversed(unique.values())
        for problem in old["problems"]
    ]
    cases += [Case(name, *CONVERGED, entry["settings"]) for name, entry in ids.items()]
    for name, entry in _first_of_each_module(ids):
        budget = 2_001 if entry["effort"] > SLOW else entry["max_evals"]
        cases.append(Case(name, FULL_LENGTH, budget, entry["settings"]))
        if entry["effort"] <= SLOW:
            cases.append(Case(name, *CONVERGED, entry["settings"] | {"until_success": True}))
    return cases + _of_users_code(old)


def _of_users_code(old: Description) -> list[Case]:
    cases = [
        Case(name, OWN_PROBLEM, _short_budget(entry, entry["settings"]), {})
        for name, entry in _ours(old).items()
        if OWN_PROBLEM in entry["fingerprints"]
    ]
    for name in sorted(old["algorithms"].keys() & {SOLVER, CEC2017}):
        problems = old["algorithms"][name]["fingerprints"]
        cases += [Case(name, problem, SOLVER_BUDGET, {}) for problem in problems]
    return cases


def _ours(side: Description) -> Description:
    return {name: entry for name, entry in side["algorithms"].items() if "settings" in entry}


def of_new_code(old: Description, new: Description) -> list[Case]:
    """Runs that only the later code can make. They show that its new lines serve them."""
    cases = []
    for name, entry in _ours(new).items():
        before = old["algorithms"].get(name, {"choices": {}})["choices"]
        budget = _short_budget(entry, entry["settings"])
        cases += [Case(name, p, budget, {}) for p in new["problems"] if p not in old["problems"]]
        for key, now in entry["settings"].items():
            others = entry["choices"][key] or ([] if key in before else [now + 1, now / 2])
            for value in (value for value in others if value not in before.get(key, [])):
                cases += [Case(name, p, budget, {key: value}) for p in FOR_NEW_CODE]
    return cases


def _first_of_each_module(ids: Description) -> list[tuple[str, Description]]:
    return list({e["module"]: (name, e) for name, e in reversed(ids.items())}.values())[::-1]


def _short_budget(entry: Description, settings: Settings) -> int:
    """One more than whole generations, so that the last is cut short."""
    if entry["effort"] > SLOW:  # into its second generation of children
        return int(1.3 * settings["swarm_size"])
    if entry["effort"] > 1:  # few large generations, or a share of the budget for local search
        return 2_001
    return int(GENERATIONS * settings["swarm_size"] + 1)


def _archived(trees: list[Path]) -> Iterator[tuple[str, Settings]]:
    for path in (path for tree in trees for path in sorted(tree.glob("data/results/*.csv"))):
        pairs = pd.read_csv(path, usecols=["algorithm", "settings"]).drop_duplicates()
        yield from zip(pairs.algorithm, map(json.loads, pairs.settings), strict=True)
