"""Record a released commit, so that `verify` knows its runs later: `release.py VERSION COMMIT`."""

import json
import sys
import tempfile
from pathlib import Path
from typing import Any

from check_equivalence import check_out, git, side_by_side

from cpso_study.experiment import releases, store


def describe(commit: str) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder:
        tree = check_out(commit, Path(folder).resolve() / "tree")
        (code,) = side_by_side([tree], [{}], Path(folder))
        variants: dict[str, dict[str, str]] = {}
        for path in sorted(tree.glob("data/results/*.csv")):
            runs = store.read(path).drop_duplicates("variant")
            marks = map(releases.mark, runs.algorithm, runs.settings)
            own = variants.setdefault(path.name.split(".")[0], {})
            own.update(zip(runs.variant, marks, strict=True))
    algorithms = code["algorithms"].items()
    fingerprints = {name: sorted({*entry["fingerprints"].values()}) for name, entry in algorithms}
    return {"fingerprints": fingerprints, "variants": variants}


def main(version: str, revision: str) -> None:
    commit = git("rev-parse", "--short", revision).decode().strip()
    others = [release for release in releases.releases() if release["version"] != version]
    new = {"version": version, "commit": commit} | describe(commit)
    text = json.dumps({"format": 1, "releases": [*others, new]}, indent=1)
    releases.RECORD.write_text(text + "\n", newline="\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
