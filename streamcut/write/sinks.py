"""Puts encoded cuts into an open file. Its bytes never depend on how the cuts were batched."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO

from streamcut.model.problem import Problem
from streamcut.write import lines
from streamcut.write.layout import Layout
from streamcut.write.output import gzip_member

MEMBER_SIZE = 1 << 20  # bytes of text


class LineSink:
    """Gzip data is a row of members of one size, so a run can go on from the end of any of them."""

    def __init__(self, file: BinaryIO, gzipped: bool, pending: bytes = b"") -> None:
        self.file = file
        self.gzipped = gzipped
        self.pending = pending  # text that is not yet in the file

    def write(self, text: bytes | memoryview) -> None:
        if self.gzipped:
            self.pending += text
            while len(self.pending) > MEMBER_SIZE:
                self.file.write(gzip_member(self.pending[:MEMBER_SIZE]))
                self.pending = self.pending[MEMBER_SIZE:]
        elif text:
            self.file.write(text)
        self.file.flush()

    def finish(self) -> None:
        if self.gzipped:
            self.file.write(gzip_member(self.pending))
            self.pending = b""
        self.file.flush()


def encoder(problem: Problem, layout: Layout) -> Callable[[bytes], Any]:
    """A function from a batch to what the layout's sink takes."""
    if layout.format == "parquet":
        from streamcut.write import parquet

        return parquet.encoder(problem, layout)
    return lines.encoder(problem, layout)


@contextmanager
def sink(file: BinaryIO, problem: Problem, layout: Layout) -> Iterator[Callable[[Any], None]]:
    if layout.format == "parquet":
        from streamcut.write.parquet import ParquetSink

        tables = ParquetSink(file, problem, layout)
        try:
            yield tables.write
            tables.finish()
        finally:
            tables.abandon()
    else:
        text = LineSink(file, layout.gzipped)
        text.write(lines.header(layout))
        yield text.write
        text.finish()
