"""Samples 256 states of a network at once, one in each bit, and spreads "reached" from the sources.

Invariant: a bit of `reached` is set only if that sample has a working path to the node, and a node is stale
while it may have news for a neighbour. Passes go out from the sources and back until no node is stale.
The nodes and their steps are laid out in that order, so a pass reads memory in sequence.

A block of samples depends only on the seed and its number, so threads do not change the result. The generator
is Blackman and Vigna's xoshiro256++ (2021).
"""

from typing import Any

import cython
from cython.cimports.libc.string import memset
from cython.cimports.streamcut.kernels.bits import lowest_bit, scramble
from cython.cimports.streamcut.kernels.graph import Graph
from cython.cimports.streamcut.kernels.memory import Arena

BLOCK = 256  # samples
WORDS = cython.declare(cython.int, 4)
ALL = cython.declare(cython.ulonglong, 0xFFFFFFFFFFFFFFFF)
GOLDEN = cython.declare(cython.ulonglong, 0x9E3779B97F4A7C15)
MEASURES = cython.declare(cython.int, 2)  # the weights of a node: its customers and its load
DRAW_STEPS = cython.declare(cython.int, 14)  # what one component's draw costs, in steps along an arc

Random = cython.struct(a=cython.ulonglong, b=cython.ulonglong, c=cython.ulonglong, d=cython.ulonglong)


@cython.final
@cython.cclass
class SampleCounts(Arena):
    """What some samples have shown."""

    samples = cython.declare(cython.longlong, visibility="readonly")
    failures = cython.declare(cython.longlong, visibility="readonly")  # of the whole network
    steps = cython.declare(cython.longlong, visibility="readonly")
    size: cython.int
    unreached: cython.p_longlong  # by sink
    sums: cython.double[4]  # by measure, that of the samples' losses and that of their squares

    def __init__(self, sinks: cython.int) -> None:
        self.size, self.unreached = sinks, self.longs(sinks)

    def add(self, other: Any) -> None:
        own: SampleCounts = other
        self.samples += own.samples
        self.failures += own.failures
        self.steps += own.steps
        for index in range(self.size):
            self.unreached[index] += own.unreached[index]
        for index in range(2 * MEASURES):
            self.sums[index] += own.sums[index]

    def outages(self) -> list:
        """By sink, in how many samples no source reached it."""
        return [self.unreached[index] for index in range(self.size)]

    def losses(self, measure: cython.int) -> tuple[float, float]:
        return self.sums[2 * measure], self.sums[2 * measure + 1]


@cython.final
@cython.cclass
class Sampler(Arena):
    """Threads may share it."""

    graph: Graph
    seed: cython.ulonglong
    component_count: cython.int
    odds: cython.p_double  # by component, its chance to work and to fail
    order: cython.p_int  # by place, the nodes that matter, those nearest the sources first
    order_count: cython.int  # and the place of every other node, which nothing reaches
    first_step: cython.p_int  # by place
    heads: cython.p_int  # by step, the place that it leads to
    arcs: cython.p_int  # by step
    sources: cython.p_int  # as places, like the sinks
    source_count: cython.int
    sinks: cython.p_int
    sink_count: cython.int
    needs_all: cython.bint
    weights: cython.p_double  # by sink and measure; NULL if only the whole network is asked about

    def __init__(self, problem: Any, seed: int, weights: list | None) -> None:
        self.graph, chances = problem.components.graph, problem.components.known_chances()
        self.seed, self.component_count = seed, len(chances)
        self.odds = cython.cast(cython.p_double, self.copy("d", [one for pair in chances for one in pair]))
        idle = _dead_ends(problem)
        order = [node for node in problem.reach(problem.sources) if node not in idle]
        self.order, self.order_count = cython.cast(cython.p_int, self.copy("i", order)), len(order)
        places = [len(order)] * self.graph.node_count
        for place, node in enumerate(order):
            places[node] = place
        self._lay_out(cython.cast(cython.p_int, self.copy("i", places)))
        self.sources = cython.cast(cython.p_int, self.copy("i", [places[one] for one in problem.sources]))
        self.sinks = cython.cast(cython.p_int, self.copy("i", [places[one] for one in problem.sinks]))
        self.source_count, self.sink_count = len(problem.sources), len(problem.sinks)
        self.needs_all = problem.criterion.needs_all
        if weights is not None:
            self.weights = cython.cast(cython.p_double, self.copy("d", weights))

    @cython.cfunc
    def _lay_out(self, places: cython.p_int) -> cython.void:
        first, steps = self.graph.first[0], self.graph.steps[0]
        self.first_step = self.ints(self.order_count + 1)
        self.heads, self.arcs = self.ints(2 * self.graph.arc_count), self.ints(2 * self.graph.arc_count)
        step: cython.int = 0
        for place in range(self.order_count):
            for at in range(first[self.order[place]], first[self.order[place] + 1]):
                if places[steps[at].node] < self.order_count:
                    self.heads[step], self.arcs[step] = places[steps[at].node], steps[at].arc
                    step += 1
            self.first_step[place + 1] = step

    def run(self, start: cython.longlong, stop: cython.longlong) -> SampleCounts:
        """The samples of these numbers. The first must start a block."""
        tally, scratch, graph = SampleCounts(self.sink_count), Arena(), self.graph
        up = scratch.words(WORDS * (graph.arc_count + graph.node_count))  # by arc, and then by node
        passable = scratch.words(WORDS * self.first_step[self.order_count])
        reached, stale = scratch.words(WORDS * (self.order_count + 1)), scratch.zeros(self.order_count + 1)
        block: cython.longlong = start >> 8
        with cython.nogil:
            while block << 8 < stop:
                self._draw(block, up)
                tally.steps += DRAW_STEPS * self.component_count
                self._start(up, passable, reached, cython.cast(cython.p_char, stale))
                tally.steps += self._spread(passable, reached, cython.cast(cython.p_char, stale))
                self._count(reached, min(stop - (block << 8), 256), tally)
                block += 1
        return tally

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _draw(self, block: cython.longlong, up: cython.p_ulonglong) -> cython.void:
        key = scramble(scramble(self.seed + GOLDEN) + block)
        random = Random(
            scramble(key + GOLDEN),
            scramble(key + 2 * GOLDEN),
            scramble(key + 3 * GOLDEN),
            scramble(key + 4 * GOLDEN),
        )
        arc_count = self.graph.arc_count
        memset(up, 0xFF, 8 * WORDS * cython.cast(cython.size_t, arc_count + self.graph.node_count))
        for component in range(self.component_count):
            p, q = self.odds[2 * component], self.odds[2 * component + 1]
            for word in range(WORDS if q else 0):
                works = ~_events(cython.address(random), q) if q < p else _events(cython.address(random), p)
                if component < arc_count:
                    up[WORDS * component + word] = works
                else:
                    later = self.graph.first_member + (component - arc_count)
                    for at in range(later[0], later[1]):
                        up[WORDS * self.graph.members[at] + word] &= works

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _start(
        self,
        up: cython.p_ulonglong,
        passable: cython.p_ulonglong,
        reached: cython.p_ulonglong,
        stale: cython.p_char,
    ) -> cython.void:
        """A step is passable if its arc and its head work, and a source is reached if it works."""
        nodes_up = up + WORDS * self.graph.arc_count
        for step in range(self.first_step[self.order_count]):
            arc, head = self.arcs[step], self.order[self.heads[step]]
            for word in range(4):
                passable[4 * step + word] = up[4 * arc + word] & nodes_up[4 * head + word]
        memset(reached, 0, 8 * WORDS * cython.cast(cython.size_t, self.order_count))
        for index in range(self.source_count):
            place = self.sources[index]
            stale[place] = True
            for word in range(4 if place < self.order_count else 0):
                reached[4 * place + word] = nodes_up[4 * self.order[place] + word]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _spread(
        self, passable: cython.p_ulonglong, reached: cython.p_ulonglong, stale: cython.p_char
    ) -> cython.longlong:
        """Give the steps taken."""
        first, heads, count = self.first_step, self.heads, self.order_count
        new = cython.declare(cython.ulonglong[4])
        taken: cython.longlong = 0
        before: cython.longlong = -1
        outward: cython.bint = True
        passes: cython.longlong = 0
        own = cython.declare(cython.ulonglong[4])
        wanted = cython.declare(cython.ulonglong[4])  # the samples whose outcome is open
        while taken > before:
            before = taken
            for word in range(4):
                wanted[word] = ALL
                for index in range(0 if self.needs_all else self.sink_count):
                    wanted[word] &= ~reached[4 * self.sinks[index] + word]
            for index in range(count):
                node = index if outward else count - 1 - index
                if not stale[node]:
                    continue
                stale[node] = False
                taken += 1 + first[node + 1] - first[node]
                for word in range(4):
                    own[word] = reached[4 * node + word] & wanted[word]
                for at in range(first[node], first[node + 1]):
                    there, here = reached + 4 * heads[at], passable + 4 * at
                    for word in range(4):
                        new[word] = own[word] & here[word] & ~there[word]
                    for word in range(4):
                        there[word] |= new[word]
                    stale[heads[at]] |= (new[0] | new[1] | new[2] | new[3]) != 0
            outward = not outward
            passes += 1
        return taken + passes * self.order_count // 4

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _count(self, reached: cython.p_ulonglong, samples: cython.int, tally: SampleCounts) -> cython.void:
        losses = cython.declare(cython.double[128])  # by sample of a word, and measure
        tally.samples += samples
        for word in range((samples + 63) >> 6):
            wanted = ALL >> max(64 * word + 64 - samples, 0)
            failed: cython.ulonglong = 0 if self.needs_all else wanted
            memset(losses, 0, cython.sizeof(losses))
            for sink in range(self.sink_count):
                dry = wanted & ~reached[WORDS * self.sinks[sink] + word]
                failed = failed | dry if self.needs_all else failed & dry
                while dry and self.weights:
                    sample = lowest_bit(dry)
                    dry &= dry - 1
                    tally.unreached[sink] += 1
                    tally.steps += sample & 1
                    for measure in range(2):
                        losses[2 * sample + measure] += self.weights[2 * sink + measure]
            while failed:
                failed &= failed - 1
                tally.failures += 1
            for index in range(128 if self.weights else 0):
                tally.sums[2 * (index & 1)] += losses[index]
                tally.sums[2 * (index & 1) + 1] += losses[index] * losses[index]


def _dead_ends(problem: Any) -> set:
    """The nodes of trees that hang from the rest and hold no terminal."""
    terminals = {*problem.sources, *problem.sinks}
    degrees, neighbours = [0] * len(problem.network.nodes), [0] * len(problem.network.nodes)
    for u, v in problem.components.ends:
        for one, other in ((u, v), (v, u)):
            degrees[one] += 1
            neighbours[one] ^= other  # which leaves the last one
    idle = [node for node, degree in enumerate(degrees) if degree == 1 and node not in terminals]
    for node in idle:
        if degrees[node] == 1:
            other = neighbours[node]
            degrees[other] -= 1
            neighbours[other] ^= node
            if degrees[other] == 1 and other not in terminals:
                idle.append(other)
    return set(idle)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _events(random: cython.pointer[Random], chance: cython.double) -> cython.ulonglong:
    """64 events, each of just this chance.

    Each compares a random number with the chance, one binary digit at a time, until they differ.
    """
    events: cython.ulonglong = 0
    tied: cython.ulonglong = ALL
    while tied and chance:
        chance += chance
        digit: cython.longlong = chance >= 1
        chance -= digit
        differing = tied & _next(random)
        events |= differing & -digit
        tied ^= differing
    return events


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _next(random: cython.pointer[Random]) -> cython.ulonglong:
    total, shifted = random.a + random.d, random.b << 17
    result = ((total << 23) | (total >> 41)) + random.a
    random.c ^= random.a
    random.d ^= random.b
    random.b ^= random.c
    random.a ^= random.d
    random.c ^= shifted
    random.d = (random.d << 45) | (random.d >> 19)
    return result
