"""A fingerprint of the code behind a run.

It hashes the syntax of the module that makes the run, of the algorithm's and the problem's modules,
and of all that they import from this project, as this process has loaded them. syntax.py says what
does not count. A stored fingerprint is that hash, with the marks below before and after it.
"""

import ast
import hashlib
import importlib
import importlib.util
import sys
import uuid
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from types import ModuleType

from cpso_lite import algorithms, errors, problems
from cpso_lite.problems.problem import Problem
from cpso_study.experiment import loaded_code, syntax

OWN_SOLVER = "solver-"  # begins that of a user's solver on one of our problems
OWN_PROBLEM = "problem-"  # begins that of a run on a user's problem, whose digest and a dash follow
RELATIVE = "-relative"  # ends that of a run whose success was relative to the best known value
RUNS = "cpso_lite.runs"  # by name, since a solver's process needs no pandas
EVALUATOR = "cpso_lite.algorithms.evaluator"  # a name of release 0.3.0

# The registries only look things up. What they find is covered: a problem by the file that holds
# it, and an algorithm by its file and the stored settings.
_LEFT_OUT = {algorithms.__name__, problems.__name__, errors.__name__}
_PROCESS = uuid.uuid4().hex


def fingerprint(algorithm: str, problem: str) -> str:
    return of_modules(modules_that_run(algorithm), problems.get_problem(problem))


def parts(stored: str) -> tuple[str, str, str]:
    """What a stored fingerprint has before its hash, the hash, and what it has after it."""
    ending = RELATIVE if stored.endswith(RELATIVE) else ""
    beginning, dash, code = stored.removesuffix(RELATIVE).rpartition("-")
    return beginning + dash, code, ending


def of_modules(roots: set[str], problem: Problem | None = None) -> str:
    """With the files of one of our problems. Code in no file gets a hash of this process alone."""
    roots = roots | _files_of(problem)
    modules = _closure(roots)
    texts = sorted(
        (syntax.without_folders(name), syntax.canonical(loaded_code.source(name)))
        for name in modules
    )
    if _departure_from_files(roots, modules, problem):
        state = [loaded_code.state(name) for name in sorted({*roots, *modules})]
        state.append(loaded_code.identities([*vars(problem).values()] if problem else []))
        texts.append((_PROCESS, repr(state)))
    return _digest(tuple(texts))


def not_on_disk(roots: set[str], problem: Problem | None = None) -> str:
    """Why a new process would run other code than this one does; empty if it would not."""
    roots = roots | _files_of(problem)
    modules = _closure(roots)
    if cause := _departure_from_files(roots, modules, problem):
        return cause
    for name in modules:
        on_disk, loaded = loaded_code.on_disk(name), loaded_code.source(name)
        if syntax.canonical(on_disk) != syntax.canonical(loaded):
            return f"{name} was edited after its import, and the edit is not in use until a reload"
    return ""


def modules_of(algorithm: str, problem: str) -> list[str]:
    """The modules of this project that decide a run."""
    return [*_closure(modules_that_run(algorithm) | _files_of(problems.get_problem(problem)))]


def modules_that_run(algorithm: str) -> set[str]:
    return {algorithms.get_algorithm(algorithm).module.__name__, RUNS}


def _files_of(problem: Problem | None) -> set[str]:
    return {problem.formulas.__module__, *_holders_of(problem)} if problem else set()


def _holders_of(problem: Problem) -> list[str]:
    suites = [value for value in vars(problems).values() if isinstance(value, ModuleType)]
    return [
        suite.__name__
        for suite in suites
        if any(value is problem for value in vars(suite).values())
    ]


def _closure(roots: set[str]) -> dict[str, str]:
    """Each module that they import, with the reason why it cannot be confirmed, if there is one."""
    pending = set(filter(syntax.is_ours, roots))
    found: dict[str, str] = {}
    while pending:
        name = pending.pop()
        importlib.import_module(name)  # if inside a function, fix now which code that will be
        found[name] = loaded_code.confirm(name)
        pending |= _imports(name, loaded_code.source(name)) - {*found, *_LEFT_OUT}
    return dict(sorted(found.items()))


def _departure_from_files(roots: set[str], modules: dict[str, str], problem: Problem | None) -> str:
    """The first way in which the code that runs is not that of its modules' sources."""

    def causes() -> Iterator[str]:
        for name in sorted(roots.difference(modules)):
            yield f"{name} is outside the package, so its runs are not reused"
        yield from modules.values()
        if problem and not _holders_of(problem):
            yield (
                f"the problem {problem.name} is not that of its file, so its runs are not reused: "
                f"after a reload of that file, reload {problems.__name__} too"
            )
        for name in modules:
            imported = _imports(name, loaded_code.source(name)).intersection(modules)
            yield loaded_code.outdated_imports(name, sorted(imported))

    return next(filter(None, causes()), "")


@cache
def _imports(name: str, source: bytes) -> frozenset[str]:
    """Our modules that a source imports, in any form, or names in a string."""
    found = set()
    for node in ast.walk(syntax.essential_tree(source)):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            relative = "." * node.level + (node.module or "")
            parent = importlib.util.resolve_name(relative, sys.modules[name].__package__)
            for child in (f"{parent}.{alias.name}" for alias in node.names):
                found.add(child if _exists(child) else parent)
        elif isinstance(node, ast.Constant) and isinstance(node.value, str):
            found.add(node.value)
    return frozenset(filter(_exists, found))


def _exists(module: str) -> bool:
    with suppress(ImportError, ValueError):
        return syntax.is_ours(module) and importlib.util.find_spec(module) is not None
    return False


@cache
def _digest(texts: tuple[tuple[str, str], ...]) -> str:
    return hashlib.sha256(repr(texts).encode()).hexdigest()[:12]
