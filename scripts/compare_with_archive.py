"""Hold an output folder against the archive: `compare_with_archive.py FOLDER`."""

import sys
from pathlib import Path

import pandas as pd

from cpso_lite.analysis.measures import contrast
from cpso_lite.experiment import store
from cpso_lite.experiment.verification import identical
from cpso_lite.paths import ARCHIVE

PAIRING = ["variant", "problem", "seed", "settings", "max_evals"]


def compare(path: Path) -> bool:
    fresh, stored = (store.read(p).set_index(PAIRING) for p in (path, ARCHIVE / path.name))
    shared = fresh.index.intersection(stored.index)
    fresh, stored = (runs.loc[shared].reset_index() for runs in (fresh, stored))
    same = identical(fresh, stored).sum()
    print(f"{path.name}: {same:,} of {len(shared):,} runs are bit-identical to the archive")
    if same == len(shared):
        return same > 0
    # Another processor rounds differently. All pairs form one family for Holm's correction.
    both = pd.concat([fresh, stored], keys=["fresh", "stored"], names=["side"]).reset_index(level=0)
    both = both.assign(problem=both.variant + " on " + both.problem, variant=both.side)
    words = contrast(both, "fresh", "stored")
    different = list(words.index[words != "level"])
    print("  significantly different:", ", ".join(different) or "none")
    return not different


if __name__ == "__main__":
    agreed = [compare(path) for path in sorted(Path(sys.argv[1]).glob("results/*.csv"))]
    sys.exit(0 if agreed and all(agreed) else "These results are not the archived ones.")
