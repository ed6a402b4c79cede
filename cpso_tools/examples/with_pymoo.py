"""pymoo's differential evolution."""

from typing import Any

import numpy as np
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.core.problem import Problem
from pymoo.optimize import minimize


def pymoo_de(problem: Any, seed: int) -> None:
    class Adapter(Problem):
        def _evaluate(self, x: Any, out: dict[str, Any], *_: Any, **__: Any) -> None:
            f, g, h = problem.evaluate(x)
            out.update(F=f, G=np.hstack([g, abs(h) - 1e-4]))

    box = {"n_var": problem.dim, "xl": problem.lower, "xu": problem.upper}
    adapter = Adapter(n_ieq_constr=problem.n_g + problem.n_h, **box)
    minimize(adapter, DE(), ("n_eval", problem.max_evals), seed=seed)
