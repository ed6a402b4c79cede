"""The text of a piece of LaTeX. A macro that is not known stays, so its cell is no number."""

import re
from functools import cache

BREAK = "\u2028"  # between the lines of one cell

# Macros that only style or place their last argument, with the arguments to drop before it:
# { is required, [ and ( and * are optional.
_STYLES = {
    "": "text textbf textit textrm textsf texttt textsc textsl textup textnormal textmd emph mbox "
    "hbox fbox boxed underline uline mathbf mathrm mathit mathsf mathtt mathcal mathbb mathnormal "
    "bm boldsymbol pmb ensuremath operatorname vec hat tilde overrightarrow hl bf it rm sf tt sc "
    "em bfseries itshape mdseries upshape scshape rmfamily sffamily ttfamily normalfont boldmath "
    "unboldmath selectfont tiny scriptsize footnotesize small normalsize large Large centering "
    "raggedright raggedleft arraybackslash displaystyle textstyle scriptstyle left right big Big "
    "ul uuline llap rlap clap mathclap added DIFadd DIFaddFL pgfmathprintnumber "
    "bigl bigr relax protect strut noindent xspace hfill hfil robustify ignorespaces unskip",
    "[": "smash makecell thead shortstack num tablenum numprint np footnotemark bigstrut",
    "[[": "makebox framebox",
    "{": "label phantom hphantom vphantom tnote index setrow rowfont ref eqref fontseries "
    "mathversion tabincell adjustbox",
    "*{": "hspace vspace",
    "[{": "cellcolor textcolor color colorbox rotatebox footnote tablefootnote SetCell",
    "[{[[": "rowcolor",
    "{[": "scalebox",
    "{[[": "raisebox",
    "[[[{": "parbox",
    "*{{": "resizebox fontsize setlength",
    "[{{": "rule",
    "*[[{": "cite citep",
}
_ARGUMENTS = {name: spec for spec, names in _STYLES.items() for name in names.split()}
_TEXTS = {
    "textsuperscript": "^",
    "textsubscript": "_",
    "textminus": "-",
    "minus": "-",
    "mathminus": "-",
    "textpm": "±",
    "ast": "*",
    "min": "min",
    "max": "max",
    "ell": "l",
    "dag": "†",
    "ddag": "‡",
    "citet": "",
    "\\": BREAK,
    "newline": BREAK,
    "par": BREAK,
    "!": "",
    **dict.fromkeys([",", ";", ":", " ", "\n", "quad", "qquad", "thinspace"], " "),
    **dict.fromkeys("()[]'`\"^~-/", ""),
    **{sign: sign for sign in "%&#_*${}"},
}
_TOKEN = re.compile(r"\\([a-zA-Z]+|.)|---?|[{}$~]", re.S)
_CLOSING = {"{": "}", "[": "]", "(": ")"}


def tex_text(source: str) -> str:
    source = re.sub(r"\\(overline|bar) ?(\{f\}|f)", "mean f", source)
    source = re.sub(r"\\(overline|bar) ?(?=\{?(v|\\nu))", "", source)
    source = re.sub(r"\\(?:SI|qty)(?:\[[^\]]*\])?(\{[^{}]*\})\{([^{}]*)\}", _without_unit, source)
    source = re.sub(r"(?<=\\num\{)[^{}]*", lambda match: with_uncertainty(match[0]), source)
    parts = []
    at = 0
    while match := _TOKEN.search(source, at):
        parts.append(source[at : match.start()])
        name = match[1]
        at = match.end()
        if name in _ARGUMENTS:
            at = arguments(source, at, _ARGUMENTS[name])[1]
        elif name:
            parts.append(_TEXTS[name] if name in _TEXTS else _symbols().get(name, f"\\{name} "))
        else:
            glued = match[0] == "}" and re.match(r"[0-9]\}\{[0-9]", source[at - 2 : at + 2])
            parts.append("; " if glued else {"~": " ", "-": "-"}.get(match[0][0], ""))
    return re.sub(r"\s*([_^])\s*", r"\1", "".join([*parts, source[at:]]))


def _without_unit(match: re.Match[str]) -> str:
    sign = "%" if "percent" in match[2] or "%" in match[2] else ""
    return rf"\num{match[1]}{sign}"


def with_uncertainty(text: str) -> str:
    """siunitx writes 1.800 ± 0.030 as 1.800(30)."""
    match = re.fullmatch(r"\s*([-+]?[0-9]+\.([0-9]+)) ?\(([0-9]+)\) ?([eE][-+]?[0-9]+)?\s*", text)
    if not match:
        return text
    places = len(match[2])
    power = match[4] or ""
    digits = match[3].zfill(places + 1)
    return f"{match[1]}{power} ± {digits[:-places]}.{digits[-places:]}{power}"


def arguments(source: str, at: int, spec: str) -> tuple[list[str], int]:
    """The arguments that start at `at`, one for each sign of `spec`, and where they end."""
    found = []
    for sign in spec:
        start = at
        while source[start : start + 1].isspace():
            start += 1
        if not source.startswith(sign, start):
            token = re.compile(r"\\[a-zA-Z]+|[^&\\}]").match(source, start) if sign == "{" else None
            found.append(token[0] if token else "")
            at = token.end() if token else at
        elif sign == "*":
            found.append(sign)
            at = start + 1
        else:
            end = _closing(source, start)
            found.append(source[start + 1 : end])
            at = end + 1
    return found, at


def _closing(source: str, start: int) -> int:
    depth = 0
    for match in re.compile(r"\\.|[{}\])]", re.S).finditer(source, start + 1):
        if not depth and match[0] == _CLOSING[source[start]]:
            return match.start()
        if match[0] == "{":
            depth += 1
        elif match[0] == "}":
            depth -= 1

    return len(source)


@cache
def _symbols() -> dict[str, str]:
    """The macros that stand for one character, such as \\sigma and \\times."""
    from pylatexenc.latex2text import get_default_latex_context_db  # slow to import

    specs = get_default_latex_context_db().iter_macro_specs()
    texts = {spec.macroname: spec.simplify_repl for spec in specs}
    return {name: text for name, text in texts.items() if isinstance(text, str) and len(text) == 1}
