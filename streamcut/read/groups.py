"""Shared-risk groups as files and Python give them."""

from collections.abc import Mapping
from typing import Any

import attrs

from streamcut.base.errors import StreamcutError, nearest, shown
from streamcut.model.data import without_faults
from streamcut.model.network import Group, Network
from streamcut.pose.arcs import ArcNames
from streamcut.pose.groups import check_name
from streamcut.pose.terminals import find_nodes
from streamcut.read.fields import read_fields
from streamcut.read.tables.columns import DUCT_ROLES, column_of
from streamcut.read.tables.headings import Column
from streamcut.read.values import is_blank, names_in

MEMBERS = ("arcs", "nodes")


def group_of(
    values: Mapping[str, Any], columns: Mapping[str, Column], place: str, mark: str | None = ""
) -> Group:
    """A group, from its values by role."""
    try:
        chance, data = read_fields(
            {role: values[role] for role in DUCT_ROLES if role in values}, columns, mark
        )
        data = without_faults(data)
    except StreamcutError as error:
        raise StreamcutError(f"{place}: {error}") from None
    arcs, nodes = (() if values.get(role) is None else values[role] for role in MEMBERS)
    return Group(
        tuple(tuple(arc) if isinstance(arc, list) else arc for arc in arcs)
        if isinstance(arcs, list | tuple) and any(isinstance(arc, list | tuple) for arc in arcs)
        else names_in(arcs),
        tuple(nodes) if isinstance(nodes, list | tuple) else names_in(nodes),
        chance,
        data,
        place,
    )


def groups_in(mapping: Any, origin: str) -> dict[str, Group]:
    """The groups in a mapping of mappings."""
    example = "{'duct 7': {'q': 0.001, 'arcs': ['f1', 'f2']}}"
    if not isinstance(mapping, Mapping) or not all(
        isinstance(fields, Mapping) for fields in mapping.values()
    ):
        raise StreamcutError(f"{origin}: {shown(mapping)} is no mapping of groups. Write it as in: {example}")
    groups = {}
    for name, fields in mapping.items():
        place = f"{origin}, group {shown(name)}"
        known = (*DUCT_ROLES, *MEMBERS)
        columns = {key: Column(key) if key in known else column_of(str(key)) for key in fields}
        for key in (key for key, column in columns.items() if column.role not in known):
            raise StreamcutError(
                f"{place}: there is no key {shown(key)}.{nearest(key, known)} Use {', '.join(known)}."
            )
        roles = {str(column.role): key for key, column in columns.items()}
        values = {role: fields[key] for role, key in roles.items()}
        groups[str(name)] = group_of(values, {role: columns[key] for role, key in roles.items()}, place)
    return groups


def _is_by_ends(arc: Any, names: ArcNames) -> bool:
    return isinstance(arc, tuple) or (not names.matching(arc) and bool(names.between(arc)))


def with_another_row(group: Group, row: Group, name: str) -> Group:
    """A table may have a row for each member. The rows that give a figure must agree on it."""
    differing = [key for key in row.data if group.data.get(key, row.data[key]) != row.data[key]]
    if group.chance and row.chance and group.chance != row.chance:
        differing.append("probability")
    if differing:
        raise StreamcutError(
            f"{row.place}: the group {shown(name)} has another {differing[0]} "
            f"at {group.place}. Make them agree, or give this group a name of its own."
        )
    arcs = (*group.arcs, *row.arcs)
    nodes = (*group.nodes, *row.nodes)
    return Group(arcs, nodes, group.chance or row.chance, {**group.data, **row.data}, group.place)


def with_members_found(network: Network, groups: Mapping[str, Group]) -> dict[str, Group]:
    """The groups, with their members as the network names them."""
    arcs = {*(arc.name for arc in network.arcs), *network.reading.left_out}
    nodes = {node: node for node in network.nodes} | {str(node): node for node in network.nodes}
    found = {}
    by_ends = ArcNames(network)
    for name, group in groups.items():
        group = group._replace(  # NA is a blank, unless something has that name
            arcs=tuple(arc for arc in group.arcs if not is_blank(arc) or arc in arcs),
            nodes=tuple(node for node in group.nodes if not is_blank(node) or node in nodes),
        )
        named = (by_ends.find(arc, group.place) if _is_by_ends(arc, by_ends) else arc for arc in group.arcs)
        group = group._replace(
            arcs=tuple(piece for arc in named for piece in network.reading.pieces.get(arc, [arc]))
        )
        for arc in (arc for arc in group.arcs if arc not in arcs):
            raise StreamcutError(
                f"{group.place}: the group {shown(name)} holds {shown(arc)}, which is no arc."
                f"{nearest(arc, arcs)} Correct it, or list a node under 'nodes'."
            )
        check_name(name, group, arcs)
        placed = attrs.evolve(network, reading=attrs.evolve(network.reading, origin=group.place))
        own = [
            nodes[str(node)] if str(node) in nodes else find_nodes(placed, [node], "member", [])[0]
            for node in group.nodes
        ]
        found[name] = group._replace(nodes=tuple(own))
    return found
