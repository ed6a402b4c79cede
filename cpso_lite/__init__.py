"""Particle swarms under constraints: the problems, the algorithms, and how to run them."""

from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cpso_lite.problems import get_problem
from cpso_lite.problems.problem import Problem

if TYPE_CHECKING:
    from cpso_lite.runs import run
    from cpso_tools.compare.comparison import compare
    from cpso_tools.minimize.minimize import minimize
    from cpso_tools.replicate.replication import replicate

__all__ = ["Problem", "compare", "get_problem", "minimize", "replicate", "run"]
__version__ = "0.4.0"

# The released names that need more than NumPy. They load when they are first used: functions by
# this table, and modules, such as `cpso_lite.notebook`, from the folder below.
_LAZY = {
    "run": "cpso_lite.runs",
    "compare": "cpso_tools.compare.comparison",
    "minimize": "cpso_tools.minimize.minimize",
    "replicate": "cpso_tools.replicate.replication",
}
__path__.append(str(Path(__file__).parents[1] / "cpso_tools" / "old_names"))


def __getattr__(name: str) -> Any:
    if name in _LAZY:
        return getattr(import_module(_LAZY[name]), name)
    if name.isidentifier() and not name.startswith("_") and find_spec(f"{__name__}.{name}"):
        return import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
