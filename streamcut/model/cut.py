"""The record of one minimal cut. It holds its items' numbers, and computes a field when that is read."""

import operator
from collections.abc import Iterable, Iterator
from types import SimpleNamespace
from typing import Any

import cython
from cython.cimports.cpython.ref import PyObject
from cython.cimports.libc.stdlib import free, realloc
from cython.cimports.libc.string import memcmp, memcpy
from cython.cimports.streamcut.kernels.memory import Buffer
from cython.cimports.streamcut.kernels.tuples import MAY_REFILL, references
from cython.cimports.streamcut.model.cut_fields import CutFields

from streamcut.base.listener import LIBRARY
from streamcut.kernels.batches import pack
from streamcut.model.sets import as_sets, has_edge

INLINE = cython.declare(cython.const[cython.int], 32)  # items that a record has room for in itself
COLLECTED = cython.declare(cython.const[cython.size_t], 1 << 14)  # integers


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

    The operators `<=`, `<`, `>=`, `>`, `&`, `|` and `-` take it as the frozenset of its components.
    """

    _problem = cython.declare(object, visibility="readonly")
    fields: CutFields
    known_arcs: tuple  # or None until they are read
    known_others: tuple
    count: cython.int
    capacity: cython.int
    items: cython.p_int  # ascending
    room: cython.int[32]
    _is_a_record = True

    def __init__(self) -> None:
        raise TypeError("a MinimalCut comes from stream_mcs()")

    def __dealloc__(self) -> None:
        if self.capacity > INLINE:
            free(self.items)

    @property
    def arcs(self) -> tuple[str, ...]:
        if self.known_arcs is None:
            self.known_arcs = self.fields.arcs(self.items, self.count)
        return self.known_arcs

    @cython.cfunc
    def _others(self) -> tuple:
        if self.known_others is None:
            self.known_others = self.fields.others(self.items, self.count)
        return self.known_others

    @property
    def nodes(self) -> tuple[Any, ...]:
        return self._others()[0]

    @property
    def groups(self) -> tuple[str, ...]:
        return self._others()[1]

    @property
    def levels(self) -> tuple[float, ...]:
        return self._others()[2]

    @property
    def segments(self) -> tuple[str, ...]:
        return self._others()[3]

    @property
    def order(self) -> int:
        """How many components the cut has. A segment counts as one."""
        return self.count

    @property
    def edges(self) -> tuple[tuple[Any, ...], ...]:
        """The failed arcs as `(u, v)`, or `(u, v, key)` in a NetworkX multigraph."""
        return self.fields.edges(self.items, self.count)

    @property
    def probability(self) -> float | None:
        """The chance that all of it fails, to 13 digits. None unless every component has a probability."""
        return self.fields.probability(self.items, self.count)  # type: ignore[return-value]

    @property
    def flow(self) -> float | None:
        """What still gets through. None without a demand."""
        return self._problem.items.flow_of(self._numbers)

    @property
    def source_side(self) -> frozenset[Any]:
        """The nodes that the source, or the first terminal, still reaches."""
        return self.fields.side(self.items, self.count, "source_side", self._problem)

    @property
    def sink_side(self) -> frozenset[Any]:
        """The nodes that still reach the sink, or a terminal parted from the first."""
        return self.fields.side(self.items, self.count, "sink_side", self._problem)

    @property
    def unsupplied(self) -> frozenset[Any]:
        """The nodes that no source then reaches."""
        return self.fields.side(self.items, self.count, "unsupplied", self._problem)

    @property
    def lost_load(self) -> float | None:
        """The load of those nodes, to 13 digits. None if no node has a load."""
        problem = self._problem
        if problem.loads is None:
            return None
        problem.network.reading.tell(LIBRARY, *problem.doubts_on_loads())
        return problem.lost_load(problem.side(self._numbers, "unsupplied"))

    @property
    def _numbers(self) -> list[int]:
        return [self.items[at] for at in range(self.count)]

    def as_dict(self) -> dict[str, Any]:
        """Its line of JSON Lines."""
        if self.fields.encoder is None:
            from streamcut.write.lines import dict_encoder

            self.fields.encoder = dict_encoder(self._problem)
        return self.fields.encoder(pack([self._numbers]))

    def __len__(self) -> int:
        return self.count

    def __iter__(self) -> Iterator[Any]:
        """Its arcs and nodes, or else its segments, and then its groups."""
        return iter(self._members())

    @cython.cfunc
    def _members(self) -> tuple:
        nodes, groups, _, segments = self._others()
        return (segments or self.arcs + nodes) + groups

    def __contains__(self, component: object) -> bool:
        """A name, a node, or an arc as `(u, v)`."""
        if component in self._members():
            return True
        if not isinstance(component, tuple):
            return False
        components = self._problem.components
        return has_edge(
            [components.network.arcs[components.arc_numbers[name]] for name in self.arcs], component
        )

    def __bool__(self) -> bool:
        return True  # even the empty cut is one

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, MinimalCut):
            return NotImplemented
        cut: MinimalCut = other
        if cut.fields is self.fields:
            return cut.count == self.count and not memcmp(cut.items, self.items, 4 * self.count)
        return self._components() == cut._components()

    def _components(self) -> tuple[frozenset[Any], ...]:
        arcs = zip(self.arcs, self.levels, strict=True) if self.levels else self.arcs
        return frozenset(arcs), frozenset(self.nodes), frozenset(self.groups)

    def __hash__(self) -> int:
        return self.fields.hash(self.items, self.count)

    def __le__(self, other: Any) -> bool:
        return as_sets(operator.le, self, other)

    def __lt__(self, other: Any) -> bool:
        return as_sets(operator.lt, self, other)

    def __ge__(self, other: Any) -> bool:
        return as_sets(operator.ge, self, other)

    def __gt__(self, other: Any) -> bool:
        return as_sets(operator.gt, self, other)

    def __and__(self, other: Any) -> frozenset[Any]:
        return as_sets(operator.and_, self, other)

    def __rand__(self, other: Any) -> frozenset[Any]:
        return as_sets(operator.and_, other, self)

    def __or__(self, other: Any) -> frozenset[Any]:
        return as_sets(operator.or_, self, other)

    def __ror__(self, other: Any) -> frozenset[Any]:
        return as_sets(operator.or_, other, self)

    def __sub__(self, other: Any) -> frozenset[Any]:
        return as_sets(operator.sub, self, other)

    def __rsub__(self, other: Any) -> frozenset[Any]:
        return as_sets(operator.sub, other, self)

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


@cython.cfunc
@cython.inline
def _empty(problem: object, fields: CutFields) -> MinimalCut:
    cut: MinimalCut = MinimalCut.__new__(MinimalCut)
    cut._problem = problem
    cut.fields = fields
    cut.items = cut.room
    cut.capacity = INLINE
    return cut


@cython.cfunc
@cython.inline
def _fill(cut: MinimalCut, items: cython.p_int, count: cython.int) -> cython.int:
    if count > cut.capacity:
        larger = realloc(cut.items if cut.capacity > INLINE else cython.NULL, 4 * count)
        if larger == cython.NULL:
            raise MemoryError
        cut.items = cython.cast(cython.p_int, larger)
        cut.capacity = count
    cut.count = count
    memcpy(cut.items, items, 4 * count)
    cut.known_arcs = cut.known_others = None  # type: ignore[assignment]
    return 0


def _record(
    arcs: tuple, nodes: tuple, problem: Any, groups: tuple = (), levels: tuple = (), segments: tuple = ()
) -> MinimalCut:
    """Stored pickles call this."""
    stored = SimpleNamespace(arcs=arcs, nodes=nodes, groups=groups, levels=levels, segments=segments)
    cut: MinimalCut = next(Records([pack([sorted(problem.items.numbers_of(stored))])], problem))
    cut.known_arcs = arcs
    cut.known_others = nodes, groups, levels, segments
    return cut


@cython.final
@cython.cclass
class Records:
    """The cuts of some batches, made one at a time.

    A loop still has the last cut while the next is made. The one before is refilled if nobody has kept it.
    """

    last: MinimalCut
    before: MinimalCut

    batches: object
    batch: bytes
    problem: object
    fields: CutFields
    cursor: cython.p_int
    end: cython.p_int

    def __init__(self, batches: Iterable[bytes], problem: Any) -> None:
        self.batches = iter(batches)
        self.problem = problem
        self.fields = problem.cut_fields

    def __iter__(self) -> Iterator[MinimalCut]:
        return self

    def __next__(self) -> MinimalCut:
        while self.cursor == self.end:
            self.batch = next(self.batches)  # type: ignore[call-overload]
            self.cursor = cython.cast(cython.p_int, cython.cast(cython.p_char, self.batch))
            self.end = self.cursor + len(self.batch) // 4
        order = self.cursor[0]
        items = self.cursor + 1
        self.cursor = items + order
        cut = self.before
        self.before = self.last
        if not MAY_REFILL or cut is None or references(cython.cast(cython.pointer[PyObject], cut)) > 1:
            cut = _empty(self.problem, self.fields)
        _fill(cut, items, order)
        self.last = cut
        return cut


@cython.final
@cython.cclass
class Collector:
    """Gathers the cuts of one stream into a batch again, for whoever takes them one by one."""

    stream = cython.declare(object, visibility="public")  # the problem whose cuts it takes
    buffer: Buffer
    size: cython.size_t

    def __init__(self, stream: object) -> None:
        self.stream = stream
        self.buffer = Buffer()

    def keeps(self, given: object) -> bool:
        """False if it is full, or if this is no cut of that stream."""
        if type(given) is not MinimalCut or self.size > COLLECTED:
            return False
        cut: MinimalCut = given
        if cut._problem is not self.stream:
            return False
        into = cython.cast(cython.p_int, self.buffer.reserve(4 * (self.size + cut.count + 1))) + self.size
        into[0] = cut.count
        memcpy(into + 1, cut.items, 4 * cut.count)
        self.size += cut.count + 1
        return True

    def emptied(self) -> bytes:
        batch: bytes = cython.cast(cython.p_char, self.buffer.data)[: 4 * self.size] if self.size else b""
        self.size = 0
        return batch
