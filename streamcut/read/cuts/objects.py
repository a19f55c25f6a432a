"""Cuts that a Python program gives: records, batches, or collections of names."""

from collections.abc import Iterable, Iterator
from typing import Any

from streamcut.base.errors import StreamcutError, shown
from streamcut.kernels.batches import pack
from streamcut.model.cut import MinimalCut
from streamcut.model.lists import Chunk, ListedCut

_COLLECTIONS = tuple, list, set, frozenset


def cuts_in_iterable(given: Any, place: int = 1) -> Iterator[ListedCut | Chunk]:
    """A cut's place stands for its line. What a stream has made keeps its numbers."""
    if not isinstance(given, Iterable) or isinstance(given, str | bytes):
        raise StreamcutError(f"cuts is {shown(given)}. Give an iterable of cuts.")
    for item in given:
        count = 1
        if type(item) in _COLLECTIONS:
            yield ListedCut(place, tuple(item))
        elif isinstance(item, MinimalCut):
            yield Chunk([place], pack([item._numbers]), item._problem)
        elif hasattr(item, "_as_chunk"):
            count = len(item)
            yield item._as_chunk(place)
        elif isinstance(item, Iterable) and not isinstance(item, str | bytes):
            yield ListedCut(place, tuple(item))
        else:
            raise StreamcutError(f"cuts, item {place}: {shown(item)} is no cut. Write it as in: ('a1', 'a2')")
        place += count
