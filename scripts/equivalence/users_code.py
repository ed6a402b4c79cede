"""A sample of what users bring: a solver, a problem, and the data of CEC 2017.

Like side.py, this runs on the package of any commit, so it uses names that all of them have.
"""

import hashlib
import random
import sys
import tempfile
from itertools import cycle
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

SOLVER, OWN_PROBLEM, CEC2017 = "solver", "own", "cec2017"  # their names in a check
SEEDS = [1000, 1001]
OUTCOMES = slice("seed", "trace")  # the columns that say what a run found


def sample_solver(problem: Any, seed: int) -> None:
    """Each point depends on all three sources of random numbers, and some leave the box."""
    rng = np.random.default_rng(seed)
    for size in cycle([1, 1, 40]):
        shape = size, problem.dim
        share = rng.random(shape) + np.random.random(shape) + random.random()  # noqa: NPY002
        problem.evaluate(problem.lower + share % 1.02 * (problem.upper - problem.lower))


def _formulas(x: Any) -> Any:
    """So flat and so small that runs soon succeed, and sooner by an absolute rule."""
    return 1e-3 * (1 + np.maximum(x[0] + x[1] + 1, 0)), [x[0] ** 2 + x[1] ** 2 - 2], []


def stored_runs(names: list[str], problems: list[str], budget: int) -> pd.DataFrame:
    """What `compare` stores, as text."""
    import cpso_lite

    own = cpso_lite.Problem(OWN_PROBLEM, [-2, -2], [2, 2], _formulas, best_f=1e-3)
    solvers = {name: sample_solver if name == SOLVER else name for name in names}
    chosen = [own if name == OWN_PROBLEM else name for name in problems]
    with tempfile.TemporaryDirectory() as out:
        cpso_lite.compare(solvers, chosen, SEEDS, budget, rivals="none", out=out, workers=1)
        return pd.concat(pd.read_csv(path, dtype=str) for path in Path(out).glob("results/*.csv"))


def hash_in(fingerprint: str) -> str:
    return fingerprint.removesuffix("-relative").rpartition("-")[2]


def add_fingerprints(algorithms: dict[str, Any], problems: list[str]) -> None:
    """Those of our algorithms on a user's problem, of a user's solver, and of CEC 2017."""
    from cpso_lite.experiment import fingerprint  # type: ignore[import-untyped]

    import cpso_lite

    if not hasattr(cpso_lite, "compare"):  # release 0.1.0
        return
    budget = max(entry["settings"]["swarm_size"] for entry in algorithms.values())
    for run in stored_runs([*algorithms], [OWN_PROBLEM], budget).itertuples():
        entry = algorithms[run.algorithm]
        entry["fingerprints"][OWN_PROBLEM] = hash_in(run.fingerprint)
        entry["modules"][OWN_PROBLEM] = _common(entry["modules"][name] for name in problems)
    runs = stored_runs([SOLVER], [*problems, OWN_PROBLEM], 1)
    fingerprints = dict(zip(runs.problem, map(hash_in, runs.fingerprint), strict=True))
    ours = [vars(module) for name, module in sys.modules.items() if name.startswith("cpso_")]
    (counting,) = {
        names["CountedProblem"].__module__ for names in ours if "CountedProblem" in names
    }
    modules = {}
    for name in fingerprints:
        suite = [cpso_lite.get_problem(name).formulas.__module__] if name in problems else []
        modules[name] = [*fingerprint._closure({counting, *suite})]
    algorithms[SOLVER] = {"module": SOLVER, "fingerprints": fingerprints, "modules": modules}
    formulas = "cpso_lite.problems.cec2017"
    if formulas in sys.modules:
        fingerprints = {OWN_PROBLEM: fingerprint.of_modules({formulas})}
        modules = {OWN_PROBLEM: [formulas]}
        algorithms[CEC2017] = {"module": CEC2017, "fingerprints": fingerprints, "modules": modules}


def _common(lists: Any) -> list[str]:
    return sorted(set.intersection(*map(set, lists)))


def outcome(name: str, problem: str, budget: int) -> str:
    """A hash of the stored runs, and the rule of success under which they are stored."""
    if name == CEC2017:
        return _hash(_cec2017_values(budget))
    runs = stored_runs([name], [problem], budget)
    rule = "relative" if runs.fingerprint.iloc[0].endswith("-relative") else "absolute"
    return f"{_hash(runs.loc[:, OUTCOMES].to_csv().encode())} under a rule that is {rule}"


def _cec2017_values(points: int) -> bytes:
    """With made-up shifts and matrices."""
    from cpso_lite import get_problem

    rng = np.random.default_rng(0)
    values: list[Any] = []
    with tempfile.TemporaryDirectory() as data:
        for number in range(1, 29):
            np.savetxt(f"{data}/shift_data_{number}.txt", rng.uniform(-5, 5, 10))
            for stem in ("M", "M1", "M2"):
                np.savetxt(f"{data}/{stem}_{number}_D10.txt", rng.normal(size=(10, 10)))
            problem = get_problem(f"C{number}", 10, data)
            values += problem.evaluate(rng.uniform(problem.lower, problem.upper, (points, 10)))
    return np.hstack([np.ravel(part) for part in values]).tobytes()


def _hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]
