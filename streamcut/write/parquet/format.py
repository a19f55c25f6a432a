"""The structures of a Parquet file. The numbers are those of parquet.thrift in apache/parquet-format."""

import struct
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import pyarrow as pa

from streamcut.base.version import __version__
from streamcut.write.parquet.thrift import Long, Packed, pack, varint

MAGIC = b"PAR1"
INT32, INT64, DOUBLE, TEXT = 1, 2, 5, 6
PLAIN, RLE, RLE_DICTIONARY = 0, 3, 8
DATA_PAGE, DICTIONARY_PAGE = 0, 2
OPTIONAL, REPEATED = 1, 2
ZSTD = 6
AS_STRING = {6: 0, 10: {1: {}}}  # the converted type, and the logical type
AS_LIST = {6: 3, 10: {3: {}}}


class Shape(NamedTuple):
    """A column's place in the schema. Everything is optional, as Arrow writes it, though nothing is null."""

    name: str
    type: int
    depth: int = 0  # of lists


class Page(NamedTuple):
    data: bytes  # with its header
    size: int  # before compression
    entries: int  # values and empty lists


class Chunk(NamedTuple):
    """One column of a row group."""

    dictionary: Page | None
    pages: list[Page]
    extremes: tuple[bytes, bytes] | None = None

    @property
    def all_pages(self) -> list[Page]:
        return [self.dictionary, *self.pages] if self.dictionary else self.pages


def dictionary_page(values: Sequence[bytes]) -> Page:
    return _page(b"".join(values), {1: DICTIONARY_PAGE, 7: {1: len(values), 2: PLAIN}}, 0)


def plain_page(values: bytes, count: int) -> Page:
    return _data_page([*_sized(varint(count << 1) + b"\1"), values], count, PLAIN)


def list_page(count: int, repetitions: Any, definitions: Any, width: int, codes: Any) -> Page:
    """Take the parts that `pages.encode_lists` gives, with codes of `width` bytes."""
    repeated = _sized(_packed_run((count + 7) // 8) + repetitions)
    run = _packed_run(len(codes) // (8 * width)) if codes else b""
    return _data_page(
        [*repeated, *_sized(definitions), bytes([8 * width]), run, codes], count, RLE_DICTIONARY
    )


def _packed_run(eights: int) -> bytes:
    return varint(eights << 1 | 1)


def _sized(levels: bytes) -> tuple[bytes, bytes]:
    return struct.pack("<i", len(levels)), levels


def _data_page(parts: list[bytes], count: int, encoding: int) -> Page:
    return _page(b"".join(parts), {1: DATA_PAGE, 5: {1: count, 2: encoding, 3: RLE, 4: RLE}}, count)


def _page(body: bytes, header: dict[int, Any], count: int) -> Page:
    compressed = pa.Codec("zstd", 1).compress(body)
    packed = pack(header | {2: len(body), 3: len(compressed)})
    return Page(b"".join([packed, compressed]), len(packed) + len(body), count)


def row_group(shapes: Sequence[Shape], chunks: Sequence[Chunk], rows: int, offset: int) -> Packed:
    """Its entry in the footer, if its chunks' pages are written one after another from `offset`."""
    columns = []
    for shape, chunk in zip(shapes, chunks, strict=True):
        least, most = chunk.extremes or (None, None)
        stored = sum(len(page.data) for page in chunk.all_pages)
        column = {
            1: shape.type,
            2: [PLAIN, RLE, RLE_DICTIONARY] if chunk.dictionary else [PLAIN, RLE],
            3: [shape.name.encode(), *[b"list", b"element"] * shape.depth],
            4: ZSTD,
            5: Long(sum(page.entries for page in chunk.pages)),
            6: Long(sum(page.size for page in chunk.all_pages)),
            7: Long(stored),
            9: Long(offset + (len(chunk.dictionary.data) if chunk.dictionary else 0)),
            11: Long(offset) if chunk.dictionary else None,
            12: {3: Long(0), 5: most, 6: least} if chunk.extremes else None,
        }
        columns.append({2: Long(0), 3: column})
        offset += stored
    size = sum(page.size for chunk in chunks for page in chunk.all_pages)
    return pack({1: columns, 2: Long(size), 3: Long(rows)})


def footer(shapes: Sequence[Shape], groups: list[Packed], rows: int, labels: Mapping[str, str]) -> bytes:
    schema: list[dict[int, Any]] = [{4: b"schema", 5: len(shapes)}]
    for shape in shapes:
        name = shape.name.encode()
        for _ in range(shape.depth):
            schema += [{3: OPTIONAL, 4: name, 5: 1} | AS_LIST, {3: REPEATED, 4: b"list", 5: 1}]
            name = b"element"
        schema.append({1: shape.type, 3: OPTIONAL, 4: name} | (AS_STRING if shape.type == TEXT else {}))
    writer = f"streamcut version {__version__}".encode()
    usual_order: list[Any] = [{1: {}}] * len(shapes)  # without which the extremes are not trusted
    pairs = [{1: key.encode(), 2: value.encode()} for key, value in labels.items()]
    packed = pack({1: 1, 2: schema, 3: Long(rows), 4: groups, 5: pairs or None, 6: writer, 7: usual_order})
    return packed + struct.pack("<i", len(packed)) + MAGIC
