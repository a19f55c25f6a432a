"""A problem as a network again, which gives the same figures without the options."""

from typing import Any

import attrs

from streamcut.base.chance import Chance
from streamcut.model.components import Components
from streamcut.model.data import Data, Fault
from streamcut.model.layers import FILE, TEMPORARY, WAYS_TO_FAIL, Key
from streamcut.model.network import Group, Network
from streamcut.model.problem import Problem


def as_posed(problem: Problem) -> Network:
    """The network, with the terminals and the failures that the options gave it. No guess is kept."""
    network, components = problem.network, problem.components
    arcs = list(network.arcs)
    arc_data = dict(network.arc_data)
    node_chances = {}
    node_data = dict(network.node_data)
    groups = {}
    for number in components.failing:
        name = components.names[number]
        kind = components.kind_of(number)
        if kind == "arc":
            chance, arc_data[name] = _stated(components, number, arc_data.get(name, {}))
            p, q = chance or (None, None)
            arcs[number] = attrs.evolve(arcs[number], p=p, q=q)
        elif kind == "node":
            chance, node_data[name] = _stated(components, number, node_data.get(name, {}))
            if chance:
                node_chances[name] = chance
        else:
            groups[name] = _stated_group(components, number)
    for number in components.ideal:
        arcs[number] = attrs.evolve(arcs[number], p=1.0, q=0.0)
    devices = (
        tuple(placed.device for placed in components.isolation.devices) if components.isolation else None
    )
    posed = attrs.evolve(
        network,
        arcs=arcs,
        arc_data=arc_data,
        node_chances=node_chances,
        node_data=node_data,
        groups={name: group for name, group in groups.items() if group.arcs or group.nodes},
        devices=devices,
        layers={},
        **_named_ends(problem),
    )
    return _without_idle_nodes(posed)


def _named_ends(problem: Problem) -> dict[str, Any]:
    """Those that the user or the file has named. The others stay as the file has them."""
    if not problem.sources:
        return {}
    sources, sinks = problem.named_ends()
    ends = {"sources": sources, "sinks": sinks, "terminals": problem.criterion.terminals}
    if problem.serves_everyone:
        del ends["sinks"]
    for role in problem.network.reading.guessed:
        ends.pop(role, None)
    if "sources" not in ends and "sinks" not in ends:
        del ends["terminals"]
    return ends


def _without_idle_nodes(network: Network) -> Network:
    idle = set(network.reading.idle_nodes).difference(network.sources, network.sinks, network.terminals)
    return attrs.evolve(
        network,
        nodes=tuple(node for node in network.nodes if node not in idle),
        labels={node: text for node, text in network.labels.items() if node not in idle},
        positions={node: point for node, point in network.positions.items() if node not in idle},
        demands=tuple(demand for demand in network.demands if idle.isdisjoint((demand.u, demand.v))),
    )


def _stated_group(components: Components, number: int) -> Group:
    network = components.network
    arcs, nodes = components.members_of(number)
    data = network.groups.get(components.names[number], Group()).data
    return Group(
        tuple(network.arcs[arc].name for arc in arcs),
        tuple(network.nodes[node] for node in nodes),
        *_stated(components, number, data),
    )


def _stated(components: Components, number: int, data: Data) -> tuple[Chance | None, Data]:
    """The chance and the data that say in one layer how a component fails."""
    chance = components.chances[number]
    if chance is None:
        return None, data
    key: Key = components.kind_of(number), components.names[number]
    own = components.described.get(key)
    stated = {name: value for name, value in data.items() if name != "never_fails"}
    is_replaced = not (own and own.chance) or own.origins.get("failure", FILE).layer == "option"
    if is_replaced or (own and own.life):  # a mission's chance takes the place of the life
        for name in (*WAYS_TO_FAIL, "repair"):
            stated.pop(name, None)
    if number in components.rates:
        rate, stated["repair"] = components.rates[number]
        if WAYS_TO_FAIL.intersection(stated) == {"scale"}:  # a chance beside it would outrank it
            chance = None
        else:
            stated.pop("rate_per_km", None)
            stated["rate"] = rate
            stated["repair"] = stated.pop("repair")  # after the rate, as people write them
    if own and not isinstance(own.temporary, Fault):
        for name in TEMPORARY:
            stated.pop(name, None)
        if own.temporary is not None:
            stated["temporary"] = own.temporary
    return chance, stated
