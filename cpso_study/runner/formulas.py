"""TeX as MathML, which a browser draws without a script or a network."""

import re
from xml.etree import ElementTree

from latex2mathml.converter import convert

# Chromium ignores `columnalign`.
STYLE = """
math[display=block] { overflow: auto hidden; padding: 0.3em 0; }
mtd[columnalign="left"] { text-align: left; text-align: -webkit-left; }
mtd[columnalign="right"] { text-align: right; text-align: -webkit-right; padding-right: 0; }
mtd[columnalign="right"] + mtd { padding-left: 0; }
"""
# A browser would space |x| and 1/d like a + b, and sin x not at all.
BAR_OR_SLASH = re.compile(r"(<mo\b[^>]*)(?=>&#x0(?:007C|2016|002F);)")
FUNCTION = re.compile(r"<mi(?=>(?:sin|cos|tan|exp|ln|log)<)")


def mathml(tex: str, display: str) -> str | None:
    """`display` is "inline" or "block". None if some part of the formula would be garbled."""
    tex = re.sub(r"(\\(?:begin|end))\{aligned\}", r"\1{align*}", tex)
    tex = re.sub(r"\\tag\{([^{}]*)\}", r"\\qquad\\text{(\1)}", tex)
    try:
        markup = convert(tex, display=display)
        parts = ElementTree.fromstring(markup).itertext()
    except Exception:  # latex2mathml's errors have no common base
        return None
    if any(re.match(r"\\[a-zA-Z]", part) for part in parts):  # a command that it does not know
        return None
    markup = FUNCTION.sub('<mi style="padding: 0 0.17em"', markup)
    return BAR_OR_SLASH.sub(r'\1 lspace="0" rspace="0"', markup)
