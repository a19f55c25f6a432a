"""Importance rows as a table for a person, as CSV or as JSON Lines."""

import csv
import io
import math
from collections.abc import Sequence

from streamcut.model.estimate import Importance
from streamcut.model.quoting import aligned, as_json, guarded, printable

FORMATS = ("text", "csv", "jsonl")
MEASURES = ("birnbaum", "criticality", "raw", "rrw")


def ranking(rows: Sequence[Importance], format: str) -> str:
    """Where nodes can fail, a last column tells them from arcs, whose names they may share."""
    kinds = ["kind"] if any(row.kind == "node" for row in rows) else []
    columns = ["component", *MEASURES, *kinds]
    table = [[getattr(row, column) for column in columns] for row in rows]
    if format == "jsonl":
        finite = ([None if cell == math.inf else cell for cell in row] for row in table)
        return "".join(as_json(dict(zip(columns, row, strict=True))) + "\n" for row in finite)
    if format == "csv":
        text = io.StringIO()
        cells = ([guarded(printable(name)), *rest] for name, *rest in table)
        csv.writer(text, lineterminator="\n").writerows([columns, *cells])
        return text.getvalue()
    lines = [columns] + [
        [str(name), *(f"{cell:.6g}" if isinstance(cell, float) else cell for cell in rest)]
        for name, *rest in table
    ]
    return aligned(lines)
