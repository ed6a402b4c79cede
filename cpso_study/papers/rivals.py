"""Algorithms that the papers only quote, and the scale at which their notebooks rerun them.

Each rival has results files of its own, so two notebooks that quote it share its runs.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from cpso_lite.problems import CEC2006


@dataclass(frozen=True)
class Rival:
    quoted_by: tuple[str, ...]  # notebooks
    problems: tuple[str, ...]
    max_evals: int
    variants: Mapping[str, Mapping[str, Any]]  # the settings of each set of runs, by its label
    until_success: bool = False
    own_table: tuple[str, str] | None = None  # the file and table to use, if not the quoted one


_LOOSE = {"tolerance": 1e-3}  # the quoted results on g03, g05 and g11 need this tolerance
# Other usual settings that DEPSO's author names, chosen for their fit to munoz2005's Table 8.
_FITTED = {"w": 0.4, "c1": 2.0, "c2": 2.0, "crossover": 0.1}

RIVALS = {
    "depso": Rival(
        ("munoz2005",), CEC2006[:11], 140_000, {"depso": _LOOSE, "depso, fitted": _LOOSE | _FITTED}
    ),
    "toscano-coello": Rival(
        ("munoz2005", "mezura2009"), CEC2006[:13], 340_000, {"toscano-coello": {}}
    ),
    # AESSR is slow, so it runs only on those problems of cagnina2007 on which every published run
    # succeeds within 5,000 evaluations. A smaller budget does not change how it searches.
    "aessr": Rival(
        ("cagnina2007",),
        ("g08", "g11", "g12"),
        10_000,
        {"aessr": {}},
        until_success=True,
        own_table=("runarsson2006", "II"),
    ),
}


def results_name(algorithm: str) -> str:
    """The name of a rival's files in `results`."""
    return f"rival-{algorithm}"
