"""The rules of protection: from devices to the stages of a fault. docs/devices.md states them.

A piece is a segment, or several that stay joined until some time after a fault. Pieces nest, so they form a
tree, and what is dead at any time is an ancestor of the fault's segment.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import groupby

from streamcut.base.partition import Partition
from streamcut.model.faults import Outage, Stage
from streamcut.model.network import AUTOMATIC
from streamcut.pose.blocks import Blocks
from streamcut.pose.wiring import SegmentWiring


class Protection:
    def __init__(self, wiring: SegmentWiring, sources: Iterable[int]) -> None:
        isolation = wiring.isolation
        self.wiring = wiring
        self.isolation = isolation
        self.source_zones = [isolation.zones[isolation.of_nodes[source]] for source in sources]
        self.sides = [
            (isolation.of_arcs[arc], isolation.of_nodes[node]) for _, arc, node in isolation.devices
        ]
        self.times = isolation.times
        self._above = [-1] * len(isolation.zones)  # by piece, as are the next two
        self._until = [math.inf] * len(isolation.zones)
        self._nodes = list(wiring.nodes_of)
        self._has_slow_ties = any(self.times[tie] for tie in wiring.ties)
        self._outages: dict[tuple[frozenset[int], tuple[int, ...]], Outage] = {}
        self._stages: dict[object, list[Stage]] = {}
        self._blinks: dict[frozenset[int], Outage] = {}
        self._nest()

    def _nest(self) -> None:
        """Join the segments across the slowest switches first."""
        together = Partition()
        pieces = list(range(len(self._above)))  # by a leader of `together`, its largest piece so far
        switches = [
            number
            for number, (device, _, _) in enumerate(self.isolation.devices)
            if self.times[number] and device.kind not in AUTOMATIC and not device.tie
        ]
        switches.sort(key=self.times.__getitem__, reverse=True)
        for time, equally_slow in groupby(switches, self.times.__getitem__):
            sides = [together.leader(side) for switch in equally_slow for side in self.sides[switch]]
            for one, other in zip(sides[::2], sides[1::2], strict=True):
                together.join(one, other)
            joined: dict[int, dict[int, None]] = defaultdict(dict)  # by leader, its parts in their order
            for side in sides:
                joined[together.leader(side)][pieces[side]] = None
            for leader, parts in joined.items():
                if len(parts) > 1:
                    pieces[leader] = self._add_piece(list(parts), time)

    def _add_piece(self, parts: Sequence[int], until: float) -> int:
        piece = len(self._above)
        for part in parts:
            self._above[part] = piece
        self._above.append(-1)
        self._until.append(until)
        self._nodes.append([node for part in parts for node in self._nodes[part]])
        return piece

    def _piece(self, segment: int, time: float) -> int:
        while (above := self._above[segment]) >= 0 and self._until[above] > time:
            segment = above
        return segment

    def _partings(self, piece: int) -> Iterator[float]:
        while (piece := self._above[piece]) >= 0:
            yield self._until[piece]

    @cached_property
    def links(self) -> dict[int, tuple[int, int]]:
        """By device that is closed between two zones, those zones."""
        zones = self.isolation.zones
        devices = self.isolation.devices
        return {
            number: (zones[one], zones[other])
            for number, (one, other) in enumerate(self.sides)
            if zones[one] != zones[other] and not devices[number].device.tie
        }

    @cached_property
    def _blocks(self) -> Blocks:
        return Blocks(self.source_zones, self.links.values())

    @cached_property
    def _fed(self) -> dict[int, list[int]]:
        """By zone, the ties that it can feed."""
        feeders = self._blocks.on_ways_to
        fed = defaultdict(list)
        for tie in self.wiring.ties:
            one, other = map(self.isolation.zones.__getitem__, self.sides[tie])
            for zone in {one, other, *feeders(one), *feeders(other)}:
                fed[zone].append(tie)
        return fed

    @cached_property
    def _sticking(self) -> dict[int, list[int]]:
        """By zone, the devices that may stick and that end a loop-free chain of zones from a source to it."""
        blocks = self._blocks.members
        sticking = defaultdict(list)
        for device in filter(self.links.__contains__, self.isolation.sticking):
            for zone, other in (self.links[device], self.links[device][::-1]):
                if zone in blocks and (
                    blocks[other] is blocks[zone] or other == self._blocks.hanging_point(zone)
                ):
                    sticking[zone].append(device)
        return sticking

    def may_stick(self, segments: Iterable[int]) -> list[int]:
        """The devices that a fault calls on, and that may not open."""
        if not self.isolation.sticking:
            return []
        return sorted(
            {
                device
                for segment in segments
                for device in self._sticking.get(self.isolation.zones[segment], ())
            }
        )

    def _ties_fed_by(self, segments: Iterable[int]) -> list[int]:
        zones = {self.isolation.zones[segment] for segment in segments}
        return sorted({tie for zone in zones for tie in self._fed.get(zone, ())})

    def _outage(self, pieces: Iterable[int], ties: Sequence[int] = ()) -> Outage:
        key = frozenset(pieces), tuple(ties)
        if key not in self._outages:
            nodes = tuple([node for piece in sorted(key[0]) for node in self._nodes[piece]])
            self._outages[key] = Outage(nodes, tuple(map(self.wiring.ties.__getitem__, ties)))
        return self._outages[key]

    def isolated(self, segments: Iterable[int]) -> Outage:
        return self._outage(segments)

    def stages(self, segments: frozenset[int], stuck: int | None = None) -> list[Stage]:
        """Of a fault in these segments that is never repaired. A stuck device acts as a switch."""
        if (segments, stuck) not in self._stages:
            reached = segments if stuck is None else segments.union(self.sides[stuck])
            ties = self._ties_fed_by(reached) if self._has_slow_ties else []
            devices = ties if stuck is None else [*ties, stuck]
            starts = sorted({0.0, *map(self.times.__getitem__, devices)}.union(*map(self._partings, reached)))
            stages: list[Stage] = []
            for start, end in zip(starts, [*starts[1:], math.inf], strict=True):
                held = [tie for tie in ties if self.times[tie] > start]
                pieces = {self._piece(segment, start) for segment in segments}
                if stuck is not None and self.times[stuck] > start:
                    pieces = self._across(stuck, pieces, start, held)
                outage = self._outage(pieces, held)
                if stages and stages[-1].outage is outage:
                    stages.pop()
                stages.append(Stage(outage, end))
            self._stages[segments, stuck] = stages
        return self._stages[segments, stuck]

    def _across(self, stuck: int, pieces: set[int], time: float, held: list[int]) -> set[int]:
        """A piece that only the stuck device feeds is left out, so all laterals share their main's outage."""
        sides = {self._piece(segment, time) for segment in self.sides[stuck]}
        near = sides & pieces
        if len(near) != 1:
            return pieces
        blackout = self.wiring.blackout
        blackout.lose((), [self.wiring.arcs_of[stuck], *map(self.wiring.ties.__getitem__, held)])
        return pieces ^ sides if blackout.are_lost(self._nodes[near.pop()]) else pieces | sides

    def blink(self, segments: frozenset[int]) -> Outage:
        """What a temporary fault takes out. A breaker or a recloser opens before any fuse blows."""
        area = frozenset(self._areas[self.isolation.zones[segment]][0] for segment in segments)
        if area not in self._blinks:
            zones = [zone for first in area for zone in self._areas[first]]
            ties = sorted({tie for zone in zones for tie in self._fed.get(zone, ())})
            self._blinks[area] = self._outage([self._zone_pieces[zone] for zone in zones], ties)
        return self._blinks[area]

    @cached_property
    def _zone_pieces(self) -> dict[int, int]:
        """By zone, a piece that is all of it, even where its switches take no time."""
        pieces: dict[int, int] = {}
        for segment, zone in enumerate(self.isolation.zones):
            if zone not in pieces:
                pieces[zone] = len(self._nodes)
                self._nodes.append([])
            self._nodes[pieces[zone]] += self._nodes[segment]
        return pieces

    @cached_property
    def _areas(self) -> dict[int, list[int]]:
        """By zone, all those that only fuses part from it."""
        beside = defaultdict(list)
        for device, (one, other) in self.links.items():
            if self.isolation.devices[device].device.kind == "fuse":
                beside[one].append(other)
                beside[other].append(one)
        areas: dict[int, list[int]] = {}
        for first in self.isolation.zones:
            if first in areas:
                continue
            area = areas[first] = [first]
            for zone in area:  # it grows as it is read
                for other in beside[zone]:
                    if other not in areas:
                        areas[other] = area
                        area.append(other)
        return areas
