"""The user's objective and constraints, called in SciPy's order. Workers get copies of these."""

from collections.abc import Callable
from dataclasses import dataclass
from numbers import Number
from typing import Any

import numpy as np

from cpso_lite.algorithms.hybrid.single_run import WITHHELD
from cpso_lite.errors import InputError
from cpso_lite.problems.problem import Array


class UserError(BaseException):
    """Carries an exception from the user's code past handlers, such as SciPy's, that rewrap it."""


@dataclass(frozen=True)
class UserFunction:
    """Takes a point (dim,) or points (dim, n), and returns (values,) or (values, n)."""

    name: str
    function: Callable[..., Any]
    args: tuple[Any, ...] = ()
    takes_booleans: bool = True  # whether its limits make clear what True and False mean
    is_linear: bool = False  # if so, its 1 and 0 are numbers, and never yes and no

    def __post_init__(self) -> None:
        if not callable(self.function):
            raise InputError(f"{self.name} must be a function, not {self.function!r}")

    def __call__(self, x: Array) -> Array:
        result = self.function(x.copy(), *self.args)
        if not self.takes_booleans and _has_booleans(result):
            raise InputError(
                f"{self.name} returned True or False, but must return by how much it holds: "
                "for a <= b return b - a, which must be at least 0, and for a == b return a - b"
            )
        values = _real(_unmasked(result))
        if values is None:
            raise InputError(f"{self.name} must return real numbers, not {result!r:.60}")
        n = x.shape[1] if x.ndim == 2 else 1
        self._check_shape(values, n)
        return values.reshape(values.size // n, *x.shape[1:])

    def _check_shape(self, values: Array, n: int) -> None:
        is_objective = self.name == "fun"
        fits = n == 1 or values.shape[-1:] == (n,) or values.shape == (n, 1) or not values.size
        if not fits or (is_objective and values.size != n):
            given = f"{n} points" if n > 1 else "a point"
            expected = f"shape ({n},)" if n > 1 else "one number"
            if not is_objective:
                expected += ", or that for each of a fixed number of values"
            raise InputError(
                f"{self.name} returned shape {values.shape} for {given}; expected {expected}"
            )


def _has_booleans(result: Any) -> bool:
    if isinstance(result, list | tuple):
        return any(map(_has_booleans, result))
    kind = getattr(getattr(result, "dtype", None), "kind", "")
    if kind == "O":
        return any(isinstance(value, bool | np.bool_) for value in np.ravel(result))
    return kind == "b" or isinstance(result, bool)


def _unmasked(result: Any) -> Any:
    """With NaN for each masked value, where NumPy would take whatever lies under the mask."""
    if isinstance(result, list | tuple):
        return [*map(_unmasked, result)]
    if isinstance(result, np.ma.MaskedArray) and np.ma.is_masked(result):
        return np.where(result.mask, np.nan, result.data)
    return result


def _real(result: Any) -> Array | None:
    """A copy as floats, of anything that holds only real numbers."""
    try:
        try:
            values = np.array(result)
        except ValueError:  # ragged: numbers beside arrays, or single rows beside blocks
            parts = [np.asarray(part) for part in result]
            blocks = any(part.ndim == 2 for part in parts)
            values = np.vstack(parts) if blocks else np.hstack(parts)
        numbers = values.dtype == object and all(isinstance(v, Number) for v in values.flat)
        return values.astype(float, copy=False) if numbers or values.dtype.kind in "biuf" else None
    except (TypeError, ValueError):
        return None


@dataclass(frozen=True)
class Range:
    """low <= function(x) <= high. The limits have one entry, or one for each value."""

    function: UserFunction
    low: Array
    high: Array
    kept: Array  # whether the objective must not be asked where that value is out of range

    def __call__(self, x: Array) -> Array:
        values = self.function(x)
        if self.low.size not in (1, len(values)):
            raise InputError(
                f"{self.function.name} returned {len(values)} values, "
                f"but has {self.low.size} limits"
            )
        return values

    def admits(self, values: Array) -> Array:
        rows = values.T
        return np.asarray((~self.kept | (self.low <= rows) & (rows <= self.high)).all(axis=-1))


class Model:
    """Every constraint in the order given and then the objective, which may share a simulation."""

    def __init__(self, objective: UserFunction, ranges: list[Range]) -> None:
        self.objective = objective
        self.ranges = ranges
        self.guards = [i for i, constraint in enumerate(ranges) if constraint.kept.any()]

    def __call__(self, x: Array) -> list[Array]:
        values = [constraint(x) for constraint in self.ranges]
        if self.guards:
            admitted = np.all([self.ranges[i].admits(values[i]) for i in self.guards], axis=0)
            if not admitted.all():
                f = np.full((1, *x.shape[1:]), WITHHELD)
                if admitted.any():
                    f[:, admitted] = self.objective(x[:, admitted])
                return [*values, f]
        return [*values, self.objective(x)]
