"""The modules that releases had in `cpso_lite`, and that now live elsewhere.

This folder is on the `__path__` of `cpso_lite`, so display.py here is `cpso_lite.display`. Each
file says where its modules went, and those are loaded only when they are asked for.
"""

import sys
from collections.abc import Mapping
from importlib import import_module
from importlib.abc import Loader
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

_MOVES: dict[str, str] = {}  # the new name of each old module or package


def move(old: str, new: str) -> None:
    """Make the module `old` another name for `new`."""
    sys.modules[old] = import_module(new)


def forward(old: str, new: str, exceptions: Mapping[str, str] = {}) -> None:
    """Make `old` a package with the contents of `new`. Some of its modules went elsewhere."""
    _MOVES[old] = new
    _MOVES.update({f"{old}.{name}": target for name, target in exceptions.items()})
    if _Forwarder not in sys.meta_path:
        sys.meta_path.insert(0, _Forwarder)

    def public_names() -> list[str]:
        return [name for name in vars(import_module(new)) if not name.startswith("_")]

    def attribute(name: str) -> Any:
        if name == "__all__":
            return public_names()
        if name.startswith("__"):
            raise AttributeError(f"module {old!r} has no attribute {name!r}")
        if find_spec(f"{old}.{name}"):
            return import_module(f"{old}.{name}")
        return getattr(import_module(new), name)

    vars(sys.modules[old]).update(__path__=[], __getattr__=attribute, __dir__=public_names)


def gather(old: str, **names: object) -> None:
    """Make a module `old` of names that now live in several."""
    sys.modules[old] = module = ModuleType(old)
    vars(module).update(names)
    package, _, name = old.rpartition(".")
    setattr(sys.modules[package], name, module)


class _Forwarder(Loader):
    """It joins Python's finders only once a program has imported an old package."""

    def __init__(self, new: str) -> None:
        self.new = new

    @classmethod
    def find_spec(cls, name: str, *_: object) -> ModuleSpec | None:
        known = [old for old in _MOVES if f"{name}.".startswith(f"{old}.")]
        if not known:
            return None
        old = max(known, key=len)
        new = _MOVES[old] + name.removeprefix(old)
        return ModuleSpec(name, cls(new)) if find_spec(new) else None

    def exec_module(self, module: ModuleType) -> None:
        move(module.__name__, self.new)

    def get_code(self, name: str) -> Any:
        """For `python -m`."""
        spec: Any = find_spec(self.new)
        return spec.loader.get_code(self.new)
