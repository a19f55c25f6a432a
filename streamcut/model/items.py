"""What a cut lists.

An item is a component, a component at one of its lower levels, or an isolated segment.
"""

from array import array
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cached_property
from itertools import accumulate, zip_longest
from typing import Any

from streamcut.base.amounts import as_number
from streamcut.base.chance import Chance
from streamcut.kernels.batches import Renumbering
from streamcut.kernels.flow import Flow
from streamcut.kernels.weight import weight_of
from streamcut.model.capacity import Demand
from streamcut.model.components import Components
from streamcut.model.faults import Event
from streamcut.model.groups import Members
from streamcut.model.isolation import Isolation, segment_name


class Items:
    """Each component is an item. They are numbered by kind: arcs, nodes, groups."""

    levels: tuple[int | float, ...] = ()  # of the arcs' items
    segments = range(0)  # the items that are segments

    def __init__(self, components: Components) -> None:
        self.components = components
        self.owners: Sequence[int] = range(len(components.chances))  # by item, its component; ascending
        self.names = components.names
        self.first_node = components.arc_count
        self.first_group = components.first_group

    @property
    def columns(self) -> range:
        """The items that have a column where cuts are rows of bits. Arcs have none if they do not fail."""
        return range(0 if self.components.arcs_fail or self.levels else self.first_node, len(self.names))

    @cached_property
    def chances_below(self) -> list[float]:
        """By item, the chance that its component has failed, or is at or below its level."""
        return [q for _, q in self.components.known_chances()]

    @cached_property
    def weights(self) -> list[int]:
        """By item, that chance as an integer that adds: see kernels/weight.py."""
        weight = {q: weight_of(q) for q in set(self.chances_below)}
        return [weight[q] for q in self.chances_below]

    def numbers_of(self, cut: Any) -> list[int]:
        """The items of a MinimalCut. A KeyError if one is not here."""
        components = self.components
        return [
            *map(components.arc_numbers.__getitem__, cut.arcs),
            *map(components.node_numbers.__getitem__, cut.nodes),
            *map(components.group_numbers.__getitem__, cut.groups),
        ]

    def causes_of(self, cut: Iterable[int]) -> list[int]:
        """The problem's own components whose failure these items stand for."""
        return [self.owners[item] for item in cut]

    @property
    def parts(self) -> tuple["Items", Callable[[bytes], bytes] | None]:
        """The items that are a cut's arcs and nodes, and what turns a batch into those, if anything."""
        return self, None

    def flow_of(self, cut: Collection[int]) -> float | None:
        """What still gets through, where there is a demand."""
        return None

    def independent_steps(self) -> tuple[list[tuple[float, float]], list[range]]:
        """The chances of some independent events, and by item those that must all occur for it."""
        return self.components.known_chances(), [range(item, item + 1) for item in self.owners]


class Levels(Items):
    """Each level below a component's top is an item. The kernels count capacity in whole units."""

    def __init__(
        self, components: Components, demand: Demand, sources: tuple[int, ...], sinks: tuple[int, ...]
    ) -> None:
        self.components = components
        self.demand = demand
        self.sources = sources
        self.sinks = sinks
        self.wanted = demand.wanted
        self.units = [*demand.units, *[(0, demand.wanted)] * len(components.failing_nodes)]  # by component
        self.owners = [component for component, own in enumerate(self.units) for _ in own[:-1]]
        self.names = tuple(components.names[component] for component in self.owners)
        self.levels = tuple(as_number(level) for own in demand.levels for level in own[:-1])
        self.item_units = [level for own in self.units for level in own[:-1]]
        self.first_node, self.first_group = len(self.levels), len(self.owners)

    @cached_property
    def masses(self) -> list[tuple[float, ...]]:
        """By component, the probability of each of its levels."""
        nodes = [(q, p) for p, q in self.components.known_chances()[self.components.arc_count :]]
        return [*filter(None, self.demand.masses), *nodes]

    @cached_property
    def chances_below(self) -> list[float]:
        return [min(total, 1.0) for own in self.masses for total in accumulate(own[:-1])]

    @cached_property
    def _numbers(self) -> dict[tuple[Any, Any], int]:
        return {pair: number for number, pair in enumerate(zip_longest(self.names, self.levels))}

    def numbers_of(self, cut: Any) -> list[int]:
        return [self._numbers[pair] for pair in zip_longest(cut.arcs + cut.nodes, cut.levels)]

    def independent_steps(self) -> tuple[list[tuple[float, float]], list[range]]:
        """A component is at or below a level if it has taken each step down to it."""
        chances = []
        tops = []
        for masses in self.masses:
            below = list(accumulate(masses))
            for level in range(1, len(masses)):
                total = below[level]
                chances.append((masses[level] / total, below[level - 1] / total) if total else (0.0, 1.0))
            tops += [len(chances)] * (len(masses) - 1)
        return chances, [range(item, top) for item, top in enumerate(tops)]

    def new_flow(self) -> Flow:
        """A flow with every component at its top level."""
        components = self.components
        one_way = [arc.directed for arc in components.network.arcs]
        flow = Flow(components.new_graph(two_way=True), components.ends, one_way, self.sources, self.sinks)
        flow.most([(component, levels[-1]) for component, levels in enumerate(self.units)], 0, [])
        return flow

    @cached_property
    def _flow(self) -> Flow:
        return self.new_flow()

    def units_through(self, failed: Collection[int]) -> int:
        """The flow, up to the demand, with these components at their lowest levels."""
        lowest, tops = ([(component, self.units[component][end]) for component in failed] for end in (0, -1))
        return self._flow.most(lowest, self.wanted, tops)

    def flows_of(self, batch: bytes) -> list[float]:
        flows = self._flow.each(batch, self.owners, self.item_units, self.units, self.wanted)
        numbers = {units: as_number(units * self.demand.unit) for units in set(flows)}
        return [numbers[units] for units in flows]

    def flow_of(self, cut: Collection[int]) -> float:
        return self.flows_of(array("i", [len(cut), *cut]).tobytes())[0]


class RaisedLevels(Levels):
    """What a path for a demand lists: each level above a component's lowest, with the chance to reach it."""

    def __init__(
        self, components: Components, demand: Demand, sources: tuple[int, ...], sinks: tuple[int, ...]
    ) -> None:
        super().__init__(components, demand, sources, sinks)
        self.levels = tuple(as_number(level) for own in demand.levels for level in own[1:])

    @cached_property
    def chances_below(self) -> list[float]:
        return [min(total, 1.0) for own in self.masses for total in list(accumulate(own[:0:-1]))[::-1]]


class Segments(Items):
    """Its `components` have a group for each segment, and then the user's with all that they isolate."""

    def __init__(self, own: Components, isolation: Isolation) -> None:
        touched = [isolation.segments_of(*own.members_of(component)) for component in range(len(own.chances))]
        self.faults: list[list[int]] = [
            [] for _ in isolation.zones
        ]  # by segment, its own components that can fail
        for component in own.failing[: len(own.failing) - len(own.groups)]:
            self.faults[min(touched[component])].append(component)
        groups = [
            Members(segment_name(number), *map(tuple, members))
            for number, members in enumerate(isolation.members)
        ]
        for number, group in enumerate(own.groups, own.first_group):
            isolated = [groups[segment] for segment in sorted(touched[number])]
            arcs = tuple(arc for segment in isolated for arc in segment.arcs)
            groups.append(
                Members(group.name, arcs, tuple(node for segment in isolated for node in segment.nodes))
            )
        self.isolated = [
            *(frozenset([segment]) for segment in range(len(self.faults))),
            *touched[own.first_group :],
        ]

        def chance_of(components: Iterable[int]) -> Chance | None:
            if not own.has_chances:
                return None
            events = (
                isolation.isolating(
                    own.chances[component] or (1, 0), own.rates.get(component, (0, 0))[1], touched[component]
                )
                for component in components
            )
            return Event.any_of(list(map(Event, events))).chance

        causes = [*self.faults, *([number] for number in own.group_numbers.values())]
        self._causes: list[list[int]] = [[]] * own.arc_count + causes
        chances = [(1.0, 0.0)] * own.arc_count + list(map(chance_of, causes))
        super().__init__(
            Components(own.network, chances, arcs_fail=False, groups=tuple(groups), down=own.down)
        )
        self.segments = range(own.arc_count, own.arc_count + len(self.faults))
        self.first_group = self.segments.stop
        self.first_node = self.segments.start

    @cached_property
    def _numbers(self) -> dict[tuple[bool, str], int]:
        return {
            (item in self.segments, self.names[item]): item
            for item in range(self.segments.start, len(self.names))
        }

    def numbers_of(self, cut: Any) -> list[int]:
        return [
            self._numbers[is_segment, name]
            for is_segment, names in ((True, cut.segments), (False, cut.groups))
            for name in names
        ]

    @cached_property
    def parts(self) -> tuple[Items, Callable[[bytes], bytes]]:
        components = self.components
        nodes = tuple(range(len(components.network.nodes)))
        members = [
            [*arcs, *(components.arc_count + node for node in nodes)]
            for _, arcs, nodes in components.groups[: len(self.segments)]
        ]
        spread = Renumbering(
            [()] * components.arc_count + members + [()] * (len(components.groups) - len(members))
        )
        return Items(
            Components(components.network, [None] * (components.arc_count + len(nodes)), failing_nodes=nodes)
        ), spread.of_batch

    def causes_of(self, cut: Iterable[int]) -> list[int]:
        return [component for item in cut for component in self._causes[item]]

    def fields_of(self, cut: list[int]) -> tuple[tuple[Any, ...], ...]:
        """The names of a cut's arcs, nodes, groups and segments."""
        components = self.components
        segments = [item for item in cut if item in self.segments]
        return (
            tuple(self.names[arc] for arc in sorted(components.arcs_of(segments))),
            tuple(components.network.nodes[node] for node in sorted(components.nodes_of(segments))),
            tuple(self.names[item] for item in cut[len(segments) :]),
            tuple(self.names[item] for item in segments),
        )
