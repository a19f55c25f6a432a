"""Joins a table of data to a network's arcs or nodes."""

import os
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import attrs

from streamcut.base.amounts import capacity_of
from streamcut.base.chance import Chance
from streamcut.base.errors import StreamcutError, listed, nearest, shown
from streamcut.base.options import ReadOptions
from streamcut.base.spelling import flag, option
from streamcut.model.data import Data, availability, lack_of, rate_of, without_faults
from streamcut.model.network import Network, Node
from streamcut.pose.arcs import ArcNames
from streamcut.pose.terminals import aliases_of
from streamcut.read import devices
from streamcut.read.builder import Builder
from streamcut.read.fields import read_fields, share_of
from streamcut.read.groups import MEMBERS, group_of, groups_in, with_groups
from streamcut.read.source import Source
from streamcut.read.tables.columns import (
    ARC_ROLES,
    DUCT_ROLES,
    GROUP_ROLES,
    NODE_ROLES,
    SERVICE_ROLES,
    squashed,
)
from streamcut.read.tables.keyed import ReadTable, Record, Schema, key_spellings, records_of
from streamcut.read.values import is_blank, position, serves, truth

_RATES = ("rate", "rate_per_km")


def table_builder(name: str, options: ReadOptions) -> Builder:
    """It gathers the notes on a table that an option names."""
    return Builder(name, {key: options.get(key) for key in ("encoding", "sheet", "columns")}, "")  # type: ignore[arg-type]


def join_arc_data(network: Network, options: ReadOptions) -> Network:
    builder = table_builder(option.arc_data, options)
    arcs, data = {arc.name: arc for arc in network.arcs}, dict(network.arc_data)
    records = records_of(
        options["arc_data"], Schema("arc", (*ARC_ROLES, *SERVICE_ROLES, "directed")), builder
    )
    idle, names, pieces, stars = [], ArcNames(network), network.reading.pieces, network.star_points
    node_chances, node_data = dict(network.node_chances), dict(network.node_data)
    matched = _matched(
        records, lambda key: key if key in pieces or key in stars else names.find(key), "arc", builder
    )
    shares = (
        (name, share, record) for key, record in matched for name, share in pieces.get(key, {key: 1}).items()
    )
    for name, share, record in shares:
        if name in stars:
            with builder.at(record.spot):
                chance, node_data[name] = joined_fields(
                    node_chances.pop(name, None), node_data[name], record, GROUP_ROLES
                )
            node_chances |= {name: chance} if chance else {}
            builder.idle_nodes += [name] * (not _is_in_service(record, builder))
        if not (arc := arcs.get(name)):  # it is out of service, or a transformer
            continue
        with builder.at(record.spot):
            own = None if arc.p is None and arc.q is None else (arc.p, arc.q)
            chance, data[name] = joined_fields(own, data.get(name, {}), record, ARC_ROLES, share)
            stated = record.values.get("directed")
            directed = (
                arc.directed
                if is_blank(stated) or options.get("directed") is not None
                else truth(stated, "directed")
            )
        p, q = chance or (None, None)
        arcs[name] = attrs.evolve(arc, p=p, q=q, directed=directed)
        idle += [name] * (not _is_in_service(record, builder))
    idle += (
        [name for name, arc in arcs.items() if {arc.u, arc.v}.intersection(builder.idle_nodes)]
        if stars
        else []
    )
    if idle:
        builder.note(None, f"left out the arcs that are out of service: {listed(idle)}.")
    builder.left_out = idle
    for name in idle:
        arcs.pop(name, None)
    joined = attrs.evolve(
        network, arcs=arcs.values(), arc_data=data, node_chances=node_chances, node_data=node_data
    )
    return _with_reading(joined, builder)


def join_node_data(network: Network, options: ReadOptions) -> Network:
    builder = table_builder(option.node_data, options)

    chances, data, idle = dict(network.node_chances), dict(network.node_data), []
    records = records_of(
        options["node_data"], Schema("node", (*NODE_ROLES, *SERVICE_ROLES, "x", "y")), builder
    )
    positions = dict(network.positions)
    are_points = isinstance(options["node_data"], ReadTable)  # of which several may lie on one node
    for node, record in _matched(records, node_finder(network), "node", builder, are_points):
        with builder.at(record.spot):
            before = data.get(node, {})
            chance, joined = joined_fields(chances.pop(node, None), before, record, NODE_ROLES)
        again = [
            key
            for key in ("load", "customers")
            if joined["joined"].count(key) > before.get("joined", ()).count(key) > 0
        ]
        data[node] = {**joined, **{key: before[key] + joined[key] for key in again if are_points}}
        point = position(*map(record.values.get, "xy")) or position(
            data[node].get("longitude"), data[node].get("latitude")
        )
        positions |= {node: point} if point and node not in positions else {}
        chances |= {node: chance} if chance else {}
        idle += [node] * (not _is_in_service(record, builder))
    builder.idle_nodes = idle
    units = network.reading.units.get("load"), builder.units.get("load")
    if (
        all(units)
        and len(set(map(squashed, map(str, units)))) > 1
        and any(
            "load" in one and "load" not in one.get("joined", ()) and one["load"] for one in data.values()
        )
    ):
        builder.doubt(
            "load", None, "its loads are in {1}, and the others in {0}. Give all in one unit.".format(*units)
        )
    if down := set(idle):
        builder.note(None, f"these nodes are out of service: {listed(idle)}.")
    arcs = [arc for arc in network.arcs if arc.u not in down and arc.v not in down]
    return _with_reading(
        attrs.evolve(network, arcs=arcs, node_chances=chances, node_data=data, positions=positions), builder
    )


def join_capacity(network: Network, options: ReadOptions) -> Network:
    if options.get("capacity_column"):
        raise StreamcutError(
            f"{option.capacity} cannot be combined with {flag.capacity_column}. Drop one of them."
        )
    with Builder(option.capacity, {}, "").at(None):
        capacity = capacity_of(options["capacity"])
    data = {arc.name: {**network.arc_data.get(arc.name, {}), "capacity": capacity} for arc in network.arcs}
    doubts = {key: doubt for key, doubt in network.reading.doubts.items() if key != "capacity"}
    return attrs.evolve(network, arc_data=data, reading=attrs.evolve(network.reading, doubts=doubts))


def join_groups(network: Network, options: ReadOptions) -> Network:
    builder = table_builder(option.groups, options)
    given = options["groups"]
    if isinstance(given, Mapping):
        builder.groups = groups_in(given, builder.origin)
    elif isinstance(given, str | os.PathLike) and re.search(r"(?i)\.(ya?ml|json)(\.gz)?$", os.fspath(given)):
        from streamcut.read.formats.yaml import read_groups

        source = Source.open(os.fspath(given), options.get("encoding"))
        builder.origin, builder.notes, builder.files = source.origin, source.notes, source.files
        read_groups(source, builder)
    else:
        for key, spot, values, columns, mark in records_of(
            given, Schema("group", (*DUCT_ROLES, *MEMBERS)), builder
        ):
            if not key or key in builder.groups:
                raise builder.error(
                    spot, f"the group {shown(key)} needs a name of its own. Give each one row."
                )
            builder.groups[key] = group_of(values, columns, builder.place(spot), mark)
    joined = {
        name: group._replace(data={**group.data, "joined": (*group.data, *["p"] * bool(group.chance))})
        if group.chance or group.data
        else group
        for name, group in builder.groups.items()
    }
    return _with_reading(with_groups(network, joined), builder)


def join_devices(network: Network, options: ReadOptions) -> Network:
    builder = table_builder(option.devices, options)
    schema = Schema("device", devices.ROLES, devices.SPELLINGS | key_spellings("arc") | key_spellings("node"))
    rows = []
    for _, spot, values, columns, mark in records_of(options["devices"], schema, builder):
        with builder.at(spot):
            rows.append((builder.place(spot), devices.with_figures(values, columns, mark)))
    if options.get("own_devices"):
        own = [(network.reading.origin, device._asdict()) for device in network.devices or ()]
        rows = [*own, *rows]
    elif network.devices is not None:
        builder.note(None, "these devices replace the network's own.")
    if not rows:
        builder.warn(None, "there are no devices, so any fault takes out all that is joined to it.")
    return devices.with_devices(_with_reading(network, builder), rows, builder.origin)


def node_finder(network: Network) -> Callable[[Any], Node]:
    names = aliases_of(network) | {str(node): [node] for node in network.nodes}

    def find(key: Any) -> Node:
        text = str(key)
        matches = names.get(text) or names.get(network.spelt(text).removesuffix(".0"), [])
        if len(matches) > 1:
            raise StreamcutError(f"{shown(key)} is the label of {len(matches)} nodes. Give one of their ids.")
        if not matches:
            raise StreamcutError(
                f"{shown(key)} is no node of the network.{nearest(text, names)} Correct the name, or remove "
                f"the row."
            )
        return matches[0]

    return find


def _matched(
    records: Iterator[Record],
    find: Callable[[Any], Any],
    kind: str,
    builder: Builder,
    may_repeat: bool = False,
) -> Iterator[tuple[Any, Record]]:
    seen: dict[Any, int] = {}
    for record in records:
        with builder.at(record.spot):
            match = find(record.key)
        if seen.setdefault(match, record.spot) != record.spot and not may_repeat:
            raise builder.error(
                record.spot, f"{shown(record.key)} is already at {builder.locate(seen[match])}. Remove one."
            )
        yield match, record
    if not seen:
        builder.warn(None, f"the table names no {kind}, so it changes nothing.")


def joined_fields(
    chance: Any, data: Data, record: Record, roles: Sequence[str], share: float = 1
) -> tuple[Chance | None, Data]:
    """The table's way to fail replaces the file's, but may take its other half from there."""
    values = {role: value for role, value in record.values.items() if role in roles}
    fields = read_fields(values, record.columns, record.mark)
    new_chance, new = fields if share == 1 else share_of(fields, share)
    new = without_faults(new)
    has_p = any(not is_blank(values.get(role)) for role in ("p", "q"))
    replaced = (*_RATES, "repair") if has_p else _RATES if new.keys() & _RATES else ()
    merged = {key: value for key, value in data.items() if key not in replaced} | new
    merged["joined"] = (*data.get("joined", ()), *new, *["p"] * has_p)
    if new_chance or not (new.keys() & {*_RATES, "repair"} or ("length" in new and "rate_per_km" in merged)):
        return new_chance or chance, merged
    if lack_of(merged, ""):
        return None if replaced else chance, merged
    return availability(rate_of(merged) or 0.0, merged["repair"]), merged


def _is_in_service(record: Record, builder: Builder) -> bool:
    for role in SERVICE_ROLES:
        if not is_blank(value := record.values.get(role)):
            if (meaning := serves(value, role)) is False:
                return False
            if meaning is None and not any("in service." in note for note in builder.notes):
                builder.warn(
                    record.spot,
                    f"a status such as {shown(value)} was taken as in service. Write true or false.",
                )
    return True


def _with_reading(network: Network, builder: Builder) -> Network:
    reading = network.reading
    reading = attrs.evolve(
        reading,
        left_out=(*reading.left_out, *builder.left_out),
        doubts={**reading.doubts, **builder.doubts},
        files=reading.files + builder.files,
        chosen=reading.chosen | builder.chosen,
        idle_nodes=(*reading.idle_nodes, *builder.idle_nodes),
        units={**reading.units, **builder.units},
    )
    return attrs.evolve(network, reading=reading, notes=(*network.notes, *builder.notes))
