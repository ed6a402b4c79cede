"""A digest of a function or a problem as it stands in memory, wherever it was defined."""

import dis
import hashlib
import importlib.util
import pickle
import sys
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from pathlib import Path
from types import CodeType, FunctionType, MappingProxyType, ModuleType, SimpleNamespace
from typing import Any

import cloudpickle

from cpso_study.experiment.syntax import is_ours
from cpso_tools.user_code.solver_files import IMPORTERS, is_users


def read(thing: object) -> tuple[str, str]:
    """The digest, and else the reason why there is none and a stand-in that never recurs.

    It covers the user's code and data that `thing` refers to, and the files that hold them.
    """
    try:
        return _digest(thing), ""
    except Exception as error:  # any object's own __reduce__ may refuse
        cause = "it holds itself" if isinstance(error, RecursionError) else str(error)
        return uuid.uuid4().hex[:12], cause or type(error).__name__


def digest(thing: object) -> str:
    return read(thing)[0]


def _digest(thing: object) -> str:
    hasher = hashlib.sha256()
    _Reader(SimpleNamespace(write=hasher.update)).dump(thing)
    return hasher.hexdigest()[:12]


def packed(thing: object) -> bytes:
    """For another process, with the user's modules by value. Empty if it cannot travel."""
    with suppress(Exception), _by_value():
        return cloudpickle.dumps(thing)
    return b""


@contextmanager
def _by_value() -> Iterator[None]:
    registered = cloudpickle.list_registry_pickle_by_value() | {"__main__"}
    names = [name for name in [*sys.modules] if name not in registered and _is_own(name)]
    modules = {sys.modules[name] for name in names if sys.modules[name].__name__ == name}
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        yield
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)


def _is_own(module: str | None) -> bool:
    if module in (None, "__main__") or module not in sys.modules:
        return True
    path = getattr(sys.modules[module], "__dict__", {}).get("__file__")
    return not is_ours(module) and is_users(path)


class _Reader(pickle.Pickler):
    """Pickles data as usual, and the user's code by what it does."""

    def __init__(self, sink: Any) -> None:
        super().__init__(sink, protocol=5)
        self.fast = True  # no memo, which would depend on which equal strings are one object
        self.seen: dict[int, Any] = {}

    def persistent_id(self, thing: Any) -> Any:
        if isinstance(thing, set | frozenset):
            return sorted(map(_digest, thing))
        if isinstance(thing, CodeType):
            return thing.co_code, thing.co_consts, thing.co_names, thing.co_varnames
        if isinstance(thing, property):
            return thing.fget, thing.fset
        if isinstance(thing, cached_property):
            return [thing.func]
        if isinstance(thing, MappingProxyType):
            return [dict(thing)]
        if isinstance(thing, staticmethod | classmethod):
            return [thing.__func__]
        if hasattr(type(thing), "cache_info"):  # functools.cache
            return [thing.__wrapped__]
        if not isinstance(thing, FunctionType | type | ModuleType):
            return None
        module = thing.__name__ if isinstance(thing, ModuleType) else thing.__module__
        name = module, getattr(thing, "__qualname__", "")
        nested = isinstance(thing, FunctionType) and "<" in name[1]
        if id(thing) in self.seen or not (_is_own(module) or nested):
            return name
        self.seen[id(thing)] = thing
        return name, _file_of(module), _parts(thing)


def _file_of(module: str) -> bytes:
    """A script's is left out: it also holds the call, whose seeds and problems may change."""
    if module == "__main__":
        return b""
    with suppress(KeyError, AttributeError, TypeError, OSError):
        return Path(vars(sys.modules[module])["__file__"]).read_bytes()
    return b""


def _parts(thing: FunctionType | type | ModuleType) -> Any:
    if isinstance(thing, FunctionType):
        used = sorted(_names(thing.__code__) & thing.__globals__.keys())
        cells = [cell.cell_contents for cell in thing.__closure__ or ()]
        defaults = thing.__defaults__, thing.__kwdefaults__
        values = [(name, thing.__globals__[name]) for name in used]
        return thing.__code__, defaults, cells, values, vars(thing), [*_imports(thing.__code__)]
    members = [
        (name, value)
        for name, value in sorted(vars(thing).items())
        if isinstance(value, FunctionType) or not name.startswith(("__", "_abc_"))
        if not name.startswith("__annotate")  # Python 3.14's, which holds the whole namespace
    ]
    return getattr(thing, "__bases__", ()), members


def _imports(code: CodeType) -> Iterator[ModuleType]:
    """The user's modules that a function imports when it is called."""
    for step in dis.get_instructions(code):
        if isinstance(step.argval, CodeType):
            yield from _imports(step.argval)
        elif step.opname == "LOAD_CONST" and {*IMPORTERS} & {*code.co_names}:
            name = step.argval
            if isinstance(name, str) and name in sys.modules and _is_own(name):
                yield sys.modules[name]
        elif step.opname == "IMPORT_NAME":
            with suppress(ImportError, ValueError):
                spec = importlib.util.find_spec(step.argval)
                if spec and is_users(spec.origin):
                    yield importlib.import_module(step.argval)


def _names(code: CodeType) -> set[str]:
    inner = (_names(constant) for constant in code.co_consts if isinstance(constant, CodeType))
    return set(code.co_names).union(*inner)
