"""The tables of a paper on CEC 2006, with every cell as the text to print."""

import numpy as np
import pandas as pd

from cpso_study.experiment import measures
from cpso_study.replication.ranking import Ranking

CHECKPOINTS = (5_000, 50_000, 500_000)  # of the CEC 2006 report
NO_VALUE = "-"
SIGNS = {"ahead": "+", "level": "=", "behind": "-"}
UNTESTED = "untested"  # against a quoted rival, whose table may not allow a test


def checkpoints_within(budget: int) -> list[int]:
    return [*(evals for evals in CHECKPOINTS if evals < budget), budget]


def number(value: float, form: str = ".4e") -> str:
    return format(value, form) if np.isfinite(value) else NO_VALUE


def by_problem(rows: dict[str, dict[str, str]]) -> pd.DataFrame:
    table = pd.DataFrame.from_dict(rows, "index").fillna("")
    return table.reset_index(names="Problem", allow_duplicates=True)


def errors(runs: pd.DataFrame, evals: float) -> pd.DataFrame:
    """One solver's errors after `evals`. Parentheses count a run's broken constraints."""
    rows = {}
    for problem, part in runs.groupby("problem", sort=False):
        state = measures.at_checkpoint(part, evals)
        state["error"] = state.error.where(np.isfinite(state.error))
        ranked = {"Best": 0, "Median": (len(state) - 1) // 2, "Worst": -1}
        median = state.iloc[ranked["Median"]]
        row = {"Runs": str(len(state))}
        for name, place in ranked.items():
            row[f"{name} error"] = _error_of(state.iloc[place])
        row["Mean error"] = number(state.error.mean(skipna=False))
        row["Std"] = number(state.error.std(skipna=False))
        row["Feasible rate"] = f"{(state.mean_violation == 0).mean():.1%}"
        row["Violated constraints"] = "/".join(number(n, ".0f") for n in median.filter(like="over"))
        rows[problem] = row | {"Mean violation": number(median.mean_violation, ".2e")}
    return by_problem(rows)


def _error_of(run: pd.Series) -> str:
    text = number(run.error)
    if run.violated and np.isfinite(run.error):
        text += " (?)" if np.isnan(run.violated) else f" ({run.violated:.0f})"
    return text


def successes(runs: pd.DataFrame) -> pd.DataFrame:
    """One solver's evaluations to success, its two rates and its success performance."""
    rows = {}
    for problem, part in runs.groupby("problem", sort=False):
        evals = part.success_evals[part.success]
        if evals.empty or evals.isna().any():
            evals = pd.Series([np.nan])
        middle = evals.sort_values().iloc[(len(evals) - 1) // 2]
        rows[problem] = {
            "Runs": str(len(part)),
            "Best": number(evals.min(), ".0f"),
            "Median": number(middle, ".0f"),
            "Worst": number(evals.max(), ".0f"),
            "Mean": number(evals.mean(), ".1f"),
            "Std": number(evals.std(), ".1f"),
            "Feasible rate": f"{part.feasible.mean():.1%}",
            "Success rate": f"{part.success.mean():.1%}",
            "Success performance": number(measures.success_performance(part), ".1f"),
        }
    return by_problem(rows)


def record(duels: pd.DataFrame) -> pd.DataFrame:
    """Wins, ties and losses against each rival."""
    outcomes = dict(zip(("Wins", "Ties", "Losses"), SIGNS, strict=True))
    if (duels == UNTESTED).any(axis=None):
        outcomes["Not tested"] = UNTESTED
    counts = pd.DataFrame({name: (duels == outcome).sum() for name, outcome in outcomes.items()})
    return counts.astype(str).rename_axis("Against").reset_index()


def median_errors(runs: pd.DataFrame, name: str, duels: pd.DataFrame) -> pd.DataFrame:
    """Each solver's final median error; a sign says how `name` fares against that rival."""
    rows: dict[str, dict[str, str]] = {}
    for (variant, problem), part in runs.groupby(["variant", "problem"], sort=False):
        state = measures.at_checkpoint(part, np.inf)
        median = state.iloc[(len(state) - 1) // 2]
        sign = "" if variant == name else f" ({SIGNS[duels[variant][problem]]})"
        error = "infeasible" if median.mean_violation else number(median.error, ".1e")
        rows.setdefault(problem, {})[variant] = error + sign
    return by_problem(rows)


def mean_ranks(ranking: Ranking) -> pd.DataFrame:
    return pd.DataFrame(
        {"Solver": ranking.mean.index, "Rank": ranking.mean.map("{:.2f}".format).array}
    )
