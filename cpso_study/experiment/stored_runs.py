"""One notebook's stored runs in an output folder. Nothing that was stored there is ever lost."""

import uuid
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import pandas as pd

from cpso_study.experiment import plan, store
from cpso_study.experiment.batch import IDENTITY
from cpso_study.experiment.equivalence import brought_up_to_date
from cpso_study.experiment.parameters import format_seeds

KEY = [*IDENTITY, "seed"]
Key = tuple[Any, ...]
Row = dict[Any, Any]
Rows = dict[Key, Row]


def by_key(runs: pd.DataFrame) -> Rows:
    return {tuple(row[name] for name in KEY): row for row in runs.to_dict("records")}


def rows_by_file(files: dict[Path, pd.DataFrame]) -> dict[Path, list[tuple[Key, Row]]]:
    """Each file's runs, under the keys that today's code would give them."""
    found: dict[Path, list[tuple[Key, Row]]] = {path: [] for path in files}
    if files:
        runs = brought_up_to_date(pd.concat(files.values(), ignore_index=True))
        paths = (path for path, part in files.items() for _ in range(len(part)))
        for path, row in zip(paths, runs.to_dict("records"), strict=True):
            # A solver may have raised for a passing reason, so such a run is tried again.
            if "error" not in store.notes_of(row):
                found[path].append((tuple(row[name] for name in KEY), row))
    return found


class StoredRuns:
    def __init__(self, out: Path, name: str, notices: list[str]) -> None:
        self.out = out
        self.name = name
        self.notices = notices
        self.batches = out / "batches" / name
        self.files: dict[Path, list[tuple[Key, Row]]] = {}
        self.disputed: set[Key] = set()

    def load(self, take: Callable[[Row], Row | None] = lambda run: run) -> Rows:
        """The stored runs as `take` returns them, less those that are stored in two versions."""
        published = [p for p in plan.result_files(self.out / "results", self.name) if p.exists()]
        planned = plan.plan_file(self.out / "results", self.name)
        if planned.exists():
            with suppress(store.DamagedFile):
                plan.read(planned)  # refuses a newer format
        self.files = rows_by_file(self._read([*sorted(self.batches.glob("*.csv")), *published]))
        known: Rows = {}
        for row in filter(None, (take(row) for rows in self.files.values() for _, row in rows)):
            key = tuple(row[name] for name in KEY)
            if store.differences(known.setdefault(key, row), row):
                self.disputed.add(key)
        self._report_disputes()
        batches = (rows for path, rows in self.files.items() if path not in published)
        kept = {(key, _loaded(row)) for rows in batches for key, row in rows}
        for path in published:  # they are about to be rewritten
            rows = self.files.pop(path, [])
            if self.disputed.intersection(key for key, _ in rows):
                self._set_aside(path)
            undisputed = ((key, row) for key, row in rows if key not in self.disputed)
            if new := [row for key, row in undisputed if (key, _loaded(row)) not in kept]:
                self.keep(pd.DataFrame(new), "from-results")
        return {key: row for key, row in known.items() if key not in self.disputed}

    def keep(self, runs: pd.DataFrame, label: str) -> None:
        label = "".join(c if c.isascii() and c.isalnum() else "-" for c in label)[:80]
        store.write(self.batches / f"{label}-{uuid.uuid4().hex[:12]}.csv", runs)

    def publish(self, runs: pd.DataFrame) -> None:
        if self.disputed:
            self._settle({key: row for key, row in by_key(runs).items() if key in self.disputed})
        folder = self.out / "results"
        main = runs.variant == runs.algorithm
        for path, part in zip(plan.result_files(folder, self.name), (main, ~main), strict=True):
            if part.any():
                store.write(path, runs[part])
            else:
                path.unlink(missing_ok=True)
        plan.write(plan.plan_file(folder, self.name), runs)

    def _read(self, paths: list[Path]) -> dict[Path, pd.DataFrame]:
        stored = {}
        damaged = {}
        for path in paths:
            try:
                stored[path] = store.read(path)
            except store.DamagedFile as error:
                damaged[path] = error
            except FileNotFoundError:  # another shard has just set it aside
                continue
        for path, reason in damaged.items():
            self.notices.append(
                f"{reason}; it is set aside with the ending .damaged, and its runs are recomputed "
                "as needed"
            )
            aside = path.with_suffix(".damaged")
            with suppress(FileNotFoundError):
                path.replace(path.with_name(_unique(aside)) if aside.exists() else aside)
        return stored

    def _report_disputes(self) -> None:
        seeds = defaultdict(set)
        for algorithm, problem, *_, seed in self.disputed:
            seeds[f"{algorithm} on {problem}"].add(seed)
        if names := [f"{pair}, seed {format_seeds(seeds[pair])}" for pair in sorted(seeds)]:
            more = f" and {len(names) - 5} more" if len(names) > 5 else ""
            self.notices.append(
                f"Conflict: the stored copies differ for {'; '.join(names[:5])}{more}. "
                "Those runs are recomputed as needed, and no copy is lost."
            )

    def _settle(self, fresh: Rows) -> None:
        """Retire each batch that a recomputed run contradicts, and keep its other runs."""
        for path, rows in self.files.items():
            wrong = {key for key, row in rows if store.differences(row, fresh.get(key, row))}
            if wrong:
                self._set_aside(path)
                if others := [row for key, row in rows if key not in wrong]:
                    self.keep(pd.DataFrame(others), "undisputed")
                path.unlink(missing_ok=True)

    def _set_aside(self, path: Path) -> None:
        copy = self.out / "conflicts" / _unique(path)
        with suppress(FileNotFoundError):  # another shard was first
            content = path.read_bytes()
            with store.atomic(copy) as scratch:
                scratch.write_bytes(content)
            self.notices.append(
                f"{path} is in conflict with another copy of its runs, and is kept as {copy}"
            )


def _loaded(row: Row) -> str:
    """Two runs of a user's solver with the same key may have loaded different files."""
    return repr(store.notes_of(row).get("loaded"))


def _unique(path: Path) -> str:
    return f"{path.stem}-{uuid.uuid4().hex[:6]}{path.suffix}"
