"""Mistakes in parameters that papermill passes on in silence."""

import ast
import base64
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

import psutil
import yaml
from IPython.core.getipython import get_ipython

from cpso_lite.errors import InputError, unknown

# YAML reads 1:30 in base 60, and 010 in base 8.
OTHER_BASE = re.compile(r"[0-9]+(:[0-9]+)+|0[0-9]+")


def check_injected(valid: Sequence[str]) -> None:
    """Look at the cell that papermill has injected, and at the YAML that it was made from."""
    shell = get_ipython()
    for cell in shell.user_ns["In"][-2:-1] if shell else []:
        if not cell.startswith("# Parameters\n"):
            continue
        nodes = list(ast.walk(ast.parse(cell)))
        for node in nodes:
            assigned = isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)
            if assigned and ast.unparse(node) not in valid:
                raise unknown("parameter", ast.unparse(node), valid)
        numbers = [node.value for node in nodes if isinstance(node, ast.Constant)]
        for text in _yaml_of_papermill():
            _refuse_other_bases(text, numbers)
        if lone := re.search(r"(?m)^seeds = ([0-9]+)$", cell):
            start, end = divmod(int(lone[1]), 60)
            if 0 < start < end:  # the YAML is out of sight if papermill was called from Python
                print(
                    f"seeds is the one seed {lone[1]}. If you wrote {start}:{end}, which YAML "
                    f"reads in base 60, write {start}-{end}."
                )


def _refuse_other_bases(text: bytes, numbers: Sequence[object]) -> None:
    with suppress(yaml.YAMLError):
        tokens = [token for token in yaml.scan(text) if isinstance(token, yaml.ScalarToken)]
        for written in (t.value for t in tokens if t.plain and OTHER_BASE.fullmatch(t.value)):
            read = yaml.safe_load(written)
            meant = written.replace(":", "-").lstrip("0") or "0"
            if isinstance(read, int) and read in numbers and str(read) != meant:
                raise InputError(f"YAML reads {written} as the number {read}: write {meant}")


def _yaml_of_papermill() -> Iterator[bytes]:
    """The kernel gets values only, so read the command line of the papermill that started it."""
    for parent in psutil.Process().parents()[:2]:  # on Windows a launcher stands between
        with suppress(psutil.Error, OSError, ValueError):
            arguments = parent.cmdline()
            if not any("papermill" in Path(argument).name for argument in arguments[:3]):
                continue
            arguments = [
                part
                for argument in arguments
                for part in (argument.split("=", 1) if argument.startswith("--") else [argument])
            ]
            for option, value in zip(arguments, arguments[1:], strict=False):
                if option in ("-y", "--parameters_yaml"):
                    yield value.encode()
                elif option in ("-b", "--parameters_base64"):
                    yield base64.b64decode(value)
                elif option in ("-f", "--parameters_file") and Path(parent.cwd(), value).is_file():
                    yield Path(parent.cwd(), value).read_bytes()
