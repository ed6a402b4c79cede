"""What earlier releases stored, as recorded by scripts/release.py."""

import hashlib
import json
from pathlib import Path
from typing import Any

from cpso_study.experiment.equivalence import equivalents

RECORD = Path(__file__).with_name("releases.json")


def releases() -> list[dict[str, Any]]:
    return json.loads(RECORD.read_bytes())["releases"]


def able_to_rerun(algorithm: str, fingerprint: str) -> str:
    """The last release whose code gives the runs of this fingerprint; empty if there is none."""
    codes = equivalents(fingerprint, algorithm).keys()
    for release in reversed(releases()):
        if codes & set(release["fingerprints"].get(algorithm, [])):
            return f"cpso-lite {release['version']} (commit {release['commit']})"
    return ""


def solver_hashes(version: str) -> list[str]:
    """Those of the code that counted the evaluations of a user's solver in a release."""
    (release,) = (release for release in releases() if release["version"] == version)
    return release["fingerprints"]["solver"]


def mark(algorithm: str, settings: str) -> str:
    """What a variant's label stands for, in short."""
    return hashlib.sha256(f"{algorithm} {settings}".encode()).hexdigest()[:8]
