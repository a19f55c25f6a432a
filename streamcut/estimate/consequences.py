"""The evaluator: who loses supply in an outage. It works on the layout, and near the fault."""

import math
from collections.abc import Iterable, Sequence
from itertools import accumulate, chain
from typing import NamedTuple

from streamcut.model.faults import Outage
from streamcut.pose.faults import Faults
from streamcut.pose.served import customer_weights, served_nodes

Runs = Sequence[tuple[int, int]]  # of the blackout's places, each from its first to its end


class Loss(NamedTuple):
    """Where no customers are given, each sink counts as one."""

    customers: float = 0.0
    load: float = 0.0
    nodes: float = 0.0


class Consequences:
    """Nodes that have no supply with nothing failed are in `never`, and in no loss."""

    def __init__(self, faults: Faults, served: Sequence[int] | None = None) -> None:
        problem, layout = faults.problem, faults.layout
        self.faults, self.blackout = faults, layout.new_blackout()
        self.served = served = served or served_nodes(problem)
        customers, loads = (
            [problem.node_values(key)[node] for node in served] for key in ("customers", "load")
        )
        self.has_customers, self.has_loads = (one.count(None) < len(served) for one in (customers, loads))
        columns = (
            customer_weights(customers, len(problem.sinks)),
            [load or 0.0 for load in loads],
            [1.0] * len(served),
        )
        self.weights = dict(zip(served, map(Loss, *columns), strict=True))
        for column in columns:
            by_node = [0.0] * layout.size
            for node, weight in zip(served, column, strict=True):
                by_node[layout.places[node]] += weight
            self.blackout.weigh(by_node)
        places = self.blackout.node_places()
        self.places = {node: places[layout.places[node]] for node in served}
        self._in_order = sorted(served, key=self.places.__getitem__)
        counts = [0] * (layout.size + 1)
        for place in self.places.values():
            counts[place + 1] += 1
        self._firsts = list(accumulate(counts))  # by place, where its nodes begin in that order
        self.never = sorted(self._in_order[self._firsts[self.blackout.reached] :])

    def loss(self, outage: Outage, unusable: Sequence[int] = ()) -> Loss:
        return Loss(*self.blackout.lose(outage.nodes, (*outage.arcs, *unusable)))

    def runs(self, *outages: Outage, unusable: Sequence[int] = ()) -> Runs:
        nodes, arcs = [one.nodes for one in outages], [one.arcs for one in outages]
        self.blackout.lose(chain(*nodes), chain(*arcs, unusable))
        return self.blackout.dry_runs()

    def nodes_in(self, runs: Runs) -> list[int]:
        """The served nodes, in input order."""
        return sorted(
            chain(*[self._in_order[self._firsts[start] : self._firsts[end]] for start, end in runs])
        )

    def loss_of(self, nodes: Iterable[int]) -> Loss:
        return Loss(*map(math.fsum, zip(*map(self.weights.__getitem__, nodes), strict=True)))
