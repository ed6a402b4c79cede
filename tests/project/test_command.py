"""What holds for every command."""

import pytest
from conftest import copy_packages, succeed

HEAVY = {"pandas", "matplotlib", "joblib", "scipy", "IPython", "nbformat", "papermill", "zmq"}


def loaded_by(program):
    listing = "\nimport sys; print(*sys.modules)"
    return set(succeed("python", "-c", program + listing).splitlines()[-1].split())


def test_the_package_a_problem_and_the_help_load_nothing_heavy():
    assert not HEAVY & loaded_by(
        "import cpso_lite, cpso_tools.cli; cpso_lite.get_problem('g01').evaluate([0] * 13)\n"
        "cpso_tools.cli.cli(['--help'], standalone_mode=False)"
    )


def test_running_an_algorithm_loads_the_small_module_alone():
    modules = loaded_by("import cpso_lite; cpso_lite.run('peso', 'g08', 0, 200)")
    assert "cpso_lite.algorithms" in modules
    assert not {"cpso_study", "cpso_tools", "matplotlib"} & modules


@pytest.mark.parametrize(
    "words",
    [
        "run primer --problems g01",
        "run mine.ipynb --quick",
        "run munoz2005 --scheduler tcp://127.0.0.1:1 --workers 2",
        "compare ipso --problems g08 --scheduler tcp://127.0.0.1:1 --workers 2",
        "verify table.csv --seed 1",
        "verify table.csv --all",
        "verify table.csv --solver mine.py:solve",
        "verify --all --seed 1",
        "verify --runs 25",
    ],
)
def test_an_option_that_does_not_apply_is_refused(command, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "table.csv").write_text("problem,x1,x2\ng08,1.2,4.2\n")
    (tmp_path / "mine.ipynb").touch()
    code, output = command(*words.split())
    option = [word for word in words.split() if word.startswith("--")][-1]
    assert code == 2 and f"{option} does not apply" in output
    assert not (tmp_path / "runs").exists()


@pytest.mark.parametrize("package", ["cpso_study", "cpso_lite"])  # the second as in release 0.3.0
def test_a_paper_joins_by_its_own_files_alone(package, tmp_path):
    copy_packages(tmp_path)
    algorithms, papers = tmp_path / "cpso_lite" / "algorithms", tmp_path / package / "papers"
    algorithm = (algorithms / "zielinski2006.py").read_text("utf-8")
    (algorithms / "new2030.py").write_text(algorithm.replace('"zielinski-', '"new-'))
    papers.mkdir(exist_ok=True)
    (papers / "new2030.py").write_text(
        f"from {package}.papers.paper import Paper\n"
        "PAPER = Paper('new2030', 'A title', ('new-pso',), ('g08',), 5, 500, ('g08',))"
    )
    listing = succeed("python", "-m", "cpso_lite", "list", cwd=tmp_path)
    assert "A title: 1 problems, 5 runs of 500" in listing and "new-pso-100" in listing
    program = f"from {package}.papers import PAPERS; print(*PAPERS)"
    assert "new2030" in succeed("python", "-c", program, cwd=tmp_path)
