"""Our own JSON Lines, CSV and Parquet, in which a cut is a record with named fields."""

import csv
import io
import json
import re
from collections.abc import Mapping
from typing import Any

from streamcut.base.errors import StreamcutError, require
from streamcut.base.listener import Listener
from streamcut.base.quoting import unguarded
from streamcut.model.lists import LIMITS_KEY, ListedCut, NodeName
from streamcut.read.cuts.lines import Cuts, LineError, Lines, cut_short, with_controls

MEMBERS = ("arcs", "nodes", "groups")
_UNREAD = {"levels": "a demand", "segments": "devices"}  # by field, what its cuts are of
_FIELDS = (*MEMBERS, *_UNREAD)
_SEMICOLON = re.compile(r"(?<!\\);")


def _cut_of(line: int, record: Mapping[str, Any]) -> ListedCut:
    for field, model in _UNREAD.items():
        if record.get(field):
            raise LineError(line, f"this cut has {field}. Lists of cuts for {model} cannot be read.")
    if record.keys().isdisjoint(MEMBERS):
        raise LineError(line, "this has no arcs, nodes or groups. Write the cuts again with those fields.")
    arcs, nodes, groups = (record.get(field) or [] for field in MEMBERS)
    if not (isinstance(arcs, list) and isinstance(nodes, list) and isinstance(groups, list)):
        raise LineError(line, 'a cut\'s members are a list. Write them as in: {"arcs": ["a1", "a2"]}')
    return ListedCut(line, (*map(str, arcs), *map(_node_name, nodes), *map(str, groups)))


def _node_name(node: Any) -> NodeName:
    """JSON has a list where the node is a tuple."""
    return NodeName(tuple(node) if isinstance(node, list) else node)


def json_lines(lines: Lines) -> Cuts:
    for line, text in lines:
        try:
            record = json.loads(text)
        except (ValueError, RecursionError):
            record = None
        if not isinstance(record, dict):
            raise LineError(line, "this is not a whole JSON object. If the file was cut off, write it again.")
        yield _cut_of(line, record)


def json_array(lines: Lines) -> Cuts:
    """The same records in one list. A record's number stands for its line."""
    numbers, texts = zip(*lines, strict=True)
    try:
        items = json.loads("\n".join(texts))
    except (ValueError, RecursionError) as error:
        line = numbers[min(getattr(error, "lineno", 1), len(numbers)) - 1]
        raise LineError(line, "this is not a whole JSON list. If it was cut off, write it again.") from None
    for number, record in enumerate(items, 1):
        yield _cut_of(number, record if isinstance(record, dict) else {})


def headings_of(text: str) -> tuple[list[str], str]:
    """A header's cells, and its delimiter. A spreadsheet may have saved our CSV with another."""
    delimiter = max(",;\t", key=text.count)
    return [cell.strip(' "').casefold().replace(" ", "_") for cell in text.split(delimiter)], delimiter


def table(lines: Lines) -> Cuts:
    _, header = next(lines)
    headings, delimiter = headings_of(header)
    for line, text in lines:
        cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
        if text == header or not any(cells):  # files that were joined, or a spreadsheet's empty row
            continue
        if any(cells[len(headings) :]):
            raise LineError(line, f"{len(cells)} cells under a header of {len(headings)}. Check the quotes.")
        named = dict(zip(headings, cells, strict=False))
        cut = _cut_of(line, {field: _names_in(cell) for field, cell in named.items() if field in _FIELDS})
        if not cut.members and named.get("order", "0") != "0":  # else it would pass for the empty cut
            raise LineError(line, "this row names no member. Fill it in, or remove it.")
        yield cut


def _names_in(cell: str) -> list[str]:
    """The reverse of `as_item`."""
    items = filter(None, map(str.strip, _SEMICOLON.split(cell)))
    return [with_controls(";".join(map(unguarded, item.split("\\;")))) for item in items]


def parquet(file: Any, origin: str, listener: Listener) -> Cuts:
    """A row's number stands for its line."""
    pyarrow = require("pyarrow", "parquet", "Reading Parquet")
    from pyarrow.parquet import ParquetFile

    try:
        # Its index is at its end, so a pipe must be read whole.
        opened = ParquetFile(file if file.seekable() else io.BytesIO(file.read()))
        if limits := (opened.metadata.metadata or {}).get(LIMITS_KEY.encode()):
            listener.note(cut_short(limits.decode(errors="replace"), origin))
        fields = [name for name in opened.schema_arrow.names if name in _FIELDS]
        rows = (row for batch in opened.iter_batches(4096, columns=fields) for row in batch.to_pylist())
        for number, row in enumerate(rows, 1):
            yield _cut_of(number, row)
    except pyarrow.ArrowException as error:
        raise StreamcutError(f"{origin}: damaged Parquet ({error}). Write it again.") from None
