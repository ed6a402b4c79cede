"""Which files become pages, and their order. A new notebook or doc joins by being there."""

import re
from collections.abc import Iterable

from cpso_study.papers import PAPERS, REPLICATED

HOME = "README"
REFERENCE = "website/reference"
PAPER = "notebooks/.*[0-9]{4}$"
SOURCES = [
    f"{HOME}.md",
    "notebooks/*.ipynb",
    "docs/*.md",
    "CONTRIBUTING.md",
    "data/**/README.md",
    f"{REFERENCE}.rst",
]
# The names that a search should answer with each page first.
KEYWORDS = {
    **{f"notebooks/{name}": [name, *PAPERS[name].algorithms] for name in REPLICATED},
    "notebooks/comparison": ["hybrid-pso"],
    "docs/batches": ["run"],
    "docs/manuscripts": ["verify"],
    "docs/replicating": ["replicate"],
    "docs/your-problem": ["minimize"],
    "docs/your-solver": ["compare"],
    REFERENCE: ["API"],
}


def sections(pages: Iterable[str], readme: str) -> dict[str, list[str]]:
    """Sphinx's names of the pages, under the captions of the sidebar."""
    rest = sorted(set(pages) - {HOME, REFERENCE})
    notebooks = [page for page in rest if page.startswith("notebooks/")]
    manual = [page for page in rest if page not in notebooks]
    tables = "".join(re.findall(r"(?m)^\|.*", readme))

    def place(page: str) -> tuple[bool, bool, bool, int]:
        """The primer, the papers and then the rest, each in the order of the README's tables."""
        row = tables.rfind(f"]({page}.")
        return page != "notebooks/primer", not re.match(PAPER, page), row < 0, row

    return {
        "Notebooks": sorted(notebooks, key=place),
        "Manual": [*sorted(manual, key=place), REFERENCE],
    }


def toctrees(pages: Iterable[str], readme: str) -> str:
    """The sections as MyST, to follow the README."""
    return "".join(
        "\n".join(["\n```{toctree}", ":hidden:", f":caption: {caption}", "", *names, "```\n"])
        for caption, names in sections(pages, readme).items()
    )
