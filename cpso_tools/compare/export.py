"""Tables for a manuscript, as booktabs LaTeX and as CSV. A solver's name stays text in both."""

import csv
import io
import re
from collections.abc import Iterable
from math import ceil
from pathlib import Path

import numpy as np
import pandas as pd
from pylatexenc.latexencode import UnicodeToLatexEncoder

from cpso_study.experiment.store import atomic

DOCUMENT = r"""\documentclass{article}
\usepackage[margin=15mm]{geometry}
\usepackage{booktabs,graphicx}
\begin{document}
%s
\end{document}
"""
NEEDS = "% Needs \\usepackage{booktabs,graphicx}\n"
TABLE = r"""\begin{table*}
\centering
\caption{%s}%s
\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%%
\begin{tabular}{l%s}
\toprule
%s
\midrule
%s
\bottomrule
\end{tabular}}
\end{table*}
"""
NUMBER = re.compile(
    r"(-?[0-9.]+(e[+-][0-9]+)?|infeasible)( ± [0-9.e+-]+)?( \(.{1,3}\))?( \[[0-9/]+\])?"
    r"|-(/-)*|\+/=/-"
)
MAX_ROWS, MAX_WIDTH = 45, 150  # what fits a page in a size that can be read; in characters

_encoder = UnicodeToLatexEncoder(
    replacement_latex_protection="braces-all",
    unknown_char_policy="unihex",
    unknown_char_warning=False,
)


def latex(text: str) -> str:
    if NUMBER.fullmatch(text):
        return re.sub(r"^-(?=[0-9])|(?<=\()-", "$-$", text).replace("±", r"$\pm$")
    encoded = _encoder.unicode_to_latex(text).replace("|", r"\textbar{}")
    return re.sub(r"^(?=[\[*])|(?<=-)(?=-)", "{}", encoded)  # `\\` would take [ or * for its own


def write_table(
    stem: Path, table: pd.DataFrame, caption: str, by_solver: bool = False
) -> list[Path]:
    """`stem`.tex and `stem`.csv. LaTeX gets a long table in parts, and a wide one `by_solver`."""
    head = list(table.columns)
    body = table.to_numpy().tolist()
    rows = [head, *body]
    floats: list[str] = []
    for columns in _side_by_side(rows) if by_solver else [range(len(head))]:
        first, *lines = [" & ".join(latex(row[i]) for i in columns) + r" \\" for row in rows]
        for start in range(0, len(body), MAX_ROWS):
            if floats:
                title = latex(f"{caption} (continued)")
                label = ""
            else:
                title = latex(caption)
                label = rf"\label{{tab:{stem.name}}}"
            part = "\n".join(lines[start : start + MAX_ROWS])
            floats.append(TABLE % (title, label, "r" * (len(columns) - 1), first, part))
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([map(_not_a_formula, row) for row in rows])
    return [
        write(stem.with_name(f"{stem.name}.tex"), NEEDS + "\n".join(floats)),
        write(stem.with_name(f"{stem.name}.csv"), text.getvalue()),
    ]


def _side_by_side(rows: list[list[str]]) -> list[list[int]]:
    """The columns in as few groups as fit a page, each with the first column."""
    first, *widths = (2 + max(map(len, column)) for column in zip(*rows, strict=True))
    count = min(len(widths), ceil(sum(widths) / max(MAX_WIDTH - first, 1)))
    groups = np.array_split(range(1, len(widths) + 1), count)
    return [[0, *group] for group in groups]


def write_document(path: Path, stems: Iterable[str]) -> Path:
    """A document that shows the tables beside it."""
    return write(path, DOCUMENT % "\n".join(rf"\input{{{stem}}}\clearpage" for stem in stems))


def _not_a_formula(cell: str) -> str:
    """A spreadsheet would run a cell that starts like one."""
    return f"'{cell}" if cell[:1] in tuple("=+-@") and not NUMBER.fullmatch(cell) else cell


def write(path: Path, text: str) -> Path:
    with atomic(path) as scratch:
        scratch.write_text(text, "utf-8", newline="\n")
    return path
