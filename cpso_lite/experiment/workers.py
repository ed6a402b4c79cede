"""Computing batches on this machine's cores, or on a Dask cluster."""

import logging
import os
import threading
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor
from typing import Any

import joblib
import pandas as pd

from cpso_lite.errors import InputError
from cpso_lite.experiment.batch import Batch

CONNECT_SECONDS = 5
WORKER_SECONDS = 60

Finished = Iterator[tuple[Batch, pd.DataFrame]]


def compute(batches: Sequence[Batch], workers: int | None, scheduler: str | None) -> Finished:
    """Each batch with its runs, as it ends. The longest start first."""
    batches = sorted(batches, key=lambda batch: -batch.cost)
    if not batches:
        return iter(())
    return _on_cluster(batches, scheduler) if scheduler else _on_cores(batches, workers)


def _finish(batch: Batch) -> tuple[Batch, pd.DataFrame]:
    return batch, batch.compute()


def _on_cores(batches: Sequence[Batch], workers: int | None) -> Finished:
    count = min(workers or joblib.cpu_count(), len(batches))
    watch = {"initializer": _die_with, "initargs": (os.getpid(),)}
    with joblib.parallel_config("loky", inner_max_num_threads=1, **watch):
        pool = joblib.Parallel(count, return_as="generator_unordered", batch_size=1)
    try:
        yield from pool(map(joblib.delayed(_finish), batches))
    except BrokenExecutor as error:
        raise InputError(
            "a worker process died (killed, or out of memory); repeat the command to go on"
        ) from error


def _die_with(parent: int) -> None:
    """A worker would otherwise outlive a parent that is killed outright."""

    def watch() -> None:
        while os.getppid() == parent:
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


def _on_cluster(batches: Sequence[Batch], address: str) -> Finished:
    """Results come back over the network, and Dask repeats the batches of a worker that dies."""
    with connect(address) as client:
        from distributed import as_completed

        try:
            client.wait_for_workers(1, timeout=WORKER_SECONDS)
        except TimeoutError as error:
            raise InputError(f"the Dask scheduler at {address} has no workers") from error
        futures = [
            client.submit(_finish, batch, pure=False, priority=batch.cost) for batch in batches
        ]
        for _, finished in as_completed(futures, with_results=True, loop=client.loop):
            yield finished
