"""Runs of earlier code that is on record as giving the same bits."""

import json
import runpy

import pytest

from cpso_lite.experiment import same_results
from cpso_lite.experiment.batch import Batch
from cpso_lite.experiment.collection import Collection
from cpso_lite.experiment.fingerprint import fingerprint
from cpso_lite.paths import ROOT

NOW, EARLIER = fingerprint("peso", "g06"), "0123456789ab"
proven = runpy.run_path(ROOT / "scripts" / "vouch.py")["proven"]


def gather(out, seeds):
    collection = Collection("n", out, workers=1)
    return collection, collection.gather([("peso", Batch.plan("peso", "g06", seeds, 300))])


@pytest.fixture
def record(tmp_path, monkeypatch):
    """Fills tmp_path with three runs of earlier code, and returns a way to write the record."""
    gather(tmp_path, range(3))
    for path in tmp_path.rglob("*.csv"):
        path.write_text(path.read_text().replace(NOW, EARLIER))
    monkeypatch.setattr(same_results, "RECORD", tmp_path / "record.json")
    return lambda pairs: same_results.RECORD.write_text(json.dumps(pairs))


def test_they_verify_and_resume(command, record, tmp_path):
    record({NOW: EARLIER})
    code, output = command("verify", tmp_path, "--seed", 1)
    assert code == 0 and "3 runs (--seed 1) are bit-identical" in output
    collection, _ = gather(tmp_path, range(5))
    assert (collection.loaded, collection.computed) == (3, 2)
    assert command("verify", tmp_path)[0] == 0


def test_a_later_edit_ends_that(command, record, tmp_path):
    record({"ffffffffffff": EARLIER})
    code, output = command("verify", tmp_path)
    assert code == 1 and "fingerprint of other code" in output
    assert gather(tmp_path, range(3))[0].loaded == 0


def test_proof_takes_every_archived_run_to_the_last_bit():
    _, fresh = gather(None, range(3))
    archived = fresh.assign(fingerprint=EARLIER)
    assert proven(fresh, archived) == {NOW: EARLIER}
    assert proven(fresh[:2], archived) == {}
    assert proven(fresh.assign(f=fresh.f + [0, 0, 1e-9]), archived) == {}
    assert proven(fresh.assign(trace=[*fresh.trace[:2], [[100, 0.0]]]), archived) == {}
