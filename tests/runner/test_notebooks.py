"""The notebooks under papermill. nbval runs them at full scale, on the archive."""

import json
import os

import nbformat
import pytest
from conftest import finish, start
from page_statements import unsupported

from cpso_study.experiment import store
from cpso_study.papers import PAPERS
from cpso_study.paths import NOTEBOOKS
from cpso_study.runner.links import faults


@pytest.mark.parametrize("name", PAPERS)
def test_runs_small_from_any_folder_in_its_own_kernel(name, tmp_path, succeeds, monkeypatch):
    decoy = tmp_path / "jupyter" / "kernels" / "python3"
    decoy.mkdir(parents=True)
    spec = {"argv": ["false"], "display_name": "decoy", "language": "python"}
    (decoy / "kernel.json").write_text(json.dumps(spec))
    odd = "é \"<b>{x}' \\n" if os.name == "posix" else "é {x}'"
    out = tmp_path / odd  # stays text in the injected cell and in the page
    small = ["--problems", "G6", "--seeds", 3, "--max-evals", "4e2", "--workers", 1]
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path / "jupyter"))
    monkeypatch.chdir(tmp_path)
    output = succeeds("run", name, *small, "--out", out)

    assert "Loaded 0 runs" in output and f"{out / name}.html\n" in output
    assert list(faults(out)) == []
    runs = store.read(out / "results" / f"{name}.csv")
    assert list(runs.algorithm) == list(PAPERS[name].algorithms)
    assert set(zip(runs.problem, runs.seed, runs.max_evals, strict=True)) == {("g06", 3, 400)}
    page = (out / f"{name}.html").read_text("utf-8")
    assert "Scale: 1 problem, seeds 3" in page and "<b>{x}" not in page
    assert list(out.glob(f"figures/{name}-*.png"))
    notebook = nbformat.read(out / f"{name}.ipynb", as_version=4)
    cells = notebook.cells
    assert unsupported(notebook) == []
    assert name == "comparison" or f"{name}: no verdict: " in output
    assert not [o for cell in cells for o in cell.get("outputs", []) if o.get("name") == "stderr"]


def test_plain_papermill_refuses_a_misspelt_parameter(tmp_path):
    notebook = NOTEBOOKS / "munoz2005.ipynb"
    code, output = finish(start("papermill", notebook, tmp_path / "o.ipynb", "-p", "seed", 1))
    assert code != 0 and "unknown parameter 'seed'; did you mean 'seeds'?" in output


@pytest.mark.parametrize("name", PAPERS)
def test_is_committed_executed_at_full_scale(name):
    notebook = nbformat.read(NOTEBOOKS / f"{name}.ipynb", as_version=4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    findings = code[0].outputs[0].data["text/html"]
    assert f"seeds 0-{PAPERS[name].runs - 1}," in findings and "and computed 0." in findings
