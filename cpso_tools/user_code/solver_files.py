"""A solver named as `file.py:function` or `module:function`.

Its source is read once, with that of the user's modules that it imports. That text is what is
hashed, what is sent to workers and what runs, whatever happens to the files meanwhile.
"""

import ast
import hashlib
import importlib.util
import re
import sys
import sysconfig
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from operator import attrgetter
from pathlib import Path
from types import ModuleType
from typing import Any

from cpso_lite.errors import InputError
from cpso_study.experiment.syntax import is_ours

LIBRARIES = [Path(sysconfig.get_path(kind)) for kind in ("stdlib", "purelib", "platlib")]
IMPORTERS = ("import_module", "__import__")

_modules: dict[str, dict[str, ModuleType]] = {}  # by digest, so that each process loads them once


def is_users(path: str | None) -> bool:
    """Whether a file is the user's own, and not Python's or an installed library's."""
    return bool(path) and str(path).endswith(".py") and not is_installed(str(path))


@cache
def is_installed(path: str) -> bool:
    in_packages = {"site-packages", "dist-packages"}.intersection(Path(path).parts)
    return bool(in_packages) or any(map(Path(path).is_relative_to, LIBRARIES))


@dataclass(frozen=True)
class Source:
    path: str
    text: bytes
    folders: list[str] | None  # of a package


@dataclass(frozen=True)
class SolverFile:
    module: str
    function: str
    folders: list[str]  # its own, and those that it adds to `sys.path`
    sources: dict[str, Source]

    @classmethod
    def read(cls, text: str) -> "SolverFile":
        where, _, function = text.rpartition(":")
        if where.endswith(".py"):
            path = Path(where).expanduser().resolve()
            if not path.is_file():
                path = Path(_where_examples_are(str(path)))
            if not path.is_file():
                raise InputError(f"there is no file {where}")
            # Under a name of ours, since the file may be called pymoo.py.
            name = "cpso_lite_solver"
            folder = str(path.parent)
            main = Source(str(path), path.read_bytes(), None)
        else:
            name = where
            folder = str(Path.cwd())
            found = _find(_where_examples_are(name), [folder])
            if not found or not found.path:
                raise InputError(f"there is no module {where!r}; a file's name must end in .py")
            main = found
        return cls(name, function, [folder], _with_imports(name, {name: main}, [folder]))

    def with_what_it_loaded(self, path: list[str], modules: set[str]) -> "SolverFile":
        """Only importing it shows the folders that it adds, and the modules whose names it makes.

        `path` and `modules` are those of `sys` before that import.
        """
        added = [str(Path(folder).resolve()) for folder in sys.path if folder not in path]
        loaded = {name: _source_of(sys.modules[name]) for name in _users_besides(modules)}
        folders = list(dict.fromkeys([*added, *self.folders]))
        sources = _with_imports(self.module, loaded | self.sources, folders)
        return SolverFile(self.module, self.function, folders, sources)

    @property
    def path(self) -> Path:
        return Path(self.sources[self.module].path)

    @property
    def _key(self) -> str:
        return repr((self.digest, self.folders))

    @property
    def digest(self) -> str:
        texts = sorted((name, source.text) for name, source in self.sources.items())
        return hashlib.sha256(repr((self.function, texts)).encode()).hexdigest()[:12]

    @contextmanager
    def loaded(self, anew: bool = False) -> Iterator[Any]:
        """Meanwhile the user's modules are imported from these sources alone."""
        if anew:
            _modules.pop(self._key, None)
        own = _modules.setdefault(self._key, {})
        before = {name: sys.modules.pop(name) for name in self.sources if name in sys.modules}
        path = [*sys.path]
        modules = {*sys.modules}
        sys.modules.update({name: own[name] for name in own.keys() - modules})
        sys.meta_path.insert(0, self)
        sys.path += self.folders
        try:
            module = importlib.import_module(self.module)
            try:
                function = attrgetter(self.function)(module)
            except AttributeError:
                raise InputError(f"{self.path.name} has no function {self.function!r}") from None
            yield function
        finally:
            sys.path[:] = path
            sys.meta_path.remove(self)
            names = sys.modules.keys() & {*self.sources, *_users_besides(modules)}
            own |= {name: sys.modules.pop(name) for name in names}
            sys.modules.update(before)

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        source = self.sources.get(name)
        if not source:
            return None
        loader = _Loader(name, source.path)
        loader.text = source.text
        spec = ModuleSpec(name, loader, origin=source.path)
        spec.has_location = bool(source.path)
        spec.submodule_search_locations = source.folders
        return spec


def _where_examples_are(name: str) -> str:
    """Release 0.3.0 had the example solvers in cpso_lite."""
    return re.sub(r"\bcpso_lite(?=[./\\]examples[./\\])", "cpso_tools", name)


def not_loaded(name: str, cause: str) -> InputError:
    message = f"{name} cannot be loaded:\n{cause}"
    if "relative import" in cause:
        message += "\nName a file of a package as package.module:function."
    return InputError(message)


class _Loader(SourceFileLoader):
    text: bytes

    def exec_module(self, module: ModuleType) -> None:
        exec(compile(self.text, self.path, "exec", dont_inherit=True), vars(module))


def _users_besides(known: set[str]) -> list[str]:
    new = (name for name in sys.modules.keys() - known if not is_ours(name))
    return [n for n in new if is_users(getattr(sys.modules[n], "__dict__", {}).get("__file__"))]


def _source_of(module: ModuleType) -> Source:
    path = str(Path(module.__file__ or "").resolve())
    folders = vars(module).get("__path__")
    return Source(path, Path(path).read_bytes(), folders and list(folders))


def _find(name: str, first: list[str]) -> Source | None:
    """Where `name` would be imported from, found without running anything."""
    folders: list[str] | None = [*first, *sys.path]
    spec = None
    for part in name.split("."):
        if not folders or not part.isidentifier():
            return None
        spec = PathFinder.find_spec(part, folders)
        if not spec:
            return None
        places = spec.submodule_search_locations
        folders = None if places is None else list(getattr(places, "_path", places))
    if not spec or spec.origin is None:
        return Source("", b"", folders)  # a folder without __init__.py
    readable = spec.origin.endswith(".py")
    return Source(spec.origin, Path(spec.origin).read_bytes(), folders) if readable else None


def _with_imports(name: str, known: dict[str, Source], folders: list[str]) -> dict[str, Source]:
    main = known[name]
    own_package = name.partition(".")[0]
    sources = dict(known)
    pending = [*known]
    seen = {*known}
    while pending:
        importer = pending.pop()
        for other in sorted(_imported(importer, sources[importer]) - seen):
            seen.add(other)
            top = other.partition(".")[0]
            if is_ours(top) or top in sys.stdlib_module_names:
                continue
            found = _find(other, folders)
            if not found or (found.path == main.path and top != own_package):
                continue
            # The solver's own package counts even if it is installed.
            if top == own_package or is_users(found.path):
                sources[other] = found
                pending.append(other)
    for parent in {name.rsplit(".", depth)[0] for name in sources for depth in range(1, 9)}:
        if parent in sources or is_ours(parent):
            continue
        found = _find(parent, folders)
        if found and not found.path:
            sources[parent] = found
    return sources


def _imported(name: str, source: Source) -> set[str]:
    """Every name that may be a module which this one imports, with the packages above each."""
    try:
        nodes = list(ast.walk(ast.parse(source.text, source.path)))
    except (SyntaxError, ValueError):  # running it will say where
        nodes = []
    package = name if source.folders else name.rpartition(".")[0]
    deepest_level = package.count(".") + 1 if package else 0  # of a relative import
    names = {name}
    for node in nodes:
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and node.level <= deepest_level:
            parent = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            names |= {f"{parent}.{alias.name}" for alias in node.names}
        elif isinstance(node, ast.Call) and ast.unparse(node.func).endswith(IMPORTERS):
            names |= {str(text.value) for text in node.args[:1] if isinstance(text, ast.Constant)}
    return {full.rsplit(".", depth)[0] for full in names for depth in range(full.count(".") + 1)}
