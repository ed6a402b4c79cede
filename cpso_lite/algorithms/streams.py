"""Random numbers for a batch of runs, each run's from its own seed."""

from collections.abc import Callable, Sequence
from math import prod

import numpy as np

from cpso_lite.problems.problem import Array

BLOCK = 4096  # numbers drawn ahead for each run; results do not depend on it


def generator(seed: int, stream: int) -> np.random.Generator:
    return np.random.Generator(np.random.SFC64([stream, seed]))


class Streams:
    """`uniform(dim, n)` and `normal(dim, n)` return (dim, run, n): runs are next to last.

    A run uses the numbers of its generators in order, so its company changes nothing.
    """

    def __init__(self, seeds: Sequence[int]) -> None:
        self.uniform = _Blocks([generator(seed, 0).random for seed in seeds])
        self.normal = _Blocks([generator(seed, 1).standard_normal for seed in seeds])
        self.generators = [generator(seed, 2) for seed in seeds]  # for draws that differ by run

    def index(self, count: int, *shape: int) -> Array:
        """Integers from 0 to count - 1."""
        return (self.uniform(*shape) * count).astype(np.intp)


class _Blocks:
    def __init__(self, draws: Sequence[Callable[..., Array]]) -> None:
        self.draws = draws
        self.ahead = np.empty((len(draws), 0))

    def __call__(self, *shape: int) -> Array:
        size, left = prod(shape), self.ahead.shape[1]
        if size > left:
            block = np.empty((len(self.draws), size * max(1, BLOCK // size)))
            block[:, :left] = self.ahead
            for draw, row in zip(self.draws, block[:, left:], strict=True):
                draw(out=row)
            self.ahead = block
        numbers, self.ahead = self.ahead[:, :size], self.ahead[:, size:]
        by_run = numbers.reshape(len(numbers), -1, shape[-1]).swapaxes(0, 1)
        return np.ascontiguousarray(by_run).reshape(*shape[:-1], len(numbers), shape[-1])
