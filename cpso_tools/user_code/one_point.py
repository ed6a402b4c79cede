"""Our problems' formulas at a single point, as most outside solvers ask for them.

NumPy takes as long for a column of one number as for hundreds. On plain numbers the same formulas
are some ten times as fast, and give the same bits once their powers are taken as an array's are.
"""

import ast
import inspect
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from typing import Any

import numpy as np

from cpso_lite.problems.problem import Array, Formulas, Problem

TRIAL_POINTS = 20

AtPoint = Callable[[Array], Array]  # f, every g and every h, as one row


def at_one_point(problem: Problem) -> AtPoint | None:
    """The fastest form that agrees with the columns, if any. A user's formulas get only columns."""
    if not str(getattr(problem.formulas, "__module__", "")).startswith("cpso_lite.problems."):
        return None
    return _fastest(problem.formulas, tuple(problem.lower), tuple(problem.upper))


@lru_cache(64)
def _fastest(
    formulas: Formulas, lower: tuple[float, ...], upper: tuple[float, ...]
) -> AtPoint | None:
    points = np.random.default_rng(0).uniform(lower, upper, (TRIAL_POINTS, len(lower)))
    expected = np.column_stack(Problem("", lower, upper, formulas).evaluate(points))
    for plain in (np.ndarray.tolist, np.asarray):
        with suppress(Exception):  # formulas that need an array, or a column, may raise anything
            form = _form(formulas, _with_array_powers(formulas), plain)
            if np.array_equal(np.concatenate([*map(form, points)]), expected, equal_nan=True):
                return form
    return None


def _form(formulas: Formulas, of_numbers: Formulas, plain: Callable[[Array], Any]) -> AtPoint:
    @np.errstate(all="ignore")
    def at(x: Array) -> Array:
        try:
            f, g, h = of_numbers(plain(x))
        except ZeroDivisionError:  # where an array has an infinity
            f, g, h = formulas(x[:, None])
            return np.array([f, *g, *h], dtype=float).T
        return np.array([f, *g, *h], float, ndmin=2)

    return at


def _with_array_powers(formulas: Formulas) -> Formulas:
    """A number's `**` calls C's pow, whose last bit differs from an array's in 1 of 1,000 cases."""
    definition: Any = ast.parse(inspect.getsource(formulas)).body[0]
    definition.decorator_list = []
    tree = ast.fix_missing_locations(_ArrayPowers().visit(ast.Module([definition], [])))
    names: dict[str, Any] = formulas.__globals__ | {"np": np}
    exec(compile(tree, inspect.getfile(formulas), "exec"), names)
    return names[definition.name]


class _ArrayPowers(ast.NodeTransformer):
    def visit_BinOp(self, node: ast.BinOp) -> ast.expr:
        self.generic_visit(node)
        if not isinstance(node.op, ast.Pow):
            return node
        base, exponent = ast.unparse(node.left), ast.unparse(node.right)
        square, power = f"(_base := {base}) * _base", f"np.asarray({base}) ** ({exponent})"
        return ast.parse(square if exponent == "2" else power, mode="eval").body
