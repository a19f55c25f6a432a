"""A table of results in each format of text. Users' text stays text in all of them."""

import csv
import io
import math
from collections.abc import Callable
from itertools import accumulate
from typing import Any

from streamcut.base.columns import heading
from streamcut.base.interval import outward
from streamcut.base.quoting import aligned, as_item, as_json, as_word, guarded, printable
from streamcut.base.words import and_more
from streamcut.write.tables import NAMES, Table

WIDEST_LIST = 40  # characters. The other formats have all of a list.


def as_text(table: Table) -> str:
    headings = [heading(column, table.units.get(column)) for column in table.columns]
    return aligned([headings, *(list(map(_for_a_person, table.columns, row)) for row in table.rows)])


def _for_a_person(column: str, cell: object) -> str:
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, tuple):
        widths = accumulate(len(str(item)) + 1 for item in cell[:WIDEST_LIST])
        shown = max(sum(width <= WIDEST_LIST for width in widths), 1)
        return " ".join(map(as_word, cell[:shown])) + and_more(len(cell) - shown)
    if not isinstance(cell, float) or column in NAMES:
        return "" if cell is None else str(cell)
    if column.endswith(("_lower", "_upper")):
        return outward(cell, 6, is_upper=column.endswith("_upper"))
    return f"{cell:.6g}"


def _delimited(table: Table, delimiter: str) -> str:
    def cell(column: str, value: Any) -> Any:
        if value is None or (type(value) is float and column not in NAMES):  # most cells, so first
            return value
        if isinstance(value, tuple):
            return ";".join(map(as_item, value))
        return guarded(printable(value)) if column in NAMES or isinstance(value, str) else value

    text = io.StringIO()
    rows = (map(cell, table.columns, row) for row in table.rows)
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows([table.columns, *rows])
    return text.getvalue()


def _objects(table: Table) -> list[str]:
    finite = ([None if cell == math.inf else cell for cell in row] for row in table.rows)
    return [as_json(dict(zip(table.columns, row, strict=True))) for row in finite]


TEXTS: dict[str, Callable[[Table], str]] = {
    "text": as_text,
    "csv": lambda table: _delimited(table, ","),
    "tsv": lambda table: _delimited(table, "\t"),
    "jsonl": lambda table: "".join(line + "\n" for line in _objects(table)),
    "json": lambda table: "[" + ",\n ".join(_objects(table)) + "]\n",
}
