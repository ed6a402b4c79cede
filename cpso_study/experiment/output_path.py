"""Where output may go: anywhere but among the project's own files."""

from pathlib import Path

from cpso_lite.errors import InputError
from cpso_study.paths import PACKAGES

TRACKED = {"benchmarks", "data", "docs", "figures", "notebooks", "scripts", "tests"}
TRACKED |= {package.name for package in PACKAGES}
WRITTEN = ("", "results", "figures", "batches", "verdicts", "tables", "conflicts")


def output_folder(out: object, name: str = "") -> Path:
    """`out` as a path, for the runs of the notebook `name`."""
    if not str(out).strip():
        raise InputError("out is empty: name a folder")
    folder = Path(str(out)).expanduser()
    here = Path.cwd()
    # An executed notebook that is opened in its output folder would nest a new one there.
    nested = folder.parts and here.parts[-len(folder.parts) :] == folder.parts
    if name and nested and (here / "batches" / name).is_dir() and not folder.exists():
        folder = here
    if any(_is_tracked((folder / part).resolve()) for part in WRITTEN):
        raise InputError(
            f"output in {out} would overwrite or mix with cpso-lite's own files: "
            "choose another folder, such as runs"
        )
    return folder


def _is_tracked(path: Path) -> bool:
    """In the installed packages, or in any clone: not only in the one that runs."""
    for root in (path, *path.parents):
        if (root / "cpso_lite" / "errors.py").is_file() and (root / "data" / "results").is_dir():
            return root == path or path.relative_to(root).parts[0].lower() in TRACKED
    return any(map(path.is_relative_to, PACKAGES))
