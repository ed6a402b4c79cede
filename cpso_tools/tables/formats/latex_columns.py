"""What a LaTeX table's column specification adds to its cells."""

import re
from typing import NamedTuple

from cpso_tools.tables.cells import tidy
from cpso_tools.tables.formats.grid import MAX_SPAN
from cpso_tools.tables.tex_text import arguments, tex_text

MAX_STEPS = 5000  # a specification may repeat, or be defined by, itself
_ARGUMENTS = {"p": "{", "m": "{", "b": "{", "w": "{{", "W": "{{", "D": "{{{"}


class ColumnSpec(NamedTuple):
    before: str = ""  # >{...}
    after: str = ""  # <{...}
    glue: str = ""  # @{...} at its left, which makes it one number with the column there
    is_siunitx: bool = False

    @property
    def is_hidden(self) -> bool:
        return "\\setbox" in self.before

    def around(self, source: str) -> str:
        """Only signs and powers matter; the rest is style, whatever macros it uses."""
        before, after = (
            re.sub(r"\\let.*|\\(?!times|pm)[a-zA-Z]+(\{[^{}]*\})*", "", part) for part in self[:2]
        )
        return f"{before}{source.strip()}{after}" if source.strip() else ""


def column_specs(spec: str, manuscript: str) -> list[ColumnSpec]:
    if keyed := re.search(r"colspec\s*=", spec):
        spec = arguments(spec, keyed.end(), "{")[0][0]
    columns: list[ColumnSpec] = []
    coming = ColumnSpec()
    for _ in range(MAX_STEPS):
        spec = spec.lstrip(" \n|:")
        if not spec or len(columns) > MAX_SPAN:
            break
        letter = spec[0]
        rest = spec[1:]
        own = re.search(rf"\\newcolumntype\s*\{{{re.escape(letter)}\}}", manuscript)
        if own:
            (size, body), _ = arguments(manuscript, own.end(), "[{")
            at = arguments(rest, 0, "{" * (int(size[0]) if size.isdecimal() else 0))[1]
            spec = re.sub("#[0-9]", "0", body) + rest[at:]
        elif letter == "*":
            (times, body), at = arguments(rest, 0, "{{")
            spec = body * min(int(times[:4]) if times.isdecimal() else 1, MAX_SPAN) + rest[at:]
        elif letter in "><@!":
            (body,), at = arguments(rest, 0, "{")
            spec = rest[at:]
            if letter == ">":
                coming = coming._replace(before=body)
            elif letter == "<" and columns:
                columns[-1] = columns[-1]._replace(after=body)
            elif glue := _glue(body):
                coming = coming._replace(glue=glue)
        else:
            signs = _ARGUMENTS.get(letter, "[{" if re.match(r"\s*\{", rest) else "[")
            spec = rest[arguments(rest, 0, signs)[1] :]
            columns.append(coming._replace(is_siunitx=letter == "S"))
            coming = ColumnSpec()
        spec = spec[:MAX_STEPS]
    return columns


def _glue(source: str) -> str:
    """What stands between two columns, if it makes one number of them."""
    text = tidy(tex_text(source))
    return text if re.fullmatch(r"[.,±eE]|× ?10\^?", text) else ""
