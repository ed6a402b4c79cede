"""The strict test: do runs differ at all from a published column? See docs/verdicts.md."""

from dataclasses import replace
from math import floor, isfinite, log10

import numpy as np
import pandas as pd

from cpso_lite.problems.problem import Array
from cpso_study.papers.paper import Paper
from cpso_study.replication import verdicts
from cpso_study.replication.published_cells import RATES, PublishedCell
from cpso_study.replication.quantities import counts_for_effect
from cpso_study.replication.samples import SAMPLES, Sample

CAP = 4  # no cell counts for more than p = 1e-4
SPLITS = 20  # halvings of each problem's runs
DRAWS = 4_000  # tables drawn from those halvings
RANGE = (0.005, 0.995)

REPLICATED = "replicated, and told from its rivals"
AMBIGUOUS = "fits, but so does a rival"
NOT_REPLICATED = "not replicated"

Column = dict[str, list[PublishedCell]]  # by problem


def columns(paper: Paper, printed: pd.DataFrame) -> dict[str, Column]:
    """Each algorithm's cells under its id; those of a superseded table under `id, earlier`."""
    republished = set(printed.algorithm[printed.batch == "main"])
    found: dict[str, Column] = {name: {} for name in paper.algorithms}
    for cell in filter(counts_for_effect, verdicts.cells_in(printed)):
        is_superseded = cell.batch == "earlier" and cell.algorithm in republished
        name = f"{cell.algorithm}, earlier" if is_superseded else cell.algorithm
        found.setdefault(name, {}).setdefault(cell.problem, []).append(cell)
    return {name: column for name, column in found.items() if column}


def of_problem(paper: Paper, cells: list[PublishedCell], sample: Sample) -> float:
    """The mean of min(-log10 p, CAP) over the cells that can be tested; a match counts 0."""
    surprises = [
        0 if result.get("verdict") == "matches" else -log10(max(result["p"], 10**-CAP))
        for result in (verdicts.judge(cell, sample, paper) for cell in cells)
        if result.get("p", np.nan) >= 0
    ]
    return sum(surprises) / len(surprises) if surprises else np.nan


def reprinted(cells: list[PublishedCell], sample: Sample) -> list[PublishedCell]:
    """The same cells, had the paper made these runs and published them to the same digits."""
    return [_reprinted(cell, sample) for cell in cells]


def _reprinted(cell: PublishedCell, sample: Sample) -> PublishedCell:
    value, values, violated = sample.figure(cell)
    n = len(values) if cell.measure in SAMPLES else len(sample)
    unit = cell.unit
    std = cell.std
    if cell.measure not in RATES and isfinite(value):
        if "E" in cell.printed.upper() and value and cell.value:
            # Its last digit moves with the exponent.
            shift = floor(log10(abs(value))) - floor(log10(abs(cell.value)))
            unit = max(unit * 10.0**shift, min(unit, 1e-10))
        if unit:
            value = round(value / unit) * unit
    if cell.statistic == "mean" and not np.isnan(std):
        std = float(f"{sample.figure(cell, 'std').value:.3g}")
    return replace(cell, value=value, count=violated, n=n, unit=unit, std=std)


def perfect_range(paper: Paper, column: Column, samples: dict[str, Sample]) -> tuple[float, float]:
    """The misfits of a perfect replication: half of the runs against a table of the other half.

    Problems are independent, so a few splits of each give thousands of whole tables.
    """
    rng = np.random.default_rng(0)
    by_split = np.empty((len(samples), SPLITS))
    for row, (problem, sample) in zip(by_split, samples.items(), strict=True):
        for split in range(SPLITS):
            ours, theirs = map(sample.take, np.array_split(rng.permutation(len(sample)), 2))
            row[split] = of_problem(paper, reprinted(column[problem], theirs), ours)
    tables = np.take_along_axis(by_split, rng.integers(SPLITS, size=(len(samples), DRAWS)), 1)
    low, high = np.quantile(mean(tables), RANGE)
    return low, high


def mean(by_problem: Array) -> Array:
    """The mean misfit over the problems that have a cell to test; NaN if none has."""
    with np.errstate(invalid="ignore"):
        return np.nansum(by_problem, axis=0) / (~np.isnan(by_problem)).sum(axis=0)


def outcome(misfit: float, limit: float, best_rival: float) -> str:
    """The strict test's outcome. `limit` is the highest misfit of a perfect replication."""
    if np.isnan(misfit + limit):
        return "not comparable"
    if misfit > limit:
        return NOT_REPLICATED
    return REPLICATED if best_rival > limit else AMBIGUOUS
