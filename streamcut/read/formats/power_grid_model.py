"""The JSON of power-grid-model's input data. formats/power-grid-model.md says what each component becomes."""

import math
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from streamcut.base.chance import quantity
from streamcut.base.errors import StreamcutError, shown
from streamcut.read.builder import Builder
from streamcut.read.formats.nodelink import parse
from streamcut.read.source import Source
from streamcut.read.values import truth

Row = dict[str, Any]


def read(source: Source, builder: Builder) -> None:
    document = parse(source, builder)
    if not isinstance(document, dict) or document.get("is_batch") or document.get("type", "input") != "input":
        raise builder.error(
            None, "this is not power-grid-model's input data. Give the file whose type is 'input'."
        )
    places: list[str] = []
    builder.locate = places.__getitem__
    builder.units |= {"load": "w", "capacity": "w"}
    volts = {}
    with builder.at(None):
        rows = sorted(_rows(document), key=lambda entry: entry[0] != "node")
    for spot, (component, row) in enumerate(rows):
        places.append(f"{component} {row.get('id')}")
        if component == "node":
            with builder.at(spot):
                node = _whole(row, "id")
            builder.add_node(node, spot)
            volts[node] = row.get("u_rated")
        else:
            with builder.at(spot):
                _add(component, row, places[spot], spot, volts, builder)


def _rows(document: Row) -> Iterator[tuple[str, Row]]:
    """A row is an object, or a list whose keys stand under `attributes`."""
    tables = document.get("data", document)
    keys = document.get("attributes") or {}
    if not isinstance(tables, dict) or not isinstance(keys, dict) or not tables.get("node"):
        raise StreamcutError("it has no list of nodes. Save it again with json_serialize.")
    for component, rows in tables.items():
        if not isinstance(rows, list):
            continue
        names = keys.get(component)
        for row in rows:
            if isinstance(row, list) and isinstance(names, list) and len(names) == len(row):
                row = dict(zip(map(str, names), row, strict=True))
            if not isinstance(row, dict):
                raise StreamcutError(f"the {component} {shown(row)} does not fit its attributes. Correct it.")
            yield component, row


def _add(component: str, row: Row, name: str, spot: int, volts: dict[int, Any], builder: Builder) -> None:
    """A branch is known by its keys, so that one of a later release is read too."""

    def node(key: str) -> int:
        if _whole(row, key) not in builder.nodes:
            raise StreamcutError(f"its {key} is {row[key]}, which is no node. Correct it.")
        return row[key]

    def branch(own: str, u: Any, v: Any, statuses: tuple[str, ...], data: dict[str, Any]) -> None:
        if not all(_is_on(row, status) for status in statuses):
            builder.out_of_service.add(len(builder.arcs.spots))
        builder.add_arc(u, v, spot, own, data=data or None)

    if "from_node" in row or "to_node" in row:
        u, v = node("from_node"), node("to_node")
        data = _rated(row.get("sn")) or _rated(math.sqrt(3), volts[u], row.get("i_n"))
        branch(
            name, u, v, ("from_status", "to_status"), {"never_fails": True} if component == "link" else data
        )
    elif "node_1" in row:
        builder.nodes[name] = spot
        builder.node_data[name] = {"star_point": True}
        for side in "123":
            data = {"never_fails": True, **_rated(row.get(f"sn_{side}"))}
            branch(f"{name} {side}", node(f"node_{side}"), name, (f"status_{side}",), data)
    elif component == "source" and _is_on(row, "status"):
        builder.node_data[row["node"]] = {**builder.node_data.get(node("node"), {}), "supply": True}
    elif component.endswith("_gen") and row.get("status"):
        builder.doubt_generators()
    elif component.endswith("_load") and _is_on(row, "status"):
        known = builder.node_data.get(node("node"), {})
        power = row.get("p_specified")
        by_phase = power if isinstance(power, list) else [power]
        phases = [part for part in by_phase if part is not None]
        if len(phases) < (3 if isinstance(power, list) else 1):
            builder.doubt("load", spot, "this load has no p_specified, and counts as none. Fill it in.")
        load = math.fsum(quantity(part, "p_specified", signed=True) for part in phases)
        builder.node_data[row["node"]] = {**known, "load": known.get("load", 0.0) + load}


def _rated(*factors: Any) -> dict[str, Any]:
    """In W, at a power factor of 1. A rating that is left out or 0 sets no limit."""
    if not all(isinstance(factor, int | float) and 0 < factor < 1e100 for factor in factors):
        return {}
    return {"capacity": Decimal(f"{math.prod(factors):.9g}")}


def _whole(row: Row, key: str) -> int:
    if type(row.get(key)) is not int:
        raise StreamcutError(f"its {key} is {shown(row.get(key))}. Write a whole number.")
    return row[key]


def _is_on(row: Row, key: str) -> bool:
    return truth(_whole(row, key), key)
