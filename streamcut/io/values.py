"""Single values as files spell them."""

import math
import re
from typing import Any

from streamcut.model.errors import StreamcutError, shown
from streamcut.model.network import Node

_PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")
_YES = ("true", "yes", "y", "1", "1.0", "on", "x", "directed", "one-way", "one way", "oneway")
_NO = ("false", "no", "n", "0", "0.0", "off", "undirected", "two-way", "two way", "both", "mutual")
BLANKS = frozenset(("", "-", "NA", "N/A", "n/a", "#N/A", "null", "NULL", "None"))


def label(text: str) -> Node:
    """An integer where it is written as one plainly, else the text."""
    return int(text) if _PLAIN_INTEGER.fullmatch(text) else text


def whole_number(text: str) -> int | None:
    return int(text) if text.isascii() and text.isdigit() and len(text) < 19 else None


def flag(value: Any, what: str) -> bool:
    text = str(value).strip().casefold()
    if text not in _YES + _NO:
        raise StreamcutError(f"{what} is {shown(value)}. Write true or false.")
    return text in _YES


def position(x: Any, y: Any) -> tuple[float, float] | None:
    """None unless both are finite numbers. A node can do without a position."""
    try:
        point = float(x), float(y)
    except (TypeError, ValueError, OverflowError):
        return None
    return point if math.isfinite(point[0] + point[1]) else None
