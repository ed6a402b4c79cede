"""The output folders of earlier releases open, verify and resume."""

import json
import shutil

import pytest
from conftest import DATA
from released import FIRST, THIRD, released

from cpso_lite import Problem, compare, get_problem
from cpso_study.experiment import equivalence, store
from cpso_study.replication import record
from cpso_study.replication.study import Study, Variant

SCALE = {"problems": "g08", "seeds": "0-4", "max_evals": 5000, "workers": 1}


@pytest.fixture
def folder(tmp_path):
    """Made by `cpso-lite run zielinski2006 comparison` at SCALE, less notebooks and figures."""
    return shutil.copytree(DATA / "release-1", tmp_path / "o")


def test_its_folder_opens_verifies_and_resumes(command, folder):
    before = store.read(folder / "results" / "zielinski2006.csv")
    code, output = command("verify", folder)
    assert code == 0, output
    study = Study("zielinski2006", out=folder, **SCALE)
    study.run([Variant("at rest", "zielinski-pso", {"initial_velocity": "zero"}, selection=True)])
    assert (study.collection.loaded, study.collection.computed) == (15, 0)
    assert list(study.runs.f) == list(before.f)
    assert command("verify", folder)[0] == 0


def test_runs_of_a_changed_algorithm_pass_and_name_their_release(command, folder, monkeypatch):
    monkeypatch.setattr(equivalence, "fingerprint", lambda *_: "0123456789ab")
    code, output = command("verify", folder)
    assert code == 0 and f"cpso-lite 0.1.0 (commit {FIRST}) can rerun them" in output
    path = folder / "results" / "comparison.csv"
    store.write(path, store.read(path).assign(f=-1.0))
    code, output = command("verify", folder)
    assert code == 1 and "f is stored as -1.0" in output


def test_its_folder_has_no_plan_and_gaps_still_show(command, folder):
    main, variants = sorted(folder.glob("results/zielinski2006*.csv"))
    for path in folder.glob("results/comparison*"):
        path.unlink()
    store.write(main, store.read(main)[:5])
    runs = store.read(variants)
    store.write(variants, runs.assign(variant=runs.variant.to_numpy()[::-1]))
    (folder / "zielinski2006.ipynb").write_text(
        "Scale: 1 problem, seeds 0-4, 5,000 evaluations a run. "
        "Loaded 0 runs from the output folder and computed 35."
    )
    code, output = command("verify", folder)
    assert code == 1 and "zielinski-pso-100 on g08 is missing" in output
    assert "as chosen has the settings of another label" in output
    assert "reports 35 runs, and 30 are stored" in output


@pytest.fixture
def second(tmp_path):
    """Release 0.2.0 made run/ as `folder` was made, and compare/ with the solver beside it."""
    return shutil.copytree(DATA / "release-2", tmp_path / "o")


def test_a_folder_of_run_from_the_second_release_verifies_and_resumes(command, second):
    before = store.read(second / "run" / "results" / "zielinski2006.csv")
    code, output = command("verify", second / "run")
    assert code == 0, output
    study = Study("zielinski2006", out=second / "run", **SCALE)
    study.run()
    assert (study.collection.loaded, study.collection.computed) == (10, 0)
    assert list(study.runs.f) == list(before.f)


def test_a_folder_of_compare_from_the_second_release_verifies_and_resumes(command, second):
    solver, out = f"{second / 'random_search.py'}:solve", second / "compare"
    before = store.read(out / "results" / "compare.csv").query("algorithm != 'hybrid-pso'")
    code, output = command("verify", out, "--solver", solver)
    assert code == 0 and "to rerun them, name it" not in output, output
    runs = compare(solver, "g08,g11", "0-4", 2000, rivals="ipso", out=out, workers=1)
    assert "loaded 20 from the output folder and computed 0" in runs.attrs["notices"][0]
    assert "10 runs of solve are from cpso-lite 0.2.0" in runs.attrs["notices"][1]
    assert "are bit-identical" in output and command("verify", out)[0] == 0
    assert list(runs.f) == list(before.f)


@pytest.fixture
def third(tmp_path):
    """Release 0.3.0 made run/ of zielinski2006, compare/ as below, and truss.csv by --extract."""
    shutil.copy(DATA / "release-2" / "random_search.py", tmp_path)
    return shutil.copytree(DATA / "release-3", tmp_path, dirs_exist_ok=True)


def test_a_folder_of_run_from_the_third_release_verifies_and_resumes(command, third):
    before = store.read(third / "run" / "results" / "zielinski2006.csv")
    code, output = command("verify", third / "run")
    assert code == 0 and "all are current" in output and "are bit-identical" in output, output
    study = Study("zielinski2006", out=third / "run", **SCALE)
    study.run()
    assert (study.collection.loaded, study.collection.computed) == (10, 0)
    assert list(study.runs.f) == list(before.f)


def test_every_kind_of_users_run_from_the_third_release_resumes(command, third, cec2017_data):
    """A solver and one of ours, on a benchmark, a design, a user's problem and one of CEC 2017."""
    solver, out, g08 = f"{third / 'random_search.py'}:solve", third / "compare", get_problem("g08")
    before = store.read(out / "results" / "compare.csv")
    code, output = command("verify", out, "--solver", solver)
    assert code == 0 and "8 runs (--seed" in output and "are bit-identical" in output, output
    mine = Problem("mine", g08.lower, g08.upper, g08.formulas, best_f=g08.best_f)
    problems, data = ["g08", "truss", mine, "C01"], {"dim": 10, "data": cec2017_data}
    runs = compare(solver, problems, "0-1", 1000, rivals="ipso", out=out, workers=1, **data)
    assert "loaded 16 from the output folder and computed 0" in runs.attrs["notices"][0]
    assert "0.2.0" not in " ".join(runs.attrs["notices"])
    assert list(runs.f) == list(before.f)


def test_a_plain_table_from_the_third_release_is_judged_as_then(command, third):
    code, output = command("verify", third / "truss.csv", "--json")
    assert code == 1 and [row["verdict"] for row in json.loads(output)] == ["ok", "ok", "fails"]


def test_the_verdicts_of_the_third_release_open_whole(tmp_path, monkeypatch):
    text = released(THIRD, "data/verdicts/munoz2005.json")
    (tmp_path / "munoz2005.json").write_text(text, "utf-8")
    monkeypatch.setattr(record, "VERDICTS", tmp_path)
    record.save(record.archived("munoz2005"), tmp_path / "again.json")
    assert json.loads((tmp_path / "again.json").read_bytes()) == json.loads(text)
