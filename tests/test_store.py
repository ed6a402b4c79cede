"""The results format, what may be resumed, and the fingerprint."""

import ast
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from conftest import succeed
from pandas.testing import assert_frame_equal

from cpso_lite.errors import InputError
from cpso_lite.experiment import collection, store
from cpso_lite.experiment.batch import Batch
from cpso_lite.experiment.collection import Collection
from cpso_lite.experiment.fingerprint import canonical, fingerprint
from cpso_lite.experiment.runs import split
from cpso_lite.paths import PACKAGE


def gather(out, seeds=range(3), max_evals=300, **settings):
    runs = Collection("n", out, workers=1)
    batch = Batch.plan("peso", "g06", seeds, max_evals, **settings)
    return runs, runs.gather([("peso", batch)])


def test_stored_runs_come_back_exactly(tmp_path):
    _, computed = gather(tmp_path)
    again, loaded = gather(tmp_path)
    assert (again.loaded, again.computed) == (3, 0)
    assert_frame_equal(computed, loaded, check_like=True, check_exact=True)


def test_format_1_still_opens():
    runs = store.read(Path(__file__).parent / "data" / "format-1.csv")
    assert list(runs.seed) == [0, 1, 2] and runs.x[0].shape == (2,)
    assert runs.trace[0][-1][1] == runs.f[0]


def test_more_seeds_compute_only_the_new_ones(tmp_path):
    gather(tmp_path)
    more, runs = gather(tmp_path, range(5))
    assert (more.loaded, more.computed) == (3, 2)
    assert list(runs.f) == list(gather(tmp_path / "unbroken", range(5))[1].f)


@pytest.mark.parametrize("change", [{"max_evals": 400}, {"c1": 0.2}])
def test_other_settings_are_not_mixed_in_and_lose_nothing(tmp_path, change):
    gather(tmp_path)
    assert gather(tmp_path, **change)[0].loaded == 0
    assert gather(tmp_path)[0].computed == 0


def test_runs_of_other_code_are_never_used(tmp_path, monkeypatch):
    gather(tmp_path)
    for path in tmp_path.rglob("*.csv"):
        path.write_text(path.read_text().replace(fingerprint("peso", "g06"), "0123456789ab"))
    monkeypatch.setattr(collection, "ARCHIVE", tmp_path / "results")
    with pytest.raises(InputError, match="has changed since"):
        gather(None)
    assert gather(tmp_path)[0].loaded == 0


def test_a_budget_below_a_variants_swarm_is_refused_before_any_work():
    with pytest.raises(InputError, match="below one swarm of 200"):
        Batch.plan("sr", "g06", [0], 100)


def test_a_worker_with_other_code_refuses():
    with pytest.raises(InputError, match="other code"):
        replace(Batch.plan("peso", "g06", [0], 300), fingerprint="0123456789ab").compute()


def test_no_truncation_passes_as_other_data(tmp_path):
    gather(tmp_path)
    path = tmp_path / "results" / "n.csv"
    whole = path.read_bytes()
    ends = [i + 1 for i, byte in enumerate(whole[:-1]) if byte == ord("\n")]
    for length in [*range(0, len(whole) - 1, 23), *ends, len(whole) - 2]:
        path.write_bytes(whole[:length])
        with pytest.raises(store.DamagedFile, match="n.csv"):
            store.read(path)


def test_batches_are_capped_whatever_the_number_of_seeds():
    batches = list(split(range(10_000), coordinates=24 * 200))
    assert max(map(len, batches)) <= 64 and sum(batches, []) == list(range(10_000))


def test_the_fingerprint_ignores_only_what_cannot_change_a_number():
    def of(source):
        return canonical(ast.parse(source))

    code = "def f(x):\n    return 2.0 * x\n"
    assert of(code) == of('def f(x):\r\n    """Why."""\r\n    return (2.0*x)  # (1)\r\n')
    assert len({of(code), of(code.replace("2.0", "1.0")), of(code.replace("*", "+"))}) == 3


def test_an_edit_to_a_shared_part_changes_the_fingerprint(tmp_path):
    copy = shutil.copytree(PACKAGE, tmp_path / "cpso_lite")
    shared = copy / "algorithms" / "swarm.py"
    shared.write_text(shared.read_text().replace("merit < other_merit", "merit <= other_merit"))
    code = "from cpso_lite.experiment.fingerprint import *; print(fingerprint('peso', 'g06'))"
    edited = succeed("python", "-c", code, cwd=tmp_path).strip()
    assert len(edited) == 12 and edited != fingerprint("peso", "g06")
