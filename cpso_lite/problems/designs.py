"""The two engineering designs of Tang et al. 2016, in their usual forms."""

from cpso_lite.problems.best_known import benchmark
from cpso_lite.problems.problem import Array, Values


@benchmark(lower=[0.05, 0.25, 2], upper=[2, 1.3, 15])
def spring(x: Array) -> Values:
    """The lightest tension/compression spring: wire diameter, coil diameter, active coils."""
    d, D, N = x
    d2, D2 = d**2, D**2
    deflection = 1 - D2 * D * N / (71785 * d2**2)
    shear = (4 * D2 - d * D) / (12566 * (D * d2 * d - d2**2)) + 1 / (5108 * d2) - 1
    surge = 1 - 140.45 * d / (D2 * N)
    diameter = (d + D) / 1.5 - 1
    return (N + 2) * D * d2, [deflection, shear, surge, diameter], []


@benchmark(lower=[0, 0], upper=[1, 1])
def truss(x: Array) -> Values:
    """The lightest three-bar truss: cross-sections of the outer bars and of the middle one."""
    x1, x2 = x
    length, load, stress, root2 = 100, 2, 2, 2**0.5
    stiffness = root2 * x1**2 + 2 * x1 * x2
    g = [
        load * (root2 * x1 + x2) / stiffness - stress,
        load * x2 / stiffness - stress,
        load / (x1 + root2 * x2) - stress,
    ]
    return (2 * root2 * x1 + x2) * length, g, []
