"""Differential evolution with the feasibility rules, in plain NumPy."""

from typing import Any

import numpy as np


def plain_de(problem: Any, seed: int, size: int = 100) -> None:
    rng, lower, upper = np.random.default_rng(seed), problem.lower, problem.upper
    x = trial = rng.uniform(lower, upper, (size, problem.dim))
    best_f, best_violation = np.full((2, size), np.inf)
    while True:  # until `evaluate` ends the run at the budget
        f, g, h = problem.evaluate(trial)
        violation = g.clip(0).sum(axis=1) + (abs(h) - 1e-4).clip(0).sum(axis=1)
        wins = (violation < best_violation) | (violation == best_violation) & (f <= best_f)
        x[wins], best_f[wins], best_violation[wins] = trial[wins], f[wins], violation[wins]
        a, b, c = x[rng.integers(size, size=(3, size))]
        trial = np.where(rng.random(x.shape) < 0.9, a + 0.7 * (b - c), x)
        trial = np.where(
            (trial < lower) | (trial > upper), (x + trial.clip(lower, upper)) / 2, trial
        )
