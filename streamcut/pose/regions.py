"""The region of each node: the one that its data names, or else its feeder."""

from collections import defaultdict
from collections.abc import Sequence

from streamcut.model.data import value_of
from streamcut.model.problem import Problem


def regions_of(problem: Problem, nodes: Sequence[int], weights: Sequence[float]) -> list[str | None] | None:
    """Of these nodes, whose weights are their customers.

    None if the network has no regions and no feeders.
    """
    network, isolation = problem.network, problem.components.isolation
    if any("region" in data for data in network.node_data.values()):
        return [value_of(network.node_data.get(network.nodes[node], {}), "region") for node in nodes]
    if not (isolation and any(one.device.trips for one in isolation.devices)):
        return None
    zones = [isolation.zones[segment] for segment in isolation.of_nodes]
    beyond = defaultdict(list)
    for device, arc, node in isolation.devices:
        if device.trips:
            beyond[zones[node]].append((isolation.zones[isolation.of_arcs[arc]], device))
            beyond[isolation.zones[isolation.of_arcs[arc]]].append((zones[node], device))
    # A feeder begins at the last breaker of the substation, which is what has no customers and only breakers.
    inhabited = {zones[node] for node, weight in zip(nodes, weights, strict=True) if weight}
    names = {zones[source]: network.label(network.nodes[source]) for source in reversed(problem.sources)}
    substations, found = set(names), list(names)
    for zone in found:
        for other, device in beyond[zone]:
            if other not in names:
                names[other] = device.name if zone in substations else names[zone]
                found.append(other)
                if (
                    zone in substations
                    and other not in inhabited
                    and len(beyond[other]) > 1
                    and all(one.kind == "breaker" for _, one in beyond[other])
                ):
                    substations.add(other)
    return [names.get(zones[node]) for node in nodes]
