"""Problems with known answers, in random units and boxes. The tests of `minimize` use them too.

With z = x / length, each has its optimum at z = 1 and one constraint, `scale` (mean term - limit).
Lengths and scales span twelve orders of magnitude, and z may reach 3 to 10,000.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import cycle, product
from typing import Any, NamedTuple

import numpy as np

from cpso_lite.problems.problem import Array


class Family(NamedTuple):
    objective: Callable[[Array], Array]  # of each z; it is 1 or -1 at z = 1
    term: Callable[[Array], Array]  # of each z; it is 1 at z = 1, and never negative
    side: int  # 1 if the optimum presses the mean term against a lower limit, else -1
    widest: float  # the box, as a power of ten


FAMILIES = {
    "plane": Family(np.square, np.positive, 1, 4),
    "sphere": Family(np.negative, np.square, -1, 4),
    "quartic": Family(np.negative, lambda z: z**4, -1, 4),
    "exponential": Family(np.negative, lambda z: np.exp(z - 1), -1, 2.3),
    "root": Family(np.positive, np.sqrt, 1, 4),
}
FORMS = ("equality", "inequality", "two inequalities", "impossible equality", "impossible")
OUTCOMES = ("right", "feasible, not optimal", "gave up", "false success")


@dataclass(frozen=True)
class Generated:
    family: str
    form: str
    dim: int
    length: float
    scale: float
    width: float

    @property
    def is_possible(self) -> bool:
        return not self.form.startswith("impossible")

    @property
    def bounds(self) -> list[tuple[float, float]]:
        return [(0, self.width * self.length)] * self.dim

    @property
    def constraints(self) -> list[dict[str, Any]]:
        side = FAMILIES[self.family].side if self.is_possible else -1
        signs = (1, -1) if self.form == "two inequalities" else (side,)
        kind = "eq" if "equality" in self.form.split() else "ineq"
        return [{"type": kind, "fun": lambda x, s=s: s * self._excess(x)} for s in signs]

    def fun(self, x: Array) -> Array:
        return FAMILIES[self.family].objective(x / self.length).mean(axis=0)

    def outcome(self, x: Array, success: bool) -> str:
        """One of OUTCOMES, from the formulas alone."""
        if not self.is_possible:
            return "false success" if success else "right"
        if not success:
            return "gave up"
        values = [(constraint["type"], constraint["fun"](x)) for constraint in self.constraints]
        violation = max(abs(value) if kind == "eq" else -value for kind, value in values)
        if not violation <= max(1e-4, 1e-9 * self.scale):  # in its units, or of its terms
            return "false success"
        is_optimal = abs(abs(self.fun(x)) - 1) < 1e-3
        return "right" if is_optimal else "feasible, not optimal"

    def _excess(self, x: Array) -> Array:
        limit = 1 if self.is_possible else -1
        return self.scale * (FAMILIES[self.family].term(x / self.length).mean(axis=0) - limit)


def generate(count: int, seed: int) -> list[Generated]:
    """Every family in every form, in turn."""
    rng = np.random.default_rng(seed)
    problems = []
    for _, (form, name) in zip(range(count), cycle(product(FORMS, FAMILIES))):
        length, scale, width = 10 ** rng.uniform([-6, -6, 0.5], [6, 6, FAMILIES[name].widest])
        problems.append(Generated(name, form, int(rng.integers(1, 5)), length, scale, width))
    return problems
