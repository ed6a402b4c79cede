"""The tables and figures that a comparison has written, so that the next one can remove them.

A file is removed only if it is on the list and still is what was written.
"""

import hashlib
import json
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from cpso_lite.errors import InputError
from cpso_study.experiment.store import atomic
from cpso_tools.compare.export import NEEDS

FORMAT = 1
LIST = "compare.files.json"
_PLACES = re.compile(r"(tables/[\w-]+|(figures/)?compare[\w-]*)\.(tex|csv|pdf|png)")
_TABLES_OF_0_2 = re.compile(r"ranks|[\w-]+-(wins|duels|success|errors-[0-9]+)")


class WrittenFiles:
    def __init__(self, out: Path) -> None:
        self.out = out
        self.checksums: dict[str, str] = {}

    def remove_earlier(self) -> list[str]:
        """Returns the names of those that stay, since they have been edited."""
        for name, checksum in self._earlier().items():
            path = self.out / name
            if not (_PLACES.fullmatch(name) and path.is_file()):
                continue
            if _checksum(path) != checksum:
                self.checksums[name] = checksum
                continue
            try:
                path.unlink()
            except OSError as error:
                raise InputError(f"cannot remove the outdated {path}: {error.strerror}") from None
        edited = [*self.checksums]
        self.add()
        return edited

    def add(self, *paths: Path) -> None:
        """At once, so that a comparison that is interrupted leaves a true list."""
        self.checksums |= {path.relative_to(self.out).as_posix(): _checksum(path) for path in paths}
        with atomic(self.out / LIST) as scratch:
            scratch.write_text(json.dumps({"format": FORMAT, "files": self.checksums}, indent=0))

    def _earlier(self) -> dict[str, str]:
        with suppress(OSError, ValueError, KeyError, TypeError):
            listed = json.loads((self.out / LIST).read_bytes())
            if listed["format"] > FORMAT:
                raise InputError(
                    f"{LIST} was written by a later cpso-lite: upgrade, or choose another folder"
                )
            return dict(listed["files"])
        return {p.relative_to(self.out).as_posix(): _checksum(p) for p in self._unlisted()}

    def _unlisted(self) -> Iterator[Path]:
        """Release 0.2.0 kept no list, so its files are known by their names and first lines."""
        paths = [
            self.out / "figures" / f"compare-{name}.{kind}"
            for name in ("ecdf", "rates", "ranks", "convergence")
            for kind in ("pdf", "png")
        ]
        for path in self.out.glob("tables/*.tex"):
            if _TABLES_OF_0_2.fullmatch(path.stem) and path.read_bytes().startswith(NEEDS.encode()):
                paths += [path, path.with_suffix(".csv")]
        return (path for path in paths if path.is_file())


def _checksum(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()[:16]
