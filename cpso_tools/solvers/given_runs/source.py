"""A file of runs while it is read: its problems, its runs so far, and what is odd in it."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from cpso_lite.errors import InputError
from cpso_lite.problems import CEC2017
from cpso_lite.problems.problem import Problem
from cpso_tools.solvers.given_runs.row_as_run import Run
from cpso_tools.tables.cells import is_number, number
from cpso_tools.tables.problem_names import id_of
from cpso_tools.tables.run_rows import Doubts

NEEDS = "problem, run, and then x1, x2, ... or f and violation"
PLACES_SHOWN = 3


class Source:
    def __init__(
        self,
        path: Path,
        budget: Callable[[Problem], int],
        find: Callable[[str | int], Problem],
        given: Sequence[Problem],
    ) -> None:
        self.path = path
        self.budget = budget
        self.find = find
        self.given = given
        self.doubts: Doubts = defaultdict(list)
        self.solvers: dict[str, list[Run]] = defaultdict(list)
        self.problems: dict[str, Problem | InputError] = {}  # by what the table calls them

    def notices(self) -> Iterator[str]:
        for doubt, places in self.doubts.items():
            places = list(dict.fromkeys(places))
            notice = f"{self.path.name}: {doubt}"
            where = ", ".join(places[:PLACES_SHOWN])
            if where:
                notice += f": {where}"
            if len(places) > PLACES_SHOWN:
                notice += f" and {len(places) - PLACES_SHOWN} more"
            yield f"{notice}."

    def doubt(self, where: str, doubt: str) -> None:
        places = self.doubts.setdefault(doubt, [])
        if where:
            places.append(where)

    def problem(self, text: str) -> Problem | None:
        if text not in self.problems:
            try:
                self.problems[text] = self._look_up(text)
            except InputError as error:
                self.problems[text] = error
        found = self.problems[text]
        if isinstance(found, InputError):
            self.doubt(
                text,
                "these problems are not known, so their runs were left out (--problems "
                "file.py:NAME gives your own)",
            )
            return None
        return found

    def _look_up(self, text: str) -> Problem:
        given = {problem.name.lower(): problem for problem in reversed(self.given)}
        if text.lower() in given:
            return next((p for p in self.given if p.name == text), given[text.lower()])
        numbered = re.fullmatch("[Ff]?([0-9]+)", _whole(text))
        if numbered and given and {problem.name for problem in self.given} <= {*CEC2017}:
            return self.find(f"C{numbered[1]}")
        name = id_of(_whole(text)) or text
        if name not in given and f"{name}-continuous" in given:
            name += "-continuous"
        return self.find(name)


def _whole(text: str) -> str:
    """8.000e+00 is 8."""
    if not is_number(text):
        return text
    value = number(text).value
    return text if value % 1 else str(int(value))
