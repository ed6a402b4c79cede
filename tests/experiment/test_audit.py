"""`cpso-lite verify` on stored runs."""

import re
import shutil

import pandas as pd
import pytest

from cpso_lite import get_problem, run
from cpso_study.experiment import store
from cpso_study.experiment.audit import reruns
from cpso_study.experiment.batch import Batch
from cpso_study.experiment.collection import Collection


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


def of_other_seeds(runs, count):
    """The first runs get true outcomes that no seed of the file gives."""
    others = run("zielinski-pso", "g09", range(100, 100 + count), 3_000)
    return runs.assign(**{c: [*others[c], *runs[c][count:]] for c in store.OUTCOMES})


def test_permuted_seeds_fail_without_the_batches(command, tmp_path):
    runs = stored(None)
    store.write(tmp_path / "n.csv", runs.assign(seed=runs.seed.to_numpy()[::-1]))
    code, output = command("verify", tmp_path / "n.csv")
    assert code == 1 and "seed 9: this is the run of seed 0" in output


def test_two_runs_that_do_not_repeat_fail_when_the_rest_do(command, tmp_path):
    store.write(tmp_path / "n.csv", of_other_seeds(stored(None), 2))
    code, output = command("verify", tmp_path / "n.csv")
    assert code == 1 and "seed 0-1: a rerun differs, though most runs" in output


def test_two_runs_that_were_given_the_optimum_fail(command, tmp_path):
    runs, problem = stored(None), get_problem("g09")
    x = run("hybrid-pso", "g09", 0, 3_000).x[0]
    f = problem.evaluate(x)[0].item()
    for i in (0, 1):
        runs.at[i, "x"], runs.at[i, "f"], runs.at[i, "success_evals"] = x, f, 3_000
        runs.at[i, "trace"] = [*(entry for entry in runs.trace[i] if entry[0] < 3_000), [3_000, f]]
    store.write(tmp_path / "n.csv", runs)
    code, output = command("verify", tmp_path / "n.csv")
    assert code == 1 and "seed 0-1: a rerun differs, though most runs" in output


def test_other_last_bits_or_another_numpy_excuse_them(command, tmp_path):
    runs = of_other_seeds(stored(None), 2)
    older = runs.versions.mask(runs.seed < 2, "python 3.11.0 numpy 1.0 scipy 1.0")
    store.write(tmp_path / "n.csv", runs.assign(versions=older))
    code, output = command("verify", tmp_path / "n.csv")
    assert code == 0 and "seed 0-1: made with NumPy 1.0" in output
    runs.trace[5][0][1] *= 1 + 1e-15
    store.write(tmp_path / "n.csv", runs)
    code, output = command("verify", tmp_path / "n.csv")
    assert code == 0 and "seed 0-1,5: a rerun is not bit-identical" in output


def test_resuming_with_another_scipy_says_so(command, tmp_path, monkeypatch):
    def notices(seeds):
        collection = Collection("n", tmp_path, workers=1)
        collection.gather([(a, Batch.plan(a, "g08", seeds, 300)) for a in ("scipy-de", "peso")])
        return collection.notices

    with monkeypatch.context() as patch:
        patch.setattr("scipy.__version__", "1.0.0")
        assert notices(range(2)) == []
    (notice,) = notices(range(3))
    assert "runs of scipy-de mix" in notice and re.search("2 from NumPy .* SciPy 1.0.0", notice)
    assert notice in command("verify", tmp_path)[1]


@pytest.mark.parametrize("option", [["--json"], ["--problem", "nonsense"], ["--tolerance", 1e-4]])
def test_an_option_for_manuscripts_is_refused(command, honest, option):
    code, output = command("verify", honest / "results" / "n.csv", *option)
    assert code == 2 and f"{option[0]} does not apply" in output


def test_the_same_algorithm_with_other_bits_is_only_consistent(command, tmp_path):
    store.write(tmp_path / "n.csv", of_other_seeds(stored(None), 10))
    code, output = command("verify", tmp_path / "n.csv")
    assert code == 0 and "only statistically consistent" in output
    assert "zielinski-pso on g09, seed 0-9: a rerun is not bit-identical" in output


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Two algorithms and two interpretations on g08, where runs succeed."""
    out = tmp_path_factory.mktemp("study")
    variants = {
        "zielinski-pso": ("zielinski-pso", {}),
        "zielinski-pso-100": ("zielinski-pso-100", {}),
        "slow": ("zielinski-pso", {"w": 0.5}),
        "fast": ("zielinski-pso", {"w": 0.9}),
    }
    plan = [(v, Batch.plan(a, "g08", range(5), 5_000, **s)) for v, (a, s) in variants.items()]
    Collection("n", out, workers=1).gather(plan)
    return out


@pytest.fixture
def forge(study, tmp_path, command):
    """Verifies a copy of the results, without their batches, after an edit to one file."""

    def verify(edit, *options, file="n.csv"):
        path = shutil.copytree(study / "results", tmp_path / "results") / file
        store.write(path, edit(store.read(path)))
        return command("verify", tmp_path, *options)

    return verify


def of_seed_1(column, change):
    def edit(runs):
        values = list(runs[column])
        values[1] = change(values[1])
        return runs.assign(**{column: values})

    return edit


def in_trace(index, place, change):
    def edit(trace):
        trace[index][place] = change(trace[index][place])
        return trace

    return of_seed_1("trace", edit)


def copied(runs):
    first = runs.iloc[0]
    return runs.assign(**{c: [*[first[c]] * 5, *runs[c][5:]] for c in store.OUTCOMES})


def swapped(runs):
    return runs.assign(variant=runs.variant.to_numpy()[::-1])


FORGERIES = {
    "success_evals is 100, but": lambda runs: runs.assign(success_evals=100.0),
    "seed 1: success_evals is before the first feasible": of_seed_1("success_evals", lambda _: -5),
    "seed 1: evals is 4000, but": of_seed_1("evals", lambda _: 4000),
    "seed 1: first_feasible_evals is -1": of_seed_1("first_feasible_evals", lambda _: -1),
    "seed 1: first_feasible_f contradicts": of_seed_1("first_feasible_f", lambda f: float("nan")),
    "seed 1: the trace gets worse": in_trace(-2, 1, lambda f: f - 1),
    "seed 1: the trace has other checkpoints": in_trace(-1, 0, lambda evals: evals - 1),
    "seed 1: the trace is malformed": of_seed_1("trace", lambda _: [[100]]),
    "swarm_size is missing": lambda runs: runs.assign(
        settings=runs.settings.str.replace('"swarm_size":50,', "")
    ),
    "but success_evals is": of_seed_1("success_evals", lambda evals: evals - 1),
    "but first_feasible_f is": of_seed_1("first_feasible_f", lambda f: f + 1),
    "but has another trace": in_trace(-2, 1, lambda f: f * (1 - 1e-8)),
    "seed 3: a copy of another seed's run": copied,
    "runs of zielinski-pso-100 are labelled zielinski-pso": swapped,
    "zielinski-pso-100 on g08 is missing": lambda runs: runs[:5],
    "has seeds 0-3, but 0-4 were planned": lambda r: r[r.seed < 4].assign(planned_seeds="0-3"),
}


@pytest.mark.parametrize("named", FORGERIES)
def test_every_column_is_held_against_the_others_and_a_rerun(forge, named):
    code, output = forge(FORGERIES[named])
    assert code == 1 and named in output


def test_swapped_labels_of_two_interpretations(forge):
    code, output = forge(swapped, file="n.variants.csv")
    assert code == 1 and "slow on g08 has other settings" in output


def test_a_missing_variants_file(command, study, tmp_path):
    (shutil.copytree(study, tmp_path / "o") / "results" / "n.variants.csv").unlink()
    code, output = command("verify", tmp_path / "o")
    assert code == 1 and "n.variants.csv is missing" in output
    assert command("verify", tmp_path / "o" / "results" / "n.csv")[0] == 0


def test_results_are_held_against_their_batches(command, study, tmp_path):
    path = shutil.copytree(study, tmp_path / "o") / "results" / "n.csv"
    runs = store.read(path)
    store.write(path, runs.assign(seed=[1, 0, *runs.seed[2:]]))
    code, output = command("verify", tmp_path / "o")
    assert code == 1 and "seed 1: the batch zielinski-pso-g08-" in output


def test_all_reruns_what_a_sample_leaves_out(forge, monkeypatch, command, tmp_path):
    monkeypatch.setattr("cpso_study.experiment.audit.reruns.SAMPLE_COST", 0)
    assert forge(FORGERIES["but success_evals is"])[0] == 0
    code, output = command("verify", tmp_path, "--all")
    assert code == 1 and "seed 1: a rerun ends at the same x" in output and "100%" in output


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_byte_order_mark_leaves_it_a_results_file(command, study, tmp_path, encoding):
    (tmp_path / "n.csv").write_text((study / "results" / "n.csv").read_text(), encoding)
    code, output = command("verify", tmp_path / "n.csv")
    assert code == 0 and "10 runs" in output


@pytest.mark.parametrize(("error", "accused"), [(1e-15, 0), (1e-6, 1)])
def test_seeds_that_end_alike_are_no_copies_if_a_rerun_differs_by_rounding(error, accused):
    stored = Batch.plan("peso", "g08", [0], 200).compute().assign(file="f", variant="peso")
    twins = pd.concat([stored, stored.assign(seed=1)], ignore_index=True)
    again = twins.assign(x=[twins.x[0], twins.x[1] * (1 + error)])
    reruns._judge(twins, again, twins, [False, False], found := reruns.Reruns())
    assert len(found.faults) == accused and found.identical == 1
