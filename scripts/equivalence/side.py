"""One side of a check, in a process of its own: `-m equivalence.side TREE JOB ANSWER`.

It runs on the package in TREE, which may be of any commit, so it uses released names only.
"""

import hashlib
import io
import json
import sys
import threading
from collections.abc import Callable
from contextlib import redirect_stderr
from copy import copy
from dataclasses import asdict
from pathlib import Path
from types import CodeType, FrameType
from typing import Any, get_args, get_type_hints

import numpy as np

from equivalence import users_code
from equivalence.users_code import SEEDS


def describe() -> dict[str, Any]:
    """The algorithms and problems that this code has, and its fingerprints."""
    from cpso_lite.experiment import fingerprint  # type: ignore[import-untyped]

    from cpso_lite.algorithms import ALGORITHMS
    from cpso_lite.problems import PROBLEMS

    modules_of: Any = getattr(fingerprint, "modules_of", lambda *_: [])
    algorithms = {}
    for name, entry in ALGORITHMS.items():
        kinds = get_type_hints(entry.module.Settings).items()
        algorithms[name] = {
            "module": entry.module.__name__,
            "max_evals": entry.max_evals,
            "effort": entry.effort,
            "settings": asdict(entry.settings()),
            "choices": {k: [True, False] if kind is bool else get_args(kind) for k, kind in kinds},
            "fingerprints": {p: fingerprint.fingerprint(name, p) for p in PROBLEMS},
            "modules": {p: modules_of(name, p) for p in PROBLEMS},
        }
    users_code.add_fingerprints(algorithms, [*PROBLEMS])
    return {"algorithms": algorithms, "problems": list(PROBLEMS)}


def outcome(algorithm: str, problem: str, budget: int, settings: dict[str, Any]) -> str:
    """A hash of every point evaluated, in any order, and of all that the evaluator recorded."""
    import cpso_lite

    if algorithm == users_code.SOLVER or problem == users_code.OWN_PROBLEM:
        return users_code.outcome(algorithm, problem, budget)
    real, seen = cpso_lite.get_problem(problem), []

    def formulas(x: Any) -> Any:
        seen.append(x.copy())
        return real.formulas(x)

    spy = copy(real)
    spy.formulas = formulas
    try:
        runs = cpso_lite.run(algorithm, spy, SEEDS, budget, **settings)
    except Exception as error:
        return f"fails: {type(error).__name__}: {error}"
    points = np.concatenate(seen, axis=1)
    values = np.column_stack([points.T, *real.evaluate(points.T)]) + 0.0  # -0 is 0
    bits = np.where(np.isnan(values), np.inf, values).view(np.uint64)
    bits *= np.uint64(0x9E3779B97F4A7C15)  # mixed, so that changes cannot cancel in the sums
    bits ^= bits >> np.uint64(29)
    stored = runs.assign(x=[x.tolist() for x in runs.x]).to_dict("list")
    return hashlib.sha256(repr((bits.sum(axis=0).tolist(), stored)).encode()).hexdigest()[:16]


def watch(unseen: dict[str, set[int]]) -> None:
    """Strike each line off as it runs. A function with none left is no longer traced."""
    finished: set[CodeType] = set()

    def on_line(frame: FrameType, event: str, _: Any) -> Any:
        unseen[frame.f_code.co_filename].discard(frame.f_lineno)
        return on_line

    def on_call(frame: FrameType, event: str, _: Any) -> Callable[..., Any] | None:
        code = frame.f_code
        if code.co_filename not in unseen or code in finished:
            return None
        if unseen[code.co_filename].isdisjoint(line for *_, line in code.co_lines()):
            finished.add(code)
        return on_line

    threading.settrace(on_call)
    sys.settrace(on_call)


def main(tree: Path, job: dict[str, Any]) -> dict[str, Any]:
    sys.path[0] = str(tree)
    unseen = {str(tree / name): set(lines) for name, lines in job.get("lines", {}).items()}
    watch(unseen)
    import cpso_lite

    assert Path(cpso_lite.__file__).is_relative_to(tree), "another cpso_lite was imported"
    with redirect_stderr(io.StringIO()):  # the notices on the sample solver
        answer = describe() | {"outcomes": [outcome(*case) for case in job.get("cases", [])]}
    return answer | {"unseen": {n: sorted(unseen[str(tree / n)]) for n in job.get("lines", {})}}


if __name__ == "__main__":
    tree, job, answer = map(Path, sys.argv[1:])
    answer.write_text(json.dumps(main(tree, json.loads(job.read_bytes()))))
