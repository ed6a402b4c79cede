"""Edits that were checked to change no result, so that the runs stored before them stay in use.

One record holds the checks, for our algorithms and for users' solvers and problems alike.
"""

import json
from collections.abc import Iterator
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

from cpso_lite.algorithms import get_algorithm
from cpso_lite.errors import InputError
from cpso_study.experiment.fingerprint import fingerprint, parts

RECORD = Path(__file__).with_name("equivalent_fingerprints.json")  # `make equivalence` adds to it

Added = dict[str, Any]  # new settings, at the values that keep the earlier behaviour


def equivalents(code: str, algorithm: str = "") -> dict[str, Added]:
    """Every hash whose code repeats the runs of this one, by any chain of checks."""
    return _equivalents(RECORD.read_bytes(), code, algorithm)


@cache
def _equivalents(record: bytes, code: str, algorithm: str) -> dict[str, Added]:
    checks = json.loads(record)["checks"]
    found: dict[str, Added] = {code: {}}
    pending = [code]
    while pending:
        here = pending.pop(0)
        for there, added in _steps(checks, here, algorithm):
            if there not in found:
                found[there] = added | found[here]
                pending.append(there)
    return found


def _steps(checks: list[dict[str, Any]], code: str, algorithm: str) -> Iterator[tuple[str, Added]]:
    for check in checks:
        added = check["added"].get(algorithm, {})
        for earlier, later in map(str.split, check["same"]):
            if code == earlier:
                yield later, added
            elif code == later and not added:  # the earlier code lacks a later setting
                yield earlier, {}


def first_equivalent(code: str) -> str:
    """The hash that this code had first, which no checked edit changes."""
    same = equivalents(code)
    checks = json.loads(RECORD.read_bytes())["checks"]
    earlier = (pair.split()[0] for check in checks for pair in check["same"])
    return next((other for other in earlier if other in same), code)


def under_equivalent_code(algorithm: str, stored: str, settings: str) -> dict[str, str]:
    """Each fingerprint under which a stored run would be made again, with its settings there."""
    beginning, code, ending = parts(stored)
    found = {stored: settings}
    for other, added in equivalents(code, algorithm).items():
        if other != code:
            found[beginning + other + ending] = _completed(algorithm, settings, added)
    return found


def is_current(runs: pd.DataFrame) -> pd.Series:
    """Whether each run is what our algorithm and problem, as they stand, would give."""
    return _upgrades(runs).current


def brought_up_to_date(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs, with today's fingerprint and today's list of settings on all that are current."""
    upgrades = _upgrades(runs)
    return runs.assign(fingerprint=upgrades.fingerprint.array, settings=upgrades.settings.array)


def settings_text(settings: dict[str, Any]) -> str:
    return json.dumps(settings, separators=(",", ":"))


def _upgrades(runs: pd.DataFrame) -> pd.DataFrame:
    today = cache(_fingerprint_if_known)
    equivalent = cache(under_equivalent_code)

    @cache
    def upgrade(algorithm: str, problem: str, stored: str, settings: str) -> tuple[bool, str, str]:
        _, _, ending = parts(stored)
        now = today(algorithm, problem) + ending
        options = equivalent(algorithm, stored, settings)
        return (True, now, options[now]) if now in options else (False, stored, settings)

    rows = map(upgrade, runs.algorithm, runs.problem, runs.fingerprint, runs.settings)
    table = pd.DataFrame(rows, runs.index, ["current", "fingerprint", "settings"])
    return table.astype({"current": bool})


def _completed(algorithm: str, settings: str, added: Added) -> str:
    """With the added settings, and in today's order."""
    try:
        values = added | json.loads(settings)
        order = asdict(get_algorithm(algorithm).settings())
        return settings_text({name: values.pop(name) for name in order if name in values} | values)
    except (ValueError, TypeError):  # a user's solver, or unreadable, which `verify` will say
        return settings


def _fingerprint_if_known(algorithm: str, problem: str) -> str:
    try:
        return fingerprint(algorithm, problem)
    except InputError:  # an algorithm or a problem that this code lacks
        return ""
