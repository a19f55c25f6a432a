"""From a result's rows to a table, whose columns are their fields."""

from collections.abc import Iterable, Sequence
from typing import Any

import attrs

from streamcut.base.columns import energy_of, units_of
from streamcut.base.quoting import printable
from streamcut.model.network import Network
from streamcut.write.tables import Place, Table

JSONS = ("json", "jsonl")  # the formats in which a cell may hold a record, or a list of lists


def fields_of(record: type, without: Iterable[str] = ()) -> list[str]:
    return [name for name in attrs.fields_dict(record) if name not in without]


def table_of(
    title: str, record: type, rows: Sequence[object], columns: list[str], places: list[Place], **units: str
) -> Table:
    cells = [[getattr(row, column) for column in columns] for row in rows]
    return Table(columns, cells, title, places, units_of(record, **units))


def filled(rows: Sequence[object], columns: Sequence[str], format: str) -> list[str]:
    """A person is spared the columns that say nothing."""
    if format != "text":
        return list(columns)
    return [column for column in columns if any(getattr(row, column) is not None for row in rows)]


def with_labels(table: Table, rows: Sequence[Any], network: Network) -> Table:
    return table.with_column("label", [row.label for row in rows]) if network.labels else table


def with_ends(table: Table, format: str, network: Network) -> Table:
    """For a person, an arc's ends read as `u - v`."""
    if format == "text":
        at = table.columns.index("edge")
        for row in table.rows:
            row[at] = row[at] and " - ".join(printable(network.node_text(end)) for end in row[at])
    return table


def for_a_person(table: Table, load: str, network: Network | None = None) -> Table:
    """Water is a volume, and nodes go by their labels."""
    size, amount = energy_of(load)

    def cell(column: str, value: Any) -> Any:
        if column == "arcs" and network:
            return tuple(map(network.arc_text, value))
        if column in ("nodes", "unsupplied", "unsupplied_at_first") and network and network.labels:
            return tuple(map(network.node_text, value))
        return value * size if column == "ens" and value else value

    units = {**table.units, "ens": f"{amount}/yr" if load else ""}
    return table._replace(rows=[list(map(cell, table.columns, row)) for row in table.rows], units=units)
