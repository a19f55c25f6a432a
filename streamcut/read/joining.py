"""Joins a table of data to a network's arcs or nodes."""

import os
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import attrs

from streamcut.base.amounts import capacity_of
from streamcut.base.errors import StreamcutError, listed, nearest, shown
from streamcut.base.options import ReadOptions
from streamcut.base.spelling import flag, option
from streamcut.model.data import without_faults
from streamcut.model.layers import Layer, Origin
from streamcut.model.network import Group, Network, Node
from streamcut.pose.arcs import ArcNames
from streamcut.pose.described import Described
from streamcut.pose.terminals import aliases_of
from streamcut.read import devices
from streamcut.read.builder import Builder
from streamcut.read.cuts.system import LIST_FORMAT
from streamcut.read.fields import read_fields, share_of
from streamcut.read.groups import MEMBERS, group_of, groups_in, with_another_row, with_members_found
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


def table_builder(name: str, options: ReadOptions) -> Builder:
    """It gathers the notes on a table that an option names."""
    return Builder(name, {key: options.get(key) for key in ("encoding", "sheet", "columns")}, "")  # type: ignore[arg-type]


def layer_of(record: Record, roles: Sequence[str], origin: Origin, share: float = 1) -> Layer:
    """What a row says. `share` is for one piece of a line that was split."""
    values = {role: value for role, value in record.values.items() if role in roles}
    fields = read_fields(values, record.columns, record.mark)
    chance, data = fields if share == 1 else share_of(fields, share)
    return Layer(origin, chance, without_faults(data))


def join_arc_data(network: Network, table: Any, options: ReadOptions) -> Network:
    builder = table_builder(option.arc_data, options)
    described = Described(network)
    schema = Schema("arc", (*ARC_ROLES, *SERVICE_ROLES, "directed"), is_a_key=described.arcs.__contains__)
    records = records_of(table, schema, builder)
    names = ArcNames(network)
    pieces = network.reading.pieces
    stars = network.star_points

    def find(key: Any) -> Any:
        return key if key in pieces or key in stars else names.find(key)

    if network.format == LIST_FORMAT:  # a table of events often has more than one list of cuts does
        rows = list(records)
        records = (record for record in rows if names.matching(record.key))
        others = [shown(record.key) for record in rows if not names.matching(record.key)]
        if others and network.arcs:
            builder.note(None, f"these are in no cut, so they change nothing: {listed(others)}.")
    for key, record in _matched(records, find, "arc", builder) if network.arcs else ():
        origin = Origin("table", builder.place(record.spot))
        with builder.at(record.spot):
            if key in stars:  # a transformer of three windings
                described.add_to_node(key, layer_of(record, GROUP_ROLES, origin))
                if not _is_in_service(record, builder):
                    builder.idle_nodes.append(key)
            is_phased = key in network.reading.phased  # its figures are its group's
            if is_phased:
                described.add_to_group(key, Group(place=origin.place), layer_of(record, DUCT_ROLES, origin))
            for name, share in pieces.get(key, {key: 1}).items():
                if name not in described.arcs:  # it is out of service already
                    continue
                if is_phased:
                    described.add_to_arc(name, layer_of(record, ("capacity",), origin))
                else:
                    described.add_to_arc(name, layer_of(record, ARC_ROLES, origin, share))
                directed = record.values.get("directed")
                if not is_blank(directed) and options.get("directed") is None:
                    arc = described.arcs[name]
                    described.arcs[name] = attrs.evolve(arc, directed=truth(directed, "directed"))
                if not _is_in_service(record, builder):
                    builder.left_out.append(name)
    builder.left_out += _arcs_at(builder.idle_nodes, network)
    if builder.left_out:
        builder.note(None, f"left out the arcs that are out of service: {listed(builder.left_out)}.")
    for name in builder.left_out:
        described.arcs.pop(name, None)
    return _with_reading(described.network(), builder)


def join_node_data(network: Network, table: Any, options: ReadOptions) -> Network:
    builder = table_builder(option.node_data, options)
    names = {*map(str, network.nodes), *network.labels.values()}
    schema = Schema("node", (*NODE_ROLES, *SERVICE_ROLES, "x", "y"), is_a_key=names.__contains__)
    records = records_of(table, schema, builder)
    described = Described(network)
    positions = dict(network.positions)
    are_points = isinstance(table, ReadTable)  # of which several may lie on one node
    totals: dict[str, dict[Node, float]] = {"load": {}, "customers": {}}
    for node, record in _matched(records, node_finder(network), "node", builder, are_points):
        with builder.at(record.spot):
            layer = layer_of(record, NODE_ROLES, Origin("table", builder.place(record.spot)))
        for key in totals.keys() & layer.data.keys():
            if node in totals[key]:  # another point lies on it
                layer = layer._replace(data={**layer.data, key: totals[key][node] + layer.data[key]})
            totals[key][node] = layer.data[key]
        described.add_to_node(node, layer)
        data = described.node_data[node]
        point = position(*map(record.values.get, "xy")) or position(
            data.get("longitude"), data.get("latitude")
        )
        if point:
            positions.setdefault(node, point)
        if not _is_in_service(record, builder):
            builder.idle_nodes.append(node)
    _doubt_mixed_units(network, totals["load"], builder)
    if builder.idle_nodes:
        builder.note(None, f"these nodes are out of service: {listed(builder.idle_nodes)}.")
    for name in _arcs_at(builder.idle_nodes, network):
        del described.arcs[name]
    return _with_reading(attrs.evolve(described.network(), positions=positions), builder)


def _arcs_at(nodes: Sequence[Node], network: Network) -> list[str]:
    ends = set(nodes)
    return [arc.name for arc in network.arcs if arc.u in ends or arc.v in ends] if ends else []


def _doubt_mixed_units(network: Network, replaced: Mapping[Node, float], builder: Builder) -> None:
    old = network.reading.units.get("load")
    new = builder.units.get("load")
    if not (old and new) or squashed(old) == squashed(new):
        return
    if any(data.get("load") for node, data in network.node_data.items() if node not in replaced):
        builder.doubt("load", None, f"its loads are in {new}, and the others in {old}. Give all in one unit.")


def join_capacity(network: Network, options: ReadOptions) -> Network:
    if options.get("capacity_column"):
        raise StreamcutError(
            f"{option.capacity} cannot be combined with {flag.capacity_column}. Drop one of them."
        )
    with Builder(option.capacity, {}, "").at(None):
        capacity = capacity_of(options["capacity"])
    data = {arc.name: {**network.arc_data.get(arc.name, {}), "capacity": capacity} for arc in network.arcs}
    layer = Layer(Origin("option", "capacity"), None, {"capacity": capacity})
    layers = {key: (*own, layer) if key[0] == "arc" else own for key, own in network.layers.items()}
    doubts = {key: doubt for key, doubt in network.reading.doubts.items() if key != "capacity"}
    reading = attrs.evolve(network.reading, doubts=doubts)
    return attrs.evolve(network, arc_data=data, layers=layers, reading=reading)


def join_groups(network: Network, given: Any, options: ReadOptions) -> Network:
    builder = table_builder(option.groups, options)
    if isinstance(given, Mapping):
        builder.groups = groups_in(given, builder.origin)
    elif isinstance(given, str | os.PathLike) and re.search(r"(?i)\.(ya?ml|json)(\.gz)?$", os.fspath(given)):
        from streamcut.read.formats.yaml import read_groups

        source = Source.open(os.fspath(given), options.get("encoding"))
        builder.origin = source.origin
        builder.notes = source.notes
        builder.files = source.files
        read_groups(source, builder)
    else:
        schema = Schema(
            "group", (*DUCT_ROLES, *MEMBERS, "from", "to"), {"arc": "arcs", "link": "arcs", "node": "nodes"}
        )
        for key, spot, values, columns, mark in records_of(given, schema, builder):
            if not key:
                raise builder.error(spot, "this group has no name. Give it one.")
            row = group_of(values, columns, builder.place(spot), mark)
            ends = tuple(values[end] for end in ("from", "to") if values.get(end) not in (None, ""))
            if len(ends) == 1:
                raise builder.error(spot, "an arc needs both 'from' and 'to'. Add the one that is missing.")
            if ends:
                row = row._replace(arcs=(*row.arcs, ends))
            builder.groups[key] = (
                with_another_row(builder.groups[key], row, key) if key in builder.groups else row
            )
    described = Described(network)
    for name, group in with_members_found(network, builder.groups).items():
        described.add_to_group(name, group, Layer(Origin("table", group.place), group.chance, group.data))
    return _with_reading(described.network(), builder)


def join_devices(network: Network, tables: Sequence[Any], options: ReadOptions) -> Network:
    """They replace the network's own, unless `own_devices` keeps those. A later table adds to an earlier."""
    schema = Schema("device", devices.ROLES, devices.SPELLINGS | key_spellings("arc") | key_spellings("node"))
    own = network.devices or ()
    kept = own if options.get("own_devices") else ()
    for number, table in enumerate(tables):
        builder = table_builder(option.devices, options)
        rows = []
        for _, spot, values, columns, mark in records_of(table, schema, builder):
            with builder.at(spot):
                rows.append((builder.place(spot), devices.with_figures(values, columns, mark)))
        if number == 0 and own and not kept:
            builder.warn(None, devices.replacing_text(len(own)))
        if number == len(tables) - 1 and not (rows or kept):
            builder.warn(None, "there are no devices, so any fault takes out all that is joined to it.")
        network = devices.with_devices(_with_reading(network, builder), rows, builder.origin, kept)
        kept = network.devices or ()
    return network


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


def _is_in_service(record: Record, builder: Builder) -> bool:
    for role in SERVICE_ROLES:
        value = record.values.get(role)
        if is_blank(value):
            continue
        meaning = serves(value, role)
        if meaning is False:
            return False
        if meaning is None and not any("in service." in note for note in builder.notes):  # once is enough
            builder.warn(
                record.spot, f"a status such as {shown(value)} was taken as in service. Write true or false."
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
