"""Faults, shards and clusters, with real processes."""

import json
import os
import signal
import socket
import time
import uuid
from contextlib import suppress

import psutil
import pytest
from conftest import BARE, finish, heed_ctrl_c, posix_only, start, write_notebook

from cpso_lite import run
from cpso_study.experiment import store
from cpso_study.replication.study import Study

PROBLEMS, SEEDS, BUDGET = ["g06", "g08", "g11", "g24"], range(2), 60_000


def job(notebook, *more):
    scale = ["--problems", ",".join(PROBLEMS), "--seeds", "0-1", "--max-evals", BUDGET]
    return ["run", notebook, "--out", notebook.parent / "out", *scale, *more]


@pytest.fixture(scope="module")
def unbroken():
    names = ("zielinski-pso", "zielinski-pso-100")
    frames = [run(name, problem, SEEDS, BUDGET) for name in names for problem in PROBLEMS]
    return [(row.f, list(row.x), row.trace) for frame in frames for row in frame.itertuples()]


def results(notebook):
    runs = store.read(notebook.parent / "out" / "results" / "zielinski2006.csv")
    return [(row.f, list(row.x), row.trace) for row in runs.itertuples()]


def resumed(notebook, capsys):
    """What the notebook's cells print when they run again, here and without a kernel."""
    Study("zielinski2006", PROBLEMS, SEEDS, BUDGET, notebook.parent / "out", workers=1).run()
    return capsys.readouterr().out


def batches(notebook):
    return sorted(notebook.parent.glob("out/batches/*/*.csv"))


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.005)


def alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE


@posix_only
@pytest.mark.parametrize("fault", ["ctrl-c", "kill -9", "dead worker"])
def test_the_same_command_goes_on_after(fault, bare, unbroken, succeeds, capsys):
    process = start("cpso-lite", *job(bare, "--workers", 2), preexec_fn=heed_ctrl_c)
    wait_until(lambda: batches(bare))
    family = psutil.Process(process.pid).children(recursive=True)
    workers = [member for member in family if "LokyProcess" in " ".join(member.cmdline())]
    for worker in workers:  # or a fast machine might finish before the fault
        worker.suspend()
    if fault == "ctrl-c":
        os.killpg(process.pid, signal.SIGINT)
    else:
        (process if fault == "kill -9" else workers.pop()).kill()
    time.sleep(0.3)
    for worker in workers:
        with suppress(psutil.NoSuchProcess):
            worker.resume()
    code, output = finish(process)
    assert code != 0 and "Traceback" not in output
    assert {"ctrl-c": "Interrupted", "kill -9": "", "dead worker": "worker process died"}[
        fault
    ] in output
    wait_until(lambda: not any(map(alive, family)), seconds=30)

    kept = len(batches(bare)) * len(SEEDS)
    again = succeeds(*job(bare, "--workers", 1)) if fault == "kill -9" else resumed(bare, capsys)
    assert f"Loaded {kept} runs" in again
    assert results(bare) == unbroken


@posix_only
def test_a_full_disk_and_then_a_truncated_file(bare, unbroken, succeeds):
    import resource

    def fill_disk():  # a batch fits, and the file of all results does not
        resource.setrlimit(resource.RLIMIT_FSIZE, (8_000, 8_000))

    code, output = finish(start("cpso-lite", *job(bare, "--workers", 1), preexec_fn=fill_disk))
    assert code == 1 and "make room" in output and "Traceback" not in output
    assert len(batches(bare)) == 8 and not list(bare.parent.rglob("*.part"))

    cut = batches(bare)[0]
    cut.write_bytes(cut.read_bytes()[:-50])
    output = succeeds(*job(bare, "--workers", 1))
    assert f"{cut.name} is truncated" in output and "computed 2." in output
    assert results(bare) == unbroken


def test_an_index_that_cannot_be_written_hides_no_outcome(bare, succeeds):
    (bare.parent / "out" / "index.html").mkdir(parents=True)
    output = succeeds(*job(bare, "--workers", 1))
    assert "bare.html" in output and "index of the pages was not updated" in output


def test_a_failed_notebook_shows_its_error_and_stops_no_other(bare, tmp_path, command):
    failing = ["print('so', 'far')", "pass", "raise KeyError('<script>' + 'boom')"]
    broken = write_notebook(tmp_path / "broken.ipynb", failing)
    newer = tmp_path / "out" / "batches" / "tang2016" / "newer.csv"
    newer.parent.mkdir(parents=True)
    newer.write_text("format,novelty\n2,yes\n")
    refused = write_notebook(
        tmp_path / "refused.ipynb", [cell.replace("zielinski2006", "tang2016") for cell in BARE]
    )
    code, output = command(*job(broken, refused, bare, "--workers", 1, "--max-evals", 200))
    assert code == 1 and "broken FAILED: KeyError: '<script>boom'" in output
    page = (tmp_path / "out" / "broken.html").read_text("utf-8")
    assert "so far" in page and "<script>boom" not in page
    assert "has results format 2" in output and newer.read_text() == "format,novelty\n2,yes\n"
    assert len(results(bare)) == 16


def test_a_kernel_that_dies_leaves_its_page(tmp_path, command):
    dying = write_notebook(
        tmp_path / "dying.ipynb", ["print('so', 'far')", "", "import os; os._exit(1)"]
    )
    code, output = command(*job(dying))
    assert code == 1 and "repeat the command to resume from the stored runs" in output
    assert "so far" in (tmp_path / "out" / "dying.html").read_text("utf-8")


def test_shards_share_a_folder(bare, unbroken, tmp_path, capsys):
    values = {"problems": "g06,g08,g11,g24", "seeds": 1, "max_evals": "6e4", "workers": 1}
    options = [word for item in (values | {"out": "out"}).items() for word in ("-p", *item)]
    shards = [
        start("cpso-lite", *job(bare, "--seeds", 0, "--workers", 1)),
        start("papermill", bare, "shard.ipynb", *options, cwd=tmp_path),
    ]
    assert [finish(shard)[0] for shard in shards] == [0, 0]
    assert "Loaded 16 runs from the output folder and computed 0" in resumed(bare, capsys)
    assert results(bare) == unbroken


def test_a_kernel_that_loses_its_port_is_started_again(bare, tmp_path, succeeds, monkeypatch):
    # The first kernel finds its shell port taken, as if another shard had got there first.
    (tmp_path / "sitecustomize.py").write_text(
        "import json, os, socket, sys\n"
        "if 'ipykernel_launcher' in sys.orig_argv and not os.path.exists('raced'):\n"
        "    open('raced', 'w').close()\n"
        "    port = json.load(open(sys.orig_argv[sys.orig_argv.index('-f') + 1]))['shell_port']\n"
        "    rival = socket.create_server(('127.0.0.1', port))\n"
    )
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    succeeds(*job(bare, "--max-evals", 200, "--workers", 1))
    assert (tmp_path / "raced").exists() and len(results(bare)) == 16


def test_a_cluster_that_loses_a_worker_and_then_its_scheduler(bare, unbroken, tmp_path):
    def dask(*arguments):
        folder = tmp_path / uuid.uuid4().hex  # nothing is shared through the working directory
        folder.mkdir()
        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        return start("dask", *arguments, *local, cwd=folder, stdout=(folder / "log").open("w"))

    card = tmp_path / "scheduler.json"
    cluster = [dask("scheduler", "--port", 0, "--scheduler-file", card)]
    try:
        wait_until(lambda: card.exists() and card.read_text().rstrip().endswith("}"))
        address = json.loads(card.read_text())["address"]
        cluster += [dask("worker", address, "--nthreads", 1, "--no-nanny") for _ in range(2)]
        logs = list(tmp_path.glob("*/log"))
        wait_until(lambda: sum("Registered to" in log.read_text() for log in logs) == 2)
        process = start("cpso-lite", *job(bare, "--scheduler", address))
        wait_until(lambda: batches(bare))
        cluster[1].kill()
        assert len(batches(bare)) < 8
        code, output = finish(process)
        assert code == 0, output
        assert results(bare) == unbroken

        process = start("cpso-lite", *job(bare, "--scheduler", address, "--max-evals", 100_000))
        wait_until(lambda: len(batches(bare)) > 8)
        cluster[0].kill()
        code, output = finish(process)
        assert code == 1 and f"lost the Dask scheduler at {address}; repeat the command" in output
    finally:
        for member in cluster:
            member.kill()
            member.wait()


def test_an_unreachable_scheduler_is_an_error_before_any_work(bare, command, monkeypatch):
    monkeypatch.setattr("cpso_study.experiment.workers.CONNECT_SECONDS", 0.2)
    with socket.socket() as silent:  # ours, and not listening
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        code, output = command(*job(bare, "--scheduler", address))
    assert code == 2 and output.startswith(f"Error: cannot reach a Dask scheduler at {address}")
    assert not (bare.parent / "out").exists()
