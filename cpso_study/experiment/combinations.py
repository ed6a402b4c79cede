"""`--set NAME=V1,V2`: every combination of a function's keywords, or of an algorithm's settings."""

import ast
import warnings
from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import product
from math import prod
from typing import Any

from cpso_lite.errors import InputError

MAX_COMBINATIONS = 1000
FORM = "NAME=V1,V2, as in bounds=clip,reflect"


def combinations(given: object, notices: list[str] | None = None) -> list[dict[str, Any]]:
    """From `"a=1,2"`, a list of such texts, or `{"a": [1, 2]}`. The last name changes fastest.

    A value is a Python literal, or else text. With nothing given there is one empty combination.
    A repeated value is used once, and `notices` gets a line that says so.
    """
    choices: dict[str, list[Any]] = {}
    for name, values in _choices(given):
        if not (isinstance(name, str) and name.isidentifier()):
            raise InputError(f"{name!r} cannot be the name of a setting; write {FORM}")
        if name in choices:
            raise InputError(f"{name} is set twice: give all its values at once, as {name}=V1,V2")
        if not values:
            raise InputError(f"{name} is set to no value: write {FORM}")
        choices[name] = list({repr(value): value for value in values}.values())
        counts = Counter(map(repr, values))
        repeated = [label({name: value}) for value in choices[name] if counts[repr(value)] > 1]
        if notices is not None:
            notices += [
                f"{setting} is given more than once, and is run once." for setting in repeated
            ]
    count = prod(map(len, choices.values()))
    if count > MAX_COMBINATIONS:
        raise InputError(f"{count:,} combinations of settings: the limit is {MAX_COMBINATIONS:,}")
    return [dict(zip(choices, values, strict=True)) for values in product(*choices.values())]


def label(settings: Mapping[str, Any]) -> str:
    """Such as `size=20, bounds=clip`."""
    return ", ".join(f"{name}={_text(value)}" for name, value in settings.items())


def _text(value: Any) -> str:
    if isinstance(value, str):  # quoted only where it would be read as something else
        return value if value and _literal(value) == value else repr(value)
    return " ".join(str(getattr(value, "__name__", value)).split())


def _choices(given: object) -> Iterable[tuple[object, list[Any]]]:
    if isinstance(given, Mapping):
        for name, values in given.items():
            several = isinstance(values, Iterable) and not isinstance(values, str | Mapping)
            yield name, list(values) if several else [values]
    elif isinstance(given, list | tuple):
        for item in given:
            yield from _choices(item)
    elif isinstance(given, str) and "=" in given:
        name, _, text = given.partition("=")
        yield name.strip(), [_literal(item) for item in _split(text, given)]
    elif given is not None:
        raise InputError(f"settings are given as {FORM}; not {given!r}")


def _split(text: str, whole: str) -> list[str]:
    """At the commas outside brackets and quotes."""
    items = [""]
    depth = 0
    quote = ""
    for sign in text:
        if quote:
            quote = "" if sign == quote else quote
        elif sign in "'\"" and not items[-1][-1:].isalnum():
            quote = sign
        elif sign == "," and not depth:
            items.append("")
            continue
        elif sign == "=" and not depth:
            raise InputError(
                f"{whole} has a second =: give each name its own --set, or quote the value"
            )
        elif sign in "([{":
            depth += 1
        elif sign in ")]}":
            depth -= 1
        items[-1] += sign
    if depth or quote:
        raise InputError(f"{whole} has an unmatched bracket or quote")
    if not all(item.strip() for item in items):
        raise InputError(f"{whole} has an empty value; write {FORM}")
    return [item.strip() for item in items]


def _literal(text: str) -> Any:
    try:
        with warnings.catch_warnings(action="ignore"):  # such as for 1or2
            return text if "#" in text and text[0] not in "'\"([{" else ast.literal_eval(text)
    except (ValueError, SyntaxError, TypeError, RecursionError):
        return text
