"""The command's arguments as the report's parameters, which must work from any folder."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from cpso_tools.solvers.entrants import anchored, rivals_in
from cpso_tools.solvers.problem_set import entries


def from_any_folder(solvers: Iterable[str], options: dict[str, Any]) -> dict[str, Any]:
    parameters = {"solvers": [*map(anchored, solvers)]} | options
    if ".py:" in options.get("problems", ""):
        parameters["problems"] = [
            anchored(e) if ":" in e else e for e in entries(options["problems"])
        ]
    ids, tables = rivals_in(options.get("rivals", ""))
    if tables:
        parameters["rivals"] = [*ids, *map(str, tables)]
    if "data" in options:
        parameters["data"] = str(Path(options["data"]).expanduser().absolute())
    if "settings" in options:
        parameters["settings"] = list(options["settings"])
    return parameters
