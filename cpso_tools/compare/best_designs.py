"""Each solver's best point on a problem, with its constraint values."""

import numpy as np
import pandas as pd

from cpso_lite.problems.problem import Problem


def best_points(runs: pd.DataFrame, problem: Problem) -> pd.DataFrame:
    """A column for each solver that has a feasible point.

    x has all its digits: an optimum lies on its constraints, and rounding would break them.
    """
    own = runs[(runs.problem == problem.name) & runs.feasible]
    own = own.loc[[not np.isnan(x).any() for x in own.x]]  # a table may claim f alone
    columns = {}
    for solver, part in own.groupby("variant", sort=False):
        x = part.x[part.f.idxmin()]
        f, g, h = (values[0] for values in problem.evaluate(x))
        column = {f"x{i}": repr(v).removesuffix(".0") for i, v in enumerate(x.tolist(), 1)}
        for letter, values in (("g", g), ("h", h)):
            column |= {f"{letter}{i}": f"{value + 0:.4e}" for i, value in enumerate(values, 1)}
        columns[solver] = {"Problem": problem.name} | column | {"f": f"{f:#.10g}".removesuffix(".")}
    return pd.DataFrame(columns).reset_index(names="Variable", allow_duplicates=True)
