"""What a notebook says in words: the findings that open it, and those above its tables."""

from html import escape

import pandas as pd
from IPython.display import HTML, DisplayHandle, display

from cpso_study.display import keys, tables, verdict_text
from cpso_study.experiment.parameters import format_seeds
from cpso_study.experiment.store import atomic
from cpso_study.papers import REPLICATED
from cpso_study.replication import claims as claim_rules
from cpso_study.replication import record, verdicts
from cpso_study.replication.study import Study
from cpso_study.replication.variants import readable

_FINDINGS = DisplayHandle("findings")
_KEY = """<ul>
<li>Each row of the figure is one problem. The word on its right is the outcome of our test against
the paper. In a figure of mean errors it joins two tests: one of the share of feasible (or
successful) runs, and one of the mean. A star marks a difference in that share.</li>
<li><i>Matches</i> means that our value is within one last digit of the published one.
<i>Consistent</i> means that the two do not differ significantly, which does not prove them equal.
BETTER and WORSE mean that our runs differ significantly in that direction, and both count against
a replication.</li>
<li>The band is the <i>accepted range</i>: the published values that would pass the test against
our runs at the 5% level. A published value outside the band can still be consistent, because Holm's
correction allows for testing many problems at once.</li>
<li>Square brackets give the number of runs behind our value, where that is not all of them.
<code>docs/verdicts.md</code> describes the tests.</li>
</ul>"""


def reserve() -> None:
    _FINDINGS.display(tables.note("The findings appear here once the notebook has run."))


def say(finding: str) -> None:
    """A computed sentence, which stays true under other parameters."""
    display(HTML(f"<p><b>{escape(readable(finding))}</b></p>"))


def key() -> HTML:
    """How to read the overview figure and the verdicts."""
    return HTML(_KEY)


def tally(cells: pd.DataFrame, by: str | list[str] = "variant", fold: str = "") -> HTML:
    """How many published values got each outcome, under a sentence with the total."""
    if cells.verdict.isin(verdicts.AGREES + verdicts.DIFFERS).any():
        say(f"Our runs agree with {verdicts.score(cells.verdict)} published values.")
    return tables.table(tables.tally(cells, by), fold)


def claims(study: Study) -> HTML:
    """Every claim with its verdict, and with the default's outcome if another fits better."""
    by_default = study.as_released if study.fitting[0] else {}
    rows = [
        {
            "section of the paper": study.sections[text],
            "claim": claim_rules.wording(text),
            "verdict": tables.Markup(f"<b>{escape(verdict)}</b>"),
            "evidence": "" if study.sections[text] else evidence,  # shown where it was tested
            "under the default interpretation": by_default.get(text, ""),
        }
        for text, verdict, evidence in study.claims
    ]
    frame = pd.DataFrame(rows)
    key = keys.CLAIMS if len(study.fitting) > 1 and not study.paper.reconstruction else ""
    return tables.table(frame.loc[:, (frame != "").any()], index=False, key=key)


def conclude(study: Study, *findings: str) -> None:
    """Fill the top of the notebook, and save the verdicts if there is an output folder."""
    lines = [finding for finding in findings if finding]
    found = record.of(study)
    html = verdict_text.for_page(study, found)
    terminal = verdict_text.for_terminal(study, found)
    if any(found.claims.values()):
        lines.append(f"{_tested(study)}, {verdict_text.claims(found.claims)}.")
    noun = "problems" if len(study.problems) > 1 else "problem"
    lines.append(
        f"Scale: {len(study.problems)} {noun}, seeds "
        f"{format_seeds(study.seeds)}, {study.max_evals:,} evaluations a run. {study.provenance()}"
    )
    html += "<ul>" + "".join(f"<li>{escape(readable(line))}</li>" for line in lines) + "</ul>"
    html += verdict_text.terms(study)
    own = study.headlines[study.headlines.variant.isin(study.paper.algorithms)]
    counts = {verdict: int((own.verdict == verdict).sum()) for verdict in verdicts.VERDICTS}
    notices = [*terminal[1:], study.provenance(), *study.collection.notices]
    for_terminal = {"outcome": "".join(terminal[:1]), "verdicts": counts, "notices": notices}
    _FINDINGS.update(HTML(html), metadata={"cpso_lite": for_terminal})
    if study.out and len(study.cells):
        with atomic(study.out / "verdicts" / f"{study.paper.name}.csv") as scratch:
            study.cells.to_csv(scratch, index=False, lineterminator="\n")
    if study.out and study.is_archive_scale and study.paper.name in REPLICATED:
        record.save(found, study.out / "verdicts" / f"{study.paper.name}.json")


def _tested(study: Study) -> str:
    if study.paper.reconstruction:
        return "Of the paper's claims about its theory, as we reconstructed it"
    return "Of the paper's claims that these runs can test"


def check_record(study: Study) -> HTML:
    """Fails unless the archive's runs give the verdicts that the README and other pages quote."""
    if study.out or not study.is_archive_scale:
        return tables.note(
            "Skipped: the verdicts in data/verdicts are checked only when the notebook reads the "
            "whole archive, as it does with its default parameters."
        )
    archived = record.archived(study.paper.name) or record.Record({}, {})
    if changes := record.changes(archived, record.of(study)):
        raise AssertionError(f"data/verdicts is outdated; run `make archive`. {'; '.join(changes)}")
    return tables.note(
        "Passed: the verdicts on this page equal those in data/verdicts, which the README quotes."
    )
