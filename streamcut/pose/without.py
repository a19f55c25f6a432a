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
    if isinstance(names, str) or not isinstance(names, Iterable):
        names = [names]
    for name in names:
        if isinstance(name, str) and name not in known and name not in network.nodes:
            name = network.spelt(name)
        if isinstance(name, str) and name in known:
            arcs.update(network.reading.pieces.get(name, [name]))
        elif isinstance(name, tuple) and name not in network.nodes and by_ends.matching(name):
            arcs.add(by_ends.find(name, option.without))
        elif isinstance(name, list):
            wanted += name
        elif isinstance(name, str) and name.startswith("[") and name.endswith("]"):
            wanted.append(name[1:-1])
        elif name in network.nodes or str(name) in map(str, (*network.nodes, *network.labels.values())):
            wanted.append(name)
        elif any(device.name == name for device in network.devices or ()):
            network = _without_device(network, name, arcs, notes)
        else:
            raise StreamcutError(
                f"{network.reading.origin}: {flag.without} names {shown(name)}, which is no arc, node or "
                f"device.{nearest(name, [*known, *network.nodes])} Correct it."
            )
    failed_groups = arcs & groups.keys()
    for name in failed_groups:
        arcs.update(groups[name].arcs)
        wanted += groups[name].nodes
    nodes = set(find_nodes(network, wanted, option.without, notes)) if wanted else set()
    left = [arc for arc in network.arcs if arc.name not in arcs and arc.u not in nodes and arc.v not in nodes]
    return attrs.evolve(network, arcs=left), nodes, failed_groups


def _without_device(network: Network, name: str, lost_arcs: set[str], notes: list[Note]) -> Network:
    """A device that is out of service stays as it stands. So a tie takes its arc with it."""
    devices = network.devices or ()
    named = [device for device in devices if device.name == name]
    lost_arcs.update(device.arc for device in named if device.tie)
    if named[0].tie:
        notes.append(Note(f"the device {name} cannot be closed, so its arc {named[0].arc} is gone."))
    else:
        notes.append(Note(f"the device {name} stays closed, and parts nothing."))
    return attrs.evolve(network, devices=tuple(device for device in devices if device.name != name))
