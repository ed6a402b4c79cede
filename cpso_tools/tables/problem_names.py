"""How papers name the problems and their variables."""

import re
from collections.abc import Sequence
from functools import lru_cache

from cpso_lite.errors import InputError
from cpso_lite.problems import PROBLEMS, get_problem

NAMES = {  # RC15 and so on are the ids of CEC 2020
    "spring": r"\brc ?17\b|(?<!off)spring(?!er)|tension\W*(and |or )?compression|\bt/?cs(dp?)?\b",
    "truss": r"\brc ?20\b|truss|(three|3)\W*bar|\btbt(dp?)?\b",
    "pressure-vessel": r"\brc ?18\b|vessel|\bpvdp?\b",
    "welded-beam": r"\brc ?19\b|weld(ed|ing)?\W*beam|\bwelded\b|\bwbdp?\b",
    "speed-reducer": r"\brc ?15\b|reducer|golinski|\bsrdp?\b",
    "gear-train": r"\brc ?31\b|gear\W*train|\bgtdp?\b",
    "cantilever": r"cantilever|\bcbdp?\b",
}
_TRANSLATED = {  # Chinese, Spanish and Portuguese
    "spring": r"弹簧|\bresorte|\bmola\b",
    "truss": r"三杆桁架|tr[eê]s barras",
    "pressure-vessel": r"压力容器|(recipiente|vaso|tanque) (a|de) press?(i[oó]n|[aã]o)",
    "welded-beam": r"焊接梁|viga soldada",
    "speed-reducer": r"减速器|reduc?tor de velocidad",
}
NAMES |= {name: f"{NAMES[name]}|{pattern}" for name, pattern in _TRANSLATED.items()}
# Other problems that have a word in common with ours.
_NAMESAKES = re.compile(
    r"(?<![0-9])(?!3\W*bar)[0-9]+\W*bar|\b(two|four|five|six|ten|\w+teen|twenty\W*\w*)\W*bar"
    r"|planetary|stepped\W*cantilever|cantilever\W*stepped|belleville|(dis[ck]|leaf) spring"
    r"|(multi|bi)\W*objective|case (2|ii)\b"
)
_OTHERS = re.compile(
    r"\bi\W?beam|bearing|clutch|brake|tubular|piston|gripper|pulley|bulkhead|side.impact|concrete"
)
WITHOUT_OPTIMUM = re.compile("C(0[1-9]|1[0-9]|2[0-8])", re.I)  # the suites of CEC 2010 and 2017
_CONSTRAINTS = r"constraints? (values? |functions? )?\(?g ?[1-9]\b"
VARIABLES = {
    "spring": [
        "d|(?i:dw|w|wire.*)",
        "D|(?i:dm|dc|(mean|coil).*dia(meter|\\.)?)",
        "(?i:[npl]|n[ac]|.*coils)",
    ],
    "truss": ["(?i:a1(=a3)?)", "(?i:a2)"],
    "pressure-vessel": ["(?i:ts|shell.*)", "(?i:th|head.*)", "(?i:r|.*radius)", "(?i:l|length)"],
    "welded-beam": ["(?i:h)", "(?i:l|ℓ)", "(?i:t)", "(?i:b)"],
    "speed-reducer": [
        "(?i:b)",
        "(?i:m)",
        "(?i:[zp])",
        *(f"(?i:{v})" for v in ("l1", "l2", "d1", "d2")),
    ],
    "gear-train": ["(?i:[ntzη]a)", "(?i:[ntzη]b)", "(?i:[ntzη][cd])", "(?i:[ntzη][df])"],
}


def named_in(text: str) -> list[str]:
    """The ids of the problems that a title mentions."""
    text = text.lower().replace("_", " ")
    numbered = [
        f"g{int(k):02}"
        for k in re.findall(r"(?<![\w-])g ?([0-9]{1,2})(?![\w(])(?!-[a-fh-z])", text)
    ]
    designs = [name for name, pattern in NAMES.items() if re.search(pattern, text)]
    if re.search(_CONSTRAINTS, text):
        numbered = []
    if _NAMESAKES.search(text):
        designs = []
    return [name for name in dict.fromkeys(numbered + designs) if name in PROBLEMS]


@lru_cache(4096)
def id_of(text: str) -> str | None:
    """The problem that a cell, a title or an option names, if it names one."""
    try:
        return get_problem(text).name
    except InputError:
        names = named_in(text)
    if names == ["pressure-vessel"] and re.search("(?i)continuous", text):
        return "pressure-vessel-continuous"
    return names[0] if len(names) == 1 else None


def canonical(text: str) -> str:
    """The id, or the text if it names none. Words stay where they tell the formulation."""
    name = id_of(text)
    cec = re.search(r"(?i)\brc ?31\b", text)
    if name and cec:
        return cec[0]
    if name == "welded-beam" and re.search(r"(?i)\bolder\b", text):
        return "older welded beam"
    if name and name.startswith("pressure-vessel") and name != text.lower():
        spelled = re.sub(r"multiples? of|0\.0625", "discrete", text.lower())
        kind = re.search("continuous|discrete|stepped|integer", spelled)
        return f"pressure vessel {kind[0]}" if kind else "pressure vessel"
    return name or str(text)


def is_problem(text: str) -> bool:
    """Whether a label names a problem: one of ours, or another, such as F7 or RC12."""
    numbered = re.fullmatch(r"(?i)(f|c|rc|tf|cf|cec|problem|function)[ _]?[0-9]{1,2}", text)
    return bool(numbered or named_in(text) or other_design(text))


def other_design(text: str) -> str:
    """The words by which a title names one of the usual designs that are not ours."""
    found = _NAMESAKES.search(text.lower()) or _OTHERS.search(text.lower())
    return found[0] if found else ""


def by_usual_names(headings: Sequence[str]) -> tuple[str, dict[str, int]]:
    """The design all of whose variables are among the headings, and the index of each heading."""
    spellings = {heading: _spellings(heading) for heading in headings if heading}
    if any("A4" in names for names in spellings.values()):  # a truss of more bars than ours
        return "", {}
    for name, patterns in VARIABLES.items():
        found: dict[str, int] = {}
        for index, pattern in enumerate(patterns, start=1):
            free = (heading for heading in spellings if heading not in found)
            fits = (h for h in free if any(re.fullmatch(pattern, s) for s in spellings[h]))
            heading = next(fits, None)
            if heading is None:
                break
            found[heading] = index
        else:
            return name, found
    return "", {}


def _spellings(heading: str) -> list[str]:
    """ "Wire diameter, d (in)" and "x1 (d)" both hold the name d."""
    parts = re.split(r"[()\[\],:=/]", re.sub(r"\((m|in|cm|mm)\)", "", heading))
    words = heading.split()
    return [re.sub(r"[\s_{}*^]", "", part) for part in [heading, *parts, *words[1:][-1:]]]
