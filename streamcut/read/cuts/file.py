"""Opens a list of cuts, tells its layout from its first lines, and reads it lazily."""

import codecs
import csv
import gzip
import hashlib
import io
import os
import sys
import unicodedata
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from itertools import chain, islice
from typing import Any, BinaryIO

from streamcut.base.assumptions import current_asking
from streamcut.base.errors import StreamcutError, shown
from streamcut.base.listener import Listener
from streamcut.base.notes import Note, warning
from streamcut.base.spelling import flag
from streamcut.model.lists import ListedCut
from streamcut.read import limits
from streamcut.read.cuts import fault_trees, records
from streamcut.read.cuts.layouts import layout_of, title_rows
from streamcut.read.cuts.lines import LineError, Lines, cut_short
from streamcut.read.source import identity

HEAD = 50  # lines that tell the layout


def origin_of(path: str) -> str:
    return "standard input" if path == "-" else path


def files_of(cuts: object) -> tuple[tuple[int, ...], ...]:
    """The identity of the list's file, so that no output replaces it."""
    is_a_file = isinstance(cuts, str | os.PathLike) and os.path.isfile(cuts)
    return (identity(os.stat(cuts)),) if is_a_file else ()  # type: ignore[arg-type]


def cuts_in_file(path: str, listener: Listener, encoding: str | None = None) -> Iterator[ListedCut]:
    origin = origin_of(path)
    try:
        with _opened(path) as file:
            yield from _cuts_in(file, origin, listener, encoding)
    except LineError as error:
        raise StreamcutError(f"{origin}, line {error.line}: {error.text}") from None
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise StreamcutError(f"{origin}: damaged gzip data ({error}). Fetch or compress it again.") from None
    except csv.Error as error:
        raise StreamcutError(f"{origin}: not valid CSV ({error}). Check its quotes.") from None
    except OSError as error:
        raise StreamcutError(f"{origin}: {error.strerror}. Give a list of cuts that you can read.") from None


@contextmanager
def _opened(path: str) -> Iterator[Any]:
    """A binary file that can be peeked into, and is unpacked as it is read."""
    if path == "-" and sys.stdin is None:
        raise StreamcutError("standard input is closed. Give the name of a file.")
    with ExitStack() as stack:
        file: Any = sys.stdin.buffer if path == "-" else stack.enter_context(open(path, "rb"))
        asking = current_asking()
        if path != "-" and os.path.isfile(path):
            asking.will_read(path)
        elif asking.wants_hashes:
            file = io.BufferedReader(_Hashing(file, partial(asking.files.__setitem__, origin_of(path))))
        if file.peek(2)[:2] == b"\x1f\x8b":
            file = stack.enter_context(gzip.GzipFile(fileobj=file))
        yield file


class _Hashing(io.RawIOBase):
    """A pipe that is hashed as it is read. It tells its hash once it has ended."""

    def __init__(self, pipe: Any, tell: Callable[[str], None]) -> None:
        self.pipe = pipe
        self.digest = hashlib.sha256()
        self.at_the_end = tell

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self.pipe.read1(len(buffer))
        buffer[: len(data)] = data
        self.digest.update(data)
        if not data:
            self.at_the_end(self.digest.hexdigest())
        return len(data)


def _cuts_in(file: Any, origin: str, listener: Listener, encoding: str | None) -> Iterator[ListedCut]:
    start = file.peek(64)[:64]
    if start.startswith(b"PAR1"):
        yield from records.parquet(file, origin, listener)
        return
    if start.startswith(b"PK\x03\x04"):
        raise StreamcutError(f"{origin}: this is a workbook or an archive. Save the list as CSV.")
    lines = _lines(file, start, encoding)
    head = list(islice(lines, HEAD))
    if not head:
        return
    if head[0][1].startswith("<"):
        yield from fault_trees.cuts_in_xml(
            chain(head, lines), lambda limits: listener.note(cut_short(limits, origin))
        )
        return
    if titles := title_rows([text for _, text in head]):
        listener.note(
            Note(f"skipped the lines above the header, which is at line {head[titles][0]}.", origin)
        )
        del head[:titles]
    layout, doubt = layout_of([text for _, text in head])
    if doubt:
        listener.note(warning(doubt, origin))
    yield from layout(chain(head, lines))


def _lines(file: BinaryIO, start: bytes, encoding: str | None) -> Lines:
    """Numbered, and without those that are blank or comments."""
    is_wide = start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    if is_wide:
        encoding = "utf-16"
    elif start.startswith(codecs.BOM_UTF8) or not encoding:
        encoding = "utf-8-sig"
    try:
        text = io.TextIOWrapper(file, encoding, errors="replace")
    except LookupError:
        raise StreamcutError(
            f"unknown encoding {shown(encoding)}. Give {flag.encoding:utf-8} or cp1252."
        ) from None
    try:
        for number, line in enumerate(iter(lambda: text.readline(limits.LONGEST_LINE + 1), ""), 1):
            if len(line) > limits.LONGEST_LINE:
                raise LineError(number, "this line is too long. Write one cut a line.")
            if "\0" in line or "\ufffd" in line:
                raise LineError(
                    number, f"this is not UTF-8 text. Save the list as UTF-8, or give its {flag.encoding}."
                )
            line = line.strip()
            if line and not line.startswith(("# ", "```")):
                yield number, line if line.isascii() else unicodedata.normalize("NFC", line)
    finally:
        if not file.closed:
            text.detach()  # or it would close standard input
