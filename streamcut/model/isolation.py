"""How devices divide a network, and the stages of a fault. docs/devices.md defines the model."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import attrs

from streamcut.base.chance import Chance, log_works
from streamcut.base.stored import growing
from streamcut.model.network import Device


class Placed(NamedTuple):
    """A device, with the numbers of its arc and its node."""

    device: Device
    arc: int
    node: int


class Event(NamedTuple):
    """Something that occurs independently of everything else."""

    chance: Chance = (1.0, 0.0)
    rate: float = 0.0  # how often it begins in a year that it has not

    @classmethod
    def any_of(cls, events: Sequence["Event"]) -> "Event":
        """By logarithms, whose sum is rounded once however many events there are."""
        if len(events) == 1:
            return events[0]
        log_p = math.fsum(log_works(chance) for chance, _ in events)
        return cls((math.exp(log_p), -math.expm1(log_p) + 0.0), math.fsum(rate for _, rate in events))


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

    def segments_of(self, arcs: Iterable[int], nodes: Iterable[int]) -> frozenset[int]:
        return frozenset([*map(self.of_arcs.__getitem__, arcs), *map(self.of_nodes.__getitem__, nodes)])

    def stages(self, chance: Chance, rates: tuple[float, float] | None) -> tuple[Event, Event]:
        """A component's trip and its isolation.

        Its three states equal these two independent events, since a trip takes out all that isolation does.
        """
        (p, q), (rate, repair) = chance, rates or (0.0, 0.0)
        if not (self.switching and repair):
            return Event(), Event(chance, rate)
        tripped = q * min(self.switching / repair, 1.0)
        isolated, untripped = q - tripped, 1 - tripped
        trip = Event((untripped, tripped), rate * p / untripped)
        return trip, Event((p / untripped, isolated / untripped), rate * isolated / untripped)


def segment_name(segment: int) -> str:
    return f"S{segment + 1}"
