"""From SciPy's objective, bounds and constraints to a `Problem`."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint

from cpso_lite.errors import InputError
from cpso_lite.problems.problem import Array, Problem, Values


class UserError(BaseException):
    """Carries an exception from the user's code past handlers, such as SciPy's, that rewrap it."""


@dataclass
class UserFunction:
    """Calls the user's function on the columns of (dim, n) points, and returns (values, n)."""

    name: str
    function: Callable[..., Any]
    args: tuple[Any, ...]
    vectorized: bool
    size: int | None = None  # the number of values for a point, once known

    def __post_init__(self) -> None:
        if not callable(self.function):
            raise InputError(f"{self.name} must be a function, not {self.function!r}")
        self.errors = np.geterr()

    def __call__(self, x: Array) -> Array:
        try:
            with np.errstate(**self.errors):  # the user's own, not the engine's
                if self.vectorized:
                    return self._checked(self.function(x.copy(), *self.args), x.shape[1:])
                points = x.T.copy()
                return np.array([self._checked(self.function(p, *self.args), ()) for p in points]).T
        except Exception as error:
            raise UserError from error

    def _checked(self, result: Any, points: tuple[int, ...]) -> Array:
        try:
            values = np.array(result, ndmin=len(points) + 1)
        except ValueError:
            values = np.array(None)
        if values.dtype.kind not in "biuf":
            raise InputError(f"{self.name} must return real numbers, not {result!r:.60}")
        self.size = len(values) if self.size is None else self.size
        if values.shape != (self.size, *points):
            one = f"shape {points}" if points else "one number"
            given = f"{points[0]} points" if points else "a point"
            many = "" if self.name == "fun" else ", or that for each of a fixed number of values"
            raise InputError(
                f"{self.name} returned shape {np.shape(result)} for {given}; expected {one}{many}"
            )
        return values.astype(float, copy=False)


def to_problem(fun: Any, bounds: Any, constraints: Any, args: Any, vectorized: bool) -> Problem:
    objective = UserFunction("fun", fun, _as_tuple(args), vectorized, size=1)
    lower, upper = _box(bounds)
    single = isinstance(constraints, Mapping) or not isinstance(constraints, Iterable)
    given = [] if constraints is None else [constraints] if single else constraints
    ranges = [_range(c, f"constraint {i}", len(lower), vectorized) for i, c in enumerate(given)]

    def formulas(x: Array) -> Values:
        g, h = [], []
        for function, lows, highs in ranges:
            values = function(x)
            if lows.size not in (1, len(values)):
                raise UserError from InputError(
                    f"{function.name} returned {len(values)} values, but has {lows.size} limits"
                )
            limits = np.resize(lows, len(values)), np.resize(highs, len(values))
            for value, low, high in zip(values, *limits, strict=True):
                if low == high:
                    h.append(value - low)
                    continue
                g += [low - value] if low > -np.inf else []
                g += [value - high] if high < np.inf else []
        return objective(x)[0], g, h

    return Problem("your problem", lower, upper, formulas)


def _box(bounds: Any) -> tuple[Array, Array]:
    try:
        pairs = np.column_stack([bounds.lb, bounds.ub]) if isinstance(bounds, Bounds) else bounds
        lower, upper = np.array(list(pairs), dtype=float).T
        return lower[:], upper[:]
    except (TypeError, ValueError, IndexError):
        raise InputError("bounds must be `Bounds`, or a (lower, upper) pair a variable") from None


def _range(c: Any, name: str, dim: int, vectorized: bool) -> tuple[UserFunction, Array, Array]:
    """Any of SciPy's constraints as low <= function(x) <= high."""
    if isinstance(c, Mapping):
        kind = str(c.get("type")).lower()
        if kind not in ("eq", "ineq") or "fun" not in c:
            raise InputError(f"{name} needs a 'fun', and a 'type' of 'eq' or 'ineq'")
        function = UserFunction(name, c["fun"], _as_tuple(c.get("args", ())), vectorized)
        limits = 0, (0 if kind == "eq" else np.inf)
    elif isinstance(c, NonlinearConstraint):
        function, limits = UserFunction(name, c.fun, (), vectorized), (c.lb, c.ub)
    elif isinstance(c, LinearConstraint):
        if c.A.shape[1] != dim:
            raise InputError(f"{name} has {c.A.shape[1]} columns for {dim} variables")
        function, limits = UserFunction(name, lambda x: c.A @ x, (), True), (c.lb, c.ub)
    elif isinstance(c, Bounds):
        function, limits = UserFunction(name, lambda x: x, (), True), (c.lb, c.ub)
    else:
        raise InputError(f"{name} must be a NonlinearConstraint, a LinearConstraint or a dict")
    try:
        low, high = np.broadcast_arrays(*(np.ravel(limit).astype(float) for limit in limits))
    except ValueError:
        raise InputError(f"{name} has different numbers of lower and upper limits") from None
    if not ((low <= high) & (low < np.inf) & (high > -np.inf)).all():
        raise InputError(f"the limits of {name} are reversed or NaN: {low} to {high}")
    return function, low, high


def _as_tuple(args: Any) -> tuple[Any, ...]:
    return tuple(args) if isinstance(args, tuple | list) else (args,)
