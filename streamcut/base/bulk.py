"""Making millions of objects quickly."""

import gc
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """For work that makes many objects and no cycles. Looking for cycles would double its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def exhaust(steps: Iterable[object]) -> None:
    """Run a generator to its end, for what it does on the way."""
    deque(steps, maxlen=0)
