"""The programs of earlier releases keep working: their calls, examples and notebooks."""

import json
import re
from functools import cache
from importlib import import_module
from itertools import product
from pathlib import Path

import interface
import numpy as np
import pandas as pd
import pytest
from conftest import assert_examples_print, finish, start, succeed
from released import FIRST, RELEASES, SECOND, THIRD, check_out_package, released, released_files

from cpso_lite import compare, run
from cpso_study.display import regression_table
from cpso_study.experiment import collection, store
from cpso_study.experiment.batch import IDENTITY
from cpso_study.paths import ARCHIVE, NOTEBOOKS, ROOT
from cpso_study.replication import evaluated_points

STUDIES = ["zielinski2006", "mezura2009", "munoz2005", "cagnina2007", "tang2016", "comparison"]
PAGES = [
    *product(RELEASES, ["README.md", "docs/your-problem.md", "docs/adding-a-paper.md"]),
    *product([SECOND, THIRD], ["docs/your-solver.md"]),
    (THIRD, "docs/replicating.md"),
]
PNG = b"\x89PNG\r\n\x1a\n"
SMALL = "problems, seeds, max_evals, out, workers = 'g06', '0-4', 400, 'out', 1"
COMPARE = f"{SMALL}; solvers, rivals = ['peso'], 'ipso,sr'"
REPLICATE = "solver, table, column, problems, out = 'peso', 'munoz2005', 'peso', 'g11', 'out'"
# Cells that test no claim, and that compute for some time on each problem.
SIDE_EXPERIMENT = r"(seconds|features|disguised|trial)\("
# Made by releases 0.2.0 and 0.3.0, so that undoing them would break those. See docs/upgrading.md.
EARLIER_CHANGES = {
    FIRST: r"(minimize|standings): the default of (tolerance|ahead|behind)"
    r"|tang2016:Settings: \w+ has moved",
    SECOND: r"standings: the default of (ahead|behind)",
}


def test_every_released_name_is_still_there():
    for module, name in interface.released_names():
        interface.look_up(f"{module}:{name}")


def test_every_module_of_the_third_release_can_be_imported():
    for path in released_files(THIRD, "cpso_lite"):
        name = path.removesuffix(".py").removesuffix("/__init__").replace("/", ".")
        if path.endswith(".py") and not re.search("old_names|examples", name):
            import_module(name)
    assert import_module("cpso_lite.experiment.store") is store  # and not a second copy
    exec("from cpso_lite.papers import *", names := {})
    assert "PAPERS" in names and "PAPERS" in dir(import_module("cpso_lite.papers"))


def test_a_module_that_moved_still_runs_as_a_program(tmp_path):
    (tmp_path / "page.html").write_text('<a href="gone.html">a link</a>')
    code, output = finish(start("python", "-m", "cpso_lite.runner.links", tmp_path))
    assert code == 1 and "gone.html" in output and "Traceback" not in output


@pytest.mark.parametrize(
    ("solver", "digest"),
    [
        ("cpso_lite.examples.plain_de:plain_de", "41ed9445bf17"),
        (f"{ROOT}/cpso_lite/examples/plain_de.py:plain_de", "f8b06bc9617f"),
    ],
    ids=["module", "file"],
)
def test_an_example_keeps_its_name_and_its_stored_runs(solver, digest, tmp_path, monkeypatch):
    """The digests are those that release 0.3.0 stored. An upgrade may leave its folder behind."""
    (tmp_path / "cpso_lite" / "examples" / "__pycache__").mkdir(parents=True)
    (tmp_path / "cpso_lite" / "__init__.py").touch()
    monkeypatch.chdir(tmp_path)
    compare(solver, "g08", 0, 200, rivals="none", out="out", workers=1)
    assert digest in store.read(tmp_path / "out" / "results" / "compare.csv").settings[0]


@pytest.mark.parametrize("commit", RELEASES)
def test_every_released_call_still_has_its_arguments(commit, tmp_path):
    tree = check_out_package(commit, tmp_path)
    old = json.loads(succeed("python", interface.__file__, tree, stderr=None))
    assert Path(old["file"]).is_relative_to(tree) and len(old["names"]) > 100
    faults = []
    for path, parameters in old["names"].items():
        try:
            now = interface.parameters_of(interface.look_up(path))
        except AttributeError:
            faults.append(f"{path} is gone")
            continue
        if parameters is not None:
            faults += [f"{path}: {fault}" for fault in interface.broken_calls(parameters, now)]
    if commit in EARLIER_CHANGES:
        faults = [fault for fault in faults if not re.search(EARLIER_CHANGES[commit], fault)]
    assert not faults, "\n".join(faults)
    assert {*old["options"]} <= {*interface.describe()["options"]}


@pytest.mark.parametrize(
    ("new", "fault"),
    [
        (lambda a, b=1, c=2: 0, None),
        (lambda a, c=1: 0, "b is gone"),
        (lambda a, c=2, b=1: 0, "b has moved"),
        (lambda a, *, b=1: 0, "b has moved"),
        (lambda a, b=2: 0, "the default of b is no longer 1"),
        (lambda a, b=1, *, c: 0, "c is new and required"),
    ],
)
def test_a_changed_argument_is_noticed(new, fault):
    signatures = map(interface.parameters_of, (lambda a, b=1: 0, new))
    assert next(interface.broken_calls(*signatures), None) == fault


@pytest.mark.parametrize(("commit", "page"), PAGES)
def test_their_examples_print_what_they_said(commit, page, tmp_path):
    assert_examples_print(released(commit, page), tmp_path)


def code_cells(notebook):
    """The source of each, and whether it holds the parameters."""
    for cell in json.loads(notebook)["cells"]:
        if cell["cell_type"] == "code":
            yield "".join(cell["source"]), "parameters" in cell["metadata"].get("tags", [])


def parameter_names(notebook):
    (source,) = (source for source, is_parameters in code_cells(notebook) if is_parameters)
    return set(re.findall(r"(?m)^(\w+) =", source))


@pytest.fixture
def execute(tmp_path, monkeypatch):
    """In this process, and without drawing pixels, which is much quicker than a kernel."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("matplotlib.figure.Figure.savefig", lambda _, file, **__: file.write(PNG))

    def execute(commit, name, parameters):
        notebook, names = released(commit, f"notebooks/{name}.ipynb"), {}
        today = (NOTEBOOKS / f"{name}.ipynb").read_text("utf-8")
        assert parameter_names(notebook) <= parameter_names(today)
        for source, is_parameters in code_cells(notebook):
            with monkeypatch.context() as patch:
                if "study" in names and re.search(SIDE_EXPERIMENT, source):
                    patch.setattr(names["study"], "problems", ["g06"])
                    patch.setattr(names["study"], "max_evals", 400)
                exec(compile(source, name, "exec"), names)
            if is_parameters:
                exec(parameters, names)
        return names

    return execute


read_once = cache(store.read)


@cache
def archived(name):
    """Five runs of each algorithm on each problem."""
    runs = pd.concat(read_once(path) for path in ARCHIVE.glob(f"*{name}*.csv"))
    runs = runs.drop_duplicates(["algorithm", "problem", "seed"])
    return {pair: part[:5] for pair, part in runs.groupby(["algorithm", "problem"])}


@pytest.mark.parametrize(("name", "commit"), [*product(STUDIES, RELEASES)])
def test_their_notebooks_test_every_claim(commit, name, execute, monkeypatch):
    """On all problems at the paper's budget. What would take hours to compute is stood in for."""

    old = released(commit, f"notebooks/{name}.ipynb").replace(
        "cpso_lite.notebook", "cpso_study.notebook"
    )
    if [*code_cells(old)] == [*code_cells((NOTEBOOKS / f"{name}.ipynb").read_bytes())]:
        pytest.skip("nbval runs the same code at full scale")

    def stand_ins(batches, *_):
        for batch in batches:
            runs = archived(name)[batch.algorithm, batch.problem]
            runs = runs.iloc[np.arange(len(batch.seeds)) % len(runs)]
            identity = dict(zip(IDENTITY, batch.identity, strict=True))
            yield batch, runs.assign(seed=batch.seeds, **identity)

    def as_expected(study, checks):
        return [np.array([regression_table.expected(study, check)]) for check in checks]

    def briefly(algorithm, problem, seeds, max_evals, **settings):
        return run(algorithm, problem, seeds, min(max_evals, 2000), **settings)

    monkeypatch.setattr(store, "read", read_once)
    monkeypatch.setattr(evaluated_points, "run", briefly)
    monkeypatch.setattr(collection, "compute", stand_ins)
    monkeypatch.setattr(regression_table, "fresh_values", as_expected)
    claims = execute(commit, name, "seeds = '0-4'")["study"].claims
    assert len(claims) >= 5
    assert [claim for claim in claims if claim.verdict == "not comparable"] == []


@pytest.mark.parametrize(
    ("commit", "name", "parameters"),
    [
        (FIRST, "zielinski2006", SMALL),
        (THIRD, "munoz2005", SMALL),
        (SECOND, "compare", COMPARE),
        (THIRD, "compare", COMPARE),
        (THIRD, "replicate", f"{REPLICATE}; runs, max_evals, seeds, workers = 30, 400, '0-4', 1"),
    ],
)
def test_their_notebooks_compute_into_a_folder(commit, name, parameters, execute, tmp_path):
    execute(commit, name, parameters)
    assert (tmp_path / "out" / "figures").is_dir()


@pytest.mark.parametrize("commit", [SECOND, THIRD])
def test_their_primers_run(commit, execute):
    assert "primer" in execute(commit, "primer", "")
