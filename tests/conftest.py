import gc
import os
import re
import shutil
import signal
import subprocess
import sys
import sysconfig
from pathlib import Path

import nbformat
import numpy as np
import psutil
import pytest

from cpso_study.paths import PACKAGES, SEARCHES

gc.set_threshold(100_000)  # as the command does

DATA = Path(__file__).parent / "data"
BIN = Path(sysconfig.get_path("scripts"))
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals or limits")
# `aessr` sorts its population after every evaluation, so tests of every algorithm shrink it.
SHRUNK = {"aessr": {"swarm_size": 20, "parents": 4, "max_evals": 101}}

# The frame of every notebook without its story, so that tests of the machinery start quickly.
BARE = [
    "from cpso_study.display import summary\n"
    "from cpso_study.replication.study import Study\n"
    "summary.reserve()",
    "problems = seeds = max_evals = out = workers = scheduler = None\nvariants = True",
    'study = Study("zielinski2006", problems, seeds, max_evals, out, variants, workers, scheduler)',
    "study.run()\nsummary.conclude(study)",
]


def copy_packages(folder):
    """A process that starts in `folder` then uses the copies."""
    for package in PACKAGES:
        shutil.copytree(package, folder / package.name)
    shutil.copytree(SEARCHES, folder / "data" / "searches")


def write_notebook(path, sources):
    cells = [nbformat.v4.new_code_cell(source) for source in sources]
    cells[1].metadata.tags = ["parameters"]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel}), path)
    return path


@pytest.fixture
def bare(tmp_path):
    return write_notebook(tmp_path / "bare.ipynb", BARE)


def start(program, *arguments, env=None, **options):
    """A program of this environment, as a process in a session of its own."""
    return subprocess.Popen(
        [sys.executable if program == "python" else BIN / program, *map(str, arguments)],
        env=os.environ | {"PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}"} | (env or {}),
        text=True,
        start_new_session=os.name == "posix",
        **{"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT} | options,
    )


def heed_ctrl_c():
    """A shell's background job ignores it, and so would its children."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def finish(process):
    """The exit code and the output."""
    try:
        output, _ = process.communicate(timeout=400)
    except subprocess.TimeoutExpired:
        for member in [*psutil.Process(process.pid).children(recursive=True), process]:
            member.kill()
        raise
    return process.returncode, output


def succeed(program, *arguments, **options):
    code, output = finish(start(program, *arguments, **options))
    assert code == 0, output
    return output


def assert_examples_print(page, folder):
    """Runs a page's Python blocks. Each print must give what its comment says."""
    program = "\n".join(re.findall(r"(?ms)^```python\n(.*?)^```", page))
    (folder / "example.py").write_text(program, "utf-8")
    promised = re.findall(r"(?m)^print\(.*\)  # (.*)", program)
    process = start("python", "example.py", cwd=folder, stderr=subprocess.PIPE)
    printed, errors = process.communicate(timeout=400)  # a slow machine shows a progress bar
    assert process.returncode == 0 and "Warning" not in errors, errors
    assert promised and printed.splitlines() == promised


@pytest.fixture
def succeeds(command):
    """`cpso-lite` in this process, where it must succeed: returns all output."""

    def call(*arguments):
        code, output = command(*arguments)
        assert code == 0, output
        return output

    return call


@pytest.fixture
def command(monkeypatch, capsys):
    """`cpso-lite` in this process: returns the exit code and all output."""
    from cpso_tools.cli import main

    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["cpso-lite", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code or 0, "".join(capsys.readouterr())

    return call


@pytest.fixture(scope="session")
def cec2017_data(tmp_path_factory):
    """Made-up shifts and matrices for 10 variables, in the layout of the organisers' folder."""
    folder, rng = tmp_path_factory.mktemp("cec2017") / "inputData", np.random.default_rng(0)
    folder.mkdir()
    for number in range(1, 29):
        np.savetxt(folder / f"shift_data_{number}.txt", rng.uniform(-5, 5, (1, 100)))
    for stem in ("M_2", "M1_5", "M2_5", *(f"M_{number}" for number in range(21, 29))):
        np.savetxt(folder / f"{stem}_D10.txt", rng.normal(size=(10, 10)) / 3, newline="\r\n")
    return folder


@pytest.fixture
def read(tmp_path):
    """The plain table of a manuscript with this content."""
    from cpso_tools.tables.reader import Choices, read_results

    def on(content, **choices):
        (tmp_path / "table").write_bytes(content.encode() if isinstance(content, str) else content)
        return read_results(tmp_path / "table", Choices(**choices))

    return on


@pytest.fixture
def judged(read):
    from cpso_tools.checks.review import judge

    return lambda content, **choices: judge(read(content, **choices))


@pytest.fixture
def marks(judged):
    """The verdicts in order: . for ok, X for fails and ? for not checked."""
    signs = {"ok": ".", "fails": "X", "not checked": "?"}
    return lambda content, **choices: "".join(signs[v.verdict] for v in judged(content, **choices))
