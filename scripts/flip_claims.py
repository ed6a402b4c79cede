"""Show that each claim about runs can come out either way: `flip_claims.py [NOTEBOOK ...]`.

A notebook's code runs on the archive. Each of its tests is then handed falsified runs, until it
has both held and failed.
"""

import io
import sys
from collections.abc import Iterator
from contextlib import redirect_stdout, suppress
from typing import Any

import nbformat
import numpy as np
import pandas as pd

from cpso_study.papers import PAPERS
from cpso_study.paths import NOTEBOOKS
from cpso_study.replication.study import Study, TestOfRuns

TRIES = 150


def falsified(runs: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """The true runs; then, in turn, with algorithms or problems mixed up, or one made extreme."""
    rng = np.random.default_rng(0)
    yield runs
    for _ in range(TRIES // 3):
        for column in ("variant", "problem"):
            names = runs[column].unique()
            mixed = dict(zip(names, rng.permutation(names), strict=True))
            yield runs.assign(**{column: runs[column].map(mixed)})
        one = runs.variant == rng.choice(runs.variant.unique())
        gain = rng.choice([-1e6, 1e6])
        f = runs.f.mask(one, gain + rng.choice([1e-7, 1e5]) * rng.normal(size=len(runs)))
        yield runs.assign(
            f=f,
            feasible=runs.feasible.mask(one, rng.random() < 0.8),
            success=runs.success.mask(one, gain < 0),
            error=runs.error + f - runs.f,
            first_feasible_evals=runs.first_feasible_evals.mask(one, f),
            progress_ratio=runs.progress_ratio.mask(one, -f),
        )


def can_flip(test: TestOfRuns, runs: pd.DataFrame) -> bool:
    seen = set()
    for altered in falsified(runs):
        with suppress(KeyError, IndexError, ValueError):  # the mix-up may remove runs that it needs
            seen.add(bool(test(altered)[0]))
        if len(seen) == 2:
            return True
    return False


def study_of(name: str) -> Study:
    names: dict[str, Any] = {}
    with redirect_stdout(io.StringIO()):
        for cell in nbformat.read(NOTEBOOKS / f"{name}.ipynb", as_version=4).cells:
            if cell.cell_type == "code" and not cell.source.startswith("regression_check"):
                exec(cell.source, names)
    return names["study"]


if __name__ == "__main__":
    stuck = []
    for name in sys.argv[1:] or [name for name in PAPERS if name != "comparison"]:
        study = study_of(name)
        runs = study.under(study.fitting[0])
        fixed = [text for text, test in study.tests.items() if not can_flip(test, runs)]
        print(
            f"{name}: {len(study.tests) - len(fixed)} of {len(study.tests)} tests both held and "
            "failed"
        )
        stuck += fixed
    if stuck:
        sys.exit("\n".join(["These tests gave the same outcome on all falsified runs:", *stuck]))
