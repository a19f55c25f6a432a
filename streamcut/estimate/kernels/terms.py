"""Inclusion-exclusion with its terms grouped by cut: the recurrence of Provan and Ball (1984).

    term(C) = Pr(C) - sum of term(D) * Pr(C without D), over the cuts D whose source side is inside C's

A term is the chance that C is the failed cut nearest the source, so the terms add up to the unreliability.

A slip in one term reaches the whole sum times the chance that no later cut fails, so the sum of the slips
bounds its error. For a partial sum there is no such rule, and each term carries its own worst case.
"""

import cython
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.streamcut.kernels.bits import flip, has, lowest_bit
from cython.cimports.streamcut.kernels.memory import Arena, Buffer
from cython.cimports.streamcut.search.kernels.digraph import Digraph
from cython.cimports.streamcut.search.kernels.structs import INWARD, OUTWARD

ADDED, REPEATED, TOO_EARLY, NOT_MINIMAL = range(4)
BLOCK = cython.declare(cython.int, 16)
ULP = cython.declare(cython.double, 1.12e-16)  # the most that one operation slips, as a share
Term = cython.struct(value=cython.double, error=cython.double)


@cython.final
@cython.cclass
class Terms(Arena):
    """An entry for each cut so far. With each cut they hold every cut inside it."""

    count = cython.declare(cython.Py_ssize_t, visibility="readonly")
    total = cython.declare(cython.double, visibility="readonly")
    rounding = cython.declare(cython.double, visibility="readonly")  # of the total, once it is whole
    least = cython.declare(cython.double, visibility="readonly")  # that the total so far can be
    lost: cython.double  # by adding to the total, and to be given back (Kahan)
    worst: cython.double  # error of the total so far
    entry_size = cython.declare(cython.Py_ssize_t, visibility="readonly")  # about, in bytes
    graph: Digraph
    sources: list
    sinks: list
    known: set  # source sides, as bytes
    sides: Buffer
    shared: Buffer  # for each block of entries, the nodes that all its source sides hold
    cuts: Buffer
    terms: Buffer
    side_words: cython.int
    q: cython.p_double
    cut: cython.p_ulonglong
    side: cython.p_ulonglong
    scratch: cython.p_ulonglong
    found: cython.p_int
    seen: cython.p_char

    def __init__(self, graph: Digraph, sources: list, sinks: list, q: list) -> None:
        self.graph, self.sources, self.sinks = graph, sources, sinks
        self.known = set()
        self.sides, self.shared, self.cuts, self.terms = Buffer(), Buffer(), Buffer(), Buffer()
        self.side_words = (graph.node_count + 63) // 64
        self.entry_size = 20 * self.side_words + 10 * graph.component_words + 120
        self.q = cython.cast(cython.p_double, self.copy("d", q))
        self.cut = self.words(graph.component_words + 1)
        self.side = self.words(self.side_words)
        self.scratch = self.words(self.side_words)
        self.found = self.ints(graph.node_count)
        self.seen = cython.cast(cython.p_char, self.zeros(graph.node_count))

    def add(self, components: list) -> int:
        """Add a cut's term, or say why it cannot be added and change nothing."""
        memset(self.cut, 0, 8 * self.graph.component_words)
        for component in components:
            flip(self.cut, component)
        side = self._source_side([])
        memcpy(self.side, self.scratch, 8 * self.side_words)
        if side in self.known:
            return REPEATED
        tails = self._tails()
        if len(tails) != len(components) or any([has(self.side, sink) for sink in self.sinks]):  # noqa: C419
            return NOT_MINIMAL
        for tail in set(tails):
            if not self._has_cut_before([tail]):
                return TOO_EARLY
        self._append(self._term(len(components)))
        self.known.add(side)
        return ADDED

    def is_complete(self) -> bool:
        """Whether the cut nearest the sinks, and so every cut, has been added."""
        memset(self.cut, 0, 8 * self.graph.component_words)
        return self._has_cut_before(self.sinks)

    @cython.cfunc
    def _has_cut_before(self, barred: list) -> cython.bint:
        """Whether the last cut that keeps these nodes off the source side is known, if there is one."""
        side = self._source_side(list(barred))
        return side is None or side in self.known

    @cython.cfunc
    def _source_side(self, barred: list) -> bytes | None:
        """What the sources reach, short of the cut and the barred nodes. None if nothing can bar those."""
        memset(self.seen, 0, self.graph.node_count)
        node: cython.int
        for node in barred:
            self.seen[node] = True
        for node in barred:
            for at in range(self.graph.first[node], self.graph.first[node + 1]):
                link = self.graph.links + at
                if (
                    link.ways & INWARD
                    and link.component == self.graph.unbreakable
                    and not self.seen[link.other]
                ):
                    self.seen[link.other] = True
                    barred.append(link.other)
        count: cython.int = 0
        for node in self.sources:
            if self.seen[node]:
                return None
            self.found[count] = node
            count += 1
        memset(self.scratch, 0, 8 * self.side_words)
        count = self.graph.flood(self.found, count, self.cut, self.seen)
        for index in range(count):
            flip(self.scratch, self.found[index])
        return cython.cast(cython.p_char, self.scratch)[: 8 * self.side_words]

    @cython.cfunc
    def _tails(self) -> list:
        """The tail of each arc that leaves the source side."""
        tails = []
        for node in range(self.graph.node_count):
            if has(self.side, node):
                for at in range(self.graph.first[node], self.graph.first[node + 1]):
                    link = self.graph.links + at
                    if link.ways & OUTWARD and not has(self.side, link.other):
                        tails.append(node)
        return tails

    @cython.cfunc
    @cython.exceptval(check=False)
    def _term(self, order: cython.int) -> Term:
        sides = cython.cast(cython.p_ulonglong, self.sides.data)
        cuts = cython.cast(cython.p_ulonglong, self.cuts.data)
        terms = cython.cast(cython.pointer[Term], self.terms.data)
        words = self.side_words
        shared = cython.cast(cython.p_ulonglong, self.shared.data)
        own = self._chance_without(cython.NULL)
        value, size = own, own
        lost: cython.double = 0
        inherited: cython.double = 0
        for block in range((self.count + BLOCK - 1) // BLOCK):
            if self._is_inside(shared + block * words):
                for entry in range(block * BLOCK, min((block + 1) * BLOCK, self.count)):
                    if self._is_inside(sides + entry * words):
                        chance = self._chance_without(cuts + entry * self.graph.component_words)
                        _accumulate(cython.address(value), cython.address(lost), -terms[entry].value * chance)
                        size += abs(terms[entry].value) * chance
                        inherited += terms[entry].error * chance
        slip = ULP * (order + 6) * size
        self.rounding += slip
        return Term(value, slip + inherited)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _is_inside(self, nodes: cython.p_ulonglong) -> cython.bint:
        for word in range(self.side_words):
            if nodes[word] & ~self.side[word]:
                return False
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _chance_without(self, other: cython.p_ulonglong) -> cython.double:
        chance: cython.double = 1
        for word in range(self.graph.component_words):
            rest = self.cut[word] & ~other[word] if other else self.cut[word]
            while rest:
                chance *= self.q[64 * word + lowest_bit(rest)]
                rest &= rest - 1
        return chance

    @cython.cfunc
    def _append(self, term: Term) -> cython.void:
        _store(self.sides, self.count, self.side, 8 * self.side_words)
        _store(self.cuts, self.count, self.cut, 8 * self.graph.component_words)
        _store(self.terms, self.count, cython.address(term), cython.sizeof(Term))
        if self.count % BLOCK == 0:
            _store(self.shared, self.count // BLOCK, self.side, 8 * self.side_words)
        shared = cython.cast(cython.p_ulonglong, self.shared.data) + self.count // BLOCK * self.side_words
        for word in range(self.side_words):
            shared[word] &= self.side[word]
        self.count += 1
        _accumulate(cython.address(self.total), cython.address(self.lost), term.value)
        self.worst += term.error
        self.least = max(self.least, self.total - self.worst)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _accumulate(total: cython.p_double, lost: cython.p_double, addend: cython.double) -> cython.void:
    addend -= lost[0]
    after = total[0] + addend
    lost[0] = (after - total[0]) - addend
    total[0] = after


@cython.cfunc
def _store(entries: Buffer, index: cython.size_t, entry: cython.p_void, size: cython.size_t) -> cython.void:
    memcpy(cython.cast(cython.p_char, entries.reserve((index + 1) * size)) + index * size, entry, size)
