"""Rows as a program prints them: `(1, 2)` on each line, or a whole list such as `[(1, 2), (2, 3)]`."""

import re

from streamcut.read.source import Source
from streamcut.read.tables.rows import Rows

_TUPLE = re.compile(r"[(\[]([^()\[\]{}]*,[^()\[\]{}]*)[)\]]")
_CELL = re.compile(r"""\s*(?:'([^']*)'|"([^"]*)"|([^,]*?))\s*(?:,|$)""")
_BETWEEN = " \t,;[]"


def tuples_of(source: Source) -> Rows | None:
    """None unless it holds nothing else."""
    rows = Rows(delimiter=",")
    for number, line in source.lines():
        if line.lstrip().startswith("#"):
            rows.comments.append((number, line.strip()))
            continue
        if _TUPLE.sub("", line).strip(_BETWEEN):
            return None
        for inside in _TUPLE.findall(line):
            rows.add(["".join(spellings) for spellings in _CELL.findall(inside)], number)
    # Two on every line are the ends of one arc, as the nodes of a lattice are.
    lines = list(dict.fromkeys(rows.lines))
    are_ends = len(lines) > 1 and rows.lines[::2] == rows.lines[1::2] == lines
    return rows if rows.cells and not are_ends else None
