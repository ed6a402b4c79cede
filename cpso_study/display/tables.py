"""Tables as plain HTML, which reads the same on GitHub: no styles, and verdicts as words."""

import re
from collections.abc import Iterable
from html import escape
from typing import Any

import numpy as np
import pandas as pd
from IPython.display import HTML

from cpso_study.display import keys
from cpso_study.experiment.measures import by_problem
from cpso_study.experiment.ordering import ALPHA
from cpso_study.papers.paper import Paper
from cpso_study.replication import verdicts
from cpso_study.replication.published_cells import RATES
from cpso_study.replication.scores import Scores
from cpso_study.replication.study import Study
from cpso_study.replication.variants import readable

__all__ = ["HTML"]

NONE_DIFFERS = "No final mean or rate differs significantly from the published one."


class Markup(str):
    """Text that is already HTML. Any other text is escaped."""


def number(value: Any, digits: int = 7) -> str:
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if not isinstance(value, float | int | np.number):
        return str(value)
    value = float(value)
    if np.isnan(value):
        return "–"
    if abs(value) < 1e9 and (value == int(value) or abs(value) >= 10 ** min(digits, 5)):
        return f"{value:,.0f}"
    return f"{value:,.{digits if abs(value) > 1e-3 else 3}g}".replace("inf", "∞")


def listing(names: Iterable[str]) -> str:
    return ", ".join(names) or "none"


def where(flags: pd.Series) -> str:
    """The labels at which `flags` is true, in words."""
    return listing(flags.index[flags.astype(bool)])


def note(text: str) -> HTML:
    return HTML(f"<p><em>{escape(text)}</em></p>")


def table(
    frame: pd.DataFrame, fold: str = "", index: bool = True, digits: int = 7, key: str = ""
) -> HTML:
    """`fold` hides the table behind that line until it is clicked. `key` stands above the table."""
    if frame.empty:
        return note("Nothing to show with these parameters.")
    frame = frame.rename_axis(frame.index.name or "").reset_index() if index else frame

    def row(tag: str, values: Iterable[Any]) -> str:
        texts = (v if isinstance(v, Markup) else escape(number(v, digits)) for v in values)
        return "<tr>" + "".join(f"<{tag}>{readable(text)}</{tag}>" for text in texts) + "</tr>\n"

    body = "".join(row("td", values) for values in frame.itertuples(index=False))
    html = f"<table><thead>{row('th', frame.columns)}</thead><tbody>{body}</tbody></table>"
    if key:
        html = f'<p class="key"><small>{escape(key)}</small></p>{html}'
    return HTML(f"<details><summary>{escape(fold)}</summary>{html}</details>" if fold else html)


def key_to_cells(frame: pd.DataFrame) -> str:
    """The key of a table that pairs published values with ours. It explains the marks in use."""
    cells = "\n".join(map(str, frame.to_numpy().ravel()))
    return " ".join(text for pattern, text in keys.MARKS.items() if re.search(pattern, cells))


def gaps(frame: pd.DataFrame) -> HTML:
    """The result of `same_points.gaps`, under headings that say what its numbers are."""
    headings = {"points": "points compared", "gap": "gap", "control": "gap of the control"}
    return table(frame.rename(columns=headings).rename_axis("run"), digits=2, key=keys.GAPS)


def tally(cells: pd.DataFrame, by: str | list[str] = "variant") -> pd.DataFrame:
    """How often each verdict was given."""
    counts = cells[cells.verdict != ""].groupby(by, sort=False).verdict.value_counts().unstack()
    counts = counts.reindex(columns=verdicts.VERDICTS).fillna(0).astype(int)
    counts.index = [
        " ".join(k).replace("_", " ") if isinstance(k, tuple) else k for k in counts.index
    ]
    return counts


def words(scores: Scores, variants: Iterable[str]) -> pd.DataFrame:
    """The strict test: a row for each variant that can be scored against its algorithm's column."""
    rows = {}
    for variant, score in scores.own(variants).items():
        name = scores.algorithm[variant]
        misfit, perfect = score.texts()
        has_default = variant != name and name in scores.samples
        rows[name] = {
            "our runs": Markup(f"<b>{score.word}</b>"),
            "misfit": misfit,
            "misfit of a perfect replication": perfect,
            "nearest wrong algorithm": f"{score.rival_misfit:.2f}, {score.rival}",
            "misfit of the default": f"{scores.misfit(name, name):.2f}" if has_default else "",
        }
    frame = pd.DataFrame(rows).T.rename_axis("published column")
    return frame.loc[:, (frame != "").any()]


def beside(cells: pd.DataFrame, fold: str = "", columns: pd.Series | None = None) -> HTML:
    """A row for each problem. Each cell has the published value, ours, and the test's outcome."""
    labels = cells.statistic.where(cells.statistic != "", cells.measure.str.replace("_", " "))
    labels = labels if columns is None else columns.reindex(cells.index).fillna(labels)
    rows: dict[str, dict[str, Markup]] = {}
    for cell, label in zip(cells.itertuples(), labels, strict=True):
        rows.setdefault(cell.problem, {})[label] = _cell(cell)
    frame = pd.DataFrame(rows.values(), list(rows), list(dict.fromkeys(labels))).fillna("")
    return table(frame.rename_axis("problem"), fold, key=key_to_cells(frame))


def as_printed(cell: Any) -> str:
    """The published text of a cell. A maximum gets a minus sign, since we minimise."""
    if cell.value < 0 and cell.printed[0].isdigit():
        return f"-{cell.printed}"
    return cell.printed


def _shown(cell: Any, value: float) -> str:
    """A value to about the precision of the published cell."""
    if cell.measure in RATES:
        return f"{value:.0%}"
    digits = sum(map(str.isdigit, cell.printed.upper().split("E")[0].split("(")[0]))
    return number(value, min(max(digits, 4), 11))


def our_figure(cell: Any) -> str:
    violated = f" ({cell.ours_count:.0f})" if cell.ours_count > 0 else ""
    return _shown(cell, cell.ours) + violated + over(cell.ours_over)


def over(runs: float) -> str:
    """The mark "[n runs]" for a statistic over only some of the runs; none for NaN."""
    noun = "runs" if runs > 1 else "run"
    return f" [{runs:.0f} {noun}]" if runs > 0 else ""


def grounds(cell: Any) -> list[str]:
    """The accepted range and the p-values of a tested cell."""
    accepted = f"accepted range [{_shown(cell, cell.low)}, {_shown(cell, cell.high)}]"
    return [accepted, f"p = {cell.p:.2g} ({cell.p_holm:.2g} after Holm's correction)"]


def _cell(cell: Any) -> Markup:
    lines = [escape(as_printed(cell)), f"<b>{our_figure(cell)}</b>"]
    if cell.verdict:
        different = cell.verdict in verdicts.DIFFERS
        lines.append(f"<b>{cell.verdict.upper()}</b>" if different else f"<i>{cell.verdict}</i>")
    if cell.reason:
        lines.append(f"<small>{escape(cell.reason)}</small>")
    elif cell.verdict not in ("", "matches"):
        lines += [f"<small>{text}</small>" for text in grounds(cell)]
    return Markup("<br>".join(lines))


def _differing(paper: Paper, cells: pd.DataFrame) -> pd.DataFrame:
    cells = verdicts.headline_cells(paper, cells)
    return cells[cells.verdict.isin(verdicts.DIFFERS)]


def mismatches(paper: Paper, cells: pd.DataFrame) -> HTML:
    """Every final mean or rate that differs significantly from the published one."""
    cells = _differing(paper, cells)
    if cells.empty:
        return note(NONE_DIFFERS)
    measure = (cells.statistic + " " + cells.measure.str.replace("_", " ")).str.strip()
    ours = [our_figure(cell) for cell in cells.itertuples()]
    cells = cells.assign(measure=measure, ours=ours, p=cells.p.map("{:.1g}".format))
    columns = ["variant", "problem", "measure", "printed", "ours", "p", "verdict"]
    return table(cells[columns].rename(columns={"printed": "published"}), index=False)


def fit(paper: Paper, cells: pd.DataFrame, fold: str = "") -> HTML:
    """How well each variant fits the published tables, by the tests of single values."""
    rows = {}
    for variant, part in verdicts.headlines(paper, cells).groupby("variant", sort=False):
        verdict = part.set_index("problem").verdict
        p = cells.p[cells.variant == variant].dropna()
        rows[variant] = {
            "problems that agree": verdicts.score(verdict),
            "testable values with p ≥ 0.05": f"{(p >= ALPHA).sum()} of {len(p)}",
            "better than published": where(verdict == "better"),
            "worse than published": where(verdict == "worse"),
        }
    return table(pd.DataFrame(rows).T, fold)


def causes(study: Study) -> HTML:
    """Each problem that differs at the best fit, and the interpretations that agree on it."""
    closest = study.cells[study.cells.variant.isin(study.paper.closest_variants)]
    cells = _differing(study.paper, closest)
    if cells.empty:
        return note(NONE_DIFFERS)
    tried = verdicts.headlines(study.paper, study.compare(study.selection))
    rows = []
    for cell in cells.sort_values("statistic").drop_duplicates(["variant", "problem"]).itertuples():
        own = tried[tried.variant.str.startswith(f"{cell.algorithm}: ")]
        own = own[own.problem == cell.problem]
        agreeing = [name.split(": ")[1] for name in own.variant[own.verdict.isin(verdicts.AGREES)]]
        figures = f"{as_printed(cell)} | {_shown(cell, cell.ours)}"
        if cell.measure == "feasible_rate":
            figures += " feasible"
        rows.append((cell.variant, cell.problem, figures, cell.verdict, len(own), agreeing))
    columns = ["variant", "problem", "published | ours", "verdict"]
    columns += ["interpretations tried", "that agree"]
    frame = pd.DataFrame(sorted(rows), columns=columns)
    explained = frame["that agree"].map(bool).sum()
    frame["that agree"] = ["; ".join(names) or "none" for names in frame["that agree"]]
    fold = f"The {len(frame)} results that differ; some interpretation agrees on {explained}"
    return table(frame, fold, index=False)


def quoted(study: Study, numbers: list[str], variants: list[str], statistic: str) -> pd.DataFrame:
    """Our `statistic` of f beside the results that these tables quote from other papers."""
    cells = study.published.query("table in @numbers and statistic == @statistic")
    cells = cells[~cells.algorithm.isin(study.paper.algorithms)]
    texts = cells.value.map(lambda value: number(value, 8)) + np.where(cells.flaw, " †", "")
    theirs = cells.assign(text=texts).drop_duplicates(["problem", "algorithm"])
    theirs = theirs.pivot(index="problem", columns="algorithm", values="text")
    ours = by_problem(study.runs, "f", statistic)
    feasible = by_problem(study.runs, "feasible", "sum").filter(variants)
    counts = feasible.where(feasible < len(study.seeds)).map(over)
    ours = (ours.filter(variants).map(lambda value: number(value, 8)) + counts).add_suffix(", ours")
    return ours.join(theirs.add_suffix(", quoted"), how="inner").rename_axis(statistic)


def standings(
    contrasts: dict[str, pd.Series],
    ahead: str = "significantly better on",
    behind: str = "significantly worse on",
    rows: str = "comparison",
) -> HTML:
    """A row for each `measures.contrast`. The other arguments are the columns' headings."""
    found = {
        name: {
            ahead: where(outcomes == "ahead"),
            behind: where(outcomes == "behind"),
            "no significant difference on": (
                f"{(outcomes == 'level').sum()} of {len(outcomes)} problems"
            ),
        }
        for name, outcomes in contrasts.items()
        if len(outcomes)
    }
    return table(pd.DataFrame(found).T.rename_axis(rows), key=keys.STANDINGS)


def list_item(line: str) -> str:
    """A finding as HTML. Any lines after its first are a traceback."""
    sentence, _, traceback = map(escape, line.partition("\n"))
    return f"<li>{sentence}<pre>{traceback}</pre></li>" if traceback else f"<li>{sentence}</li>"
