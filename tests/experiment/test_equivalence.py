"""Runs of earlier code that gives the same bits, and the equivalence check that shows it."""

import json
import shutil
import subprocess

import pytest
from conftest import copy_packages, finish, start

from cpso_study.experiment import equivalence, store
from cpso_study.experiment.batch import Batch
from cpso_study.experiment.collection import Collection
from cpso_study.experiment.fingerprint import fingerprint
from cpso_study.paths import ROOT

NOW, EARLIER, BETWEEN = fingerprint("peso", "g06"), "0123456789ab", "ffffffffffff"


def gather(out, seeds, **settings):
    collection = Collection("n", out, workers=1)
    collection.gather([("peso", Batch.plan("peso", "g06", seeds, 300, **settings))])
    return collection.loaded


@pytest.fixture
def record(tmp_path, monkeypatch):
    """Fills tmp_path with three runs of code that lacked `c1`; returns a way to record a check."""
    gather(tmp_path, range(3))
    for path in tmp_path.rglob("*.csv"):
        runs = store.read(path)
        settings = runs.settings.str.replace('"c1":0.1,', "")
        store.write(path, runs.assign(fingerprint=EARLIER, settings=settings))
    checks = []
    monkeypatch.setattr(equivalence, "RECORD", tmp_path / "record.json")

    def add(earlier, later, **added):
        checks.append({"same": [f"{earlier} {later}"], "added": {"peso": added}})
        equivalence.RECORD.write_text(json.dumps({"checks": checks}))

    return add


def test_they_verify_and_resume_through_a_chain_of_checks(command, record, tmp_path):
    record(EARLIER, BETWEEN, c1=0.1)
    record(NOW, BETWEEN)
    code, output = command("verify", tmp_path, "--seed", 1)
    assert code == 0 and "3 runs (--seed 1) are bit-identical" in output
    assert gather(tmp_path, range(5)) == 3
    assert command("verify", tmp_path)[0] == 0


def test_they_keep_the_value_of_a_new_setting_that_was_checked(record, tmp_path):
    record(EARLIER, NOW, c1=0.3)  # as if the default had changed since
    assert (gather(tmp_path, range(3)), gather(tmp_path, range(3), c1=0.3)) == (0, 3)


def test_a_later_edit_ends_that(command, record, tmp_path):
    record(EARLIER, BETWEEN, c1=0.1)
    code, output = command("verify", tmp_path)
    assert code == 1 and "fingerprint of other code" in output
    assert gather(tmp_path, range(3)) == 0


SMALL = """
from dataclasses import dataclass
from typing import Literal

from cpso_lite.algorithms.task import BaseSettings

@dataclass(frozen=True)
class Settings(BaseSettings):
    swarm_size: int = 4
    choice: Literal["usual", "rare"] = "usual"

def fly(task, rng, s):
    while task.running:
        u = rng.uniform(task.dim, s.swarm_size)
        if task.spent() > 0.9 * task.budget:
            u = u * 0.5
        if s.choice == "rare":
            u = u * 0.25
        if task.spent() > 10**8:
            u = u * 0.125
        task.evaluate(task.scatter(u))
        if task.spent() > LIMIT or task.spent() > 7000:
            return

LIMIT = 3000
"""
EDITS = {
    "late": [("u * 0.5", "u * 0.5000001")],
    "rare": [("u * 0.25", "u * 0.26")],
    "unreached": [("u * 0.125", "u * 0.126")],
    "named": [("LIMIT = 3000", "LIMIT = 2500")],
    "inline": [("> 7000", "> 6000")],
    "renamed": [("> 7000", "> END"), ("LIMIT = 3000", "LIMIT = 3000\nEND = 5000")],
    "extended": [
        ("    choice:", "    shift: float = 0.0\n    choice:"),
        (
            "        task.evaluate(",
            "        if s.shift:\n            u = 1 - u\n        task.evaluate(",
        ),
    ],
}


def test_the_check_tells_which_edits_change_a_result(tmp_path):
    copy_packages(tmp_path)
    shutil.copytree(ROOT / "scripts", tmp_path / "scripts")
    room = tmp_path / "cpso_lite" / "algorithms"
    for name in EDITS:
        (room / f"{name}.py").write_text(SMALL)
    with (room / "__init__.py").open("a") as registry:
        print(f"from cpso_lite.algorithms import {', '.join(EDITS)}", file=registry)
        print("ALGORITHMS.clear()", file=registry)
        for name in EDITS:
            print(f"ALGORITHMS['{name}'] = Algorithm({name}, 200, '')", file=registry)
    with (room.parent / "problems" / "__init__.py").open("a") as registry:
        print("PROBLEMS = {p: PROBLEMS[p] for p in ('g01', 'g05', 'g08', 'g21')}", file=registry)
    git = ["git", "-c", "user.name=test", "-c", "user.email="]
    for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Before"]):
        subprocess.run([*git, *step], cwd=tmp_path, check=True, capture_output=True)
    for name, edits in EDITS.items():
        text = SMALL
        for old, new in edits:
            text = text.replace(old, new)
        (room / f"{name}.py").write_text(text)
    (counting,) = tmp_path.rglob("counted_problem.py")
    counting.write_text(counting.read_text().replace("np.random.seed(seed)", "np.random.seed(1)"))

    code, output = finish(start("python", tmp_path / "scripts" / "prove.py"))
    assert (
        code == 1
        and "Not shown to be equivalent: inline, late, named, rare, renamed, solver, unreached."
        in output
    )
    assert "DIFFERS: late on g01" in output and "{'choice': 'rare'}" in output
    assert "NOT REACHED: cpso_lite/algorithms/unreached.py:20 fly: u = u * 0.126" in output
    assert "NOT REACHED: cpso_lite/algorithms/named.py:25 constant LIMIT = 2500" in output
    assert "DIFFERS: solver on g01" in output
    check = json.loads((tmp_path / equivalence.RECORD.relative_to(ROOT)).read_bytes())["checks"][-1]
    assert check["added"] == {"extended": {"shift": 0.0}} and check["same"]
