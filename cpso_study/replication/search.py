"""The one search over combinations of changes. docs/verdicts.md describes it."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import combinations
from math import ceil
from typing import Any

import numpy as np
import pandas as pd

from cpso_study.experiment.batch import Batch
from cpso_study.experiment.equivalence import brought_up_to_date
from cpso_study.papers.interpretations import Interpretation, Searched, Space, label
from cpso_study.papers.paper import Paper
from cpso_study.replication import misfit
from cpso_study.replication.samples import Sample
from cpso_study.replication.variants import screened_name

KEPT = 1 / 3  # of the interpretations in a race, after each stage
MARGIN = 0.1  # an interpretation within this misfit of the best fits about as well

# Given interpretations and a number of stages: each one's misfit over the screens of those stages.
Score = Callable[[Sequence[Interpretation], int], dict[Interpretation, float]]


def search(space: Space, score: Score) -> Searched:
    """Try all combinations of the main changes, then single changes to the best so far."""
    last = len(space.screens)
    stages: dict[Interpretation, int] = {(): last}
    finalists = score([()], last)
    latest = dict(finalists)

    def race(entrants: Iterable[Interpretation]) -> None:
        """Run the interpretations that are new, dropping the worst after each stage."""
        alive = [entrant for entrant in dict.fromkeys(entrants) if entrant not in stages]
        if not alive:
            return
        for stage in range(1, last + 1):
            misfits = score(alive, stage)
            stages.update(dict.fromkeys(alive, stage))
            latest.update(misfits)
            if stage == last:
                finalists.update(misfits)
            alive = sorted(alive, key=misfits.__getitem__)[: max(2, ceil(KEPT * len(alive)))]

    def leader() -> Interpretation:
        return min(finalists, key=finalists.__getitem__)

    def toggled(base: Interpretation, name: str) -> Interpretation:
        return space.reading({*base} - {name} if name in base else [*base, name])

    crossed = [name for name, change in space.changes.items() if change.crossed]
    mixes = [mix for size in range(len(crossed) + 1) for mix in combinations(crossed, size)]
    race(space.reading([*base, *mix]) for base in ((), space.start) for mix in mixes)
    names = [name for name in space.changes if name not in space.rejected]
    start = None
    while start != leader():
        start = leader()
        steps = {toggled(start, name): name for name in names}
        race(steps)
        names = [name for step, name in steps.items() if stages[step] > 1]

    fitting = [
        finalist for finalist in finalists if finalists[finalist] <= finalists[leader()] + MARGIN
    ]
    # The default stays the best-fitting unless it is clearly beaten.
    return Searched(
        stages, sorted(fitting, key=lambda finalist: (bool(finalist), finalists[finalist])), latest
    )


def screen(paper: Paper, printed: pd.DataFrame, selection: pd.DataFrame) -> Score:
    """Misfits from the runs on the selection seeds; NaN if some are missing."""
    space = paper.space
    columns = misfit.columns(paper, printed)
    known = {}
    for key, runs in selection.groupby(["variant", "problem"]):
        cells = columns[runs.algorithm.iloc[0]].get(key[1], [])
        known[key] = misfit.of_problem(paper, cells, Sample.of(runs, cells))

    def mean(interpretation: Interpretation, stages: int) -> float:
        keys = [
            (screened_name(space, a, interpretation), problem)
            for a, problem in space.screened(stages)
        ]
        return float(np.mean([known.get(key, np.nan) for key in keys]))

    return lambda entrants, stages: {entrant: mean(entrant, stages) for entrant in entrants}


def basis(paper: Paper) -> dict[str, Any]:
    """All that decides a search's runs in today's code, in the form that its record keeps."""
    space = paper.space
    screened = space.screened(len(space.screens))
    batches = [Batch.plan(algorithm, name, (), paper.max_evals) for algorithm, name in screened]
    return {
        "budget": paper.max_evals,
        "screens": [dict(problems) for problems in space.screens],
        "start": label(space.start),
        "changes": {
            name: json.dumps([change.settings, [*change.only], change.crossed])
            for name, change in space.changes.items()
            if name not in space.rejected
        },
        "defaults": {batch.algorithm: batch.settings for batch in batches},
        "fingerprints": {f"{b.algorithm} {b.problem}": b.fingerprint for b in batches},
    }


def outdated(paper: Paper, recorded: Mapping[str, Any]) -> list[str]:
    """The parts of a recorded basis that the code no longer has.

    As with stored runs, an edit does not count if an equivalence check covers it.
    """
    now = basis(paper)
    if recorded:
        rows = [(*key.split(), code) for key, code in recorded["fingerprints"].items()]
        runs = pd.DataFrame(rows, recorded["fingerprints"], ["algorithm", "problem", "fingerprint"])
        runs = brought_up_to_date(runs.assign(settings=runs.algorithm.map(recorded["defaults"])))
        defaults = dict(zip(runs.algorithm, runs.settings, strict=True))
        recorded = {**recorded, "fingerprints": runs.fingerprint.to_dict(), "defaults": defaults}
    return [part for part in now if recorded.get(part) != now[part]]
