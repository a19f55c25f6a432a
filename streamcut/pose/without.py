"""Takes arcs and nodes out of service."""

from collections.abc import Iterable
from typing import Any

import attrs

from streamcut.base.errors import StreamcutError, listed, nearest, shown
from streamcut.base.notes import Note, warning
from streamcut.base.spelling import flag, option
from streamcut.model.network import Network, Node
from streamcut.pose.arcs import ArcNames
from streamcut.pose.groups import with_columns
from streamcut.pose.terminals import find_nodes


def without(network: Network, names: Any, notes: list[Note]) -> tuple[Network, set[Node], set[str]]:
    """The network without the arcs, and the nodes and groups that are down. Those nodes stay, with no arc.

    An arc's name comes before a node's, which `[name]` always means.
    """
    groups = with_columns(network)
    known = {*(arc.name for arc in network.arcs), *network.reading.left_out, *network.reading.pieces, *groups}
    if isinstance(names, str) and names not in known:
        names = [name.strip() for name in names.split(",")]
    arcs: set[str] = set()
    wanted: list[Any] = []
    by_ends = ArcNames(network)
    if isinstance(names, tuple) and by_ends.matching(names) and not known.issuperset(map(str, names)):
        notes.append(
            warning(
                f"{option.without} was read as the nodes {listed(names)}. For their arc, write [{names}]."
            )
        )
    for name in names if isinstance(names, Iterable) and not isinstance(names, str) else [names]:
        name = (
            network.spelt(name)
            if isinstance(name, str) and name not in known and name not in network.nodes
            else name
        )
        if isinstance(name, str) and name in known:
            arcs.update(network.reading.pieces.get(name, [name]))
        elif isinstance(name, tuple) and name not in network.nodes and by_ends.matching(name):
            arcs.add(by_ends.find(name, option.without))
        elif isinstance(name, list) or (isinstance(name, str) and name[:1] + name[-1:] == "[]"):
            wanted += name if isinstance(name, list) else [name[1:-1]]
        elif name in network.nodes or str(name) in map(str, (*network.nodes, *network.labels.values())):
            wanted.append(name)
        elif named := [one for one in network.devices or () if one.name == name]:
            network = attrs.evolve(
                network, devices=tuple(one for one in network.devices or () if one.name != name)
            )
            arcs.update(one.arc for one in named if one.tie)
            fate = (
                f"cannot be closed, so its arc {named[0].arc} is gone"
                if named[0].tie
                else "stays closed, and parts nothing"
            )
            notes.append(Note(f"the device {name} {fate}."))
        else:
            raise StreamcutError(
                f"{network.reading.origin}: {flag.without} names {shown(name)}, which is no arc, node "
                f"or device."
                f"{nearest(name, [*known, *network.nodes])} Correct it."
            )
    failed = arcs & groups.keys()
    for name in failed:
        arcs.update(groups[name].arcs)
        wanted += groups[name].nodes
    nodes = set(find_nodes(network, wanted, option.without, notes)) if wanted else set()
    return (
        attrs.evolve(
            network,
            arcs=[
                arc
                for arc in network.arcs
                if arc.name not in arcs and arc.u not in nodes and arc.v not in nodes
            ],
        ),
        nodes,
        failed,
    )
