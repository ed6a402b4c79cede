"""What the mean and the deviation of n values can be, given some of their order statistics.

The bounds are safe but not always tight: each value is only confined to an interval of its own.
"""

from collections.abc import Mapping
from itertools import product
from math import inf, sqrt

import numpy as np

from cpso_tools.checks.rounding import Interval

ANYTHING = Interval(-inf, inf)
MAX_ENUMERATED = 100  # runs; above this the largest deviation is bounded, not found


class Sample:
    """n values in rising order. `known` may hold their best, median and worst."""

    def __init__(self, n: int, known: Mapping[str, Interval], floor: float = -inf) -> None:
        best, median, worst = (known.get(name, ANYTHING) for name in ("best", "median", "worst"))
        low = max(best.low, floor)
        high = worst.high
        median = Interval(max(median.low, low), min(median.high, high))
        if n == 1:
            groups = [(1, max(median.low, worst.low), min(median.high, best.high))]
        else:
            # Of an even number, the median may be either middle value or anything between them.
            half, middle = divmod(n - 2, 2)
            groups = [
                (1, low, min(best.high, median.high)),
                (1, max(worst.low, median.low), high),
                (middle, *median),
                (half, low, median.high),
                (half, median.low, high),
            ]
        self.n = n
        self.counts, self.low, self.high = np.array([group for group in groups if group[0]]).T

    def means(self) -> Interval:
        return Interval(self.counts @ self.low / self.n, self.counts @ self.high / self.n)

    def deviations(self, mean: Interval) -> Interval:
        """From the least with the divisor n to the greatest with n - 1."""
        if self.n == 1:
            return Interval(0, 0)
        ends = np.concatenate([self.low, self.high, mean])
        if not np.isfinite(ends).any():
            return Interval(0, inf)
        origin = ends[np.isfinite(ends)].min()  # squares of the values themselves would lose digits
        far = 4 * self.n * (ends[np.isfinite(ends)].max() - origin)  # as good as unbounded
        low, high = ((end - origin).clip(-far, far) for end in (self.low, self.high))
        totals = np.clip(self.n * (np.array(mean) - origin), self.counts @ low, self.counts @ high)
        least = sqrt(self._least_squares(low, high, *totals) / self.n)
        open_below = np.isinf(self.low).any()
        open_above = np.isinf(self.high).any()
        if open_below and open_above:
            return Interval(least, inf)
        if (open_below or open_above) and np.isinf(mean).any():
            return Interval(least, inf)
        return Interval(least, sqrt(self._most_squares(low, high, *totals) / (self.n - 1)))

    def _least_squares(self, low: np.ndarray, high: np.ndarray, least: float, most: float) -> float:
        """The least scatter: each is as near to one level as its interval lets it be."""
        levels = np.unique([low, high])
        sums = levels[:, None].clip(low, high) @ self.counts
        free = np.interp(0, self.n * levels - sums, levels)  # the level that is its own mean
        total = np.clip(self.n * free, least, most)
        values = np.clip(np.interp(total, sums, levels), low, high)
        return float(self.counts @ (values - total / self.n) ** 2)

    def _most_squares(self, low: np.ndarray, high: np.ndarray, least: float, most: float) -> float:
        """The most scatter: all values but one are at an end of their intervals."""
        n = self.n
        # No value can take more than the total leaves.
        room_below = self.counts @ high - least
        room_above = most - self.counts @ low
        lowest = np.maximum(low, high - room_below)
        high = np.minimum(high, low + room_above)
        low = lowest
        if n > MAX_ENUMERATED:  # Bhatia and Davis's inequality
            mean = np.clip((low.min() + high.max()) / 2, least / n, most / n)
            return max(0.0, float(n * (high.max() - mean) * (mean - low.min())))
        raised = np.array(list(product(*(range(int(count) + 1) for count in self.counts))))
        width = high - low
        sums = self.counts @ low + raised @ width
        squares = self.counts @ low**2 + raised @ (high**2 - low**2)
        slack = 1e-9 * width.max()
        found = [(squares - sums**2 / n)[(least - slack <= sums) & (sums <= most + slack)]]
        for total, k in product((least, most), range(len(low))):
            rest = total - sums  # what one more value of group k must rise by
            fits = (rest >= 0) & (rest <= width[k]) & (raised[:, k] < self.counts[k])
            found.append((squares + rest * (2 * low[k] + rest) - total**2 / n)[fits])
        return float(np.concatenate(found).max(initial=0))
