"""A user's solver with its keywords, and a user's problem, in a form that can go to a worker."""

import json
import pickle
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from copy import copy, deepcopy
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cpso_lite.algorithms.task import BaseSettings
from cpso_tools.user_code import digest
from cpso_tools.user_code.counted_problem import Solve
from cpso_tools.user_code.keywords import Signature, restored, stored
from cpso_tools.user_code.loaded_files import changed
from cpso_tools.user_code.solver_files import SolverFile, not_loaded
from cpso_tools.user_code.supervisor import Failed, Lost, SolverProcess

if TYPE_CHECKING:
    from cpso_study.experiment.batch import Batch


class UserObject:
    """An object of the user's: itself in this process, and a copy in a worker."""

    def __init__(self, content: Any) -> None:
        self.content = content
        read = (content.digest, "") if isinstance(content, SolverFile) else digest.read(content)
        self.digest: str = read[0]
        self.unreadable: str = read[1]  # why the digest never recurs, if it does not

    @cached_property
    def packed(self) -> bytes:
        return digest.packed(self.content)

    def __getstate__(self) -> dict[str, Any]:
        return {"digest": self.digest, "packed": self.packed}

    def open(self) -> Any:
        return self.content if "content" in vars(self) else pickle.loads(self.packed)


class Solver:
    """It is called as `solve(problem, seed, **keywords)`."""

    def __init__(self, code: UserObject, signature: Signature, name: str) -> None:
        self.code = code
        self.signature = signature
        self.name = name
        self.keywords = UserObject({})
        path = code.content.path if isinstance(code.content, SolverFile) else None
        self.origin = path.stem if path else ""  # empty for a function in memory
        self.folder = str(path.parent if path else Path.cwd())

    @classmethod
    def of(cls, solver: Callable[..., object] | str) -> "Solver":
        """A function, `file.py:function` or `module:function`. It is tried for loading."""
        if isinstance(solver, str):
            file, signature = _inspected(solver)
            return cls(UserObject(file), signature, file.function)
        function = solver.func if isinstance(solver, partial) else solver
        name = getattr(function, "__name__", type(function).__name__)
        return cls(UserObject(solver), Signature.of(solver, name), name)

    def with_keywords(self, keywords: Mapping[str, Any]) -> "Solver":
        self.signature.check(self.name, keywords)
        changed = copy(self)
        changed.keywords = UserObject(self.keywords.content | dict(keywords))
        return changed

    def as_stored(self, settings: str) -> "Solver | None":
        """With the keywords of a stored run, if this code made it and they can be restored."""
        with suppress(ValueError, KeyError, TypeError, AttributeError, SyntaxError):
            found = json.loads(settings)
            if found["solver"] == self.code.digest:
                keywords = found.get("keywords", {})
                return self.with_keywords({key: restored(keywords[key]) for key in keywords})
        return None

    @property
    def digest(self) -> str:
        return self.code.digest

    def changed_files(self, notes: Mapping[str, Any]) -> list[str]:
        """The files that a stored run with these notes has loaded, and that have changed since."""
        return changed(notes, self.folder)

    def batch_like(self, stored: "Batch") -> "Batch":
        """The batch that repeats these stored runs of this solver."""
        from cpso_tools.user_code.batch import OwnBatch  # which imports this module

        batch = OwnBatch.of(stored.algorithm, self, stored.problem, stored.seeds, stored.max_evals)
        batch = batch.with_relative_success(stored.has_relative_success)
        return replace(batch, settings=stored.settings, quiet=True)

    @property
    def settings(self) -> dict[str, Any]:
        """What its runs have for settings."""
        keywords = {key: stored(value) for key, value in sorted(self.keywords.content.items())}
        settings: dict[str, Any] = {"tolerance": BaseSettings().tolerance, "solver": self.digest}
        if keywords:
            settings["keywords"] = keywords
        return settings

    @contextmanager
    def function(self) -> Iterator[Solve]:
        """Loaded in this process."""
        content = self.code.open()
        keywords = self.keywords.open()
        with ExitStack() as stack:
            solve = stack.enter_context(content.loaded()) if self.origin else content
            yield lambda problem, seed: solve(problem, seed, **deepcopy(keywords))


def _inspected(name: str) -> tuple[SolverFile, Signature]:
    """In a process of its own, since an import may print, crash, or work only once."""
    file = SolverFile.read(name)
    process = SolverProcess(quiet=True)
    try:
        return process.ask(f"The import of {name}", "inspect", file, name)
    except (Failed, Lost) as failure:
        raise not_loaded(name, failure.args[0]) from None
    finally:
        process.kill()
        process.close()
