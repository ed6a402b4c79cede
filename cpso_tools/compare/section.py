"""A LaTeX experiments section that holds a report's setup, findings, tables and figures."""

from collections.abc import Iterable
from pathlib import Path

from cpso_tools.compare.export import DOCUMENT, NEEDS, latex, write

SECTION = r"""%% From another folder, first say where this file is: \newcommand{\runsfolder}{runs}
\providecommand{\runsfolder}{.}
\suppressfloats[t]
\section{Experiments}

\subsection{Setup}
%s

\subsection{Results}
%s

%s
"""
FIGURE = r"""\begin{figure*}
\centering
\includegraphics[width=\linewidth,height=0.88\textheight,keepaspectratio]{\runsfolder/figures/%s.pdf}
\caption{%s}\label{fig:%s}
\end{figure*}"""
AT_A_TIME = 16  # LaTeX holds back only so many floats


class Section:
    def __init__(self) -> None:
        self.floats: list[str] = []

    def add_table(self, stem: str) -> None:
        self.floats.append(rf"\input{{\runsfolder/tables/{stem}}}")

    def add_figure(self, stem: str, caption: str) -> None:
        self.floats.append(FIGURE % (stem, latex(caption), stem))

    def write(
        self, stem: Path, setup: Iterable[str], findings: Iterable[str], notices: Iterable[str]
    ) -> list[Path]:
        """`stem`-section.tex, with the `notices` as comments, and the document `stem`.tex."""
        floats = [*dict.fromkeys(self.floats)]  # a notebook's cell may have run twice
        groups = (floats[i : i + AT_A_TIME] for i in range(0, len(floats), AT_A_TIME))
        body = "\n\\clearpage\n".join(map("\n".join, groups))
        text = SECTION % ("\n".join(map(latex, setup)), "\n\n".join(map(latex, findings)), body)
        comments = "".join(f"% Check: {notice.splitlines()[0]}\n" for notice in notices)
        section = write(stem.with_name(f"{stem.name}-section.tex"), NEEDS + comments + text)
        return [section, write(stem.with_suffix(".tex"), DOCUMENT % rf"\input{{{section.stem}}}")]
