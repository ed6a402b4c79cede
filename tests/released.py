"""The files of earlier releases, from git history."""

import io
import subprocess
import zipfile

import pytest

from cpso_study.paths import ROOT

FIRST, SECOND, THIRD = RELEASES = "dc605e9", "1a28fe6", "ca216d3"


def _git(*arguments):
    done = subprocess.run(["git", *arguments], cwd=ROOT, capture_output=True)
    if done.returncode:
        pytest.skip("needs the history of the repository")
    return done.stdout


def released(commit, path):
    return _git("show", f"{commit}:{path}").decode()


def released_files(commit, folder):
    return _git("ls-tree", "-r", "--name-only", commit, folder).decode().split()


def check_out_package(commit, folder):
    archive = _git("archive", "--format=zip", "-0", commit, "cpso_lite", "data")
    zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)
    return folder
