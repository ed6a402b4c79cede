"""Ending a solver that swallows the stop for ever, in the user's own process.

An exception gets past the solver's `try` only if it is raised outside it. `sys.settrace` could do
that, but it would replace the tracer of a debugger or of coverage.
"""

import ctypes
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from types import FrameType

from cpso_tools.user_code.counted_problem import BudgetSpent


@contextmanager
def forcing_out(caller: FrameType) -> Iterator[Callable[[], None]]:
    """Yields the function that ends whatever `caller` has called."""
    thread = threading.get_ident()

    def force_out() -> None:
        frames = []
        frame = sys._current_frames().get(thread)
        while frame and frame is not caller:
            if frame.f_globals.get("__package__") != __package__:
                frames.append(frame)
            frame = frame.f_back
        stack.enter_context(_raising_in(frames, thread))

    with ExitStack() as stack:
        yield force_out


if sys.version_info >= (3, 12):

    @contextmanager
    def _raising_in(frames: list[FrameType], thread: int) -> Iterator[None]:
        """At the next line of a handler."""

        def on_line(*_: object) -> None:
            if sys.exception() is not None and sys._getframe(1) in frames:
                raise BudgetSpent("the solver went on after its budget")

        hooks = sys.monitoring
        line = hooks.events.LINE
        tool = next(number for number in (4, 3, 5, 2) if hooks.get_tool(number) is None)
        hooks.use_tool_id(tool, "cpso-lite")
        hooks.register_callback(tool, line, on_line)
        hooks.set_events(tool, line)
        try:
            yield
        finally:
            hooks.set_events(tool, 0)
            hooks.free_tool_id(tool)

else:

    @contextmanager
    def _raising_in(frames: list[FrameType], thread: int) -> Iterator[None]:
        """At arbitrary moments, of which one is sooner or later outside the `try`."""
        over = threading.Event()
        interval = sys.getswitchinterval()
        stop = ctypes.c_ulong(thread), ctypes.py_object(BudgetSpent)

        def interrupt() -> None:
            while not over.wait(1e-4):
                if sys._current_frames().get(thread) in frames:
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(*stop)

        threading.Thread(target=interrupt, daemon=True).start()
        sys.setswitchinterval(1e-5)
        try:
            yield
        finally:
            over.set()
            sys.setswitchinterval(interval)
