"""A notebook's runs: loaded where they are stored, computed where they are not."""

import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

import pandas as pd
from tqdm import tqdm

from cpso_lite.errors import InputError
from cpso_study.experiment import plan as plans
from cpso_study.experiment import store, versions
from cpso_study.experiment.batch import Batch
from cpso_study.experiment.equivalence import brought_up_to_date, is_current
from cpso_study.experiment.output_path import output_folder
from cpso_study.experiment.parameters import format_seeds
from cpso_study.experiment.plan import result_files
from cpso_study.experiment.reuse import Reuse
from cpso_study.experiment.stored_runs import Row, Rows, StoredRuns, by_key
from cpso_study.experiment.workers import PROGRESS_BAR, compute
from cpso_study.paths import ARCHIVE

__all__ = ["PROGRESS_FILE", "Collection", "result_files"]

PROGRESS_FILE = "CPSO_LITE_PROGRESS"  # the variable that names where `cpso-lite run` looks
SAID = ".said"  # ends the name of a file beside that one, with messages that cannot wait


@dataclass
class Collection:
    """With `out`, it resumes and fills that folder. Without, it reads the notebook's own archive.

    With `any_archive`, as in `compare` and `replicate`, it first takes the runs that any notebook's
    archive has, with or without `out`.
    """

    name: str
    out: Path | None = None
    workers: int | None = None
    scheduler: str | None = None
    loaded: int = 0
    computed: int = 0
    notices: list[str] = field(default_factory=list)
    any_archive: bool = False
    archived: int = 0  # runs taken under `any_archive`; they are not `loaded`, nor written again
    timeout: float | None = None  # in seconds, for each run of a user's solver

    def gather(
        self, plan: Sequence[tuple[str, Batch]], span: tuple[float, float] = (0, 1)
    ) -> pd.DataFrame:
        """The runs of each (variant, batch) of the plan, in its order.

        `span` is the part of a command's progress bar that they fill.
        """
        folder = StoredRuns(output_folder(self.out), self.name, self.notices) if self.out else None
        batches = [batch for _, batch in plan]
        reuse = Reuse(batches)
        known = folder.load(reuse.take) if folder else self._archive(plan)
        archived = from_any_archive(batches) if self.any_archive else {}
        known |= archived
        self.notices += dict.fromkeys(notice for batch in batches for notice in batch.notices)

        missing = self._count_and_find_missing(batches, known, archived)
        self.notices += reuse.reasons(missing)
        known |= self._compute(missing, folder, span)

        rows, to_store = _in_order_of(plan, known, archived)
        runs = pd.DataFrame(rows).drop(columns=["format", "rows_in_file"], errors="ignore")
        if rows:
            self.notices += versions.mixtures(runs)
        self.notices += reuse.doubts(rows)
        if folder and any(to_store):
            folder.publish(runs[to_store])
        return runs

    def _count_and_find_missing(
        self, batches: Sequence[Batch], known: Rows, archived: Rows
    ) -> list[Batch]:
        """Counts the runs by their source, and returns the batches that must be computed."""
        wanted: dict[Batch, set[int]] = {}  # variants with equal settings share their runs
        for batch in batches:
            wanted.setdefault(replace(batch, seeds=()), set()).update(batch.seeds)
        missing = []
        for batch, seeds in wanted.items():
            new = sorted(seed for seed in seeds if (*batch.identity, seed) not in known)
            taken = sum((*batch.identity, seed) in archived for seed in seeds)
            self.archived += taken
            self.loaded += len(seeds) - len(new) - taken
            self.computed += len(new)
            if new:
                missing += replace(batch, seeds=tuple(new)).split()
        return missing

    def _compute(
        self, batches: Sequence[Batch], folder: StoredRuns | None, span: tuple[float, float]
    ) -> Rows:
        """Each batch is stored as it ends, so that an interrupted command can resume."""
        computed: Rows = {}
        finished = compute(batches, self.workers, self.scheduler, self.timeout, _say)
        with _progress(sum(batch.cost for batch in batches), span) as advance, closing(finished):
            for batch, runs in finished:
                if folder:
                    folder.keep(runs, f"{batch.algorithm}-{batch.problem}")
                computed |= by_key(runs)
                advance(batch.cost)
        return computed

    def provenance(self) -> str:
        folder = f", loaded {self.loaded:,} from the output folder" if self.out else ""
        archive = f"Took {self.archived:,} runs from the archive"
        return f"{archive}{folder} and computed {self.computed:,}."

    def _archive(self, plan: Sequence[tuple[str, Batch]]) -> Rows:
        stored = [store.read(path) for path in result_files(ARCHIVE, self.name) if path.exists()]
        planned = {(batch.algorithm, batch.problem) for _, batch in plan}
        for runs in stored:
            for algorithm, problem in runs.loc[~is_current(runs), ["algorithm", "problem"]].values:
                if (algorithm, problem) in planned:
                    raise InputError(
                        f"the code of {algorithm} on {problem} has changed since its runs were "
                        "archived (the fingerprint differs): set `out` to a folder to compute "
                        "them anew, or run `make archive`"
                    )
        return {
            key: row for runs in stored for key, row in by_key(brought_up_to_date(runs)).items()
        }


def _in_order_of(
    plan: Sequence[tuple[str, Batch]], known: Rows, archived: Rows
) -> tuple[list[Row], list[bool]]:
    """The plan's runs with their labels, and whether each belongs in the output folder."""
    rows = []
    to_store = []
    for variant, batch in plan:
        keys = [(*batch.identity, seed) for seed in batch.seeds]
        labels = {"variant": variant, "planned_seeds": format_seeds(batch.seeds)}
        rows += [known[key] | labels for key in keys]
        all_archived = all(key in archived for key in keys)
        to_store += [not all_archived for _ in keys]
    return rows, to_store


def from_any_archive(batches: Sequence[Batch]) -> Rows:
    """The plans tell which files are worth reading."""
    lacking = {(*batch.identity, seed) for batch in batches for seed in batch.seeds}
    found: Rows = {}
    for path in sorted(ARCHIVE.glob("*.plan.json"), key=lambda path: "comparison" not in path.name):
        planned = plans.read(path)
        main = planned.variant == planned.algorithm
        files = result_files(ARCHIVE, path.stem[:-5])
        for file, part in zip(files, (planned[main], planned[~main]), strict=True):
            offered = zip(part.algorithm, part.problem, part.max_evals, strict=True)
            if {(key[0], key[1], key[3]) for key in lacking}.intersection(offered):
                runs = by_key(brought_up_to_date(store.read(file)))
                found |= {key: runs[key] for key in lacking & runs.keys()}
                lacking -= runs.keys()
    return found


def _say(message: str) -> None:
    """At once: on the terminal of `cpso-lite`, which does not show what its notebook prints."""
    if path := os.environ.get(PROGRESS_FILE):
        with suppress(OSError), Path(path + SAID).open("a", encoding="utf-8") as file:
            print(message, file=file)
    else:
        tqdm.write(message, sys.stderr)


@contextmanager
def _progress(total: float, span: tuple[float, float]) -> Iterator[Callable[[float], None]]:
    """To the file that `cpso-lite` follows, or else as a bar: in a script, once it proves long."""
    path = os.environ.get(PROGRESS_FILE)
    done = 0.0
    in_notebook = type(sys.stdout).__module__.startswith("ipykernel")
    with tqdm(
        desc="runs",
        total=total,
        bar_format=PROGRESS_BAR,
        file=sys.stdout if in_notebook else None,  # JupyterLab paints stderr as an error
        delay=0 if in_notebook else 3,
        smoothing=0,
        leave=False,
        disable=bool(path) or not total,
    ) as bar:

        def advance(cost: float) -> None:
            nonlocal done
            done = min(done + cost, total)
            bar.update(done - bar.n)
            if path:
                with suppress(OSError), Path(path).open("a") as file:
                    print(span[0] + (span[1] - span[0]) * done / total, file=file)

        yield advance
