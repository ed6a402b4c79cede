"""One run of a user's solver, in whatever process calls it."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any, NamedTuple

from cpso_lite.problems.problem import Problem
from cpso_study.experiment.fingerprint import of_modules
from cpso_study.experiment.syntax import is_ours
from cpso_tools.user_code import counted_problem
from cpso_tools.user_code.counted_problem import Solve
from cpso_tools.user_code.forcing_out import forcing_out
from cpso_tools.user_code.loaded_files import WATCH
from cpso_tools.user_code.tracebacks import users_traceback


class Rules(NamedTuple):
    budget: int
    until_success: bool
    relative_success: bool


class Outcome(NamedTuple):
    row: dict[str, Any]  # the run's columns
    notes: dict[str, Any]  # what else there is to say of it
    checksum: int  # of all its points


class Run:
    """`folder` is the solver's, from which the files that it loads are named."""

    def __init__(self, problem: Problem, seed: int, rules: Rules, folder: str) -> None:
        self.folder = folder
        self.counted = counted_problem.CountedRun(problem, seed, *rules)

    def make(self, solve: Solve, force_out: Callable[[], None] | None = None) -> Outcome:
        """`force_out` ends a solver that goes on swallowing the stop, if its process may end."""
        error = ""
        with forcing_out(sys._getframe()) as in_this_process:
            self.counted.force_out = force_out or in_this_process
            try:
                self.counted.call(solve)
            except counted_problem.BudgetSpent:
                pass
            except (Exception, SystemExit, BaseExceptionGroup) as failure:
                # A library may wrap the stop in an error of its own.
                error = "" if self.counted.stops else users_traceback(failure)
        return self.outcome(error)

    def lost(self, error: str, ended: str) -> Outcome:
        """In place of a run whose process is gone, with all that it had found."""
        return self.outcome()._replace(notes={"error": error, "ended": ended})

    def outcome(self, error: str = "", ended: str = "") -> Outcome:
        """As the run stands. `ended` is "crash" or "timeout", if the `error` was no exception."""
        counted = self.counted
        row = counted.close()
        notes: dict[str, Any] = {"outside": counted.outside, "loaded": WATCH.loaded(self.folder)}
        if not counted.succeeded:  # what happens after a success is no part of the run
            notes |= {"past_budget": counted.past_budget, "swallowed": counted.stops > 1}
            notes |= {"error": error, "ended": ended}
        return Outcome(row, {name: v for name, v in notes.items() if v}, counted.checksum)


def counting_code() -> str:
    """The fingerprint of what counts and records a solver's evaluations."""
    return of_modules({counted_problem.__name__})


def our_formulas(problem: Problem) -> set[str]:
    """The module of its formulas, if that is ours: a worker then imports its own copy."""
    module = str(getattr(problem.formulas, "__module__", ""))
    return {module} if is_ours(module) else set()


@contextmanager
def silenced() -> Iterator[None]:
    """Python's streams, and the descriptors to which native code writes."""
    with Path(os.devnull).open("w", encoding="utf-8") as nowhere, ExitStack() as stack:
        for stream, descriptor in ((sys.stdout, 1), (sys.stderr, 2)):
            stream.flush()
            saved = os.dup(descriptor)
            stack.callback(os.close, saved)
            stack.callback(os.dup2, saved, descriptor)
            os.dup2(nowhere.fileno(), descriptor)
        with redirect_stdout(nowhere), redirect_stderr(nowhere):
            yield
