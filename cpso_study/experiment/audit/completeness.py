"""Stored runs taken together: whether they are all there, once each and under their own labels."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import pandas as pd

from cpso_lite.algorithms import ALGORITHMS
from cpso_lite.errors import InputError
from cpso_study.experiment import plan, releases, store
from cpso_study.experiment.audit.each_run import name_of
from cpso_study.experiment.batch import IDENTITY
from cpso_study.experiment.parameters import format_seeds, parse_seeds
from cpso_study.experiment.stored_runs import KEY, rows_by_file


def gaps(runs: pd.DataFrame) -> Iterator[str]:
    """What each file shows by itself."""
    for run in runs[runs.duplicated(["file", "variant", "problem", "seed"])].itertuples():
        yield f"{name_of(run)}: duplicated"
    for (file, variant, problem), part in runs.groupby(["file", "variant", "problem"]):
        group = f"{file}: {variant} on {problem}"
        if len(part[[*IDENTITY, "planned_seeds"]].drop_duplicates()) > 1:
            yield f"{group} mixes runs of different settings, budgets or code"
        try:
            planned = set(parse_seeds(part.planned_seeds.iloc[0]))
        except InputError as error:
            yield f"{group}: planned_seeds cannot be read ({error})"
            continue
        if missing := planned - set(part.seed):
            yield f"{group}: seed {format_seeds(missing)} missing"
        if extra := set(part.seed) - planned:
            yield f"{group}: seed {format_seeds(extra)} was not planned"
    for (file, variant), part in runs.groupby(["file", "variant"]):
        others = set(part.algorithm) - {variant}
        if variant in ALGORITHMS and others:
            yield f"{file}: runs of {min(others)} are labelled {variant}"
        elif len(part[["algorithm", "settings"]].drop_duplicates()) > 1:
            yield f"{file}: the label {variant} stands for runs of different settings"
    for file, part in runs.groupby("file"):
        for written in set(part.rows_in_file) - {len(part)}:
            change = "missing" if written > len(part) else "added"
            yield f"{file} was written with {written} runs, and has {len(part)}: rows are {change}"


def departures(runs: pd.DataFrame, folder: Path, name: str, only: Path | None) -> Iterator[str]:
    """How a notebook's runs differ from its plan. `only` leaves out its other file."""
    paths = plan.result_files(folder, name)
    runs = runs[runs.file.isin([path.name for path in paths])]
    if not plan.plan_file(folder, name).exists():
        yield from _without_a_plan(runs, folder, name, only)
        return
    try:
        planned = plan.read(plan.plan_file(folder, name))
    except store.DamagedFile as error:
        yield str(error)
        return
    main = planned.variant == planned.algorithm
    for path, wanted in zip(paths, (planned[main], planned[~main]), strict=True):
        if len(wanted) and not path.exists() and not only:
            yield f"{path.name} is missing: {wanted.variant.nunique()} variants were planned in it"
        elif path.name in set(runs.file):
            yield from _compare(path.name, runs[runs.file == path.name], wanted)


def _compare(file: str, runs: pd.DataFrame, planned: pd.DataFrame) -> Iterator[str]:
    found, wanted = (
        {(row.variant, row.problem): row for row in table.itertuples()} for table in (runs, planned)
    )
    for variant, problem in sorted(found.keys() | wanted.keys(), key=str):
        group = f"{file}: {variant} on {problem}"
        run, entry = found.get((variant, problem)), wanted.get((variant, problem))
        if run is None or entry is None:
            yield f"{group} {'is missing' if run is None else 'was not planned'}"
        elif (run.algorithm, run.max_evals) != (entry.algorithm, entry.max_evals) or _clash(
            run.settings, entry.settings
        ):
            yield f"{group} has other settings or another budget than were planned for that label"
        elif run.planned_seeds != entry.planned_seeds:
            yield f"{group} has seeds {run.planned_seeds}, but {entry.planned_seeds} were planned"


def _clash(one: Any, other: Any) -> bool:
    """A setting that only one of them knows was added by later code."""
    with suppress(ValueError, TypeError, AttributeError):
        ours, theirs = json.loads(one), json.loads(other)
        return any(theirs.get(key, value) != value for key, value in ours.items())
    return True


def _without_a_plan(
    runs: pd.DataFrame, folder: Path, name: str, only: Path | None
) -> Iterator[str]:
    """Release 0.1.0 wrote none. Its labels, and the executed notebook, stand in."""
    released = [
        release["variants"][name] for release in releases.releases() if name in release["variants"]
    ]
    for run in runs.drop_duplicates(["variant", "settings"]).itertuples():
        mark = releases.mark(run.algorithm, run.settings)
        known = {labels[run.variant] for labels in released if run.variant in labels}
        if known and mark not in known and any(mark in labels.values() for labels in released):
            yield f"{run.file}: {run.variant} has the settings of another label"
    main = plan.result_files(folder, name)[0]
    if not only and name == "compare":  # which 0.1.0 did not have
        yield f"{plan.plan_file(folder, name).name} is missing"
    elif released and not only and not main.exists():
        yield f"{main.name} is missing"
    elif released and main.name in set(runs.file):
        found = set(zip(runs.variant, runs.problem, strict=True))
        for algorithm in (label for label in released[0] if label in ALGORITHMS):
            for problem in (p for p in runs.problem.unique() if (algorithm, p) not in found):
                yield f"{main.name}: {algorithm} on {problem} is missing"
    reported = 0 if only else _reported(folder.parent / f"{name}.ipynb", runs)
    count = len(runs.drop_duplicates(KEY))
    if reported > count:
        yield f"{name}.ipynb reports {reported} runs, and {count} are stored: some are missing"


def _reported(notebook: Path, runs: pd.DataFrame) -> int:
    """The number of runs that the notebook gathered, if it ran at the scale of these."""
    if runs.empty or not notebook.is_file():
        return 0
    scale = (
        rf"Scale: {runs.problem.nunique()} problems?, seeds "
        rf"{re.escape(runs.planned_seeds.iloc[0])}, {runs.max_evals.iloc[0]:,} evaluations a run\. "
        r"Loaded ([0-9,]+) runs from the output folder and computed ([0-9,]+)"
    )
    match = re.search(scale, notebook.read_text("utf-8", "replace"))
    return sum(int(count.replace(",", "")) for count in match.groups()) if match else 0


def other_copies(runs: pd.DataFrame, batches: Path) -> Iterator[str]:
    """Runs that are stored again, in a batch or under a second label, with other values."""
    files = {}
    for path in sorted(batches.glob("*/*.csv")):
        with suppress(store.DamagedFile):  # a resume recomputes those
            files[path] = store.read(path)
    copies: dict[tuple[Any, ...], list[tuple[str, Any]]] = {}
    for path, rows in rows_by_file(files).items():
        for key, row in rows:
            copies.setdefault((path.parent.name, *key), []).append((f"the batch {path.name}", row))
    for run in runs.itertuples():
        row = run._asdict()
        if "error" in store.notes_of(row):  # it stands for no other run
            continue
        key = (run.file.split(".")[0], *(row[name] for name in KEY))
        known = copies.setdefault(key, [(f"its copy labelled {run.variant}", row)])
        columns = [store.differences(row, copy) for _, copy in known]
        if all(columns):
            yield f"{name_of(run)}: {known[0][0]} has another {', '.join(columns[0])}"
