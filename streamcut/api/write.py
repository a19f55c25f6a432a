"""`write_cuts`: any iterable of cuts to a file."""

import io
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import lru_cache, partial
from itertools import chain, groupby, islice
from typing import IO, BinaryIO, cast

from streamcut.api.types import CutFormat
from streamcut.base.errors import StreamcutError, shown
from streamcut.kernels.batches import pack
from streamcut.model.cut import MinimalCut
from streamcut.model.network import Arc, Network
from streamcut.model.problem import Problem
from streamcut.pose.problem import pose
from streamcut.write import sinks
from streamcut.write.layout import layout_of
from streamcut.write.output import writing

BATCH = 1024  # cuts


def write_cuts(
    cuts: Iterable[MinimalCut],
    path: str | os.PathLike[str] | IO[str] | IO[bytes],
    format: CutFormat | None = None,
    fields: str | Iterable[str] | None = None,
) -> int:
    """Write cuts to a path, `-` or an open file, and return how many there were.

    Args:
        cuts: Any of those that `stream_mcs` gave.
        path: It is replaced only once every cut is written.
        format: By default what the path's ending says, else "jsonl".
        fields: What to write of each cut, such as "arcs" and "probability". formats/cuts.md lists them.

    It takes flat memory, and time in proportion to the cuts. For a whole stream, `save_mcs` is faster.

    >>> import sys
    >>> from streamcut import stream_mcs
    >>> write_cuts(stream_mcs("bench:bridge", max_order=2), sys.stdout, "text")
    a1 a2
    a4 a5
    2
    """
    rest = iter(cuts)
    first = list(islice(rest, 1))
    name = os.fspath(path) if isinstance(path, str | os.PathLike) else None
    layout = layout_of(_problem_of(first[0]) if first else None, name, format, fields)
    # With no cut there is only a header to write, and any problem serves for that.
    problem = first[0]._problem if first else pose(Network([Arc("a1", 1, 2, 1.0)]), 1, 2, {})
    count = 0
    opened = _binary(path, layout.format) if name is None else writing(name, problem.network)
    with opened as file, sinks.sink(file, problem, layout) as write:
        encoder = lru_cache(maxsize=16)(partial(sinks.encoder, layout=layout))
        for problem, group in groupby(chain(first, rest), _problem_of):
            if layout.format == "openpsa" and problem.items.names != first[0]._problem.items.names:
                raise StreamcutError(
                    "a fault tree holds the cuts of one network. Write each to its own file."
                )
            while batch := [cut._numbers for cut in islice(group, BATCH)]:
                write(encoder(problem)(pack(batch)))
                count += len(batch)
    return count


def _problem_of(cut: MinimalCut) -> Problem:
    if not isinstance(cut, MinimalCut):
        raise StreamcutError(f"{shown(cut)} is not a MinimalCut. Pass the cuts of stream_mcs() first.")
    return cut._problem


@contextmanager
def _binary(file: object, format: str) -> Iterator[BinaryIO]:
    if not hasattr(file, "write"):
        raise StreamcutError(f"{shown(file)} is not a path or an open file. Pass one after the cuts.")
    is_text = isinstance(file, io.TextIOBase) or hasattr(file, "encoding")
    if is_text and format == "parquet":
        raise StreamcutError("Parquet is not text. Open the file with mode 'wb', or pass its path.")
    yield cast(BinaryIO, _Decoding(cast(IO[str], file)) if is_text else file)


class _Decoding:
    """Takes whole lines of UTF-8 for a file that wants text."""

    def __init__(self, file: IO[str]) -> None:
        self.file = file
        self.flush = file.flush

    def write(self, lines: bytes | memoryview) -> None:
        self.file.write(str(lines, "utf-8"))
