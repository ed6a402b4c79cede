"""The list of the runs that a notebook's results files should hold, kept beside them."""

import json
from pathlib import Path

import pandas as pd

from cpso_lite.errors import InputError
from cpso_study.experiment import store

FORMAT = 1
VARIANT = ["variant", "algorithm", "settings", "max_evals", "planned_seeds"]


def result_files(folder: Path, name: str) -> tuple[Path, Path]:
    """The file of a notebook's algorithms as they stand, and that of its other variants."""
    return folder / f"{name}.csv", folder / f"{name}.variants.csv"


def plan_file(folder: Path, name: str) -> Path:
    return folder / f"{name}.plan.json"


def write(path: Path, runs: pd.DataFrame) -> None:
    groups = runs.groupby(VARIANT, sort=False).problem.unique().map(list)
    lines = groups.rename("problems").reset_index().to_dict("records")
    text = ",\n".join(json.dumps(line) for line in lines)
    with store.atomic(path) as scratch:
        scratch.write_text(f'{{"format": {FORMAT}, "plan": [\n{text}\n]}}\n', newline="\n")


def read(path: Path) -> pd.DataFrame:
    """A row for each variant and problem."""
    try:
        plan = json.loads(path.read_bytes())
        if plan["format"] <= FORMAT:
            table = pd.DataFrame(plan["plan"])[[*VARIANT, "problems"]]
            return table.explode("problems").rename(columns={"problems": "problem"})
    except (ValueError, KeyError, TypeError) as error:
        raise store.DamagedFile(f"{path} is truncated or damaged") from error
    raise InputError(
        f"{path} has plan format {plan['format']}, and this cpso-lite reads up to {FORMAT}: "
        "upgrade it, or choose another folder"
    )
