"""The plain versions of the algorithms exist once, in the notebooks' cells tagged `method`."""

import ast
import json
from types import SimpleNamespace

import numpy as np

from cpso_study.paths import NOTEBOOKS

DEFINITIONS = ast.Import | ast.ImportFrom | ast.FunctionDef | ast.ClassDef


def method_of(paper):
    """What those cells define. Their checks and drawings are left to nbval."""
    names = {"np": np}
    for cell in json.loads((NOTEBOOKS / f"{paper}.ipynb").read_bytes())["cells"]:
        if cell["cell_type"] == "code" and "method" in cell["metadata"].get("tags", []):
            module = ast.parse("".join(cell["source"]))
            module.body = [node for node in module.body if isinstance(node, DEFINITIONS)]
            exec(compile(module, f"{paper}.ipynb", "exec"), names)
    return SimpleNamespace(**names)
