"""The graph on which faults are played out. Without devices it is the network itself.

With devices a segment is one node, and a device is an arc. A segment that holds a one-way arc keeps its
shape.
"""

from functools import cached_property

from streamcut.base.budget import Budget
from streamcut.base.chance import Chance
from streamcut.kernels.blackout import Blackout
from streamcut.model.faults import Outage
from streamcut.model.isolation import Isolation
from streamcut.model.problem import Problem


class Wiring:
    def __init__(self, problem: Problem) -> None:
        self.size = len(problem.network.nodes)
        self.ends = problem.ends
        self.one_way = [arc.directed for arc in problem.network.arcs]
        self.places = list(range(self.size))  # by node of the user's, the node that stands for it
        self.sources = tuple(source for source in problem.sources if source not in problem.components.down)
        self.ties: dict[int, int] = {}  # by device, its arc
        self.unsure: dict[int, Chance] = {}  # by the arc of a tie, the chance that it can be used

    @cached_property
    def blackout(self) -> Blackout:
        return self.new_blackout()

    def new_blackout(self) -> Blackout:
        return Blackout(self.size, self.ends, self.one_way, self.sources, set(self.ties.values()))

    def members(self, outage: Outage) -> tuple[list[int], list[int]]:
        """The user's own arcs and nodes that are out."""
        return list(outage.arcs), list(outage.nodes)

    def covers(self, one: Outage, other: Outage) -> bool:
        """Whether the other adds nothing to the one, whatever else is out."""
        if one is other or not set(one.arcs).issuperset(other.arcs):
            return one is other
        self.blackout.lose(one.nodes, one.arcs)
        return self.blackout.are_lost(other.nodes)


class SegmentWiring(Wiring):
    def __init__(self, problem: Problem, isolation: Isolation, budget: Budget) -> None:
        self.isolation = isolation
        self.size = 0
        self.ends = []
        self.one_way = []
        self.ties = {}
        self.segments: list[int] = []  # by node
        self.nodes_of: list[list[int]] = [[] for _ in isolation.zones]  # by segment
        self.arcs_of: dict[int, int] = {}  # by device, unless it lies within one node
        arcs = problem.network.arcs
        # A segment is one node, unless it has a one-way arc. Then its nodes and arcs are kept as they are.
        self._shaped = [
            bool(nodes) and any(arcs[arc].directed for arc in own) for own, nodes in isolation.members
        ]
        self.places = list(map(self._node_in, isolation.of_nodes))
        self._lay_arcs(problem, budget)
        self.sources = tuple(range(self.size, self.size + len(problem.sources)))
        self.size += len(self.sources)
        for tap, source in zip(self.sources, problem.sources, strict=True):  # so that its segment can fail
            if source not in problem.components.down:
                self._add_arc(tap, self.places[source], False)

    def _node_in(self, segment: int) -> int:
        if self._shaped[segment] or not self.nodes_of[segment]:
            self.nodes_of[segment].append(self.size)
            self.segments.append(segment)
            self.size += 1
        return self.nodes_of[segment][-1]

    def _add_arc(self, u: int, v: int, one_way: bool) -> None:
        self.ends.append((u, v))
        self.one_way.append(one_way)

    def _lay_arcs(self, problem: Problem, budget: Budget) -> None:
        isolation, places = self.isolation, self.places
        devices = {(arc, node): number for number, (_, arc, node) in enumerate(isolation.devices)}
        for number, arc in budget.paced(enumerate(problem.network.arcs)):
            u, v = problem.ends[number]
            segment = isolation.of_arcs[number]
            first = devices.get((number, u))
            last = devices.get((number, v))
            # A device parts the arc's end from its node.
            tail = places[u] if first is None else self._node_in(segment)
            head = places[v] if last is None else self._node_in(segment)
            if self._shaped[segment]:
                self._add_arc(tail, head, arc.directed)
            for device, start, end in ((first, places[u], tail), (last, head, places[v])):
                if device is not None and start != end:
                    self.arcs_of[device] = len(self.ends)
                    self._add_arc(start, end, arc.directed)
        self.ties = {tie: arc for tie, arc in self.arcs_of.items() if isolation.devices[tie].device.tie}
        chances = ((arc, isolation.devices[tie].device.chance) for tie, arc in self.ties.items())
        self.unsure = {arc: chance for arc, chance in chances if chance and chance[1]}

    def members(self, outage: Outage) -> tuple[list[int], list[int]]:
        arcs = [self._own_arcs[arc] for arc in outage.arcs]
        nodes = []
        for segment in {self.segments[node] for node in outage.nodes}:
            arcs += self.isolation.members[segment][0]
            nodes += self.isolation.members[segment][1]
        return arcs, nodes

    @cached_property
    def _own_arcs(self) -> dict[int, int]:
        return {arc: self.isolation.devices[device].arc for device, arc in self.arcs_of.items()}
