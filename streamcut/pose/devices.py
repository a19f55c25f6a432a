"""Divides a network into segments and zones by its devices."""

from collections.abc import Iterable

import attrs

from streamcut.base.chance import hours
from streamcut.base.errors import StreamcutError, listed
from streamcut.base.options import Question
from streamcut.base.partition import Partition
from streamcut.base.spelling import flag, option
from streamcut.model.components import Components
from streamcut.model.isolation import Isolation, Placed
from streamcut.model.network import AUTOMATIC


def isolation_of(components: Components, options: Question) -> Isolation | None:
    switching = _switching(components, options)
    if components.network.devices is None:
        return None
    return attrs.evolve(divided(components, switching), is_timed=options.get("switching") is not None)


def divided(components: Components, switching: float) -> Isolation:
    network = components.network
    arcs = components.arc_numbers
    nodes = {node: number for number, node in enumerate(network.nodes)}
    in_service = [device for device in network.devices or () if device.arc in arcs]
    placed = tuple(Placed(device, arcs[device.arc], nodes[device.node]) for device in in_service)
    # Every device bounds a segment. Only those that act at once, or stand open, bound a zone.
    segments = _pieces(components, placed)
    zones = _pieces(components, [site for site in placed if site.device.kind in AUTOMATIC or site.device.tie])
    zone_of = dict(zip(segments, zones, strict=True))
    of_arcs = segments[: components.arc_count]
    of_nodes = segments[components.arc_count :]
    return Isolation(
        placed, of_arcs, of_nodes, [zone_of[segment] for segment in range(len(zone_of))], switching
    )


def _switching(components: Components, options: Question) -> float:
    if options.get("switching") is None:
        return 0.0
    time = hours(options["switching"], option.switching)
    origin = components.network.reading.origin
    if components.network.devices is None:
        raise StreamcutError(f"{origin}: {option.switching} needs devices. Give {flag.devices}, or drop it.")
    if not components.repairable:
        raise StreamcutError(
            f"{option.switching} cannot be combined with {flag.mission}, which has no repairs. Drop one."
        )
    if unrated := [
        components.names[component] for component in components.failing if component not in components.rates
    ]:
        raise StreamcutError(
            f"{origin}: {option.switching} needs a failure rate and a repair time for {listed(unrated)}. "
            f"Give {flag.rate} and {flag.repair} in place of probabilities, or drop it."
        )
    return time


def _pieces(components: Components, dividing: Iterable[Placed]) -> list[int]:
    """The piece of each arc and then of each node, numbered as the input first meets them."""
    first_node = components.arc_count
    parted = {(arc, node) for _, arc, node in dividing}
    pieces = Partition()
    for arc, ends in enumerate(components.ends):
        for node in ends:
            if (arc, node) not in parted:
                pieces.join(arc, first_node + node)
    leaders = list(map(pieces.leader, range(first_node + len(components.network.nodes))))
    along_the_arcs = [
        leaders[part]
        for arc, (u, v) in enumerate(components.ends)
        for part in (first_node + u, arc, first_node + v)
    ]
    numbers = {leader: number for number, leader in enumerate(dict.fromkeys(along_the_arcs + leaders))}
    return [numbers[leader] for leader in leaders]
