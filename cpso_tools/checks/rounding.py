"""The interval of values that a published, rounded number may stand for."""

from collections.abc import Collection
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from cpso_lite.problems.problem import Array

ARITHMETIC = 1e-13  # the relative precision granted to a number, however many digits it has
HALF = 0.55  # of a unit: a number that was rounded twice moves by a little more than half


class Interval(NamedTuple):
    low: float
    high: float

    def __neg__(self) -> "Interval":
        return Interval(-self.high, -self.low)

    def meets(self, other: "Interval") -> bool:
        return self.low <= other.high and other.low <= self.high


def interval(value: float, unit: float, scale: float = 0) -> Interval:
    """What rounds, or truncates, to `value`. It was computed from numbers as large as `scale`."""
    noise = ARITHMETIC * max(abs(value), scale)
    below = unit * (1 if value <= 0 else HALF)
    above = unit * (1 if value >= 0 else HALF)
    return Interval(value - below - noise, value + above + noise)


def decimals(number: Decimal) -> int:
    return -int(number.as_tuple().exponent)


def _digits(number: Decimal) -> int:
    return len(number.as_tuple().digits)


def kept_zeros(numbers: Collection[Decimal]) -> set[int]:
    """The numbers of decimals at which a table is seen to keep a trailing zero."""
    return {decimals(x) for x in numbers if decimals(x) > 1 and x.as_tuple().digits[-1] == 0}


def rounding_of(x: list[Decimal], kept: Collection[int] = ()) -> Array:
    """How far each coordinate may lie from its published value: half a unit of its last digit.

    But 78 beside 29.995256 has lost its zeros, and is not 78 +- 0.5. So a whole number, or one of
    two digits, that is three digits shorter than the row's longest gets the decimals or else the
    digits of that one, unless the table has `kept` zeros at its length. Whole rows are exact.
    """
    values = np.array(x, dtype=float)
    own = np.array([0.5 * 10.0 ** -decimals(value) for value in x])
    if (values == np.rint(values)).all() and min(map(decimals, x)) >= 0:  # unlike 1.15E+3
        return ARITHMETIC * abs(values)
    longest = max(map(_digits, x))
    by_digits = [0.5 * 10.0 ** (value.adjusted() + 1 - longest) if value else 0 for value in x]
    short = [
        (_digits(value) <= 2 or value == value.to_integral())
        and (_digits(value) <= longest - 3 or not value)
        and decimals(value) not in kept
        for value in x
    ]
    rounding = np.where(short, np.minimum(own, np.maximum(own.min(), by_digits)), own)
    return np.maximum(rounding, ARITHMETIC * abs(values))


def unpadded(row: list[Decimal]) -> list[Decimal]:
    """A row whose every number ends in 00 was quoted from a shorter one, and filled up."""
    padded = all(decimals(x) > 2 and x.as_tuple().digits[-2:] == (0, 0) for x in row)
    return [Decimal(f"{x.normalize():f}") for x in row] if padded else row


def without_added_zeros(x: list[Decimal]) -> list[Decimal]:
    """176.6365950 beside 42.098445 was filled up to a length that no other digit has."""
    longest = max(decimals(value.normalize()) for value in x)
    last = Decimal(1).scaleb(-longest)
    return [value.quantize(last) if decimals(value) > longest > 3 else value for value in x]
