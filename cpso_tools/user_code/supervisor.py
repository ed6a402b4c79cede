"""Starting a solver's processes and watching them, so that a crash or a hang costs one run."""

import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import IO, Any, Self

import psutil

from cpso_lite.errors import InputError
from cpso_study.experiment.messages import Say, to_stderr
from cpso_study.paths import INSTALLED
from cpso_tools.user_code import solver_process
from cpso_tools.user_code.tracebacks import users_part

QUIET_SECONDS = 30  # without an evaluation, before a run is named
GRACE_SECONDS = 2  # for a process to hand in what its run has found, or to leave
POLL_SECONDS = 0.1
ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
START = (
    "import sys; sys.path.append(sys.argv.pop(1)); "
    f"from {solver_process.__name__} import main; sys.path.pop(); main()"
)
QUIET_RUN = (
    "{what} has gone quiet: no evaluation for {seconds} seconds, after {spent:,}. "
    "If it hangs, press Ctrl-C; --timeout SECONDS ends such a run."
)
SLOW_IMPORT = "{what} has taken {seconds} seconds. Does its file run something when it is imported?"


class Lost(Exception):
    """A process is gone without an answer. Its arguments are the cause and the `ended` note."""


class Failed(Exception):
    """The user's code raised outside a run. Its argument is the traceback."""


class SolverProcess:
    def __init__(self, quiet: bool, say: Say = to_stderr) -> None:
        self.say = say
        self.usable = True
        self.crash_file, name = tempfile.mkstemp(prefix="cpso-lite-")
        self.crash_path = Path(name)
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", START, INSTALLED, name, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL if quiet else subprocess.PIPE,
            env=os.environ | ONE_THREAD | {"PYTHONIOENCODING": "utf-8:replace"},
        )
        self.messages: SimpleQueue[tuple[str, Any]] = SimpleQueue()
        jobs = (self._receive, self.process.stdout), (_show, self.process.stderr)
        self.readers = [
            threading.Thread(target=job, args=(pipe,), daemon=True) for job, pipe in jobs if pipe
        ]
        for reader in self.readers:
            reader.start()

    def ask(self, what: str, *request: object, timeout: float | None = None) -> Any:
        """The answer to a request of `solver_process.Server`, which messages call `what`."""
        self._send(request)
        start = heard = time.monotonic()
        spent = 0
        told = False
        late = ""  # the cause to report, once the time is up
        while True:
            kind, content = self._next_message(late)
            if kind in ("answer", "last answer"):
                self.usable = kind == "answer" and not late
                return content
            now = time.monotonic()
            if kind == "spent" and content != spent:
                spent = content
                heard = now
            if timeout:
                if now > start + timeout and not late:
                    late = f"It was ended after {timeout:g} seconds."
                    self._send(("time_up", late))
                if now > start + timeout + GRACE_SECONDS:
                    self.kill()
            elif now > heard + QUIET_SECONDS and not told:
                told = True
                text = QUIET_RUN if request[0] == "run" else SLOW_IMPORT
                self.say(text.format(what=what, seconds=QUIET_SECONDS, spent=spent))

    def _next_message(self, late: str) -> tuple[str, Any]:
        """Its kind is "nothing" after a short wait. One that reports an error is raised."""
        try:
            kind, content = self.messages.get(timeout=POLL_SECONDS)
        except Empty:
            kind, content = "nothing", None
        if kind == "nothing":  # a child of the solver may hold the pipe open after its death
            self._check_not_lost(late)
        elif kind == "refusal":
            raise InputError(content)
        elif kind == "failure":
            raise Failed(content)
        return kind, content

    def _check_not_lost(self, late: str) -> None:
        if self.process.poll() is None:
            return
        self.readers[0].join(POLL_SECONDS)  # its last answer may still be in the pipe
        if not self.messages.empty():
            return
        if late:
            raise Lost(late, "timeout")
        raise Lost(self._cause_of_death(), "crash")

    def kill(self) -> None:
        self.usable = False
        if self.process.poll() is None:
            with suppress(psutil.Error):
                solver_process.end_children(psutil.Process(self.process.pid))
            self.process.kill()

    def close(self) -> None:
        """An idle process may first flush the solver's files."""
        with suppress(OSError, subprocess.TimeoutExpired):
            if self.process.stdin:
                self.process.stdin.close()
            self.process.wait(GRACE_SECONDS)
        self.kill()
        self.process.wait()
        for reader in self.readers:
            reader.join(POLL_SECONDS)
        os.close(self.crash_file)
        self.crash_path.unlink(missing_ok=True)

    def _send(self, request: object) -> None:
        with suppress(OSError, ValueError):  # `ask` will see that it is dead
            if self.process.stdin:
                self.process.stdin.write(pickle.dumps(request))
                self.process.stdin.flush()

    def _receive(self, pipe: IO[bytes]) -> None:
        with pipe, suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                self.messages.put(pickle.load(pipe))

    def _cause_of_death(self) -> str:
        self.usable = False
        code = self.process.returncode
        where = users_part(os.read(self.crash_file, 10**5).decode("utf-8", "replace"))
        if code >= 0:
            return f"{where}Its process ended with exit code {code}."
        names = {known.value: known.name for known in signal.Signals}
        name = names.get(-code, f"signal {-code}")
        hint = ", as when memory runs out" if name == "SIGKILL" else ""
        return f"{where}Its process was killed by {name}{hint}."


def _show(pipe: IO[bytes]) -> None:
    """Through `sys.stdout`, which a notebook shows."""
    with pipe:
        for line in pipe:
            with suppress(OSError, ValueError):
                sys.stdout.write(line.decode("utf-8", "replace"))


class Supervisor:
    """Keeps a process between the batches of its solver. Several threads may use it at once."""

    def __init__(self, timeout: float | None = None, say: Say = to_stderr) -> None:
        self.timeout = timeout
        self.say = say
        self.closed = False
        self.idle: dict[SolverProcess, object] = {}  # with what each has loaded
        self.busy: set[SolverProcess] = set()
        self.lock = threading.Lock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with self.lock:
            self.closed = True
            for process in self.busy:
                process.kill()
        for process in self.idle:
            process.close()

    @contextmanager
    def process(
        self, code: object, quiet: bool, load: Callable[[SolverProcess], None]
    ) -> Iterator[SolverProcess]:
        """One that has loaded this `code`, or else a new one that is given to `load`."""
        with self.lock:
            if self.closed:
                raise InputError("the runs were interrupted")
            # One of another solver makes room, so that there are never more than the workers.
            old = min(self.idle, key=lambda idle: self.idle[idle] != (code, quiet), default=None)
            fits = old is not None and self.idle.pop(old) == (code, quiet)
            process = old if old and fits else SolverProcess(quiet, self.say)
            self.busy.add(process)
        try:
            if not fits:
                if old:
                    old.close()
                load(process)
            yield process
        except BaseException:
            process.kill()
            raise
        finally:
            with self.lock:
                self.busy.remove(process)
                keep = process.usable and not self.closed
                if keep:
                    self.idle[process] = code, quiet
            if not keep:
                process.close()
