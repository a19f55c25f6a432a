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
    left_out: int = 0  # the rows that it has no room for

    def first(self, most: int | None) -> "Table":
        rows = self.rows[:most]
        left_out = self.left_out + len(self.rows) - len(rows)
        return self._replace(rows=rows, places=self.places[:most], left_out=left_out)

    def records(self) -> list[dict[str, Any]]:
        return [dict(zip(self.columns, row, strict=True)) for row in self.rows]

    def with_column(self, name: str, cells: Sequence[Any]) -> "Table":
        rows = [[*row, cell] for row, cell in zip(self.rows, cells, strict=True)]
        return self._replace(columns=[*self.columns, name], rows=rows)

    def typed_columns(self) -> dict[str, tuple[type, list[Any]]]:
        """Each column with its one type: bool, int, float, tuple or str. Nodes of mixed kinds become text."""
        typed = {}
        for at, column in enumerate(self.columns):
            cells = [row[at] for row in self.rows]
            kind = _kind_of(column, cells)
            if kind is str:
                cells = [None if cell is None else printable(cell) for cell in cells]
            typed[column] = kind, cells
        return typed


def _kind_of(column: str, cells: Sequence[Any]) -> type:
    kinds = {type(cell) for cell in cells if cell is not None}
    if column in NAMES:
        are_numbers = kinds == {int} and all(abs(cell or 0) < 1 << 63 for cell in cells)
        return int if are_numbers else str
    if len(kinds) == 1 and kinds <= {bool, int, float, tuple}:
        return kinds.pop()
    return float if kinds <= {int, float} else str
