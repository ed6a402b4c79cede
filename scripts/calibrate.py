"""Measure the verdict rule on tables whose true algorithm is known, for docs/verdicts.md.

Usage: calibrate.py FOLDER. Fresh runs of three algorithms are computed into FOLDER, or resumed.
"""

import sys
from collections import Counter
from collections.abc import Iterator, Mapping
from math import isnan
from pathlib import Path

import numpy as np
import pandas as pd

from cpso_study.experiment.batch import Batch
from cpso_study.experiment.collection import Collection
from cpso_study.experiment.measures import with_measures
from cpso_study.papers import PAPERS, REPLICATED
from cpso_study.papers.paper import Paper
from cpso_study.replication import misfit, published, record, verdicts
from cpso_study.replication.effect_size import REPLICATED as PASSES
from cpso_study.replication.effect_size import Effect
from cpso_study.replication.misfit import Column
from cpso_study.replication.quantities import effect_of
from cpso_study.replication.samples import Sample
from cpso_study.replication.scores import Scores, archived, with_outsiders

FIRST_SEED = 3000
TABLES = 200
CALIBRATED = "zielinski2006", "mezura2009", "munoz2005"  # three kinds of table
MARGINS = 0.60, 0.62, 0.64, 0.66, 0.68, 0.70

Samples = Mapping[str, Sample]  # by problem


def table_of(column: Column, samples: Samples) -> Column:
    """The column's cells, had the paper made these runs."""
    made = {problem: misfit.reprinted(column[problem], samples[problem]) for problem in column}
    return {p: [cell for cell in cells if not isnan(cell.value)] for p, cells in made.items()}


def of_true_algorithm(column: Column, pool: Samples, runs: int, tables: int) -> Iterator[Effect]:
    """Each time, some of the pool's runs make the table, and as many others are ours."""
    rng = np.random.default_rng(0)
    for _ in range(tables):
        orders = {problem: rng.permutation(len(pool[problem])) for problem in column}
        ours = {p: pool[p].take(order[:runs]) for p, order in orders.items()}
        theirs = {p: pool[p].take(order[-runs:]) for p, order in orders.items()}
        yield effect_of(table_of(column, theirs), ours)


def without(column: Column, *statistics: str) -> Column:
    return {p: [c for c in cells if c.statistic not in statistics] for p, cells in column.items()}


def calibration(paper: Paper, scores: Scores, runs: pd.DataFrame, folder: Path) -> str:
    name = paper.algorithms[0]
    seeds = range(FIRST_SEED, FIRST_SEED + paper.runs)
    plan = [(name, Batch.plan(name, p, seeds, paper.max_evals)) for p in paper.problems]
    fresh = with_measures(Collection(paper.name, folder).gather(plan))
    column = scores.columns[name]

    def samples(runs: pd.DataFrame) -> Samples:
        return {p: Sample.of(runs[runs.problem == p], column[p]) for p in column}

    pool = samples(pd.concat([runs[runs.variant == name], fresh]))
    true = list(of_true_algorithm(column, pool, paper.runs, TABLES))
    passes = np.mean([effect.verdict == PASSES for effect in true])
    alarms = np.mean([bool(effect.differs_on) for effect in true])
    table = table_of(column, samples(fresh))
    wrong = {v: effect_of(table, scores.samples[v]).verdict for v in scores.wrong_effects(name)}
    counts = ", ".join(f"{n} {verdict}" for verdict, n in Counter(wrong.values()).most_common())
    if mistaken := [f"`{variant}`" for variant, verdict in wrong.items() if verdict == PASSES]:
        counts += f"; mistaken for it: {', '.join(mistaken)}"
    return f"| `{name}` | {passes:.1%} | {alarms:.1%} | {counts} |"


def row(name: str, *effects: Effect) -> str:
    return f"| `{name}` | " + " | ".join(f"{effect}, {effect.verdict}" for effect in effects) + " |"


def effect_of_medians(paper: Paper, scores: Scores) -> Iterator[str]:
    for name, variant in zip(paper.algorithms, paper.closest_variants, strict=True):
        column = scores.columns.get(name, {})
        means = without(column, "median")
        if means != column:
            both = effect_of(means, scores.samples[variant]), scores.effect(variant)
            yield row(name, *both)


def effect_of_widening(scores: Scores, name: str) -> Iterator[str]:
    """Without its bests and worsts, a column that publishes no deviation has ours as it is."""
    means = without(scores.columns[name], "best", "worst")
    for variant in (name, f"{name} (closest)"):
        both = effect_of(means, scores.samples[variant]), scores.effect(variant)
        yield row(variant, *both)


def margins() -> str:
    """Which columns would be replicated under other lower margins, from the recorded verdicts."""
    records = filter(None, map(record.archived, REPLICATED))
    effects = {
        name: column.best_fitting
        for recorded in records
        for name, column in recorded.columns.items()
    }
    rows = "| Lower margin | Columns replicated | Those that join |\n|---|---|---|\n"
    before: list[str] = []
    for margin in MARGINS:
        passing = [name for name, effect in effects.items() if effect.verdict_at(margin) == PASSES]
        joining = ", ".join(f"`{name}`" for name in passing if name not in before)
        rows += f"| {margin:.2f} | {len(passing)} of {len(effects)} | {joining} |\n"
        before = passing
    return rows


def main(folder: Path) -> None:
    calibrations: list[str] = []
    medians: list[str] = []
    widened: list[str] = []
    for paper in (PAPERS[name] for name in REPLICATED if not PAPERS[name].reconstruction):
        runs = with_outsiders(paper, archived(paper).query("seed < @paper.runs"))
        scores = Scores(paper, verdicts.printed_cells(paper, published.load(paper.name)), runs)
        medians += effect_of_medians(paper, scores)
        if paper.name == "cagnina2007":  # the paper without deviations
            widened += effect_of_widening(scores, "cpso-shake")
        if paper.name in CALIBRATED:
            calibrations.append(calibration(paper, scores, runs, folder))
    print("| Maker | True algorithm replicated | With a problem that differs | Wrong algorithms |")
    print("|---|---|---|---|", *calibrations, sep="\n")
    print("\n| Column | Means alone | With medians |\n|---|---|---|", *medians, sep="\n")
    print("\n| Runs | Our deviation | Widened |\n|---|---|---|", *widened, sep="\n")
    print("\n" + margins())


if __name__ == "__main__":
    main(Path(sys.argv[1]))
