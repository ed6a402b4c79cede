"""Computing batches on this machine's cores, or on a Dask cluster."""

import logging
import os
import re
import threading
import time
import uuid
from collections import defaultdict
from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

import joblib
import pandas as pd
import psutil

from cpso_lite.errors import InputError
from cpso_study.experiment.batch import Batch, Finished
from cpso_study.experiment.messages import Say, to_stderr
from cpso_study.paths import PACKAGE

CONNECT_SECONDS = 5
WORKER_SECONDS = 60
PROGRESS_BAR = "{desc:<14}{percentage:3.0f}% |{bar:30}| {elapsed} so far, {remaining} left"


def compute(
    batches: Sequence[Batch],
    workers: int | None,
    scheduler: str | None,
    timeout: float | None = None,
    say: Say = to_stderr,
) -> Finished:
    """Each batch with its runs, as it ends. The longest start first.

    `timeout` is for each run of a user's solver, and `say` names one that has gone quiet.
    """
    batches = sorted(batches, key=lambda batch: -batch.cost)
    # With one worker a function stays in the caller's process, where a debugger reaches it.
    alone = workers == 1 and not (timeout or scheduler)
    here = [batch for batch in batches if batch.stays_here or (alone and batch.is_of_function)]
    away = [batch for batch in batches if batch not in here]
    if away and scheduler:
        yield from _on_cluster(away, scheduler, timeout, say)
    elif away:
        yield from _on_this_machine(away, workers or joblib.cpu_count(), timeout, say)
    yield from map(_finish, here)


def _on_this_machine(
    batches: Sequence[Batch], workers: int, timeout: float | None, say: Say
) -> Finished:
    by_pool = defaultdict(list)
    for batch in batches:
        by_pool[batch.own_pool].append(batch)
    for pool, some in by_pool.items():
        if pool:
            yield from pool(some, workers, timeout, say)
    if by_pool[None]:
        yield from _on_cores(by_pool[None], workers)


def _finish(batch: Batch) -> tuple[Batch, pd.DataFrame]:
    return batch, batch.compute()


def _finish_on_dask(batch: Batch, timeout: float | None, topic: str) -> tuple[Batch, pd.DataFrame]:
    from distributed import get_worker

    if not batch.own_pool:
        return _finish(batch)
    ((_, runs),) = batch.own_pool([batch], 1, timeout, partial(get_worker().log_event, topic))
    return batch, runs


def _on_cores(batches: Sequence[Batch], workers: int) -> Finished:
    count = min(workers, len(batches))
    # Workers are reused while these arguments stay the same, so an edit starts new ones.
    watch = {"initializer": _die_with, "initargs": (os.getpid(), _last_edit())}
    with joblib.parallel_config("loky", inner_max_num_threads=1, **watch):
        pool = joblib.Parallel(count, return_as="generator_unordered", batch_size=1)
    try:
        with _variable("PYTHONSAFEPATH", "1"):  # or a random.py in the working folder is imported
            yield from pool(map(joblib.delayed(_finish), batches))
    except BrokenExecutor as error:
        raise InputError(
            f"a worker process died ({_cause_of_death(error)}); repeat the command to go on"
        ) from error


def _last_edit() -> int:
    paths = PACKAGE.rglob("*.py")
    return sum(path.stat().st_mtime_ns for path in paths if path.exists())


@contextmanager
def _variable(name: str, value: str) -> Iterator[None]:
    """An environment variable, for the processes that start meanwhile."""
    before = os.environ.get(name)
    os.environ[name] = value
    try:
        yield
    finally:
        os.environ.pop(name, None)
        if before is not None:
            os.environ[name] = before


def _cause_of_death(error: BrokenExecutor) -> str:
    if error.__cause__:
        return str(error.__cause__).strip("'\"\n ").splitlines()[-1]
    codes = re.search(r"exit codes of the workers are \{(.*)\}", str(error))
    if not codes or "SIGKILL" in codes[1]:
        return "killed, or out of memory"
    return (
        f"it ended with {codes[1]}; with --workers 1 the runs stay in this process, which shows why"
    )


def _die_with(parent: int, last_edit: int) -> None:
    """A worker would otherwise outlive a parent that is killed outright."""

    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.2)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError("a scheduler needs Dask: pip install '.[cluster]' in the clone") from error
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address} ({error})") from error


def _on_cluster(
    batches: Sequence[Batch], address: str, timeout: float | None, say: Say
) -> Finished:
    """Results come back over the network, and Dask repeats the batches of a worker that dies."""
    with connect(address) as client:
        from distributed import KilledWorker, as_completed

        try:
            client.wait_for_workers(1, timeout=WORKER_SECONDS)
            topic = uuid.uuid4().hex
            client.subscribe_topic(topic, lambda event: say(event[1]))
            futures = [
                client.submit(
                    _finish_on_dask, batch, timeout, topic, pure=False, priority=batch.cost
                )
                for batch in batches
            ]
            for future in as_completed(futures, loop=client.loop):
                yield future.result()
        except KilledWorker as error:
            raise InputError(
                "Dask's workers keep dying on one batch of runs: see their logs, and repeat the "
                "command"
            ) from error
        except (CancelledError, OSError) as error:
            if isinstance(error, TimeoutError) and client.status == "running":
                raise InputError(
                    f"the Dask scheduler at {address} has no workers: start some, and repeat the "
                    "command"
                ) from error
            raise InputError(
                f"lost the Dask scheduler at {address}; repeat the command to go on"
            ) from error
