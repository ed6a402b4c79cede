"""g01-g13, the classic suite, from the formulas of the CEC 2006 technical report.

Powers above two are written as products, which NumPy computes many times faster.
"""

import numpy as np

from cpso_lite.problems.best_known import benchmark
from cpso_lite.problems.problem import Array, Values, total


def cube(x: Array) -> Array:
    return x * x * x


@benchmark(lower=[0] * 13, upper=[1] * 9 + [100] * 3 + [1])
def g01(x: Array) -> Values:
    x1, x2, x3, x4, x5, x6, x7, x8, x9, x10, x11, x12, _ = x
    f = 5 * total(x[:4] - x[:4] ** 2) - total(x[4:])
    g = [
        2 * (x1 + x2) + x10 + x11 - 10,
        2 * (x1 + x3) + x10 + x12 - 10,
        2 * (x2 + x3) + x11 + x12 - 10,
        -8 * x1 + x10,
        -8 * x2 + x11,
        -8 * x3 + x12,
        -2 * x4 - x5 + x10,
        -2 * x6 - x7 + x11,
        -2 * x8 - x9 + x12,
    ]
    return f, g, []


@benchmark(lower=[0] * 20, upper=[10] * 20)
def g02(x: Array) -> Values:
    n = len(x)
    i = np.arange(1.0, n + 1)[:, None]
    cos2 = 1 / (1 + np.tan(x) ** 2)  # cos(x)**2; NumPy has a vectorised tan, but no such cos
    f = -abs((total(cos2**2) - 2 * cos2.prod(axis=0)) / np.sqrt(total(i * x**2)))
    return f, [0.75 - x.prod(axis=0), total(x) - 7.5 * n], []


@benchmark(lower=[0] * 10, upper=[1] * 10)
def g03(x: Array) -> Values:
    n = len(x)
    return -(n ** (n / 2)) * x.prod(axis=0), [], [total(x**2) - 1]


@benchmark(lower=[78, 33, 27, 27, 27], upper=[102, 45, 45, 45, 45])
def g04(x: Array) -> Values:
    x1, x2, x3, x4, x5 = x
    f = 5.3578547 * x3**2 + 0.8356891 * x1 * x5 + 37.293239 * x1 - 40792.141
    u = 85.334407 + 0.0056858 * x2 * x5 + 0.0006262 * x1 * x4 - 0.0022053 * x3 * x5
    v = 80.51249 + 0.0071317 * x2 * x5 + 0.0029955 * x1 * x2 + 0.0021813 * x3**2
    w = 9.300961 + 0.0047026 * x3 * x5 + 0.0012547 * x1 * x3 + 0.0019085 * x3 * x4
    return f, [u - 92, -u, v - 110, 90 - v, w - 25, 20 - w], []


@benchmark(lower=[0, 0, -0.55, -0.55], upper=[1200, 1200, 0.55, 0.55])
def g05(x: Array) -> Values:
    x1, x2, x3, x4 = x
    f = 3 * x1 + 0.000001 * cube(x1) + 2 * x2 + (0.000002 / 3) * cube(x2)
    h = [
        1000 * (np.sin(-x3 - 0.25) + np.sin(-x4 - 0.25)) + 894.8 - x1,
        1000 * (np.sin(x3 - 0.25) + np.sin(x3 - x4 - 0.25)) + 894.8 - x2,
        1000 * (np.sin(x4 - 0.25) + np.sin(x4 - x3 - 0.25)) + 1294.8,
    ]
    return f, [x3 - x4 - 0.55, x4 - x3 - 0.55], h


@benchmark(lower=[13, 0], upper=[100, 100])
def g06(x: Array) -> Values:
    x1, x2 = x
    g = [100 - (x1 - 5) ** 2 - (x2 - 5) ** 2, (x1 - 6) ** 2 + (x2 - 5) ** 2 - 82.81]
    return cube(x1 - 10) + cube(x2 - 20), g, []


@benchmark(lower=[-10] * 10, upper=[10] * 10)
def g07(x: Array) -> Values:
    x1, x2, x3, x4, x5, x6, x7, x8, x9, x10 = x
    f = (
        x1**2 + x2**2 + x1 * x2 - 14 * x1 - 16 * x2 + (x3 - 10) ** 2 + 4 * (x4 - 5) ** 2
        + (x5 - 3) ** 2 + 2 * (x6 - 1) ** 2 + 5 * x7**2 + 7 * (x8 - 11) ** 2
        + 2 * (x9 - 10) ** 2 + (x10 - 7) ** 2 + 45
    )  # fmt: skip
    g = [
        -105 + 4 * x1 + 5 * x2 - 3 * x7 + 9 * x8,
        10 * x1 - 8 * x2 - 17 * x7 + 2 * x8,
        -8 * x1 + 2 * x2 + 5 * x9 - 2 * x10 - 12,
        3 * (x1 - 2) ** 2 + 4 * (x2 - 3) ** 2 + 2 * x3**2 - 7 * x4 - 120,
        5 * x1**2 + 8 * x2 + (x3 - 6) ** 2 - 2 * x4 - 40,
        x1**2 + 2 * (x2 - 2) ** 2 - 2 * x1 * x2 + 14 * x5 - 6 * x6,
        0.5 * (x1 - 8) ** 2 + 2 * (x2 - 4) ** 2 + 3 * x5**2 - x6 - 30,
        -3 * x1 + 6 * x2 + 12 * (x9 - 8) ** 2 - 7 * x10,
    ]
    return f, g, []


@benchmark(lower=[0, 0], upper=[10, 10])
def g08(x: Array) -> Values:
    x1, x2 = x
    f = -cube(np.sin(2 * np.pi * x1)) * np.sin(2 * np.pi * x2) / (cube(x1) * (x1 + x2))
    return f, [x1**2 - x2 + 1, 1 - x1 + (x2 - 4) ** 2], []


@benchmark(lower=[-10] * 7, upper=[10] * 7)
def g09(x: Array) -> Values:
    x1, x2, x3, x4, x5, x6, x7 = x
    f = (
        (x1 - 10) ** 2 + 5 * (x2 - 12) ** 2 + (x3**2) ** 2 + 3 * (x4 - 11) ** 2
        + 10 * cube(x5**2) + 7 * x6**2 + (x7**2) ** 2 - 4 * x6 * x7 - 10 * x6 - 8 * x7
    )  # fmt: skip
    g = [
        -127 + 2 * x1**2 + 3 * (x2**2) ** 2 + x3 + 4 * x4**2 + 5 * x5,
        -282 + 7 * x1 + 3 * x2 + 10 * x3**2 + x4 - x5,
        -196 + 23 * x1 + x2**2 + 6 * x6**2 - 8 * x7,
        4 * x1**2 + x2**2 - 3 * x1 * x2 + 2 * x3**2 + 5 * x6 - 11 * x7,
    ]
    return f, g, []


@benchmark(lower=[100, 1000, 1000] + [10] * 5, upper=[10000] * 3 + [1000] * 5)
def g10(x: Array) -> Values:
    x1, x2, x3, x4, x5, x6, x7, x8 = x
    g = [
        -1 + 0.0025 * (x4 + x6),
        -1 + 0.0025 * (x5 + x7 - x4),
        -1 + 0.01 * (x8 - x5),
        833.33252 * x4 - x1 * x6 + 100 * x1 - 83333.333,
        1250 * x5 - x2 * x7 + x2 * x4 - 1250 * x4,
        1250000 - x3 * x8 + x3 * x5 - 2500 * x5,
    ]
    return x1 + x2 + x3, g, []


@benchmark(lower=[-1, -1], upper=[1, 1])
def g11(x: Array) -> Values:
    x1, x2 = x
    return x1**2 + (x2 - 1) ** 2, [], [x2 - x1**2]


@benchmark(lower=[0] * 3, upper=[10] * 3)
def g12(x: Array) -> Values:
    centre = np.rint(x).clip(1, 9)  # of the 729 spheres, only the nearest can hold the point
    return (total((x - 5) ** 2) - 100) / 100, [total((x - centre) ** 2) - 0.0625], []


@benchmark(lower=[-2.3] * 2 + [-3.2] * 3, upper=[2.3] * 2 + [3.2] * 3)
def g13(x: Array) -> Values:
    x1, x2, x3, x4, x5 = x
    h = [total(x**2) - 10, x2 * x3 - 5 * x4 * x5, cube(x1) + cube(x2) + 1]
    return np.exp(x1 * x2 * x3 * x4 * x5), [], h
