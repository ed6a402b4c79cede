"""A verdict in words: the same ones in the terminal, the index, the notebook and the README."""

from collections.abc import Mapping, Sequence
from html import escape

import pandas as pd

from cpso_study.display import keys, tables
from cpso_study.replication import record
from cpso_study.replication.claims import DEPENDS, FAILS, HOLDS
from cpso_study.replication.effect_size import LARGE, MEDIUM, Effect
from cpso_study.replication.record import Column, Record
from cpso_study.replication.study import Study

RECONSTRUCTION = "no verdict: we had to guess the paper's formulas"
FROM_ARCHIVE = "Full-scale verdict, from the archived runs of the whole experiment"
SCALE = (
    f"{keys.EFFECT_SIZE} An algorithm is replicated if the whole 90% interval of its effect size "
    f"lies below {MEDIUM}, and not replicated if the whole interval lies above {LARGE}. Otherwise "
    "it is partly replicated, or inconclusive if the interval reaches 0.50."
)


def caveats(column: Column) -> list[str]:
    """The warnings that go with the verdict on the best-fitting interpretation."""
    effect = column.best_fitting
    found = []
    if effect.bests_unreached:
        count = len(effect.unreached)
        found.append(f"on {count} problems none of our runs reaches the published best value")
    if column.wrong_fits_better:
        wrong = algorithm_of(column.nearest_wrong)
        found.append(f"another algorithm, {wrong}, fits the published results better")
    return found


def verdict(column: Column) -> str:
    return "; ".join([column.best_fitting.verdict, *caveats(column)])


def algorithm_of(variant: str) -> str:
    return variant.split()[0].rstrip(",:")


def nearest_wrong(column: Column) -> str:
    """The control's name and effect size; empty if no other algorithm ran."""
    if not column.nearest_wrong:
        return ""
    return f"{algorithm_of(column.nearest_wrong)}, {column.wrong_size:.2f}"


def changes(interpretation: Sequence[str]) -> str:
    """The names of an interpretation's changes, each in quotation marks."""
    return _joined([f"“{name}”" for name in interpretation])


def _joined(parts: Sequence[str]) -> str:
    *others, last = parts
    return f"{', '.join(others)} and {last}" if others else last


def differing(effect: Effect) -> str:
    return f"{len(effect.differs_on)} of {len(effect.problems)}"


def claims(counts: Mapping[str, int]) -> str:
    """Such as "13 of 16 hold, 2 do not and 1 depends on the interpretation"."""
    held, failed, depend = counts[HOLDS], counts[FAILS], counts[DEPENDS]
    parts = [f"{held} of {held + failed + depend} {'holds' if held == 1 else 'hold'}"]
    if failed:
        parts.append(f"{failed} {'does' if failed == 1 else 'do'} not")
    if depend:
        parts.append(f"{depend} {'depends' if depend == 1 else 'depend'} on the interpretation")
    return _joined(parts)


def for_page(study: Study, found: Record) -> str:
    """As HTML: the verdicts, or for a small run its agreement and the archived verdicts."""
    if study.paper.reconstruction:
        return _paragraph(
            "These runs give no verdict on the paper. We had to guess its formulas, so the "
            "algorithm that ran is our reconstruction, and need not be the authors'."
        )
    if not study.with_columns:
        return ""
    if found.columns:
        html = _table(found)
    else:
        html = _paragraph(f"These runs give no verdict on the paper: {study.shortfall}.")
        html += _agreement_table(study)
    if archived := _archived_to_quote(study):
        html += f"<p><b>{FROM_ARCHIVE}:</b></p>{_table(archived)}"
    return html + _definition(SCALE) + _paragraph(_interpretation(study))


def terms(study: Study) -> str:
    """As HTML: the other terms that `for_page` uses. They follow the findings."""
    if study.paper.reconstruction or not study.with_columns:
        return ""
    html = _definition(keys.INTERPRETATIONS) if study.searched.fitting[0] else ""
    return html + _definition(f"{keys.COUNTED} {keys.WRONG_ALGORITHM}")


def for_terminal(study: Study, found: Record) -> list[str]:
    """As lines of text: the same as `for_page`, for the paper's own algorithm alone."""
    if study.paper.reconstruction:
        return [RECONSTRUCTION]
    if not study.with_columns:
        return []
    name, variant = next(iter(study.with_columns.items()))
    lines = [_sentence(found, name) if found.columns else f"no verdict: {study.shortfall}"]
    if not found.columns and study.is_comparable:
        parts = _agreement(study.scores.effect(variant)).items()
        listed = "; ".join(f"{how} {', '.join(on)}" for how, on in parts if on)
        lines.append(f"Our runs of {name} against the paper's: {listed}")
    if archived := _archived_to_quote(study):
        lines.append(f"{FROM_ARCHIVE}: {_sentence(archived, name)}")
    return lines


def _archived_to_quote(study: Study) -> Record | None:
    """None at the archive's own scale, where it would repeat the study's verdicts."""
    return None if study.is_archive_scale else record.archived(study.paper.name)


def _sentence(found: Record, name: str) -> str:
    column = found.columns[name]
    text = f"{name} is {verdict(column)}; the effect size is {column.best_fitting}"
    if column.default.size == column.best_fitting.size:
        return text
    return (
        f"{text}. That is under the best-fitting interpretation of the paper; under the default "
        f"one, {name} is {column.default.verdict}"
    )


def _table(found: Record) -> str:
    rows = {}
    by_default = "verdict and effect size under the default interpretation"
    for name, column in found.columns.items():
        effect = column.best_fitting
        default = column.default
        beside = "".join(f"<br>{escape(text)}" for text in caveats(column))
        rows[name] = {
            "verdict": tables.Markup(f"<b>{effect.verdict}</b>{beside}"),
            "effect size (90% interval)": str(effect),
            "problems that differ, of those compared": differing(effect),
            "nearest wrong algorithm, and its effect size": nearest_wrong(column),
            by_default: f"{default.verdict}, {default.size:.2f}",
        }
    frame = pd.DataFrame(rows).T.rename_axis("algorithm")
    if any(column.default.size != column.best_fitting.size for column in found.columns.values()):
        frame = frame.rename(columns={"verdict": "verdict under the best-fitting interpretation"})
    else:
        frame = frame.drop(columns=by_default)
    return tables.table(frame.loc[:, (frame != "").any()]).data


def _agreement(effect: Effect) -> dict[str, list[str]]:
    return {
        "significant difference on": effect.differs_on,
        "no significant difference on": [p for p in effect.problems if p not in effect.differs_on],
        "not compared (all runs tie, or too few are feasible) on": effect.left_out,
    }


def _agreement_table(study: Study) -> str:
    if not study.is_comparable:
        return ""
    rows = {
        name: {how: tables.listing(on) for how, on in _agreement(study.scores.effect(v)).items()}
        for name, v in study.with_columns.items()
    }
    frame = pd.DataFrame(rows).T.rename_axis("our runs, against the paper's")
    shown = frame.loc[:, [True, True, (frame.iloc[:, 2] != "none").any()]]
    return tables.table(shown).data


def _interpretation(study: Study) -> str:
    if best := study.fitting[0]:
        noun = "changes" if len(best) > 1 else "change"
        named = f"the {noun} {changes(best)}"
        return f"The best-fitting interpretation of this paper is our default one with {named}."
    if study.searched.fitting[0]:
        return "The runs made for this page follow our default interpretation of the paper."
    return ""


def _definition(text: str) -> str:
    """index.html finds these by their class, and shows each once."""
    return f'<p class="definition"><small>{escape(text, quote=False)}</small></p>'


def _paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>" if text else ""
