"""What the text around a table says of it: the problem, the runs and the budget."""

import re
from collections.abc import Sequence

from cpso_lite.errors import InputError
from cpso_tools.tables.cells import number
from cpso_tools.tables.problem_names import by_usual_names, canonical, named_in, other_design

EVALUATIONS = r"\b(n?fes?|evals?|evaluations)\b"
# "Table 3: Results" and "TABLE IV", but not "Table 3 shows".
CAPTION = re.compile(
    r"(?P<name>(?i:table|tab\.|tabla|tabela|表) ?(?:[A-Z]\.?)?(?:[0-9]+(?:[.-][0-9]+)?|[IVXL]+\b))"
    r"(?:\s*$|\s*[:.|(-]|\s*[^\sa-z,0-9)])"
)
_SPELLED = {"ten": 10, "twenty": 20, "twenty-five": 25, "thirty": 30, "fifty": 50}
_RUNS = re.compile(
    rf"(?<![\w.,/=-])(?<!best )([1-9][0-9]{{0,3}}|{'|'.join(_SPELLED)})[ -]"
    r"((independent|separate|different|repeated) )?"
    r"(runs|trials|times(?= (?:for|on|independ)|[.,]))\b"
    r"|\b(?:independent runs|number of runs|runs)(?: is|[ |:=]*[|:=]) *"
    r"([1-9][0-9]{0,3})\b(?![.,][0-9])",
    re.I,
)
_AMOUNT = r"[0-9]+(?:[,. ][0-9]+)*(?: ?(?:e\+?|[×x*·] ?10\^?|\^)[0-9]{1,2})?"
_BUDGET = re.compile(
    rf"(?<![\w.,])({_AMOUNT}) ?(?:(?:function|fitness|objective) ){{0,2}}{EVALUATIONS}"
    rf"|(?:max_?)?(?:n?fes?|evaluations) ?[=:] ?({_AMOUNT})",
    re.I,
)


def problem(title: str, headings: Sequence[str]) -> tuple[str, str]:
    """The problem of entries that name none, and a sentence on where it comes from."""
    design = by_usual_names(headings)[0]
    for line in reversed(title.split("\n")):
        names = named_in(line)
        if len(names) == 1 and not other_design(line):
            return canonical(line), f"{canonical(line)}, from the title"
        if len(names) > 1 and not design:
            return "", f"the title names {' and '.join(names)}: choose one with --problem"
        if other := other_design(line):  # whatever the heading of the section above it says
            return other, "the title names a problem that is not known (--problem overrides)"
    if design:
        source = f"{design}, from the names of its variables (--problem overrides)"
        return canonical(design.replace("-", " ")), source
    return "", "the table names no problem that is known: give --problem"


def promises_results(caption: str) -> bool:
    return bool(named_in(caption) or re.search("(?i)results?\\b|statistic|solutions?\\b", caption))


def is_of_no_solutions(title: str) -> bool:
    """Whether a caption announces starting points or means of points, and nothing better."""
    caption = title.rpartition("\n")[2].lower()
    subject = (
        r"(initial|starting) (point|design|guess|solution|population|value)"
        r"|(mean|average) (values? of (the )?)?((design|decision) )?(variable|point|position)"
    )
    better = r"best|final|optim(al|um|i[sz]ed)|result|obtained|found|different|various|from|with"
    return bool(re.search(subject, caption)) and not re.search(better, caption)


def spread_is_deviation(title: str) -> bool:
    """Whether what follows a ± may be taken for a standard deviation."""
    other = r"(?i:standard errors?|confidence|s\.e\.|interquartile|variance)|\b(SEM?|CI|IQR)\b"
    return not re.search(other, title) or bool(re.search(r"(?i)deviation|\bst?d\b", title))


def runs(text: str) -> int | None:
    """The number of runs, if the text gives one and no other."""
    counts = (match[1] or match[5] for match in _RUNS.finditer(" ".join(text.split())))
    found = {_SPELLED.get(count.lower()) or int(count) for count in counts}

    return found.pop() if len(found) == 1 else None


def budget(title: str) -> int | None:
    """The most evaluations that a title mentions: the others are checkpoints."""
    amounts = [evaluations(match[1] or match[3]) for match in _BUDGET.finditer(title)]
    return max(filter(None, amounts), default=None)


def evaluations(text: str) -> int | None:
    """The count in a label such as 5×10^3, 50,000 or FES = 5e5."""
    try:
        bare = re.sub(rf"(?i)(?<![a-z]){EVALUATIONS[2:]}|[=:]", "", text).strip()
        bare = re.sub(r"(?<=[×x*] 10) (?=[0-9]$)|(?<=[×x*]10) (?=[0-9]$)", "^", bare)
        bare = re.sub(r" ?[×x*] ?1?(?=e\+?[0-9])", "", bare)
        value = number(bare, "thousands").value
    except InputError:
        return None
    return int(value) if value == int(value) and 100 <= value < 10**15 else None
