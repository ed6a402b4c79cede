"""`cpso-lite run --quick` runs notebooks side by side, and ends in one page that links them."""

import json
import re
import signal
import subprocess
import time
from contextlib import suppress

import nbformat
import psutil
import pytest
from conftest import finish, heed_ctrl_c, posix_only, start, succeed
from page_statements import of_variants, unsupported

from cpso_study.paths import PRIMER
from cpso_study.runner.index import write_index
from cpso_study.runner.links import faults
from cpso_tools import cli

TWO = ["run", "--quick", "munoz2005", "zielinski2006", "--problems", "g08"]
# The system may hand a signal to any thread, and does while one of them is starting a kernel.
CTRL_C_IN_A_THREAD = """
import signal, sys, threading
from cpso_tools.cli import main
threading.Thread(target=lambda: (sys.stdin.read(), signal.raise_signal(signal.SIGINT))).start()
main()
"""


def test_it_ends_by_naming_a_page_with_every_finding(tmp_path):
    small = ["--seeds", "0-1", "--max-evals", 400]
    output = succeed("cpso-lite", *TWO, *small, "--out", tmp_path)
    assert "2 notebooks" in output and output.endswith(f"Open {tmp_path / 'index.html'}\n")
    assert list(faults(tmp_path)) == []
    page = (tmp_path / "index.html").read_text("utf-8")
    assert page.index('href="munoz2005.html"') < page.index('href="zielinski2006.html"')
    assert page.count("Scale: 1 problem, seeds 0-1, 400 evaluations") == 2
    assert page.count("The effect size is the chance") == 1
    for text in (page, output):
        assert text.count("no verdict") == text.count("verdict, from the archive") == 2
    for executed in (nbformat.read(path, as_version=4) for path in tmp_path.glob("*.ipynb")):
        assert unsupported(executed) + of_variants(executed) == []


def test_a_quick_run_has_fewer_seeds_only_where_no_table_is_matched(tmp_path, command, monkeypatch):
    plans = {}
    monkeypatch.setattr(cli, "_execute", lambda planned, *_: plans.update(planned))
    for given, seeds in [([], [None, "0-9"]), (["--seeds", "0-49"], ["0-49"] * 2)]:
        command("run", "--quick", "munoz2005", "tang2016", *given, "--out", tmp_path)
        assert [plan.get("seeds") for plan in plans.values()] == seeds


def test_the_primer_comes_first_and_is_not_scaled(tmp_path, command, monkeypatch):
    plans = {}
    monkeypatch.setattr(cli, "_execute", lambda planned, *_: plans.update(planned))
    assert command("run", "--quick", "--seeds", "0-1", "--out", tmp_path)[0] == 0
    assert next(iter(plans.items())) == (PRIMER, {})
    for name in ("comparison", "munoz2005", "primer"):
        (tmp_path / f"{name}.html").touch()
        executed = {"cells": [], "metadata": {"papermill": {}}}
        (tmp_path / f"{name}.ipynb").write_text(json.dumps(executed))
    page = write_index(tmp_path).read_text("utf-8")
    assert re.findall('href="(.*?).html"', page) == ["primer", "munoz2005", "comparison"]


def test_an_index_of_the_users_own_stays(tmp_path):
    (tmp_path / "index.html").write_text("mine")
    assert write_index(tmp_path) is None and (tmp_path / "index.html").read_text() == "mine"


@posix_only
@pytest.mark.parametrize("receiver", ["process", "thread"])
def test_ctrl_c_stops_every_kernel(receiver, tmp_path):
    endless = (*TWO, "--max-evals", "1e9", "--out", tmp_path)
    program = ["cpso-lite"] if receiver == "process" else ["python", "-c", CTRL_C_IN_A_THREAD]
    process = start(*program, *endless, preexec_fn=heed_ctrl_c, stdin=subprocess.PIPE)
    kernels = []
    while len(kernels) < 2 and process.poll() is None:
        time.sleep(0.1)
        children = psutil.Process(process.pid).children()
        with suppress(psutil.NoSuchProcess):  # a library's short-lived helper
            kernels = [each for each in children if "ipykernel_launcher" in each.cmdline()]
    if receiver == "process":
        process.send_signal(signal.SIGINT)
    code, output = finish(process)  # which closes its input
    assert code == 130 and "Interrupted" in output and "Traceback" not in output
    assert not psutil.wait_procs(kernels, timeout=20)[1]
