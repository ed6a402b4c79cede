"""A LaTeX manuscript as one text: its files included, its macros expanded, its comments gone.

Every line stays a line, so that each has its place in a file. Nothing is run.
"""

import re
from dataclasses import dataclass, field
from pathlib import Path

from cpso_lite.errors import InputError
from cpso_tools.tables.cells import DECIMALS, has_decimals, holds_a_row
from cpso_tools.tables.formats.grid import HIDDEN, LINED_UP
from cpso_tools.tables.results import Unread
from cpso_tools.tables.spreadsheet import MAX_BYTES, decode, read_bytes
from cpso_tools.tables.tex_text import arguments

MAX_FILES = 500
MAX_DEPTH = 8  # of macros within macros
_COMMENT = re.compile(r"(\\.)|%.*")
_UNSET = re.compile(
    r"\\begin\{(comment|verbatim|lstlisting|filecontents\*?)\}.*?\\end\{\1\}"
    r"|(?<=\\end\{document\}).*|\\endinput\b.*",
    re.S,
)
_SWITCH = re.compile(
    r"\\newif\s*\\if([a-zA-Z]+)|\\(if[a-zA-Z]*|else|fi|[a-zA-Z]+(?:true|false))(?![a-zA-Z])"
)
_INPUT = re.compile(
    r"\\(?:(?:@@)?input|include|subfile|InputIfFileExists|expandableinput"
    r"|csname ?@@input ?\\endcsname)(?![a-zA-Z])\s*"
    r"(?:\{([^{}#]*)\}|([\w./-]+))|\\(?:sub)?import\{([^{}]*)\}\{([^{}]*)\}"
)
_DEFINITION = re.compile(
    r"\\(?:(?:re)?newcommand|providecommand|DeclareRobustCommand|newrobustcmd)\*?\s*"
    r"\{?\\([a-zA-Z]+)\s*\}?|\\[gex]?def\s*\\([a-zA-Z]+)\s*((?:#[0-9])*)(?=\{)"
)
_ALIAS = re.compile(r"\\let\s*(\\[a-zA-Z]+) *=? *(\\(?:text|math)[a-z]{2}|\\[a-z]{2}series)\b")
_PLAIN_COMMAND = re.compile(r"\\NewDocumentCommand *(\{?\\[a-zA-Z]+\}?) *\{([m ]*)\}")
_LINED_UP = re.compile(r"\\begin\{(verbatim|lstlisting|tabbing)\}.*?\\end\{\1\}", re.S)
_MACRO = re.compile(r"\\([a-zA-Z]+|.)")


def place(file: str, line: int) -> str:
    return f"{file}, line {line}" if file else f"line {line}"


@dataclass
class Source:
    folder: Path
    lines: list[str] = field(default_factory=list)
    origins: list[tuple[str, int]] = field(default_factory=list)  # each line's file and number
    left_out: list[Unread] = field(default_factory=list)
    switches: dict[str, bool] = field(default_factory=lambda: {"true": True, "false": False})
    files: int = 0
    size: int = 0

    def add(self, text: str, within: tuple[Path, ...], file: str = "") -> None:
        """`within` are the files that are being included, the manuscript's own first."""
        self.files += 1
        self.size += len(text)
        if self.files > MAX_FILES or self.size > MAX_BYTES:
            limit = f"{MAX_FILES} files or {MAX_BYTES // 10**6} MB"
            raise InputError(f"the manuscript includes more than the limit of {limit}")
        shown = _COMMENT.sub(lambda match: match[1] or "", text)
        for match in _LINED_UP.finditer(shown):
            if holds_a_row(re.sub(r"\\>|\t", " ", match[0])):
                where = place(file, shown.count("\n", 0, match.start()) + 1)
                self.left_out.append(Unread(f"from {where}", LINED_UP, like_results=True))
        shown = self._branches(_UNSET.sub(lambda match: _blank(match[0]), shown))
        hidden = []
        for k, (whole, line) in enumerate(zip(text.split("\n"), shown.split("\n"), strict=True), 1):
            lost = whole.replace(line, "", 1)
            if ("&" in lost and has_decimals(lost)) or _INPUT.search(lost):
                hidden.append(k)
            at = 0
            for match in _INPUT.finditer(line):
                self._append(line[at : match.start()], file, k)
                self._include("".join(filter(None, match.groups())), within, place(file, k))
                at = match.end()
            self._append(line[at:], file, k)
        firsts = [k for k in hidden if k - 1 not in hidden]
        self.left_out += [Unread(f"from {place(file, k)}", HIDDEN) for k in firsts]

    def lost_in(self, text: str) -> list[Unread]:
        """The files that macros include, and the rows that they swallow, by the expanded `text`."""
        shown = {*DECIMALS.findall(text)}
        rows = {k for k, line in enumerate(self.lines) if "&" in line}
        rows = {k for k in rows if {*DECIMALS.findall(self.lines[k])} - shown}
        firsts = [place(*self.origins[k]) for k in sorted(rows) if k - 1 not in rows]
        names = ("".join(filter(None, match.groups())) for match in _INPUT.finditer(text))
        reason = "a macro includes it: verify that file too"
        files = [Unread(repr(name), reason, like_results=True) for name in names]
        return files + [Unread(f"from {first}", HIDDEN) for first in firsts]

    def _append(self, line: str, file: str, number: int) -> None:
        self.lines.append(line)
        self.origins.append((file, number))

    def _include(self, name: str, within: tuple[Path, ...], where: str) -> None:
        name = name.strip().strip('"')
        reason = "it is not in the manuscript's folder"
        for folder in dict.fromkeys([self.folder, within[-1].parent]):
            for path in (folder / f"{name}.tex", folder / name):
                try:
                    path = path.resolve()
                    if not path.is_relative_to(self.folder) or not path.is_file():
                        continue
                except (OSError, ValueError, RuntimeError):  # no name that a file can have
                    continue
                if path not in within:
                    text = re.sub(r"\r\n?", "\n", decode(read_bytes(path)))
                    self.add(text, (*within, path), path.relative_to(self.folder).as_posix())
                    return
                reason = "it includes itself"
        self.left_out.append(Unread(f"{name!r}, named in {where}", reason, like_results=True))

    def _branches(self, text: str) -> str:
        """Less the branches of \\iffalse, and of the manuscript's own switches, that are off."""
        parts = []
        at = 0
        open_ifs: list[bool | None] = []  # None for a condition that we cannot evaluate
        for match in _SWITCH.finditer(text):
            before = text[at : match.start()]
            parts.append(_blank(before) if False in open_ifs else before)
            parts.append(self._apply_switch(match, open_ifs))
            at = match.end()
        parts.append(_blank(text[at:]) if False in open_ifs else text[at:])
        return "".join(parts)

    def _apply_switch(self, match: re.Match[str], open_ifs: list[bool | None]) -> str:
        """Brings `open_ifs` and the switches up to date. Returns what stays of the macro's text."""
        name = match[2] or ""
        switch = re.sub("(true|false)$", "", name)
        following = match.string[match.end() : match.end() + 3]
        is_shown = False not in open_ifs
        if match[1]:
            self.switches[match[1]] = False
        elif name.startswith("if") and name != "iff" and not following.startswith("{"):
            is_zero = name == "if" and re.match(r" ?0\s", following)
            open_ifs.append(False if is_zero else self.switches.get(name[2:]))
            if is_shown and open_ifs[-1] is None:
                return match[0]
        elif name == "else" and open_ifs:
            if open_ifs[-1] is not None:
                open_ifs[-1] = not open_ifs[-1]
        elif name == "fi" and open_ifs:
            open_ifs.pop()
        elif is_shown and switch in self.switches:
            self.switches[switch] = name.endswith("true")
        elif is_shown:
            return match[0]
        return _blank(match[0])


def _blank(text: str) -> str:
    return "\n" * text.count("\n")


@dataclass(frozen=True)
class _Macro:
    spec: str  # of its arguments
    default: str
    body: str


def expanded(text: str) -> str:
    """With the macros of \\newcommand and \\def replaced, each from its definition on."""
    text = _ALIAS.sub(r"\\def\1{\2}", text)
    text = _PLAIN_COMMAND.sub(lambda m: rf"\newcommand{m[1]}[{m[2].count('m')}]", text)
    return _expanded(text, {}, 0, [MAX_BYTES])


def _expanded(text: str, macros: dict[str, _Macro], depth: int, room: list[int]) -> str:
    parts = []
    at = 0
    while match := _MACRO.search(text, at):
        parts.append(text[at : match.start()])
        at = match.end()
        new = match[0]
        if definition := _DEFINITION.match(text, match.start()):
            macro, at = _defined(text, definition)
            name = definition[1] or definition[2]
            if name not in macros or match[1] != "providecommand":
                macros[name] = macro
            new = ""
        elif match[1] in macros and depth < MAX_DEPTH:
            body, at = _applied(macros[match[1]], text, at)
            room[0] -= len(body) + 100
            if room[0] < 0:
                raise InputError(f"the macros expand to above the limit of {MAX_BYTES // 10**6} MB")
            new = _expanded(body, macros, depth + 1, room)
            if re.search(r"\\[a-zA-Z]+$", new[-40:]):
                new += " "  # or the macro's name would run into the text after it
        lost = text.count("\n", match.start(), at) - new.count("\n")
        parts.append(new.replace("\n", " ", -lost) if lost < 0 else new + "\n" * lost)
    return "".join([*parts, text[at:]])


def _defined(text: str, definition: re.Match[str]) -> tuple[_Macro, int]:
    """The macro whose definition starts with this match, and where that ends."""
    (size, default, body), end = arguments(text, definition.end(), "[[{")
    optional = text.count("[", definition.end(), end - len(body) - 1) > 1
    count = int(size) if size.isdecimal() and len(size) == 1 else len(definition[3] or "") // 2
    spec = "[" + "{" * (count - 1) if optional else "{" * count
    return _Macro(spec, default, body), end


def _applied(macro: _Macro, text: str, at: int) -> tuple[str, int]:
    """Its body with the arguments that start at `at`, and where they end."""
    values, end = arguments(text, at, macro.spec)
    if macro.spec.startswith("["):
        values[0] = values[0] or macro.default
    pieces = re.split("#([1-9])", macro.body.replace("\n", " "))
    pieces[1::2] = ["".join(values[int(k) - 1 : int(k)]) for k in pieces[1::2]]
    return "".join(pieces), end
