"""Inclusion-exclusion with its terms grouped by cut: the recurrence of Provan and Ball (1984).

    term(C) = Pr(C) * first(C)
    first(C) = 1 - sum of first(D) * Pr(D without C), over the cuts D whose source side is inside C's

A term is the chance that C is the failed cut nearest the source, so the terms add up to the unreliability.

The cuts so far form a trie of their components. D lies inside C just if each of its components is in C or
on C's source side, so one descent finds them all. The components farthest from the source come first, as
they rule out the most. A branch's cuts add at most the chance of its stem, since each is then the first to
fail, and at most their chances were they to hold all of C that any does. One too faint to matter is passed
over, and counted as a slip.

A slip in one term reaches the whole sum times the chance that no later cut fails, so the sum of the slips
bounds its error.
"""

import cython
from cython.cimports.libc.string import memset
from cython.cimports.streamcut.kernels.bits import bit, flip, prefetch
from cython.cimports.streamcut.kernels.memory import Arena, Buffer
from cython.cimports.streamcut.search.kernels.digraph import Digraph
from cython.cimports.streamcut.search.kernels.structs import OUTWARD

ULP = cython.declare(cython.double, 1.12e-16)  # the most that one operation slips, as a share
FAINT = cython.declare(cython.double, 1e-19)  # as a share of the total
TINY = cython.declare(cython.double, 1e-300)  # covers the weights that underflow
LABEL = cython.declare(cython.const[cython.int], 3)  # components that one branch holds
Branch = cython.struct(
    label=cython.int[3],  # components, padded with the unbreakable one
    child=cython.int,
    sibling=cython.int,
    cut=cython.int,
    weight=cython.double,  # over its cuts: first(D) times the chance of the components that follow this one
    later=cython.ulonglong,  # those components, each as the bit of its number modulo 64
    side=cython.ulonglong,  # the bits, likewise, that all their source sides have
)
First = cython.struct(value=cython.double, error=cython.double, order=cython.int)
Fork = cython.struct(branch=cython.int, stem=cython.double)


@cython.final
@cython.cclass
class Terms(Arena):
    """The terms of the cuts so far. With each cut they must hold every cut inside it."""

    count = cython.declare(cython.Py_ssize_t, visibility="readonly")
    total = cython.declare(cython.double, visibility="readonly")
    rounding = cython.declare(cython.double, visibility="readonly")  # of the total, once it is whole
    lost: cython.double  # by adding to the total, and to be given back (Kahan)
    graph: Digraph
    sources: list
    distance: list  # by component: how late a flood from the sources meets it
    branches: Buffer  # the first is the root, and 0 ends a list
    branch_count: cython.int
    firsts: Buffer
    forks: Buffer  # a descent's queue, and at its start the leaves that it has reached
    path: cython.p_int
    q: cython.p_double
    factor: cython.p_double  # by component: 1 in the cut, q on its source side, and else 0
    gain: cython.p_double  # for each byte of `later` and each value: one over the chance of those in the cut
    side: cython.ulonglong
    cut: cython.p_ulonglong
    found: cython.p_int
    seen: cython.p_char

    def __init__(self, graph: Digraph, sources: list, q: list) -> None:
        self.graph = graph
        self.sources = sources
        self.branches, self.firsts, self.forks, self.branch_count = Buffer(), Buffer(), Buffer(), 1
        memset(self.branches.reserve(cython.sizeof(Branch)), 0, cython.sizeof(Branch))
        self.path = self.ints(len(q) + 1)
        self.q = cython.cast(cython.p_double, self.copy("d", q))
        self.factor = cython.cast(cython.p_double, self.zeros(8 * (graph.unbreakable + 1)))
        self.gain = cython.cast(cython.p_double, self.zeros(8 * 8 * 256))
        self.cut = self.words(graph.component_words + 1)
        self.found = self.ints(graph.node_count)
        self.seen = cython.cast(cython.p_char, self.zeros(graph.node_count))
        self.distance = [0] * (graph.unbreakable + 1)
        for index in range(self._flood()):
            for at in range(graph.first[self.found[index]], graph.first[self.found[index] + 1]):
                self.distance[graph.links[at].component] += index

    @property
    def size(self) -> int:
        """The memory held, in bytes."""
        return self.branches.size + self.firsts.size + self.forks.size

    def add(self, components: list) -> None:
        """Add the term of the walk's next cut."""
        component: cython.int
        memset(self.cut, 0, 8 * self.graph.component_words)
        for component in components:
            flip(self.cut, component)
        chance = self._set_factors(components, self._flood())
        first = self._first(chance, len(components))
        self._store(sorted(components, key=self.distance.__getitem__, reverse=True), first)
        _accumulate(cython.address(self.total), cython.address(self.lost), chance * first.value)

    @cython.cfunc
    @cython.exceptval(-1)
    def _flood(self) -> cython.int:
        """Find what the sources reach, short of the cut."""
        memset(self.seen, 0, self.graph.node_count)
        count: cython.int = 0
        for node in self.sources:
            self.found[count] = node
            count += 1
        return self.graph.flood(self.found, count, self.cut, self.seen)

    @cython.cfunc
    def _set_factors(self, components: list, count: cython.int) -> cython.double:
        """Give the cut's own chance. Its source side is the first `count` nodes found."""
        component: cython.int
        memset(self.factor, 0, 8 * self.graph.unbreakable)
        self.factor[self.graph.unbreakable] = 1
        self.side = 0
        for index in range(count):
            self.side |= bit(self.found[index])
            for at in range(self.graph.first[self.found[index]], self.graph.first[self.found[index] + 1]):
                link = self.graph.links + at
                if link.ways & OUTWARD and link.component != self.graph.unbreakable:
                    self.factor[link.component] = self.q[link.component]
        chance: cython.double = 1
        gains = cython.declare(cython.double[64], [1] * 64)
        for component in components:
            self.factor[component] = 1
            chance *= self.q[component]
            gains[component & 63] /= self.q[component]
        for byte in range(8):
            table = self.gain + 256 * byte
            table[0] = 1
            for place in range(8):
                for value in range(1 << place):
                    table[(1 << place) + value] = table[value] * gains[8 * byte + place]
        return chance

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _gain(self, later: cython.ulonglong) -> cython.double:
        low: cython.double = 1
        high: cython.double = 1
        for byte in range(4):
            low *= self.gain[256 * byte + (later >> 8 * byte & 255)]
            high *= self.gain[1024 + 256 * byte + (later >> 32 + 8 * byte & 255)]
        return low * high

    @cython.cfunc
    @cython.exceptval(check=False)
    def _descend(
        self, forks: cython.pointer[Fork], faint: cython.double, passed: cython.p_double
    ) -> cython.int:
        """Put the cuts inside this one at the start of `forks`, each with its stem, and give their number.

        `forks` is a queue, taken a level at a time. Each entry is written and then kept or not by
        arithmetic, since a processor cannot foresee where a descent leads.
        """
        branches = cython.cast(cython.pointer[Branch], self.branches.data)
        factor, outside = self.factor, ~self.side
        forks[0] = Fork(branches[0].child, 1)
        level: cython.pointer[Fork] = forks
        leaves: cython.pointer[Fork] = forks
        end: cython.pointer[Fork] = forks + min(branches[0].child, 1)
        slipped: cython.double = 0
        while level < end:
            next_level: cython.pointer[Fork] = end
            inside: cython.pointer[Fork] = level
            for fork in level[: next_level - level]:
                branch = branches + fork.branch
                prefetch(branches + branch.sibling)
                end[0] = Fork(branch.sibling, fork.stem)
                end += branch.sibling != 0
                stem = fork.stem
                for place in range(LABEL):
                    stem *= factor[branch.label[place]]
                inside[0] = Fork(fork.branch, stem)
                inside += (branch.side & outside == 0) & (stem > 0)
            for fork in level[: inside - level]:
                branch = branches + fork.branch
                prefetch(branches + branch.child)
                most = fork.stem * branch.weight * self._gain(branch.later)
                most = most if most < fork.stem else fork.stem
                matters: cython.int = most > faint
                slipped += most * (1 - matters)
                end[0] = Fork(branch.child, fork.stem)
                end += matters & (branch.child != 0)
                leaves[0] = Fork(branch.cut, fork.stem)  # no minimal cut holds another, so each is a leaf
                leaves += matters & (branch.child == 0)
            level = next_level
        passed[0] = slipped
        return leaves - forks

    @cython.cfunc
    def _first(self, chance: cython.double, order: cython.int) -> First:
        firsts = cython.cast(cython.pointer[First], self.firsts.data)
        forks = cython.cast(
            cython.pointer[Fork], self.forks.reserve((self.branch_count + 1) * cython.sizeof(Fork))
        )
        value: cython.double = 1
        operations: cython.double = order + 6  # each weighed by the size of its result
        lost: cython.double = 0
        inherited: cython.double = 0
        passed: cython.double = 0
        faint = FAINT * self.total / chance if chance else 2
        for leaf in forks[: self._descend(forks, faint, cython.address(passed))]:
            inside = firsts + leaf.branch
            _accumulate(cython.address(value), cython.address(lost), -inside.value * leaf.stem)
            operations += abs(inside.value) * leaf.stem * (inside.order + order + 7)
            inherited += inside.error * leaf.stem
        slip = ULP * operations + 2 * min(passed, 1)
        self.rounding += chance * slip
        return First(value, slip + inherited, order)

    @cython.cfunc
    def _store(self, components: list, first: First) -> cython.void:
        branches = cython.cast(
            cython.pointer[Branch],
            self.branches.reserve((self.branch_count + len(components) + 1) * cython.sizeof(Branch)),
        )
        weight = abs(first.value) + min(first.error, 1)
        later: cython.ulonglong = 0
        for depth in range(self._trace(branches, components) - 1, -1, -1):
            branch = branches + self.path[depth]
            branch.weight += weight
            branch.later |= later
            branch.side &= self.side
            for place in range(LABEL):
                if branch.label[place] != self.graph.unbreakable:
                    weight *= self.q[branch.label[place]]
                    later |= bit(branch.label[place])
        firsts = self.firsts.reserve((self.count + 1) * cython.sizeof(First))
        cython.cast(cython.pointer[First], firsts)[self.count] = first
        self.count += 1

    @cython.cfunc
    def _trace(self, branches: cython.pointer[Branch], components: list) -> cython.int:
        """Put a new cut's branches in `path`, growing those that it lacks, and give their number."""
        padding = self.graph.unbreakable
        parent: cython.int = 0
        depth: cython.int = 0
        done: cython.int = 0
        while done < len(components):
            component: cython.int = components[done]
            at = branches[parent].child
            while at and branches[at].label[0] != component:
                at = branches[at].sibling
            if not at:
                at = self.branch_count
                self.branch_count += 1
                branch = branches + at
                for place in range(LABEL):
                    branch.label[place] = (
                        components[done + place] if done + place < len(components) else padding
                    )
                branch.child, branch.sibling, branch.cut = 0, branches[parent].child, self.count
                branch.weight, branch.later, branch.side = TINY, 0, self.side
                branches[parent].child = at
            for place in range(LABEL):
                if branches[at].label[place] == padding:
                    break
                if done == len(components) or branches[at].label[place] != components[done]:
                    self._split(branches, at, place)
                    break
                done += 1
            parent = self.path[depth] = at
            depth += 1
        return depth

    @cython.cfunc
    def _split(self, branches: cython.pointer[Branch], at: cython.int, kept: cython.int) -> cython.void:
        """Move the end of a branch's label, with all that follows it, to a new child."""
        upper, lower = branches + at, branches + self.branch_count
        lower[0] = upper[0]
        lower.sibling = 0
        upper.child = self.branch_count
        self.branch_count += 1
        for place in range(LABEL):
            lower.label[place] = upper.label[kept + place] if kept + place < LABEL else self.graph.unbreakable
        for place in range(kept, LABEL):
            if upper.label[place] != self.graph.unbreakable:
                upper.weight *= self.q[upper.label[place]]
                upper.later |= bit(upper.label[place])
                upper.label[place] = self.graph.unbreakable
        upper.weight += TINY


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _accumulate(total: cython.p_double, lost: cython.p_double, addend: cython.double) -> cython.void:
    addend -= lost[0]
    after = total[0] + addend
    lost[0] = (after - total[0]) - addend
    total[0] = after
