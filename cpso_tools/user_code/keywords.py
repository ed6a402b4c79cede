"""The keywords of a user's function: checked against its signature, and stored as JSON."""

import ast
import inspect
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from math import isfinite
from typing import Any

import numpy as np

from cpso_lite.errors import InputError, unknown
from cpso_tools.user_code.digest import digest

TRUTH_AS_TEXT = ("true", "false", "TRUE", "FALSE", "no", "off")


@dataclass(frozen=True)
class Signature:
    """What a function takes after (problem, seed), in a form that any process can read."""

    names: tuple[str, ...] = ()
    required: tuple[str, ...] = ()
    switches: tuple[str, ...] = ()  # those whose default is True or False
    takes_any: bool = True

    @classmethod
    def of(cls, solve: Callable[..., object], name: str) -> "Signature":
        try:
            signature = inspect.signature(solve)
            taken = signature.bind_partial("problem", "seed").arguments
        except ValueError:  # some built-ins have none
            return cls()
        except TypeError as error:
            raise InputError(f"{name} must take (problem, seed): {error}") from None
        others = [
            parameter for parameter in signature.parameters.values() if parameter.name not in taken
        ]
        named = [
            parameter
            for parameter in others
            if parameter.kind not in (parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL)
        ]
        return cls(
            tuple(parameter.name for parameter in named),
            tuple(parameter.name for parameter in named if parameter.default is parameter.empty),
            tuple(parameter.name for parameter in named if isinstance(parameter.default, bool)),
            any(parameter.kind is parameter.VAR_KEYWORD for parameter in others),
        )

    def check(self, name: str, keywords: Mapping[str, Any]) -> None:
        for key, value in keywords.items():
            if key not in self.names and not self.takes_any:
                if not self.names:
                    raise InputError(f"{name} takes only (problem, seed), so {key} cannot be set")
                raise InputError(f"{name}: {unknown('keyword', key, self.names)}")
            if key in self.switches and str(value) in TRUTH_AS_TEXT:
                raise InputError(
                    f"{key}={value} is text, which counts as true: write True or False"
                )

    def check_complete(self, name: str, keywords: Mapping[str, Any]) -> None:
        for key in self.required:
            if key not in keywords:
                raise InputError(
                    f"{name} must take (problem, seed), but it also needs {key}: "
                    f"give it a default, or a value with --set {key}=..."
                )


def stored(value: Any) -> Any:
    """As JSON has it, or else `{"python": its literal}`, or else `{"object": its digest}`."""
    value = value.item() if isinstance(value, np.generic) else value
    if value is None or type(value) in (bool, int, str):
        return value
    if type(value) is list:
        return [stored(item) for item in value]
    if type(value) is float:
        return value if isfinite(value) else {"float": repr(value)}
    with suppress(ValueError, SyntaxError):
        text = f"{{{', '.join(sorted(map(repr, value)))}}}" if type(value) is set else repr(value)
        again = ast.literal_eval(text)
        if type(again) is type(value) and again == value:
            return {"python": text}
    return {"object": digest(value)}


def restored(value: Any) -> Any:
    """The inverse of `stored`. An object cannot be restored, and raises KeyError."""
    if isinstance(value, dict):
        return float(value["float"]) if "float" in value else ast.literal_eval(value["python"])
    return [restored(item) for item in value] if isinstance(value, list) else value
