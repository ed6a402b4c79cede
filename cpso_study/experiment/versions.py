"""The versions of the libraries behind a run, which the fingerprint of our own code leaves out."""

import platform
import re

import numpy as np
import pandas as pd
import scipy

from cpso_lite.algorithms import ALGORITHMS
from cpso_study.experiment import loaded_code
from cpso_study.experiment.fingerprint import modules_of

TITLES = {"numpy": "NumPy", "scipy": "SciPy"}


def installed() -> str:
    return f"python {platform.python_version()} numpy {np.__version__} scipy {scipy.__version__}"


def relevant(algorithm: str, versions: str) -> str:
    """Of a `versions` column's text, the libraries that can change this algorithm's runs."""
    found = dict(re.findall(r"(\w+) (\S+)", str(versions)))
    used = [name for name in TITLES if name == "numpy" or _uses_scipy(algorithm)]
    return " and ".join(f"{TITLES[name]} {found.get(name, 'unknown')}" for name in used)


def mixtures(runs: pd.DataFrame) -> list[str]:
    """A notice for each algorithm whose runs come from several versions of a library it uses."""
    notices = []
    for algorithm, part in runs.groupby("algorithm", sort=False):
        counts = part.versions.value_counts(sort=False)
        if len(counts) > 1:
            counts = counts.groupby([relevant(algorithm, text) for text in counts.index]).sum()
        if len(counts) > 1:
            listed = ", ".join(f"{count:,} from {text}" for text, count in counts.items())
            notices.append(
                f"The runs of {algorithm} mix library versions, which may change its results: "
                f"{listed}. To compute them all with one version, choose a new output folder."
            )
    return notices


def _uses_scipy(algorithm: str) -> bool:
    if algorithm not in ALGORITHMS:  # a user's solver may
        return True
    sources = map(loaded_code.source, modules_of(algorithm, "g01"))
    return any(re.search(rb"(?m)^\s*(from|import) scipy", source) for source in sources)
