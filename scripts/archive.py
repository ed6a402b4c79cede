"""Rewrite the committed results, verdicts, figures, notebooks and scoreboard.

Usage: archive.py FOLDER [NOTEBOOK ...]. The runs are computed into FOLDER, or resumed from it.
"""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import nbformat

from cpso_lite.errors import InputError
from cpso_study.display import scoreboard
from cpso_study.display.images import image
from cpso_study.experiment import store
from cpso_study.experiment.audit.verification import identical, paired
from cpso_study.experiment.equivalence import is_current
from cpso_study.experiment.plan import plan_file, result_files
from cpso_study.papers import PAPERS, get_paper
from cpso_study.papers.rivals import RIVALS, results_name
from cpso_study.paths import ARCHIVE, NOTEBOOKS, PRIMER, ROOT, VERDICTS
from cpso_study.runner.execution import execute


def replace_files(source: Path, target: Path, pattern: str) -> None:
    target.mkdir(exist_ok=True)
    for old in target.glob(pattern):
        old.unlink()
    for new in source.glob(pattern):
        shutil.copyfile(new, target / new.name)


def has_the_same_runs(archived: Path, new: Path) -> bool:
    """If so the archived file stays, and git history gains no copy of it."""
    if not (archived.exists() and new.exists()):
        return archived.exists() == new.exists()
    old = store.read(archived)
    fresh = store.read(new)
    return is_current(old).all() and identical(*paired(old, fresh)).sum() == len(old) == len(fresh)


def archive_runs(fresh: Path, name: str) -> None:
    for old, new in zip(result_files(ARCHIVE, name), result_files(fresh, name), strict=True):
        if not has_the_same_runs(old, new):
            replace_files(fresh, ARCHIVE, old.name)
    replace_files(fresh, ARCHIVE, plan_file(fresh, name).name)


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
    if subprocess.call([sys.executable, "-m", "cpso_lite", "run", "--out", folder, *names]):
        sys.exit("A notebook failed or was interrupted, so the archive is unchanged.")
    for name in names:
        quoted = [results_name(id_) for id_, rival in RIVALS.items() if name in rival.quoted_by]
        for results in (name, *quoted):
            archive_runs(folder / "results", results)
        replace_files(folder / "figures", ROOT / "figures", f"{name}-*")
        replace_files(folder / "verdicts", VERDICTS, f"{name}.json")
        execute_in_place(NOTEBOOKS / f"{name}.ipynb")
    if "comparison" in names:  # whose runs are the rivals in one, and the example in the other
        execute_in_place(NOTEBOOKS / "compare.ipynb")
        execute_in_place(NOTEBOOKS / "replicate.ipynb")
    write_scoreboard()


def write_scoreboard() -> None:
    readme = ROOT / "README.md"
    rows = scoreboard.scoreboard()
    between = r"(?s)(?<=<!-- scoreboard -->\n).*(?=<!-- /scoreboard -->)"
    readme.write_text(re.sub(between, rows, readme.read_text("utf-8")), "utf-8")
    image(scoreboard.figure(), "the effect sizes of all columns", ROOT / "figures" / "scoreboard")


if __name__ == "__main__":
    try:
        asked = sys.argv[2:] or [PRIMER.stem, *PAPERS]
        main(Path(sys.argv[1]), [n if n == PRIMER.stem else get_paper(n).name for n in asked])
    except InputError as error:
        sys.exit(f"Error: {error}")
