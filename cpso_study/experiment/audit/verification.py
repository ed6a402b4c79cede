"""Checking stored runs: every point and column, completeness, fingerprints and reruns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cpso_lite.algorithms import ALGORITHMS
from cpso_lite.errors import InputError
from cpso_lite.problems import PROBLEMS
from cpso_lite.problems.problem import Array
from cpso_study.experiment import releases, store, versions
from cpso_study.experiment.audit import completeness, each_run, reruns
from cpso_study.experiment.audit.reruns import Solver
from cpso_study.experiment.equivalence import brought_up_to_date, is_current
from cpso_study.experiment.fingerprint import OWN_PROBLEM, OWN_SOLVER
from cpso_study.paths import ARCHIVE

PAIRING = ["file", "variant", "problem", "seed", "settings", "max_evals"]


@dataclass
class Report:
    lines: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)  # worth knowing, and no fault

    def add(self, check: str, faults: list[str], if_none: str) -> None:
        self.lines.append(f"{check:<13}{f'{len(faults)} FAILED' if faults else if_none}")
        self.faults += faults


def verify(
    path: Path, seed: int, everything: bool = False, solvers: Sequence[Solver] = ()
) -> Report:
    """Check a results file, a folder of them, or an output folder. `seed` draws the reruns.

    A file never decides which code runs: a user's solver is rerun only if it is among `solvers`.
    """
    only = None if path.is_dir() else path
    folder = _results_folder(path)
    paths = [only] if only else sorted(folder.glob("*.csv"))
    plans = [] if only else sorted(folder.glob("*.plan.json"))
    if not paths and not plans:
        raise InputError(
            f"{path} holds no results: name an output folder, a results file or a manuscript"
        )
    report = Report()
    frames = _read(paths, report)
    if not frames:
        return report
    as_stored = pd.concat(frames, ignore_index=True)
    runs = brought_up_to_date(as_stored)
    current = is_current(runs)

    faulty = _check_points(runs, current, report)
    gaps = [*completeness.gaps(runs)]
    for name in sorted({file.name.split(".")[0] for file in (*paths, *plans)}):
        gaps += completeness.departures(as_stored, folder, name, only)
    report.add("complete", gaps, "no run is missing, duplicated or mislabelled")
    copies = [*completeness.other_copies(runs, folder.resolve().parent / "batches")]
    report.add("copies", copies, "runs that are stored twice are the same")
    own_problem, own_solver = _of_own_code(runs)
    _check_code(runs[~(current | own_problem | own_solver)], folder.resolve() == ARCHIVE, report)
    report.remarks += versions.mixtures(runs)
    given = _by_stored_settings(solvers, runs)
    notes = [store.notes_of(run) for run in runs.reindex(columns=[store.NOTES]).to_dict("records")]
    by_given = _made_by(given, runs, notes)
    _note_own_code(runs[own_problem], runs[own_solver & ~by_given], report)
    _check_solvers(solvers, [given[text] for text in runs.settings[by_given]], report)

    # A run that crashed or timed out would only do so again.
    finished = np.array(["ended" not in note for note in notes])
    repeatable = (current | (own_solver & by_given)) & finished
    groups = reruns.groups_of(runs[repeatable & ~runs.index.isin(faulty)], given)
    _rerun(groups, runs, seed, everything, report)
    return report


def _results_folder(path: Path) -> Path:
    if not path.is_dir():
        return path.parent
    return path / "results" if (path / "results").is_dir() else path


def _read(paths: Sequence[Path], report: Report) -> list[pd.DataFrame]:
    """The runs of each file that can be read. The other files are faults."""
    frames = []
    unreadable = []
    for path in paths:
        try:
            frames.append(store.read(path, whole=False).assign(file=path.name))
        except store.DamagedFile as error:
            unreadable.append(str(error))
    report.add("files", unreadable if paths else ["all results are missing"], f"{len(paths)} read")
    return frames


def _check_points(runs: pd.DataFrame, current: pd.Series, report: Report) -> list[int]:
    """Returns the indices of the faulty runs."""
    faults = dict(each_run.faults(runs, current))
    fine = (
        f"all {len(runs):,} evaluate to the stored f and violation, and agree with their runs' "
        "other columns"
    )
    report.add("points", list(faults.values()), fine)
    return list(faults)


def _of_own_code(runs: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """Which runs are on a user's problem, and which are of a user's solver."""
    our_problem = runs.problem.isin(list(PROBLEMS))
    our_algorithm = runs.algorithm.isin(list(ALGORITHMS))
    return (
        runs.fingerprint.str.startswith(OWN_PROBLEM) & ~our_problem,
        runs.fingerprint.str.startswith(OWN_SOLVER) & ~our_algorithm,
    )


def _by_stored_settings(solvers: Sequence[Solver], runs: pd.DataFrame) -> dict[str, Solver]:
    """For each stored text of settings, the solver that it stands for, if that is among these."""
    found = {}
    for text in set(runs.settings):
        for solver in solvers:
            if as_stored := solver.as_stored(text):
                found[text] = as_stored
    return found


def _made_by(
    given: Mapping[str, Solver], runs: pd.DataFrame, notes: Sequence[Mapping[str, Any]]
) -> Array:
    """Which runs one of these solvers made, with its files as they now stand."""
    pairs = zip(runs.settings, notes, strict=True)
    return np.array([text in given and not given[text].changed_files(note) for text, note in pairs])


def _check_solvers(named: Sequence[Solver], with_runs: Sequence[Solver], report: Report) -> None:
    if {solver.digest for solver in named} - {solver.digest for solver in with_runs}:
        fault = "no stored run was made by a --solver as its files now stand: was it edited since?"
        report.add("solver", [fault], "")


def _check_code(stale: pd.DataFrame, archive: bool, report: Report) -> None:
    """The archive must be of the code as it stands. Other runs may be of an earlier release."""
    faults = []
    earlier = 0
    for (file, algorithm), part in stale.groupby(["file", "algorithm"]):
        able = {code: releases.able_to_rerun(algorithm, code) for code in set(part.fingerprint)}
        for release, some in part.groupby(part.fingerprint.map(able)):
            others = some.problem.nunique() - 1
            where = f"on {some.problem.iloc[0]}"
            if others:
                where += f" and {others} more"
            if release and not archive:
                earlier += len(some)
                report.remarks.append(
                    f"{file}: {algorithm} has changed since these runs {where}; "
                    f"their points are checked, and {release} can rerun them"
                )
            else:
                faults.append(f"{file}: {algorithm} has the fingerprint of other code, {where}")
    outcome = (
        f"{earlier:,} runs are of an earlier release"
        if earlier
        else "all are current: this code, or equivalent code, made the runs"
    )
    report.add("fingerprints", faults, outcome)


def _note_own_code(of_problems: pd.DataFrame, of_solvers: pd.DataFrame, report: Report) -> None:
    for name, count in of_problems.problem.value_counts().items():
        report.remarks.append(
            f"{count:,} runs are on your problem {name}: only their columns were checked against "
            "each other, since its formulas are not stored"
        )
    for name, count in of_solvers.algorithm.value_counts().items():
        report.remarks.append(
            f"{count:,} runs are of your solver {name}: to rerun them, name it with --solver"
        )


def _rerun(
    groups: reruns.Groups, runs: pd.DataFrame, seed: int, everything: bool, report: Report
) -> None:
    found = reruns.rerun(groups if everything else reruns.sample(groups, seed), runs, everything)
    outcome = f"all {found.count:,} runs" if everything else f"{found.count} runs (--seed {seed})"
    if not found.count:
        outcome = "none: no current run is short enough; try --all" if groups else "none"
    elif found.identical == found.count:
        outcome += " are bit-identical"
    else:
        outcome += f" are only statistically consistent; {found.identical:,} are bit-identical"
    report.add("rerun", found.faults, outcome)
    report.remarks += found.diverged


def paired(runs: pd.DataFrame, others: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The runs that both have, whatever code made them, in one order."""
    names = [name for name in PAIRING if name in runs]
    runs, others = (brought_up_to_date(table).set_index(names) for table in (runs, others))
    shared = runs.index.intersection(others.index)
    return runs.loc[shared].reset_index(), others.loc[shared].reset_index()


def identical(runs: pd.DataFrame, others: pd.DataFrame) -> Array:
    """Row by row, whether two runs went and ended the same to the last bit."""
    pairs = zip(runs.to_dict("records"), others.to_dict("records"), strict=True)
    return np.array([not store.differences(*pair) for pair in pairs], dtype=bool)
