"""Gathers batches into row groups of a fixed size, which bounds the memory, and writes them."""

from collections.abc import Callable
from itertools import groupby
from operator import itemgetter
from typing import BinaryIO, NamedTuple

from streamcut.base.errors import StreamcutError
from streamcut.kernels.batches import first_cuts
from streamcut.model.lists import LIMITS_KEY
from streamcut.model.problem import Problem
from streamcut.write.layout import Layout
from streamcut.write.parquet import format
from streamcut.write.parquet.columns import Column, chunk_of, columns_of
from streamcut.write.parquet.format import Chunk
from streamcut.write.parquet.thrift import Packed
from streamcut.write.pipeline import Pipeline

MOST_ROWS = 1 << 15  # in a group
MOST_ITEMS = 1 << 22  # in a column of a group


class Piece(NamedTuple):
    columns: list[Column]
    batch: bytes


def encoder(problem: Problem, layout: Layout) -> Callable[[bytes], Piece]:
    """The work waits until a row group is full."""
    columns = columns_of(problem, layout.fields)
    return lambda batch: Piece(columns, batch)


class ParquetSink:
    def __init__(self, file: BinaryIO, problem: Problem, layout: Layout, jobs: int, limits: str) -> None:
        self.file = file
        self.labels = {LIMITS_KEY: limits} if limits else {}
        self.shapes = [column.shape for column in columns_of(problem, layout.fields)]
        longest = max(len(problem.components.chances), len(problem.network.nodes))
        self.group_rows = self.room = min(max(MOST_ITEMS // longest, 256), MOST_ROWS)
        self.pieces: list[Piece] = []
        self.pipeline = Pipeline(_encode, self._write_group, jobs)
        self.groups: list[Packed] = []
        self.rows = 0
        self.offset = len(format.MAGIC)
        file.write(format.MAGIC)

    def write(self, piece: Piece) -> None:
        columns, rest = piece
        if [column.shape for column in columns] != self.shapes:
            raise StreamcutError(
                "one Parquet file cannot hold nodes that are numbers and nodes that are text. "
                "Write each network's cuts to a file of its own."
            )
        while rest:
            batch, cuts = first_cuts(rest, self.room)
            self.pieces.append(Piece(columns, batch))
            self.room -= cuts
            rest = rest[len(batch) :]
            if not self.room:
                self._end_group()

    def finish(self) -> None:
        if self.pieces:
            self._end_group()
        self.pipeline.drain()
        self.file.write(format.footer(self.shapes, self.groups, self.rows, self.labels))

    def _end_group(self) -> None:
        self.pipeline.put((self.pieces, self.group_rows - self.room))
        self.pieces = []
        self.room = self.group_rows

    def _write_group(self, group: tuple[list[Chunk], int]) -> None:
        chunks, rows = group
        self.groups.append(format.row_group(self.shapes, chunks, rows, self.offset))
        self.rows += rows
        for chunk in chunks:
            for page in chunk.all_pages:
                self.file.write(page.data)
                self.offset += len(page.data)


def _encode(group: tuple[list[Piece], int]) -> tuple[list[Chunk], int]:
    pieces, rows = group
    runs = [
        Piece(columns, b"".join(piece.batch for piece in run))
        for columns, run in groupby(pieces, itemgetter(0))
    ]
    fields = range(len(runs[0].columns))
    return [chunk_of([(run.columns[field], run.batch) for run in runs]) for field in fields], rows
