"""What each field of a cut is as a column, and how batches become its chunk of a row group."""

import struct
from collections.abc import Callable, Sequence
from functools import cache
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from streamcut.kernels.batches import Scale
from streamcut.kernels.probabilities import probabilities_of
from streamcut.model.network import Network
from streamcut.model.problem import Problem
from streamcut.write.fields import FIELDS, Field
from streamcut.write.kernels import pages
from streamcut.write.parquet import format
from streamcut.write.parquet.format import DOUBLE, INT32, INT64, TEXT, Chunk, Shape


class Column(NamedTuple):
    """`cells` gives a batch's numbers or, for a column of lists, a batch of its items."""

    shape: Shape
    cells: Callable[[bytes], Any]
    items: range = range(0)  # those that the lists show
    values: Callable[[int], Sequence[bytes]] = lambda item: ()  # one for each depth, encoded


def columns_of(problem: Problem, fields: Sequence[str]) -> list[Column]:
    """Nodes are integers if all of them are, and else text."""
    whole = has_whole_nodes(problem.network)
    node_type, plain_node = (INT64, struct.Struct("<q").pack) if whole else (TEXT, _plain_text)
    lists: dict[str, tuple[int, int, Callable[[Any], Sequence[bytes]]]] = {  # its type, depth and encoding
        "text": (TEXT, 1, lambda name: [_plain_text(name)]),
        "node": (node_type, 1, lambda node: [plain_node(node)]),
        "edge": (node_type, 2, lambda arc: [plain_node(arc.u), plain_node(arc.v)]),
        "level": (DOUBLE, 1, lambda level: [struct.pack("<d", level)]),
    }

    def column(field: Field) -> Column:
        cells = field.cells(problem)
        if field.type == "order":
            return Column(
                Shape(field.name, INT32), lambda batch: np.frombuffer(pages.orders(batch), np.int32)
            )
        if field.type == "probability":
            scale = Scale(problem.items.weights)
            return Column(
                Shape(field.name, DOUBLE), lambda batch: np.frombuffer(probabilities_of(scale.totals(batch)))
            )
        if field.type == "number":
            return Column(Shape(field.name, DOUBLE), lambda batch: np.array(cells(batch), np.float64))
        kind, depth, encoded = lists[field.type]
        values = cache(lambda number: encoded(cells.value(number)))
        return Column(Shape(field.name, kind, depth), cells.numbers or bytes, cells.shown, values)

    return [column(FIELDS[name]) for name in fields]


def has_whole_nodes(network: Network) -> bool:
    return all(
        isinstance(node, Integral) and type(node) is not bool and abs(int(node)) < 2**63
        for node in network.nodes
    )


def _plain_text(name: object) -> bytes:
    """Half a surrogate pair, which UTF-8 cannot hold, is spelt out as the other formats spell it."""
    text = str(name).encode(errors="backslashreplace")
    return struct.pack("<i", len(text)) + text


def chunk_of(parts: Sequence[tuple[Column, bytes]]) -> Chunk:
    """The parts are batches of different problems. Their lists share a dictionary of the values in use."""
    if not parts[0][0].shape.depth:
        numbers = np.concatenate([column.cells(batch) for column, batch in parts])
        numbers = numbers.astype(numbers.dtype.newbyteorder("<"), copy=False)
        least = numbers[[numbers.argmin()]].tobytes()
        most = numbers[[numbers.argmax()]].tobytes()
        return Chunk(None, [format.plain_page(numbers.tobytes(), len(numbers))], (least, most))
    dictionary: dict[bytes, int] = {}

    def code_of(value: bytes) -> int:
        return dictionary.setdefault(value, len(dictionary))

    made = []
    for column, batch in parts:
        lists = column.cells(batch)
        low, high = column.items.start, column.items.stop
        # Of many items only those in use are coded, to keep the dictionary small.
        items = column.items if high - low <= 256 else pages.items_in(lists, low, high)
        codes = {item: list(map(code_of, column.values(item))) for item in items}
        width = next(size for size in (1, 2, 4) if len(dictionary) <= 1 << 8 * size)
        count, repetitions, definitions, coded = pages.encode_lists(
            lists, low, high, codes, column.shape.depth, width
        )
        made.append(format.list_page(count, repetitions, definitions, width, coded))
    return Chunk(format.dictionary_page(list(dictionary)), made)
