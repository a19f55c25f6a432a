"""Chooses the order in which a planar sweep takes the links.

Each corner between two links is a strand, and each link a crossing of four strands: the medial graph. The
links taken so far fill a disc, and the sweep's frontier is the strands that leave it, in order. A link that
meets the disc in two or more strands side by side costs no width, so it is taken at once. Where there is
none, the search tries each link that meets it in one, and keeps the best few discs of each size.

Dart d has the ports 2d and 2d + 1, so a link's ports are 4k to 4k + 3, in order round it.
"""

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.libc.string import memcmp, memcpy, memmove
from cython.cimports.streamcut.kernels.bits import flip, has
from cython.cimports.streamcut.kernels.memory import Arena

WIDEST = 19  # pairs of strands
RESIZING = 3  # passes over the states, for a link that changes the width
AHEAD = cython.declare(cython.double, 20)  # passes at a disc's present width, by which its future is judged
TAKING = cython.declare(cython.int, 10)  # the work of finding and taking a link

Disc = cython.struct(
    cost=cython.double,
    rank=cython.double,
    size=cython.int,  # links taken
    width=cython.int,  # strands
    parent=cython.int,  # the disc that it grew from, or the complement of its first dart
    place=cython.int,  # where it grew
    ports=cython.int[44],  # that its strands lead to
)


@cython.final
@cython.cclass
class Discs(Arena):
    work = cython.declare(cython.longlong, visibility="readonly")
    size: cython.int
    last: cython.int  # the link that must come last, or -1
    beam: cython.int
    resizing: cython.double
    widest: cython.int
    set_words: cython.int  # of a set of links
    across: cython.p_int  # by port, the port at the other end of its strand
    states: cython.p_double  # by pairs of strands
    discs: cython.pointer[Disc]  # `beam` for each size, and then the one in the making
    taken: cython.p_ulonglong  # a bit for each link of each disc
    counts: cython.p_int  # by size
    largest: cython.int  # the most links that a kept disc has
    steps: list  # while a plan is being told

    def __init__(self, after: list, last: cython.int, beam: cython.int, states: list) -> None:
        """`after` has the next dart round each dart's node, and `states` ends at the widest frontier."""
        self.size, self.last, self.beam = len(after) // 2, last, beam
        self.widest, self.set_words = 2 * (len(states) - 1), self.size // 64 + 1
        self.resizing = RESIZING
        self.across = self.ints(4 * self.size)
        for dart in range(2 * self.size):
            self.across[2 * dart], self.across[2 * after[dart] + 1] = 2 * after[dart] + 1, 2 * dart
        self.states = cython.cast(cython.p_double, self.copy("d", states))
        self.discs = cython.cast(
            cython.pointer[Disc], self.zeros((self.size * beam + 1) * cython.sizeof(Disc))
        )
        self.taken = cython.cast(cython.p_ulonglong, self.zeros(8 * self.set_words * (self.size * beam + 1)))
        self.counts = self.ints(self.size)
        self.work = self.size * beam * (cython.sizeof(Disc) // 8 + self.set_words)  # of clearing them

    def plan(self, first_darts: list) -> tuple | None:
        """Each link in turn as (link, place, strands met), and the link that is left."""
        dart: cython.int
        for dart in first_darts:
            if dart >> 1 != self.last:
                self._start(dart)
                self._keep()
        for size in range(self.size - 1):
            for number in range(size * self.beam, size * self.beam + self.counts[size]):
                if self.discs[number].width < self.widest and not self._is_outrun(number):
                    self._grow_everywhere(number)
            PyErr_CheckSignals()
        if not self.counts[self.size - 1]:
            return None
        best: cython.int = (self.size - 1) * self.beam
        path = []
        while self.discs[best].parent >= 0:
            path.append((self.discs[best].parent, self.discs[best].place))
            best = self.discs[best].parent
        self.steps = [(~self.discs[best].parent >> 1, 0, 1)]
        self._start(~self.discs[best].parent)
        for parent, place in reversed(path):
            self._grow(parent, place)
        return self.steps, self.discs[self.size * self.beam].ports[0] >> 2

    @cython.cfunc
    @cython.exceptval(check=False)
    def _is_outrun(self, number: cython.int) -> cython.bint:
        """Whether the beam could be filled with larger discs that rank better."""
        disc = self.discs + number
        ahead: cython.int = 0
        for size in range(disc.size + 1, self.largest + 1):
            for other in range(size * self.beam, size * self.beam + self.counts[size]):
                if self.discs[other].rank >= disc.rank:
                    break
                ahead += 1
            if ahead >= self.beam:
                return True
        return False

    @cython.cfunc
    def _grow_everywhere(self, number: cython.int) -> cython.void:
        for place in range(self.discs[number].width):
            if self._meets(number, place) == 1:
                self._grow(number, place)
                self._keep()

    @cython.cfunc
    def _start(self, dart: cython.int) -> cython.void:
        new = self.size * self.beam
        disc, taken = self.discs + new, self.taken + new * self.set_words
        for word in range(self.set_words):
            taken[word] = 0
        flip(taken, dart >> 1)
        disc.cost, disc.size, disc.width, disc.parent = 0, 1, 4, ~dart
        for turn in range(4):
            disc.ports[turn] = self.across[_turned(2 * dart, turn)]
        self._close(0)

    @cython.cfunc
    def _grow(self, number: cython.int, place: cython.int) -> cython.void:
        new = self.size * self.beam
        self._copy(number, new)
        self.discs[new].parent, self.discs[new].place = number, place
        self._take(place, 1)
        self._close(place)

    @cython.cfunc
    def _close(self, place: cython.int) -> cython.void:
        """Take every link that costs no width, in waves from left to right. The last was taken at this place.

        One that narrows the frontier comes first, and can only have appeared beside the last.
        """
        disc = self.discs + self.size * self.beam
        while disc.size < self.size - 1:
            chosen = self._first_meeting(3, max(place - 2, 0), place + 2)
            if chosen < 0:
                chosen = self._first_meeting(2, place + 1, disc.width)
            if chosen < 0:
                chosen = self._first_meeting(2, 0, place + 1)
            if chosen < 0:
                return
            place = chosen
            self._take(place, self._meets(self.size * self.beam, place))

    @cython.cfunc
    @cython.exceptval(check=False)
    def _first_meeting(self, strands: cython.int, start: cython.int, stop: cython.int) -> cython.int:
        """Where in this range a link first meets the new disc in so many strands or more, or -1."""
        new = self.size * self.beam
        disc = self.discs + new
        for place in range(start, min(stop, disc.width - strands + 1)):
            is_one_link = disc.ports[place] >> 2 == disc.ports[place + strands - 1] >> 2
            if is_one_link and self._meets(new, place) >= strands:
                return place
        return -1

    @cython.cfunc
    @cython.exceptval(check=False)
    def _meets(self, number: cython.int, place: cython.int) -> cython.int:
        """In how many strands from here on a link meets the disc, or 0 if it meets it elsewhere too."""
        disc, taken = self.discs + number, self.taken + number * self.set_words
        port = disc.ports[place]
        run: cython.int = 1
        while place + run < disc.width and run < 4 and disc.ports[place + run] == _turned(port, -run):
            run += 1
        met: cython.int = 0
        for turn in range(4):
            met += has(taken, self.across[_turned(port, turn)] >> 2)
        return run if met == run and port >> 2 != self.last else 0

    @cython.cfunc
    def _take(self, place: cython.int, met: cython.int) -> cython.void:
        disc = self.discs + self.size * self.beam
        port = disc.ports[place]
        if self.steps is not None:
            self.steps.append((port >> 2, place, met))
        flip(self.taken + self.size * self.beam * self.set_words, port >> 2)
        ports = cython.cast(cython.p_int, disc.ports) + place
        memmove(ports + 4 - met, ports + met, 4 * (disc.width - place - met))
        for turn in range(4 - met):
            ports[turn] = self.across[_turned(port, turn + 1)]
        disc.cost += self.states[disc.width // 2 + (met == 1)] * (1 if met == 2 else self.resizing)
        disc.width += 4 - 2 * met
        disc.size += 1
        self.work += TAKING

    @cython.cfunc
    def _keep(self) -> cython.void:
        """Among the discs of its size, which are in order of rank. Of two equal ones the cheaper stays."""
        new = self.size * self.beam
        disc = self.discs + new
        disc.rank = disc.cost + AHEAD * self.states[disc.width // 2]
        first, count = disc.size * self.beam, self.counts[disc.size]
        at = first + min(count, self.beam - 1)
        for other in range(first, first + count):
            if not memcmp(
                self.taken + other * self.set_words, self.taken + new * self.set_words, 8 * self.set_words
            ):
                at = other
        if at < first + count and self.discs[at].rank <= disc.rank:
            return
        self.counts[disc.size] += at == first + count
        self.largest = max(self.largest, disc.size)
        while at > first and self.discs[at - 1].rank > disc.rank:
            self._copy(at - 1, at)
            at -= 1
        self._copy(new, at)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _copy(self, number: cython.int, to: cython.int) -> cython.void:
        self.discs[to] = self.discs[number]
        memcpy(self.taken + to * self.set_words, self.taken + number * self.set_words, 8 * self.set_words)
        self.work += 20 + self.set_words


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _turned(port: cython.int, turns: cython.int) -> cython.int:
    return port & ~3 | (port + turns) & 3
