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
from conftest import assert_examples_print
from packaging.requirements import Requirement

import cpso_lite
from cpso_lite.cli import cli
from cpso_lite.display.scoreboard import scoreboard
from cpso_lite.paths import NOTEBOOKS, PACKAGE, ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]
MAKEFILE = (ROOT / "Makefile").read_text()
LAYERS = [
    *("errors", "paths", "problems", "algorithms", "experiment", "papers", "tables", "optimize"),
    *("manuscript", "comparison", "examples", "replication", "__init__", "display", "runner"),
    *("notebook", "cli", "__main__", "old_names"),
]
PUBLISHED_MODEL = ("published_cells", "published_number")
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


def test_imports_point_one_way():
    for path in PACKAGE.rglob("*.py"):
        layer = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        nodes = ast.walk(ast.parse(path.read_bytes()))
        modules = [node.module.split(".") for node in nodes if isinstance(node, ast.ImportFrom)]
        # The model of a published figure lies below the readers, and imports none of them.
        modules = [parts for parts in modules if parts[-1] not in PUBLISHED_MODEL]
        layer = "papers" if path.stem in PUBLISHED_MODEL else layer
        imported = {[*parts, "__init__"][1] for parts in modules if parts[0] == "cpso_lite"}
        assert not imported & set(LAYERS[LAYERS.index(layer) + 1 :]), path


def test_the_map_has_every_folder_in_the_order_of_its_imports():
    listed = re.findall(r"(?m)^\| `(\w+)(?:/|.py)` ", (ROOT / "docs/package.md").read_text("utf-8"))
    listed = listed[: listed.index("old_names") + 1]
    assert listed == [name for name in LAYERS if name in listed]
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} <= {*listed}


@pytest.mark.parametrize("path", sorted(NOTEBOOKS.glob("*.ipynb")), ids=lambda path: path.stem)
def test_a_notebook_imports_helpers_from_one_module(path):
    """Beside the exports, it may show parts of its paper's algorithm."""
    cells = json.loads(path.read_bytes())["cells"]
    code = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    modules = set(re.findall(r"(?m)^\s*(?:from|import) cpso_lite\.([\w.]+)", code))
    assert modules <= {"notebook", f"algorithms.{path.stem}"}


def test_nothing_imports_a_posix_module_on_loading():
    folders = PACKAGE, ROOT / "tests", ROOT / "scripts", ROOT / "benchmarks"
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
