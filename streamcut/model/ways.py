"""The network as a search for routes sees it: ways with lengths, and the components that each needs."""

from collections.abc import Iterable, Sequence
from functools import cached_property

from streamcut.base.earth import great_circle
from streamcut.base.errors import StreamcutError, shown
from streamcut.base.spelling import flag
from streamcut.kernels.detours import Detours
from streamcut.model.components import Components
from streamcut.model.data import value_of
from streamcut.model.network import Arc, Network
from streamcut.model.traffic import Limits


def length_of(network: Network, arc: Arc) -> float | None:
    """In km: as stated, or else the great circle between its ends. One that never fails needs none."""
    data = network.arc_data.get(arc.name, {})
    if (length := value_of(data, "length")) is not None:
        return length
    ends = [network.node_data.get(end, {}) for end in (arc.u, arc.v)]
    angles = [value_of(end, key) for end in ends for key in ("longitude", "latitude")]
    if None not in angles:
        return great_circle(*angles)
    return 0.0 if data.get("never_fails") else None


class Ways:
    def __init__(self, components: Components, by_length: bool) -> None:
        self.components = components
        network = components.network
        self.lengths = []
        self.ways = list[tuple[int, int, int, float]]()
        for number, (arc, (u, v)) in enumerate(zip(network.arcs, components.ends, strict=True)):
            if (length := length_of(network, arc) if by_length else 1.0) is None:
                raise StreamcutError(
                    f"{network.reading.origin}: arc {shown(arc.name)} ({network.label(arc.u)} to "
                    f"{network.label(arc.v)}) has no length, "
                    f"which the routes and limits need. Add it, or give {flag.arc_data}."
                )
            self.lengths.append(length)
            self.ways += [(u, v, number, length), (v, u, number, length)][: 2 - arc.directed]

    @cached_property
    def takers(self) -> list[list[int]]:
        """By arc and then by node, the components that take it down."""
        components = self.components
        takers: list[list[int]] = [[] for _ in range(components.arc_count + len(components.network.nodes))]
        for component in components.failing:
            arcs, nodes = components.members_of(component)
            for element in (*arcs, *(components.arc_count + node for node in nodes)):
                takers[element].append(component)
        return takers

    @cached_property
    def _detours(self) -> Detours:
        return Detours(
            len(self.components.network.nodes), self.ways, self.takers, len(self.components.chances)
        )

    def aimed(
        self, sources: Sequence[int], sinks: Iterable[int], limits: Limits, spared: Iterable[int] = ()
    ) -> Detours:
        """It serves until the next call."""
        size = len(self.components.network.nodes)
        shortest = self._detours.aim(sources, sinks, spared)
        self._detours.limit(
            size if limits.max_hops is None else min(limits.max_hops, size), limits.longest(shortest)
        )
        return self._detours
