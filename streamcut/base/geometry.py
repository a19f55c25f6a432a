"""Points and lines as well-known binary, the form in which GIS libraries take them."""

import math
import struct
from collections.abc import Sequence
from itertools import chain

POINT, LINE, POINTS, LINES, COLLECTION = 1, 2, 4, 5, 7
WGS84 = "EPSG:4326"


def point(x: float, y: float) -> bytes:
    return struct.pack("<BIdd", 1, POINT, x, y)


def line(points: Sequence[Sequence[float]]) -> bytes:
    return struct.pack(f"<BII{2 * len(points)}d", 1, LINE, len(points), *chain.from_iterable(points))


def kind_of(shape: bytes) -> int:
    return shape[1]


def several(shapes: Sequence[bytes]) -> bytes:
    kinds = set(map(kind_of, shapes))
    if kinds == {POINT}:
        kind = POINTS
    elif kinds == {LINE}:
        kind = LINES
    else:
        kind = COLLECTION
    return struct.pack("<BII", 1, kind, len(shapes)) + b"".join(shapes)


def coincide(one: bytes, other: bytes) -> bool:
    """Whether two lines have the same vertices, either way round, to a thousandth of their length."""
    if not one or len(one) != len(other):
        return False
    first, second = (list(struct.iter_unpack("<dd", line[9:])) for line in (one, other))
    slack = 1e-3 * sum(map(math.dist, first, first[1:]))
    return any(max(map(math.dist, first, way)) <= slack for way in (second, second[::-1]))
