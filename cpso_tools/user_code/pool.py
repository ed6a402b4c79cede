"""Computing the batches of users' solvers, each solver in supervised processes of its own."""

from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from queue import Empty, SimpleQueue
from typing import Any

import pandas as pd

from cpso_study.experiment.batch import Batch, Finished
from cpso_study.experiment.messages import Say
from cpso_tools.user_code.supervisor import Supervisor


def supervised(batches: list[Any], workers: int, timeout: float | None, say: Say) -> Finished:
    """A thread waits on each process. One solver follows another, so that few have to start."""
    solvers = [*dict.fromkeys(batch.solver.code for batch in batches)]
    threads = ThreadPoolExecutor(workers)
    ended: SimpleQueue[Future[Any]] = SimpleQueue()
    try:
        with Supervisor(timeout, say) as supervisor:
            for batch in sorted(batches, key=lambda batch: solvers.index(batch.solver.code)):
                job = threads.submit(_finish, replace(batch, supervisor=supervisor))
                job.add_done_callback(ended.put)
            for _ in batches:
                yield _next_of(ended).result()
    finally:
        threads.shutdown(cancel_futures=True)


def _finish(batch: Batch) -> tuple[Batch, pd.DataFrame]:
    return batch, batch.compute()


def _next_of(ended: SimpleQueue[Future[Any]]) -> Future[Any]:
    while True:
        try:  # in short spells: a Ctrl-C on another thread does not wake this one
            return ended.get(timeout=0.2)
        except Empty:
            continue
