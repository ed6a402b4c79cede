"""A paper's verdicts. Those of the archive are kept in data/verdicts, a small file a paper.

The README and the pages of smaller runs quote that record, and each notebook checks its own.
"""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from cpso_lite.errors import InputError
from cpso_study.experiment.store import atomic
from cpso_study.paths import VERDICTS
from cpso_study.replication.claims import DEPENDS, FAILS, HOLDS, OURS
from cpso_study.replication.effect_size import Effect, nearest
from cpso_study.replication.scores import Scores
from cpso_study.replication.study import Study

FORMAT = 1
DECIMALS = 4


class Column(NamedTuple):
    """One published column against our runs."""

    default: Effect
    best_fitting: Effect  # the default again, where no other interpretation fits better or ran
    nearest_wrong: str  # the other algorithm that fits the column best; empty if none ran
    wrong_size: float
    misfit: float  # the strict test, which the best-fitting interpretation passes up to `limit`
    limit: float

    @property
    def wrong_fits_better(self) -> bool:
        return bool(self.nearest_wrong) and self.wrong_size < self.best_fitting.size


class Record(NamedTuple):
    columns: Mapping[str, Column]  # by algorithm, the paper's own first
    claims: Mapping[str, int]  # how many of the paper's claims got each verdict


def of(study: Study) -> Record:
    """The study's verdicts. Only a study that `is_whole` has any on columns."""
    columns = {}
    if study.is_whole:
        for name, variant in study.with_columns.items():
            columns[name] = _column(study.scores, name, variant)
    found = [verdict for text, verdict, _ in study.claims if not text.startswith(OURS)]
    kinds = HOLDS, FAILS, DEPENDS
    return Record(columns, {kind: sum(v.startswith(kind) for v in found) for kind in kinds})


def _column(scores: Scores, algorithm: str, best_fitting: str) -> Column:
    wrong = scores.wrong_effects(algorithm)
    rival = nearest(wrong)
    wrong_size = wrong[rival].size if rival else 1
    misfit, _, limit = scores.strict(best_fitting)
    effects = scores.effect(algorithm), scores.effect(best_fitting)
    return Column(*effects, rival or "", wrong_size, misfit, limit)


def archived(paper: str) -> Record | None:
    path = VERDICTS / f"{paper}.json"
    if not path.exists():
        return None
    stored = json.loads(path.read_bytes())
    if stored["format"] > FORMAT:
        raise InputError(f"{path} has format {stored['format']}: it needs a later cpso-lite")
    columns = {
        name: Column(**{key: _effect(value) for key, value in fields.items()})
        for name, fields in stored["columns"].items()
    }
    return Record(columns, stored["claims"])


def save(record: Record, path: Path) -> None:
    columns = {name: _plain(column) for name, column in record.columns.items()}
    entry = {"format": FORMAT, "claims": record.claims, "columns": columns}
    with atomic(path) as scratch:
        scratch.write_text(json.dumps(entry, indent=1) + "\n", "utf-8", newline="\n")


def changes(old: Record, new: Record) -> list[str]:
    """What differs between two records, beyond the last stored digit."""
    before, after = (_flat({**record.columns, "claims": record.claims}) for record in (old, new))

    def same(a: Any, b: Any) -> bool:
        if a == b:
            return True
        return isinstance(a, float) and isinstance(b, float) and abs(a - b) < 2 / 10**DECIMALS

    return [
        f"{key} is {after.get(key)}, not {before.get(key)}"
        for key in before | after
        if not same(before.get(key), after.get(key))
    ]


def _plain(value: Any) -> Any:
    """For JSON. An effect's single differences are left out, and a list of problems is one line."""
    if isinstance(value, Column | Effect):
        return {k: _plain(v) for k, v in value._asdict().items() if k != "differences"}
    if isinstance(value, list):
        return " ".join(value)
    return round(float(value), DECIMALS) if isinstance(value, float) else value


def _effect(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    lists = {key: text.split() for key, text in value.items() if isinstance(text, str)}
    fields: dict[str, Any] = value | lists
    return Effect(**fields, differences=[])


def _flat(value: Any, key: str = "") -> dict[str, Any]:
    value = _plain(value)
    if not isinstance(value, Mapping):
        return {key.strip(): value}
    return {k: v for name, part in value.items() for k, v in _flat(part, f"{key} {name}").items()}
