"""Edits that are known to change no result, so that the runs stored before them stay in use."""

import json
from functools import cache

import pandas as pd

from cpso_lite.errors import InputError
from cpso_lite.experiment.fingerprint import fingerprint
from cpso_lite.paths import PACKAGE

# Maps a fingerprint to the earliest one with the same results. scripts/vouch.py adds to it.
RECORD = PACKAGE / "experiment" / "same_results.json"


def earliest() -> dict[str, str]:
    return json.loads(RECORD.read_bytes())


def is_current(runs: pd.DataFrame) -> pd.Series:
    """Whether each run is what the code as it stands would give."""
    record = earliest()
    return runs.fingerprint.replace(record) == _current_fingerprints(runs).replace(record)


def brought_up_to_date(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs, with today's fingerprint on all that are current."""
    current = _current_fingerprints(runs)
    return runs.assign(fingerprint=current.where(is_current(runs), runs.fingerprint))


def _current_fingerprints(runs: pd.DataFrame) -> pd.Series:
    return pd.Series(map(_fingerprint_if_known, runs.algorithm, runs.problem), runs.index)


@cache
def _fingerprint_if_known(algorithm: str, problem: str) -> str:
    try:
        return fingerprint(algorithm, problem)
    except InputError:  # an algorithm or a problem that this code lacks
        return ""
