"""Seeds and budgets as people type them, and as papermill and YAML deliver them."""

import re
from collections.abc import Iterable
from decimal import Decimal, InvalidOperation
from itertools import islice

from cpso_lite.errors import InputError

MAX_SEEDS = 10_000  # in one command
MAX_SEED = 2**32 - 1
MAX_EVALS = 10**9


def parse_seeds(value: object) -> list[int]:
    """`7`, `0-4` (both ends included), `1,5,9` or a list of these, without repeats."""
    seeds: dict[int, None] = {}
    for item in listed_items(value, "seeds"):
        if re.match(r"-[0-9]|[0-9]+--[0-9]", item):
            raise InputError(f"seeds cannot be negative: {item}")
        if not (match := re.fullmatch(r"([0-9]{1,99})(?:\.0)?(?:-([0-9]{1,99}))?", item)):
            raise InputError(f"seeds are whole numbers or ranges, as in 0-4 or 1,5,9; not {item!r}")
        first, last = int(match[1]), int(match[2] or match[1])
        if first > last:
            raise InputError(f"the range of seeds {item} is reversed: put the lower first")
        if last - first < MAX_SEEDS:
            seeds |= dict.fromkeys(range(first, last + 1))
        if last - first >= MAX_SEEDS or len(seeds) > MAX_SEEDS:
            raise InputError(f"too many seeds: the limit is {MAX_SEEDS:,} at a time")
        if last > MAX_SEED:
            raise InputError(f"seed {last} is above the limit of {MAX_SEED}")
    return list(seeds)


def parse_budget(value: object, swarm_size: int = 1) -> int:
    """`50000`, `50_000` or `5e4`."""
    budget = parse_count(value, "max_evals", MAX_EVALS)
    if budget < swarm_size:
        raise InputError(
            f"max_evals {budget} is below one swarm of {swarm_size} points: raise it to at least "
            "that"
        )
    return budget


def parse_count(value: object, name: str, limit: int) -> int:
    try:
        number = Decimal(str(value))
        if number.is_finite() and number > limit:
            raise InputError(f"{name} {value} is above the limit of {limit:,}")
        if number.is_finite() and number >= 1 and number == int(number):
            return int(number)
    except InvalidOperation:
        pass
    raise InputError(f"{name} must be a whole number of 1 or more, not {value!r}")


def listed_items(value: object, name: str) -> list[str]:
    """The items of a list, or of a text that separates them by commas or spaces."""
    given = [value] if isinstance(value, str) or not isinstance(value, Iterable) else value
    limited = list(islice(given, MAX_SEEDS + 1))
    if len(limited) > MAX_SEEDS:
        raise InputError(f"too many {name}: the limit is {MAX_SEEDS:,} at a time")
    text = ",".join(map(str, limited))
    text = re.sub(r"(?<=\w)(?:[-–]|\s+[-–]\s+)(?=\w)", "-", text)  # "0 - 4" is a range, "0 -4" not
    items = re.findall(r"""[^\s,;\[\]'"]+""", text)
    if not items:
        raise InputError(f"{name} is empty: give at least one")
    return items
