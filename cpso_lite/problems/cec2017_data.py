"""CEC 2017's problems, with the shifts and matrices of the user's copy of the organisers' files.

Those state no licence, so this package does not hold them.
"""

import zipfile
from os import PathLike
from pathlib import Path

import numpy as np

from cpso_lite.errors import InputError
from cpso_lite.problems import cec2017
from cpso_lite.problems.problem import Array, Problem

DIMENSIONS = (10, 30, 50, 100)
DIM = 30  # of the competitions since 2024
WHERE = (
    "Get 'CEC2017-Constr-C++Sept 2024.zip' from https://github.com/P-N-Suganthan/CEC2017, and "
    "give it, or its folder inputData, as --data (in Python, data=)"
)
SHIFTS = "shift_data_*.txt"
DEPTH = 3  # of the folders in which the files are looked for

Folder = Path | zipfile.Path


def problem(number: int, dim: int | None, data: str | PathLike[str] | None) -> Problem:
    name, dim = f"C{number:02}", DIM if dim is None else dim
    if dim not in DIMENSIONS:
        raise InputError(f"CEC 2017's problems have 10, 30, 50 or 100 variables, not {dim}")
    if data is None:
        raise InputError(f"{name} needs the data of CEC 2017's organisers. {WHERE}")
    try:
        folder = _folder(Path(data).expanduser())
        shift = _numbers(folder / f"shift_data_{number}.txt", dim)
        matrices = [
            _numbers(folder / f"{stem}_{number}_D{dim}.txt", dim**2, exactly=True).reshape(dim, dim)
            for stem in cec2017.MATRICES.get(number, [])
        ]
    except (OSError, zipfile.BadZipFile) as error:
        raise InputError(f"cannot read {data} ({error}). {WHERE}") from None
    upper = np.full(dim, cec2017.BOUNDS.get(number, 100))
    return Problem(name, -upper, upper, cec2017.Shifted(number, shift, matrices))


def _folder(given: Path) -> Folder:
    """The organisers' repository holds the files in a zip file, which need not be unpacked."""
    if not given.exists():
        raise InputError(f"there is no {given}. {WHERE}")
    for depth in range(DEPTH + 1):
        if found := {path.parent for path in given.glob("*/" * depth + SHIFTS)}:
            break
    folders: list[Folder] = [*sorted(found)]
    for archive in [] if found else [given] if given.is_file() else sorted(given.glob("*.zip")):
        with zipfile.ZipFile(archive) as content:
            inside = {n.rpartition("/")[0] for n in content.namelist() if Path(n).match(SHIFTS)}
        folders += [zipfile.Path(archive, f"{name}/".lstrip("/")) for name in sorted(inside)]
    if not folders:
        raise InputError(f"{given} holds no {SHIFTS} (MATLAB's .mat files are not read). {WHERE}")
    if len(folders) > 1:
        raise InputError(f"both {folders[0]} and {folders[1]} hold {SHIFTS}: name one as --data")
    if any(file.name.startswith("shuffle_data") for file in folders[0].iterdir()):
        raise InputError(f"{folders[0]} is of a CEC suite without constraints. {WHERE}")
    return folders[0]


def _numbers(file: Folder, count: int, exactly: bool = False) -> Array:
    if not file.is_file():
        raise InputError(f"{file} is missing. {WHERE}")
    try:
        numbers = np.array(file.read_text("utf-8-sig").split(), dtype=float)
    except ValueError as error:
        raise InputError(f"{file} is damaged ({error}). {WHERE}") from None
    if len(numbers) < count or exactly and len(numbers) > count or not np.isfinite(numbers).all():
        raise InputError(f"{file} is damaged: it should hold {count} finite numbers. {WHERE}")
    return numbers[:count]
