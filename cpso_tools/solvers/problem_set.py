"""The problems of a comparison, ours and the user's, and the budget of each."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Any

from cpso_lite import success
from cpso_lite.errors import InputError
from cpso_lite.problems import CEC2017, PROBLEMS, cec2017, get_problem
from cpso_lite.problems.problem import Problem
from cpso_study.experiment import parameters
from cpso_study.experiment.equivalence import first_equivalent
from cpso_study.experiment.fingerprint import of_modules
from cpso_tools.solvers.entrants import is_file
from cpso_tools.user_code.digest import digest
from cpso_tools.user_code.problem_files import problems_in
from cpso_tools.user_code.solver import UserObject

MAX_EVALS = 500_000  # the rule of CEC 2006
MAX_EVALS_2017 = "20000*dim"
OTHERS = "default"  # in a dict of budgets, the key of the problems that it does not name


def is_cec2017(problem: Problem) -> bool:
    return isinstance(problem.formulas, cec2017.Shifted)


def unit_of(problem: Problem) -> float | None:
    """Of its errors and its ties. A user's problem without a best known value has none."""
    return None if problem.best_f is None and not is_cec2017(problem) else success.unit(problem)


class ProblemSet:
    """`given` and `max_evals` are as `compare` takes them; `dim` and `data` are for CEC 2017."""

    def __init__(self, given: object, max_evals: object, dim: object, data: Any) -> None:
        self.dim = None if dim is None else parameters.parse_count(dim, "dim", 10**6)
        self.data = data
        self.given: dict[str, Problem] = {}
        self.loaded: dict[str, Problem] = {}  # of CEC 2017
        for problem in [] if given is None else self._read(given):
            if self.given.setdefault(problem.name, problem) is not problem:
                raise InputError(f"another problem is called {problem.name!r}: rename yours")
        self.rules = self._rules(max_evals)

    def find(self, name: str | int) -> Problem:
        """One of the given problems, or any of ours."""
        name = str(name) if name in self.given else parameters.problem_name(name)
        if name in CEC2017 and name not in self.given | self.loaded:
            self.loaded[name] = get_problem(name, self.dim, self.data)
        return self.given.get(name) or self.loaded.get(name) or PROBLEMS[name]

    def budget(self, problem: Problem) -> int:
        usual = MAX_EVALS_2017 if is_cec2017(problem) else MAX_EVALS
        rule = self.rules.get(problem.name, self.rules.get(OTHERS, usual))
        return parameters.parse_budget_rule(rule, problem.dim)

    def check_all_used(self, problems: Mapping[str, Problem]) -> None:
        """Refuses the options that apply to none of the `problems`."""
        if (self.dim or self.data) and not any(map(is_cec2017, problems.values())):
            raise InputError("--dim and --data are for CEC 2017: add --problems cec2017")
        for key, names in self.named_budgets.items():
            if not problems.keys() & names:
                raise InputError(f"max_evals names {key}, which is not among the problems")

    def _read(self, given: object) -> Iterator[Problem]:
        for entry in entries(given):
            if isinstance(entry, Problem) or _is_file_entry(entry):
                for problem in [entry] if isinstance(entry, Problem) else problems_in(entry):
                    _check_own(problem)
                    yield problem
            else:
                yield from map(self.find, parameters.parse_problems(entry, cec2017=True))

    def _rules(self, max_evals: object) -> dict[str, object]:
        """Each problem's rule by its name. A later entry overrides an earlier one."""
        rules: dict[str, object] = {}
        self.named_budgets: dict[str, list[str]] = {}
        for key, rule in _budget_entries(max_evals):
            parameters.parse_budget_rule(rule, 1)
            names = [key]
            if key != OTHERS:
                if key not in self.given:
                    names = parameters.parse_problems(key, cec2017=True)
                self.named_budgets[key] = names
            rules |= dict.fromkeys(names, rule)
        return rules


def as_user_object(problem: Problem) -> UserObject | None:
    """How a problem reaches a worker, unless the worker knows it by name."""
    if problem.name in PROBLEMS:
        return None
    user_object = UserObject(problem)
    if is_cec2017(problem):  # the digest covers the user's data, but not our formulas
        formulas = first_equivalent(of_modules({cec2017.__name__}))
        user_object.digest = digest((user_object.digest, formulas))
    return user_object


def _is_file_entry(entry: object) -> bool:
    return isinstance(entry, str) and bool(re.fullmatch(r".+:[\w.]+", entry))


def entries(given: object) -> Iterator[Any]:
    """Problems, texts that name a file's problems, and whatever else may name ours."""
    if isinstance(given, list | tuple) and given:
        for entry in given:
            yield from entries(entry)
    elif not isinstance(given, str):
        yield given
    elif bare := re.search(r"[^\s,]+\.py(?![:\w./\\-])", given):
        raise InputError(f"name the problem or the list too, as in {bare[0]}:PROBLEMS")
    elif ":" not in given or is_file(given.rpartition(":")[0]):
        yield given  # whole, since a path may hold commas and spaces
    elif "," in given:
        yield from entries([piece.strip() for piece in given.split(",") if piece.strip()])
    else:
        yield from given.split()


def _check_own(problem: Problem) -> None:
    name = problem.name
    if not isinstance(name, str) or not name.strip() or name != " ".join(name.split()):
        raise InputError(f"a problem's name is one line of text, without spare spaces: {name!r}")
    taken = name == OTHERS or PROBLEMS.get(name, problem) is not problem
    if taken or (name in CEC2017 and not is_cec2017(problem)):
        raise InputError(f"another problem is called {name!r}: rename yours")
    with suppress(TypeError):
        if problem.best_f is None or abs(problem.best_f) < float("inf"):
            return
    raise InputError(f"best_f of {name} must be a finite number or None, not {problem.best_f!r}")


def _budget_entries(max_evals: object) -> Iterable[tuple[str, object]]:
    if isinstance(max_evals, Mapping):
        return [(str(key), rule) for key, rule in max_evals.items()]
    if not isinstance(max_evals, str) or "=" not in max_evals:
        return [] if max_evals is None else [(OTHERS, max_evals)]
    entries = [piece.rpartition("=") for piece in max_evals.split(",")]
    thousands = re.search(r"\b[0-9]{1,3},[0-9]{3}(,|$)", max_evals)  # 20,500 is not 20 and 500
    if thousands or sum(not sign for _, sign, _ in entries) > 1:
        raise InputError(
            f"max_evals is written like g06=5000,designs=2e4,1000*dim; not {max_evals!r}"
        )
    return [(key.strip() or OTHERS, rule) for key, _, rule in entries]
