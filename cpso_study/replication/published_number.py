"""From the text of a published number to its value and its precision."""

import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from cpso_lite.errors import InputError

Comma = Literal["decimal", "thousands", "unknown"]  # what the comma in 1,234 means

# A PDF's minus sign is often copied as a character without a meaning. So are its × and ±.
_LOST_SIGN = re.compile("[\x01-\x08\x0e-\x1f\ufffd\ue000-\uf8ff]")
_UNSEEN = "\ufeff\u200b\u2060\u2061\u2062\xad"
_PLAIN = str.maketrans(
    dict.fromkeys("−–—‐‑‒˗⁃─➖", "-")
    | dict.fromkeys(_UNSEEN)
    | {"\U0001d455": "h"}  # TeX's italic h, which Unicode has elsewhere
    | {"\uf02d": "-", "\uf02b": "+", "\uf0b1": "±", "\uf0b4": "×"}  # of Word's font Symbol
)
_MARKS = re.compile(r"(\s*(\^?[*∗⋆†‡§¶#↑↓≈]+|\^ ?[a-z](,[a-z])*\)?|\^[+=~-]|\^?\([a-z+=≈~-]\)))+$")
_NUMBER = re.compile(
    r"(?P<digits>[+-]? ?[.,]?[0-9]+"
    r"(?:[.,][0-9]+|[ '][0-9]{3}(?![0-9])|(?<=[. ][0-9]{3}) [0-9]{1,2})*\.?)"
    r"(?: ?(?:e\^?|[×x*·⋅] ?10 ?(?:\^|\*\*)?) ?(?P<power>[+-]? ?[0-9]{1,3}|\([+-]?[0-9]{1,3}\)))?"
    r" ?(?P<percent>%)?(?:\^[0-9]\)?| ?[a-d]| [+=~-]| ?\[[0-9, -]+\])?"
)


@dataclass(frozen=True)
class PublishedNumber:
    """A number as a table publishes it, with its precision."""

    value: Decimal  # with the digits that it was written with; 92% is 92
    text: str
    percent: bool = False

    def __float__(self) -> float:
        return float(self.value)

    def __str__(self) -> str:
        return self.text

    @property
    def unit(self) -> float:
        """The place value of the last digit. A zero in scientific notation is exact."""
        if not self.value and re.search("[eE×]", self.text):
            return 0.0
        return 10.0 ** int(self.value.as_tuple().exponent)

    @property
    def last_digit(self) -> float:
        """Like `unit`, but a zero is as precise as any other number with its digits."""
        return float(Decimal(1).scaleb(int(self.value.as_tuple().exponent)))

    @property
    def unit_of_mean(self) -> float:
        """A bare 0 or -15 has lost its zeros: no mean is published to fewer than three digits."""
        if not re.fullmatch("-?[0-9]{1,2}", self.text):
            return self.unit
        return 10.0 ** (self.value.adjusted() - 2) if self.value else 0

    @property
    def share(self) -> float:
        """A rate as a fraction. One above 1 is a percentage, even without its sign."""
        return float(self.value / 100) if self.percent or self.value > 1 else float(self)


def plain(text: str) -> str:
    """With ordinary digits and minus signs, and a caret before a superscript."""
    # Normalising alone would run an exponent or a footnote into the digits before it.
    text = re.sub("(?<![⁻⁺⁰¹²³⁴-⁹])(?=[⁻⁺⁰¹²³⁴-⁹ᵃᵇᶜᵈᵉ①-⑳])", "^", text)
    text = re.sub("(?<=[0-9])(?=[₀-₉])", "_", text)
    return _LOST_SIGN.sub("?", unicodedata.normalize("NFKC", text).translate(_PLAIN))


def unmarked(text: str) -> str:
    """Less the footnote marks at its end."""
    return _MARKS.sub("", text)


def number(text: str, comma: Comma = "unknown", name: str = "") -> PublishedNumber:
    """The one number in a cleaned cell. Raises InputError, with `name` and the cause, if none."""
    try:
        return _number(text, comma)
    except InputError as error:
        raise InputError(f"{name} {error}".lstrip()) from None


def _number(text: str, comma: Comma) -> PublishedNumber:
    text = unmarked(str(text)).removeprefix("'").removeprefix("$").strip()
    match = _NUMBER.fullmatch(re.sub(r"^(-?)10\^", r"\g<1>1e", text.lower()))
    digits = _with_point(re.sub("[ ']", "", match["digits"]), comma) if match else ""
    if not match or digits.count(".") > 1:
        hint = " (a sign was lost in copying or saving: retype it)" if "?" in text else ""
        raise InputError(f"is {text!r:.40}, not a number{hint}")
    value = Decimal(f"{digits}e{re.sub('[ ()]', '', match['power'] or '0')}")
    if value.adjusted() > 150:
        raise InputError(f"is {text!r:.40}, too large a number")
    return PublishedNumber(value, text, bool(match["percent"]))


def _with_point(digits: str, comma: Comma) -> str:
    if re.fullmatch(r"[+-]?[0-9]{1,3}((,[0-9]{3})+\.[0-9]+|(,[0-9]{3}){2,})", digits):
        return digits.replace(",", "")
    if re.fullmatch(r"[+-]?[0-9]{1,3}(\.[0-9]{3})+,[0-9]+", digits):
        return digits.replace(".", "").replace(",", ".")
    if re.fullmatch(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}", digits) and comma != "decimal":
        if comma == "unknown":
            raise InputError(f"is {digits}, whose comma is ambiguous: use a decimal point")
        return digits.replace(",", "")
    return digits.replace(",", ".")
