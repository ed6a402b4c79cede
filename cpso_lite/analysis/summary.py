"""The findings that open a notebook, written once its last cell knows them."""

from html import escape

import pandas as pd
from IPython.display import HTML, DisplayHandle

from cpso_lite.analysis import tables, verdicts
from cpso_lite.analysis.study import Study
from cpso_lite.experiment.parameters import format_seeds
from cpso_lite.experiment.store import atomic

_FINDINGS = DisplayHandle("findings")


def reserve() -> None:
    _FINDINGS.display(tables.note("The findings appear here once the notebook has run."))


def claims(study: Study) -> HTML:
    rows = [(text, tables.Markup(f"<b>{verdict}</b>"), why) for text, verdict, why in study.claims]
    return tables.table(pd.DataFrame(rows, columns=["claim", "verdict", "evidence"]), index=False)


def conclude(study: Study, *findings: str) -> None:
    """Fill the top of the notebook, and save every judged cell if there is an output folder."""
    lines = [_agreement(study)] if len(study.headlines) else []
    lines += [finding for finding in findings if finding]
    if judged := [claim for claim in study.claims if claim[1] != "not comparable"]:
        held = sum(verdict == "holds" for _, verdict, _ in judged)
        lines.append(f"Of {len(judged)} claims that these runs can test, {held} hold.")
    lines.append(
        f"Scale: {len(study.problems)} problem{'s' * (len(study.problems) > 1)}, seeds "
        f"{format_seeds(study.seeds)}, {study.max_evals:,} evaluations a run. {study.provenance()}"
    )
    html = "<ul>" + "".join(f"<li>{escape(line)}</li>" for line in lines) + "</ul>"
    own = study.headlines[study.headlines.variant.isin(study.paper.algorithms)]
    counts = {verdict: int((own.verdict == verdict).sum()) for verdict in verdicts.VERDICTS}
    notices = [study.provenance(), *study.collection.notices]
    for_terminal = {"verdicts": counts, "notices": notices}
    _FINDINGS.update(HTML(html), metadata={"cpso_lite": for_terminal})
    if study.out and len(study.cells):
        with atomic(study.out / "verdicts" / f"{study.paper.name}.csv") as scratch:
            study.cells.to_csv(scratch, index=False, lineterminator="\n")


def _agreement(study: Study) -> str:
    judged = study.headlines[study.headlines.verdict != "not comparable"]
    if judged.empty:
        return "These runs are too few, or on another budget, to compare with the printed tables."
    parts = (
        f"{variant} on {part.verdict.isin(verdicts.AGREES).sum()} of {len(part)}"
        for variant, part in judged.groupby("variant", sort=False)
    )
    return (
        f"Comparable problems on which our runs agree with the printed tables: {'; '.join(parts)}."
    )
