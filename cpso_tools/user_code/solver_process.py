"""The process in which one solver is loaded and makes its runs. supervisor.py is at the other end.

It takes pickled requests on its standard input, and answers on its standard output.
"""

import faulthandler
import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from copy import deepcopy
from functools import partial
from pathlib import Path
from queue import SimpleQueue
from typing import TYPE_CHECKING, Any, NoReturn

import psutil

from cpso_lite.errors import InputError
from cpso_tools.user_code.keywords import Signature
from cpso_tools.user_code.loaded_files import WATCH
from cpso_tools.user_code.solver_files import SolverFile
from cpso_tools.user_code.tracebacks import users_stack, users_traceback

if TYPE_CHECKING:
    from cpso_tools.user_code.one_run import Outcome, Rules, Run

PULSE_SECONDS = 0.5


class Server:
    def __init__(self) -> None:
        self.requests = os.fdopen(os.dup(0), "rb")
        self.answers = os.fdopen(os.dup(1), "wb")
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)  # so that native code cannot write among the answers
        self.lock = threading.Lock()
        self.stack = ExitStack()
        self.pending: SimpleQueue[tuple[Any, ...] | None] = SimpleQueue()
        self.current: Run | None = None
        self.busy = False
        self.folder = ""

    def serve(self) -> None:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # the supervisor answers a Ctrl-C
        for job in (self._listen, self._pulse):
            threading.Thread(target=job, daemon=True).start()
        while request := self.pending.get():
            kind, *arguments = request
            self.busy = True
            try:
                answer = "answer", getattr(self, kind)(*arguments)
            except InputError as error:
                answer = "refusal", str(error)
            except BaseException as failure:  # the user's code may raise anything when it loads
                answer = "failure", users_traceback(failure)
            self.busy = False
            self._send(*answer)

    def inspect(self, file: SolverFile, name: str) -> tuple[SolverFile, Signature]:
        """Imports a solver's file, to see what that loads and what the function takes."""
        path = [*sys.path]
        modules = {*sys.modules}
        solve = self.stack.enter_context(file.loaded())
        if not callable(solve):
            raise InputError(f"{name} is not a function")
        return file.with_what_it_loaded(path, modules), Signature.of(solve, name)

    def load(self, code: bytes, folder: str) -> str:
        """Returns the fingerprint of the code that counts evaluations here."""
        from cpso_tools.user_code.counted_problem import seeded
        from cpso_tools.user_code.one_run import counting_code

        fingerprint = counting_code()
        self.folder = folder
        self.stack.enter_context(WATCH.watching())
        with seeded(0):
            solver = pickle.loads(code)
            is_file = isinstance(solver, SolverFile)
            self.solve = self.stack.enter_context(solver.loaded()) if is_file else solver
        return fingerprint

    def prepare(self, problem: bytes, keywords: bytes) -> str:
        """Returns the fingerprint of our formulas here."""
        from cpso_study.experiment.fingerprint import of_modules
        from cpso_tools.user_code.one_run import our_formulas

        self.problem = pickle.loads(problem)
        self.keywords = pickle.loads(keywords)
        return of_modules(our_formulas(self.problem))

    def run(self, seed: int, rules: "Rules") -> "Outcome":
        from cpso_tools.user_code.one_run import Run

        self.current = Run(self.problem, seed, rules, self.folder)
        try:
            solve = partial(self.solve, **deepcopy(self.keywords))
            return self.current.make(solve, partial(self._end_with, self.current.outcome))
        finally:
            self.current = None

    def _listen(self) -> None:
        with suppress(EOFError, OSError):
            while True:
                request = pickle.load(self.requests)
                kind, *arguments = request
                if kind != "time_up":
                    self.pending.put(request)
                elif run := self.current:
                    where = users_stack(sys._current_frames()[threading.main_thread().ident or 0])
                    self._end_with(partial(run.outcome, where + arguments[0], "timeout"))
        if self.busy:  # the supervisor is gone
            _exit()
        self.pending.put(None)

    def _pulse(self) -> None:
        while True:
            time.sleep(PULSE_SECONDS)
            if run := self.current:
                self._send("spent", run.counted.spent)

    def _end_with(self, outcome: Callable[[], "Outcome"]) -> NoReturn:
        self._send("last answer", outcome())
        _exit()

    def _send(self, kind: str, content: object) -> None:
        with suppress(Exception):  # the solver may have closed or replaced it
            sys.stdout.flush()
        with self.lock, suppress(OSError):
            self.answers.write(pickle.dumps((kind, content)))
            self.answers.flush()


def end_children(process: psutil.Process) -> None:
    """Whatever a solver has started must not outlive it."""
    with suppress(psutil.Error):
        for child in process.children(recursive=True):
            with suppress(psutil.Error):
                child.kill()


def _exit() -> NoReturn:
    end_children(psutil.Process())
    os._exit(0)


def main() -> None:
    """The arguments are the file for the stack of a crash, and then the caller's `sys.path`."""
    server = Server()
    faulthandler.enable(os.open(sys.argv[1], os.O_WRONLY), all_threads=False)
    with suppress(OSError):  # where an open file can be removed, a kill then leaves none behind
        Path(sys.argv[1]).unlink()
    # Only now, since the working folder may hold a random.py. Python's own modules stay first.
    standard = [path for path in sys.path if path.startswith(sys.base_prefix)]
    standard = [path for path in standard if not path.endswith("-packages")]
    sys.path[:] = dict.fromkeys([*standard, *sys.argv[2:], *sys.path])
    sys.argv = [""]
    sys.dont_write_bytecode = True
    server.serve()
