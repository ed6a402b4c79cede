"""From SciPy's bounds, constraints, `integrality` and `x0` to ours."""

import inspect
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sized
from dataclasses import replace
from functools import partial
from operator import matmul
from typing import Any

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint

from cpso_lite.errors import InputError
from cpso_lite.problems.problem import Array, Formulas, Problem
from cpso_tools.minimize.functions import Model, Range, UserFunction

DICT_KEYS = "type", "fun", "args", "jac", "keep_feasible"


def to_model(fun: Any, constraints: Any, args: Any, dim: int) -> Model:
    if constraints is None:
        constraints = []
    elif isinstance(constraints, Mapping) or not isinstance(constraints, Iterable):
        constraints = [constraints]
    ranges = [_range(c, f"constraint {i}", dim) for i, c in enumerate(constraints)]
    return Model(UserFunction("fun", fun, _arguments("fun", fun, args)), ranges)


def to_box(bounds: Any, x0: Any) -> tuple[Array, Array]:
    try:
        pairs = np.column_stack([bounds.lb, bounds.ub]) if isinstance(bounds, Bounds) else bounds
        lower, upper = np.array(list(pairs), dtype=float).T
        if isinstance(bounds, Bounds) and len(lower) == 1 and x0 is not None:
            return lower.repeat(np.size(x0)), upper.repeat(np.size(x0))
        return lower[:], upper[:]
    except (TypeError, ValueError, IndexError):
        raise InputError("bounds must be `Bounds`, or a (lower, upper) pair a variable") from None


def to_problem(lower: Array, upper: Array, formulas: Formulas, integrality: Any) -> Problem:
    steps = np.asarray(False if integrality is None else integrality)
    if steps.shape not in ((), (1,), lower.shape) or not np.isin(steps, (0, 1)).all():
        raise InputError(
            f"integrality must be True or False for each of {len(lower)} variables, "
            f"not {integrality!r:.60}"
        )
    steps = np.broadcast_to(steps, lower.shape).astype(float)
    given = Problem("your problem", lower, upper, formulas, steps=steps)
    # The first and the last integer get as wide a share of the box as those between.
    lower, upper = given.round_to_steps([lower, upper])
    half = 0.499 * steps * (lower < upper)
    return Problem(given.name, lower - half, upper + half, formulas, steps=steps)


def to_start(x0: Any, lower: Array, upper: Array) -> Array:
    try:
        start: Array = np.ma.array(x0, dtype=float, copy=True).filled(np.nan).reshape(lower.shape)
    except (TypeError, ValueError):
        raise InputError(f"x0 must be {len(lower)} numbers, not {x0!r:.60}") from None
    for i in np.flatnonzero(~((lower <= start) & (start <= upper))):
        raise InputError(f"x0[{i}] = {start[i]} is outside its bounds ({lower[i]}, {upper[i]})")
    return start


def _range(c: Any, name: str, dim: int) -> Range:
    """Any of SciPy's constraints as low <= function(x) <= high."""
    if isinstance(c, Mapping):
        kind = str(c.get("type")).lower()
        if kind not in ("eq", "ineq") or "fun" not in c:
            raise InputError(f"{name} needs a 'fun', and a 'type' of 'eq' or 'ineq'")
        others = [repr(key) for key in c if key not in DICT_KEYS]
        if others:
            warnings.warn(
                f"{name} has keys without a meaning, which are ignored: {', '.join(others)}. "
                f"The keys of a constraint are {', '.join(DICT_KEYS)}",
                stacklevel=2,
            )
        function = UserFunction(
            name, c["fun"], _arguments(name, c["fun"], c.get("args", ())), False
        )
        c = NonlinearConstraint(
            None, 0, 0 if kind == "eq" else np.inf, keep_feasible=c.get("keep_feasible", False)
        )
    elif isinstance(c, NonlinearConstraint):
        function = UserFunction(name, c.fun)
    elif isinstance(c, LinearConstraint):
        if c.A.shape[1] != dim:
            raise InputError(f"{name} has {c.A.shape[1]} columns for {dim} variables")
        function = UserFunction(name, partial(matmul, c.A), is_linear=True)
    elif isinstance(c, Bounds):
        function = UserFunction(name, np.asarray, is_linear=True)
    else:
        raise InputError(f"{name} must be a NonlinearConstraint, a LinearConstraint or a dict")
    low, high, kept = _limits(c, name)
    if ((low <= 0) & (high >= 1)).any():  # True and False would both pass
        function = replace(function, takes_booleans=False)
    return Range(function, low, high, kept)


def _limits(c: Any, name: str) -> tuple[Array, Array, Array]:
    """The lower and the upper limits, and which values are kept feasible, in one shape."""
    try:
        given = c.lb, c.ub, c.keep_feasible
        low, high, kept = np.broadcast_arrays(*(np.ravel(part).astype(float) for part in given))
    except ValueError:
        raise InputError(
            f"{name} has different numbers of lower and upper limits, or of keep_feasible"
        ) from None
    if not ((low <= high) & (low < np.inf) & (high > -np.inf)).all():
        raise InputError(f"the limits of {name} are reversed or NaN: {low} to {high}")
    kept = (kept != 0) & (low < high)  # as in SciPy, no equality is kept
    return low, high, kept


def _arguments(name: str, function: Any, args: Any) -> tuple[Any, ...]:
    """SciPy's `minimize` passes anything but a tuple whole, and `differential_evolution` unpacks
    it, with None for no arguments. The function's signature tells which of them is meant."""
    if isinstance(args, tuple):
        return args
    if isinstance(args, Iterator) and not _can_take(function, 1):
        return tuple(args)
    whole = (args,)
    unpacked = _unpacked(args)
    if unpacked is None:
        return whole
    takes_whole = _can_take(function, 1)
    takes_unpacked = _can_take(function, len(unpacked))
    if takes_whole != takes_unpacked:
        return whole if takes_whole else unpacked
    if args is None or isinstance(args, list):
        return unpacked
    if len(unpacked) > 1 and _can_take(function, 0, 1, len(unpacked) + 1):  # as in f(x, *args)
        raise InputError(
            f"{name} could take args as one argument or as {len(unpacked)}: "
            "write args=(values,) for one, or args=tuple(values)"
        )
    return whole


def _unpacked(args: Any) -> tuple[Any, ...] | None:
    if args is None:
        return ()
    is_sequence = isinstance(args, Sized) and isinstance(args, Iterable)
    is_one_thing = isinstance(args, str | bytes | Mapping) or not getattr(args, "ndim", 1)
    return tuple(args) if is_sequence and not is_one_thing else None


def _can_take(function: Any, *counts: int) -> bool:
    """Whether it takes each of these numbers of arguments after x; True if it has no signature."""
    try:
        for count in counts:
            inspect.signature(function).bind(*range(1 + count))
    except (TypeError, ValueError) as error:
        return isinstance(error, ValueError)
    return True
