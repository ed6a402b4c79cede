"""The error that bad input raises."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Something that the user gave cannot be used; the message names the cause."""

    def _render_traceback_(self) -> list[str]:
        # IPython's hook: a notebook shows the one line that matters.
        return [f"{type(self).__name__}: {self}"]


def unknown(kind: str, name: object, valid: Iterable[str]) -> InputError:
    """The error for a name that does not exist, with the nearest one that does."""
    nearest = get_close_matches(str(name).lower(), list(valid), n=1, cutoff=0)
    return InputError(f"unknown {kind} {name!r}; did you mean {nearest[0]!r}?")
