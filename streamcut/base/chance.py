"""A component's chance to work and to fail, each at full precision."""

import math
import re
from decimal import Context, Decimal
from typing import Any

from streamcut.base.errors import StreamcutError, shown

Chance = tuple[float, float]  # (p, q)

_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d{1,4})?", re.ASCII)
PLAIN = re.compile(r"[0-9]{1,30}(?:\.[0-9]{1,30})?")  # most numbers, which need none of the rules
_CLOCK = re.compile(r"(?:(\d{1,6}) days?,? )?(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?", re.ASCII)
_DECIMALS = Context(prec=60)


def parse_number(text: str) -> Decimal | None:
    """Read `0.9`, `0,9`, `1e-3` or `99.9%`. None if the text is no number."""
    text = text.strip().replace("\N{MINUS SIGN}", "-")
    digits = text.removesuffix("%").rstrip()
    if len(digits) > 400 or not _NUMBER.fullmatch(digits):
        return None
    number = Decimal(digits.replace(",", "."))
    return number.scaleb(-2, _DECIMALS) if text.endswith("%") else number


def from_p(value: Any, what: str = "p") -> Chance:
    """The chance of a component that works with probability `value`, a number or its text."""
    if isinstance(value, str) and value[:2] == "0." and len(value) < 40 and value[2:].isdecimal():
        whole, part = 10 ** (len(value) - 2), int(value[2:])  # the common case, without the cost of Decimal
        return part / whole, (whole - part) / whole
    number: Any = parse_number(value) if isinstance(value, str) else value
    try:
        valid = not isinstance(number, bool) and bool(0 <= number <= 1)
    except (TypeError, ValueError, ArithmeticError):
        valid = False
    if not valid:
        raise StreamcutError(
            f"{what} is {shown(value)}, which is not a probability. "
            "Write a number from 0 to 1, such as 0.99, or a percentage, such as 99%."
        )
    p = abs(float(number))
    if isinstance(number, Decimal):
        return p, float(_DECIMALS.subtract(1, number))
    q = float(1 - number)
    # The float 0.9 stands for the decimal, whose complement is 0.1 and not 0.09999999999999998.
    return (p, round(q, 4)) if round(p, 4) == p and isinstance(number, float) else (p, q)


def from_q(value: Any, what: str = "q") -> Chance:
    q, p = from_p(value, what)
    return p, q


def from_repair(mtbf: Any, mttr: Any) -> Chance:
    """The availability of a component, from its mean times between failures and to repair."""
    up, down = quantity(mtbf, "mtbf"), quantity(mttr, "mttr")
    if not 0 < up + down < math.inf:
        raise StreamcutError("mtbf and mttr must add up to a time above 0. Correct one of them.")
    return up / (up + down), down / (up + down)


def log_works(chance: Chance) -> float:
    p, q = chance
    if q < 0.5:  # the smaller of the two is the more precise
        return math.log1p(-q)
    return math.log(p) if p else -math.inf


def agree(q: float, other: float) -> bool:
    """Whether two chances to fail are the same, but for a file's rounding."""
    return math.isclose(q, other, rel_tol=1e-3, abs_tol=1e-15)


def from_fields(p: Any = None, q: Any = None, mtbf: Any = None, mttr: Any = None) -> Chance | None:
    """The chance that these fields give, or None if they give none. Fields that disagree are an error."""
    chances = []
    if q is not None:
        chances.append(from_q(q))
    if p is not None:
        chances.append(from_p(p))
    if mtbf is not None and mttr is not None:
        chances.append(from_repair(mtbf, mttr))
    for _, other in chances[1:]:
        if not agree(other, chances[0][1]):
            raise StreamcutError(
                f"the probability is given twice, and the chances of failure {chances[0][1]:g} and "
                f"{other:g} disagree. Keep one of p, q, or mtbf with mttr."
            )
    if p is not None and q is not None and chances[0][1] > 0.5:
        return chances[1]  # the smaller of the two has the more digits
    return chances[0] if chances else None


def refuse_thousands(value: Any, what: str) -> None:
    if isinstance(value, str) and re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+", value.strip()):
        raise StreamcutError(
            f"{what} is {shown(value)}, where the comma may mark thousands or decimals. "
            "Write it without a thousands mark, and with a point for decimals."
        )


def clock_hours(value: Any) -> float | None:
    """Of a timedelta, or of a time as a spreadsheet or pandas writes it: `4:30`, or `1 days 04:30:00`."""
    if hasattr(value, "total_seconds"):
        return quantity(value.total_seconds() / 3600, "the time")
    if not (match := isinstance(value, str) and ":" in value and _CLOCK.fullmatch(value.strip())):
        return None
    return sum(
        float(part or 0) * size for part, size in zip(match.groups(), (24, 1, 1 / 60, 1 / 3600), strict=True)
    )


def one_number(value: Any, what: str) -> float:
    """An option's quantity. A comma in it is a decimal mark, unless it could as well part two numbers."""
    if isinstance(value, str) and re.fullmatch(r"[1-9]\d*,([1-9]\d*0|[1-9]\d{3,})", value.strip()):
        raise StreamcutError(f"{what} is {shown(value)}, and takes one number. For decimals, write a point.")
    return quantity(value, what)


def hours(value: Any, what: str) -> float:
    return one_number(value, what) if (clock := clock_hours(value)) is None else clock


def quantity(value: Any, what: str, signed: bool = False) -> float:
    """A time, a rate or the like: a finite number that only if `signed` may be negative."""
    if type(value) is float and 0 <= value < math.inf:
        return value
    if isinstance(value, str) and PLAIN.fullmatch(value):
        return float(value)
    refuse_thousands(value, what)
    number: Any = parse_number(value) if isinstance(value, str) and "%" not in value else value
    try:
        if not isinstance(number, bool):
            number = float(number)
            if math.isfinite(number) and (signed or number >= 0):
                return number
    except (TypeError, ValueError, OverflowError):
        pass
    kind = "a plain number" if signed else "a plain number from 0 up"
    raise StreamcutError(f"{what} is {shown(value)}. Write {kind}, such as 12.5.")
