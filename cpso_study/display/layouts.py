"""A paper's table in the paper's own layout, with our value under each published one."""

from html import escape
from typing import Any

import pandas as pd

from cpso_study.display import keys, tables
from cpso_study.experiment.measures import at_checkpoint
from cpso_study.replication import verdicts
from cpso_study.replication.study import Study

KEY = ["algorithm", "problem", "measure", "statistic", "evaluations"]
COUNTS = "violated_over_1"  # published in one cell with two more counts
_ROW_NAMES = {
    COUNTS: "constraints violated by over 1, 0.01, 0.0001",
    "mean_violation": "mean violation",
}


def table(
    study: Study, number: str, rows: str, columns: str, fold: str = "", key: str = ""
) -> tables.HTML:
    """`rows` and `columns` name fields: problem, algorithm, evaluations and statistic.

    Our values are those of the best-fitting interpretation. With `fold`, the table hides behind
    that title. `key` is added to the table's key, to explain the paper's own notation.
    """
    cells = study.published.query("table == @number and problem in @study.problems")
    cells = cells.assign(evaluations=cells.evaluations.fillna(study.paper.max_evals))
    optima = cells[cells.algorithm == "reference"].set_index("problem").printed
    cells = cells[(cells.algorithm != "reference") & ~cells.measure.str.match("violated_over_0")]
    batch = "earlier" if number in study.paper.earlier_tables else "main"
    judged = study.cells[
        study.cells.variant.isin(study.best_fitting) & (study.cells.batch == batch)
    ]
    ours = dict(zip(judged[KEY].itertuples(index=False), judged.itertuples(), strict=True))

    found: dict[tuple[str, ...], dict[str, tables.Markup]] = {}
    for cell in cells.itertuples():
        labels = _labels(study, cell)
        row = found.setdefault(tuple(labels[field] for field in rows.split()), {})
        own = _ours(study, cell, ours.get(tuple(getattr(cell, field) for field in KEY)))
        dagger = " †" if cell.flaw else ""
        text = escape(tables.as_printed(cell)) + dagger + own
        row[", ".join(labels[field] for field in columns.split())] = tables.Markup(text)
    stubs = pd.DataFrame(list(found), columns=rows.split())
    first = stubs.iloc[:, 0]
    stubs[first.name] = [
        "" if repeated else tables.Markup(f"<b>{name}</b><br>{escape(optima.get(name, ''))}")
        for name, repeated in zip(first, first.duplicated(), strict=True)
    ]
    body = pd.DataFrame(list(found.values())).fillna("")
    notes = [tables.key_to_cells(body)]
    if study.with_variants and cells.algorithm.isin([*study.paper.closest]).any():
        notes.append(keys.OF_BEST_FIT)
    if first.isin(optima.index).any():
        notes.append(keys.OPTIMA)
    if not cells.algorithm.isin(study.paper.algorithms).all():
        notes.append(keys.QUOTED)
    key = " ".join(filter(None, [*notes, key]))
    title = f"Table {number}: {fold}" if fold else ""
    return tables.table(stubs.join(body), title, index=False, key=key)


def _labels(study: Study, cell: Any) -> dict[str, str]:
    is_quoted = cell.algorithm not in study.paper.algorithms
    return {
        "problem": cell.problem,
        "algorithm": f"{cell.algorithm} (quoted)" if is_quoted else cell.algorithm,
        "evaluations": f"{cell.evaluations:,.0f}",
        "statistic": _ROW_NAMES.get(cell.measure, cell.statistic or cell.measure.replace("_", " ")),
    }


def _ours(study: Study, cell: Any, judged: Any) -> str:
    if cell.measure == COUNTS and cell.evaluations <= study.max_evals:
        variant = study.best_fitting[study.paper.algorithms.index(cell.algorithm)]
        runs = study.own[(study.own.variant == variant) & (study.own.problem == cell.problem)]
        median = at_checkpoint(runs, cell.evaluations).iloc[(len(runs) - 1) // 2]
        return "<br><b>" + ",".join(f"{n:.0f}" for n in median.filter(like="over")) + "</b>"
    if judged is None:
        return ""
    text = f"<br><b>{tables.our_figure(judged)}</b>"
    if judged.verdict:
        verdict = judged.verdict.upper() if judged.verdict in verdicts.DIFFERS else judged.verdict
        grounds = judged.reason or ", ".join(tables.grounds(judged))
        text += f' <small title="{escape(grounds)}"><i>{verdict}</i></small>'
    return text
