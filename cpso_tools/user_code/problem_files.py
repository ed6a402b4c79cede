"""A user's problems, named as `file.py:NAME` or `module:NAME`."""

import sys

from cpso_lite.errors import InputError
from cpso_lite.problems.problem import Problem
from cpso_tools.user_code.counted_problem import seeded
from cpso_tools.user_code.one_run import silenced
from cpso_tools.user_code.solver_files import SolverFile, not_loaded
from cpso_tools.user_code.tracebacks import users_traceback

_texts: dict[str, bytes] = {}  # by path, as they were last read


def problems_in(text: str) -> list[Problem]:
    """NAME is a `Problem`, or a list of them."""
    file = SolverFile.read(text)
    _forget_edited(file)
    before = [*sys.path], {*sys.modules}
    try:
        with silenced(), seeded(0), file.loaded(anew=True) as found:
            folders = file.with_what_it_loaded(*before).folders
    except InputError:
        raise
    except (Exception, SystemExit) as failure:
        raise not_loaded(text, users_traceback(failure)) from None
    # For the modules that the formulas import when they are called.
    sys.path += [folder for folder in folders if folder not in sys.path]
    problems = list(found) if isinstance(found, list | tuple) else [found]
    if not problems or not all(isinstance(problem, Problem) for problem in problems):
        raise InputError(f"{text} must be a cpso_lite.Problem or a list of them, not {found!r:.60}")
    return problems


def _forget_edited(file: SolverFile) -> None:
    """A module that the formulas import when they are called stays loaded in this process."""
    for name, source in file.sources.items():
        if _texts.setdefault(source.path, source.text) != source.text:
            _texts[source.path] = source.text
            sys.modules.pop(name, None)
