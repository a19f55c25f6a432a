"""Counts the arcs, nodes and values of a large file before it is parsed, to refuse it in seconds.

Every count is too low if anything, so nothing within the limits is refused. The parsers keep the limits too.
"""

import re
from itertools import islice

from streamcut.base.errors import StreamcutError
from streamcut.read import limits
from streamcut.read.builder import Builder
from streamcut.read.source import Source

_ITEM = rb"\s*+(?:\[[^\[\]]*+\]|\{(?:[^{}]++|\{[^{}]*+\})*+\}|\"[^\"]*+\"|[\w.-]++)\s*+,"
_LINE = rb"\s*+(?:[;%#][^\n]*+\s*+)*+[^\s\[\])][^\n]*+"
_YAML_ITEM = rb"(?:" + _ITEM + rb"|\s*+-[^\n]*+(?:\n[ \t]++[^\s-][^\n]*+)*+)"
_ARC_KEY, _NODE_KEY = rb"\b(?:arcs|edges|links)[\"']?\s*+:\s*+\[?", rb"\bnodes[\"']?\s*+:\s*+\[?"

# By format: what opens a run of arcs or nodes, and one of them. Without an opening, they may be anywhere.
_ARCS = {
    "json": (_ARC_KEY, _ITEM),
    "yaml": (_ARC_KEY, _YAML_ITEM),
    "graphml": (None, rb"<edge\s"),
    "gml": (None, rb"edge\s*+\["),
    "dimacs": (None, rb"\n[ae][ \t]"),
    "relnet": (None, rb"\ne[ \t]"),
    "epanet": (rb"\[(?i:PIPES|PUMPS|VALVES)\]", _LINE),
    "sndlib": (rb"LINKS[ \t]*+\(", _LINE),
    "matpower": (rb"branch\s*+=\s*+\[", rb"\s*+(?:%[^\n]*+\s*+)*+[^\s\];][^\n;\]]*+;?"),
}
_NODES = {
    "json": (_NODE_KEY, _ITEM),
    "yaml": (_NODE_KEY, _YAML_ITEM),
    "graphml": (None, rb"<node\s"),
    "gml": (None, rb"node\s*+\["),
    "epanet": (rb"\[(?i:JUNCTIONS)\]", _LINE),
    "sndlib": (rb"NODES[ \t]*+\(", _LINE),
    "matpower": (rb"bus\s*+=\s*+\[", _ARCS["matpower"][1]),
}
_ROW = (None, rb"\n[ \t,;|]*+(?!//)[^\s#%,;|]")
_HEADING_ROWS = 60


def check_size(source: Source, format: str | None) -> None:
    if (
        format in ("excel", "gis", "pandapower", "power-grid-model")
        or len(source.data) < 2 * limits.MOST_ARCS
    ):
        return
    data = source.text.encode(errors="replace") if b"\0" in source.data[:400] else source.data
    if data.count(b"\n") > limits.MOST_VALUES:
        raise limits.too_large(source.origin, "lines", limits.MOST_VALUES)
    if format in ("json", "yaml") and _are_few(data):
        return
    arcs = _ARCS.get(format or "")
    if _exceeds(
        data, *(arcs or _ROW), limits.MOST_ARCS + (0 if arcs else _heading_rows(source, data, format))
    ):
        raise limits.too_large(source.origin, "arcs", limits.MOST_ARCS)
    if format in _NODES and _exceeds(data, *_NODES[format], limits.MOST_NODES):
        raise limits.too_large(source.origin, "nodes", limits.MOST_NODES)
    if len(data) > limits.MOST_VALUES:
        if format == "graphml":
            values = data.count(b"<") / 2  # each has a tag to open it and one to close it
        elif format in ("json", "yaml"):
            values = data.count(b",")
        else:
            values = max(map(data.count, b",;|\t"))
        if values > limits.MOST_VALUES:
            raise limits.too_large(source.origin, "values" if arcs else "cells", limits.MOST_VALUES)
        if not arcs and _exceeds(data, rb"\A", rb"\s*+\S++", limits.MOST_VALUES):
            raise limits.too_large(source.origin, "cells", limits.MOST_VALUES)


def _are_few(data: bytes) -> bool:
    """Each item of a list has a comma or a dash, and those are counted far sooner."""
    return data.count(b",") + data.count(b"-") <= min(limits.MOST_ARCS, limits.MOST_NODES, limits.MOST_VALUES)


def _heading_rows(source: Source, data: bytes, format: str | None) -> int:
    """How many of the rows that `_ROW` finds are no arcs. It misses the first line, so that may be -1."""
    if format not in (None, "edgelist"):
        return _HEADING_ROWS
    from streamcut.read.tables.header import take_header
    from streamcut.read.tables.rows import rows_of

    start = data[: data.rfind(b"\n", 0, 1 << 16) + 1]
    builder = Builder(source.origin, {}, "edgelist")
    try:
        rows = rows_of(Source(source.origin, start), builder)
        take_header(rows, builder)
    except StreamcutError:
        return _HEADING_ROWS
    return len(re.findall(_ROW[1], start)) - len(rows.cells)


def _exceeds(data: bytes, opening: bytes | None, item: bytes, most: int) -> bool:
    if opening is None:
        return next(islice(re.finditer(item, data), most, None), None) is not None
    return re.search(rb"%s(?:%s){%d}+" % (opening, item, most + 1), data) is not None
