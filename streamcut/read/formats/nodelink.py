"""Node-link JSON, as NetworkX and D3 write it."""

import json
import re
from collections.abc import Callable, Container
from contextlib import suppress
from functools import cache
from itertools import accumulate, count
from operator import invert
from typing import Any

from streamcut.base.errors import StreamcutError, shown
from streamcut.model.network import Node
from streamcut.read import limits
from streamcut.read.attributes import Attributed
from streamcut.read.builder import Builder
from streamcut.read.fields import Fields, read_fields
from streamcut.read.formats.uniform import (
    JSON_SCALAR,
    MARKER,
    Run,
    described,
    ends_of,
    uniform_run,
)
from streamcut.read.kernels.numbers import plain_chances, plain_integers
from streamcut.read.source import Source
from streamcut.read.tables.columns import Column
from streamcut.read.values import truth

_STRING = r'"(?:[^"\\]++|\\.)*+"?'
_TOKEN = re.compile(rf"{_STRING}|[\[\]{{}},]", re.DOTALL)
_DEEPER = {"[": 1, "{": 1, "]": -1, "}": -1}
_FLAT_RECORDS = re.compile(rf'(?:\{{(?:[^][{{}}"]++|{_STRING})*+\}}[\s,]*+)++', re.DOTALL)


class _Decimals(str):
    """A number with a fraction, kept as text so that 1 - p loses no digits."""


def read(source: Source, builder: Builder) -> None:
    document, run = _parsed(source, builder)
    keys = [
        key
        for key in ("links", "edges")
        if isinstance(document, dict) and isinstance(document.get(key), list)
    ]
    key = next((key for key in keys if document[key]), keys[0] if keys else None)
    if isinstance(document, dict) and ("arcs" in document or (key and _has_pairs(document[key]))):
        from streamcut.read.formats import yaml

        builder.format = "yaml"  # streamcut's own layout, in JSON's syntax
        return yaml.read_with(run, source, builder)
    if key is None or not isinstance(document.get("nodes", []), list):
        raise builder.error(
            None, "this JSON has no list of 'links' or 'edges'. Write it with node_link_data."
        )
    if all(document.get(other) for other in ("links", "edges")) and document["links"] != document["edges"]:
        raise builder.error(None, "this JSON has both 'links' and 'edges'. Remove one.")
    # A spot is a link's index, or the complement of a node's.
    builder.locate = lambda spot: _place(source, key if spot >= 0 else "nodes", max(spot, ~spot))
    graph = Attributed(builder)
    nodes = _read_nodes(document.get("nodes", []), graph)
    _read_links(document[key], nodes, graph, run)
    with builder.at(None):
        builder.directed = truth(document.get("directed", False), "directed")
    for name, rows in document.items():
        if name not in ("nodes", "links", "edges", "demands", "devices") and isinstance(rows, list):
            table = [
                list(row.values()) if isinstance(row, dict) else row
                for row in rows
                if isinstance(row, dict | list)
            ]
            builder.unread.append(
                (f"its list {shown(name)}", table, f"Move it into {shown(key)}, or remove it.")
            )
    own = document.get("graph")
    own = {
        name: document[name] for name in ("name", "source", "sink", "devices", "demands") if name in document
    } | (own if isinstance(own, dict) else {})
    for name in ("source", "sink", "target"):
        if isinstance(own.get(name), list) and _node(own[name]) in builder.nodes:
            own[name] = _node(own[name])
    return graph.finish(own)


def _parsed(source: Source, builder: Builder) -> tuple[Any, Run | None]:
    """The document, without its run of arcs if it has one."""
    if run := uniform_run(source.text, JSON_SCALAR):
        with suppress(StreamcutError):
            document = parse(Source(source.origin, run.text.encode(errors="surrogatepass")), builder)
            lists = [
                key for key in ("arcs", "links", "edges") if isinstance(document, dict) and key in document
            ]
            if (
                len(lists) == 1
                and isinstance(document[lists[0]], list)
                and document[lists[0]][1:2] == [MARKER]
            ):
                return document, run
    return parse(source, builder), None


def _has_pairs(links: list[Any]) -> bool:
    return bool(links) and isinstance(links[0], list)


def parse(source: Source, builder: Builder) -> Any:
    text = source.text
    if text.count(",") > 4 * limits.MOST_VALUES:
        raise limits.too_large(source.origin, "values", limits.MOST_VALUES)
    brackets = re.sub(rf'{_STRING}|[^"\[\]{{}}]++', "", text, flags=re.DOTALL)
    if len(brackets) > 2 * limits.MOST_VALUES:
        raise limits.too_large(source.origin, "values", limits.MOST_VALUES)
    if max(accumulate(map(_DEEPER.__getitem__, brackets), initial=0)) > limits.MOST_NESTING:
        raise limits.too_deep(source.origin)

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        record = dict(pairs)
        if len(record) < len(pairs):
            raise _repeated_key(source, builder)
        return record

    try:
        return json.loads(text, object_pairs_hook=unique, parse_float=_Decimals, parse_constant=_Decimals)
    except json.JSONDecodeError as error:
        raise builder.error(
            error.lineno, f"not valid JSON: {error.msg}. Check the commas, quotes and brackets."
        ) from None
    except StreamcutError:
        raise
    except ValueError:
        raise builder.error(
            None, "a number in it has thousands of digits. Shorten it, or quote it."
        ) from None


def _repeated_key(source: Source, builder: Builder) -> StreamcutError:
    stack: list[dict[str, int]] = []
    for token in _TOKEN.finditer(source.text):
        if token[0] == "{":
            stack.append({})
        elif token[0] == "}":
            stack.pop()
        elif token[0][0] == '"' and source.text[token.end() : token.end() + 80].lstrip()[:1] == ":":
            key = json.loads(token[0])
            if key in stack[-1]:
                line = source.line_at(token.start())
                first = source.line_at(stack[-1][key])
                return builder.error(line, f"the key {shown(key)} is already at line {first}. Remove one.")
            stack[-1][key] = token.start()
    return builder.error(None, "an object has a key twice. Remove one.")


def _place(source: Source, key: str, index: int) -> str:
    """The line of an element of a list at the top. It is sought only for a message."""
    depth = 0
    last_key = ""
    seen = 0
    end = 0
    while token := _TOKEN.search(source.text, end):
        text = token[0]
        end = token.end()
        if depth == 2 and last_key == f'"{key}"':
            if seen == index:
                return f"line {source.line_at(token.start())} ({key}[{index}])"
            seen += text == ","
        elif depth == 2 and (others := _FLAT_RECORDS.match(source.text, token.start())):
            end = others.end()
            continue
        if depth == 1 and text[0] == '"':
            last_key = text
        depth += _DEEPER.get(text, 0)
    return f"{key}[{index}]"


def _node(value: Any) -> Node:
    if type(value) is int:  # the usual case, of which there may be millions
        return value
    if isinstance(value, list):
        return tuple(map(_node, value))
    if isinstance(value, dict):  # D3 puts the node itself in a link
        return _node(value.get("id"))
    return str(value) if isinstance(value, _Decimals | bool) else value


def _bare_ids(records: list[Any]) -> list[Node] | None:
    """If each node is just an id of its own, as millions may be."""
    if set(map(type, records)) != {dict} or set(map(len, records)) != {1} or len(records) > limits.MOST_NODES:
        return None
    ids = [record.get("id") for record in records]
    are_plain = set(map(type, ids)) <= {int, str}
    return ids if are_plain and len(set(ids)) == len(ids) else None


def _read_nodes(records: list[Any], graph: Attributed) -> list[Node]:
    if ids := _bare_ids(records):
        graph.builder.nodes = dict(zip(ids, map(invert, count()), strict=False))
        return ids
    nodes = []
    for index, record in enumerate(records):
        record = record if isinstance(record, dict) else {"id": record}
        nodes.append(_node(record["id"] if "id" in record else record.get("name", index)))
        if nodes[-1] is None:
            raise graph.builder.error(~index, "a node's id is null. Give it a name or a number.")
        graph.add_node(nodes[-1], {} if len(record) == 1 and "id" in record else record, ~index)
    return nodes


def _value_of(written: str) -> Any:
    """As `parse` gives a value of a run."""
    if written[0] == '"':
        return written[1:-1]
    return int(written) if written.isdigit() else _Decimals(written)


def _keys_of_the_ends(keys: Container[str]) -> tuple[str, str]:
    return ("source", "target") if "source" in keys else ("from", "to")


def _read_run(run: Run, graph: Attributed, end: Callable[[Any], Node]) -> None:
    """The link before it is of its shape, and has been read in full."""
    builder = graph.builder
    cells = dict(zip(run.keys, run.columns, strict=True))
    written = [cells.pop(key) for key in _keys_of_the_ends(run.keys)]
    tails, heads = map(plain_integers, written)
    if not (tails and heads and builder.declares(tails, heads)):
        tails, heads = ends_of(written[0], written[1], lambda text: end(_value_of(text)))
    spots = range(len(graph.ids), len(graph.ids) + len(tails))
    if (columns := _data_columns(cells, graph)) is not None:
        graph.repeat_last_arc(tails=tails, heads=heads, spots=spots, **columns)
        return
    for tail, head, spot, *values in zip(tails, heads, spots, *cells.values(), strict=True):
        graph.add_arc(tail, head, dict(zip(cells, map(_value_of, values), strict=True)), spot)


def _data_columns(cells: dict[str, list[str]], graph: Attributed) -> dict[str, list[Any]] | None:
    """Those of `Arcs`. None if the links must be read one by one: they say more, or one has an error."""
    by_key = graph.data_columns(tuple(cells))
    if by_key is None:
        return None
    if not by_key:
        return {}
    by_role = {str(column.role): column for column in by_key.values()}
    written = [cells[key] for key in by_key]
    if by_role == {"p": Column("p")} and (chances := plain_chances(written[0])):
        return {"chances": chances}

    def read(values: tuple[str, ...]) -> Fields:
        return read_fields(dict(zip(by_role, map(_value_of, values), strict=True)), by_role)

    try:
        return described(written, read)
    except StreamcutError:
        return None


def _read_links(records: list[Any], nodes: list[Node], graph: Attributed, run: Run | None) -> None:
    builder = graph.builder
    by_index = not any(isinstance(node, int) or str(node).isdigit() for node in nodes)  # as in early D3

    @cache
    def by_text() -> dict[str, Node]:
        return dict(zip(map(str, nodes), nodes, strict=True))

    def end(value: Any) -> Node:
        node = _node(value)
        if by_index and isinstance(node, int) and 0 <= node < len(nodes):
            return nodes[node]
        return node if node in builder.nodes else by_text().setdefault(str(node), node)

    for record in records:
        if run and record == MARKER:
            _read_run(run, graph, end)
            continue
        index = len(graph.ids)
        names = _keys_of_the_ends(record if isinstance(record, dict) else ())
        if not isinstance(record, dict) or any(record.get(name) is None for name in names):
            raise builder.error(index, 'a link needs both ends. Write it as in: {"source": 1, "target": 2}')
        graph.add_arc(end(record.pop(names[0])), end(record.pop(names[1])), record, index)
    if nodes:
        builder.check_ends_declared()
