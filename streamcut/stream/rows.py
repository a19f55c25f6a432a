"""A listing in large blocks, for readers that take many cuts at once."""

import time
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import NamedTuple

from streamcut.kernels.batches import first_cuts
from streamcut.stream.listing import Listing
from streamcut.sweep.diagram import DiagramCuts

BLOCK_BYTES = 1 << 19  # of its rows of bits, so that a block stays in the processor's cache
FEWEST_ROWS, MOST_ROWS = 64, 1 << 15
LONGEST_WAIT = 0.05  # seconds that a cut which has been found waits for its block to fill


class Block(NamedTuple):
    """It holds its cuts in one of two forms."""

    cuts: int
    rows: bytes | None = None  # see kernels/bit_rows.py
    items: bytes | None = None  # a batch
    first: int = 0  # with rows, the number of the first in its diagram


def blocks_of(listing: Listing, width: int) -> Iterator[Block]:
    size = min(max(BLOCK_BYTES // width, FEWEST_ROWS), MOST_ROWS)
    if (diagram := listing.diagram) and listing.as_items is None:
        return _of_diagram(diagram, size, listing.limit, listing.jobs)
    return _gathered(listing, size)


def _of_diagram(diagram: DiagramCuts, size: int, limit: int | None, jobs: int) -> Iterator[Block]:
    numbers = diagram.numbers[:limit]

    def block_at(start: int) -> Block:
        own = walk if jobs == 1 else diagram.walk()
        if own.next != start or own.finished:
            own.seek((start,), (numbers.stop,))
        rows, cuts = own.take(size)
        return Block(cuts, rows, first=start)

    walk = diagram.walk()
    if jobs == 1:
        yield from map(block_at, numbers[::size])
        return
    with ThreadPoolExecutor(jobs, "streamcut") as pool:
        ahead: deque[Future[Block]] = deque()
        for start in numbers[::size]:
            ahead.append(pool.submit(block_at, start))
            if len(ahead) > 2 * jobs:
                yield ahead.popleft().result()
        yield from (future.result() for future in ahead)


def _gathered(listing: Listing, size: int) -> Iterator[Block]:
    parts: list[bytes] = []
    cuts = 0
    due = time.monotonic() + LONGEST_WAIT
    for rest in listing.batches():
        while rest or (cuts and time.monotonic() > due):
            part, count = first_cuts(rest, size - cuts)
            parts.append(part)
            cuts = cuts + count
            rest = rest[len(part) :]
            if cuts == size or time.monotonic() > due:
                yield Block(cuts, items=b"".join(parts))
                parts = []
                cuts = 0
                due = time.monotonic() + LONGEST_WAIT
    if cuts:
        yield Block(cuts, items=b"".join(parts))
