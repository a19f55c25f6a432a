"""What each segment's isolation takes out."""

import math
from operator import add

from streamcut.base.columns import Rows, rounded_for_ranking
from streamcut.base.errors import StreamcutError, shown
from streamcut.base.listener import LIBRARY, Listener
from streamcut.base.spelling import flag, option
from streamcut.estimate.customers.consequences import Consequences
from streamcut.estimate.customers.contingencies import FaultTable, check_index
from streamcut.model import items
from streamcut.model.contingency import Indices
from streamcut.model.faults import Outage
from streamcut.model.network import load_unit
from streamcut.model.problem import Problem
from streamcut.model.supply import Segment
from streamcut.pose.arcs import ArcNames
from streamcut.pose.faults import Faults


class SegmentLosses:
    """The worst first: by the load lost, then the customers, the nodes and the frequency. Or `by` an index.

    The lists of the nodes can be far longer than the network, so they are made only for the rows asked for.
    """

    def __init__(
        self, problem: Problem, arc: object = None, listener: Listener = LIBRARY, by: str | None = None
    ) -> None:
        own, network = problem.components, problem.network
        if not (own.isolation and isinstance(problem.items, items.Segments)):
            raise StreamcutError(
                f"{network.reading.origin}: segments need devices. Give {flag.devices} or {flag.own_devices}."
            )
        self.problem = problem
        self.isolation = own.isolation
        self.notes = problem.noted(listener, *problem.doubts_on_loads())
        served = list(problem.sinks)
        if problem.serves_everyone:
            served += [source for source in problem.sources if source not in own.down]
        self.consequences = Consequences(Faults(problem), served)
        self.known = [
            any(value is not None for value in problem.node_values(key)) for key in ("load", "customers")
        ]
        self.always = self.consequences.loss_of(self.consequences.never)
        faults = [list(components) for components in problem.items.faults]
        for group, segments in enumerate(problem.items.isolated[len(faults) :], own.first_group):
            for segment in segments:
                faults[segment].append(group)
        frequencies = own.frequencies or [0.0] * len(own.chances)
        wanted = range(len(faults)) if arc is None else [self._holding(arc)]
        self.figures = {
            segment: (*self._lost(segment), math.fsum(frequencies[fault] for fault in faults[segment]))
            for segment in wanted
        }
        self.order = sorted(self.figures, key=self.figures.__getitem__, reverse=True)
        self.index: str | None = None  # by which it is ranked
        self.indices: dict[int, Indices] = {}
        if by is not None:
            table = FaultTable(self.consequences.faults)
            costs = {cost.failed[0]: cost for cost in table.singles()}
            index = self.index = check_index(by, table.indices(list(costs.values())))
            for segment in self.order:
                self.indices[segment] = table.indices(
                    [costs[fault] for fault in faults[segment] if fault in costs]
                )
            self.order.sort(key=lambda segment: -rounded_for_ranking(getattr(self.indices[segment], index)))

    def __len__(self) -> int:
        return len(self.order)

    def rows(self, most: int | None = None) -> Rows[Segment]:
        return Rows(map(self._row, self.order[:most]), self.notes, load=load_unit(self.problem.network))

    def _holding(self, arc: object) -> int:
        network = self.problem.network
        numbers = self.problem.components.arc_numbers
        name = ArcNames(network).find(arc, option.arc)
        if name not in numbers:
            raise StreamcutError(
                f"{network.reading.origin}: the arc {shown(name)} is out of service, and in no segment. "
                f"Choose another."
            )
        return self.isolation.of_arcs[numbers[name]]

    def _outage(self, segment: int) -> Outage:
        assert self.consequences.faults.protection
        return self.consequences.faults.protection.isolated([segment])

    def _lost(self, segment: int) -> tuple[float, ...]:
        customers, load, nodes = map(add, self.consequences.loss(self._outage(segment)), self.always)
        if not self.consequences.has_customers:
            customers = 0.0
        # Rounded, so that sums of the same nodes in another order still tie.
        return float(f"{load:.13g}"), float(f"{customers:.13g}"), nodes

    def _row(self, segment: int) -> Segment:
        components = self.problem.components
        names = self.problem.network.nodes
        isolation = self.isolation
        arcs, nodes = isolation.members[segment]
        load, customers, _, frequency = self.figures[segment]
        lost = self.consequences.nodes_in(self.consequences.runs(self._outage(segment)))
        dry = sorted([*lost, *self.consequences.never])
        return Segment(
            self.problem.items.names[self.problem.items.segments[segment]],
            tuple(components.names[component] for component in arcs),
            tuple(map(names.__getitem__, nodes)),
            tuple(isolation.devices[number].device.name for number in isolation.boundaries[segment]),
            tuple(map(names.__getitem__, dry)),
            customers if self.known[1] else None,
            load if self.known[0] else None,
            None if components.frequencies is None else frequency,
            *self.indices.get(segment, ()),
        )
