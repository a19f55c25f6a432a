"""The region of each node: the one that its data names, or else its feeder."""

from collections import defaultdict
from collections.abc import Sequence

from streamcut.model.data import value_of
from streamcut.model.isolation import Isolation
from streamcut.model.problem import Problem


def regions_of(problem: Problem, nodes: Sequence[int], weights: Sequence[float]) -> list[str | None] | None:
    """Of these nodes, whose weights are their customers. None if there are no regions and no feeders."""
    network = problem.network
    isolation = problem.components.isolation
    if any("region" in data for data in network.node_data.values()):
        return [value_of(network.node_data.get(network.nodes[node], {}), "region") for node in nodes]
    if not (isolation and any(placed.device.trips for placed in isolation.devices)):
        return None
    zones = [isolation.zones[segment] for segment in isolation.of_nodes]
    inhabited = {zones[node] for node, weight in zip(nodes, weights, strict=True) if weight}
    sources = {zones[source]: network.label(network.nodes[source]) for source in reversed(problem.sources)}
    feeders = _feeders(isolation, sources, inhabited)
    return [feeders.get(zones[node]) for node in nodes]


def _feeders(isolation: Isolation, sources: dict[int, str], inhabited: set[int]) -> dict[int, str]:
    """By zone, its feeder's name. A feeder begins at the last breaker of a substation, and has its name."""
    beyond = defaultdict(list)  # by zone, each neighbour with the device between the two
    for device, arc, node in isolation.devices:
        if device.trips:
            at_node = isolation.zones[isolation.of_nodes[node]]
            at_arc = isolation.zones[isolation.of_arcs[arc]]
            beyond[at_node].append((at_arc, device))
            beyond[at_arc].append((at_node, device))

    def is_a_busbar(zone: int) -> bool:
        only_breakers = all(device.kind == "breaker" for _, device in beyond[zone])
        return only_breakers and len(beyond[zone]) > 1 and zone not in inhabited

    names = dict(sources)
    substation = set(sources)
    found = list(sources)
    for zone in found:  # it grows as it is read
        for other, device in beyond[zone]:
            if other in names:
                continue
            names[other] = device.name if zone in substation else names[zone]
            found.append(other)
            if zone in substation and is_a_busbar(other):
                substation.add(other)
    return names
