"""A bar on the terminal. Each kernel reports through a file, so the notebooks show none."""

import sys
import tempfile
import threading
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from tqdm import tqdm

from cpso_study.experiment.collection import SAID
from cpso_study.experiment.workers import PROGRESS_BAR


@contextmanager
def progress(name: str, kernels: int) -> Iterator[list[Path]]:
    """Yields each kernel's file, to which it adds a line with the share that it has done."""
    done = threading.Event()

    shown: Counter[Path] = Counter()

    def said() -> Iterator[str]:
        for path in (Path(f"{file}{SAID}") for file in files):
            lines = path.read_text("utf-8", "replace").split("\n")[:-1] if path.exists() else []
            yield from lines[shown[path] :]
            shown[path] = len(lines)

    def follow() -> None:
        with tqdm(desc=name, total=1, bar_format=PROGRESS_BAR, smoothing=0) as bar:
            last_look = False
            while not last_look:
                last_look = done.wait(0.5)
                for message in said():
                    bar.write(message, sys.stderr)
                share = sum(float(["0", *file.read_text().split("\n")][-2]) for file in files)
                if share / kernels > bar.n or sys.stderr.isatty():
                    bar.update(min(share / kernels, 1) - bar.n)

    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder) / str(number) for number in range(kernels)]
        for file in files:
            file.touch()
        thread = threading.Thread(target=follow, daemon=True)
        thread.start()
        try:
            yield files
            for file in files:
                if file.stat().st_size == 0:
                    file.write_text("1\n")
        finally:
            done.set()
            thread.join()
