"""The README's scoreboard, computed from the archive."""

import pandas as pd

from cpso_lite.analysis import published, verdicts
from cpso_lite.analysis.measures import with_measures
from cpso_lite.analysis.papers import PAPERS, Paper
from cpso_lite.experiment import store
from cpso_lite.experiment.collection import result_files
from cpso_lite.paths import ARCHIVE

HEADER = """\
| Notebook | Proposal | Agrees on | All the paper's algorithms | With the readings that fit best |
|---|---|---|---|---|
"""


def archived(paper: Paper) -> pd.DataFrame:
    paths = [path for path in result_files(ARCHIVE, paper.name) if path.exists()]
    return with_measures(pd.concat(map(store.read, paths), ignore_index=True))


def scoreboard() -> str:
    return HEADER + "".join(_row(paper) for paper in PAPERS.values() if paper.name != "comparison")


def _row(paper: Paper) -> str:
    runs, own, closest = archived(paper), list(paper.algorithms), paper.closest_variants
    printed = verdicts.printed_cells(paper, published.load(paper.name))
    cells = verdicts.compare(paper, printed, runs[runs.variant.isin(own + closest)])
    headlines = verdicts.headlines(paper, cells).query("verdict != 'not comparable'")

    def score(variants: list[str]) -> str:
        return verdicts.score(headlines.verdict[headlines.variant.isin(variants)])

    scores = [score(own[:1]), score(own), score(closest) if paper.closest else "the same"]
    scores = scores if len(headlines) else ["no printed figure survives", "", ""]
    link = f"[{paper.title}](notebooks/{paper.name}.ipynb)"
    return f"| {link} | `{own[0]}` | {' | '.join(scores)} |\n"
