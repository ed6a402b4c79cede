"""Tabulate the archive's runs as a paper would, and count the rows that `cpso-lite verify` fails.

Every row is true, so each failure is a false alarm. In the controls, one number is falsified.
"""

import json
import tempfile
from collections import Counter
from collections.abc import Callable
from decimal import ROUND_DOWN, ROUND_HALF_EVEN, Decimal
from pathlib import Path

import numpy as np
import pandas as pd

from cpso_lite.problems import get_problem
from cpso_study.paths import ARCHIVE
from cpso_tools.checks.points import Tolerances
from cpso_tools.checks.review import judge
from cpso_tools.tables.reader import Choices, read_results

STYLES = [(False, 3), (False, 5), (False, 8), (True, 2), (True, 4), (True, 6)]  # fixed?, digits
POINTS = 100  # for each style
CONTROLS = 100
SAMPLE = ["file", "variant", "problem"]

Show = Callable[[float], str]


def printer(fixed: bool, digits: int, rounding: str) -> Show:
    def show(value: float) -> str:
        exact = Decimal(float(value))
        last = -digits if fixed else exact.adjusted() + 1 - digits
        return f"{exact.quantize(Decimal(1).scaleb(last), rounding):{'f' if fixed else 'E'}}"

    return show


def feasible_runs() -> pd.DataFrame:
    """Those that meet CEC 2006's tolerance; some papers use a looser one."""
    files = [path for path in sorted(ARCHIVE.glob("*.csv")) if "variants" not in path.name]
    runs = pd.concat(pd.read_csv(path).assign(file=path.name) for path in files)
    runs = runs[runs.feasible].assign(x=lambda feasible: feasible.x.map(json.loads))
    kept = []
    for name, group in runs.groupby("problem"):
        _, g, h = get_problem(str(name)).evaluate(group.x.tolist())
        kept.append(group[(g <= 0).all(axis=1) & (abs(h) <= Tolerances().equality).all(axis=1)])
    return pd.concat(kept)


def statistics(runs: pd.DataFrame, show: Show, spoil: float = 1) -> list[str]:
    rows = ["Problem,Runs,Best,Median,Mean,Worst,Std"]
    for k, (_, group) in enumerate(runs.groupby(SAMPLE)):
        f = group.f.to_numpy()
        std = spoil * f.std(ddof=k % 2 if len(f) > 1 else 0)
        values = f.min(), np.median(f), f.mean(), f.max(), std
        rows.append(",".join([group.problem.iloc[0], str(len(f)), *map(show, values)]))
    return rows


def points(runs: pd.DataFrame, show: Show, spoil: float = 0) -> list[str]:
    rows = [",".join(["Problem", "f", *(f"x{k}" for k in range(1, 25))])]
    for name, f, x in zip(runs.problem, runs.f, runs.x, strict=True):
        rows.append(",".join([name, show(f - spoil * abs(f)), *map(show, x)]))
    return rows


def verdicts(rows: list[str]) -> Counter[str]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        path.write_text("\n".join(rows))
        tables = read_results(path, Choices(measure="objective"))
    counts = Counter[str]()
    for verdict in judge(tables):
        kind = verdict.verdict
        if "only cut-off digits" in verdict.reasons[0]:
            kind += ", naming cut-off digits"
        counts[kind] += 1
    return counts


if __name__ == "__main__":
    runs = feasible_runs()
    rng = np.random.default_rng(1)
    for how, rounding in (("rounded", ROUND_HALF_EVEN), ("truncated", ROUND_DOWN)):
        shows = [printer(*style, rounding) for style in STYLES]
        tables = {
            "statistics": [statistics(runs, show) for show in shows],
            "points": [points(runs.sample(POINTS, random_state=rng), show) for show in shows],
        }
        for kind, published in tables.items():
            print(f"{kind}, {how}: {dict(sum(map(verdicts, published), Counter[str]()))}")
    show = printer(False, 8, ROUND_HALF_EVEN)
    some = runs[runs.f.abs() > 1e-6].sample(CONTROLS, random_state=rng)
    varied = runs.groupby(SAMPLE).filter(lambda group: group.f.std() > 1e-6 * abs(group.f.mean()))
    print(f"control, deviation times 10: {dict(verdicts(statistics(varied, show, 10)))}")
    print(f"control, f lower by 0.01%: {dict(verdicts(points(some, show, 1e-4)))}")
