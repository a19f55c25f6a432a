"""Adds the layers of a table to a network."""

from collections.abc import Sequence
from contextlib import suppress

import attrs

from streamcut.base.chance import Chance, from_fields
from streamcut.base.errors import StreamcutError, shown
from streamcut.model.data import Data, availability, rate_of, value_of
from streamcut.model.layers import Key, Layer, flattened
from streamcut.model.network import Arc, Group, Network, Node


def chance_of_arc(arc: Arc) -> Chance | None:
    """The caller may have made the arc, and given it only one of p and q."""
    p, q = arc.p, arc.q
    if p is None and q is None:
        return None
    if type(p) is float and type(q) is float and min(p, q) >= 0 and abs(p + q - 1) < 3e-16:
        return p, q
    try:
        return from_fields(p, q)
    except StreamcutError as error:
        raise StreamcutError(f"arc {shown(arc.name)}: {error}") from None


def without_options(layers: Sequence[Layer]) -> tuple[Chance | None, Data]:
    """The chance and the data that a network shows of a component."""
    chance, data, _ = flattened(layers)
    if chance is None and "repair" in data:
        with suppress(StreamcutError):  # a value that could not be read stays in the data
            rate = rate_of(data)
            chance = None if rate is None else availability(rate, value_of(data, "repair"))
    return chance, data


class Described:
    """It keeps each layer, since the options will come between the file's and the tables'."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self.layers = dict(network.layers)
        self.arcs = {arc.name: arc for arc in network.arcs}
        self.arc_data = dict(network.arc_data)
        self.node_chances = dict(network.node_chances)
        self.node_data = dict(network.node_data)
        self.groups = dict(network.groups)

    def add_to_arc(self, name: str, layer: Layer) -> None:
        arc = self.arcs[name]
        old = chance_of_arc(arc), self.arc_data.get(name, {})
        chance, self.arc_data[name] = self._add(("arc", name), layer, *old)
        p, q = chance or (None, None)
        self.arcs[name] = attrs.evolve(arc, p=p, q=q)

    def add_to_node(self, node: Node, layer: Layer) -> None:
        old = self.node_chances.pop(node, None), self.node_data.get(node, {})
        chance, self.node_data[node] = self._add(("node", node), layer, *old)
        if chance:
            self.node_chances[node] = chance

    def add_to_group(self, name: str, group: Group, layer: Layer) -> None:
        """One that the network has keeps its members too."""
        old = self.groups.get(name, Group())
        chance, data = self._add(("group", name), layer, old.chance, old.data)
        arcs = (*old.arcs, *group.arcs)
        nodes = (*old.nodes, *group.nodes)
        self.groups[name] = Group(arcs, nodes, chance, data, group.place)

    def _add(self, key: Key, layer: Layer, chance: Chance | None, data: Data) -> tuple[Chance | None, Data]:
        below = self.layers.get(key) or self._network.layers_of(key, chance, data)
        self.layers[key] = (*below, layer)
        return without_options(self.layers[key])

    def network(self) -> Network:
        return attrs.evolve(
            self._network,
            arcs=self.arcs.values(),
            arc_data=self.arc_data,
            node_chances=self.node_chances,
            node_data=self.node_data,
            groups=self.groups,
            layers=self.layers,
        )
