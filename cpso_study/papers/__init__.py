"""One file a paper: its scale, open choices, regression checks, mutations and colours.

Start at zielinski2006.py. A file joins by defining `PAPER`, whose fields paper.py explains.
"""

from importlib import import_module
from pkgutil import iter_modules

from cpso_lite.errors import unknown
from cpso_study.papers.paper import Paper
from cpso_study.paths import PACKAGE

__path__.append(str(PACKAGE / "papers"))  # where release 0.3.0 told users to add theirs


def _discover() -> dict[str, Paper]:
    modules = [import_module(f"{__name__}.{module.name}") for module in iter_modules(__path__)]
    found = [module.PAPER for module in modules if hasattr(module, "PAPER")]
    return {paper.name: paper for paper in sorted(found, key=lambda paper: paper.position)}


PAPERS = _discover()
REPLICATED = [name for name in PAPERS if name != "comparison"]


def get_paper(name: str) -> Paper:
    if name not in PAPERS:
        raise unknown("notebook", name, PAPERS)
    return PAPERS[name]
