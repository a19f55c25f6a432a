"""GML, as the Topology Zoo, NetworkX, igraph and yEd write it.

NetworkX's reader is not used: it refuses undeclared parallel edges and repeated labels, and names no line.
"""

import html
import re
from collections.abc import Iterator
from typing import Any

from streamcut.base.errors import shown
from streamcut.base.spelling import flag
from streamcut.read import limits
from streamcut.read.attributes import Attributed
from streamcut.read.builder import Builder
from streamcut.read.drawings import as_drawn, drop_boxes
from streamcut.read.source import Source
from streamcut.read.values import label, truth

_GAP = r"(?:\s|#[^\n]*)*+"
_ENTRY = re.compile(
    rf'{_GAP}(?:(\])|([^\s\[\]"#]++){_GAP}(?:(\[)|"([^"]*+)"|([^\s\[\]"]++))|(\Z)|(.))', re.DOTALL
)
_ENTITY = re.compile(r"&(#\d{1,7}|#[xX][0-9a-fA-F]{1,6}|\w{2,10});")

Record = dict[str, Any]


def read(source: Source, builder: Builder) -> None:
    builder.locate = lambda offset: f"line {source.line_at(offset)}"
    graph = Attributed(builder)
    own: Record | None = None
    boxes: list[Any] = []
    by_yed = re.match(r'\s*Creator\s+"yFiles', source.text)
    for kind, record, offset in _records(source.text, builder):
        if kind == "graph":
            if own is not None:
                raise builder.error(offset, "a second graph starts here. Keep one network in a file.")
            own = record
        elif kind == "node":
            node = _end(record, "id", builder, offset)
            graphics = record.get("graphics")
            if record.get("isGroup") == "1":
                boxes.append(node)
            graph.add_node(node, (graphics if isinstance(graphics, dict) else {}) | record, offset)
        else:
            ends = [_end(record, key, builder, offset) for key in ("source", "target")]
            one_way = None
            drawn = record.get("graphics")
            if by_yed and isinstance(drawn, dict):
                both = drawn.get("arrow") == "both"
                tail = both or drawn.get("arrow") == "first" or drawn.get("sourceArrow", "none") != "none"
                head = both or drawn.get("arrow") == "last" or drawn.get("targetArrow", "none") != "none"
                ends, one_way = as_drawn(ends, tail, head)
            graph.add_arc(ends[0], ends[1], record, offset, one_way)
    if own is None:
        raise builder.error(
            None, f"there is no 'graph [ ... ]' in it. Check the file, or give {flag.input_format}."
        )
    builder.check_ends_declared()
    drop_boxes(boxes, builder)
    with builder.at(None):
        builder.directed = truth(own.get("directed", 0), "directed")
    _name_nodes_by_labels(builder)
    graph.finish(own)


def _end(record: Record, key: str, builder: Builder, offset: int) -> Any:
    value = record.pop(key, None)
    if not isinstance(value, str):
        raise builder.error(offset, f"this needs exactly one '{key}'. Write it as in: {key} 3")
    return label(value.strip())


def _records(text: str, builder: Builder) -> Iterator[tuple[str, Record, int]]:
    """Each node and edge as it closes, then its graph with what else that holds."""
    record: Record = {}
    stack: list[tuple[str, Record, int]] = []
    for count, match in enumerate(_ENTRY.finditer(text)):
        closes, key, opens, quoted, word, end, stray = match.groups()
        if opens:
            stack.append((key, record, match.start(2)))
            record = {}
            if len(stack) > limits.MOST_NESTING:
                raise limits.too_deep(builder.place(match.start(2)))
        elif closes and stack:
            inner = record
            key, record, offset = stack.pop()
            path = [name.lower() for name, _, _ in stack[:2]] + [key.lower()]
            if path in (["graph"], ["graph", "node"], ["graph", "edge"]):
                yield path[-1], inner, offset
            else:
                _put(record, key, inner)
        elif key:
            _put(record, key, word or _ENTITY.sub(lambda entity: html.unescape(entity[0]), quoted))
        elif closes or stray:
            at = match.end() - 1
            found = shown(text[at : at + 20].partition("\n")[0])
            raise builder.error(
                at, f"expected a key and its value, and found {found}. Check the quotes and brackets."
            )
        elif end is not None and stack:
            raise builder.error(
                stack[-1][2], f"'{stack[-1][0]} [' is never closed. Add ], or get the whole file."
            )
        if count > limits.MOST_VALUES:
            raise limits.too_large(builder.origin, "values", limits.MOST_VALUES)


def _put(record: Record, key: str, value: Any) -> None:
    """A key that is repeated holds a list."""
    if key not in record:
        record[key] = value
    elif isinstance(record[key], list):
        record[key].append(value)
    else:
        record[key] = [record[key], value]


def _name_nodes_by_labels(builder: Builder) -> None:
    """GML's ids are mere numbers, so nodes go by their labels where those tell them all apart."""
    names = {node: label(builder.labels[node]) if node in builder.labels else node for node in builder.nodes}
    if not builder.labels or len(set(names.values())) < len(names):
        return
    builder.file_ids = {name: node for node, name in names.items()}
    builder.labels = {}
    builder.nodes = {names[node]: spot for node, spot in builder.nodes.items()}
    builder.node_chances = {names[node]: chance for node, chance in builder.node_chances.items()}
    builder.node_data = {names[node]: data for node, data in builder.node_data.items()}
    builder.idle_nodes = [names[node] for node in builder.idle_nodes]
    builder.positions = {names[node]: position for node, position in builder.positions.items()}
    builder.arcs.tails = [names[node] for node in builder.arcs.tails]
    builder.arcs.heads = [names[node] for node in builder.arcs.heads]
