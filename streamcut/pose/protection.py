"""The rules of protection: from devices to the stages of a fault. docs/devices.md states them.

A piece is a segment, or several that stay joined until some time after a fault. Pieces nest, so they form a
tree, and what is dead at any time is an ancestor of the fault's segment.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import groupby

from streamcut.model.faults import Outage, Stage
from streamcut.model.network import AUTOMATIC
from streamcut.pose.blocks import ways_from
from streamcut.pose.layout import SegmentLayout


class Protection:
    def __init__(self, layout: SegmentLayout, sources: Iterable[int]) -> None:
        self.layout, self.isolation = layout, (isolation := layout.isolation)
        self.source_zones = [isolation.zones[isolation.of_nodes[source]] for source in sources]
        self.sides = [
            (isolation.of_arcs[arc], isolation.of_nodes[node]) for _, arc, node in isolation.devices
        ]
        self.times = [isolation.switching] * len(isolation.devices)
        self._above = [-1] * len(isolation.zones)  # by piece, as are the next two
        self._until = [math.inf] * len(isolation.zones)
        self._nodes = list(layout.nodes_of)
        self._has_slow_ties = any(self.times[tie] for tie in layout.ties)
        self._outages: dict[tuple[frozenset[int], tuple[int, ...]], Outage] = {}
        self._stages: dict[object, list[Stage]] = {}
        self._nest()

    def _nest(self) -> None:
        """Join the segments across the slowest switches first."""
        leaders, pieces = list(range(len(self._above))), list(range(len(self._above)))

        def find(segment: int) -> int:
            while leaders[segment] != segment:
                leaders[segment] = leaders[leaders[segment]]
                segment = leaders[segment]
            return segment

        switches = [
            number
            for number, (device, _, _) in enumerate(self.isolation.devices)
            if self.times[number] and device.kind not in AUTOMATIC and not device.tie
        ]
        for time, same in groupby(
            sorted(switches, key=self.times.__getitem__, reverse=True), self.times.__getitem__
        ):
            pairs = [(find(one), find(other)) for one, other in map(self.sides.__getitem__, same)]
            for one, other in pairs:
                leaders[find(one)] = find(other)
            joined: dict[int, dict[int, None]] = defaultdict(dict)
            for pair in pairs:
                for leader in pair:
                    joined[find(leader)][pieces[leader]] = None
            for leader, parts in joined.items():
                if len(parts) > 1:
                    pieces[leader] = len(self._above)
                    for part in parts:
                        self._above[part] = pieces[leader]
                    self._above.append(-1)
                    self._until.append(time)
                    self._nodes.append([node for part in parts for node in self._nodes[part]])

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
        zones, devices = self.isolation.zones, self.isolation.devices
        return {
            number: (zones[one], zones[other])
            for number, (one, other) in enumerate(self.sides)
            if zones[one] != zones[other] and not devices[number].device.tie
        }

    @cached_property
    def _fed(self) -> dict[int, list[int]]:
        """By zone, the ties that it can feed."""
        feeders, fed = ways_from(self.source_zones, self.links.values()), defaultdict(list)
        for tie in self.layout.ties:
            one, other = map(self.isolation.zones.__getitem__, self.sides[tie])
            for zone in {one, other, *feeders(one), *feeders(other)}:
                fed[zone].append(tie)
        return fed

    def _ties_fed_by(self, segments: Iterable[int]) -> list[int]:
        zones = {self.isolation.zones[segment] for segment in segments}
        return sorted({tie for zone in zones for tie in self._fed.get(zone, ())})

    def _outage(self, pieces: Iterable[int], ties: Sequence[int] = ()) -> Outage:
        key = frozenset(pieces), tuple(ties)
        if key not in self._outages:
            nodes = tuple([node for piece in sorted(key[0]) for node in self._nodes[piece]])
            self._outages[key] = Outage(nodes, tuple(map(self.layout.ties.__getitem__, ties)))
        return self._outages[key]

    def isolated(self, segments: Iterable[int]) -> Outage:
        return self._outage(segments)

    def stages(self, segments: frozenset[int]) -> list[Stage]:
        """Of a fault in these segments that is never repaired."""
        if segments not in self._stages:
            ties = self._ties_fed_by(segments) if self._has_slow_ties else []
            times = {0.0, *map(self.times.__getitem__, ties)}.union(*map(self._partings, segments))
            stages: list[Stage] = []
            starts = sorted(times)
            for start, end in zip(starts, [*starts[1:], math.inf], strict=True):
                held = [tie for tie in ties if self.times[tie] > start]
                outage = self._outage([self._piece(segment, start) for segment in segments], held)
                if stages and stages[-1].outage is outage:
                    stages.pop()
                stages.append(Stage(outage, end))
            self._stages[segments] = stages
        return self._stages[segments]
