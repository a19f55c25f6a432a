"""From a path to text: standard input, gzip, encodings and line ends are all dealt with here."""

import codecs
import io
import os
import re
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from typing import BinaryIO

from streamcut.base.assumptions import current_asking
from streamcut.base.errors import StreamcutError, nearest, shown
from streamcut.base.notes import Note
from streamcut.base.spelling import flag
from streamcut.read import limits

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding=["']([\w.-]{1,40})["']""")
_CHUNK = 1 << 20


class Source:
    def __init__(self, origin: str, data: bytes, encoding: str | None = None) -> None:
        self.origin = origin
        self.data = _unpacked(origin, data) if data[:2] == b"\x1f\x8b" else data
        self.encoding = encoding
        self.ending = os.path.splitext(origin.lower().removesuffix(".gz"))[1]
        self.notes: list[Note] = []
        self.files: tuple[tuple[int, ...], ...] = ()

    @classmethod
    def open(cls, path: str, encoding: str | None = None) -> "Source":
        if path == "-":
            if sys.stdin is None:
                raise StreamcutError("standard input is closed. Give the name of a file.")
            return cls._of("standard input", sys.stdin.buffer, encoding)
        try:
            with open(path, "rb") as file:
                if os.fstat(file.fileno()).st_size > limits.MOST_BYTES:
                    raise limits.too_large(path, "bytes", limits.MOST_BYTES)
                return cls._of(path, file, encoding)
        except FileNotFoundError:
            folder, name = os.path.split(path)
            hint = nearest(name, os.listdir(folder or ".")) if os.path.isdir(folder or ".") else ""
            raise StreamcutError(
                f"{path}: no such file.{hint} Check the path, or try a built-in such as bench:fig1."
            ) from None
        except OSError as error:
            raise StreamcutError(
                f"{path}: {error.strerror}. Give a network file that you can read."
            ) from None

    @classmethod
    def _of(cls, origin: str, file: BinaryIO, encoding: str | None) -> "Source":
        data = _read(origin, file)
        current_asking().has_read(origin, data)
        source = cls(origin, data, encoding)
        with suppress(OSError, ValueError):  # a stand-in for standard input has no descriptor
            source.files = (identity(os.fstat(file.fileno())),)
        return source

    @property
    def is_zipped_shapefile(self) -> bool:
        """An archive ends with the names of its files."""
        return (
            self.data[:4] == b"PK\x03\x04" and b".shp" in self.data[self.data.rfind(b"PK\x03\x04") :].lower()
        )

    @property
    def is_workbook(self) -> bool:
        """Whether it starts as an .xlsx or an .xls does."""
        return self.data[:4] in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")

    @cached_property
    def head(self) -> str:
        """The start of the text, enough to tell the format by. Whatever is wrong with it shows later."""
        data = self.data[:400_000]
        marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
        try:
            text = data.decode(marked or self.encoding or _unmarked_encoding(data) or "utf-8", "replace")
        except (LookupError, ValueError):
            text = self.text
        return re.sub(r"\r+\n?", "\n", text[:200_000]).replace("\ufeff", "")

    @cached_property
    def text(self) -> str:
        text = self._decode()
        if "\r" in text:
            text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        if not text.isascii():
            text = unicodedata.normalize("NFC", text.replace("\ufeff", "").replace("\u200b", ""))
        text = text.rstrip("\x1a\0")  # the end marks of DOS, and padding
        if "\0" in text:
            line = text.count("\n", 0, text.index("\0")) + 1
            raise StreamcutError(
                f"{self.origin}, line {line}: this is not text. Save the network in a format that "
                f"streamcut reads, such as CSV, or give its {flag.encoding}."
            )
        if not text or text.isspace():
            raise StreamcutError(f"{self.origin}: the file is empty. Write one arc a line, such as: 1 2 0.9")
        if text.count("\n") > limits.MOST_VALUES:
            raise limits.too_large(self.origin, "lines", limits.MOST_VALUES)
        return text

    def lines(self) -> Iterator[tuple[int, str]]:
        """Each line with its number."""
        text = self.text
        start = 0
        number = 1
        while start < len(text):
            end = text.find("\n", start + _CHUNK)
            end = len(text) if end < 0 else end
            if end - start > limits.LONGEST_LINE:
                place = f"{self.origin}, line {self.line_at(end - 1)}"
                raise limits.too_large(place, "characters in a line", limits.LONGEST_LINE)
            lines = text[start:end].split("\n")
            yield from enumerate(lines, number)
            start = end + 1
            number = number + len(lines)

    def line_at(self, offset: int) -> int:
        return self.text.count("\n", 0, offset) + 1

    def _decode(self) -> str:
        data = self.data
        marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
        encoding = marked or self.encoding or _unmarked_encoding(data)
        try:
            return data.decode(encoding or "utf-8")
        except UnicodeDecodeError as error:
            line = data.count(b"\n", 0, error.start) + 1
            if not encoding:
                self.notes.append(
                    Note(
                        f"not UTF-8, so read as Windows-1252. If names look wrong, give {flag.encoding}.",
                        f"{self.origin}, line {line}",
                    )
                )
                return _as_windows_1252(data)
            raise StreamcutError(
                f"{self.origin}, line {line}: not valid {encoding}. Give the right {flag.encoding}, "
                "or save the file as UTF-8."
            ) from None
        except (LookupError, ValueError):
            raise StreamcutError(
                f"{self.origin}: unknown encoding {shown(encoding)}. Give {flag.encoding:utf-8}, utf-16 or "
                f"cp1252."
            ) from None


def identity(status: os.stat_result) -> tuple[int, ...]:
    """Tells a file under any of its names, and from a later file that reuses its number."""
    return status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns


def _unmarked_encoding(data: bytes) -> str | None:
    head = data[:400]
    for name, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if len(data) % 2 == 0 and 3 * high_bytes.count(0) > len(high_bytes) > 0:
            return name
    declared = _DECLARED.match(head)
    claim = declared[1].decode().lower() if declared else None
    return None if claim in ("utf-8", "utf-16") else claim  # editors change these two and leave the claim


def _as_windows_1252(data: bytes) -> str:
    """As Windows reads it, with the five unassigned bytes kept apart."""
    table = {byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(0x80, 0xA0)}
    return data.decode("latin-1").translate(table)


def _read(origin: str, file: BinaryIO | io.BufferedIOBase, keep: bool = True) -> bytes:
    kept = io.BytesIO()
    size = 0
    while chunk := file.read(_CHUNK):
        size += len(chunk)
        if size > limits.MOST_BYTES:
            raise limits.too_large(origin, "bytes once unpacked", limits.MOST_BYTES)
        if keep:
            kept.write(chunk)
    return kept.getvalue()


def _unpacked(origin: str, data: bytes) -> bytes:
    import gzip
    import zlib

    try:
        if len(data) * 1032 > limits.MOST_BYTES // 8:  # deflate's best ratio: measure it before keeping it
            _read(origin, gzip.GzipFile(fileobj=io.BytesIO(data)), keep=False)
        return _read(origin, gzip.GzipFile(fileobj=io.BytesIO(data)))
    except (OSError, EOFError, zlib.error) as error:
        raise StreamcutError(f"{origin}: damaged gzip data ({error}). Fetch or compress it again.") from None
