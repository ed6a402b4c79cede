"""Finds a better choice of the integers that only rounding keeps from being feasible.

1.1 * 3 exceeds 3.3 in floating point, and an integer cannot move inward by so little.
"""

import numpy as np

from cpso_lite.algorithms.hybrid.single_run import WITHHELD
from cpso_lite.problems.problem import Array
from cpso_tools.minimize import constants as c
from cpso_tools.minimize.simulation import Simulation
from cpso_tools.minimize.tolerances import typical_values


class NearMiss:
    """Inequalities must hold exactly, so such a point gets a warning and is not the result."""

    def __init__(self, simulation: Simulation, steps: Array) -> None:
        self.simulation = simulation
        self.integers = np.flatnonzero(steps)
        self.rounding: Array | None = None  # of each inequality
        self.x = np.zeros(len(steps))
        self.f = np.inf
        self.excess = 0.0

    def note(self, points: Array, f: Array, residuals: Array) -> None:
        """Takes the batch that the simulation has just evaluated."""
        simulation = self.simulation
        n_g = simulation.n_g
        if not (len(self.integers) and n_g):
            return
        if self.rounding is None:
            typical = np.nan_to_num(typical_values(simulation.latest[:n_g], has_fixed=False))
            of_terms = np.minimum(c.ROUNDING * typical, c.THIN_SLACK)
            self.rounding = np.maximum(of_terms, c.ROUNDING * abs(simulation.limits[:n_g]))
        allowed = np.r_[self.rounding, simulation.slack[n_g:]]
        excess = residuals[:n_g].max(axis=0)
        is_near = (residuals <= allowed[:, None]).all(axis=0) & (excess > 0)
        for i in np.flatnonzero(is_near & np.isfinite(f) & (f != WITHHELD)):
            if f[i] < self.f:
                self.x = points[i].copy()
                self.f = f[i]
                self.excess = excess[i]

    def warning(self, x: Array, fun: float, is_feasible: bool) -> str:
        """Empty unless the point is better than the result, and by more than rounding."""
        is_other = (self.x != x)[self.integers].any()
        is_better = is_other and fun - self.f > c.CLEAR_GAIN * abs(fun)
        if self.f == np.inf or (is_feasible and not is_better):
            return ""
        return (
            f"The point {self.x.tolist()} has fun = {self.f:.8g}, but breaks an inequality by "
            f"{self.excess:.2g}, which may be only rounding. To admit it, widen that limit a "
            "little, or use whole numbers as coefficients."
        )
