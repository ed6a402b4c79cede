"""How a notebook shows its runs of a rival that its paper only quotes."""

from html import escape

import pandas as pd

from cpso_study.display import keys, tables, verdict_text
from cpso_study.replication.effect_size import nearest
from cpso_study.replication.record import Column
from cpso_study.replication.rival_study import RivalStudy


def verdict(rival: RivalStudy) -> tables.HTML:
    """A row for each variant of the rival: its verdict, and the nearest wrong algorithm."""
    if not rival.is_whole:
        return tables.note(
            f"No table: a verdict on {rival.algorithm} needs all of its problems, the paper's "
            "budget and number of runs, and variants=True."
        )
    rows = {}
    for variant in rival.rival.variants:
        column = _column(rival, variant)
        effect = column.best_fitting
        rows[variant] = {
            "verdict": tables.Markup(f"<b>{escape(verdict_text.verdict(column))}</b>"),
            "effect size (90% interval)": str(effect),
            "problems compared": len(effect.problems),
            "significant difference on": tables.listing(effect.differs_on),
            "nearest wrong algorithm, and its effect size": verdict_text.nearest_wrong(column),
        }
    key = f"{keys.EFFECT_SIZE} {keys.COUNTED} {keys.WRONG_ALGORITHM}"
    return tables.table(pd.DataFrame(rows).T.rename_axis("our runs"), key=key)


def finding(rival: RivalStudy, subject: str) -> str:
    """A sentence on the best-fitting variant, for `summary.conclude`; empty without a verdict."""
    if not rival.is_whole:
        return ""
    columns = [_column(rival, variant) for variant in rival.rival.variants]
    column = min(columns, key=lambda column: column.best_fitting.size)
    effect = column.best_fitting
    caveats = "".join(f" However, {caveat}." for caveat in verdict_text.caveats(column))
    return f"{subject} gets the verdict “{effect.verdict}”, at an effect size of {effect}.{caveats}"


def _column(rival: RivalStudy, variant: str) -> Column:
    """The strict test is left out: a rival's published values are too few for it."""
    effect = rival.scores.effect(variant)
    wrong = rival.scores.wrong_effects(rival.algorithm)
    name = nearest(wrong) or ""
    return Column(effect, effect, name, wrong[name].size, float("nan"), float("nan"))
