"""Cuts that a Python program gives: records, batches, or collections of names."""

from collections.abc import Iterable, Iterator
from typing import Any

from streamcut.base.errors import StreamcutError, shown
from streamcut.model.cut import MinimalCut
from streamcut.model.lists import ListedCut, NodeName


def cuts_in_iterable(given: Any) -> Iterator[ListedCut]:
    """A cut's place stands for its line."""
    if not isinstance(given, Iterable):
        raise StreamcutError(f"cuts is {shown(given)}. Give a path, or an iterable of cuts.")
    for place, cut in enumerate(_one_by_one(given), 1):
        if isinstance(cut, MinimalCut):
            yield ListedCut(place, (*cut.arcs, *map(NodeName, cut.nodes), *cut.groups))
        elif isinstance(cut, Iterable) and not isinstance(cut, str | bytes):
            yield ListedCut(place, tuple(cut))
        else:
            raise StreamcutError(f"cuts, item {place}: {shown(cut)} is no cut. Write it as in: ('a1', 'a2')")


def _one_by_one(given: Iterable[Any]) -> Iterator[Any]:
    for item in given:
        is_a_batch = hasattr(item, "bits") and hasattr(item, "components")
        if is_a_batch:
            yield from map(item.__getitem__, range(len(item)))
        else:
            yield item
