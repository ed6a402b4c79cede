"""The stochastic ranking evolution strategy of Runarsson and Yao, the baseline of cagnina2007."""

from dataclasses import dataclass
from functools import cache
from math import sqrt

import numpy as np

from cpso_lite.algorithms.streams import Streams
from cpso_lite.algorithms.swarm import numbering, pick
from cpso_lite.algorithms.task import BaseSettings, Task
from cpso_lite.errors import InputError
from cpso_lite.problems.problem import Array, total

IDS: dict[str, tuple[object, ...]] = {
    "sr": (350_000, "Runarsson and Yao's evolution strategy with stochastic ranking", {}, 8)
}

FIELD = 10  # the bits of each of the three numbers that `rank` packs into one integer


@dataclass(frozen=True)
class Settings(BaseSettings):
    swarm_size: int = 200  # lambda
    parents: int = 30  # mu
    pf: float = 0.45  # the chance of comparing on f although not both are feasible
    retries: int = 10

    def __post_init__(self) -> None:
        if not 1 <= self.parents <= self.swarm_size <= 2**FIELD:
            raise InputError(
                f"sr needs 1 <= parents <= swarm_size <= {2**FIELD}, "
                f"not {self.parents} and {self.swarm_size}"
            )


def fly(task: Task, rng: Streams, s: Settings) -> None:
    n, dim = s.swarm_size, task.dim
    lower, upper = task.box(n)
    tau, tau_common = 1 / sqrt(2 * sqrt(dim)), 1 / sqrt(2 * dim)
    x = task.scatter(rng.uniform(dim, n))
    sigma = sigma_max = (upper - lower) / sqrt(dim)
    scores = task.evaluate(x)
    rows = numbering(dim * task.runs, n)[:, :1].reshape(dim, task.runs, 1)

    while task.running:
        order = rank(scores.f, total(scores.excess**2), toss(rng, n, s.pf))
        parents = numbering(task.runs, n)[:, :1] + order[:, np.arange(n) % s.parents]
        x, sigma = pick(x, parents), pick(sigma, parents)
        sigma = (sigma + sigma.take(rows + rng.index(s.parents, dim, n))) / 2
        sigma *= np.exp(tau_common * rng.normal(n) + tau * rng.normal(dim, n))
        sigma = np.minimum(sigma, sigma_max)
        x = mutate(x, sigma, lower, upper, rng, s.retries)
        scores = task.evaluate(x)


def mutate(x: Array, sigma: Array, lower: Array, upper: Array, rng: Streams, retries: int) -> Array:
    """A normal step. A coordinate outside is drawn again, and at last takes its parent's value."""
    dim, runs, n = x.shape
    child = x + sigma * rng.normal(dim, n)
    run, coordinate, particle = ((child < lower) | (child > upper)).swapaxes(0, 1).nonzero()
    where = (coordinate * runs + run) * n + particle  # in the order of the runs
    for _ in range(retries):
        if not len(where):
            break
        counts = np.bincount(where // n % runs, minlength=runs)
        normal = [g.standard_normal(k) for g, k in zip(rng.generators, counts, strict=True) if k]
        again = x.take(where) + sigma.take(where) * np.concatenate(normal)
        child.put(where, again)
        where = where[(again < lower.take(where)) | (again > upper.take(where))]
    child.put(where, x.take(where))
    return child


def toss(rng: Streams, n: int, chance: float) -> Array:
    """(comparison, run) coins for n sweeps, in the order of `wavefront`; 16 random bits each."""
    count = n * (n - 1)
    bits = [g.bit_generator.random_raw(count // 4 + 1).view(np.uint16) for g in rng.generators]
    return np.array([of_run[:count] < round(chance * 2**16) for of_run in bits]).T.copy()


@cache
def wavefront(n: int) -> list[tuple[int, int, int]]:
    """The steps of n bubble sweeps, as (first position, its sweep, number of comparisons).

    Sweep s compares positions j and j + 1 at step j + 2s, when sweep s - 1 has just left them.
    So one step serves positions j, j + 2, ... of sweeps s, s - 1, ... together.
    """
    steps = []
    for step in range(3 * n - 3):
        sweep = min(step // 2, n - 1)
        j = step - 2 * sweep
        steps.append((j, sweep, min(sweep, (n - 2 - j) // 2) + 1))
    return [step for step in steps if step[2] > 0]


def rank(f: Array, penalty: Array, on_f: Array) -> Array:
    """The stochastic bubble sort: each run's individuals, best first.

    Neighbours are compared on f if both are feasible or their coin in `on_f` says so, and
    otherwise on the penalty. The sort stops after n sweeps, or after one with no swap.
    """
    n = f.shape[1]
    if not penalty.any():
        return f.argsort(axis=1, kind="stable")
    by_f = dense_rank(f)
    # The feasible come first, in the order of f, so that two of them agree on either key.
    by_penalty = dense_rank(np.where(penalty, penalty, by_f - float(n)))
    packed = (np.arange(n) | by_f << FIELD | by_penalty << 2 * FIELD).T.astype(np.int32)
    field = np.int32((2**FIELD - 1) << 2 * FIELD)
    shifts = (on_f * np.uint8(FIELD)).astype(np.int32)
    keys = field >> shifts  # masks that leave the field to compare
    result, swapped = sort(packed, keys)
    # Later sweeps were under way when one ended idle. Where they mattered, sort again without.
    stopped = ~np.logical_and.accumulate(swapped)
    if (again := (swapped & stopped).any(axis=0)).any():
        keys = keys[:, again] * ~stopped[:, again].take(sweep_of_comparison(n), axis=0)
        result[:, again] = sort(packed[:, again], np.ascontiguousarray(keys))[0]
    return (result.T & 2**FIELD - 1).astype(np.intp)


def sort(packed: Array, keys: Array) -> tuple[Array, Array]:
    """All sweeps over the (position, run) `packed` ranks, and whether each (sweep, run) swapped."""
    n = len(packed)
    evens_first = np.r_[0:n:2, 1:n:2]  # so that a step's operands are contiguous
    work = np.ascontiguousarray(packed[evens_first])
    changes = np.zeros_like(work)  # last sweep first
    sign_bit = np.array(31, packed.dtype)
    for lefts, rights, comparisons, sweeps in operands(n):
        left, right, key, seen = work[lefts], work[rights], keys[comparisons], changes[sweeps]
        change: Array = right & key
        change -= left & key
        change >>= sign_bit  # all ones where the right one is lower, else zero
        change &= left ^ right
        left ^= change
        right ^= change
        seen |= change
    return work[evens_first.argsort()], changes[::-1] != 0


@cache
def operands(n: int) -> list[tuple[slice, ...]]:
    """The rows that each step of the `wavefront` takes from the four arrays of `sort`."""
    steps, used, odds = [], 0, (n + 1) // 2
    for j, sweep, count in wavefront(n):
        starts = j % 2 * odds + j // 2, (j + 1) % 2 * odds + (j + 1) // 2, used, n - 1 - sweep
        steps.append(tuple(slice(start, start + count) for start in starts))
        used += count
    return steps


@cache
def sweep_of_comparison(n: int) -> Array:
    return np.concatenate([sweep - np.arange(count) for _, sweep, count in wavefront(n)])


def dense_rank(values: Array) -> Array:
    """Ranks from 0 along each row, equal for equal values."""
    order = values.argsort(axis=1)
    ordered = np.take_along_axis(values, order, axis=1)
    ranks = np.zeros_like(order)
    np.put_along_axis(ranks, order[:, 1:], (ordered[:, 1:] > ordered[:, :-1]).cumsum(axis=1), 1)
    return ranks
