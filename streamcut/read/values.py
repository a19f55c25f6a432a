"""Single values as files spell them."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from streamcut.base.errors import StreamcutError, shown
from streamcut.model.network import Node
from streamcut.read import words

_PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")
_YES = words.YES | {"on", "x", "directed", "oneway"}
_NO = words.NO | {"off", "undirected", "twoway", "both", "mutual"}
BLANKS = frozenset(("", "-", "NA", "N/A", "n/a", "#N/A", "null", "NULL", "None"))
SHEET_ERRORS = frozenset("#REF! #VALUE! #DIV/0! #NAME? #NUM! #NULL! #N/A #SPILL! #CALC!".split())  # noqa: SIM905


def is_blank(value: Any) -> bool:
    return value is None or (isinstance(value, str) and value in BLANKS)


def starts_comment(cell: str) -> bool:
    return cell[:1] == "#" and cell not in SHEET_ERRORS


def names_in(value: Any) -> tuple[str, ...]:
    """A list, or names parted by semicolons, commas or bars. Spaces part only numbers, as in `3 17`."""
    if isinstance(value, list | tuple | set | frozenset):
        names = [str(name) for name in value]
        return tuple(sorted(names) if isinstance(value, set | frozenset) else dict.fromkeys(names))
    text = re.sub(r"^(\d+)\.0$", r"\1", str(value).strip("[] "))
    names = text.split() if re.fullmatch(r"[\d\s]+", text) else re.split("[;,|]", text)
    return tuple(dict.fromkeys(filter(None, (name.strip(" '\"") for name in names))))


def is_units_or_totals(row: list[str], key: str, is_first: bool) -> bool:
    """Whether a row holds units or totals, in a table whose rows have one name each."""
    if re.fullmatch(r"(?i)(grand )?(total|sum)s?:?", key or next(filter(None, row), "")):
        return not is_first
    return is_first and key in ("", "-") and not any(re.fullmatch(r"[\d.,]+", cell) for cell in row)


def serves(value: Any, role: str) -> bool | None:
    """Whether a status means in service. `open` cannot tell: a pipe then carries, and a switch does not."""
    text = _word(value)
    if text in words.YES or text in words.NO or (text == "x" and role == "out of service"):
        return (text in words.NO) == (role == "out of service")
    if text in words.SERVING:
        return True
    return False if text in words.IDLE else None


def rarer_state(texts: Sequence[str], role: str) -> str | None:
    """The rarest of the words that cannot tell, such as `open`, if some other value is more common."""
    counts = Counter(text for text in texts if text not in BLANKS)
    unclear = [text for text in counts if serves(text, role) is None]
    of_states = [text for text in unclear if _word(text) in words.UNUSUAL_STATES]
    rarest = min(of_states or unclear, key=counts.__getitem__, default=None)
    return rarest if rarest and counts[rarest] < max(counts.values()) else None


@lru_cache(maxsize=256)
def _plain(text: str) -> str:
    return text if text[:1] == "-" else words.plain(text)


def _word(value: Any) -> str:
    return _plain(str(value))


def label(text: str) -> Node:
    """An integer where it is written as one plainly, else the text."""
    return int(text) if _PLAIN_INTEGER.fullmatch(text) else text


def whole_number(text: str) -> int | None:
    return int(text) if text.isascii() and text.isdigit() and len(text) < 19 else None


def truth(value: Any, what: str) -> bool:
    text = _word(value)
    if text not in _YES and text not in _NO:
        raise StreamcutError(f"{what} is {shown(value)}. Write true or false.")
    return text in _YES


def position(x: Any, y: Any) -> tuple[float, float] | None:
    """None unless both are finite numbers. A node can do without a position."""
    try:
        point = float(x), float(y)
    except (TypeError, ValueError, OverflowError):
        return None
    return point if math.isfinite(point[0] + point[1]) else None
