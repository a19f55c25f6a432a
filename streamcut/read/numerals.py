"""Numbers as people write them: with marks for thousands, a decimal comma, or a unit after them."""

import re
from collections.abc import Iterable

from streamcut.base.chance import PLAIN
from streamcut.base.errors import StreamcutError, shown

_NUMERAL = re.compile(
    r"([+\-\N{MINUS SIGN}]?[.,]?\d(?:[\d.,]|[\s'\N{RIGHT SINGLE QUOTATION "
    r"MARK}](?=\d{3}(?!\d)))*)([eE][+-]?\d+)?\s*(.*)",
    re.S,
)
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")  # 1.250 and 1,250 are each two numbers
_WRITTEN = {
    ".": re.compile(r"\d*\.?\d*|[1-9]\d{0,2}([, ]\d{3})+(\.\d*)?"),
    ",": re.compile(r"\d*,?\d*|[1-9]\d{0,2}([. ]\d{3})+(,\d*)?"),
}


def _parts(text: str) -> tuple[str, str, str, str] | None:
    """The sign, the digits with their marks, the exponent and the unit."""
    if len(text) > 400 or not (match := _NUMERAL.fullmatch(text.strip())):
        return None
    digits = match[1].lstrip("+-\N{MINUS SIGN}")
    return match[1].removesuffix(digits), re.sub(r"[^\d.,]", " ", digits), match[2] or "", match[3]


def _marks_of(digits: str) -> list[str]:
    return [mark for mark, form in _WRITTEN.items() if form.fullmatch(digits)]


def decimal_marks(texts: Iterable[str]) -> set[str]:
    """The decimal marks that some text can only be read with."""
    found = (
        _marks_of(parts[1]) for text in texts if ("." in text or "," in text) and (parts := _parts(text))
    )
    return {marks[0] for marks in found if len(marks) == 1}


def is_two_numbers(text: str) -> bool:
    return bool((parts := _parts(text)) and not parts[2] and _EITHER.fullmatch(parts[1]))


def plain_number(text: str, what: str, mark: str | None) -> tuple[str, str]:
    """The number as Python writes it, and its unit. `mark` is the file's decimal mark: None if in doubt."""
    if mark == "." and PLAIN.fullmatch(text):
        return text, ""
    if not (parts := _parts(text)) or not (marks := _marks_of(parts[1])):
        return text, ""
    sign, digits, exponent, unit = parts
    if is_two_numbers(text) and mark is None:
        raise StreamcutError(
            f"{what} is {shown(text)}, where the {'comma' if ',' in digits else 'point'} may mark thousands "
            f"or decimals. Write it without a thousands mark, or with a fourth decimal."
        )
    if mark not in marks or exponent:  # the number itself says more than the file's habit
        mark = "," if "," in digits and "," in marks else marks[0]
    return sign + re.sub(rf"[^\d{mark}]", "", digits).replace(",", ".") + exponent, unit
