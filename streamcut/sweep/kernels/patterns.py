"""The states of a planar sweep, as a plain array with no keys.

This is the transfer matrix of statistical physics, in the Temperley-Lieb algebra (Blöte and Nightingale,
1982). Each node of the frontier lies between two strands. A state says how the strands pair up round the
clusters, so it is a word of matching brackets. Each half of the word is read from its own end, as bits with 1
for a bracket that opens. Halves that leave h brackets open number the rows and the columns of one matrix for
each h.

`link(i)` pairs the strands i and i + 1, and their former partners with each other. Its results are the states
in which those two are paired already, so it can add to them in place. Nothing is ever subtracted.
"""

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.libc.stdlib import calloc, free
from cython.cimports.streamcut.kernels.memory import Arena

# What becomes of a half's word. -1 leaves it out.
SAME = cython.declare(cython.int, 0)
PAIRED = cython.declare(cython.int, 1)  # as it is, if its letters at i and i + 1 are a pair
LINKED = cython.declare(cython.int, 2)  # with those two paired, if that closes none of its open brackets
BOTH_OPEN = cython.declare(cython.int, 3)  # the same, if they are its open brackets j and j + 1
JOINED = cython.declare(cython.int, 4)  # with its open brackets j and j + 1 paired
ENDS_OPEN = cython.declare(cython.int, 5)  # as it is, if its last letter opens
OPENED = cython.declare(cython.int, 6)  # with its last letter opening, if that closes
SWAPPED = cython.declare(cython.int, 7)  # the same, and with that letter's partner closing
WIDENED = cython.declare(cython.int, 8)  # with a pair put in at i and its last letter gone, if that is j
EXTENDED = cython.declare(cython.int, 9)  # with the letter j at its end

Move = cython.struct(source=cython.int, target=cython.int)


@cython.final
@cython.cclass
class Halves(Arena):
    """The half words of one length, by the number of brackets that they leave open."""

    length: cython.int
    first: cython.int[24]  # by that number, where its words start
    start: cython.longlong[24]  # and where its matrix does
    listed: cython.p_int
    ranks: cython.p_int  # by word, among those of its number

    def __init__(self, length: cython.int) -> None:
        self.length, self.ranks = length, self.ints(1 << length)
        by_height: list = [[0]]
        for letter in range(length):
            shorter: list = [[], *by_height, [], []]
            by_height = [
                shorter[h + 2] + [word | 1 << letter for word in shorter[h]] for h in range(letter + 2)
            ]
        self.listed = cython.cast(
            cython.p_int, self.copy("i", [word for words in by_height for word in words])
        )
        for height in range(23):
            count: cython.int = len(by_height[height]) if height <= length else 0
            self.first[height + 1] = self.first[height] + count
            self.start[height + 1] = self.start[height] + cython.cast(cython.longlong, count) * count
            for rank in range(count):
                self.ranks[self.listed[self.first[height] + rank]] = rank

    @cython.cfunc
    @cython.exceptval(check=False)
    def count(self, height: cython.int) -> cython.int:
        return self.first[height + 1] - self.first[height]


@cython.final
@cython.cclass
class Patterns(Arena):
    """A number for each state. With `slopes`, a second array holds their derivatives."""

    halves: Halves
    by_length: list
    values: cython.p_double
    slopes: cython.p_double
    sloped: cython.bint
    moves: cython.pointer[Move][2]  # of the rows, and of the columns
    counts: cython.int[2]  # of those. -1 stands for all, each to itself.

    def __init__(self, widest: cython.int, sloped: cython.bint) -> None:
        """It starts with one node, whose two strands are a pair."""
        self.by_length, self.sloped = [_halves(length) for length in range(widest + 1)], sloped
        self.halves = self.by_length[1]
        self.values = _zeros(1 + sloped)
        self.slopes = self.values + 1
        self.values[0] = 1
        for side in range(2):
            self.moves[side] = cython.cast(cython.pointer[Move], self.ints(2 << widest))

    def __dealloc__(self) -> None:
        free(self.values)

    def __len__(self) -> int:
        return self.halves.start[23]

    def last_two(self) -> tuple:
        """Of a frontier of two nodes, the value and the slope with them apart, and then joined."""
        return tuple((self.values[at], self.slopes[at] if self.sloped else 0.0) for at in (0, 1))

    def scale(self, factor: cython.double) -> None:
        for at in range(self.halves.start[23] * (1 + self.sloped)):
            self.values[at] *= factor

    def scale_paired(self, place: cython.int, factor: cython.double, slope: cython.double) -> tuple:
        """Multiply the states that have this pair. Give the sum that they had, and its slope."""
        halves = self.halves
        side: cython.int = place >= halves.length
        letter: cython.int = min(place, 2 * halves.length - 2 - place)
        total: cython.double = 0
        rising: cython.double = 0
        for height in range(halves.length & 1, halves.length + 1, 2):
            self._choose(side, height, halves, ENDS_OPEN if place == halves.length - 1 else PAIRED, letter, 0)
            self._choose(1 - side, height, halves, ENDS_OPEN if place == halves.length - 1 else SAME, 0, 0)
            width, columns = halves.count(height), self.moves[1]
            for row in range(width if self.counts[0] < 0 else self.counts[0]):
                at = halves.start[height] + cython.cast(cython.longlong, width) * (
                    row if self.counts[0] < 0 else self.moves[0][row].source
                )
                values, slopes = self.values + at, self.slopes + at
                own: cython.double = 0
                for index in range(width if self.counts[1] < 0 else self.counts[1]):
                    column = index if self.counts[1] < 0 else columns[index].source
                    if self.sloped:
                        rising += slopes[column]
                        slopes[column] = slopes[column] * factor + values[column] * slope
                    own += values[column]
                    values[column] *= factor
                total += own
        return total, rising

    def link(self, place: cython.int, factor: cython.double, slope: cython.double) -> None:
        """Add every other state, times the factor, to the one that it becomes with this pair."""
        halves = self.halves
        side: cython.int = place >= halves.length
        letter: cython.int = min(place, 2 * halves.length - 2 - place)
        for height in range(halves.length & 1, halves.length + 1, 2):
            if place == halves.length - 1:
                for rows, columns, rise in (
                    (OPENED, OPENED, 2),
                    (ENDS_OPEN, SWAPPED, 0),
                    (SWAPPED, ENDS_OPEN, 0),
                ):
                    self._choose(0, height, halves, rows, 0, 0)
                    self._choose(1, height, halves, columns, 0, 0)
                    self._add(height, height + rise, factor, slope)
                continue
            self._choose(side, height, halves, LINKED, letter, 0)
            self._choose(1 - side, height, halves, SAME, 0, 0)
            self._add(height, height, factor, slope)
            for bracket in range(min(height - 1, letter + 1)):
                if self._choose(side, height, halves, BOTH_OPEN, letter, bracket):
                    self._choose(1 - side, height, halves, JOINED, 0, bracket)
                    self._add(height, height - 2, factor, slope)
            PyErr_CheckSignals()

    def resize(self, place: cython.int, widening: cython.bint) -> None:
        """Put in a pair of strands at this place. Or take it out, with only the states that have it."""
        narrow: Halves = self.halves if widening else self.by_length[self.halves.length - 1]
        wide: Halves = self.by_length[narrow.length + 1]
        old, old_slopes, halves = self.values, self.slopes, wide if widening else narrow
        self.values = _zeros(halves.start[23] * (1 + self.sloped))
        self.slopes, self.halves = self.values + halves.start[23], halves
        side: cython.int = place > narrow.length
        letter: cython.int = min(place, 2 * narrow.length - place)
        for height in range(narrow.length & 1, narrow.length + 1, 2):
            # The widened half hands its last letter to the other, which reads it the other way.
            for last in range(1 if place == narrow.length else 2):
                if not last or height:
                    is_middle = place == narrow.length
                    self._choose(
                        side,
                        height,
                        wide,
                        EXTENDED if is_middle else WIDENED,
                        letter,
                        last | is_middle,
                        narrow,
                    )
                    self._choose(1 - side, height, wide, EXTENDED, 0, 1 - last, narrow)
                    small, large = narrow.start[height], wide.start[height + 1 - 2 * last]
                    widths = narrow.count(height), wide.count(height + 1 - 2 * last)
                    for part in range(1 + self.sloped):
                        before, after = old_slopes if part else old, self.slopes if part else self.values
                        if widening:
                            self._pour(before + small, widths[0], after + large, widths[1], 1)
                        else:
                            self._draw(after + small, widths[0], before + large, widths[1])
        free(old)

    @cython.cfunc
    def _choose(
        self,
        side: cython.int,
        height: cython.int,
        into: Halves,
        rule: cython.int,
        letter: cython.int,
        which: cython.int,
        among: Halves = None,  # type: ignore[assignment]
    ) -> cython.int:
        """List the moves of the rows (side 0) or of the columns, and give their number."""
        among = into if among is None else among
        count: cython.int = 0
        for rank in range(0 if rule == SAME else among.count(height)):
            word = _moved(among.listed[among.first[height] + rank], among.length, rule, letter, which)
            if word >= 0:
                self.moves[side][count] = Move(rank, into.ranks[word])
                count += 1
        self.counts[side] = -1 if rule == SAME else count
        return count

    @cython.cfunc
    def _add(
        self, height: cython.int, to: cython.int, factor: cython.double, slope: cython.double
    ) -> cython.void:
        halves = self.halves
        source, target, width, new_width = (
            halves.start[height],
            halves.start[to],
            halves.count(height),
            halves.count(to),
        )
        self._pour(self.values + source, width, self.values + target, new_width, factor)
        if self.sloped:
            self._pour(self.slopes + source, width, self.slopes + target, new_width, factor)
            self._pour(self.values + source, width, self.slopes + target, new_width, slope)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _pour(
        self,
        source: cython.p_double,
        width: cython.longlong,
        target: cython.p_double,
        new_width: cython.longlong,
        factor: cython.double,
    ) -> cython.void:
        """Add one matrix to another, along the moves."""
        rows, columns, count = self.moves[0], self.moves[1], self.counts[1]
        for row in range(width if self.counts[0] < 0 else self.counts[0]):
            before = source + width * (row if self.counts[0] < 0 else rows[row].source)
            after = target + new_width * (row if self.counts[0] < 0 else rows[row].target)
            for column in range(width if count < 0 else 0):
                after[column] += factor * before[column]
            for index in range(count):
                after[columns[index].target] += factor * before[columns[index].source]

    @cython.cfunc
    @cython.exceptval(check=False)
    def _draw(
        self, small: cython.p_double, width: cython.longlong, large: cython.p_double, wide: cython.longlong
    ) -> cython.void:
        """Copy against the moves."""
        columns = self.moves[1]
        for row in range(self.counts[0]):
            after, before = (
                small + width * self.moves[0][row].source,
                large + wide * self.moves[0][row].target,
            )
            for index in range(self.counts[1]):
                after[columns[index].source] = before[columns[index].target]


_KNOWN: dict = {}


def _halves(length: int) -> Halves:
    if length not in _KNOWN:
        _KNOWN[length] = Halves(length)
    return _KNOWN[length]


@cython.cfunc
def _zeros(count: cython.size_t) -> cython.p_double:
    values = cython.cast(cython.p_double, calloc(count, 8))
    if not values:
        raise MemoryError
    return values


@cython.cfunc
@cython.exceptval(check=False)
def _moved(
    word: cython.int, length: cython.int, rule: cython.int, letter: cython.int, which: cython.int
) -> cython.int:
    last: cython.int = 1 << (length - 1)
    two: cython.int = word >> letter & 3
    if rule == PAIRED:
        return word if two == 1 else -1
    if rule == LINKED or rule == BOTH_OPEN:
        partner = _partner(word, length, letter + (two == 3)) if two == 0 or two == 3 else 0
        if partner < 0:
            return word ^ 2 << letter if rule == BOTH_OPEN and _height(word, letter) == which else -1
        if two == 1 or rule == BOTH_OPEN:
            return -1
        return word ^ (3 << letter if two == 2 else (2 if two else 1) << letter | 1 << partner)
    if rule == JOINED:
        # Open bracket k is the last letter before which k are open.
        at = length - 1
        while _height(word, at) != which + 1:
            at -= 1
        return word ^ 1 << at
    if rule == ENDS_OPEN:
        return word if word & last else -1
    if rule == OPENED or rule == SWAPPED:
        return (
            -1
            if word & last
            else word ^ last ^ (1 << _partner(word, length, length - 1) if rule == SWAPPED else 0)
        )
    if rule == WIDENED:
        if (word & last != 0) != which:
            return -1
        return word & ((1 << letter) - 1) | 1 << letter | (word & ~last) >> letter << (letter + 2)
    return word | which << length if which or _height(word, length) else -1


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _height(word: cython.int, letters: cython.int) -> cython.int:
    """How many brackets the first letters leave open."""
    ones: cython.uint = word & ((1 << letters) - 1)
    ones -= ones >> 1 & 0x55555555
    ones = (ones & 0x33333333) + (ones >> 2 & 0x33333333)
    ones = (ones + (ones >> 4)) & 0x0F0F0F0F
    ones *= 0x01010101
    return 2 * cython.cast(cython.int, ones >> 24) - letters


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _partner(word: cython.int, length: cython.int, letter: cython.int) -> cython.int:
    """-1 if it is in the other half."""
    way: cython.int = 1 if word >> letter & 1 else -1
    depth = way
    while depth:
        letter += way
        if letter == length:
            return -1
        depth += 1 if word >> letter & 1 else -1
    return letter
