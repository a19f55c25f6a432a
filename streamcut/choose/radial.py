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
        self.own, self.by, count = problem.components, by, problem.arc_count
        assert self.own.isolation
        isolation, size = self.own.isolation, count + len(problem.network.nodes)
        self.parts = {node: count + number for number, node in enumerate(problem.network.nodes)}
        self.opens: dict[
            tuple[int, int], float
        ] = {}  # by an arc and a node, when the device between them does
        self.tied = [math.inf] * size  # by part, when a tie can first feed it from below
        ties = set()
        for (device, arc, node), time in zip(isolation.devices, isolation.times, strict=True):
            self.opens[arc, count + node] = 0.0 if device.trips else time
            for part in (arc, count + node) if device.tie else ():
                self.tied[part] = min(self.tied[part], time)
                ties.add((arc, count + node))
        beside: list[list[int]] = [[] for _ in range(size)]
        for arc, ends in enumerate(problem.ends):
            for node in ends:
                if (arc, count + node) not in ties:
                    beside[arc].append(count + node)
                    beside[count + node].append(arc)
        self.above = dict.fromkeys((count + source for source in problem.sources), -1)
        self.order, self.is_radial = list(self.above), True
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
        assert self.own.isolation
        usual, sites = self.own.isolation.switching, {}
        for key, device in devices.items():
            arc, node = self.own.arc_numbers[device.arc], self.parts[device.node]
            time = 0.0 if device.trips else usual if device.switching is None else device.switching
            sites[key] = (arc if self.above.get(arc) == node else node), time
        times = sorted({0.0, *self.own.isolation.times, *(time for _, time in sites.values())})
        times = [*times[: -1 : -(-len(times) // MOST_TIMES)], times[-1], math.inf]
        gains, moment = dict.fromkeys(devices, 0.0), self.own.longest_momentary * (1 + 1e-9)
        for start, end in pairwise(times):
            if end > moment and (not self.by.counts_outages or start <= moment):
                by_part = self._gains_between(start, end)
                for key, (part, time) in sites.items():
                    gains[key] += by_part[part] * (time <= start)
        return gains

    def _gains_between(self, start: float, end: float) -> list[float]:
        """By part, of a device just above it."""
        own, faults, lost = self.own, [0.0] * len(self.weights), list(self.weights)
        chances = own.known_chances()
        for component in filter(own.first_group.__gt__, own.failing):
            rate, repair = own.rates.get(component) or (chances[component][1], 1.0)
            part = (
                component
                if component < own.arc_count
                else own.arc_count + own.failing_nodes[component - own.arc_count]
            )
            faults[part] = rate * (
                repair > start if self.by.counts_outages else max(min(end, repair) - start, 0)
            )
        joined = [False] * len(faults)  # to the part above
        for part in reversed(self.order):
            if (above := self.above[part]) >= 0:
                joined[part] = self.opens.get((min(part, above), max(part, above)), math.inf) > start
                faults[above] += faults[part] * joined[part]
                lost[above] += lost[part] if joined[part] else self.below[part] * (self.tied[part] > start)
        gains, tops = [0.0] * len(faults), list(range(len(faults)))
        for part in filter(joined.__getitem__, self.order):
            tops[part] = top = tops[self.above[part]]
            gains[part] = faults[part] * (lost[top] - lost[part])
            gains[part] += (faults[top] - faults[part]) * lost[part] * (self.tied[part] <= start)
        return gains
