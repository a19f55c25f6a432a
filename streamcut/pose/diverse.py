"""Two routes that share the least, where links lie in shared-risk groups.

That is NP-hard, so it is a search. Each route is the shortest that avoids some risks. Where both take one
risk, there are three branches: the first avoids it, the second does, or they share it. The branch that has
shared least, and is then shortest, goes next. So the first that has no conflict left is the best.
"""

import heapq
import math
from collections import deque
from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

from streamcut.base.budget import Budget
from streamcut.kernels.router import Router
from streamcut.model.ways import Ways

Route = list[int]  # of arcs
Risk = int  # an arc, then a node, then a group: whatever two routes may have in common
SEARCH_WORK, ARC_WORK = 2e-5, 6e-8  # of seeking one route
QUICK_TRIES = 24


class Sharing(NamedTuple):
    """What two routes have in common. The less, in the order of these fields, the better."""

    can_fail: bool = False
    places: int = 0  # arcs and nodes, whether or not they can fail
    components: int = 0


class Avoidance(NamedTuple):
    """The shortest route that avoids some risks."""

    avoided: frozenset[Risk]
    route: Route
    length: float
    risks: frozenset[Risk]


class Risks:
    """Those of a network."""

    def __init__(self, ways: Ways, router: Router) -> None:
        self.router = router
        self.lengths = ways.lengths
        components = ways.components
        self.first_node = components.arc_count
        self.first_group = self.first_node + len(components.network.nodes)
        self.of_arcs: list[list[Risk]] = []
        self.arcs_of: dict[Risk, list[int]] = {}
        for arc, (u, v) in enumerate(components.ends):
            groups = [self.first_group + group for group in components.shared.get(arc, ())]
            self.of_arcs.append([arc, self.first_node + u, self.first_node + v, *groups])
            for risk in self.of_arcs[-1]:
                self.arcs_of.setdefault(risk, []).append(arc)
        self.failing = {component for component in components.failing if component < components.arc_count}
        self.failing.update(self.first_node + node for node in components.failing_nodes)
        self.failing.update(risk for risk in self.arcs_of if self.is_group(risk))

    def is_group(self, risk: Risk) -> bool:
        return risk >= self.first_group

    def sharing(self, shared: frozenset[Risk]) -> Sharing:
        components = len(shared & self.failing)
        places = sum(not self.is_group(risk) for risk in shared)
        return Sharing(components > 0, places, components)


class DiverseSearch:
    """Between two nodes. Both routes have those, so they count as no risk."""

    def __init__(self, risks: Risks, source: int, sink: int, budget: Budget) -> None:
        self.risks = risks
        self.source = source
        self.sink = sink
        self.budget = budget
        self.ends = {risks.first_node + source, risks.first_node + sink}
        self.choices: dict[frozenset[Risk], Avoidance | None] = {}

    def best(self, pair: list[Route]) -> tuple[list[Route], bool]:
        """From the pair that is best without groups. False if the budget left a better one possible."""
        if not self._could_avoid_a_group(pair):
            return pair, True
        if found := self._exactly():
            return found, True
        pair = self._quickly(pair)
        return pair, not self._could_avoid_a_group(pair)

    def _could_avoid_a_group(self, pair: Sequence[Route]) -> bool:
        return any(self._avoiding(frozenset([group])) for group in self._shared_groups(pair))

    def _shared(self, pair: Sequence[Route]) -> frozenset[Risk]:
        return self._risks_of(pair[0]) & self._risks_of(pair[1])

    def _shared_groups(self, pair: Sequence[Route]) -> list[Risk]:
        return sorted(filter(self.risks.is_group, self._shared(pair)))

    def _risks_of(self, route: Route) -> frozenset[Risk]:
        return frozenset().union(*map(self.risks.of_arcs.__getitem__, route)) - self.ends

    def _length(self, route: Route) -> float:
        return math.fsum(map(self.risks.lengths.__getitem__, route))

    def _avoiding(self, avoided: frozenset[Risk]) -> Avoidance | None:
        if avoided not in self.choices:
            self.budget.spend(SEARCH_WORK + ARC_WORK * len(self.risks.lengths))
            banned = [arc for risk in avoided for arc in self.risks.arcs_of[risk]]
            self.choices[avoided] = None
            for route in self.risks.router.routes(self.source, self.sink, 1, banned):
                self.choices[avoided] = Avoidance(avoided, route, self._length(route), self._risks_of(route))
        return self.choices[avoided]

    def _exactly(self) -> list[Route] | None:
        """None if the budget ends first."""
        shortest = self._avoiding(frozenset())
        assert shortest
        order = count()
        branches = [(Sharing(), 2 * shortest.length, next(order), shortest, shortest, frozenset[Risk]())]
        while not self.budget.expired:
            sharing, length, _, first, second, shared = heapq.heappop(branches)
            conflicts = (first.risks & second.risks) - shared
            if not conflicts:
                return [first.route, second.route]
            risk, ways_out = self._hardest(conflicts, first, second)
            for pair in ways_out:
                heapq.heappush(branches, (sharing, _total(pair), next(order), *pair, shared))
            shared |= {risk}
            heapq.heappush(branches, (self.risks.sharing(shared), length, next(order), first, second, shared))
        return None

    def _hardest(
        self, conflicts: frozenset[Risk], first: Avoidance, second: Avoidance
    ) -> tuple[Risk, list[tuple[Avoidance, Avoidance]]]:
        """The conflict that has the fewest ways out, and then the longest. It makes the fewest branches."""
        found = []
        for risk in sorted(conflicts, reverse=True):  # groups first
            ways_out = []
            if other := self._avoiding(first.avoided | {risk}):
                ways_out.append((other, second))
            if first.avoided != second.avoided and (other := self._avoiding(second.avoided | {risk})):
                ways_out.append((first, other))
            if not ways_out:
                return risk, []
            difficulty = -len(ways_out), self.risks.is_group(risk), min(map(_total, ways_out))
            found.append((difficulty, risk, ways_out))
        _, risk, ways_out = max(found)
        return risk, ways_out

    def _quickly(self, first: list[Route]) -> list[Route]:
        """Where both cross one group, bar the arcs by which either does, and seek a pair again."""
        found = [first]
        tries = deque([(first, frozenset[int]())])
        while tries and len(found) < QUICK_TRIES:
            pair, banned = tries.popleft()
            for group in self._shared_groups(pair):
                for route in pair:
                    more = banned.union(arc for arc in route if group in self.risks.of_arcs[arc])
                    if other := self.risks.router.routes(self.source, self.sink, 2, more):
                        found.append(other)
                        tries.append((other, more))
        return min(
            found, key=lambda pair: (self.risks.sharing(self._shared(pair)), sum(map(self._length, pair)))
        )


def _total(pair: tuple[Avoidance, Avoidance]) -> float:
    return pair[0].length + pair[1].length
