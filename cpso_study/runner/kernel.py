"""This interpreter's kernel, whichever ones the user has installed under the same name."""

import os
import subprocess
import threading
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil
from ipykernel.kernelspec import get_kernel_dict
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager

from cpso_study.experiment.collection import PROGRESS_FILE

NOTEBOOK_FOLDER = "CPSO_LITE_NOTEBOOK_FOLDER"
# The user's modules come last, so that a random.py among them hides no library.
FIND_SIBLINGS = (
    f"(lambda os, sys: sys.path.extend([os.environ['{NOTEBOOK_FOLDER}'], os.getcwd()]))"
    "(__import__('os'), __import__('sys'))"
)
COLLECT_LESS_OFTEN = "__import__('gc').set_threshold(100_000)"  # imports are a fifth quicker


class OwnKernel(AsyncKernelManager):
    variables: Mapping[str, str] = {}

    @property
    def kernel_spec(self) -> KernelSpec:
        spec = get_kernel_dict()
        spec["argv"].insert(1, "-P")
        spec["argv"].append(f"--IPKernelApp.code_to_run={COLLECT_LESS_OFTEN};{FIND_SIBLINGS}")
        return KernelSpec(**spec)

    async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
        # The kernel's own log is noise here: a cell's errors and output reach the notebook.
        ours = {"stderr": subprocess.DEVNULL, "env": {**os.environ, **self.variables}}
        await super().start_kernel(**options | ours)


class Kernels:
    """The kernels of one command. Only the main thread answers Ctrl-C, and then stops them all."""

    def __init__(self, variables: Mapping[str, str] = {}) -> None:
        self.variables = variables
        self.stopped = threading.Event()
        self.processes: list[psutil.Process] = []

    def manager(self, notebook: Path, progress: Path) -> type[OwnKernel]:
        kernels = self
        places = {NOTEBOOK_FOLDER: str(notebook.resolve().parent), PROGRESS_FILE: str(progress)}

        class Manager(OwnKernel):
            variables = {**kernels.variables, **places}

            async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
                await super().start_kernel(**options)
                with suppress(psutil.NoSuchProcess):
                    kernels.processes.append(psutil.Process(self.provisioner.pid))  # type: ignore[union-attr]
                if kernels.stopped.is_set():
                    kernels.stop()

        return Manager

    def stop(self) -> None:
        self.stopped.set()
        for process in self.processes:
            with suppress(psutil.NoSuchProcess):
                process.kill()
