"""Five papers on constrained particle swarm optimisation, replicated."""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from cpso_lite.paths import OLD_NAMES
from cpso_lite.problems import get_problem
from cpso_lite.problems.problem import Problem

if TYPE_CHECKING:
    from cpso_lite.comparison.comparison import compare
    from cpso_lite.experiment.runs import run
    from cpso_lite.optimize.minimize import minimize
    from cpso_lite.replication.replicate.replication import replicate

__all__ = ["Problem", "compare", "get_problem", "minimize", "replicate", "run"]
__version__ = "0.4.0"
__path__.append(str(OLD_NAMES))

# They need pandas or SciPy, so they load when they are first used.
_LAZY = {
    "compare": "comparison.comparison",
    "minimize": "optimize.minimize",
    "replicate": "replication.replicate.replication",
    "run": "experiment.runs",
}


def __getattr__(name: str) -> Any:
    if name in _LAZY:
        return getattr(import_module(f"{__name__}.{_LAZY[name]}"), name)
    if name.isidentifier() and not name.startswith("_") and find_spec(f"{__name__}.{name}"):
        return import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
