"""Tracebacks that show the user's code alone."""

import traceback
from pathlib import Path
from types import FrameType

MAX_CHARACTERS = 10_000


def users_traceback(failure: BaseException) -> str:
    report = traceback.TracebackException.from_exception(failure)
    report.stack[:] = _users(report.stack)
    return "".join(report.format()).rstrip()[-MAX_CHARACTERS:]


def users_stack(frame: FrameType) -> str:
    """Where a running solver is."""
    return "".join(traceback.format_list(_users(traceback.extract_stack(frame))))[-MAX_CHARACTERS:]


def users_part(dump: str) -> str:
    """The frames of a dump by `faulthandler`, the latest last."""
    dump = dump.partition("C stack trace")[0]  # which Python 3.14 adds
    lines = dump.rpartition("(most recent call first):")[2].partition("\n\n")[0].splitlines()
    frames = [line for line in lines if line.startswith('  File "') and not _is_ours(line[8:])]
    return "".join(f"{line}\n" for line in reversed(frames))


def _users(stack: traceback.StackSummary) -> list[traceback.FrameSummary]:
    return [frame for frame in stack if not _is_ours(frame.filename)]


def _is_ours(path: str) -> bool:
    return path.startswith((str(Path(__file__).parent), "<frozen", "<string>"))
