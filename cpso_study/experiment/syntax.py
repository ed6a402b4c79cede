"""A source file less all that cannot change a number.

That is its comments, docstrings, layout, annotations and the text in a `raise`, the order of its
imports, the folders of our own modules, and whatever differs between Python versions.
"""

import ast
import re
from collections.abc import Iterator
from functools import cache

from cpso_study.paths import PACKAGES

OUR_PACKAGES = {folder.name for folder in PACKAGES}
# `Name = Callable[...]` and the like give a type a name.
GENERIC_TYPES = {"Callable", "Iterator", "Literal", "NDArray", "dict", "list", "set", "tuple"}
GENERIC_TYPES |= {"Generator", "Iterable", "Mapping", "Sequence", "type"}


def is_ours(module: str) -> bool:
    return module.partition(".")[0] in OUR_PACKAGES


def without_folders(module: str) -> str:
    return module.rpartition(".")[2] if is_ours(module) else module


@cache
def canonical(source: bytes) -> str:
    """A text that two sources share if they differ only in what cannot change a number."""
    statements = essential_tree(source).body
    imports = [node for node in statements if isinstance(node, ast.Import | ast.ImportFrom)]
    others = [node for node in statements if node not in imports]
    return "".join(sorted(map(_dump, imports))) + _dump(others)


@cache
def essential_tree(source: bytes) -> ast.Module:
    """Without annotations, and without the imports that only they use."""
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):  # an edit may be half done
        return ast.Module([], [])
    names = _names_in(tree)
    before = {*names, *_names_in_annotations(tree)}
    tree = _WithoutTypes().visit(tree)
    only_in_types = before - set(_names_in(tree))
    tree = _WithoutImports(only_in_types).visit(tree)
    # All that an algorithm's `IDS` say of a run is stored in its settings, unless code reads them.
    if names.count("IDS") == 1:
        tree.body = [node for node in tree.body if "IDS" not in _names_in(node)]
    return tree


def _names_in(tree: ast.AST) -> list[str]:
    return [node.id for node in ast.walk(tree) if isinstance(node, ast.Name)]


def _names_in_annotations(tree: ast.AST) -> Iterator[str]:
    """Also those in quotes."""
    for node in ast.walk(tree):
        if annotation := getattr(node, "annotation", None) or getattr(node, "returns", None):
            yield from re.findall(r"\w+", ast.unparse(annotation))


class _WithoutTypes(ast.NodeTransformer):
    def __init__(self) -> None:
        self.fields: list[ast.stmt] = []

    def visit_arg(self, node: ast.arg) -> ast.AST:
        node.annotation = None
        return node

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        node.returns = None
        return self.generic_visit(node)

    def visit_ClassDef(self, node: ast.ClassDef) -> ast.AST:
        """In a dataclass or a named tuple, a name is a field only if it has some annotation."""
        if node.decorator_list or "NamedTuple" in map(ast.unparse, node.bases):
            self.fields += node.body
        return self.generic_visit(node)

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.AST | None:
        if node in self.fields:
            node.annotation = ast.Constant("field")
            return node
        if node.value is None or ast.unparse(node.annotation) == "TypeAlias":
            return None
        return ast.copy_location(ast.Assign([node.target], node.value), node)

    def visit_Assign(self, node: ast.Assign) -> ast.AST | None:
        if isinstance(node.value, ast.Subscript) and ast.unparse(node.value.value) in GENERIC_TYPES:
            return None
        return node

    def visit_If(self, node: ast.If) -> ast.AST | None:
        if ast.unparse(node.test) == "TYPE_CHECKING" and not node.orelse:
            return None
        return self.generic_visit(node)


class _WithoutImports(ast.NodeTransformer):
    def __init__(self, names: set[str]) -> None:
        self.names = names

    def visit_Import(self, node: ast.Import | ast.ImportFrom) -> ast.AST | None:
        node.names = [name for name in node.names if (name.asname or name.name) not in self.names]
        return node if node.names else None

    def visit_ImportFrom(self, node: ast.ImportFrom) -> ast.AST | None:
        return None if node.module == "__future__" else self.visit_Import(node)


def _dump(node: object, in_message: bool = False) -> str:
    """Like `ast.dump`."""
    if isinstance(node, list):
        return "".join(_dump(item, in_message) for item in node)
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):  # a docstring
        return ""
    if in_message and _is_text(node):
        return "message;"
    if isinstance(node, ast.Constant):
        return f"{node.value!a};"
    if isinstance(node, ast.JoinedStr):  # Python 3.12 adds empty pieces
        pieces = [piece for piece in node.values if getattr(piece, "value", None) != ""]
        return "f-string;" + _dump(pieces)
    if isinstance(node, ast.ImportFrom):
        return f"from {node.level} {without_folders(node.module or '')}({_dump(node.names)})"
    if isinstance(node, ast.AST):
        in_message |= isinstance(node, ast.Raise) or getattr(node, "name", "") == "__repr__"
        fields = sorted(ast.iter_fields(node))
        texts = (f"{name}={_dump(value, in_message)}" for name, value in fields if value)
        return f"{type(node).__name__}({','.join(texts)})"
    return f"{node!a};"


def _is_text(node: object) -> bool:
    is_string = isinstance(node, ast.Constant) and isinstance(node.value, str)
    return is_string or isinstance(node, ast.JoinedStr)
