"""Cuts as lines: JSON Lines, CSV and plain text. Each name is encoded once, and a kernel joins them."""

import json
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from streamcut.base.quoting import as_item, as_json, as_word
from streamcut.model.network import Arc
from streamcut.model.problem import Problem
from streamcut.write.fields import field_named
from streamcut.write.kernels.lines import Speller
from streamcut.write.layout import Layout, layout_of

Items = list[str | None]


class Syntax(NamedTuple):
    name: Callable[[Any], str]
    edge: Callable[[Arc, str, str], str]  # from the arc, and its ends as `name` spells them
    between_items: str
    between_fields: str


def _json_edge(arc: Arc, u: str, v: str) -> str:
    return f"[{u},{v}]" if arc.key is None else as_json(arc.edge)


def _plain_edge(arc: Arc, u: str, v: str) -> str:
    return f"{u}{'->' if arc.directed else '--'}{v}"


def _csv_name(name: Any) -> str:
    return as_item(name).replace('"', '""')


SYNTAXES = {
    "jsonl": Syntax(as_json, _json_edge, ",", ","),
    "csv": Syntax(_csv_name, _plain_edge, ";", ","),
    "text": Syntax(as_word, _plain_edge, " ", "\t"),
}


def header(layout: Layout) -> bytes:
    return (",".join(layout.fields) + "\n").encode() if layout.format == "csv" else b""


def dict_encoder(problem: Problem) -> Callable[[bytes], Any]:
    """A function from a batch of one cut to its line of JSON Lines, as a dict."""
    encode = encoder(problem, layout_of(problem, None, "jsonl", None))
    return lambda batch: json.loads(bytes(encode(batch)))


def encoder(problem: Problem, layout: Layout) -> Callable[[bytes], memoryview]:
    """A function from a batch to its lines. Threads may share it."""
    syntax = SYNTAXES[layout.format]
    spell = _spellers(problem, syntax)
    fields = []
    streams: list[Callable[[bytes], bytes]] = []  # for each field that the cut's own items do not give
    pending, ending = ("{", "}\n") if layout.format == "jsonl" else ("", "\n")
    for number, field in enumerate(map(field_named, layout.fields)):
        kind = field.type
        cells = field.cells(problem)
        items: Items = []
        if field.is_list:
            kind = "list" if cells.numbers else "items"
            items = [None] * (cells.size or len(problem.items.names))
            items[cells.shown.start : cells.shown.stop] = map(
                spell[field.type], map(cells.value, cells.shown)
            )
            if cells.numbers:
                streams.append(cells.numbers)
        elif kind == "number":
            streams.append(partial(_as_strings, cells))
        opening, closing = _brackets(layout, field.name, field.is_list, items)
        separator = syntax.between_fields if number else ""
        prefix = pending + separator + opening
        encoded = [None if item is None else item.encode() for item in items]
        fields.append((kind, prefix.encode(), encoded, syntax.between_items.encode()))
        pending = closing
    weights = problem.items.weights if "probability" in layout.fields else [0] * len(problem.items.names)
    speller = Speller(fields, (pending + ending).encode(), weights)
    return lambda batch: speller.spell(batch, [stream(batch) for stream in streams])


def _as_strings(numbers: Callable[[bytes], list[float]], batch: bytes) -> bytes:
    return "".join(f"{number!r}\0" for number in numbers(batch)).encode()


def _spellers(problem: Problem, syntax: Syntax) -> dict[str, Callable[[Any], str]]:
    """The function that spells a list's values, by their type."""
    nodes = {node: syntax.name(node) for node in problem.network.nodes}

    def component(described: tuple[Any, bool, Any]) -> str:
        name, is_node, level = described
        return f"[{nodes[name]}]" if is_node else syntax.name(name) + ("" if level is None else f"={level}")

    return {
        "text": syntax.name,
        "node": nodes.__getitem__,
        "edge": lambda arc: syntax.edge(arc, nodes[arc.u], nodes[arc.v]),
        "level": repr,
        "component": component,
    }


def _brackets(layout: Layout, field: str, is_list: bool, items: Items) -> tuple[str, str]:
    if layout.format == "jsonl":
        return (f'"{field}":[', "]") if is_list else (f'"{field}":', "")
    if layout.format == "csv" and is_list:
        alone = len(layout.fields) == 1  # an empty line would be skipped
        if alone or any(item and ("," in item or '"' in item) for item in items):
            return '"', '"'
    return "", ""
