"""The record of one minimal path. It is compiled, as that of a cut is."""

import operator
from collections.abc import Iterable, Iterator
from typing import Any

import cython
from cython.cimports.streamcut.kernels.tuples import Tuples, picked

from streamcut.kernels.weight import probability_of
from streamcut.model.sets import as_sets, has_edge


@cython.final
@cython.no_gc
@cython.freelist(8)
@cython.cclass
class MinimalPath:
    """Components that join a source to a sink while they all work, with none to spare.

    `arcs` holds the names of its arcs and `nodes` its nodes, each in the order of travel. Only those that can
    fail are listed.
    """

    arcs = cython.declare(tuple, visibility="readonly")
    nodes = cython.declare(tuple, visibility="readonly")
    packed: bytes  # as a batch of one
    problem: object  # from `travelled`, in search/paths.py
    _is_a_record = True

    def __init__(self) -> None:
        raise TypeError("a MinimalPath comes from stream_mps()")

    @property
    def order(self) -> int:
        """How many components the path has."""
        return len(self.arcs) + len(self.nodes)

    @property
    def edges(self) -> tuple[tuple[Any, ...], ...]:
        """Its arcs as `(u, v)`, travelled from u to v, or `(u, v, key)` in a NetworkX multigraph."""
        arcs = self.problem.network.arcs
        return tuple([arcs[self.problem.items.owners[item]].edge for item in self._items()[: len(self.arcs)]])

    @property
    def levels(self) -> tuple[float, ...]:
        """Under a demand, what each of its arcs must carry at least. The others may be at their lowest."""
        levels = self.problem.items.levels
        return tuple([levels[item] for item in self._items()[: len(self.arcs)]]) if levels else ()

    def __len__(self) -> int:
        return self.order

    def __iter__(self) -> Iterator[Any]:
        return iter(self.arcs + self.nodes)

    def __contains__(self, component: object) -> bool:
        """A name, a node, or an arc as `(u, v)`."""
        if component in self.arcs or component in self.nodes:
            return True
        arcs = self.problem.network.arcs
        owners = self.problem.items.owners
        return has_edge([arcs[owners[item]] for item in self._items()[: len(self.arcs)]], component)

    def __bool__(self) -> bool:
        return True

    @property
    def probability(self) -> float | None:
        """The chance that all of it works, to 13 digits. None unless every component has a probability."""
        if not self.problem.components.has_chances:
            return None
        return probability_of(sum(map(self.problem.items.weights.__getitem__, self._items())))

    def _items(self) -> list[int]:
        return memoryview(self.packed).cast("i").tolist()[1:]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, MinimalPath):
            return NotImplemented
        return (self.arcs, self.nodes, self.levels) == (other.arcs, other.nodes, other.levels)

    def __hash__(self) -> int:
        return hash((self.arcs, self.nodes, self.levels))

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
        return _record, (self.arcs, self.nodes, self.packed, self.problem)

    def __repr__(self) -> str:
        arcs = [f"{arc} at {level}" for arc, level in zip(self.arcs, self.levels, strict=False)] or self.arcs
        names = [*arcs, *[f"node {node}" for node in self.nodes]]
        if len(names) > 12:
            names[10:] = [f"... {len(names) - 10} more"]
        chance = "" if self.probability is None else f", probability {self.probability:.6g}"
        return f"<MinimalPath [{', '.join(names)}]{chance}>"


@cython.ccall
def _record(arcs: tuple, nodes: tuple, packed: bytes, problem: object) -> MinimalPath:
    path: MinimalPath = MinimalPath.__new__(MinimalPath)
    path.arcs = arcs
    path.nodes = nodes
    path.packed = packed
    path.problem = problem
    return path


@cython.final
@cython.cclass
class PathRecords:
    """The paths of some batches, made one at a time."""

    batches: object
    batch: bytes
    problem: object
    names: tuple
    arcs: Tuples
    first_node: cython.int
    cursor: cython.p_int
    end: cython.p_int

    def __init__(self, batches: Iterable[bytes], problem: Any) -> None:
        self.batches, self.problem = iter(batches), problem
        self.names, self.first_node = problem.items.names, problem.items.first_node
        self.arcs = Tuples(self.names)

    def __iter__(self) -> Iterator[MinimalPath]:
        return self

    def __next__(self) -> MinimalPath:
        while self.cursor == self.end:
            self.batch = next(self.batches)  # type: ignore[call-overload]
            self.cursor = cython.cast(cython.p_int, cython.cast(cython.p_char, self.batch))
            self.end = self.cursor + len(self.batch) // 4
        order, items = self.cursor[0], self.cursor + 1
        packed: bytes = cython.cast(cython.p_char, self.cursor)[: 4 * (order + 1)]
        self.cursor = items + order
        arcs: cython.int = order
        while arcs and items[arcs - 1] >= self.first_node:
            arcs -= 1
        nodes = picked(self.names, items + arcs, order - arcs)
        return _record(self.arcs.of(items, arcs), nodes, packed, self.problem)
