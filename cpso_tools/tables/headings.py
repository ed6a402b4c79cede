"""What the heading of a column, or of a row, says that it holds."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from cpso_tools.tables.cells import is_number, unmarked
from cpso_tools.tables.problem_names import by_usual_names

LOCATIONS = ("best", "median", "mean", "worst")
STATISTICS = (*LOCATIONS, "std")
RATES = ("feasible", "success")
VARIABLES_HEADING = (  # over the headings of the single variables
    r"((optim\w+|best|design|decision) )*(values? (for|of) )?(the )?((design|decision) )?"
    r"(variables?|parameters)|(optim\w+|best) solution"
)

_QUANTITY = (
    r"(f|fx|of|ofv|obj|objective|fitness|cost|weight|volume|mass|fun|func|fval|fobj|fcost|w"
    r"|obj(val|fun|func|fn)|(best|optimum|optimal)(cost|fitness|weight)|fit|o f)"
)
_FILLER = (
    r"(function|values?|results?|solutions?|score|found|obtained|total|final|target|design"
    r"|structur(al|e)|fabrication|manufacturing|production|construction|of|the|x"
    r"|spring|beam|vessel|truss|reducer|achieved|reported|attained)"
)
_OPTIMAL = r"(best|opt|optim(al|um|a|i[sz]ed)|min|minim(al|um)|lowest)"
_OF = rf"( ({_QUANTITY}|{_FILLER}|errors?|runs?))*"
_STD = (
    r"(std?|s ?d|stdev|stddev|stdv|σ|sigma|(std?|stand|standard) ?(dev|deviations?)|deviations?|dev"
    r"|标准差|desv(io|iaci[oó]n)?( (padr[aã]o|est[aá]ndar|est))?)"
)
_MEAN = r"(mean|average|avg|ave|aver|μ|平均值|均值|m[eé]dia|promedio)"
_PATTERNS = {
    "problem": r"((test|benchmark|design|engineering) )?(problems?|prob|pro|functions?|funct?|fun"
    r"|fcn|tf|instance)( (name|no|id))?",
    "label": r"(algorithms?|algo?|methods?|optimi[sz]ers?|approach(es)?|solvers?|techniques?|label"
    r"|name|authors?|researchers?|study|variants?|算法|algoritmos?|m[eé]todos?)"
    r"( name| refs?| references?| year)?",
    "mean±std": rf"{_MEAN}{_OF} ?(± ?)?{_STD}",
    "best": rf"(f ?)?(best( feasible| so far)?|min|minimum|lowest|最[小优好]值|mejor|melhor){_OF}",
    "median": rf"(f ?)?(median|med|中位数|mediana){_OF}",
    "mean": rf"(f ?)?{_MEAN}{_OF}",
    "worst": rf"(f ?)?(worst|worse|poorest|highest|max|maximum|最[大差]值|peor|pior){_OF}",
    "std": rf"(f ?)?{_STD}{_OF}",
    "performance": r"sp|succ(ess)? perf(ormance)?",
    "feasible": r"fr|f r|feas(ible|ibility)? (rate|ratio)"
    r"|((no|number) (of )?)?feasible (runs|solutions)",
    "success": r"sr|s r|succ(ess|essful)? (rate|ratio)|successes|success"
    r"|((no|number) (of )?)?successful runs",
    "runs": r"((n|no|num|number) (of )?)?(independent )?(runs|trials)|count",
    "optimum": rf"({_OPTIMAL}( {_FILLER})*|f ?\*|f x ?\*|values?|results?|score|y|w)",
    "f": rf"(({_OPTIMAL}|{_FILLER}|feasible) )*"
    rf"({_QUANTITY}|f ?opt|function value|target value|gear ratio error)"
    rf"( ({_QUANTITY}|{_FILLER}|{_OPTIMAL}))*",
    # Known to be no objective, so that leaving them unread leaves no f unchecked.
    "aside": r"[gh] ?[0-9]+( x)?|(.* )?(rank(ing)?|time|n?fes?|nfev|evals?|evaluations|iterations?"
    r"|year|refs?|references?|violations?|constraints?|known|seed|run|no|p value|feasible|variance"
    r"|initial|start(ing)?|infeasible|literature)( .*)?",
}
_NO_SOLUTION = r"(?<![a-z])(mean|avg|ave(rage)?|std|sd|init(ial)?|start|lower|upper)(?![a-z])"
VIOLATION = re.compile(r"(mean )?(c|v\W*|ν\W*|cv|mv|vio|inf\.?)|.*(violat|infeas).*", re.I)


def words_of(heading: str) -> str:
    text = re.sub(r"[\u0300-\u036f\u20d0-\u20ff→]", "", heading.lower())  # a vector's arrow
    return " ".join(re.sub(r"[^\w*±]|_", " ", text).split())


def variable(heading: str) -> int | None:
    """The index in x1, x_1, x(1), x[0] or x1 (A1), or in d (x1)."""
    index = r"(?<![a-z])x[ _(\[{]*([0-9]{1,4})(?![0-9])"
    text = heading.lower()
    found = re.findall(index, text) or re.findall(r"^var(?:iable)?[ _.]*([0-9]{1,4})$", text)
    if len(found) == 1 and not re.match(r"[fg][0-9]* ?\(", text):
        return int(found[0])
    return None


@lru_cache(4096)
def role(heading: str) -> str | None:
    """One of the keys of `_PATTERNS`, or x0, x1, ...; None for a heading that says nothing known.

    "f" is the objective. "optimum" and "best" are too, in a table of points that has no "f".
    """
    if len(heading) > 80:
        return None
    index = variable(heading)
    if index is not None:
        return "aside" if re.search(_NO_SOLUTION, heading.lower()) else f"x{index}"
    bare = re.sub(r"(?<=.)(\([^()]*\)|\[[^\]]*\])|, .*|/ ?(kg|lb|\$)", "", heading)  # units
    unranked = re.sub(r"\[[^\]]*\]$", "", heading)
    spaced = re.sub("(?<=[a-z]{3})(?=[A-Z])", " ", heading)
    for words in map(words_of, (heading, unmarked(heading), unranked, unmarked(bare), spaced)):
        for name, pattern in _PATTERNS.items():
            if re.fullmatch(pattern, words):
                return name
    return None


def role_among(heading: str, patterns: Mapping[str, str]) -> str | None:
    """The first of `patterns` that the heading's words match, or else its usual role."""
    words = words_of(re.sub("(?<=[a-z])(?=[A-Z])", " ", heading))
    own = (name for name, pattern in patterns.items() if re.fullmatch(pattern, words))
    return next(own, None) or role(heading)


def is_objective(heading: str) -> bool:
    """Whether the heading names f, in a table that has no better name for it."""
    return role(heading) in ("f", "optimum", "best")


def could_be_objective(heading: str) -> bool:
    """Whether a column that was not read may hold f all the same, as "Cost of the best run"."""
    pattern = r"\b(f|cost|weight|fitness|objective|volume|mass)\b"
    return role(heading) is None or bool(re.search(pattern, words_of(heading)))


def holds_values(name: str | None) -> bool:
    """Whether a role is one whose numbers are checked."""
    return name not in (None, "problem", "label", "aside")


def _lettered(headings: Sequence[str]) -> dict[str, int]:
    """Variables under another letter than x, such as z1, z2, ..., beside an objective."""
    matches = {heading: re.fullmatch("([hpyzHYZ])_?([1-9][0-9]?)", heading) for heading in headings}
    found = {heading: match for heading, match in matches.items() if match}
    if len(found) < 2 or len({match[1] for match in found.values()}) > 1:
        return {}
    if any(variable(heading) for heading in headings) or not any(map(is_objective, headings)):
        return {}
    return {heading: int(match[2]) for heading, match in found.items()}


def is_sense(cells: Sequence[str]) -> bool:
    """Whether a column says of each problem that it is minimised or maximised."""
    senses = [cell for cell in cells if cell.lower() in ("min", "max")]
    alternate = senses == senses[:2] * (len(senses) // 2) and len(set(senses)) == 2
    return len(senses) > max(2, sum(map(bool, cells)) - 3) and not alternate


@dataclass(frozen=True)
class Headings:
    """The roles of headings, given those that the user names as the variables and the objective."""

    variables: Sequence[str] = ()
    objective: str = ""

    def roles(self, cells: Sequence[str]) -> list[str | None]:
        texts = [cell if not is_number(cell) else "" for cell in cells]
        if any(text.lower().startswith("best feasible") for text in texts):  # then all are so
            texts = [re.sub(r"(?i)^(mean|average|median|worst) feasible", r"\1", t) for t in texts]
        given = {heading: k for k, heading in enumerate(self.variables, start=1)}
        if given and given.keys() <= set(cells):
            named = given
        else:
            named = by_usual_names(texts)[1] or _lettered(texts)
        roles: list[str | None] = []
        for cell, text in zip(cells, texts, strict=True):
            if cell in named:
                roles.append(f"x{named[cell]}")
            elif self.objective and cell.lower() == self.objective.lower():
                roles.append("chosen")
            else:
                roles.append(role(text))
        return roles

    def weight(self, cells: Sequence[str]) -> int:
        """How surely these cells are headings: 2 or more is sure."""
        if is_sense(cells):
            return 0
        found = set(self.roles(cells)) - {None}
        variables = sum(name[0] == "x" for name in map(str, found))
        others = found & {*STATISTICS, *RATES, "performance", "f", "chosen"}
        point = "f" in found and any(re.fullmatch(VARIABLES_HEADING, c, re.I) for c in cells[1:])
        weight = len(others)
        if variables > 1:
            weight += 3 * variables
        if "mean±std" in found or point:
            weight += 2
        return weight
