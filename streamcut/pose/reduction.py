"""Reduces a network with devices to one with failing nodes and groups, which every sweep and search knows.

A segment becomes one node, and a device an arc that cannot fail. A segment that holds a one-way arc keeps its
shape, and fails as a group. A zone becomes a group, with each tie that must stay open while it is tripped.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import attrs

from streamcut.base.budget import Budget
from streamcut.base.bulk import collector_paused
from streamcut.base.chance import Chance
from streamcut.model.components import Components
from streamcut.model.groups import Members
from streamcut.model.isolation import Event
from streamcut.model.items import Segments
from streamcut.model.network import Arc, Network
from streamcut.model.problem import Problem
from streamcut.pose import engines
from streamcut.pose.blocks import ways_from


class Loss(NamedTuple):
    """What an event takes out: some segments, or else some zones."""

    pieces: frozenset[int]
    is_trip: bool = False


class Stage(NamedTuple):
    """One stage of a user's component, and the reduction's component that it is part of."""

    event: Event
    component: int


class Reduction(NamedTuple):
    problem: Problem
    places: list[int]  # by node of the user's, the node that stands for it
    faults: dict[int, tuple[Stage | None, Stage]]  # by component of the user's, its trip and its isolation


@collector_paused()
def reduced(problem: Problem, sinks: Sequence[int] | None = None, budget: Budget | None = None) -> Reduction:
    """For sums. Events that take out the same things are merged."""
    budget = budget or Budget.of()
    own, layout = problem.components, _Layout(problem, budget)
    isolation, chances = layout.isolation, own.known_chances()
    stages: dict[int, list[tuple[Loss, Event]]] = {}
    events: dict[Loss, list[Event]] = defaultdict(list)
    for component in budget.paced(own.failing):
        segments = isolation.segments_of(*own.members_of(component))
        trip, isolated = isolation.stages(chances[component], own.rates.get(component))
        stages[component] = [(Loss(segments), isolated)]
        if isolation.switching:
            stages[component].append(
                (Loss(frozenset(isolation.zones[one] for one in segments), is_trip=True), trip)
            )
        for loss, event in stages[component]:
            events[loss].append(event)
    merged = [Event.any_of(some) for some in budget.paced(events.values())]
    whole, numbers = layout.problem(list(events), [event.chance for event in merged], sinks)
    if own.frequencies:
        rates = dict.fromkeys(range(whole.arc_count), (0.0, 0.0))
        whole = whole.with_components(
            rates=rates | {number: (event.rate, 0.0) for number, event in zip(numbers, merged, strict=True)}
        )
    number_of = dict(zip(events, numbers, strict=True))
    faults = {}
    for component, own_stages in budget.paced(stages.items()):
        isolating, *tripping = (Stage(event, number_of[loss]) for loss, event in own_stages)
        faults[component] = (tripping[0] if tripping else None), isolating
    return Reduction(whole, layout.places, faults)


def reduced_for_cuts(problem: Problem) -> tuple[Problem, list[tuple[int, ...]]]:
    """A problem whose cuts are those of segments, with the ties closed, and each component as an item."""
    items = problem.items
    assert isinstance(items, Segments)
    first = items.segments.start
    wanted = [
        item
        for item in range(first, len(items.names))
        if item not in items.segments or items.faults[item - first]
    ]
    losses = [Loss(items.isolated[item - first]) for item in wanted]
    whole, numbers = _Layout(problem, Budget.of()).problem(
        losses, [items.components.chances[item] for item in wanted], None
    )
    as_items: list[tuple[int, ...]] = [()] * len(whole.components.chances)
    for number, item in zip(numbers, wanted, strict=True):
        as_items[number] = (item,)
    return whole, as_items


class _Layout:
    """The nodes and arcs of the reduction."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.budget = budget
        engines.REDUCTION.check(problem)
        assert problem.components.isolation
        self.user, self.isolation = problem, problem.components.isolation
        self.size = 0
        self.arcs: list[Arc] = []
        self.nodes_of: list[list[int]] = [[] for _ in self.isolation.zones]  # by segment
        self.ties: list[tuple[int, int, int]] = []  # each as an arc of the reduction, with its two zones
        arcs, members = problem.network.arcs, self.isolation.members
        self.shaped = [bool(nodes) and any(arcs[arc].directed for arc in own) for own, nodes in members]
        self.places = list(map(self._node_in, self.isolation.of_nodes))
        self._lay_arcs()
        self.sources = tuple(range(self.size, self.size + len(problem.sources)))
        self.size += len(self.sources)
        for tap, source in zip(
            self.sources, problem.sources, strict=True
        ):  # so that a source's segment can fail
            if source not in problem.components.down:
                self.arcs.append(Arc("", tap, self.places[source]))

    def _node_in(self, segment: int) -> int:
        if self.shaped[segment] or not self.nodes_of[segment]:
            self.nodes_of[segment].append(self.size)
            self.size += 1
        return self.nodes_of[segment][-1]

    def _lay_arcs(self) -> None:
        isolation = self.isolation
        devices = {(arc, node): device for device, arc, node in isolation.devices}
        for number, (arc, ends) in self.budget.paced(
            enumerate(zip(self.user.network.arcs, self.user.ends, strict=True))
        ):
            segment = isolation.of_arcs[number]
            inner = [self._node_in(segment) if (number, end) in devices else self.places[end] for end in ends]
            if self.shaped[segment]:
                self.arcs.append(Arc("", inner[0], inner[1], directed=arc.directed))
            for end, pair in zip(
                ends, ((self.places[ends[0]], inner[0]), (inner[1], self.places[ends[1]])), strict=True
            ):
                if (device := devices.get((number, end))) and pair[0] != pair[1]:
                    if device.tie:
                        self.ties.append(
                            (
                                len(self.arcs),
                                isolation.zones[segment],
                                isolation.zones[isolation.of_nodes[end]],
                            )
                        )
                    self.arcs.append(Arc("", *pair, directed=arc.directed))

    def _held_open(self) -> Mapping[int, list[int]]:
        """By zone, the ties that it can feed."""
        isolation, zones = self.isolation, self.isolation.zones
        links = [
            (zones[isolation.of_arcs[arc]], zones[isolation.of_nodes[node]])
            for device, arc, node in isolation.devices
            if not device.tie
        ]
        feeders = ways_from([zones[isolation.of_nodes[source]] for source in self.user.sources], links)
        ties: dict[int, list[int]] = defaultdict(list)
        for tie, one, other in self.ties:
            for zone in {one, other, *feeders(one), *feeders(other)}:
                ties[zone].append(tie)
        return ties

    def problem(
        self, losses: Sequence[Loss], chances: Sequence[Chance | None], sinks: Iterable[int] | None
    ) -> tuple[Problem, list[int]]:
        """With a component for each loss, and those components' numbers."""
        in_zone: dict[int, list[int]] = defaultdict(list)
        for segment, zone in enumerate(self.isolation.zones):
            in_zone[zone] += self.nodes_of[segment]
        ties = self._held_open() if self.ties and any(loss.is_trip for loss in losses) else {}
        failing: dict[int, int] = {}  # by node, the loss that it is
        groups: dict[int, Members] = {}
        for number, (pieces, is_trip) in self.budget.paced(enumerate(losses)):
            nodes = [
                node for piece in sorted(pieces) for node in (in_zone if is_trip else self.nodes_of)[piece]
            ]
            arcs = sorted({tie for zone in pieces for tie in ties.get(zone, ())}) if is_trip else []
            if len(nodes) == 1 and not is_trip and nodes[0] not in failing:
                failing[nodes[0]] = number
            else:
                groups[number] = Members("", tuple(arcs), tuple(nodes))
        order = [*(failing[node] for node in sorted(failing)), *groups]
        components = Components(
            Network(self.arcs, nodes=tuple(range(self.size)), reading=self.user.network.reading),
            [*[(1.0, 0.0)] * len(self.arcs), *(chances[number] for number in order)],
            arcs_fail=False,
            failing_nodes=tuple(sorted(failing)),
            groups=tuple(groups.values()),
            repairable=self.user.components.repairable,
        )
        wanted = tuple(
            dict.fromkeys(self.places[sink] for sink in (self.user.sinks if sinks is None else sinks))
        )
        criterion = attrs.evolve(self.user.criterion, sources=self.sources, sinks=wanted, terminals=())
        numbers = {loss: number for number, loss in enumerate(order, len(self.arcs))}
        return Problem(components, criterion), [numbers[loss] for loss in range(len(losses))]
