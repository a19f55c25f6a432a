"""Making millions of objects quickly."""

import gc
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

import attrs

T = TypeVar("T")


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


def from_columns(record: type[T], *columns: Sequence[Any]) -> list[T]:
    """As `map(record, *columns)` with a column for every field of an attrs class with slots, and faster."""
    rows = [object.__new__(record) for _ in columns[0]]
    for field, column in zip(attrs.fields_dict(record), columns, strict=True):  # type: ignore[arg-type]
        deque(map(getattr(record, field).__set__, rows, column), maxlen=0)
    return rows


def exhaust(steps: Iterable[object]) -> None:
    """Run a generator to its end, for what it does on the way."""
    deque(steps, maxlen=0)
