"""Ranks the sites of valves and switches in a meshed network, one fault at a time.

A device parts a segment in two only at a bridge of that segment. Each half then has its own faults, and loses
only what its isolation cuts off. It only ranks: the few that lead are then summed exactly.
"""

from collections.abc import Mapping, Sequence

from streamcut.estimate.customers.consequences import Consequences
from streamcut.estimate.measures.kinds import Measure
from streamcut.model.faults import Outage
from streamcut.model.network import Device
from streamcut.model.problem import Problem
from streamcut.pose.blocks import ROOT, Blocks
from streamcut.pose.faults import Faults

Site = tuple[int, int]  # the parts on its two sides


class Meshed:
    """A part is an arc or a node: the arcs come first. What it learns of a segment holds in every plan."""

    def __init__(self, problem: Problem, by: Measure) -> None:
        components = problem.components
        self.problem = problem
        self.count = problem.arc_count
        self.parts = {node: self.count + number for number, node in enumerate(problem.network.nodes)}
        self.consequences = Consequences(Faults(problem.with_components(isolation=None)))
        self.weight = by.weight
        self.faults = [0.0] * (self.count + len(self.parts))
        exposures = (
            components.frequencies if by.counts_outages else [q for _, q in components.known_chances()]
        )
        for component in components.failing:
            if component < components.first_group and exposures:
                is_an_arc = component < self.count
                part = (
                    component if is_an_arc else self.count + components.failing_nodes[component - self.count]
                )
                self.faults[part] = exposures[component]
        self.known: dict[tuple[Site, ...], dict[Site, float]] = {}  # by a segment's joints

    def gains(self, improved: Problem, devices: Mapping[int, Device]) -> dict[int, float]:
        """By the same keys, in proportion to the measure."""
        isolation = improved.components.isolation
        assert isolation
        taken = {(arc, self.count + node) for _, arc, node in isolation.devices}
        by_site: dict[Site, float] = {}
        for arcs, _ in isolation.members:
            ends = (
                (arc, self.count + end) for arc in arcs if arc < self.count for end in self.problem.ends[arc]
            )
            joints = tuple(site for site in ends if site not in taken)
            if joints not in self.known:
                self.known[joints] = self._within(joints) if joints else {}
            by_site |= self.known[joints]
        numbers = self.problem.components.arc_numbers
        return {
            key: by_site.get((numbers[device.arc], self.parts[device.node]), 0.0)
            for key, device in devices.items()
        }

    def _within(self, joints: Sequence[Site]) -> dict[Site, float]:
        blocks = Blocks([joints[0][0]], joints)
        order = list(blocks.parent)  # depth first, so all that hangs on a part follows it
        sizes = dict.fromkeys(order, 1)
        for part in reversed(order[1:]):
            sizes[blocks.parent[part]] += sizes[part]
        whole = self._cost(order)
        gains = {}
        for at, part in enumerate(order):
            above = blocks.parent[part]
            if above != ROOT and blocks.members[part] == [part]:
                end = at + sizes[part]
                gain = whole - self._cost(order[at:end]) - self._cost(order[:at] + order[end:])
                gains[min(part, above), max(part, above)] = gain if gain > 1e-12 * whole else 0.0
        return gains

    def _cost(self, parts: Sequence[int]) -> float:
        """Of the faults of a segment that had just these parts."""
        faults = sum(map(self.faults.__getitem__, parts))
        if not faults:
            return 0.0
        arcs = tuple(part for part in parts if part < self.count)
        nodes = tuple(part - self.count for part in parts if part >= self.count)
        return faults * getattr(self.consequences.loss(Outage(nodes, arcs)), self.weight)
