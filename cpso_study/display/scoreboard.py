"""The README's scoreboard and its figure, from the archive's recorded verdicts."""

from matplotlib.figure import Figure

from cpso_study.display import effect_plots, verdict_text
from cpso_study.papers import PAPERS, REPLICATED
from cpso_study.papers.paper import Paper
from cpso_study.replication import record
from cpso_study.replication.claims import DEPENDS, HOLDS

HEADER = """\
| Paper and its algorithm | Verdict under our default interpretation | \
Verdict under the best-fitting interpretation | Effect size (90% interval) | \
Problems that differ, of those compared | The paper's claims that hold |
|---|---|---|---|---|---|
"""


def scoreboard() -> str:
    return HEADER + "".join(_row(paper, found) for paper, found in _records())


def figure() -> Figure:
    """Every published column. Each paper's own algorithm comes first, with the paper's name."""
    columns = {}
    for paper, found in _records():
        citation = f"{paper.title.split()[0]} {paper.title[-4:]}"
        for name, column in found.columns.items():
            label = f"{citation}: {name}" if name == paper.algorithms[0] else name
            columns[label] = column
    return effect_plots.effect_sizes(columns)


def _records() -> list[tuple[Paper, record.Record]]:
    return [(PAPERS[name], found) for name in REPLICATED if (found := record.archived(name))]


def _row(paper: Paper, found: record.Record) -> str:
    name = paper.algorithms[0]
    claims = found.claims
    held = f"{claims[HOLDS]} of {sum(claims.values())}"
    if depend := claims[DEPENDS]:
        held += f"; {depend} more under some interpretations only"
    if column := found.columns.get(name):
        best = column.best_fitting
        same = column.default.size == best.size
        cells = [
            verdict_text.verdict(column) if same else column.default.verdict,
            f"{best.verdict} (the same interpretation)" if same else verdict_text.verdict(column),
            str(best),
            verdict_text.differing(best),
            held,
        ]
    elif paper.reconstruction:
        held += " about its theory, as we reconstructed it"
        cells = [verdict_text.RECONSTRUCTION, "", "", "", held]
    else:
        cells = ["no published table", "", "", "", held]
    return f"| [{paper.title}](notebooks/{paper.name}.ipynb), `{name}` | {' | '.join(cells)} |\n"
