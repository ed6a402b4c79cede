"""`workers`: a number of processes, or the user's own map."""

import pickle
import signal
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from numbers import Integral
from typing import Any

import cloudpickle
from joblib import cpu_count
from joblib.externals.loky import ProcessPoolExecutor

from cpso_lite.errors import InputError
from cpso_study.experiment.parameters import parse_workers

Map = Callable[[Callable[[Any], Any], list[Any]], Iterable[Any]]


class WorkerError(Exception):
    """Carries the user's exception between processes, even one that pickle cannot rebuild."""

    def unpacked(self) -> Exception:
        """From another process, its cause is the text of the worker's traceback."""
        (error,) = self.args
        if self.__cause__ is not error:
            error.__cause__ = self.__cause__
        return error

    def __reduce__(self) -> tuple[Any, ...]:
        (error,) = self.args
        copy = _copy(error)
        if copy is not None and str(copy) == str(error):
            return WorkerError, (error,)
        args = tuple(repr(arg) if _copy([arg]) is None else arg for arg in error.args)
        state = {name: value for name, value in vars(error).items() if _copy([value])}
        if isinstance(error, OSError):  # it keeps these outside its __dict__
            for name in ("errno", "strerror", "filename"):
                value = getattr(error, name)
                if value is not None:
                    state[name] = value
        return _rebuild, (type(error), args, state)


def _copy(thing: Any) -> Any:
    """As another process would get it; None if it cannot."""
    with suppress(Exception):
        return pickle.loads(cloudpickle.dumps(thing))


def _rebuild(kind: type[Exception], args: tuple[Any, ...], state: dict[str, Any]) -> WorkerError:
    """Without calling its `__init__`, whose parameters need not be its `args`."""
    error = kind.__new__(kind)
    error.args = args
    for name, value in state.items():
        object.__setattr__(error, name, value)
    return WorkerError(error)


def _call(function: Callable[[Any], Any], point: Any) -> Any:
    try:
        return function(point)
    except Exception as error:
        raise WorkerError(error) from error


def _map(workers: Map, function: Callable[[Any], Any], points: list[Any]) -> Iterable[Any]:
    return workers(partial(_call, function), points)


@contextmanager
def open_map(workers: Any) -> Iterator[Map | None]:
    """None for this process alone. Our own processes take lambdas too, and end with the block."""
    if callable(workers):
        yield partial(_map, workers)
        return
    is_count = isinstance(workers, Integral) and (workers == -1 or int(workers) >= 1)
    if workers is not None and not is_count:
        raise InputError(f"workers must be a number from 1, -1 for all, or a map; not {workers!r}")
    count = cpu_count() if workers == -1 else parse_workers(int(workers or 1))
    if count == 1:
        yield None
        return
    # Ctrl-C is this process's to answer.
    pool = ProcessPoolExecutor(
        count, initializer=signal.signal, initargs=(signal.SIGINT, signal.SIG_IGN)
    )

    def map_in_chunks(function: Callable[[Any], Any], points: list[Any]) -> Iterable[Any]:
        return pool.map(function, points, chunksize=len(points) // count // 4 + 1)

    try:
        yield partial(_map, map_in_chunks)
    finally:
        pool.shutdown(kill_workers=True)
