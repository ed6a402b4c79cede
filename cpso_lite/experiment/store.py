"""Results files: CSV with one row a run. docs/batches.md describes the format."""

import csv
import errno
import io
import json
import os
import re
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd

from cpso_lite.errors import InputError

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
    ).reindex(columns=list(COLUMNS))
    with atomic(path) as scratch:
        table.to_csv(scratch, index=False, lineterminator="\n")


def read(path: Path, whole: bool = True) -> pd.DataFrame:
    """The runs in a file; if `whole`, only from one that has all the rows it was written with."""
    if path.stat().st_size > MAX_FILE_BYTES:
        raise InputError(f"{path} is above the limit of {MAX_FILE_BYTES // 10**9} GB")
    data = path.read_bytes()
    _refuse_newer(path, data)
    try:
        runs = pd.read_csv(io.BytesIO(data), dtype=COLUMNS)
        runs = runs[list(COLUMNS)]
        runs["x"] = [np.array(json.loads(x), dtype=float) for x in runs.x]
        runs["trace"] = [json.loads(trace) for trace in runs.trace]
    except (ValueError, KeyError, TypeError) as error:
        cause = str(error).strip().splitlines()[0][:80]
        raise DamagedFile(f"{path} is truncated or damaged ({cause})") from error
    if runs.empty or whole and (runs.rows_in_file != len(runs)).any():
        raise DamagedFile(f"{path} is truncated or damaged (rows are missing or added)")
    return runs


def is_results_file(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(7) == b"format,"


def _refuse_newer(path: Path, data: bytes) -> None:
    """Every format keeps its number in a column called `format`, whatever else changes."""
    lines = io.TextIOWrapper(io.BytesIO(data), "utf-8-sig", errors="replace", newline="")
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
