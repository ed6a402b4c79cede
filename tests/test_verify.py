"""`cpso-lite verify` on stored runs."""

import shutil

import pandas as pd
import pytest

from cpso_lite.experiment import store
from cpso_lite.experiment.batch import Batch
from cpso_lite.experiment.collection import Collection


def stored(out, **settings):
    batch = Batch.plan("zielinski-pso", "g09", range(10), 3_000, **settings)
    return Collection("n", out, workers=1).gather([("zielinski-pso", batch)])


@pytest.fixture(scope="module")
def honest(tmp_path_factory):
    out = tmp_path_factory.mktemp("honest")
    stored(out)
    return out


def test_honest_runs_pass(command, honest):
    code, output = command("verify", honest, "--seed", 3)
    assert code == 0 and "10 runs (--seed 3) are bit-identical" in output


def test_the_sample_is_drawn_afresh(command, honest):
    assert len({command("verify", honest)[1] for _ in range(3)}) > 1


def changed(column, change):
    return lambda t: t.assign(**{column: t[column].mask(t.seed == "4", change(t[column][4]))})


@pytest.mark.parametrize(
    ("edit", "named"),
    [
        (changed("f", lambda f: repr(float(f) - 1e-7)), "g09, seed 4: f is stored as"),
        (changed("x", lambda x: "[0.5" + x[x.index(",") :]), "g09, seed 4: f is stored as"),
        (changed("x", lambda x: "[1,2]"), "seed 4: x is not a point"),
        (changed("violation", lambda _: "0.5"), "seed 4: violation is stored as"),
        (changed("feasible", lambda _: "False"), "seed 4: feasible contradicts"),
        (changed("success_evals", lambda _: "100"), "seed 4: success_evals contradicts"),
        (changed("fingerprint", lambda _: "0123456789ab"), "fingerprint of other code"),
        (changed("f", lambda _: "low"), "n.csv is truncated or damaged"),
        (lambda table: table.drop(4), "seed 4 missing"),
        (lambda table: pd.concat([table, table[4:5]]), "seed 4: duplicated"),
    ],
)
def test_one_edit_is_caught_and_named(command, honest, tmp_path, edit, named):
    path = shutil.copytree(honest, tmp_path / "out") / "results" / "n.csv"
    edit(pd.read_csv(path, dtype=str, keep_default_na=False)).to_csv(path, index=False)
    code, output = command("verify", tmp_path / "out")
    assert code == 1 and named in output


def test_true_points_from_another_algorithm_fail_the_rerun(command, tmp_path):
    claimed = Batch.plan("zielinski-pso", "g09", [0], 3_000).settings
    store.write(tmp_path / "n.csv", stored(None, w=1.5).assign(settings=claimed))
    code, output = command("verify", tmp_path / "n.csv")
    assert code == 1 and "a rerun differs" in output


def test_the_same_algorithm_with_other_bits_is_only_consistent(command, tmp_path):
    runs = stored(None)
    store.write(tmp_path / "n.csv", runs.assign(seed=runs.seed.to_numpy()[::-1]))
    code, output = command("verify", tmp_path / "n.csv")
    assert code == 0 and "only statistically consistent" in output
