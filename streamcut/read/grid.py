"""From pandapower's tables to arcs, nodes and devices. formats/pandapower.md says what each becomes."""

import json
import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Any

from streamcut.base import geometry
from streamcut.base.chance import quantity
from streamcut.base.errors import StreamcutError, listed, shown
from streamcut.base.spelling import flag
from streamcut.model.data import value_of, without_faults
from streamcut.model.network import Node
from streamcut.read import limits
from streamcut.read.builder import Builder
from streamcut.read.fields import Fields, read_fields
from streamcut.read.frames import cell_text
from streamcut.read.grid_doubts import doubt_the_unread
from streamcut.read.tables.columns import FAILURE_ROLES, GROUP_ROLES, TEMPORARY_ROLES, by_role, columns_of
from streamcut.read.tables.headings import Column
from streamcut.read.tables.units import words_of
from streamcut.read.values import position, truth

Row = Mapping[Any, Any]
Tables = Mapping[str, Mapping[Any, Row]]  # by name, and then by index

_BRANCHES = {
    "line": ("from_bus", "to_bus"),
    "trafo": ("hv_bus", "lv_bus"),
    "impedance": ("from_bus", "to_bus"),
    "tcsc": ("from_bus", "to_bus"),
    "dcline": ("from_bus", "to_bus"),
}
_SWITCHED = {"l": "line", "t": "trafo", "t3": "trafo3w", "b": "switch"}  # by a switch's `et`
_POWERS = {
    "line": "",
    "trafo": "sn_mva",
    "dcline": "max_p_mw",
}  # the column that rates each. A line has amperes.
# pandapower's own columns, and SimBench's.
_IS_OWN = re.compile(
    r"_(mw|percent)$|(^|_)bus$|^(in_service|closed|slack|parallel|element|et|type|name|zone|voltLvl)$"
)
_AUTOMATIC = {
    "cb": "breaker",
    "breaker": "breaker",
    "fuse": "fuse",
    "recloser": "recloser",
}  # in a switch's type
_ARC_ROLES = (*FAILURE_ROLES, "length", "groups", "capacity", *TEMPORARY_ROLES)


class Grid:
    def __init__(self, tables: Tables, builder: Builder) -> None:
        self.tables: Tables = defaultdict(dict, tables)
        self.builder = builder
        self.places: list[str] = []  # by spot
        self.table = ""  # that is being read
        self.circuits: dict[str, tuple[str, ...]] = {}
        builder.locate = self.places.__getitem__
        self.arcs_at: dict[tuple[str, Node], list[int]] = defaultdict(list)  # by an element's name and a bus
        self.lines: dict[str, bytes] = {}
        self.meanings: dict[tuple[Any, ...], tuple[dict[str, str], dict[str, Column]]] = {}

    def read(self) -> None:
        builder = self.builder
        if not self.tables["bus"]:
            raise builder.error(None, "it has no buses. Save it again from pandapower.")
        steps = [
            ("bus", self._add_bus),
            *((table, self._add_branch) for table in _BRANCHES),
            ("trafo3w", self._add_star),
            ("switch", self._add_bus_switch),
            ("load", self._add_load),
            ("ext_grid", self._add_source),
            ("gen", self._add_source),
        ]
        for table, add in steps:
            for name, index, row, spot in self._rows(table):
                with builder.at(spot):
                    add(name, index, row, spot)
        self._read_switches()
        doubt_the_unread(self.tables, (*_BRANCHES, "trafo3w"), builder)
        builder.units["load"] = "mw"
        in_degrees = all(abs(x) <= 180 and abs(y) <= 90 for x, y in builder.positions.values())
        builder.drawn = {
            "lines": self.lines,
            "circuits": self.circuits,
            "crs": geometry.WGS84 if in_degrees and not self.tables["bus_geodata"] else "",
        }

    def _rows(self, table: str) -> Iterator[tuple[str, Any, Row, int]]:
        self.table = table
        for index, row in self.tables[table].items():
            self.places.append(f"{table} {index}")
            yield self.places[-1], index, row, len(self.places) - 1

    def _bus(self, row: Row, column: str) -> Node:
        bus = row.get(column)
        if not isinstance(bus, int | float) or bus not in self.builder.nodes:
            raise StreamcutError(f"its {column} is {shown(bus)}, which is no bus. Correct it.")
        return int(bus)

    def _fields(self, row: Row, roles: Sequence[str]) -> Fields:
        """From columns that the user has added, and a line's length."""
        key = (self.table, *roles, *row)
        if key not in self.meanings:
            of_arcs = "length" in roles
            columns = columns_of(
                self.builder.marked(name for name in row if isinstance(name, str)),
                self.builder.options if of_arcs else {},
            )
            headings = by_role({name: column for name, column in columns.items() if column.role in roles})
            self.meanings[key] = headings, {role: columns[name] for role, name in headings.items()}
            self.builder.columns |= {name: role for role, name in headings.items() if of_arcs}
            unused = [name for name in columns if name not in headings.values() and not _IS_OWN.search(name)]
            rows = self.tables[self.table].values()
            self.builder.pass_over(
                {name: [row.get(name) for row in rows] for name in unused},
                None,
                "arc" if of_arcs else "node",
                noted=False,
            )
        headings, columns = self.meanings[key]
        return read_fields({role: row[name] for role, name in headings.items()}, columns)

    def _add_bus(self, name: str, index: Any, row: Row, spot: int) -> None:
        builder = self.builder
        if not isinstance(index, int):
            raise StreamcutError("a bus's index is a whole number. Correct it.")
        builder.add_node(index, spot)
        builder.describe_node(index, *self._fields(row, (*GROUP_ROLES, "customers", "region", "temporary")))
        if not _is_true(row, "in_service"):
            builder.idle_nodes.append(index)
        if row.get("name") not in (None, "") and str(row["name"]) != str(index):
            builder.labels[index] = str(row["name"])
        stored = self.tables["bus_geodata"].get(index, {})
        x, y, *_ = [*_coordinates(row.get("geo")), stored.get("x"), stored.get("y")]
        if point := position(x, y):
            builder.positions[index] = point

    def _add_arc(
        self, element: str, name: str, ends: Sequence[Node], row: Row, spot: int, fields: Fields
    ) -> None:
        number = len(self.builder.arcs.spots)
        self.builder.add_arc(ends[0], ends[1], spot, name, fields.chance, data=fields.data)
        for end in set(ends):
            self.arcs_at[element, end].append(number)
        if not _is_true(row, "in_service"):
            self.builder.out_of_service.add(number)

    def _add_branch(self, name: str, index: Any, row: Row, spot: int) -> None:
        table = name.partition(" ")[0]
        ends = [self._bus(row, column) for column in _BRANCHES[table]]
        fields = self._fields(row, _ARC_ROLES)
        fields = self._rated(fields, row, ends[0], _POWERS[table]) if table in _POWERS else fields
        systems = 1 if row.get("parallel") is None else quantity(row["parallel"], "parallel")
        if not 1 <= systems <= limits.MOST_SYSTEMS or systems % 1:
            raise StreamcutError(
                f"parallel is {systems:g}. Write a whole number from 1 to {limits.MOST_SYSTEMS:,}."
            )
        stored = self.tables[f"{table}_geodata"].get(index, {}).get("coords")
        course = [
            position(*point[:2])
            for point in _coordinates(row.get("geo") or stored)
            if isinstance(point, list | tuple) and len(point) > 1
        ]
        if systems > 1:
            self.circuits[name] = tuple(f"{name}/{system + 1}" for system in range(1, int(systems)))
        for system in range(int(systems)):
            own = f"{name}/{system + 1}" if system else name
            self._add_arc(name, own, ends, row, spot, fields)
            if len(course) > 1 and all(course):
                self.lines[own] = geometry.line(list(filter(None, course)))

    def _rated(self, fields: Fields, row: Row, bus: Node, power: str) -> Fields:
        """In MW, at the nominal voltage and a power factor of 1. A cell of the user's outranks it."""
        volts = self.tables["bus"][bus].get("vn_kv")
        amperes = row.get("max_i_ka")
        factors = [row.get(power)] if power else [math.sqrt(3), volts, amperes]
        factors.append(1 if row.get("df") is None else row["df"])
        numbers = [factor for factor in factors if isinstance(factor, int | float) and 0 <= factor < math.inf]
        if len(numbers) < len(factors) or "capacity" in (fields.data or {}):
            return fields
        return fields._replace(data={**(fields.data or {}), "capacity": Decimal(f"{math.prod(numbers):.9g}")})

    def _add_star(self, name: str, index: Any, row: Row, spot: int) -> None:
        """The transformer is a node, and its windings are arcs that never fail."""
        builder = self.builder
        chance, data = self._fields(row, GROUP_ROLES)
        buses = {side: self._bus(row, f"{side}_bus") for side in ("hv", "mv", "lv")}
        builder.add_node(name, spot)
        builder.describe_node(name, chance, {**(data or {}), "star_point": True})
        if not _is_true(row, "in_service"):
            builder.idle_nodes.append(name)
        if buses["hv"] in builder.positions:
            builder.positions[name] = builder.positions[buses["hv"]]
        for side, bus in buses.items():
            fields = self._rated(Fields(None, {"never_fails": True}), row, bus, f"sn_{side}_mva")
            self._add_arc(name, f"{name} {side}", (bus, name), row, spot, fields)

    def _add_bus_switch(self, name: str, index: Any, row: Row, spot: int) -> None:
        if row.get("et") == "b":
            chance, data = self._fields(row, _ARC_ROLES)
            ends = self._bus(row, "bus"), self._bus(row, "element")
            self._add_arc(name, name, ends, {}, spot, Fields(chance, {**(data or {}), "never_fails": True}))

    def _add_load(self, name: str, index: Any, row: Row, spot: int) -> None:
        if _is_true(row, "in_service"):
            bus = self._bus(row, "bus")
            own = without_faults(self._fields(row, ("customers",)).data)
            scaling = 1 if row.get("scaling") is None else quantity(row["scaling"], "scaling", signed=True)
            own["load"] = quantity(row.get("p_mw"), "p_mw", signed=True) * scaling
            data = self.builder.node_data.get(bus, {})
            self.builder.node_data[bus] = {
                **data,
                **{key: value + (value_of(data, key) or 0) for key, value in own.items()},
            }

    def _add_source(self, name: str, index: Any, row: Row, spot: int) -> None:
        builder = self.builder
        if _is_true(row, "in_service") and (name.startswith("ext_grid") or _is_true(row, "slack", False)):
            bus = self._bus(row, "bus")
            if bus not in builder.idle_nodes and bus not in builder.ends["source"]:
                builder.add_ends("source", [bus], spot)
                builder.node_data[bus] = {**builder.node_data.get(bus, {}), "supply": True}
            chance, data = self._fields(row, GROUP_ROLES)
            if chance or data:
                builder.warn(
                    spot,
                    f"its failure data were not used. Give them to bus {bus}, there or with "
                    f"{flag.node_data}.",
                )

    def _read_switches(self) -> None:
        builder = self.builder
        opened = []
        rated = []
        idle = []
        astray = []
        devices: list[tuple[str, Mapping[str, Any]]] = []
        serving = (row for row in self.tables["protection"].values() if row.get("in_service", True))
        protected = dict(filter(None, (_protection(row.get("object")) for row in serving)))
        for name, index, row, spot in self._rows("switch"):
            with builder.at(spot):
                bus = self._bus(row, "bus")
                is_open = not _is_true(row, "closed")
                table = _SWITCHED.get(str(row.get("et")))
                element = name if table == "switch" else f"{table} {cell_text(row.get('element'))}"
                if table and table != "switch" and any(self._fields(row, GROUP_ROLES)):
                    rated.append(name)
                if table and not is_open and not _is_true(row, "in_service"):
                    idle.append(name)
                if (element, bus) not in self.arcs_at and table and not is_open:
                    astray.append(name)
                    continue
                if (element, bus) not in self.arcs_at:
                    what = (
                        f"{element} does not end at bus {bus}"
                        if table
                        else f"its et is {shown(row.get('et'))}, and not b, l, t or t3"
                    )
                    raise StreamcutError(f"{what}. Correct the switch, or drop it.")
            if is_open:
                opened.append(name)
            for system, arc in enumerate(self.arcs_at[element, bus]):
                device = {"arc": builder.arcs.names[arc], "node": bus, "tie": is_open}
                device["name"] = f"{name}/{system + 1}" if system else name
                named = (_AUTOMATIC.get(word) for word in words_of(str(row.get("type"))))
                device["kind"] = protected.get(index) or next(filter(None, named), "switch")
                devices.append((builder.place(spot), device))
                if is_open and not builder.options.get("own_devices"):
                    builder.out_of_service.add(arc)
        if rated:
            advice = f"Add them to their lines with {flag.arc_data}."
            builder.warn(None, f"{listed(rated)} have failure data, which were not used. {advice}")
        if idle:
            advice = "pandapower keeps them closed. To part their buses, open them."
            builder.warn(None, f"{listed(idle)} are closed and not in service. {advice}")
        if astray:
            say = builder.warn if builder.options.get("own_devices") else builder.note
            say(
                None,
                f"passed over {listed(astray)}: each is closed, and at no end of its element. Correct "
                f"its bus.",
            )
        self._hand_over(devices, len(opened))

    def _hand_over(self, devices: list[tuple[str, Mapping[str, Any]]], opened: int) -> None:
        """The switches become devices only if the user asks for that."""
        builder = self.builder
        if builder.options.get("own_devices"):
            builder.devices = devices
            if all(device["kind"] == "switch" for _, device in devices):
                kinds = (
                    "no switch is of type CB, so any fault trips"
                    if devices
                    else "it has no switches, so any fault takes out"
                )
                builder.warn(None, f"{kinds} all that is joined to it. Add breakers with {flag.devices}.")
        elif devices:
            apart = (
                f"what its {opened:,} open switches part stays apart"
                if opened
                else "its switches were not used"
            )
            builder.pass_over_devices(
                len(devices),
                f"{apart}. To model them as breakers, switches and ties, give {flag.own_devices}.",
            )


def _protection(device: Any) -> tuple[Any, str] | None:
    """Its switch, and what it makes of that. In a file it is JSON, with more JSON inside."""
    kind = type(device).__name__
    switch = getattr(device, "switch_index", None)
    if switch is None:
        try:
            stored = json.loads(device) if isinstance(device, str) else device
            kind = stored["_class"]
            switch = json.loads(stored["_object"])["switch_index"]
            switch = int(switch["_object"] if isinstance(switch, Mapping) else switch)
        except (ValueError, KeyError, TypeError, OverflowError, RecursionError):
            return None
    return switch, "fuse" if kind == "Fuse" else "breaker"


def _is_true(row: Row, column: str, default: bool = True) -> bool:
    return default if row.get(column) is None else truth(row[column], column)


def _coordinates(geo: Any) -> list[Any]:
    """Of GeoJSON, which a workbook holds as the JSON of its JSON. A network can do without them."""
    with suppress(ValueError, RecursionError):
        while isinstance(geo, str):
            geo = json.loads(geo)
    geo = geo.get("coordinates") if isinstance(geo, Mapping) else geo
    return list(geo) if isinstance(geo, list | tuple) else []
