"""A table of results, before it has a format."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from streamcut.base.quoting import printable
from streamcut.model.network import Node

NAMES = ("component", "node")  # the columns whose cells are names, even if they are numbers


class Place(NamedTuple):
    """What a row is about, on a map."""

    arcs: Sequence[str] = ()
    nodes: Sequence[Node] = ()
    link: tuple[Node, Node] | None = None  # an arc that the network does not have


class Table(NamedTuple):
    columns: list[str]
    rows: list[list[Any]]
    title: str = ""  # of its sheet or its layer
    places: Sequence[Place] = ()
    units: Mapping[str, str] = {}  # by column, for a person
    totals: Sequence[tuple[str, str]] = ()  # in words, for a workbook
    beside: Sequence["Table"] = ()  # its further sheets

    def with_column(self, name: str, cells: Sequence[Any]) -> "Table":
        rows = [[*row, cell] for row, cell in zip(self.rows, cells, strict=True)]
        return self._replace(columns=[*self.columns, name], rows=rows)

    def typed_columns(self) -> dict[str, tuple[type, list[Any]]]:
        """Each column with its one type: bool, int, float, tuple or str. Nodes of mixed kinds become text."""
        typed = {}
        for at, column in enumerate(self.columns):
            cells = [row[at] for row in self.rows]
            kinds = {type(cell) for cell in cells if cell is not None}
            kind = (
                kinds.pop()
                if len(kinds) == 1
                else float
                if kinds <= {int, float} and column not in NAMES
                else str
            )
            is_name = kind is not int or any(abs(cell or 0) >= 1 << 63 for cell in cells)
            if kind not in (bool, int, float, tuple) or (is_name and column in NAMES):
                kind, cells = str, [None if cell is None else printable(cell) for cell in cells]
            typed[column] = kind, cells
        return typed
