"""`minimize`'s seeds and further keywords."""

import secrets
from collections.abc import Iterable
from typing import Any, get_type_hints

import numpy as np

from cpso_lite.algorithms import Algorithm
from cpso_lite.errors import InputError, unknown
from cpso_lite.seeds_and_budget import MAX_SEED, parse_seeds

_BUDGET = "use max_evals, which counts evaluations"
_STOP = (
    "leave out max_evals to stop once more search is unlikely to help, or stop from a callback "
    "(tolerance is for equality constraints)"
)
_DERIVATIVES = "leave it out, since gradients are taken by differences"
# What to use for a keyword of SciPy's `differential_evolution` or `minimize`.
INSTEAD = {
    **dict.fromkeys(("maxiter", "maxfun", "maxfev"), _BUDGET),
    **dict.fromkeys(("tol", "atol"), _STOP),
    **dict.fromkeys(("jac", "hess"), _DERIVATIVES),
    "popsize": "use swarm_size",
    "strategy": "use method, with any id that `cpso-lite list` shows",
    "mutation": "use the method's own settings, such as hybrid-pso's perturbations",
    "recombination": "use the method's own settings, such as hybrid-pso's crossover",
    "polish": "hybrid-pso polishes as it goes; use local_step=False to turn that off",
    "init": "use x0 for a starting point; the others are drawn at random",
    "updating": "leave it out: points go in batches, for which use workers or vectorized",
    "options": "use keywords such as max_evals and disp",
}
GENERATORS = np.random.Generator, np.random.BitGenerator, np.random.SeedSequence


def check_keywords(given: Iterable[str], algorithm: Algorithm, own: Iterable[str]) -> None:
    """Each must be a setting of the algorithm; `own` are those that a typo may have meant too."""
    settings = get_type_hints(algorithm.module.Settings)
    for name in given:
        if name in INSTEAD and name not in settings:
            raise InputError(f"SciPy's {name} has no meaning here: {INSTEAD[name]}")
        if name not in settings:
            raise unknown("setting", name, dict.fromkeys([*settings, *own]))


def to_seed(seed: Any) -> int:
    """A generator is asked for one number, and so moves on, as it does in SciPy."""
    if seed is None:
        return secrets.randbits(32)
    if isinstance(seed, np.ndarray) and not seed.ndim:
        seed = seed.item()
    if isinstance(seed, np.random.RandomState) or seed is np.random:
        return int(seed.randint(2**31))
    is_long = isinstance(seed, int | np.integer) and seed > MAX_SEED
    is_sequence = isinstance(seed, list | tuple | range | np.ndarray) and np.size(seed) > 1
    if isinstance(seed, GENERATORS) or is_long or is_sequence:
        try:
            return int(np.random.default_rng(seed).integers(2**32))
        except (TypeError, ValueError):
            raise InputError(f"a seed holds whole numbers from 0, not {seed!r:.60}") from None
    seeds = parse_seeds(seed)
    if len(seeds) > 1:
        raise InputError(f"minimize takes one seed, not {seed!r}")
    return seeds[0]
