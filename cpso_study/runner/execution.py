"""Executing notebooks with papermill, one after another or side by side."""

import logging
import math
import tempfile
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import joblib
import nbformat
import papermill
from papermill.engines import NBClientEngine, papermill_engines

from cpso_lite.algorithms import get_algorithm
from cpso_lite.errors import InputError
from cpso_study.experiment.store import atomic
from cpso_study.papers import PAPERS
from cpso_study.paths import NOTEBOOKS
from cpso_study.runner.kernel import Kernels, OwnKernel
from cpso_study.runner.manual import Manual
from cpso_study.runner.page import render
from cpso_study.runner.progress import progress

__all__ = ["Execution", "OwnKernel", "execute", "execute_all"]

ENGINE = "cpso-lite"
KERNEL_STARTS = 4
ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")


@dataclass(frozen=True)
class Execution:
    html: Path
    error: str  # empty if the notebook ran to its end
    verdicts: Mapping[str, int] = field(default_factory=dict)
    notices: Sequence[str] = ()
    failures: int = 0  # runs in which a user's solver raised
    outcome: str = ""  # what the notebook found, in a line
    findings: Sequence[str] = ()  # and at more length
    answer: Any = None  # what --json prints


class _SavesAtTheEnd(NBClientEngine):
    """Papermill writes the whole notebook twice a cell, or else not even when the kernel dies."""

    @classmethod
    def execute_managed_notebook(cls, manager: Any, kernel_name: str, **options: Any) -> Any:
        draft = manager.output_path
        manager.output_path = None
        try:
            return super().execute_managed_notebook(manager, kernel_name, **options)
        finally:
            manager.output_path = draft


papermill_engines.register(ENGINE, _SavesAtTheEnd)


def execute(
    source: Path, out: Path, parameters: Mapping[str, Any], manual: Manual | None = None
) -> Execution:
    """Write out/<name>.ipynb and .html; if a cell fails, with the output up to it.

    With a `manual`, the page links to that and to the folder's index.
    """
    with progress(source.stem, 1) as (file,):
        return _execute(source, out, parameters, Kernels(), file, manual)


def execute_all(
    plans: Mapping[Path, Mapping[str, Any]], out: Path, together: bool
) -> list[Execution | Exception]:
    """`together` is for short notebooks, which spend much of their time on one core."""
    manual = Manual(out, [source.stem for source in plans])
    if not together or len(plans) == 1:
        return [_attempt(execute, source, out, plan, manual) for source, plan in plans.items()]
    kernels = Kernels(ONE_THREAD)
    share = {"workers": math.ceil(joblib.cpu_count() / len(plans))}

    def one(source: Path, file: Path) -> Execution | Exception:
        return _attempt(_execute, source, out, {**share, **plans[source]}, kernels, file, manual)

    # The longest goes first and has a core to itself, so that none idles at the end.
    order = sorted(plans, key=_generations, reverse=True)
    with (
        progress(f"{len(plans)} notebooks", len(plans)) as files,
        ThreadPoolExecutor(max(joblib.cpu_count(), 2)) as pool,
    ):
        try:
            futures = [pool.submit(one, *pair) for pair in zip(order, files, strict=True)]
            done = dict(zip(order, map(_outcome, futures), strict=True))
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
            kernels.stop()
    return [done[source] for source in plans]


def _outcome(future: Future[Execution | Exception]) -> Execution | Exception:
    """Waits in short intervals: a Ctrl-C that lands on another thread does not wake this one."""
    while not future.done():
        wait([future], timeout=0.2)
    return future.result()


def _generations(source: Path) -> float:
    """A notebook's time follows these more than its evaluations: NumPy has a cost for each call."""
    paper = PAPERS.get(source.stem)
    if not paper:
        return 0
    return sum(paper.max_evals / get_algorithm(a).settings().swarm_size for a in paper.algorithms)


def _attempt(job: Callable[..., Execution], *arguments: Any) -> Execution | Exception:
    """One notebook's failure does not stop the others."""
    try:
        return job(*arguments)
    except (InputError, OSError) as error:
        return error


def _execute(
    source: Path,
    out: Path,
    parameters: Mapping[str, Any],
    kernels: Kernels,
    progress_file: Path,
    manual: Manual | None,
) -> Execution:
    executed = out / source.name
    html = out / f"{source.stem}.html"
    error = ""
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder) / "draft.ipynb"
        try:
            _run(source, draft, parameters, kernels, progress_file)
        except papermill.PapermillExecutionError as failure:
            error = f"{failure.ename}: {failure.evalue}".removeprefix("InputError: ")
        except RuntimeError as failure:  # the kernel died
            if kernels.stopped.is_set():
                raise
            error = f"{failure}; repeat the command to resume from the stored runs"
        notebook = nbformat.read(draft, as_version=4)
    notebook.metadata.papermill.update(input_path=source.name, output_path=source.name)
    with atomic(executed) as scratch:
        nbformat.write(notebook, scratch)
    text = render(notebook, source.stem, "index.html" if manual else "")
    if manual and source.resolve().parent == NOTEBOOKS:
        text = manual.link(text, source.resolve(), html)
    with atomic(html) as scratch:
        scratch.write_text(text, encoding="utf-8")
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    marks = [output.get("metadata", {}).get("cpso_lite") for output in outputs]
    return Execution(html, error, **next(filter(None, marks), {}))


def _run(
    source: Path, draft: Path, parameters: Mapping[str, Any], kernels: Kernels, progress_file: Path
) -> None:
    # asyncio would log the interrupted cell's traceback after Ctrl-C.
    for name in ("papermill", "papermill.translators", "asyncio"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    for starts_left in reversed(range(KERNEL_STARTS)):
        try:
            papermill.execute_notebook(
                nbformat.read(source, as_version=4),  # papermill would expand braces in a path
                draft,
                dict(parameters),
                engine_name=ENGINE,
                progress_bar=False,
                kernel_manager_class=kernels.manager(source, progress_file),
                start_timeout=30,
            )
            return
        except RuntimeError:
            # Kernels that start together can be given the same port, and one dies before any cell.
            cells = nbformat.read(draft, as_version=4).cells
            started = any(cell.metadata.papermill.start_time for cell in cells)
            if started or not starts_left or kernels.stopped.is_set():
                raise
