"""Which stored runs of a user's code are still in use, and the notices on those that are not."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cache

from cpso_study.experiment import releases, store
from cpso_study.experiment.batch import IDENTITY, Batch
from cpso_study.experiment.equivalence import under_equivalent_code
from cpso_study.experiment.fingerprint import OWN_SOLVER, parts
from cpso_study.experiment.stored_runs import Key, Row

FILES_SHOWN = 3
OTHER_VERSION = "they are of another version of cpso-lite, which counted or judged them differently"
UNWATCHED = "cpso-lite 0.2.0, which did not note the files that a solver loads while it runs"
LOADS_LATE = f"they are from {UNWATCHED}, and this solver may load some"


class Reuse:
    def __init__(self, plan: Sequence[Batch]) -> None:
        self.planned = {batch.identity: batch for batch in plan}
        self.causes: dict[Key, str] = {}  # by a run's key less its fingerprint
        self.changed: dict[Key, list[str]] = {}
        self.equivalent = cache(under_equivalent_code)
        self.unwatched_code = releases.solver_hashes("0.2.0")

    def take(self, run: Row) -> Row | None:
        """A stored run as it may be used, if it may."""
        key = (*_identity(run)[:-1], run["seed"])
        planned = self._as_planned(run)
        if planned is None:
            if run["fingerprint"].startswith(OWN_SOLVER):
                self.causes.setdefault(key, OTHER_VERSION)
            if "loaded" in store.notes_of(run):  # such copies may rightly differ
                return None
            return run
        if parts(run["fingerprint"])[1] in self.unwatched_code:
            if self.planned[_identity(planned)].may_load_files:
                self.causes.setdefault(key, LOADS_LATE)
                return None
            return planned | {store.NOTES: json.dumps(store.notes_of(run) | {"unwatched": True})}
        if files := self._changed_files(planned):
            self.causes[key] = f"they loaded {_listed(files)}, which changed since"
            return None
        return planned

    def _as_planned(self, run: Row) -> Row | None:
        """The run under the fingerprint of a planned batch, if that code would repeat it."""
        options = self.equivalent(run["algorithm"], run["fingerprint"], run["settings"])
        for fingerprint, settings in options.items():
            planned = run | {"fingerprint": fingerprint, "settings": settings}
            if _identity(planned) in self.planned:
                return planned
        return None

    def reasons(self, missing: Sequence[Batch]) -> Iterator[str]:
        """Why runs are computed although the folder has them."""
        found = Counter(
            (batch.algorithm, self.causes.get((*batch.identity[:-1], seed)))
            for batch in missing
            for seed in batch.seeds
        )
        for (name, cause), count in found.items():
            if cause:
                yield f"{count:,} stored runs of {name} were computed again: {cause}."

    def doubts(self, runs: Sequence[Row]) -> Iterator[str]:
        """About the runs that were gathered."""
        unwatched = Counter(run["algorithm"] for run in runs if "unwatched" in store.notes_of(run))
        for name, count in unwatched.items():
            yield (
                f"{count:,} runs of {name} are from {UNWATCHED}. "
                "If you have edited such a file, choose a new output folder."
            )
        self.changed.clear()
        files: dict[str, list[str]] = defaultdict(list)
        for run in runs:
            files[run["algorithm"]] += self._changed_files(run)
        for name in filter(files.get, files):
            yield (
                f"{_listed(files[name])} changed while {name} ran, or is not on this machine. "
                "The runs that loaded it are reported as they are, and will not be reused."
            )

    def _changed_files(self, run: Row) -> list[str]:
        identity = _identity(run)
        key = (*identity, str(run.get(store.NOTES)))
        if key not in self.changed:
            self.changed[key] = self.planned[identity].changed_files(run)
        return self.changed[key]


def _identity(run: Row) -> Key:
    return tuple(run[name] for name in IDENTITY)


def _listed(files: list[str]) -> str:
    files = list(dict.fromkeys(files))
    shown = ", ".join(files[:FILES_SHOWN])
    more = len(files) - FILES_SHOWN
    return f"{shown} and {more} more" if more > 0 else shown
