"""A fingerprint of the code behind a run.

It hashes the syntax of an algorithm's module, a problem's module, the evaluator and all that
they import from this package. Comments, docstrings, layout and line endings do not count, and
neither does the Python version.
"""

import ast
import hashlib
from functools import cache

from cpso_lite.algorithms import evaluator, get_algorithm
from cpso_lite.paths import PACKAGE
from cpso_lite.problems import get_problem

NO_EFFECT_ON_RESULTS = {"cpso_lite.errors"}


@cache
def fingerprint(algorithm: str, problem: str) -> str:
    pending = {
        get_algorithm(algorithm).module.__name__,
        get_problem(problem).formulas.__module__,
        evaluator.__name__,
    }
    texts: dict[str, str] = {}
    while pending:
        module = pending.pop()
        texts[module], imports = _read(module)
        pending |= imports - texts.keys() - NO_EFFECT_ON_RESULTS
    return hashlib.sha256(repr(sorted(texts.items())).encode()).hexdigest()[:12]


@cache
def _read(module: str) -> tuple[str, set[str]]:
    tree = ast.parse((PACKAGE.parent / f"{module.replace('.', '/')}.py").read_bytes())
    imports = {node.module or "" for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)}
    return canonical(tree), {name for name in imports if name.startswith("cpso_lite.")}


def canonical(node: object) -> str:
    """Like `ast.dump`, less what differs between Python versions or cannot change a number."""
    if isinstance(node, list):
        return "".join(map(canonical, node))
    if isinstance(node, ast.Constant):
        return f"{node.value!a};"
    if isinstance(node, ast.JoinedStr):  # messages; Python 3.12 parses f-strings differently
        return "f-string;"
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        return ""
    if isinstance(node, ast.AST):
        fields = (f"{name}={canonical(v)}" for name, v in sorted(ast.iter_fields(node)) if v)
        return f"{type(node).__name__}({','.join(fields)})"
    return f"{node!a};"
