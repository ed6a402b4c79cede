"""Rewrite the committed results, figures, notebooks and scoreboard.

Usage: archive.py FOLDER [NOTEBOOK ...]. The runs are computed into FOLDER, or resumed from it.
"""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import nbformat

from cpso_lite.analysis.papers import PAPERS
from cpso_lite.analysis.scoreboard import scoreboard
from cpso_lite.experiment.collection import result_files
from cpso_lite.notebook_runner import execute
from cpso_lite.paths import ARCHIVE, NOTEBOOKS, ROOT


def replace_files(source: Path, target: Path, pattern: str) -> None:
    target.mkdir(exist_ok=True)
    for old in target.glob(pattern):
        old.unlink()
    for new in source.glob(pattern):
        shutil.copyfile(new, target / new.name)


def execute_in_place(path: Path) -> None:
    """Without parameters, so that it reads the archive as a reader's copy does."""
    with tempfile.TemporaryDirectory() as folder:
        if error := execute(path, Path(folder), {}).error:
            sys.exit(f"{path.name}: {error}")
        notebook = nbformat.read(Path(folder) / path.name, as_version=4)
    del notebook.metadata["papermill"]
    for cell in notebook.cells:  # timings would change with every execution
        cell.metadata = {"tags": cell.metadata.tags} if cell.metadata.get("tags") else {}
    nbformat.write(notebook, path)


def main(folder: Path, names: list[str]) -> None:
    if subprocess.call(
        [Path(sys.executable).with_name("cpso-lite"), "run", "--out", folder, *names]
    ):
        sys.exit("The archive is unchanged.")
    for name in names:
        replace_files(folder / "results", ARCHIVE, f"{name}.*")
        replace_files(folder / "figures", ROOT / "figures", f"{name}-*.png")
        execute_in_place(NOTEBOOKS / f"{name}.ipynb")
    if all(result_files(ARCHIVE, name)[0].exists() for name in PAPERS):
        readme = ROOT / "README.md"
        between = r"(?s)(?<=<!-- scoreboard -->\n).*(?=<!-- /scoreboard -->)"
        readme.write_text(re.sub(between, scoreboard(), readme.read_text("utf-8")), "utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:] or list(PAPERS))
