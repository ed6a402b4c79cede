"""What a notebook says in words: the findings that open it, and those above its tables."""

from html import escape

import pandas as pd
from IPython.display import HTML, DisplayHandle, display

from cpso_lite.analysis import tables, verdicts
from cpso_lite.analysis.study import Study
from cpso_lite.experiment.parameters import format_seeds
from cpso_lite.experiment.store import atomic

_FINDINGS = DisplayHandle("findings")
_KEY = """<ul>
<li><i>Matches</i> is equal to the printed precision. <i>Consistent</i> is no significant
difference, which is no proof of equality. Both count as agreement. BETTER and WORSE say how our
runs differ, and both are failures to replicate.</li>
<li>The band holds the printed figures that our runs would accept at 5%. A mark outside it can still
be consistent, since Holm's correction allows for testing many problems at once.</li>
<li>A problem's <i>headline</i> verdict joins two: on the share of feasible (or successful) runs,
and on the mean. A star marks a difference in that share. \
<code>docs/verdicts.md</code> has the rule.</li>
</ul>"""


def reserve() -> None:
    _FINDINGS.display(tables.note("The findings appear here once the notebook has run."))


def say(finding: str) -> None:
    """A computed sentence, which stays true under other parameters."""
    display(HTML(f"<p><b>{escape(finding)}</b></p>"))


def key() -> HTML:
    """How to read the overview figure and the verdicts."""
    return HTML(_KEY)


def tally(cells: pd.DataFrame, by: str | list[str] = "variant", fold: str = "") -> HTML:
    """The verdicts on printed figures, counted, under their total."""
    if cells.verdict.isin(verdicts.AGREES + verdicts.DIFFERS).any():
        say(f"Our runs agree in {verdicts.score(cells.verdict)} comparisons with a printed figure.")
    return tables.table(tables.tally(cells, by), fold)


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
    scores = judged.groupby("variant", sort=False).verdict.agg(verdicts.score)
    own = scores.index.isin(study.paper.algorithms)
    first, *others = scores.index

    def listed(part: pd.Series) -> str:
        return ", ".join(f"{name.split()[0]} {score}" for name, score in part.items())

    text = f"Our {first} agrees with the printed results on {scores[first]} comparable problems."
    if (rest := own & scores.index.isin(others)).any():
        text += f" The other algorithms: {listed(scores[rest])}."
    if not own.all():
        text += f" Under the reading that fits the tables best: {listed(scores[~own])}."
    return text
