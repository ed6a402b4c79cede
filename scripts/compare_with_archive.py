"""Compare an output folder with the archive: `compare_with_archive.py FOLDER [--whole]`.

With --whole, an archived run that the folder lacks is a failure.
"""

import sys
from pathlib import Path

import pandas as pd

from cpso_study.experiment import store
from cpso_study.experiment.audit.verification import identical, paired
from cpso_study.experiment.measures import contrast
from cpso_study.paths import ARCHIVE


def agree(name: str, fresh: pd.DataFrame, stored: pd.DataFrame) -> bool:
    same = identical(fresh, stored).sum()
    print(f"{name}: {same:,} of {len(stored):,} runs are bit-identical to the archive")
    if same == len(stored):
        return same > 0
    # Another processor rounds differently. All pairs form one family for Holm's correction.
    both = pd.concat([fresh, stored], keys=["fresh", "stored"], names=["side"]).reset_index(level=0)
    both = both.assign(problem=both.variant + " on " + both.problem, variant=both.side)
    outcomes = contrast(both, "fresh", "stored")
    different = list(outcomes.index[outcomes != "level"])
    print("  significantly different:", ", ".join(different) or "none")
    return not different


def main(folder: Path, whole: bool) -> None:
    agreed = []
    unpaired = 0
    for path in sorted(ARCHIVE.glob("*.csv")):
        archived = store.read(path)
        new = folder / "results" / path.name
        unpaired += len(archived)
        if new.exists():
            fresh, stored = paired(store.read(new), archived)
            agreed.append(agree(path.name, fresh, stored))
            unpaired -= len(stored)
    if unpaired:
        print(f"{unpaired:,} archived runs are not in {folder}, and were not compared")
    if not agreed or not all(agreed) or (whole and unpaired):
        sys.exit("These results differ from the archive, or some are missing: see the lines above.")


if __name__ == "__main__":
    main(Path(sys.argv[1]), "--whole" in sys.argv[2:])
