"""`make bench`: prints the tables of docs/benchmark.md. `--help` shows how to run a part."""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # before NumPy loads

import hashlib
import json
import sys
import time
import warnings
from contextlib import suppress
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

import click
import numpy as np

from benchmarks.coco_problems import RunEnded, trials
from benchmarks.coco_solvers import SOLVERS, Solver, ours
from benchmarks.markdown import print_table


class Row(NamedTuple):
    kind: str
    dim: int
    per_variable: int  # evaluations

    def __str__(self) -> str:
        return f"{self.kind}, {self.dim}-D, {self.per_variable:,}"


class Result(NamedTuple):
    """Means over the problems."""

    share: float
    evaluations: float
    seconds: float


LONGEST = Row("smooth", 5, 10_000)  # the default limit of `minimize`
ROWS = [
    *(Row("smooth", *scale) for scale in ((5, 100), (5, 1000), (10, 1000))),
    LONGEST,
    *(Row(kind, 5, n) for kind in ("noisy", "kinked", "piecewise constant") for n in (100, 1000)),
]
MOST_PER_VARIABLE = {"COBYQA": 100, "`cma`": 1000}  # more would take these many minutes a row
VERSIONS = ", ".join(f"{n} {version(n)}" for n in ("coco-experiment", "numpy", "scipy", "cma"))
HERE = Path(__file__).parent
STORED = HERE.parent / "runs" / "bench"
FORMATS = {"Share of targets": "{:.2f}", "Evaluations": "{:,.0f}", "CPU seconds": "{:.2f}"}


def measure(solver: Solver, row: Row, instance: int, seed: int, to_the_end: bool = False) -> Result:
    results = []
    for trial in trials(*row, instance):
        trial.ends_at_last_target = not to_the_end
        start = time.process_time()
        with suppress(RunEnded):
            solver(trial, seed)
        results.append((trial.score, trial.spent, time.process_time() - start))
    return Result(*np.mean(results, axis=0))


def measure_peer(name: str, row: Row, instance: int, seed: int) -> Result:
    """The peers take most of the time, so results are reused until a source or version changes."""
    sources = [(HERE / f"coco_{part}.py").read_text("utf-8") for part in ("problems", "solvers")]
    key = repr([name, tuple(row), instance, seed, VERSIONS, *sources])
    path = STORED / f"{hashlib.sha256(key.encode()).hexdigest()[:16]}.json"
    if not path.exists():
        result = measure(SOLVERS[name], row, instance, seed)
        STORED.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(result), "utf-8")
    return Result(*json.loads(path.read_bytes()))


def against_peers(rows: list[Row], whole: bool, instance: int, seed: int) -> None:
    results = {}
    for row in rows:
        for name, solver in SOLVERS.items():
            if whole or row.per_variable <= MOST_PER_VARIABLE.get(name, np.inf):
                run = partial(measure, ours) if solver is ours else partial(measure_peer, name)
                results[row, name] = run(row, instance, seed)
                print(row, name, *np.round(results[row, name], 3), sep="; ", file=sys.stderr)
    for i, (title, form) in enumerate(FORMATS.items()):
        cells = {key: form.format(result[i]) for key, result in results.items()}
        lines = ([str(row), *(cells.get((row, name), "") for name in SOLVERS)] for row in rows)
        print_table([title, *SOLVERS], lines)


def automatic_stop(instance: int, seed: int) -> None:
    """No run ends at its last target here, since a user's would not."""
    calls: dict[str, Solver] = {
        "`max_evals=50_000`": ours,
        "No `max_evals`": partial(ours, stops_by_itself=True),
    }
    results = {name: measure(call, LONGEST, instance, seed, True) for name, call in calls.items()}
    lines = ([name, *map(str.format, FORMATS.values(), means)] for name, means in results.items())
    print_table(["", *FORMATS], lines)


@click.command()
@click.option(
    "--row", "chosen", type=click.IntRange(1, len(ROWS)), multiple=True, help="Only this."
)
@click.option("--whole", is_flag=True, help="Fill the cells that take long, too.")
@click.option("--instance", type=click.IntRange(1), default=1, help="COCO's; by default 1.")
@click.option("--seed", type=click.IntRange(0), default=0)
def main(chosen: tuple[int, ...], whole: bool, instance: int, seed: int) -> None:
    """`minimize` and its peers on COCO's bbob-constrained problems."""
    warnings.simplefilter("ignore")
    print(VERSIONS, end="\n\n")
    rows = [ROWS[number - 1] for number in chosen] or ROWS
    against_peers(rows, whole, instance, seed)
    if LONGEST in rows:
        automatic_stop(instance, seed)


if __name__ == "__main__":
    main()
