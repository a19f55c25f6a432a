"""What can fail in a network, how likely that is, and what each failure takes down."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import attrs

from streamcut.base.chance import Chance
from streamcut.base.errors import StreamcutError, listed, shown
from streamcut.base.notes import Note
from streamcut.base.spelling import flag
from streamcut.base.stored import growing
from streamcut.kernels.graph import Graph
from streamcut.model.data import lack_of
from streamcut.model.failure import Failure
from streamcut.model.groups import Members
from streamcut.model.isolation import Isolation
from streamcut.model.layers import FILE, Key, Kind
from streamcut.model.life import Life
from streamcut.model.network import Network, Node

_NO_PROBABILITY = re.compile(r"(?i)rate|freq|lambda|λ|\bfits?\b|per\b|/|time|durat|year|hour|length|cost")


@growing
@attrs.frozen(eq=False, slots=False, repr=False)
class Components:
    """Nodes are numbered in input order. So are components: every arc, the failing nodes, the groups."""

    network: Network
    chances: Sequence[Chance | None]  # by component
    arcs_fail: bool = True
    failing_nodes: tuple[int, ...] = ()
    groups: tuple[Members, ...] = ()
    rates: Mapping[int, tuple[float, float]] = attrs.Factory(dict)  # by component, with its repair time
    repairable: bool = True  # so that a chance to fail is a share of the time
    down: tuple[int, ...] = ()  # the nodes that have failed already, and have no arcs
    isolation: Isolation | None = None  # without it, a fault takes out only what has failed
    ideal: frozenset[int] = frozenset()  # the arcs that cannot fail, though others can
    lives: Mapping[int, Life] = attrs.Factory(dict)  # by component, where nothing is repaired
    momentary: float | None = None  # hours, as the user gave them
    temporary: float | None = None  # temporary faults for each lasting one, as the user gave them
    rated: bool = False  # arcs and sources carry no more than their capacity
    described: Mapping[Key, Failure] = attrs.Factory(dict)  # of those that have data of their own

    @cached_property
    def longest_momentary(self) -> float:
        """The hours up to which an outage is momentary. IEEE 1366 has five minutes."""
        if self.momentary is not None:
            return self.momentary
        has_protection = self.isolation and any(placed.device.trips for placed in self.isolation.devices)
        return 5 / 60 if has_protection else 0.0

    @property
    def arc_count(self) -> int:
        return len(self.network.arcs)

    @cached_property
    def one_way(self) -> list[bool]:
        """By arc."""
        return [arc.directed for arc in self.network.arcs]

    @cached_property
    def has_one_way(self) -> bool:
        return any(self.one_way)

    @property
    def first_group(self) -> int:
        return self.arc_count + len(self.failing_nodes)

    @cached_property
    def failing(self) -> Sequence[int]:
        """The components that can fail."""
        every = range(0 if self.arcs_fail else self.arc_count, len(self.chances))
        return [component for component in every if component not in self.ideal] if self.ideal else every

    @cached_property
    def ends(self) -> list[tuple[int, int]]:
        """By arc, the numbers of its two nodes."""
        index = {node: number for number, node in enumerate(self.network.nodes)}
        return [(index[arc.u], index[arc.v]) for arc in self.network.arcs]

    @cached_property
    def names(self) -> tuple[Any, ...]:
        """By component: an arc's name, a node, or a group's name."""
        nodes = self.network.nodes
        arcs = (arc.name for arc in self.network.arcs)
        groups = (group.name for group in self.groups)
        return (*arcs, *(nodes[node] for node in self.failing_nodes), *groups)

    @cached_property
    def arc_numbers(self) -> dict[str, int]:
        return {arc.name: number for number, arc in enumerate(self.network.arcs)}

    @cached_property
    def node_numbers(self) -> dict[Node, int]:
        """The component that each failing node is, by the node itself."""
        return {self.names[number]: number for number in range(self.arc_count, self.first_group)}

    @cached_property
    def group_numbers(self) -> dict[str, int]:
        return {group.name: number for number, group in enumerate(self.groups, self.first_group)}

    @cached_property
    def node_components(self) -> dict[int, int]:
        """The component that each failing node is, by its node number."""
        return {node: number for number, node in enumerate(self.failing_nodes, self.arc_count)}

    @cached_property
    def shared(self) -> dict[int, tuple[int, ...]]:
        """By arc, the groups that hold it or one of its ends."""
        of_arcs: dict[int, set[int]] = {}
        of_nodes: dict[int, set[int]] = {}
        for number, group in enumerate(self.groups, self.first_group):
            for table, members in ((of_arcs, group.arcs), (of_nodes, group.nodes)):
                for member in members:
                    table.setdefault(member, set()).add(number)
        for arc, ends in enumerate(self.ends if of_nodes else ()):
            for end in ends:
                if end in of_nodes:
                    of_arcs.setdefault(arc, set()).update(of_nodes[end])
        return {arc: tuple(sorted(groups)) for arc, groups in of_arcs.items()}

    @cached_property
    def edges(self) -> dict[str, tuple[Any, ...]]:
        """By an arc's name, the arc as NetworkX names it."""
        return {arc.name: arc.edge for arc in self.network.arcs}

    @cached_property
    def has_chances(self) -> bool:
        return None not in self.chances

    def notes_on_rates(self) -> list[Note]:
        """For whoever gives frequencies, if only some components have the rates for them."""
        if not (0 < len(self.rates) < len(self.chances) and self.has_chances):
            return []
        unrated = [name for number, name in enumerate(self.names) if number not in self.rates]
        return [Note(f"outages a year are unknown, for want of a rate for {listed(unrated)}.")]

    def notes_on_defaults(self) -> list[Note]:
        """If any rates that a format has filled in are in use."""
        reading = self.network.reading
        return reading.doubts_on("rate") if any(map(self.has_default_rate, reading.defaulted)) else []

    def has_default_rate(self, arc: str) -> bool:
        failure = self.described.get(("arc", arc)) or self.described.get(("group", arc))
        return arc in self.network.reading.defaulted and bool(failure and failure.origins["failure"] == FILE)

    @cached_property
    def frequencies(self) -> list[float] | None:
        """By component, how often it fails in a year. None unless all have a rate and a repair time."""
        if not self.rates or len(self.rates) < len(self.chances):
            return None
        return [self.rates[number][0] * p for number, (p, _) in enumerate(self.known_chances())]

    @cached_property
    def fallible(self) -> list[int]:
        """The components whose chance to fail is above 0."""
        chances = self.known_chances()
        return [component for component in self.failing if chances[component][1]]

    def known_chances(self) -> list[Chance]:
        """Every component's chance, or an error that says which are missing."""
        if self.has_chances:
            return [chance for chance in self.chances if chance]
        reading = self.network.reading
        missing = [number for number, chance in enumerate(self.chances) if chance is None]
        if missing[0] >= self.arc_count:
            nodes = listed(self.names[number] for number in missing)
            raise StreamcutError(f"{reading.origin}: no probability for node {nodes}. Give {flag.node_p}.")
        arcs = listed(self.names[number] for number in missing if number < self.arc_count)
        place = reading.first_without_chance or reading.origin
        if lack := lack_of(self.network.arc_data.get(self.names[missing[0]], {}), place):
            raise StreamcutError(lack)
        ignored = [
            shown(header)
            for header, role in reading.columns.items()
            if role == "ignored" and not _NO_PROBABILITY.search(header)
        ]
        hint = ""
        if ignored:
            hint = f" If the column {listed(ignored)} holds it, give {flag.p_column} or {flag.q_column}."
        raise StreamcutError(
            reading.unusable_column
            or f"{place}: no probability for arc {arcs}. Add it, or give {flag.p} for every arc, or "
            f"{flag.default_p} for those that have none. For outages a year too, and so for SAIFI, give "
            f"{flag.rate} or {flag.rate_per_km} with {flag.repair}.{hint}"
        )

    @cached_property
    def graph(self) -> Graph:
        return self.new_graph()

    def new_graph(self, two_way: bool = False) -> Graph:
        members: list[tuple[int, ...]] = [(self.arc_count + node,) for node in self.failing_nodes]
        members += [(*group.arcs, *(self.arc_count + node for node in group.nodes)) for group in self.groups]
        one_way = [False] * self.arc_count if two_way else self.one_way
        return Graph(len(self.network.nodes), self.ends, one_way, members)

    def parts(self, arcs: Iterable[int]) -> list[int]:
        """By node, the first node that these arcs join it to, whatever their direction."""
        ends = [self.ends[arc] for arc in arcs]
        links = Graph(len(self.network.nodes), ends, [False] * len(ends), [])
        firsts = [-1] * len(self.network.nodes)
        for node in (node for node, first in enumerate(firsts) if first < 0):
            for other in links.reach([node], (), False):
                firsts[other] = node
        return firsts

    @cached_property
    def steps(self) -> list[list[tuple[int, int]]]:
        """For each node, the (next node, arc) pairs that lead away from it."""
        steps: list[list[tuple[int, int]]] = [[] for _ in self.network.nodes]
        for number, ((u, v), arc) in enumerate(zip(self.ends, self.network.arcs, strict=True)):
            steps[u].append((v, number))
            if not arc.directed:
                steps[v].append((u, number))
        return steps

    def after_adding(self, arcs: int, component: int) -> int:
        """A component's number once so many arcs are added. They come before the nodes and the groups."""
        return component if component < self.arc_count else component + arcs

    def kind_of(self, component: int) -> Kind:
        if component < self.arc_count:
            return "arc"
        return "node" if component < self.first_group else "group"

    def failure_of(self, component: int) -> Failure:
        described = self.described.get((self.kind_of(component), self.names[component]), Failure())
        return described._replace(chance=self.chances[component], rates=self.rates.get(component))

    def members_of(self, component: int) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """The arcs and the nodes that fail with a component."""
        if component >= self.first_group:
            return self.groups[component - self.first_group][1:]
        if component < self.arc_count:
            return (component,), ()
        return (), (self.failing_nodes[component - self.arc_count],)

    def arcs_of(self, components: Iterable[int]) -> list[int]:
        """The arcs that fail with these components."""
        return [arc for component in components for arc in self.members_of(component)[0]]

    def nodes_of(self, components: Iterable[int]) -> list[int]:
        """The nodes that fail with these components."""
        return [node for component in components for node in self.members_of(component)[1]]
