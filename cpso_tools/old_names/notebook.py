"""`cpso_lite.notebook` of release 0.3.0. A paper's notebook loads no tool through it."""

from importlib import import_module
from typing import Any

from cpso_study import notebook

_OF_TOOLS = ["ReplicationReport", "Report", "cec_tables", "report_parts"]
__all__ = [*notebook.__all__, *_OF_TOOLS]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module("cpso_tools.notebook") if name in _OF_TOOLS else notebook, name)


def __dir__() -> list[str]:
    return __all__
