"""Checking stored runs: every point and column, completeness, fingerprints and reruns."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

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
    folder = path.parent if only else path / "results" if (path / "results").is_dir() else path
    paths = [only] if only else sorted(folder.glob("*.csv"))
    plans = [] if only else sorted(folder.glob("*.plan.json"))
    if not paths and not plans:
        raise InputError(
            f"{path} holds no results: name an output folder, a results file or a manuscript"
        )
    report, frames, unreadable = Report(), [], []
    for each in paths:
        try:
            frames.append(store.read(each, whole=False).assign(file=each.name))
        except store.DamagedFile as error:
            unreadable.append(str(error))
    report.add("files", unreadable if paths else ["all results are missing"], f"{len(paths)} read")
    if not frames:
        return report
    as_stored = pd.concat(frames, ignore_index=True)
    runs = brought_up_to_date(as_stored)
    current = is_current(runs)

    wrong = dict(each_run.faults(runs, current))
    fine = (
        f"all {len(runs):,} evaluate to the stored f and violation, and agree with their runs' "
        "other columns"
    )
    report.add("points", list(wrong.values()), fine)
    gaps = [*completeness.gaps(runs)]
    for name in sorted({each.name.split(".")[0] for each in (*paths, *plans)}):
        gaps += completeness.departures(as_stored, folder, name, only)
    report.add("complete", gaps, "no run is missing, duplicated or mislabelled")
    copies = [*completeness.other_copies(runs, folder.resolve().parent / "batches")]
    report.add("copies", copies, "runs that are stored twice are the same")
    own_problem = runs.fingerprint.str.startswith(OWN_PROBLEM) & ~runs.problem.isin(list(PROBLEMS))
    own_solver = runs.fingerprint.str.startswith(OWN_SOLVER) & ~runs.algorithm.isin(
        list(ALGORITHMS)
    )
    _check_code(runs[~(current | own_problem | own_solver)], folder.resolve() == ARCHIVE, report)
    report.remarks += versions.mixtures(runs)
    given = {
        text: made for text in set(runs.settings) for s in solvers if (made := s.as_stored(text))
    }
    notes = [store.notes_of(run) for run in runs.reindex(columns=[store.NOTES]).to_dict("records")]
    pairs = zip(runs.settings, notes, strict=True)
    theirs = np.array([text in given and not given[text].changed_files(n) for text, n in pairs])
    _note_own_code(runs[own_problem], runs[own_solver & ~theirs], report)
    if {s.digest for s in solvers} - {given[text].digest for text in runs.settings[theirs]}:
        report.add(
            "solver",
            ["no stored run was made by a --solver as its files now stand: was it edited since?"],
            "",
        )
    # A run that crashed or timed out would only do so again.
    able = (current | own_solver & theirs) & np.array(["ended" not in each for each in notes])
    groups = reruns.groups_of(runs[able & ~runs.index.isin(list(wrong))], given)
    _rerun(groups, runs, seed, everything, report)
    return report


def _check_code(stale: pd.DataFrame, archive: bool, report: Report) -> None:
    """The archive must be of the code as it stands. Other runs may be of an earlier release."""
    faults, earlier = [], 0
    for (file, algorithm), part in stale.groupby(["file", "algorithm"]):
        able = {code: releases.able_to_rerun(algorithm, code) for code in set(part.fingerprint)}
        for release, some in part.groupby(part.fingerprint.map(able)):
            others = some.problem.nunique() - 1
            where = f"on {some.problem.iloc[0]}" + f" and {others} more" * bool(others)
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
    runs, others = (brought_up_to_date(each).set_index(names) for each in (runs, others))
    shared = runs.index.intersection(others.index)
    return runs.loc[shared].reset_index(), others.loc[shared].reset_index()


def identical(runs: pd.DataFrame, others: pd.DataFrame) -> Array:
    """Row by row, whether two runs went and ended the same to the last bit."""
    pairs = zip(runs.to_dict("records"), others.to_dict("records"), strict=True)
    return np.array([not store.differences(*pair) for pair in pairs], dtype=bool)
