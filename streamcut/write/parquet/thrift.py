"""Thrift's compact protocol, as far as Parquet's headers need it. A struct is a dict by field number."""

from typing import Any

I32, I64, BINARY, LIST, STRUCT = 5, 6, 8, 9, 12


class Long(int):
    """An i64. A plain int is an i32."""


class Packed(bytes):
    """A struct that has been encoded."""


_TYPES = {int: I32, Long: I64, bytes: BINARY, list: LIST, dict: STRUCT, Packed: STRUCT}


def varint(number: int) -> bytes:
    septets = bytearray()
    while number > 127:
        septets.append(number & 127 | 128)
        number >>= 7
    return bytes([*septets, number])


def pack(struct: dict[int, Any]) -> Packed:
    """Numbers must not be negative. A field that is None is left out."""
    parts = []
    last = 0
    for number, value in sorted(struct.items()):
        if value is not None:
            parts += [bytes([(number - last) << 4 | _TYPES[type(value)]]), _encoded(value)]
            last = number
    return Packed(b"".join(parts) + b"\0")


def _encoded(value: Any) -> bytes:
    kind = _TYPES[type(value)]
    if kind == STRUCT:
        return value if isinstance(value, Packed) else pack(value)
    if kind == BINARY:
        return varint(len(value)) + value
    if kind == LIST:
        of = _TYPES[type(value[0])] if value else STRUCT
        size = bytes([len(value) << 4 | of]) if len(value) < 15 else bytes([0xF0 | of]) + varint(len(value))
        return size + b"".join(map(_encoded, value))
    return varint(value << 1)
