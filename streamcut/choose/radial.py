"""Ranks the sites of devices on a radial feeder, one fault at a time.

At each time after a fault, a device parts the dead piece that holds it. Faults below it then spare all who
hang on the upper part. Faults above it spare the lower part, if a tie can feed that. One pass up the tree and
one down give both gains at every site. It only ranks: the few that lead are then summed exactly.
"""

import math
from collections.abc import Mapping
from itertools import pairwise

from streamcut.estimate.measures.kinds import Measure
from streamcut.model.network import Device
from streamcut.model.problem import Problem
from streamcut.pose.served import served_nodes, sink_weights

MOST_TIMES = 8  # that are told apart


class Radial:
    """A part is an arc or a node: the arcs come first."""

    def __init__(self, problem: Problem, by: Measure) -> None:
        self.components = problem.components
        self.by = by
        count = problem.arc_count
        assert self.components.isolation
        isolation = self.components.isolation
        size = count + len(problem.network.nodes)
        self.parts = {node: count + number for number, node in enumerate(problem.network.nodes)}
        # By an arc and a node, when the device between them opens.
        self.opens: dict[tuple[int, int], float] = {}
        self.tied = [math.inf] * size  # by part, when a tie can first feed it from below
        ties = set()
        for (device, arc, node), time in zip(isolation.devices, isolation.times, strict=True):
            self.opens[arc, count + node] = 0.0 if device.trips else time
            if device.tie:
                ties.add((arc, count + node))
                for part in (arc, count + node):
                    self.tied[part] = min(self.tied[part], time)
        beside: list[list[int]] = [[] for _ in range(size)]
        for arc, ends in enumerate(problem.ends):
            for node in ends:
                if (arc, count + node) not in ties:
                    beside[arc].append(count + node)
                    beside[count + node].append(arc)
        self.above = dict.fromkeys((count + source for source in problem.sources), -1)
        self.order = list(self.above)
        self.is_radial = True
        for part in self.order:
            for other in beside[part]:
                if other not in self.above:
                    self.above[other] = part
                    self.order.append(other)
                elif other != self.above[part]:
                    self.is_radial = False
        weights = sink_weights(problem, {node: node for node in served_nodes(problem)}, by.weight)
        self.weights = [0.0] * count + [weights.get(node, 0.0) for node in range(size - count)]
        self.below = list(self.weights)  # by part, with all that hangs on it
        for part in reversed(self.order):
            if (above := self.above[part]) >= 0:
                self.below[above] += self.below[part]
                self.tied[above] = min(self.tied[above], self.tied[part])

    def gains(self, devices: Mapping[int, Device]) -> dict[int, float]:
        """By the same keys, in proportion to the measure."""
        assert self.components.isolation
        sites = {key: self._site(device) for key, device in devices.items()}
        times = sorted({0.0, *self.components.isolation.times, *(time for _, time in sites.values())})
        stride = math.ceil(len(times) / MOST_TIMES)
        times = [*times[:-1:stride], times[-1], math.inf]
        momentary = self.components.longest_momentary * (1 + 1e-9)
        gains = dict.fromkeys(devices, 0.0)
        for start, end in pairwise(times):
            # An outage is counted once, in the span in which it ceases to be momentary.
            if end <= momentary or (self.by.counts_outages and start > momentary):
                continue
            by_part = self._gains_between(start, end)
            for key, (part, time) in sites.items():
                if time <= start:
                    gains[key] += by_part[part]
        return gains

    def _site(self, device: Device) -> tuple[int, float]:
        """The part just below a device, and the time at which it opens."""
        assert self.components.isolation
        arc = self.components.arc_numbers[device.arc]
        node = self.parts[device.node]
        part = arc if self.above.get(arc) == node else node
        if device.trips:
            return part, 0.0
        return part, self.components.isolation.switching if device.switching is None else device.switching

    def _gains_between(self, start: float, end: float) -> list[float]:
        """By part, of a device just above it."""
        faults = self._faults_between(start, end)  # from here on, with those of what is joined below
        lost = list(self.weights)  # when the part has a fault
        joined = [False] * len(faults)  # to the part above
        for part in reversed(self.order):
            above = self.above[part]
            if above < 0:
                continue
            joined[part] = self.opens.get((min(part, above), max(part, above)), math.inf) > start
            if joined[part]:
                faults[above] += faults[part]
                lost[above] += lost[part]
            elif self.tied[part] > start:  # parted from the fault, but no tie feeds it yet
                lost[above] += self.below[part]
        gains = [0.0] * len(faults)
        tops = list(range(len(faults)))
        for part in filter(joined.__getitem__, self.order):
            tops[part] = top = tops[self.above[part]]
            # The device shields those above from the faults below, and with a tie also the other way round.
            gains[part] = faults[part] * (lost[top] - lost[part])
            if self.tied[part] <= start:
                gains[part] += (faults[top] - faults[part]) * lost[part]
        return gains

    def _faults_between(self, start: float, end: float) -> list[float]:
        """By part, its faults a year that last beyond the start, or their hours up to the end."""
        components = self.components
        chances = components.known_chances()
        faults = [0.0] * len(self.weights)
        for component in components.failing:
            if component >= components.first_group:
                continue
            part = component
            if component >= components.arc_count:
                part = components.arc_count + components.failing_nodes[component - components.arc_count]
            rate, repair = components.rates.get(component) or (chances[component][1], 1.0)
            if repair > start:
                faults[part] = rate if self.by.counts_outages else rate * (min(end, repair) - start)
        return faults
