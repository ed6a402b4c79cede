"""Tables that set solvers side by side, from a summary of each one's final f on each problem.

A summary has a row for each `variant` and `problem`, with the number of `runs`, how many are
`feasible`, the `mean` and `std` of those, and the mean `violation`. Two means tie if they are no
further apart than the sum of their `slack`. Quoted rivals have summaries and no runs. Where a
table does not state its runs they are not `counted`, and `runs` is only the base of the rate.
"""

import numpy as np
import pandas as pd
from scipy import stats

from cpso_lite.problems.problem import Array
from cpso_study.experiment.ordering import ALPHA, DECIMALS, holm
from cpso_tools.compare.cec_tables import NO_VALUE, SIGNS, UNTESTED, by_problem, number

TIE = 0.5 * 10.0**-DECIMALS  # a mean's slack, in its problem's unit
PLAUSIBLE_RUNS = (10, 100)  # a mark must hold for both, where the runs are not counted
MARKS = SIGNS | {UNTESTED: "?"}


def significant(value: float) -> str:
    return number(value, "#.8g").removesuffix(".")


def deviation(f: pd.Series) -> float:
    """Exactly 0 for equal values, whose mean may be off in its last bit."""
    return (f - f.min()).std()


def summary(runs: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for (variant, problem), part in runs.groupby(["variant", "problem"], sort=False):
        f = part.f[part.feasible]
        unit = part.unit.iloc[0]
        row = {"variant": variant, "problem": problem, "runs": len(part), "feasible": len(f)}
        row |= {"mean": f.mean(), "std": deviation(f), "violation": part.violation.mean()}
        row["counted"] = True
        rounding = part.rounding.fillna(0).mean()
        row["slack"] = rounding + TIE * (abs(f.mean()) if np.isnan(unit) else unit)
        text = significant(f.mean())
        if len(f) > 1:
            text += f" ± {deviation(f):.2e}"
        rows.append(row | {"text": text if len(f) else "infeasible"})
    return pd.DataFrame(rows)


def means(summaries: pd.DataFrame, outcomes: pd.DataFrame) -> pd.DataFrame:
    """Mean ± deviation, a column a solver. `outcomes` are the first one's, and give the marks."""
    rows: dict[str, dict[str, str]] = {}
    blank = dict.fromkeys(summaries.variant, NO_VALUE)
    for row in summaries.itertuples():
        cell = row.text
        if row.variant in outcomes:
            cell += f" ({MARKS[outcomes[row.variant][row.problem]]})"
        if row.counted and 0 < row.feasible < row.runs:
            cell += f" [{row.feasible:.0f}/{row.runs}]"
        rows.setdefault(row.problem, {**blank})[row.variant] = cell
    if len(outcomes.columns):
        rows["+/=/-"] = {rival: _wins_ties_losses(outcomes[rival]) for rival in outcomes}
    return by_problem(rows)


def _wins_ties_losses(outcomes: pd.Series) -> str:
    return "/".join(str((outcomes == outcome).sum()) for outcome in SIGNS)


def statistics(runs: pd.DataFrame) -> pd.DataFrame:
    """The usual table of a design: a row for each solver, on its feasible runs."""
    rows = []
    for problem, part in runs.groupby("problem", sort=False):
        for solver, own in part.groupby("variant", sort=False):
            f = own.f[own.feasible]
            row = {"Problem": problem, "Algorithm": solver, "Runs": str(len(own))}
            row["Feasible rate"] = f"{own.feasible.mean():.1%}"
            values = {"Best": f.min(), "Mean": f.mean(), "Worst": f.max()}
            row |= {name: significant(value) for name, value in values.items()}
            rows.append(row | {"Std": number(deviation(f), ".2e")})
    return pd.DataFrame(rows)


def paired(summaries: pd.DataFrame, name: str, rival: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The summaries of both, by the problems that they share."""
    own, other = (summaries[summaries.variant == n].set_index("problem") for n in (name, rival))
    return own.align(other, join="inner", axis=0)


def _leads(own: pd.DataFrame, other: pd.DataFrame) -> Array:
    """By how much `own` is ahead on each problem. More feasible runs count above any mean."""
    unstated = other.feasible.isna() & (own.feasible == own.runs) & other["mean"].notna()
    shares = (own.feasible / own.runs - other.feasible / other.runs).mask(unstated, 0)
    gap = other["mean"] - own["mean"]
    gap = gap.mask(abs(gap) <= own.slack + other.slack, 0)
    less = other.violation - own.violation
    less = less.mask(abs(less) <= 2 * TIE * np.minimum(own.violation, other.violation), 0)
    leads = gap.where(own.feasible > 0, less).mask(shares != 0, shares * np.inf)
    return leads.fillna(0).to_numpy()  # what a quoted rival does not state is no lead


def signed_ranks(summaries: pd.DataFrame, name: str) -> pd.DataFrame:
    """Wilcoxon's signed-rank test of `name` against each other solver, over the problems' means."""
    rivals = [solver for solver in summaries.variant.unique() if solver != name]
    rows = []
    for rival in rivals:
        leads = _leads(*paired(summaries, name, rival))
        signed = np.sign(leads[leads != 0]) * stats.rankdata(abs(leads[leads != 0]))
        p = stats.wilcoxon(signed).pvalue if len(signed) else 1.0
        rows.append((rival, len(signed), signed.clip(0).sum(), abs(signed.clip(max=0).sum()), p))
    table = pd.DataFrame(rows, columns=["Against", "Untied problems", "R+", "R-", "p"])
    table["p (Holm)"] = holm(table.p.to_numpy())
    ahead = np.where(table["R+"] > table["R-"], "ahead", "behind")
    table["Outcome"] = np.where(table["p (Holm)"] < ALPHA, ahead, "not significant")
    forms = {"Untied problems": "d", "R+": ".1f", "R-": ".1f", "p": ".3g", "p (Holm)": ".3g"}
    return table.assign(**{c: [format(v, form) for v in table[c]] for c, form in forms.items()})
