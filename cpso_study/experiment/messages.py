"""Telling the user something at once, while runs are being computed."""

import sys
from collections.abc import Callable

Say = Callable[[str], None]


def to_stderr(message: str) -> None:
    print(message, file=sys.stderr, flush=True)
