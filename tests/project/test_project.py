"""The files that must stay in step with each other."""

import ast
import doctest
import inspect
import json
import re
import shlex
import tomllib

import pytest
import yaml
from conftest import assert_examples_print, succeed
from packaging.requirements import Requirement

import cpso_lite
from cpso_study.display.scoreboard import scoreboard
from cpso_study.paths import NOTEBOOKS, PACKAGES, ROOT
from cpso_tools.cli import cli

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]
MAKEFILE = (ROOT / "Makefile").read_text()
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text("utf-8"))


def test_the_conda_environment_has_the_same_dependencies():
    listed = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    wanted = [*PROJECT["dependencies"], *PROJECT["optional-dependencies"]["lab"]]
    python, *from_conda = listed[:-2]
    assert python == f"python{PROJECT['requires-python']}"
    assert sorted(from_conda + listed[-1]["pip"][:-1]) == sorted(wanted)


def test_the_pins_satisfy_the_dependencies():
    pins = dict(re.findall(r"(?m)^([\w-]+)==(\S+)", (ROOT / "requirements.txt").read_text()))
    for requirement in map(Requirement, PROJECT["dependencies"]):
        assert pins[requirement.name] in requirement.specifier


def test_the_citation_has_the_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == cpso_lite.__version__


def test_the_scoreboard_is_that_of_the_archive():
    assert scoreboard() in (ROOT / "README.md").read_text("utf-8")


def test_few_names_are_exported():
    names = ["Problem", "compare", "get_problem", "minimize", "replicate", "run"]
    assert sorted(cpso_lite.__all__) == names


@pytest.mark.parametrize("name", cpso_lite.__all__)
def test_each_export_has_an_example_that_holds(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {each: getattr(cpso_lite, each) for each in cpso_lite.__all__}
    text, runner = inspect.getdoc(names[name]), doctest.DocTestRunner()
    failed, tried = runner.run(doctest.DocTestParser().get_doctest(text, names, name, None, 0))
    assert "Parameters\n-----" in text and tried and not failed


def test_the_readmes_table_has_one_failing_design(command):
    code, output = command("verify", ROOT / "data" / "example" / "truss.csv", "--json")
    assert code == 1 and [each["verdict"] for each in json.loads(output)] == ["ok", "ok", "fails"]


def test_the_map_has_every_folder():
    sections = (ROOT / "docs/package.md").read_text("utf-8").split("\n## ")[0]
    listed = re.findall(r"(?m)^ *(\w+)/ ", sections)
    folders = [path.parent for package in PACKAGES for path in package.glob("*/__init__.py")]
    assert sorted(listed) == sorted(path.name for path in (*PACKAGES, *folders))


def code_of(notebook):
    cells = json.loads(notebook.read_bytes())["cells"]
    return "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")


@pytest.mark.parametrize("path", sorted(NOTEBOOKS.glob("*.ipynb")), ids=lambda path: path.stem)
def test_a_notebook_imports_helpers_from_one_module(path):
    """Beside the exports, it may show parts of its paper's algorithm."""
    allowed = {"cpso_lite", "cpso_study.notebook", f"cpso_lite.algorithms.{path.stem}"}
    if path.stem in ("compare", "replicate"):
        allowed.add("cpso_tools.notebook")
    assert set(re.findall(r"(?m)^\s*(?:from|import) (cpso_[\w.]+)", code_of(path))) <= allowed


def test_a_papers_notebook_loads_no_tool(tmp_path):
    """Also by the module from which those of release 0.3.0 import."""
    program = (
        "import sys; from cpso_lite.notebook import Study, summary\n"
        "study = Study('zielinski2006', 'g08', 0, 200, 'out', False, 1)\n"
        "study.run(); summary.conclude(study); print(*sys.modules)"
    )
    loaded = succeed("python", "-c", program, cwd=tmp_path).split()
    assert "cpso_study.notebook" in loaded
    assert [name for name in loaded if name.startswith("cpso_tools")] == []


def test_nothing_imports_a_posix_module_on_loading():
    folders = *PACKAGES, ROOT / "tests", ROOT / "scripts", ROOT / "benchmarks"
    for path in (path for folder in folders for path in folder.rglob("*.py")):
        top = [node for node in ast.parse(path.read_bytes()).body if isinstance(node, ast.Import)]
        names = {alias.name for node in top for alias in node.names}
        assert not names & {"resource", "fcntl", "pwd", "grp", "termios", "pty"}, path


@every_page
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@every_page
def test_commands_use_options_and_targets_that_exist(page):
    for line in "".join(blocks(page, "sh")).replace("\\\n", "").splitlines():
        match shlex.split(line, comments=True):
            case ["cpso-lite" | ".venv/bin/cpso-lite", name, *arguments]:
                known = {
                    option
                    for p in cli.commands[name].params
                    for option in p.opts + p.secondary_opts
                }
                assert {word for word in arguments if word.startswith("--")} <= known
            case ["make", target, *_]:
                assert re.search(rf"(?m)^[a-z ]*\b{target}\b[a-z ]*:", MAKEFILE)


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.name)
def test_examples_run_and_print_what_they_say(page, tmp_path):
    assert_examples_print(page.read_text("utf-8"), tmp_path)
