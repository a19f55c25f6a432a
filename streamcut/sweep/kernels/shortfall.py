"""The sweep for a demand. It decides one arc at a time, at each of its levels.

    state = for each way to put the frontier on two sides, the least cut of the arcs decided so far
            | a bit for each node that has failed and still has arcs to come

A side's bit is 1 on the sink side. A cut is capped where it meets the demand whatever the other arcs do, and
a state ends as soon as those can no longer change the outcome.
"""

from __future__ import annotations

from typing import Any

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.libc.string import memset
from cython.cimports.streamcut.kernels.bits import differ, prefetch, scramble
from cython.cimports.streamcut.kernels.memory import Arena, Buffer

LOST = cython.declare(cython.int, -2)  # in place of a child
WON = cython.declare(cython.int, -1)
SKIPPED = cython.declare(cython.int, -3)
SOURCE, SINK = -1, -2  # in place of a slot


@cython.final
@cython.cclass
class Stage(Arena):
    """One step, as tables over the ways to place the frontier while its arc is decided."""

    ways: cython.int
    before: cython.int  # how many ways there are before the step, and after it
    after: cython.int
    target: cython.p_int  # by way, the way after
    crosses: cython.p_int
    least: cython.p_longlong  # by the way after: the cut of the arcs to come, at their lowest levels and top
    most: cython.p_longlong
    level_count: cython.int
    levels: cython.p_longlong
    masses: cython.p_double
    needs: cython.ulonglong  # bits of the failed nodes
    kills: cython.ulonglong
    keeps: cython.ulonglong

    def __init__(self, step: Any, levels: tuple, masses: tuple) -> None:
        a: cython.int = step.a
        b: cython.int = step.b
        leaving: cython.int = step.leaving
        width: cython.int = step.width
        one_way: cython.bint = step.one_way
        self.ways, self.before = 1 << width, 1 << step.width_before
        self.after = self.ways >> step.leaving.bit_count()
        self.needs, self.kills, self.keeps = step.needs, step.kills, step.keeps
        self.target, self.crosses = self.ints(self.ways), self.ints(self.ways)
        self.least, self.most = self.longs(self.after), self.longs(self.after)
        self.level_count = len(levels)
        self.levels = cython.cast(cython.p_longlong, self.copy("q", levels))
        self.masses = cython.cast(cython.p_double, self.copy("d", masses))
        for way in range(self.ways):
            tail, head = way >> a & 1 if a >= 0 else -1 - a, way >> b & 1 if b >= 0 else -1 - b
            self.crosses[way] = head > tail if one_way else head != tail
            for slot in range(width - 1, -1, -1):
                if not leaving >> slot & 1:
                    self.target[way] = 2 * self.target[way] + (way >> slot & 1)

    def inform(self, earlier: Stage, wanted: cython.longlong) -> None:
        """Tell the stage before this one what the arcs to come can do."""
        low, top = 0 if self.needs else self.levels[0], self.levels[self.level_count - 1]
        for way in range(self.before):
            earlier.least[way] = earlier.most[way] = wanted
        for way in range(self.ways):
            source, target = way & (self.before - 1), self.target[way]
            earlier.least[source] = min(earlier.least[source], self.least[target] + low * self.crosses[way])
            earlier.most[source] = min(earlier.most[source], self.most[target] + top * self.crosses[way])


@cython.final
@cython.cclass
class Shortfall(Arena):
    """One pass. A state that is lighter than the threshold is skipped."""

    failed = cython.declare(cython.double, visibility="readonly")
    worked = cython.declare(cython.double, visibility="readonly")
    skipped = cython.declare(cython.double, visibility="readonly")
    whole = cython.declare(cython.bint, visibility="readonly")
    roundings = cython.declare(cython.double, visibility="readonly")  # the most in any sum of either pass
    budget: object
    history: list | None  # for the pass back, by stage: what was settled, the masses and the children
    held: cython.double
    threshold: cython.double
    wanted: cython.longlong
    bits: cython.int  # of a cut
    with_events: cython.bint
    count: cython.int
    state_words: cython.int
    states: Buffer
    masses: Buffer
    next_states: Buffer
    next_masses: Buffer
    index: Buffer
    children: Buffer
    cuts: cython.p_longlong
    apart: cython.p_longlong  # by the way after: the least cut that the arc does not cross, and that it does
    across: cython.p_longlong

    def __init__(
        self, wanted: int, ways: cython.int, with_events: bool, threshold: float, keep: bool, budget: Any
    ) -> None:
        self.wanted, self.bits, self.with_events = wanted, wanted.bit_length(), with_events
        self.threshold, self.budget, self.history, self.whole = threshold, budget, [] if keep else None, True
        self.states, self.masses, self.next_states, self.next_masses = Buffer(), Buffer(), Buffer(), Buffer()
        self.index, self.children = Buffer(), Buffer()
        self.cuts, self.apart, self.across = self.longs(ways), self.longs(ways), self.longs(ways)
        self.count, self.state_words = 1, 1 + self.with_events
        memset(self.states.reserve(16), 0, 16)
        cython.cast(cython.p_double, self.masses.reserve(8))[0] = 1

    def follow(self, stage: Stage) -> None:
        masses = cython.cast(cython.p_double, self.masses.data)
        levels = stage.level_count
        words: cython.size_t = (stage.after - 1) // (64 // self.bits) + 1 + self.with_events
        heavy: cython.size_t = 0
        for parent in range(self.count):
            heavy += masses[parent] >= self.threshold
        slots: cython.size_t = 16
        while 2 * slots < 3 * heavy * levels:
            slots *= 2
        kept: cython.double = 4.0 * levels * self.count
        need = self.held + kept + 4.0 * slots + self.states.size + self.masses.size
        self.budget.spend(1e-6 + 5e-9 * self.count + heavy * levels * (6e-8 + 3e-8 * words))
        self.budget.check(need if slots < 1 << 31 else float("inf"))
        index = cython.cast(cython.p_int, memset(self.index.reserve(4 * slots), 0, 4 * slots))
        children = cython.cast(cython.p_int, self.children.reserve(cython.cast(cython.size_t, kept)))
        failed_before, worked_before = self.failed, self.worked
        self.roundings += self.count + heavy * levels + 4 * levels
        count: cython.size_t = 0
        for parent in range(self.count):
            if parent % 4096 == 4095:
                PyErr_CheckSignals()
                self.budget.check(need + self.next_states.size + self.next_masses.size)
            if masses[parent] < self.threshold:
                self.skipped += masses[parent]
                self.whole = False
                for level in range(levels):
                    children[level] = SKIPPED
            else:
                count = self._branch(stage, parent, children, words, count, index, slots - 1)
            children += levels
        if self.history is not None:
            masses_kept: bytes = cython.cast(cython.p_char, masses)[
                : 8 * cython.cast(cython.size_t, self.count)
            ]
            own: bytes = cython.cast(cython.p_char, self.children.data)[: cython.cast(cython.size_t, kept)]
            self.history.append((failed_before, worked_before, masses_kept, own))
            self.held += len(masses_kept) + len(own)
        self.states, self.next_states = self.next_states, self.states
        self.masses, self.next_masses = self.next_masses, self.masses
        self.count, self.state_words = count, words

    @cython.cfunc
    def _branch(
        self,
        stage: Stage,
        parent: cython.size_t,
        children: cython.p_int,
        words: cython.size_t,
        count: cython.size_t,
        index: cython.p_int,
        mask: cython.size_t,
    ) -> cython.size_t:
        """Make a state's children, merge each with its equal, and give the new count."""
        state = cython.cast(cython.p_ulonglong, self.states.data) + parent * self.state_words
        mass = cython.cast(cython.p_double, self.masses.data)[parent]
        made = cython.cast(
            cython.p_ulonglong, self.next_states.reserve(8 * words * (count + stage.level_count))
        )
        masses = cython.cast(cython.p_double, self.next_masses.reserve(8 * (count + stage.level_count)))
        down: cython.ulonglong = state[self.state_words - 1] if self.with_events else 0
        self._unpack(stage, state)
        child = fresh = made + count * words
        for level in range(stage.level_count):
            children[level] = self._pack(stage, 0 if down & stage.needs else stage.levels[level], child)
            if children[level] >= 0:
                if self.with_events:
                    child[words - 1] = (down | (0 if level else stage.kills)) & stage.keeps
                digest: cython.ulonglong = 0
                for word in range(words):
                    digest = scramble(digest + child[word])
                children[level] = digest & mask
                prefetch(index + children[level])
                child += words
        for level in range(stage.level_count):
            share = mass * stage.masses[level]
            if children[level] < 0:
                self.failed += share * (children[level] == LOST)
                self.worked += share * (children[level] == WON)
                continue
            slot: cython.size_t = children[level]
            while index[slot] and differ(made + (index[slot] - 1) * words, fresh, words):
                slot = (slot + 1) & mask
            if not index[slot]:
                for word in range(words):
                    made[count * words + word] = fresh[word]
                masses[count] = 0
                count += 1
                index[slot] = count
            children[level] = index[slot] - 1
            masses[index[slot] - 1] += share
            fresh += words
        return count

    @cython.cfunc
    @cython.exceptval(check=False)
    def _unpack(self, stage: Stage, state: cython.p_ulonglong) -> cython.void:
        cuts, apart, across, bits = self.cuts, self.apart, self.across, self.bits
        mask: cython.ulonglong = (cython.cast(cython.ulonglong, 1) << bits) - 1
        shift: cython.int = 0
        for way in range(stage.before):
            if shift + bits > 64:
                state += 1
                shift = 0
            cuts[way] = state[0] >> shift & mask
            shift += bits
        for way in range(stage.after):
            apart[way] = across[way] = self.wanted
        for way in range(stage.ways):
            least = (across if stage.crosses[way] else apart) + stage.target[way]
            least[0] = min(least[0], cuts[way & (stage.before - 1)])

    @cython.cfunc
    @cython.exceptval(check=False)
    def _pack(self, stage: Stage, level: cython.longlong, child: cython.p_ulonglong) -> cython.int:
        """Write the child's cuts, and give LOST, WON or 0."""
        apart, across, wanted, bits = self.apart, self.across, self.wanted, self.bits
        least, most = stage.least, stage.most
        lacking: cython.longlong = 0
        best = wanted
        word: cython.ulonglong = 0
        shift: cython.int = 0
        for way in range(stage.after):
            enough = wanted - least[way]
            cut = min(apart[way], across[way] + level, enough)
            lacking |= enough - cut
            best = min(best, cut + most[way])
            if shift + bits > 64:
                child[0] = word
                child += 1
                word = shift = 0
            word |= cython.cast(cython.ulonglong, cut) << shift
            shift += bits
        child[0] = word
        return LOST if best < wanted else 0 if lacking else WON

    def last_layer(self) -> tuple[bytes, int]:
        """The children of the last stage, and how many states they are. It needs `keep`."""
        assert self.history
        return self.history.pop()[3], self.count

    def retreat(self, stage: Stage, outlook: bytes) -> tuple[bytes, tuple]:
        """Step back, given each later state's chances to fail and to work.

        Give the same for the earlier states, and for the whole with the lowest level and with the top.
        """
        assert self.history is not None
        failed_before, worked_before, all_masses, all_children = self.history.pop()
        masses = cython.cast(cython.p_double, cython.cast(cython.p_char, cython.cast(bytes, all_masses)))
        children = cython.cast(cython.p_int, cython.cast(cython.p_char, cython.cast(bytes, all_children)))
        after = cython.cast(cython.p_double, cython.cast(cython.p_char, outlook))
        count: cython.size_t = len(all_masses) // 8
        before = cython.cast(cython.p_double, memset(self.next_masses.reserve(16 * count), 0, 16 * count))
        sums = cython.declare(cython.double[4])
        sums[0] = sums[2] = failed_before
        sums[1] = sums[3] = worked_before
        for parent in range(count):
            for level in range(stage.level_count):
                child: cython.longlong = children[level]
                for way in range(2):
                    chance = (
                        after[2 * child + way]
                        if child >= 0
                        else cython.cast(cython.double, child == LOST + way)
                    )
                    before[2 * parent + way] += stage.masses[level] * chance
                    sums[way] += masses[parent] * chance * (level == 0)
                    sums[2 + way] += masses[parent] * chance * (level == stage.level_count - 1)
            children += stage.level_count
        return cython.cast(cython.p_char, before)[: 16 * count], (sums[0], sums[1], sums[2], sums[3])
