"""Where the notebooks and data are: beside the package in a checkout, inside it in a wheel."""

from pathlib import Path

INSTALLED = Path(__file__).resolve().parents[1]  # the folder that holds the three packages
PACKAGES = [INSTALLED / name for name in ("cpso_lite", "cpso_study", "cpso_tools")]
PACKAGE = PACKAGES[0]
_SHIPPED = INSTALLED / "cpso_study" / "shipped"
ROOT = _SHIPPED if _SHIPPED.is_dir() else INSTALLED
NOTEBOOKS = ROOT / "notebooks"
PRIMER = NOTEBOOKS / "primer.ipynb"  # has no runs of its own to scale or to archive
PUBLISHED = ROOT / "data" / "published"
SEARCHES = ROOT / "data" / "searches"  # `make search` writes them
VERDICTS = ROOT / "data" / "verdicts"  # those of the archive; `make archive` writes them
ARCHIVE = ROOT / "data" / "results"
EXAMPLE_RUNS = ROOT / "data" / "example" / "plain_de.csv"  # what compare.ipynb shows by default
