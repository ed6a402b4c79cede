"""The type that every problem has."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cpso_lite.errors import InputError

Array = NDArray[Any]
Values = tuple[Array, Sequence[Array] | Array, Sequence[Array] | Array]
Formulas = Callable[[Array], Values]


def total(terms: Array) -> Array:
    """Sum over the first axis, in an order that does not depend on the number of points."""
    terms = np.ascontiguousarray(terms)
    if terms.size == len(terms) > 0:  # NumPy would add a lone column pairwise
        return terms.cumsum(axis=0)[-1]
    return np.add.reduce(terms, axis=0)


class Problem:
    """Minimise f(x) subject to g(x) <= 0, h(x) = 0 and lower <= x <= upper.

    `formulas` takes points as the columns of a (dim, n) array, so that `x1, x2 = x` unpacks the
    variables, and returns `f, [g1, g2, ...], [h1, h2, ...]`, each of shape (n,).
    `best_f` and `best_x` are the best known solution, if any; no algorithm sees them.
    """

    def __init__(
        self,
        name: str,
        lower: ArrayLike,
        upper: ArrayLike,
        formulas: Formulas,
        best_f: float | None = None,
        best_x: ArrayLike | None = None,
    ) -> None:
        self.name, self.formulas, self.best_f = name, formulas, best_f
        self.lower, self.upper = _read_only(lower), _read_only(upper)
        self.best_x = None if best_x is None else _read_only(best_x)
        self.dim = self.lower.size
        if self.lower.ndim != 1 or self.lower.shape != self.upper.shape or not self.dim:
            raise InputError("bounds need one lower and one upper value for each variable")
        for i, (low, high) in enumerate(zip(self.lower, self.upper, strict=True), start=1):
            if not np.isfinite(float(high) - float(low)):
                raise InputError(f"the bounds of x{i} must be finite, not ({low}, {high})")
            if low > high:
                raise InputError(f"the bounds of x{i} are reversed: lower {low} > upper {high}")

    def __repr__(self) -> str:
        return f"<Problem {self.name}: {self.dim} variables>"

    def evaluate(self, points: ArrayLike) -> tuple[Array, Array, Array]:
        """f (n,), g (n, n_g) and h (n, n_h) at the rows of `points`; NaN where undefined."""
        rows = np.atleast_2d(np.asarray(points, dtype=float))
        if rows.ndim != 2 or rows.shape[1] != self.dim:
            raise InputError(f"{self.name} takes points of shape (n, {self.dim}), not {rows.shape}")
        with np.errstate(all="ignore"):
            f, constraints, n_g = self.evaluate_columns(np.ascontiguousarray(rows.T))
        return f, constraints[:n_g].T, constraints[n_g:].T

    def evaluate_columns(self, x: Array) -> tuple[Array, Array, int]:
        """f, every g and then every h as the rows of one array, and the number of g."""
        values = self.formulas(x)
        try:
            f, g, h = values
            rows = np.array([f, *g, *h], dtype=float)
            if rows.shape[1:] == x.shape[1:]:
                return rows[0], rows[1:], len(g)
        except (TypeError, ValueError):
            pass
        raise InputError(
            f"the formulas of {self.name} must return f, [g1, ...], [h1, ...], "
            f"each of shape {x.shape[1:]} for points of shape {x.shape}"
        )


def _read_only(values: ArrayLike) -> Array:
    array = np.array(values, dtype=float)
    array.flags.writeable = False
    return array
