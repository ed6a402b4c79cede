"""The results format, what may be resumed, and where it may be written."""

import shutil
from dataclasses import replace

import pytest
from conftest import DATA, posix_only
from pandas.testing import assert_frame_equal

from cpso_lite.errors import InputError
from cpso_lite.runs import split
from cpso_study.experiment import collection, store
from cpso_study.experiment.batch import Batch
from cpso_study.experiment.collection import Collection
from cpso_study.experiment.fingerprint import fingerprint
from cpso_study.replication.study import Study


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
    runs = store.read(DATA / "format-1.csv")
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


@pytest.mark.parametrize("edited", ["results/n.csv", "batches/n/*.csv"])
def test_a_conflict_is_reported_and_both_copies_are_kept(tmp_path, edited):
    _, true = gather(tmp_path)
    (path,) = tmp_path.glob(edited)
    store.write(path, true.assign(f=true.f - [0, 1, 0]))
    forged = path.read_bytes()

    resumed, runs = gather(tmp_path)
    assert "Conflict: the stored copies differ for peso on g06, seed 1." in resumed.notices[0]
    assert list(runs.f) == list(store.read(tmp_path / "results" / "n.csv").f) == list(true.f)
    assert forged in [copy.read_bytes() for copy in tmp_path.glob("conflicts/*")]
    settled, runs = gather(tmp_path)
    assert (settled.computed, settled.notices, list(runs.f)) == (0, [], list(true.f))


def test_results_without_their_batches_are_not_lost(tmp_path):
    gather(tmp_path)
    shutil.rmtree(tmp_path / "batches")
    gather(tmp_path, max_evals=400)
    assert gather(tmp_path)[0].computed == 0


@pytest.fixture
def clone(tmp_path):
    for name in ("cpso_lite/errors.py", "data/results/n.csv", "figures/n-overview.png"):
        (tmp_path / name).parent.mkdir(parents=True)
        (tmp_path / name).write_text("tracked")
    return tmp_path


@pytest.mark.parametrize("out", ["data", ".", "data/results", "notebooks", "runs/../data"])
def test_a_clones_own_files_are_no_output_folder(command, clone, monkeypatch, out):
    monkeypatch.chdir(clone)
    before = sorted(clone.rglob("*"))
    code, output = command(
        "run", "zielinski2006", "--problems", 8, "--max-evals", 100, "--out", out
    )
    assert code == 2 and "cpso-lite's own files" in output
    with pytest.raises(InputError, match="own files"):  # as under plain papermill
        Study("zielinski2006", out=out)
    assert sorted(clone.rglob("*")) == before
    assert Study("zielinski2006", out="runs").out


@posix_only
def test_nor_is_a_folder_that_links_to_them(clone):
    (clone / "mine").mkdir()
    (clone / "mine" / "results").symlink_to(clone / "data" / "results")
    with pytest.raises(InputError, match="own files"):
        gather(clone / "mine")


def test_a_notebook_opened_in_its_output_folder_resumes_it(tmp_path, monkeypatch):
    (tmp_path / "o" / "batches" / "zielinski2006").mkdir(parents=True)
    monkeypatch.chdir(tmp_path / "o")
    assert Study("zielinski2006", out="o").out == tmp_path / "o"
