"""The arcs that a reader has found so far."""

from collections.abc import Iterable
from typing import Any

import attrs

from streamcut.base.chance import Chance
from streamcut.model.data import Data
from streamcut.model.network import Node


@attrs.define
class Arcs:
    """They are kept as columns, which a reader of tables fills whole."""

    tails: list[Node] = attrs.Factory(list)
    heads: list[Node] = attrs.Factory(list)
    spots: list[int] = attrs.Factory(list)
    names: list[str | None] = attrs.Factory(list)
    chances: list[Chance | None] = attrs.Factory(list)
    one_way: list[bool | None] = attrs.Factory(list)  # None: as the network is
    data: list[Data | None] = attrs.Factory(list)
    keys: list[Any] = attrs.Factory(list)

    def repeat_last(self, **columns: Iterable[Any]) -> None:
        """Add arcs that differ from the last only in these columns, of which `spots` is one."""
        count = len(self.spots)
        for name, column in columns.items():
            getattr(self, name).extend(column)
        for name in ("names", "chances", "one_way", "data"):
            values = getattr(self, name)
            values += [values[count - 1]] * (len(self.spots) - len(values))

    def keep(self, indices: list[int]) -> None:
        for name, column in attrs.asdict(self, recurse=False).items():
            setattr(self, name, column and [column[index] for index in indices])
