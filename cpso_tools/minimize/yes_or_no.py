"""Finds constraints that answer 1 for yes and 0 for no, although their limits admit both."""

import numpy as np

from cpso_lite.problems.problem import Array
from cpso_tools.minimize.functions import Range


class YesOrNo:
    """Such a constraint never fails. That may be meant, so it gets a warning and no error."""

    def __init__(self, ranges: list[Range], sizes: list[int]) -> None:
        self.names: list[str] = []  # of each value
        admits_both: list[bool] = []
        for constraint, size in zip(ranges, sizes, strict=False):
            name = constraint.function.name
            self.names += [name] if size == 1 else [f"value {i} of {name}" for i in range(size)]
            may_answer = not constraint.function.is_linear
            spans_both = (constraint.low <= 0) & (constraint.high >= 1)
            admits_both += list(np.resize(may_answer & spans_both, size))
        self.rows = np.flatnonzero(admits_both)  # of the values that were only 0 or 1 so far
        self.has_said_no = np.zeros(len(self.names), dtype=bool)
        self.has_said_yes = self.has_said_no.copy()

    def note(self, values: Array) -> None:
        """Takes a row for each value of each constraint."""
        if len(self.rows):
            is_no = values == 0
            is_yes = values == 1
            self.has_said_no |= is_no.any(axis=1)
            self.has_said_yes |= is_yes.any(axis=1)
            self.rows = self.rows[(is_no | is_yes | np.isnan(values)).all(axis=1)[self.rows]]

    def warning(self) -> str:
        rows = self.rows[(self.has_said_no & self.has_said_yes)[self.rows]]
        names = " and ".join(dict.fromkeys(self.names[row] for row in rows))
        if not names:
            return ""
        return (
            f"Only 0 and 1 came from {names}, and both count as feasible. If they stand for no "
            "and yes, return by how much the constraint holds instead: for a <= b, return b - a."
        )
