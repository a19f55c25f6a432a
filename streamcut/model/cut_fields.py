"""Computes the fields of one problem's cuts from their items' numbers. Each table is made when first needed.

It holds no reference to its problem, which holds it. So both go as soon as their last cut does.
"""

from typing import Any

import cython
from cython.cimports.libc.string import memcpy
from cython.cimports.streamcut.kernels.bits import scramble
from cython.cimports.streamcut.kernels.memory import Arena
from cython.cimports.streamcut.kernels.tuples import Tuples, picked
from cython.cimports.streamcut.kernels.weight import total_weight

from streamcut.kernels.cut_sides import PLACES
from streamcut.kernels.probabilities import tables


def hash_of(kind: cython.int, name: object, level: object) -> cython.ulonglong:
    """Of one member: an arc, a node or a group, which are the kinds 0, 1 and 2. It is never 0."""
    hashed: cython.Py_ssize_t = hash((kind, name, level))
    return scramble(hashed) | 1


class CutFields(Arena):
    def __init__(self, items: Any) -> None:
        self.items = items
        self.names = items.names
        self.levels = items.levels
        self.first_node = items.first_node
        self.first_group = items.first_group
        self.are_segments = bool(items.segments)
        self.arc_tuples = Tuples(self.names)
        self.edge_tuples: Any = None
        self.sides: Any = None
        self.weights: Any = cython.NULL
        self.hashes: Any = cython.NULL

    def below(self, cut: cython.p_int, count: cython.int, bound: cython.int) -> cython.int:
        """How many of its items are below the bound. They ascend."""
        while count and cut[count - 1] >= bound:
            count -= 1
        return count

    def arcs(self, cut: cython.p_int, count: cython.int) -> tuple:
        if self.are_segments:
            return self.items.fields_of([cut[at] for at in range(count)])[0]
        return self.arc_tuples.of(cut, self.below(cut, count, self.first_node))

    def others(self, cut: cython.p_int, count: cython.int) -> tuple:
        """Its nodes, groups, levels and segments."""
        if self.are_segments:
            _, nodes, groups, segments = self.items.fields_of([cut[at] for at in range(count)])
            return nodes, groups, (), segments
        arcs_end = self.below(cut, count, self.first_node)
        if arcs_end == count and not self.levels:
            return (), (), (), ()
        nodes_end = self.below(cut, count, self.first_group)
        return (
            picked(self.names, cut + arcs_end, nodes_end - arcs_end),
            picked(self.names, cut + nodes_end, count - nodes_end),
            picked(self.levels, cut, arcs_end if self.levels else 0),
            (),
        )

    def edges(self, cut: cython.p_int, count: cython.int) -> tuple:
        if self.are_segments:
            return tuple(map(self.items.components.edges.__getitem__, self.arcs(cut, count)))
        if self.edge_tuples is None:
            by_name = self.items.components.edges
            self.edge_tuples = Tuples(tuple([by_name[name] for name in self.names[: self.first_node]]))
        return self.edge_tuples.of(cut, self.below(cut, count, self.first_node))

    def probability(self, cut: cython.p_int, count: cython.int) -> object:
        if self.weights == cython.NULL:
            if not self.items.components.has_chances:
                return None
            self.probabilities = tables()
            self.weights = cython.cast(cython.p_longlong, self.copy("q", self.items.weights))
        return self.probabilities.of_one(total_weight(self.weights, cut, count))

    def side(self, cut: cython.p_int, count: cython.int, side: str, problem: Any) -> frozenset:
        if self.sides is None:
            problem.criterion.check_has_sides(side)
            self.nodes = tuple(problem.network.nodes)
            self.sides = problem.cut_sides
        # Making a tuple can let another thread in, which would overwrite the list.
        room: bytes = cython.cast(cython.p_char, cython.NULL)[: 4 * len(self.nodes)]
        size = self.sides.side_of(cut, count, PLACES[side])
        memcpy(cython.cast(cython.p_char, room), self.sides.listed, 4 * size)
        return frozenset(
            picked(self.nodes, cython.cast(cython.p_int, cython.cast(cython.p_char, room)), size)
        )

    def hash(self, cut: cython.p_int, count: cython.int) -> cython.Py_ssize_t:
        """A sum over its members, so that the order of the input does not matter."""
        total: cython.ulonglong = 0
        if self.are_segments:
            nodes, groups, _, _ = self.others(cut, count)
            for kind, names in enumerate((self.arcs(cut, count), nodes, groups)):
                for name in names:
                    total += hash_of(kind, name, None)
            return total >> 1
        if self.hashes == cython.NULL:
            self.hashes = self.words(len(self.names))
        for at in range(count):
            item = cut[at]
            if not self.hashes[item]:
                level = self.levels[item] if item < len(self.levels) else None
                kind = 0 if item < self.first_node else 1
                self.hashes[item] = hash_of(kind if item < self.first_group else 2, self.names[item], level)
            total += self.hashes[item]
        return total >> 1
