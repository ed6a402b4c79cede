"""How a notebook shows the fit of its runs to the published tables."""

from collections.abc import Callable, Mapping, Sequence
from itertools import product

import numpy as np
import pandas as pd
import seaborn as sns
from IPython.display import display
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from cpso_study.display import effect_plots, keys, plots, summary, tables, verdict_text
from cpso_study.papers.interpretations import LITERAL, Interpretation, describe
from cpso_study.replication import record, variants
from cpso_study.replication.effect_size import Difference
from cpso_study.replication.published_cells import PublishedCell
from cpso_study.replication.scores import Scores
from cpso_study.replication.search import outdated
from cpso_study.replication.study import Study, Variant
from cpso_study.replication.verdicts import MIN_RUNS

NEEDS_FULL_RUN = "No table: it needs the paper's whole experiment, with variants=True."


def effect_sizes(study: Study) -> Figure:
    """Each column's effect size between the margins. Only the whole experiment has one."""
    return effect_plots.effect_sizes(record.of(study).columns)


def strict_test(study: Study) -> Figure:
    """Each column's misfit, beside the range of a perfect replication."""
    columns = study.with_columns if study.is_whole else {}
    return effect_plots.strict_test({name: study.scores.strict(v) for name, v in columns.items()})


def differences(study: Study, fold: str = "") -> tables.HTML:
    """Each problem that differs, with the published figure that differs most clearly there."""
    if not study.is_comparable:
        return tables.note(
            f"No table: a comparison with the paper needs at least {MIN_RUNS} runs, at the paper's "
            "budget and on one of its problems."
        )
    rows = []
    for name, variant in study.with_columns.items():
        effect = study.scores.effect(variant)
        for problem in effect.differs_on:
            clearest = min(
                (d for d in effect.differences if d.problem == problem), key=lambda d: d.p
            )
            rows.append(
                {"algorithm": name, "problem": problem} | _described(clearest, len(study.seeds))
            )
    if not rows:
        return tables.note("Our runs differ significantly from the paper's on no problem that ran.")
    return tables.table(pd.DataFrame(rows), fold, index=False, key=keys.DIFFERENCES)


def _described(difference: Difference, runs: int) -> dict[str, str]:
    quantity = difference.quantity
    statistic = difference.statistic
    ours = quantity.ours.mean() if statistic == "mean" else np.median(quantity.in_order)
    is_rate = quantity.name.endswith("rate")

    def shown(value: float) -> str:
        if is_rate:
            return f"{value:.0%}"
        return "infeasible" if np.isinf(value) else tables.number(value)

    counted = len(quantity.ours)
    over = tables.over(counted) if counted < runs else ""
    return {
        "statistic": quantity.name if is_rate else f"{quantity.name}, {statistic}",
        "published": shown(quantity.published[statistic].value),
        "ours": shown(ours) + over,
        "our values are": "higher" if difference.shift > 0 else "lower",
        "effect size": f"{0.5 + abs(difference.shift):.2f}",
    }


def uninformative(study: Study) -> tables.HTML:
    """The problems that could not have told a right algorithm from a wrong one."""
    rows = {
        study.scores.algorithm[variant]: {
            "problems without information": f"{score.blank} of {score.problems}",
            "never feasible on either side": tables.listing(score.never_feasible),
            "every algorithm matches": tables.listing(score.all_match),
        }
        for variant, score in study.scores.own(study.best_fitting).items()
    }
    return tables.table(pd.DataFrame(rows).T.rename_axis("published column"))


def figure(study: Study) -> Figure:
    """The misfit of all runs on all columns. A frame marks an algorithm on its own column."""
    matrix = study.scores.matrix(study.own.variant.unique()).dropna(how="all")
    drawing, axes = plots.grid(int(not matrix.empty), height=0.8 + 0.3 * len(matrix))
    for panel in axes:
        sns.heatmap(
            matrix.rename(index=variants.readable, columns=lambda name: name.replace(", ", ",\n")),
            ax=panel,
            annot=True,
            fmt=".2f",
            cmap="viridis_r",
            vmin=0.2,
            vmax=min(max(matrix.max(axis=None), 1), 1.6),
            linewidths=1,
            cbar=False,
        )
        for row, column in np.ndindex(matrix.shape):
            if study.scores.algorithm[matrix.index[row]] == matrix.columns[column].split(",")[0]:
                corner = column + 0.01, row + 0.05
                panel.add_patch(Rectangle(corner, 0.98, 0.9, fill=False, edgecolor="red", lw=1.8))
        panel.set(xlabel="published column", ylabel="our runs", title="Misfit: lower is closer")
        panel.tick_params(rotation=0)
        panel.tick_params("x", labelsize=8)
    return plots.described(
        drawing, "A heat map of the misfit of each algorithm's runs to each published column."
    )


def by_problem(study: Study) -> tables.HTML:
    """Where each algorithm's misfit comes from."""
    scores = study.scores
    published = [v for v in study.best_fitting if scores.algorithm[v] in scores.columns]
    rows = {variant: scores.by_problem(variant, scores.algorithm[variant]) for variant in published}
    return tables.table(pd.DataFrame(rows).sort_index().round(1), "The misfit on each problem")


def choices(study: Study) -> tables.HTML:
    """Every change to the default, with the best-fitting interpretation's in bold."""
    space = study.paper.space
    best = study.searched.fitting[0]
    searched = "in the recorded search"
    rows = {
        tables.Markup(f"<b>{name}</b>") if name in best else name: {
            "what it changes": change.meaning,
            "setting": ", ".join(f"{key}={value!r}" for key, value in change.settings.items()),
            "applies to": ", ".join(change.only or space.algorithms),
            "relation to the paper": change.text,
            "where the authors state it": change.source
            or ("this paper" if change.text == LITERAL else "nowhere that we know of"),
            searched: "no: it lost in a preliminary search" if name in space.rejected else "yes",
        }
        for name, change in space.changes.items()
    }
    frame = pd.DataFrame(rows).T.rename_axis("change")
    frame = frame if space.rejected else frame.drop(columns=searched)
    frame = frame.loc[:, (frame != "").any()]
    key = keys.CHOICES
    if best:
        key += keys.IN_BOLD
    if rows and frame["applies to"].nunique() == 1:
        key += f" Every change applies to {frame.pop('applies to').iloc[0]}."
    return tables.table(frame, key=key)


def searched(study: Study) -> tables.HTML:
    """Every interpretation that was tried, as `make search` recorded it."""
    found = study.searched
    space = study.paper.space
    finalists = sum(count == len(space.screens) for count in found.stages.values())
    unjudged = [
        f"“{describe(interpretation)}”"
        for interpretation in found.fitting
        if interpretation not in found.judged
    ]
    stale = outdated(study.paper, found.basis)
    best = found.fitting[0]
    count = len(found.fitting)
    finding = (
        f"The search tried {len(found.stages)} interpretations, of which {finalists} reached its "
        "last stage. The best-fitting interpretation "
    )
    if best:
        finding += f"changes the default by {verdict_text.changes(best)}."
    else:
        finding += "is the default."
    if stale:
        finding += f" The search is outdated by a change to its {tables.listing(stale)}."
    summary.say(finding)

    text = "This page shows the recorded result of the search, and does not repeat it."
    if count > 1:
        tested = "each of them"
        if unjudged:
            tested = f"{len(found.judged)} of them, and not under {' or '.join(unjudged)}"
        text += (
            f" Counting the best-fitting one, {count} interpretations fit about equally well. "
            f"A full run tests the paper's claims under {tested}."
        )
    display(tables.note(text))
    rows = []
    for interpretation, stages in found.stages.items():
        pairs = len(space.screened(stages))
        misfit = found.misfits.get(interpretation, np.nan)
        rows.append((describe(interpretation), stages, pairs, misfit))
    rows.sort(key=lambda row: (-row[1], row[3]))
    columns = ["interpretation", "stages run", "algorithm-problem pairs run", "mean misfit"]
    fold = "Every interpretation that the search tried, on seeds from 1000"
    return tables.table(pd.DataFrame(rows, columns=columns), fold, index=False, key=keys.SEARCH)


def fitting(study: Study) -> tables.HTML:
    """The interpretations that claims are judged under, and the default, on the reporting seeds."""
    if not (study.is_whole and study.with_variants):
        return tables.note(NEEDS_FULL_RUN)
    rows = {}
    space = study.paper.space
    for interpretation in dict.fromkeys([*study.fitting, ()]):
        names = {
            a: variants.under(space, interpretation, Variant(a, a)).name for a in space.algorithms
        }
        effects = {algorithm: study.scores.effect(name) for algorithm, name in names.items()}
        used = {"used to test the claims": interpretation in study.fitting}
        rows[describe(interpretation)] = used | {
            algorithm: tables.Markup(f"{effect}<br>{effect.verdict}")
            for algorithm, effect in effects.items()
        }
    key = f"Each algorithm's column has its effect size and verdict. {keys.EFFECTS}"
    return tables.table(pd.DataFrame(rows).T.rename_axis("interpretation"), key=key)


def in_parts(
    study: Study, names: Sequence[str], parts: Mapping[str, Callable[[PublishedCell], bool]]
) -> tables.HTML:
    """These variants' effect sizes on their whole columns, and on the cells of each part."""
    if not (study.is_whole and {*names} <= {*study.runs.variant}):
        return tables.note(NEEDS_FULL_RUN)
    rows: dict[str, dict[str, tables.Markup]] = {name: {} for name in names}
    for name, (title, where) in product(names, {"all published results": None, **parts}.items()):
        effect = study.scores.effect(name, where=where)
        differing = f"{verdict_text.differing(effect)} problems differ"
        rows[name][title] = tables.Markup(f"{effect}<br>{differing}")
    key = f"Each cell has the effect size on that part of the published results. {keys.EFFECTS}"
    return tables.table(pd.DataFrame(rows).T.rename_axis("our runs"), key=key)


def under(study: Study, reading: Interpretation) -> Scores:
    """The scores of one interpretation's runs, under their plain names."""
    return Scores(study.paper, study.published_cells, study.under(reading))
