"""What a call for one point costs a user's solver, beside pygmo's C++, for docs/speed.md."""

import time
from collections.abc import Callable

import numpy as np
import pygmo

from cpso_lite.problems import CEC2006, get_problem
from cpso_lite.problems.problem import Array
from cpso_tools.user_code.counted_problem import CountedRun

CALLS = 4_096  # whole pages, so that the recording is timed too
REPEATS = 5


def microseconds(evaluate: Callable[[Array], object], points: list[Array]) -> float:
    start = time.process_time()
    for point in points:
        evaluate(point)
    return (time.process_time() - start) / len(points) * 1e6


def one_problem(name: str) -> Array:
    """The time of a solver's call, of `Problem.evaluate` and of pygmo's `fitness`."""
    problem = get_problem(name)
    points = [*np.random.default_rng(0).uniform(problem.lower, problem.upper, (CALLS, problem.dim))]
    counted = CountedRun(problem, 0, CALLS * REPEATS).for_solver().evaluate
    theirs = pygmo.problem(pygmo.cec2006(int(name[1:]))).fitness
    calls = counted, problem.evaluate, theirs
    return np.min([[microseconds(call, points) for call in calls] for _ in range(REPEATS)], axis=0)


def main() -> None:
    counted, plain, theirs = np.transpose([one_problem(name) for name in CEC2006])
    print("| Cost of evaluating one point | Median over g01 to g24 | Range |")
    print("| --- | --- | --- |")
    rows = {
        "`problem.evaluate` as your solver gets it, counted and recorded, in µs": counted,
        "`Problem.evaluate` on an array that holds one point, in µs": plain,
        "pygmo's `fitness`, which is written in C++, in µs": theirs,
        "The first row divided by pygmo's": counted / theirs,
    }
    for label, times in rows.items():
        print(f"| {label} | {np.median(times):.1f} | {times.min():.1f} to {times.max():.1f} |")


if __name__ == "__main__":
    main()
