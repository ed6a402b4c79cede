"""The user's files that a run really loads: modules by any route, data, libraries and programs.

A run is stored with their digests, and is reused only while they are unchanged.
"""

import hashlib
import importlib.util
import os
import sys
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

from cpso_study.paths import PACKAGES
from cpso_tools.user_code.solver_files import is_installed

CHANGED = "changed"  # in place of the digest of a file that was loaded in two versions
SYSTEM = [
    *map(Path, ("/proc", "/sys", "/dev", "/etc", "/bin", "/sbin", "/lib", "/lib64", "/System")),
    *(
        Path(prefix, part)
        for prefix in ("/usr", "/usr/local", sys.base_prefix)
        for part in ("bin", "sbin", "lib", "lib64", "share", "DLLs")
    ),
]
CACHES = {"__pycache__", ".cache"}
# Python's audit events that load a file, with the place of its name among their arguments.
LOADING = {"open": 0, "import": 1, "ctypes.dlopen": 0, "subprocess.Popen": 0, "sqlite3.connect": 0}


class Watch:
    """It spans all runs of a process, since a module is loaded only by the first that needs it."""

    def __init__(self) -> None:
        self.digests: dict[str, str] = {}
        self.by_code: dict[str, dict[str, str]] = {}
        self.written: set[str] = set()
        self.relative: set[str] = set()  # those that were named from the working folder
        self.active = False
        self.hooked = False
        self.inside = threading.local()

    @contextmanager
    def watching(self, code: str = "") -> Iterator[None]:
        """`code` is the digest of what runs, where one process runs several."""
        self._turn_to(code)
        if not self.hooked:  # Python cannot remove an audit hook, so it idles between runs
            sys.addaudithook(self._hear)
            self.hooked = True
        # Bytecode goes by the file's size and second, and could hide a quick edit.
        before = sys.dont_write_bytecode
        sys.dont_write_bytecode = True
        self.active = True
        try:
            yield
        finally:
            self.active = False
            sys.dont_write_bytecode = before

    def loaded(self, folder: str) -> dict[str, str]:
        """Digests by paths from `folder`, so that a project can move. Scratch files are gone."""
        self.written = {path for path in [*self.written] if Path(path).exists()}
        for path in [*self.digests]:
            if not (path.endswith(".py") or Path(path).exists()):
                del self.digests[path]
        return {self._name(path, folder): digest for path, digest in sorted(self.digests.items())}

    def _name(self, path: str, folder: str) -> str:
        if path in self.relative:
            return f"./{_from(str(Path.cwd()), path)}"
        return _from(folder, path)

    def _turn_to(self, code: str) -> None:
        """Any code may use a module that an earlier run imported. An edited one is dropped."""
        earlier = self.digests
        self.digests = self.by_code.setdefault(code, {})
        self.written.clear()
        known = self.digests | earlier
        if not known:
            return
        modules = []
        for name, module in [*sys.modules.items()]:
            file = getattr(module, "__dict__", {}).get("__file__")
            if name == "__main__" or not file:
                continue
            path = _absolute(file)
            if path in known:
                modules.append(name)
                self.digests[path] = known[path]
        if any(_digest(path) != digest for path, digest in self.digests.items()):
            self.digests.clear()
            for name in modules:
                del sys.modules[name]

    def _hear(self, event: str, arguments: tuple[Any, ...]) -> None:
        if not self.active or (event not in LOADING and event != "os.rename"):
            return
        if getattr(self.inside, "hook", False):
            return
        self.inside.hook = True
        with suppress(OSError, TypeError, ValueError):  # such as a descriptor for a name
            if event == "os.rename":
                self._note_written(arguments[1])
            elif event == "open" and arguments[2] & (os.O_WRONLY | os.O_CREAT | os.O_TRUNC):
                self._note_written(arguments[0])
            else:
                self._note_read(os.fsdecode(arguments[LOADING[event]]))
        self.inside.hook = False

    def _note_written(self, name: Any) -> None:
        """A solver's own log or cache is no input."""
        path = _absolute(os.fsdecode(name))
        self.written.add(path)
        self.digests.pop(path, None)

    def _note_read(self, name: str) -> None:
        if name.endswith(".pyc") and "__pycache__" in name:
            name = importlib.util.source_from_cache(name)
        path = _absolute(name)
        if path in self.written or not _is_watched(path):
            return
        if digest := _digest(path):
            if self.digests.setdefault(path, digest) != digest:
                self.digests[path] = CHANGED
            if not Path(name).is_absolute():
                self.relative.add(path)


WATCH = Watch()


def changed(notes: Mapping[str, Any], folder: str) -> list[str]:
    """Which files are no longer what a stored run with these notes has loaded."""
    loaded = notes["loaded"] if isinstance(notes.get("loaded"), dict) else {}
    return [
        name.removeprefix("./")
        for name, digest in loaded.items()
        if _digest(_absolute(Path("" if name.startswith("./") else folder, name))) != digest
    ]


@lru_cache(4096)
def _is_watched(path: str) -> bool:
    if is_installed(path) or any(map(Path(path).is_relative_to, PACKAGES)):
        return False
    of_system = any(map(Path(path).is_relative_to, SYSTEM)) or CACHES.intersection(Path(path).parts)
    return path.endswith(".py") or not of_system


def _absolute(path: str | Path) -> str:
    return os.path.abspath(path)  # noqa: PTH100 (links stay: one may be pointed elsewhere)


def _from(folder: str, path: str) -> str:
    with suppress(ValueError):  # on another drive
        path = os.path.relpath(path, folder)
    return Path(path).as_posix()


def _digest(path: str) -> str:
    """Empty for what is no readable file."""
    with suppress(OSError, ValueError):
        if Path(path).is_file():
            state = Path(path).stat()
            return _read(path, state.st_ino, state.st_size, state.st_mtime_ns, state.st_ctime_ns)
    return ""


@lru_cache(4096)
def _read(path: str, *state: int) -> str:
    with Path(path).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:12]
