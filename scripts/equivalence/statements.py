"""The edits that equal runs cannot vouch for: statements that no run executed, and constants.

A constant such as a threshold is read by every run, yet may decide only a longer one.
"""

import ast
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

NUMBER = re.compile(r"(?<![\w.])[0-9][0-9.]*(?:e[-+]?[0-9]+)?")
Assignment = ast.Assign | ast.AnnAssign | ast.AugAssign


class Statement(NamedTuple):
    file: str
    line: int
    owner: str  # the function, or the name of the constant
    code: str
    is_constant: bool = False

    def __str__(self) -> str:
        where = "constant " if self.is_constant else f"{self.owner}: "
        return f"{self.file}:{self.line} {where}{self.code[:120]}"

    @property
    def text(self) -> tuple[str, str]:
        return self.owner, self.code

    @property
    def shape(self) -> tuple[str, str]:
        """What stays the same when only a value is edited."""
        return self.owner, "" if self.is_constant else NUMBER.sub("", self.code)


def statements(tree: Path, modules: set[str]) -> list[Statement]:
    found: list[Statement] = []
    for module in sorted(modules):
        path = tree.joinpath(*module.split("."))
        path = path / "__init__.py" if path.is_dir() else path.with_suffix(".py")
        found += _outside(ast.parse(path.read_bytes()), path.relative_to(tree).as_posix())
    return found


def lines_to_trace(code: list[Statement]) -> dict[str, list[int]]:
    lines: dict[str, list[int]] = {}
    for statement in code:
        if not statement.is_constant:
            lines.setdefault(statement.file, []).append(statement.line)
    return lines


def _outside(parent: ast.AST, file: str) -> Iterator[Statement]:
    for node in ast.iter_child_nodes(parent):
        if isinstance(node, ast.FunctionDef):
            yield from _function(node, file)
        elif isinstance(node, Assignment):
            name = ast.unparse(node.targets[0] if isinstance(node, ast.Assign) else node.target)
            is_setting = isinstance(parent, ast.ClassDef) and parent.name.endswith("Settings")
            if node.value and name not in ("IDS", "__all__") and not is_setting:
                yield Statement(
                    file, node.lineno, name, f"{name} = {ast.unparse(node.value)}", True
                )
        else:
            yield from _outside(node, file)


def _function(node: ast.FunctionDef, file: str) -> Iterator[Statement]:
    if node.name == "__repr__":
        return
    values = [*node.decorator_list, *node.args.defaults, *filter(None, node.args.kw_defaults)]
    if texts := [text for text in map(ast.unparse, values) if NUMBER.search(text)]:
        name = f"{node.name}()"
        yield Statement(file, node.lineno, name, f"{name}: {', '.join(texts)}", True)
    yield from _inside(node, file, node.name)


def _inside(parent: ast.AST, file: str, function: str) -> Iterator[Statement]:
    for node in ast.iter_child_nodes(parent):
        if isinstance(node, ast.FunctionDef):
            yield from _function(node, file)
            continue
        if isinstance(node, ast.If | ast.While):
            yield Statement(file, node.test.lineno, function, ast.unparse(node.test))
            if isinstance(node.body[-1], ast.Raise) and not node.orelse:
                continue  # it only prepares an error
        elif isinstance(node, ast.stmt) and _can_change_a_result(node):
            yield Statement(file, node.lineno, function, ast.unparse(node).splitlines()[0])
        yield from _inside(node, file, function)


def _can_change_a_result(node: ast.stmt) -> bool:
    if isinstance(node, ast.Expr):
        return not isinstance(node.value, ast.Constant)
    if isinstance(node, ast.AnnAssign):
        return node.value is not None
    return not isinstance(node, ast.Raise | ast.Pass | ast.Nonlocal | ast.Global | ast.Try)


def edited(own: list[Statement], other: list[Statement]) -> list[Statement]:
    """Those that the other side lacks. One that only went to another file is not edited."""

    def gone(these: list[Statement], those: list[Statement]) -> list[Statement]:
        kept = {(statement.file, statement.text) for statement in those}
        return [statement for statement in these if (statement.file, statement.text) not in kept]

    moved = {statement.text for statement in gone(other, own)}
    return [statement for statement in gone(own, other) if statement.text not in moved]


def not_run(
    own: list[Statement], other: list[Statement], unseen: dict[str, list[int]]
) -> list[Statement]:
    return [
        statement
        for statement in edited(own, other)
        if statement.line in unseen.get(statement.file, [])
    ]


def edited_constants(earlier: list[Statement], later: list[Statement]) -> list[Statement]:
    """The later statements in which only a value changed, and the earlier whose number is gone.

    A number that was only given a name is no edit.
    """
    old, new = edited(earlier, later), edited(later, earlier)
    stayed = {statement.file for statement in earlier} & {statement.file for statement in later}
    found = []
    for before in old:
        files = {before.file} if before.file in stayed else stayed
        successors = [
            statement
            for statement in new
            if statement.file in files or statement.file not in stayed
        ]
        names = {name for statement in successors for name in re.findall(r"\w+", statement.code)}
        named = [
            statement for statement in later if statement.is_constant and statement.owner in names
        ]
        if revalued := [statement for statement in successors if statement.shape == before.shape]:
            found += revalued
        elif _numbers(before).difference(*map(_numbers, [*successors, *named])):
            found.append(before)
    return found


def _numbers(statement: Statement) -> set[str]:
    return set(NUMBER.findall(statement.code))
