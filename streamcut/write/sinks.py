"""Puts encoded cuts into an open file. Its bytes never depend on how the cuts were batched."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, BinaryIO

from streamcut.kernels.batches import unpack
from streamcut.model.problem import Problem
from streamcut.write import lines
from streamcut.write.layout import Layout
from streamcut.write.output import gzip_member
from streamcut.write.pipeline import Pipeline

MEMBER_SIZE = 1 << 20  # bytes of text


class LineSink:
    """Gzip data is a row of members of one size, so a run can go on from the end of any of them."""

    def __init__(self, file: BinaryIO, gzipped: bool, jobs: int = 1, pending: bytes = b"") -> None:
        self.file = file
        self.gzipped = gzipped
        self.pieces: list[bytes] = []  # that do not yet fill a member
        self.size = 0
        self.members: Pipeline[bytes, bytes] = Pipeline(gzip_member, file.write, jobs)
        self.write(pending)

    @property
    def pending(self) -> tuple[bytes, ...]:
        """The text that is not yet in the file."""
        return (*(text for text, _ in self.members.waiting), *self.pieces)

    def write(self, text: bytes | memoryview) -> None:
        if self.gzipped:
            rest = memoryview(text)
            while self.size + len(rest) > MEMBER_SIZE:
                room = MEMBER_SIZE - self.size
                self.members.put(b"".join([*self.pieces, rest[:room]]))
                self.pieces = []
                self.size = 0
                rest = rest[room:]
            if rest:
                self.pieces.append(bytes(rest))
            self.size += len(rest)
        elif text:
            self.file.write(text)
        self.file.flush()

    def finish(self) -> None:
        if self.gzipped:
            self.members.put(b"".join(self.pieces))
            self.members.drain()
            self.pieces = []
            self.size = 0
        self.file.flush()


def encoder(problem: Problem, layout: Layout) -> Callable[[bytes], Any]:
    """A function from a batch to what the layout's sink takes."""
    _keep_freed_pages()
    if layout.format == "parquet":
        from streamcut.write.parquet import sink as parquet

        return parquet.encoder(problem, layout)
    if layout.format == "openpsa":
        return lambda batch: list(unpack(batch))
    return lines.encoder(problem, layout)


@cache
def _keep_freed_pages() -> None:
    """Having freed one large block, glibc reuses freed batches instead of faulting in new pages."""
    bytes(24 << 20)  # once: a second block would come from the heap, and be cleared byte by byte


@contextmanager
def sink(
    file: BinaryIO, problem: Problem, layout: Layout, jobs: int = 1, limits: str = ""
) -> Iterator[Callable[[Any], None]]:
    """`limits` are the flags that have cut the stream short, for the formats that have room for them."""
    if layout.format == "parquet":
        from streamcut.write.parquet.sink import ParquetSink

        table = ParquetSink(file, problem, layout, jobs, limits)
        yield table.write
        table.finish()
    elif layout.format == "openpsa":
        from streamcut.write.openpsa import FaultTree

        tree = FaultTree((text := LineSink(file, layout.gzipped, jobs)).write, problem, limits)
        yield tree.write
        tree.finish()
        text.finish()
    else:
        text = LineSink(file, layout.gzipped, jobs)
        text.write(lines.header(layout))
        yield text.write
        text.finish()
