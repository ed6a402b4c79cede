"""Installs into a new environment outside the checkout, under a path with a space and an accent.

To need no network, it borrows its dependencies from the environment that runs the tests.
"""

import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest
from conftest import succeed

from cpso_study.paths import NOTEBOOKS, ROOT
from cpso_study.runner.links import faults

PIP = ["--quiet", "--disable-pip-version-check", "--no-deps", "--no-build-isolation"]


def from_wheel(folder):
    succeed("python", "-m", "pip", "wheel", *PIP, "--wheel-dir", folder, ROOT)
    return next(folder.glob("*.whl"))


def from_git(folder):
    """A repository of the files as they stand, committed or not."""
    repository = folder / "repository"
    for name in ("cpso_lite", "cpso_study", "cpso_tools", "notebooks", "data", "docs"):
        shutil.copytree(ROOT / name, repository / name)
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, repository)
    git = ["git", "-c", "user.name=test", "-c", "user.email=", "-c", "core.compression=0"]
    for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Install"]):
        subprocess.run([*git, *step], cwd=repository, check=True, capture_output=True)
    return f"git+{repository.as_uri()}"


@pytest.mark.parametrize(("source", "verified"), [(from_wheel, []), (from_git, ["runs"])])
def test_runs_and_verifies(source, verified, tmp_path, monkeypatch):
    monkeypatch.setenv("JUPYTER_PATH", f"{sys.prefix}/share/jupyter")  # nbconvert's templates
    home = tmp_path / "José's files"
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", home / "env"], check=True)
    paths = sysconfig.get_paths("venv", {"base": home / "env"})
    packages, scripts = Path(paths["purelib"]), Path(paths["scripts"])
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    python, command = scripts / "python", scripts / "cpso-lite"
    succeed(python, "-m", "pip", "install", *PIP, "--ignore-installed", source(tmp_path))
    installed = {path: path.stat().st_mtime for path in packages.rglob("*")}
    where = succeed(python, "-c", "from cpso_study.paths import *; print(ARCHIVE)", cwd=home)
    assert where.startswith(str(packages))
    assert len(list(packages.rglob("notebooks/*.ipynb"))) == len(list(NOTEBOOKS.glob("*.ipynb")))

    small = ["run", "--quick", "zielinski2006", "--max-evals", 2000]
    assert "computed 50." in succeed(command, *small, cwd=home)
    assert (home / "runs" / "zielinski2006.html").exists()
    assert (home / "runs" / "cpso-lite-manual" / "primer.html").exists()
    assert list(faults(home / "runs")) == []
    assert succeed(command, "verify", *verified, "--seed", 0, cwd=home).endswith("OK\n")
    assert installed == {path: path.stat().st_mtime for path in packages.rglob("*")}
