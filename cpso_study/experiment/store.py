"""Results files: CSV with one row a run. docs/batches.md describes the format."""

import codecs
import csv
import errno
import io
import json
import os
import re
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cpso_lite.errors import InputError
from cpso_lite.first_success import UNTIL_SUCCESS

FORMAT = 1
COLUMNS = {
    "format": "int64",
    "variant": "str",
    "algorithm": "str",
    "problem": "str",
    "seed": "int64",
    "evals": "int64",
    "f": "float64",
    "violation": "float64",
    "feasible": "bool",
    "first_feasible_evals": "float64",
    "first_feasible_f": "float64",
    "success_evals": "float64",
    "x": "str",
    "trace": "str",
    "settings": "str",
    "max_evals": "int64",
    "fingerprint": "str",
    "versions": "str",
    "planned_seeds": "str",
    "rows_in_file": "int64",
}
NOTES = "notes"  # a last column, in files with runs of a user's solver
OUTCOMES = list(COLUMNS)[5:14]  # from evals to trace: what a run found
MAX_FILE_BYTES = 2 * 10**9


class DamagedFile(InputError):
    """A results file is cut short or is not one."""


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """A scratch file that becomes `path` once whole, so that no reader ever sees a part."""
    scratch = path.with_name(f".{uuid.uuid4().hex}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        with scratch.open("rb+") as file:
            os.fsync(file.fileno())
        scratch.replace(path)
    except OSError as error:
        full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
        advice = "; make room and repeat the command to go on" if full else ""
        raise InputError(f"cannot write {path}: {error.strerror or error}{advice}") from error
    finally:
        if scratch.exists():
            scratch.unlink()


def write(path: Path, runs: pd.DataFrame) -> None:
    table = runs.assign(
        format=FORMAT,
        x=[_compact(x.tolist()) for x in runs.x],
        trace=[_compact(trace) for trace in runs.trace],
        rows_in_file=len(runs),
    ).reindex(columns=[*COLUMNS, *runs.columns.intersection([NOTES])])
    with atomic(path) as scratch:
        table.to_csv(scratch, index=False, lineterminator="\n")


def read(path: Path, whole: bool = True) -> pd.DataFrame:
    """The runs in a file; if `whole`, only from one that has all the rows it was written with."""
    if path.stat().st_size > MAX_FILE_BYTES:
        raise InputError(f"{path} is above the limit of {MAX_FILE_BYTES // 10**9} GB")
    text = _decoded(path.read_bytes())
    _refuse_newer(path, text)
    try:
        # Floats are read as text, since only Python's own parser is exact in every pandas.
        floats = [name for name, kind in COLUMNS.items() if kind == "float64"]
        kinds = COLUMNS | dict.fromkeys([*floats, NOTES], "object")
        runs = pd.read_csv(io.StringIO(text), dtype=kinds, keep_default_na=False)
        runs = runs[[*COLUMNS, *runs.columns.intersection([NOTES])]].copy()
        for name in floats:
            runs[name] = [float(cell or "nan") for cell in runs[name]]
        runs["x"] = [np.array(json.loads(x), dtype=float) for x in runs.x]
        runs["trace"] = [json.loads(trace) for trace in runs.trace]
    except (ValueError, KeyError, TypeError, OverflowError, RecursionError) as error:
        cause = str(error).strip().splitlines()[0][:80]
        raise DamagedFile(f"{path} is truncated or damaged ({cause})") from error
    if runs.empty or (whole and (runs.rows_in_file != len(runs)).any()):
        raise DamagedFile(f"{path} is truncated or damaged (rows are missing or added)")
    return runs


def is_results_file(path: Path) -> bool:
    with path.open("rb") as file:
        return _decoded(file.read(64)).startswith(("format,", '"format",'))


def settings_of(text: str) -> dict[str, Any]:
    """Empty if they cannot be read."""
    with suppress(ValueError):
        settings = json.loads(text)
        if isinstance(settings, dict):
            return settings
    return {}


def end_at_success(runs: pd.DataFrame) -> bool:
    """Whether some of these runs were to end at their first success."""
    return any(settings_of(text).get(UNTIL_SUCCESS) for text in {*runs.get("settings", [])})


def notes_of(run: Mapping[Any, Any]) -> dict[str, Any]:
    """What is noted of a run of a user's solver. Notes that cannot be read count as an error."""
    text = run.get(NOTES)
    if not (text and isinstance(text, str)):
        return {}
    with suppress(ValueError):
        notes = json.loads(text)
        if isinstance(notes, dict):
            return notes
    return {"error": "its stored notes cannot be read"}


def differences(one: Mapping[Any, Any], other: Mapping[Any, Any]) -> list[str]:
    """The columns in which two copies of a run differ in any bit."""

    def same(a: Any, b: Any) -> bool:
        if isinstance(a, np.ndarray):
            return np.array_equal(a, b, equal_nan=True)
        both_nan = a != a and b != b  # NaN stands for "never"
        return bool(a == b or both_nan)

    return [] if one is other else [name for name in OUTCOMES if not same(one[name], other[name])]


def _decoded(data: bytes) -> str:
    """We write plain UTF-8, but an editor or a shell may save it with a byte-order mark."""
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return data.decode("utf-16" if wide else "utf-8-sig", "replace")


def _refuse_newer(path: Path, text: str) -> None:
    """Every format keeps its number in a column called `format`, whatever else changes."""
    if text.startswith("format,") and not re.search(rf"\r|\n(?!{FORMAT},|$)", text):
        return  # as we write it, which spares a second parse
    lines = io.StringIO(text, newline="")
    try:
        versions = {row.get("format") or "" for row in csv.DictReader(lines)}
    except csv.Error:
        return
    newest = max((int(v) for v in versions if re.fullmatch("[0-9]{1,9}", v)), default=FORMAT)
    if newest > FORMAT:
        raise InputError(
            f"{path} has results format {newest}, and this cpso-lite reads up to {FORMAT}: "
            "upgrade it, or choose another folder"
        )


def _compact(values: object) -> str:
    return json.dumps(values, separators=(",", ":"))
