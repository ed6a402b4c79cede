"""`make bench`: prints the tables of docs/speed.md. Leave the machine otherwise idle."""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # before NumPy loads

import platform
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import chdir
from functools import partial
from importlib.metadata import version
from multiprocessing import get_context

import numpy as np
import psutil
from scipy.stats import gmean

from benchmarks import peers
from benchmarks.markdown import print_table
from cpso_lite import run
from cpso_lite.algorithms import ALGORITHMS
from cpso_lite.problems import CEC2006
from cpso_study.experiment.batch import Batch
from cpso_study.experiment.workers import compute

REPEATS = 3
CONTENDERS: dict[str, Callable[[str], int]] = {
    "cpso-lite's `zielinski-pso`, 25 runs together": peers.ours,
    "pygmo, with its fastest variant": peers.pygmo,
    "pygmo, with its default variant": partial(peers.pygmo, variant=5),
    "pyswarms": peers.pyswarms,
    "pymoo": peers.pymoo,
    "Our problems alone, without an algorithm": peers.problem_alone,
    "`zielinski-pso`, a single run": partial(peers.ours, runs=1),
}


def rate(job: Callable[[], int]) -> float:
    start = time.perf_counter()
    return job() / (time.perf_counter() - start)


def against_peers() -> None:
    """The contenders take turns on each problem, so that a slow spell hits them alike."""
    turns = [
        [[rate(partial(job, name)) for job in CONTENDERS.values()] for name in CEC2006]
        for _ in range(REPEATS)
    ]
    rates = np.max(turns, axis=0)
    leads = rates[:, :1] / rates
    print_table(
        ["Library", "Evaluations a second", "Our rate divided by this one", "Range of that ratio"],
        (
            (
                name,
                f"{gmean(own):,.0f}",
                f"{gmean(lead):.3g}",
                f"{min(lead):.3g} to {max(lead):.3g}",
            )
            for name, own, lead in zip(CONTENDERS, rates.T, leads.T, strict=True)
        ),
    )


def each_algorithm() -> None:
    def job(name: str) -> int:
        runs = 2 if name == "scipy-de" else 25  # it makes one run at a time
        budget = 1_000 if name == "aessr" else 50_000  # it sorts once an evaluation
        return int(run(name, "g07", range(runs), budget).evals.sum())

    rows = ((f"`{name}`", f"{rate(partial(job, name)):,.0f}") for name in ALGORITHMS)
    print_table(["Algorithm, on g07", "Evaluations a second"], rows)


def peak_bytes() -> int:
    if sys.platform == "win32":
        return psutil.Process().memory_info().peak_wset
    import resource

    unit = 1 if sys.platform == "darwin" else 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit


def footprint(algorithm: str, seeds: int, budget: int) -> tuple[str, ...]:
    start = time.perf_counter()
    run(algorithm, "g20", range(seeds), budget)
    seconds = time.perf_counter() - start
    megabytes = peak_bytes() / 2**20
    return f"`{algorithm}`", f"{seeds}", f"{budget:,}", f"{seconds:.1f}", f"{megabytes:.0f}"


def scaling() -> None:
    """On the largest problem, each row in a new process."""
    jobs = [("zielinski-pso", *scale) for scale in ((25, 50_000), (250, 50_000), (25, 500_000))]
    # A spawned process would inherit this one's peak on Linux, but Windows can only spawn.
    context = get_context("spawn" if sys.platform == "win32" else "forkserver")
    with ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool:
        rows = pool.map(footprint, *zip(*jobs, ("sr", 64, 10_000), strict=True))
        print_table(["Algorithm", "Seeds", "Evaluations a run", "Seconds", "Peak MB"], rows)


def two_workers() -> None:
    batches = [Batch.plan("zielinski-pso", name, range(25), 100_000) for name in CEC2006]

    def job(workers: int) -> int:
        return sum(int(runs.evals.sum()) for _, runs in compute(batches, workers, None))

    one, two = np.max([[rate(partial(job, n)) for n in (1, 2)] for _ in range(2)], axis=0)
    rows = [("1", f"{one:,.0f}", "1"), ("2", f"{two:,.0f}", f"{two / one:.2f}")]
    print_table(["Workers", "Evaluations a second", "Speed-up"], rows)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    libraries = ", ".join(f"{n} {version(n)}" for n in ("numpy", "pygmo", "pyswarms", "pymoo"))
    print(f"Python {platform.python_version()} on {platform.machine()}; {libraries}\n")
    with tempfile.TemporaryDirectory() as folder, chdir(folder):  # pyswarms writes a log
        against_peers()
    each_algorithm()
    scaling()
    two_workers()
