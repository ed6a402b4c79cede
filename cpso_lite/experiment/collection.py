"""A notebook's runs: loaded where they are stored, computed where they are not."""

import os
import uuid
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd

from cpso_lite.errors import InputError
from cpso_lite.experiment import store
from cpso_lite.experiment.batch import IDENTITY, Batch
from cpso_lite.experiment.parameters import format_seeds
from cpso_lite.experiment.same_results import brought_up_to_date, is_current
from cpso_lite.experiment.workers import compute
from cpso_lite.paths import ARCHIVE

PROGRESS_FILE = "CPSO_LITE_PROGRESS"  # the variable that names where `cpso-lite run` looks
KEY = [*IDENTITY, "seed"]


def result_files(folder: Path, name: str) -> tuple[Path, Path]:
    """The file of a notebook's algorithms as they stand, and that of its other variants."""
    return folder / f"{name}.csv", folder / f"{name}.variants.csv"


@dataclass
class Collection:
    """With `out`, it resumes and fills that folder. Without, it reads the archive only."""

    name: str
    out: Path | None = None
    workers: int | None = None
    scheduler: str | None = None
    loaded: int = 0
    computed: int = 0
    notices: list[str] = field(default_factory=list)

    def gather(self, plan: Sequence[tuple[str, Batch]]) -> pd.DataFrame:
        """The runs of each (variant, batch) of the plan, in its order."""
        stored = self._resume(self.out) if self.out else self._archive(plan)
        known: dict[tuple[Any, ...], dict[Any, Any]] = {}
        if stored:
            known |= _by_key(brought_up_to_date(pd.concat(stored, ignore_index=True)))
        wanted: dict[Batch, set[int]] = {}  # variants with equal settings share their runs
        for _, batch in plan:
            wanted.setdefault(replace(batch, seeds=()), set()).update(batch.seeds)
        missing = []
        for batch, seeds in wanted.items():
            new = sorted(seed for seed in seeds if (*batch.identity, seed) not in known)
            self.loaded += len(seeds) - len(new)
            self.computed += len(new)
            missing += replace(batch, seeds=tuple(new)).split() if new else []

        done, cost = 0.0, sum(batch.cost for batch in missing)
        for batch, runs in compute(missing, self.workers, self.scheduler):
            if self.out:
                self._keep(self.out, runs, f"{batch.algorithm}-{batch.problem}")
            known |= _by_key(runs)
            done += batch.cost
            _report_progress(done / cost)

        rows = []
        for variant, batch in plan:
            labels = {"variant": variant, "planned_seeds": format_seeds(batch.seeds)}
            rows += [known[*batch.identity, seed] | labels for seed in batch.seeds]
        runs = pd.DataFrame(rows).drop(columns=["format", "rows_in_file"], errors="ignore")
        if self.out:
            self._publish(self.out, runs)
        return runs

    def _archive(self, plan: Sequence[tuple[str, Batch]]) -> list[pd.DataFrame]:
        stored = [store.read(path) for path in result_files(ARCHIVE, self.name) if path.exists()]
        planned = {(batch.algorithm, batch.problem) for _, batch in plan}
        for runs in stored:
            for algorithm, problem in runs.loc[~is_current(runs), ["algorithm", "problem"]].values:
                if (algorithm, problem) in planned:
                    raise InputError(
                        f"the code of {algorithm} on {problem} has changed since its runs were "
                        "archived (the fingerprint differs): set `out`, or run `make archive`"
                    )
        return stored

    def _resume(self, out: Path) -> list[pd.DataFrame]:
        batches = sorted((out / "batches" / self.name).glob("*.csv"))
        published = [path for path in result_files(out / "results", self.name) if path.exists()]
        stored, damaged = {}, {}
        for path in batches + published:
            try:
                stored[path] = store.read(path)
            except store.DamagedFile as error:
                damaged[path] = error
            except FileNotFoundError:  # another shard has just set it aside
                continue
        for path, reason in damaged.items():
            self.notices.append(f"{reason}; set aside as .damaged, its runs recomputed as needed")
            with suppress(FileNotFoundError):
                path.replace(path.with_suffix(".damaged"))
        kept = {key for path in batches if path in stored for key in _by_key(stored[path])}
        for path in published:  # they are about to be rewritten, and no run may be lost
            if path in stored and not kept.issuperset(_by_key(stored[path])):
                self._keep(out, stored[path], "from-results")
        return list(stored.values())

    def _keep(self, out: Path, runs: pd.DataFrame, label: str) -> None:
        store.write(out / "batches" / self.name / f"{label}-{uuid.uuid4().hex[:12]}.csv", runs)

    def _publish(self, out: Path, runs: pd.DataFrame) -> None:
        main = runs.variant == runs.algorithm
        for path, part in zip(result_files(out / "results", self.name), (main, ~main), strict=True):
            if part.any():
                store.write(path, runs[part])
            else:
                path.unlink(missing_ok=True)


def _by_key(runs: pd.DataFrame) -> Mapping[tuple[Any, ...], dict[Any, Any]]:
    return {tuple(row[name] for name in KEY): row for row in runs.to_dict("records")}


def _report_progress(share: float) -> None:
    if path := os.environ.get(PROGRESS_FILE):
        with suppress(OSError), Path(path).open("a") as file:
            print(share, file=file)
