"""Runs an enumerator on several threads, and hands its results over in its own order.

A piece is the stretch between two positions. A thread works on one for a few milliseconds, and what is
left is split in two. The earliest pieces run first and few results may wait, so memory stays bounded.
"""

import os
import queue
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from typing import Generic, TypeVar

import attrs

from streamcut.base.enumerator import BATCH_WORK, Position, Splittable, Walk
from streamcut.stream.results import Result, result_of

PIECE_SIZE = 1 << 18  # integers
WINDOW_PER_JOB = 8  # pieces that may be running or waiting

T = TypeVar("T")


@attrs.define(eq=False)
class _Piece(Generic[T]):
    start: Position
    stop: Position
    future: Future[tuple[Result[T], list[Position]]] | None = None
    result: Result[T] | None = None


def run_on_threads(
    enumerator: Splittable, work: Callable[[bytes], T], jobs: int, start: Position, stop: Position | None
) -> Iterator[Result[T]]:
    """A forked child has none of its parent's threads, and so starts its own where the stream stands."""
    end = stop or enumerator.end
    while True:
        process = os.getpid()
        for result in _run(enumerator, work, jobs, start, end):
            yield result
            start = result.position
            if os.getpid() != process:
                break
        else:
            return


def _run(
    enumerator: Splittable, work: Callable[[bytes], T], jobs: int, start: Position, stop: Position
) -> Iterator[Result[T]]:
    """Apply `work` to each batch on the thread that found it. The kernels release the interpreter's lock."""
    walks: queue.SimpleQueue[Walk] = queue.SimpleQueue()
    for _ in range(jobs):
        walks.put(enumerator.walk())

    def advance(start: Position, stop: Position) -> tuple[Result[T], list[Position]]:
        walk = walks.get()
        try:
            walk.seek(start, stop)
            batch = walk.advance(PIECE_SIZE, 2 * BATCH_WORK)
            position, rest = (stop, []) if walk.finished else (walk.position(), walk.split(stop))
        finally:
            walks.put(walk)
        return result_of(batch, work, position), rest

    pieces: list[_Piece[T]] = [_Piece(start, stop)]
    process = os.getpid()
    window = WINDOW_PER_JOB * jobs + 16
    running: list[_Piece[T]] = []
    pool = ThreadPoolExecutor(jobs, "streamcut")
    try:
        while pieces:
            for piece in [piece for piece in running if piece.future and piece.future.done()]:
                running.remove(piece)
                _collect(pieces, piece, window)
            reader_is_behind = all(piece.result for piece in pieces[:jobs])
            due = [] if reader_is_behind else pieces[:window]
            for piece in due:
                if len(running) < 2 * jobs and not piece.future:
                    piece.future = pool.submit(advance, piece.start, piece.stop)
                    running.append(piece)
            if result := pieces[0].result:
                del pieces[0]
                yield result
            else:
                wait([piece.future for piece in running if piece.future], return_when=FIRST_COMPLETED)
    finally:
        if os.getpid() == process:  # in a child, the pool's locks may be held for ever
            pool.shutdown(wait=False, cancel_futures=True)


def _collect(pieces: list[_Piece[T]], piece: _Piece[T], window: int) -> None:
    """Take a piece's result, and put what is left of it after it."""
    assert piece.future
    piece.result, bounds = piece.future.result()
    piece.stop = piece.result.position
    after = pieces.index(piece) + 1
    pieces[after:after] = [_Piece(bounds[index], bounds[index + 1]) for index in range(len(bounds) - 1)]
    for late in pieces[window:]:  # to be found again when its turn is near
        if late.result:
            late.result = late.future = None
