"""A notebook's parameters as people type them, and as papermill and YAML deliver them."""

import re
from collections.abc import Iterable
from contextlib import suppress

from cpso_lite.errors import InputError
from cpso_lite.problems import CEC2006, CEC2017, DESIGNS, get_problem
from cpso_lite.seeds_and_budget import listed_items, parse_budget, parse_count, parse_seeds

__all__ = ["parse_budget", "parse_count", "parse_seeds"]

MAX_WORKERS = 1024
SUITES = {"cec2006": CEC2006, "cec2017": CEC2017, "designs": DESIGNS}


def parse_problems(value: object, cec2017: bool = False) -> list[str]:
    """`g06`, `G6, g8`, `7`, `g01-g13`, one of SUITES or a list of these, without repeats."""
    names: list[str] = []
    for text in listed_items(value, "problems"):
        if text.lower() in SUITES:
            names += SUITES[text.lower()]
        elif ends := re.fullmatch(r"(?i)(g?[0-9]+)-(g?[0-9]+)|(c[0-9]+)-c?([0-9]+)", text):
            first, last = map(problem_name, (ends[1] or ends[3], ends[2] or f"c{ends[4]}"))
            if first > last:
                raise InputError(f"the range of problems {text} is reversed: put the lower first")
            names += [name for name in (*CEC2006, *CEC2017) if first <= name <= last]
        else:
            names.append(problem_name(text))
    if not cec2017 and {*names} & {*CEC2017}:
        raise InputError("CEC 2017's problems are for `cpso-lite compare`, which takes their data")
    return list(dict.fromkeys(names))


def problem_name(text: str | int) -> str:
    """As we spell it. Unlike `get_problem`, this needs no data for CEC 2017's."""
    numbered = re.fullmatch(r"[cC]0*([0-9]{1,2})", str(text).strip())
    name = f"C{int(numbered[1]):02}" if numbered else ""
    return name if name in CEC2017 else get_problem(text).name


def format_seeds(seeds: Iterable[int]) -> str:
    """The shortest text that `parse_seeds` reads as these seeds, such as `0-4,9`."""
    spans: list[list[int]] = []
    for seed in sorted(seeds):
        if spans and spans[-1][1] == seed - 1:
            spans[-1][1] = seed
        else:
            spans.append([seed, seed])
    return ",".join(str(a) if a == b else f"{a}-{b}" for a, b in spans)


def parse_budget_rule(value: object, dim: int) -> int:
    """A budget, or so many evaluations a variable: `20000*dim`, `dim*2e4` or `20000*D`."""
    rule = re.fullmatch(r"(?i)(.+?) *\* *d(?:im)?|d(?:im)? *\* *(.+)", str(value).strip())
    return parse_budget(parse_budget(rule[1] or rule[2]) * dim if rule else value)


def parse_workers(value: object) -> int:
    return parse_count(value, "workers", MAX_WORKERS)


def parse_timeout(value: object) -> float | None:
    """Seconds, or None for no limit."""
    with suppress(ValueError):
        if value is None or 0 < float(str(value)) < 1e9:
            return None if value is None else float(str(value))
    raise InputError(f"timeout must be a number of seconds above 0, not {value!r}")


def parse_switch(value: object, name: str) -> bool:
    text = str(value).lower()
    if text not in ("true", "yes", "1", "false", "no", "0"):
        raise InputError(f"{name} must be True or False, not {value!r}")
    return text in ("true", "yes", "1")
