"""Which source a loaded module of ours stands for.

A file can be edited after its import, and a function replaced in memory. So the file is executed
once more, in a scratch namespace, and counts only if it defines what the loaded module holds.
"""

import sys
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from cpso_lite.problems.problem import Problem

Part = tuple[str, object, str, object]  # a name, an owner, its attribute and the value
_CODE = ("co_code", "co_consts", "co_names", "co_varnames", "co_argcount", "co_exceptiontable")


@dataclass(frozen=True, eq=False)
class Confirmed:
    source: bytes
    parts: list[Part]

    def holds(self) -> bool:
        return all(getattr(owner, key, None) is value for _, owner, key, value in self.parts)


# All three outlive a reload of this module.
_confirmed: dict[str, Confirmed] = globals().get("_confirmed", {})
_built_on: dict[str, list[Confirmed | None]] = globals().get("_built_on", {})
_seen: dict[int, object] = globals().get("_seen", {})  # kept alive, so that no id recurs


def on_disk(name: str) -> bytes:
    try:
        return Path(sys.modules[name].__file__ or "").read_bytes()
    except OSError:
        return b""


def confirm(name: str) -> str:
    """Why the module is neither its file nor what that file was last; empty if it is one."""
    known = _confirmed.get(name)
    if known and known.holds():
        return ""
    text = on_disk(name)
    if key := _first_difference(name, text):
        if not known or _first_difference(name, known.source):
            return (
                f"{name}{key} is not as in its file, so its runs are not reused: "
                "after an edit reload the module, or else restart the kernel"
            )
        text = known.source
    _confirmed[name] = Confirmed(text, [*_parts_of(name)])
    _built_on.pop(name, None)
    return ""


def source(name: str) -> bytes:
    """The text that was confirmed last, or else the file's."""
    return _confirmed[name].source if name in _confirmed else on_disk(name)


def outdated_imports(name: str, imported: list[str]) -> str:
    """Why a confirmed module holds parts of an earlier version of another; empty if it does not."""
    others = [_confirmed.get(other) for other in imported]
    if _built_on.setdefault(name, others) != others:
        if key := _first_difference(name, source(name)):
            return f"{name}{key} is from before another module was reloaded: reload it too"
        _built_on[name] = others
    return ""


def state(name: str) -> list[int]:
    """Changes whenever something in the module is replaced."""
    return identities([value for *_, value in _parts_of(name)] if name in sys.modules else [])


def identities(values: list[object]) -> list[int]:
    _seen.update({id(value): value for value in values})
    return [*map(id, values)]


def _parts_of(name: str) -> Iterator[Part]:
    module = sys.modules[name]
    for key, value in [*vars(module).items()]:
        if not key.startswith("_" if name == "__main__" else "__"):
            yield key, module, key, value
            yield from _parts(name, key, value)


def _parts(module: str, name: str, thing: Any) -> Iterator[Part]:
    """What can change in place: IPython's autoreload swaps the code inside a function."""
    if isinstance(thing, Problem):
        yield from ((name, thing, *item) for item in vars(thing).items())
    elif isinstance(thing, property):
        yield from _parts(module, name, thing.fget)
    elif isinstance(thing, FunctionType | type) and thing.__module__ == module:
        for key in _members(thing) if isinstance(thing, type) else ("__code__", "__defaults__"):
            value = getattr(thing, key, None)
            if value is getattr(thing, key, None):  # not made anew at each look
                yield name, thing, key, value
                yield from _parts(module, name, value)


def _first_difference(name: str, text: bytes) -> str:
    """A suffix for the module's name that says where it departs from `text`, if it does."""
    loaded = vars(sys.modules[name])
    fresh = {key: loaded[key] for key in ("__name__", "__package__", "__file__")}
    try:
        exec(compile(text, fresh["__file__"], "exec", dont_inherit=True), fresh)
    except Exception:  # an edit may be half done
        return " as a whole"
    keys = (key for key in fresh if not key.startswith("__") and key != "IDS")
    return next((f".{key}" for key in keys if not _same(fresh[key], loaded.get(key), {})), "")


def _same(fresh: Any, loaded: Any, seen: dict[tuple[int, int], object]) -> bool:
    if fresh is loaded or (id(fresh), id(loaded)) in seen:
        return True
    seen[id(fresh), id(loaded)] = fresh, loaded
    if type(fresh).__qualname__ != type(loaded).__qualname__ or isinstance(fresh, ModuleType):
        return False
    if isinstance(fresh, np.ndarray):
        return fresh.shape == loaded.shape and fresh.tobytes() == loaded.tobytes()
    if (ours := _contents(fresh)) is None:
        return bool(repr(fresh) == repr(loaded) or fresh == loaded)
    theirs = _contents(loaded) or {}
    return ours.keys() == theirs.keys() and all(_same(ours[k], theirs[k], seen) for k in ours)


def _contents(thing: Any) -> Mapping[Any, Any] | None:
    """What an object is made of, less its line numbers and caches. None for a plain value."""
    if isinstance(thing, dict):
        return thing
    if isinstance(thing, list | tuple):
        return dict(enumerate(thing))
    if isinstance(thing, CodeType):
        return {key: getattr(thing, key) for key in _CODE}
    if isinstance(thing, FunctionType):
        cells = [cell.cell_contents for cell in thing.__closure__ or ()]
        keys = "__module__", "__code__", "__defaults__", "__kwdefaults__"
        return {key: getattr(thing, key) for key in keys} | {"cells": cells}
    if isinstance(thing, type):
        return _members(thing) | {"bases": thing.__bases__}
    if isinstance(thing, Problem):
        return vars(thing)
    for keys_of_wrapper in (
        ("fget", "fset"),
        ("__wrapped__",),
        ("func", "args", "keywords"),
        ("func",),
    ):
        if all(hasattr(thing, key) for key in keys_of_wrapper):
            return {key: getattr(thing, key) for key in keys_of_wrapper}
    return None


def _members(kind: type) -> dict[str, Any]:
    return {
        key: value
        for key, value in vars(kind).items()
        if isinstance(value, FunctionType) or not key.startswith(("__", "_abc_"))
        if not key.startswith("__annotate")  # Python 3.14 keeps the annotations as a function
    }
