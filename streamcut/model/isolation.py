"""How devices divide a network. docs/devices.md defines the model."""

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import attrs

from streamcut.base.chance import Chance
from streamcut.base.stored import growing
from streamcut.model.network import Device


class Placed(NamedTuple):
    """A device, with the numbers of its arc and its node."""

    device: Device
    arc: int
    node: int


@growing
@attrs.frozen(eq=False, slots=False)
class Isolation:
    """A segment is a set of arcs and nodes that no device divides.

    A zone is one that no automatic device or tie does.
    """

    devices: tuple[Placed, ...]
    of_arcs: list[int]  # the segment of each
    of_nodes: list[int]
    zones: list[int]  # by segment
    switching: float = 0  # hours
    is_timed: bool = True  # the user has said so, even if it is 0

    @cached_property
    def members(self) -> list[tuple[list[int], list[int]]]:
        """By segment, its arcs and its nodes."""
        members: list[tuple[list[int], list[int]]] = [([], []) for _ in self.zones]
        for kind, segments in enumerate((self.of_arcs, self.of_nodes)):
            for number, segment in enumerate(segments):
                members[segment][kind].append(number)
        return members

    @cached_property
    def boundaries(self) -> list[list[int]]:
        """By segment, the numbers of the devices that part it from the others."""
        boundaries: list[list[int]] = [[] for _ in self.zones]
        for number, (_, arc, node) in enumerate(self.devices):
            if self.of_arcs[arc] != self.of_nodes[node]:
                boundaries[self.of_arcs[arc]].append(number)
                boundaries[self.of_nodes[node]].append(number)
        return boundaries

    @cached_property
    def times(self) -> list[float]:
        """By device, the hours from a fault until it is worked by hand or from afar."""
        return [
            self.switching if placed.device.switching is None else placed.device.switching
            for placed in self.devices
        ]

    @cached_property
    def has_stages(self) -> bool:
        return bool(self.switching) or any(self.times)

    @cached_property
    def sticking(self) -> dict[int, float]:
        """By automatic device that may stick, the chance that it does."""
        devices = enumerate(placed.device for placed in self.devices)
        return {
            at: device.chance[1]
            for at, device in devices
            if device.chance and device.chance[1] and device.trips
        }

    def segments_of(self, arcs: Iterable[int], nodes: Iterable[int]) -> frozenset[int]:
        return frozenset([*map(self.of_arcs.__getitem__, arcs), *map(self.of_nodes.__getitem__, nodes)])

    def isolating(self, chance: Chance, repair: float, segments: Iterable[int]) -> Chance:
        """For a cut's probability: that a component has isolated its segments, if it is not tripped."""
        times = (self.times[device] for segment in segments for device in self.boundaries[segment])
        if not (repair and (time := max(times, default=self.switching))):
            return chance
        p, q = chance
        tripped = chance[1] * min(time / repair, 1.0)
        return p / (1 - tripped), (q - tripped) / (1 - tripped)


def segment_name(segment: int) -> str:
    return f"S{segment + 1}"
