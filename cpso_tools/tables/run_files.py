"""Files of runs as programs write them: cells between spaces, bare matrices, CEC submissions."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from cpso_lite.errors import InputError
from cpso_lite.problems.problem import Array
from cpso_tools.tables.cells import clean, is_number, number
from cpso_tools.tables.formats import read_grids
from cpso_tools.tables.formats.grid import Grid, Line
from cpso_tools.tables.run_rows import is_header, most_digits
from cpso_tools.tables.spreadsheet import SEPARATORS, decode, read_bytes, split_rows

# CEC 2020 has a pair of files for each problem, and the competitions since 2024 have one.
PAIRED = re.compile(r"(?i)(?P<solver>.+?)[_-](?P<problem>RC\d+|g\d+)[_-](?P<kind>F|CV)(?![a-z]).*")
SINGLE = re.compile(r"(?i)(?P<solver>.+?)[_-][FC](?P<problem>\d\d?)([_-]D?(?P<dim>\d+)D?)?\.\w+")
CEC2020_PROBLEMS = 57
DIGITS_SAMPLE = 500  # the last numbers of a file, which tell how many digits it has


@dataclass(frozen=True)
class Matrix:
    values: Array
    digits: tuple[int, int]  # as `most_digits` gives them


@dataclass(frozen=True)
class Submitted:
    """The runs of one problem: f and the violation, with a row for each checkpoint."""

    solver: str
    problem: str
    f: Matrix
    violation: Array
    dim: int | None = None
    evals: Array | None = None  # at each checkpoint, if the file says


def run_grids(path: Path) -> list[Grid]:
    """A program parts all cells alike, where the spaces of a pasted page need guessing."""
    grids = read_grids(path)
    if any(not grid.separator or _is_delimited(grid) for grid in grids):
        return grids
    text = re.sub(r"\r\n?", "\n", decode(read_bytes(path)))
    # MATLAB displays text in braces, and NumPy and Octave write a header as a comment.
    rows = re.sub(r"\{'([^']*)'\s*\}", r'"\1"', text).split("\n")
    spaced = "\n".join(" ".join(row.lstrip("#% ").split()) for row in rows)
    for separator in [*SEPARATORS, " "]:
        if grid := _regular(spaced if separator == " " else text, separator):
            return [grid]
    return grids


def _is_delimited(grid: Grid) -> bool:
    return grid.separator != " " and any(is_header(line.cells) for line in grid.lines)


def _regular(text: str, separator: str) -> Grid | None:
    """If all rows under a header have its length, or one more for a row's name."""
    with suppress(InputError):
        cells = enumerate(split_rows(text, separator), start=1)
        lines = [Line(k, [*map(clean, row)]) for k, row in cells if "".join(row).strip("_- ")]
        for k, header in enumerate(lines):
            if is_header(header.cells):
                widths = {len(line.cells) - len(header.cells) for line in lines[k + 1 :]}
                return Grid("text", lines, separator=separator) if widths in ({0}, {1}) else None
    return None


def matrices(path: Path) -> list[Matrix]:
    """Of a file that holds numbers alone; otherwise none."""
    data = read_bytes(path)
    if data.startswith(b"MATLAB"):
        return _of_matlab(path)
    if data.startswith(b"PK"):
        sheets = [[line.cells for line in grid.lines] for grid in read_grids(path)]
    else:
        lines = [line for line in decode(data).splitlines() if line.strip(" \t,;")]
        marks = r"[\s;]+" if any(";" in line for line in lines[:1]) else r"[\s,]+"
        sheets = [[re.split(marks, line.strip(" \t,;")) for line in lines]]
    try:
        return [_matrix([[c.replace(",", ".") for c in row] for row in rows]) for rows in sheets]
    except (ValueError, IndexError):
        return []


def _matrix(rows: list[list[str]]) -> Matrix:
    values = np.array(rows, dtype=float)
    last = [cell for row in rows[-DIGITS_SAMPLE // len(rows[0]) :] for cell in row][-DIGITS_SAMPLE:]
    return Matrix(values, most_digits([number(cell) for cell in last if is_number(cell)]))


def _of_matlab(path: Path) -> list[Matrix]:
    from scipy.io import loadmat

    try:
        arrays = [value for name, value in loadmat(path).items() if not name.startswith("__")]
    except Exception as error:  # a damaged file raises nearly anything
        raise InputError(f"{path.name} cannot be read: save it with -v7, or as CSV") from error
    if not all(array.dtype.kind in "fiu" and array.ndim == 2 for array in arrays):
        raise InputError(f"{path.name} holds more than matrices: save a table with writetable")
    return [Matrix(array.astype(float), (17, 350)) for array in arrays]


def submitted(path: Path, found: list[Matrix]) -> list[Submitted]:
    """The runs in a file's matrices, if its name or their shape is that of a submission."""
    if len(found) == 1:
        if name := PAIRED.fullmatch(path.name):
            return [_paired(path, name)]
        if name := SINGLE.fullmatch(path.name):
            return [_single(path, name, found[0])]
    shapes = Counter(matrix.values.shape for matrix in found)
    if [*shapes.values()] == [2] and found[0].values.shape[1] == CEC2020_PROBLEMS:
        f, violation = found  # the organisers' summary: runs by problems, on two sheets
        return [
            Submitted(path.stem, f"RC{k + 1:02}", replace(f, values=row[None]), broken[None])
            for k, (row, broken) in enumerate(zip(f.values.T, violation.values.T, strict=True))
        ]
    return []


def other_problems(path: Path) -> Iterator[tuple[str, Path]]:
    """The files of the same submission beside this one, with their problems."""
    for pattern in (PAIRED, SINGLE):
        if name := pattern.fullmatch(path.name):
            before = path.name[: name.start("problem")]
            after = path.name[name.end("problem") :]
            for other in sorted(path.parent.iterdir()):
                found = pattern.fullmatch(other.name)
                if found and path.name != other.name == before + found["problem"] + after:
                    yield _problem(found), other
            return


def _problem(name: re.Match[str]) -> str:
    return name["problem"] if name.re is PAIRED else f"C{int(name['problem']):02}"


def _paired(path: Path, name: re.Match[str]) -> Submitted:
    pair = []
    for kind in ("F", "CV"):
        kind = kind if name["kind"].isupper() else kind.lower()
        file = path.with_name(
            path.name[: name.start("kind")] + kind + path.name[name.end("kind") :]
        )
        if not file.is_file():
            raise InputError(
                f"{path.name} needs {file.name} beside it: one file holds f, and the other the "
                "violation"
            )
        found = matrices(file)
        if len(found) != 1:
            raise InputError(
                f"{file.name} must be one matrix, with a row for each checkpoint and a column for "
                "each run"
            )
        pair += found
    f, violation = pair
    if f.values.shape != violation.values.shape:
        raise InputError(
            f"{path.name} and its companion file differ in their numbers of rows or columns"
        )
    if f.values.shape == (25, 10):  # the rules have 10 checkpoints and 25 runs
        f, violation = (replace(matrix, values=matrix.values.T) for matrix in pair)
    return Submitted(name["solver"], _problem(name), f, violation.values)


def _single(path: Path, name: re.Match[str], found: Matrix) -> Submitted:
    values = found.values
    evals = None
    if values.shape[1] > 1000 > len(values):  # the rules have 2,000 checkpoints
        values = values.T
    if values.shape[1] % 2 and (np.diff(values[:, 0]) > 0).all() and not (values[:, 0] % 1).any():
        evals = values[:, 0]
        values = values[:, 1:]
    if values.shape[1] % 2 or not values.size:
        raise InputError(f"{path.name} must have two columns for each run: f and the violation")
    if (values[-1, ::2] == values[-1, 1::2]).all() and values[-1].all():
        raise InputError(
            f"the last checkpoint of {path.name} does not hold a pair of f and violation for each "
            "run"
        )
    f = replace(found, values=values[:, ::2])
    dim = int(name["dim"]) if name["dim"] else None

    return Submitted(name["solver"], _problem(name), f, values[:, 1::2], dim, evals)
