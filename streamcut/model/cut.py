"""The record of one minimal cut. It is compiled, because making it is most of a stream's cost."""

from collections.abc import Iterable, Iterator
from typing import Any

import cython
from cython.cimports.streamcut.kernels.tuples import Tuples, picked

from streamcut.base.listener import LIBRARY
from streamcut.kernels.batches import pack
from streamcut.kernels.weight import probability_of


@cython.final
@cython.no_gc
@cython.freelist(8)
@cython.cclass
class MinimalCut:
    """Components whose failure separates the terminals, with none to spare.

    `arcs` holds the names of the failed arcs, `nodes` the failed nodes and `groups` the names of the failed
    shared-risk groups, each in input order. Under a demand `arcs` are those below their top level, and
    `levels` holds their capacities. With devices it is a set of isolated `segments`, and `arcs` and `nodes`
    are their members.
    """

    arcs = cython.declare(tuple, visibility="readonly")
    nodes = cython.declare(tuple, visibility="readonly")
    groups = cython.declare(tuple, visibility="readonly")
    levels = cython.declare(tuple, visibility="readonly")
    segments = cython.declare(tuple, visibility="readonly")
    _problem = cython.declare(object, visibility="readonly")

    def __init__(self) -> None:
        raise TypeError("a MinimalCut comes from stream_mcs()")

    @property
    def order(self) -> int:
        """How many components the cut has. A segment counts as one."""
        return (len(self.segments) or len(self.arcs) + len(self.nodes)) + len(self.groups)

    @property
    def edges(self) -> tuple[tuple[Any, ...], ...]:
        """The failed arcs as `(u, v)`, or `(u, v, key)` in a NetworkX multigraph."""
        edges: dict = self._problem.components.edges
        return tuple([edges[name] for name in self.arcs])

    @property
    def probability(self) -> float | None:
        """The chance that all of it fails, to 13 digits. None unless every component has a probability."""
        if not self._problem.components.has_chances:
            return None
        weights: list = self._problem.items.weights
        return probability_of(sum([weights[number] for number in self._problem.items.numbers_of(self)]))

    @property
    def flow(self) -> float | None:
        """What still gets through. None without a demand."""
        items = self._problem.items
        return items.flow_of(items.numbers_of(self))

    @property
    def source_side(self) -> frozenset[Any]:
        """The nodes that the source, or the first terminal, still reaches."""
        return self._side("source_side")

    @property
    def sink_side(self) -> frozenset[Any]:
        """The nodes that still reach the sink, or a terminal parted from the first."""
        return self._side("sink_side")

    @property
    def unsupplied(self) -> frozenset[Any]:
        """The nodes that no source then reaches."""
        return self._side("unsupplied")

    @property
    def lost_load(self) -> float | None:
        """The load of those nodes, to 13 digits. None if no node has a load."""
        problem = self._problem
        if problem.loads is None:
            return None
        problem.network.reading.tell(LIBRARY, *problem.doubts_on_loads())
        return problem.lost_load(problem.side(problem.items.numbers_of(self), "unsupplied"))

    def _side(self, side: str) -> frozenset[Any]:
        problem = self._problem
        nodes: tuple = problem.network.nodes
        numbers: list = problem.side(problem.items.numbers_of(self), side)
        return frozenset([nodes[cython.cast(cython.int, number)] for number in numbers])

    def __len__(self) -> int:
        return self.order

    def __iter__(self) -> Iterator[Any]:
        """Its arcs and nodes, or else its segments, and then its groups."""
        return iter((self.segments or self.arcs + self.nodes) + self.groups)

    def __contains__(self, component: object) -> bool:
        return component in (self.segments or self.arcs + self.nodes) + self.groups

    def __bool__(self) -> bool:
        return True  # even the empty cut is one

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, MinimalCut):
            return NotImplemented
        return self._components() == other._components()

    def _components(self) -> tuple[frozenset[Any], ...]:
        arcs = zip(self.arcs, self.levels, strict=True) if self.levels else self.arcs
        return frozenset(arcs), frozenset(self.nodes), frozenset(self.groups)

    def __hash__(self) -> int:
        return hash(self._components())

    def __reduce__(self) -> tuple[Any, ...]:
        return _record, (self.arcs, self.nodes, self._problem, self.groups, self.levels, self.segments)

    def __repr__(self) -> str:
        names = [
            *self.arcs,
            *[f"node {node}" for node in self.nodes],
            *[f"group {name}" for name in self.groups],
        ]
        names[: len(self.levels)] = [
            f"{arc} at {level}" for arc, level in zip(self.arcs, self.levels, strict=False)
        ]
        if self.segments:
            names[: len(self.arcs) + len(self.nodes)] = self.segments
        if len(names) > 12:
            names[10:] = [f"... {len(names) - 10} more"]
        chance = "" if self.probability is None else f", probability {self.probability:.3g}"
        return f"<MinimalCut {{{', '.join(names)}}}{chance}>"


@cython.ccall
def _record(
    arcs: tuple, nodes: tuple, problem: object, groups: tuple = (), levels: tuple = (), segments: tuple = ()
) -> MinimalCut:
    cut: MinimalCut = MinimalCut.__new__(MinimalCut)
    cut.arcs = arcs
    cut.nodes = nodes
    cut.groups = groups
    cut.levels = levels
    cut.segments = segments
    cut._problem = problem
    return cut


@cython.final
@cython.cclass
class Records:
    """The cuts of some batches, made one at a time."""

    batches: object
    batch: bytes
    problem: object
    fields_of: object  # of a cut of segments, or None
    arcs: Tuples
    names: tuple
    levels: tuple
    arc_count: cython.int
    first_group: cython.int
    cursor: cython.p_int
    end: cython.p_int

    def __init__(self, batches: Iterable[bytes], problem: Any) -> None:
        self.batches = iter(batches)
        self.problem = problem
        items = problem.items
        self.names, self.levels = items.names, items.levels
        self.arc_count, self.first_group = items.first_node, items.first_group
        self.fields_of = items.fields_of if items.segments else None
        self.arcs = Tuples(self.names)

    def __iter__(self) -> Iterator[MinimalCut]:
        return self

    def __next__(self) -> MinimalCut:
        while self.cursor == self.end:
            self.batch = next(self.batches)  # type: ignore[call-overload]
            self.cursor = cython.cast(cython.p_int, cython.cast(cython.p_char, self.batch))
            self.end = self.cursor + len(self.batch) // 4
        order = self.cursor[0]
        components = self.cursor + 1
        self.cursor = components + order
        if not order or (components[order - 1] < self.arc_count and not self.levels):
            return _record(self.arcs.of(components, order), (), self.problem, (), (), ())
        if self.fields_of is not None:
            fields = self.fields_of([components[index] for index in range(order)])  # type: ignore[operator]
            return _record(fields[0], fields[1], self.problem, fields[2], (), fields[3])
        arcs: cython.int = order  # where each kind ends
        nodes: cython.int = order
        while arcs and components[arcs - 1] >= self.arc_count:
            arcs -= 1
            nodes -= components[arcs] >= self.first_group
        return _record(
            self.arcs.of(components, arcs),
            picked(self.names, components + arcs, nodes - arcs),
            self.problem,
            picked(self.names, components + nodes, order - nodes),
            picked(self.levels, components, arcs if self.levels else 0),
        )


@cython.final
@cython.cclass
class Collector:
    """Gathers the cuts of one stream into a batch again, for whoever takes them one by one."""

    stream = cython.declare(object, visibility="public")  # the problem whose cuts it takes
    cuts: list

    def __init__(self, stream: object) -> None:
        self.stream = stream
        self.cuts = []

    def keeps(self, cut: object) -> bool:
        if type(cut) is not MinimalCut or cut._problem is not self.stream or len(self.cuts) == 1024:
            return False
        self.cuts.append(sorted(cut._problem.items.numbers_of(cut)))
        return True

    def emptied(self) -> bytes:
        batch = pack(self.cuts)
        self.cuts = []
        return batch
