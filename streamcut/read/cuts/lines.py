"""What the layouts of text share."""

import re
from collections.abc import Iterable, Iterator

from streamcut.base.errors import shown
from streamcut.base.notes import Note, warning
from streamcut.base.quoting import printable
from streamcut.model.lists import ListedCut

Lines = Iterator[tuple[int, str]]  # each with its number
Cuts = Iterator[ListedCut]
NEGATIONS = ("/", "~", "!", "\N{NOT SIGN}")
_CONTROL = re.compile(r"\\u([0-9a-f]{4})")


class LineError(Exception):
    """Whoever has opened the file adds its name."""

    def __init__(self, line: int, text: str) -> None:
        self.line = line
        self.text = text


def negated(line: int, name: str) -> LineError:
    return LineError(
        line,
        f"{shown(name)} is a negated event, and a cut holds only failures. "
        "Export the minimal cut sets, and not the prime implicants.",
    )


def cut_short(limits: str, origin: str) -> Note:
    return warning(f"this list was written with {printable(limits)}, so it may lack cuts.", origin)


def plain_cut(line: int, names: Iterable[str]) -> ListedCut:
    """Of names that stand without quotes, where a sign before one negates it."""
    members = tuple(filter(None, map(str.strip, names)))
    for name in members:
        if name.startswith(NEGATIONS):
            raise negated(line, name)
    return ListedCut(line, members)


def with_controls(name: str) -> str:
    """Our text and CSV spell a control character out."""
    return _CONTROL.sub(lambda match: chr(int(match[1], 16)), name) if "\\u" in name else name
