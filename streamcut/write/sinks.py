"""Puts encoded cuts into an open file. Its bytes never depend on how the cuts were batched."""

from collections import deque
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

    def __init__(self, file: BinaryIO, gzipped: bool, jobs: int = 1, pending: bytes = b"") -> None:
        self.file, self.gzipped, self.jobs = file, gzipped, jobs
        self.pieces: list[bytes] = []  # that do not yet fill a member
        self.size = 0
        self.packing: deque[tuple[bytes, Any]] = deque()  # members that other threads compress, in order
        self.pool = None
        if gzipped and jobs > 1:
            from concurrent.futures import ThreadPoolExecutor

            self.pool = ThreadPoolExecutor(jobs, "streamcut")
        self.write(pending)

    @property
    def pending(self) -> tuple[bytes, ...]:
        """The text that is not yet in the file."""
        return (*(text for text, _ in self.packing), *self.pieces)

    def write(self, text: bytes | memoryview) -> None:
        if self.gzipped:
            rest = memoryview(text)
            while self.size + len(rest) > MEMBER_SIZE:
                room = MEMBER_SIZE - self.size
                self._pack(b"".join([*self.pieces, rest[:room]]))
                self.pieces, self.size, rest = [], 0, rest[room:]
            self.pieces += [bytes(rest)] if rest else []
            self.size += len(rest)
        elif text:
            self.file.write(text)
        self.file.flush()

    def finish(self) -> None:
        if self.gzipped:
            self._pack(b"".join(self.pieces))
            self._drain(0)
            self.pieces, self.size = [], 0
        self.file.flush()

    def _pack(self, text: bytes) -> None:
        if self.pool:
            self.packing.append((text, self.pool.submit(gzip_member, text)))
            self._drain(2 * self.jobs)
        else:
            self.file.write(gzip_member(text))

    def _drain(self, most: int) -> None:
        while len(self.packing) > most:
            self.file.write(self.packing[0][1].result())
            self.packing.popleft()


def encoder(problem: Problem, layout: Layout) -> Callable[[bytes], Any]:
    """A function from a batch to what the layout's sink takes."""
    if layout.format == "parquet":
        from streamcut.write import parquet

        return parquet.encoder(problem, layout)
    return lines.encoder(problem, layout)


@contextmanager
def sink(file: BinaryIO, problem: Problem, layout: Layout, jobs: int = 1) -> Iterator[Callable[[Any], None]]:
    if layout.format == "parquet":
        from streamcut.write.parquet import ParquetSink

        tables = ParquetSink(file, problem, layout)
        try:
            yield tables.write
            tables.finish()
        finally:
            tables.abandon()
    else:
        text = LineSink(file, layout.gzipped, jobs)
        text.write(lines.header(layout))
        yield text.write
        text.finish()
