"""Executing a user's notebook from a user's folder, and its page."""

import nbformat
import pytest
from conftest import BARE, finish, start, succeed, write_notebook

from cpso_study.runner.page import render

SMALL = ["--problems", "g08,g06", "--seeds", "0-1", "--max-evals", 200]


def test_siblings_are_imported_and_hide_no_library(tmp_path, succeeds):
    (tmp_path / "random.py").write_text("raise SystemExit('not the library')")
    (tmp_path / "in_folder.py").write_text("")
    (tmp_path / "notes").mkdir()
    (tmp_path / "notes" / "beside.py").write_text("")
    write_notebook(tmp_path / "notes" / "own.ipynb", [*BARE, "import beside, in_folder"])
    output = succeed("cpso-lite", "run", "notes/own.ipynb", *SMALL, "--out", "o", cwd=tmp_path)
    assert "computed 8." in output
    assert succeeds("verify", tmp_path / "o").endswith("OK\n")

    cells = nbformat.read(tmp_path / "o" / "own.ipynb", as_version=4).cells
    injected = {}
    exec(next(c.source for c in cells if "injected-parameters" in c.metadata.tags), injected)
    assert injected["out"] == str(tmp_path / "o")  # wherever the copy is run again


@pytest.mark.parametrize(
    ("option", "text", "message"),
    [
        ("-y", "seeds: 1:30", "YAML reads 1:30 as the number 90: write 1-30"),
        ("-f", "seeds: [007, 010]", "YAML reads 010 as the number 8: write 10"),
    ],
)
def test_yaml_in_another_base_is_refused(bare, tmp_path, option, text, message):
    text += "\nproblems: 8\nmax_evals: 100"
    (tmp_path / "p.yaml").write_text(text)
    value = text if option == "-y" else "p.yaml"
    code, output = finish(start("papermill", bare, "o.ipynb", option, value, cwd=tmp_path))
    assert code != 0 and message in output


def test_only_formulas_become_formulas():
    texts = {
        "It costs $5 or **even** $10.": "It costs $5 or <strong>even</strong> $10.",
        "Set `$HOME` and `$PATH`.": "<code>$HOME</code> and <code>$PATH</code>",
        "Quoted: `$a<b$`": "<code>$a&lt;b$</code>",
        r"Escaped \$x\$.": "Escaped $x$.",
        "    echo $A$B": "echo $A$B",
        "```\nkill $$; echo $$\n```": "kill $$; echo $$",
        "So $x_1 * y_1 * z$ and\n$$\\frac{a}{b}\n= 2$$": "<mfrac>",
    }
    cells = [*map(nbformat.v4.new_markdown_cell, texts)]
    page = render(nbformat.v4.new_notebook(cells=cells), "page")
    assert [shown for shown in texts.values() if shown not in page] == []
    assert page.count("<math") == 2 and page.count('display="block"') == 1
