"""The states of a planar sweep, as a plain array with no keys.

This is the transfer matrix of statistical physics, in the Temperley-Lieb algebra (Blöte and Nightingale,
1982). Each node of the frontier lies between two strands. A state says how the strands pair up round the
clusters, so it is a word of matching brackets. Its two halves (see halves.py) have the same height, and they
number the rows and the columns of one matrix for each height.

A link pairs two strands side by side, and their former partners with each other. Its results are the states
in which those two are paired already, so it can add to them in place. Nothing is ever subtracted.

Whole rows are added several times as fast as scattered columns. So the matrices are transposed whenever the
sweep crosses to the other half.
"""

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.libc.stdlib import free, malloc
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.streamcut.kernels.bits import prefetch
from cython.cimports.streamcut.sweep.kernels.halves import Halves

from streamcut.sweep.kernels.halves import halves_of

# Each paired state of `into` becomes `stay` times itself, plus `factor` times its sources in `out_of`.
Pass = cython.struct(
    into=cython.p_double,
    out_of=cython.p_double,
    stay=cython.double,
    factor=cython.double,
    loses=cython.bint,  # a state that is paired already is then no source of itself
)


@cython.final
@cython.cclass
class Patterns:
    """A number for each state. If `sloped`, a second array holds their derivatives."""

    halves: Halves
    rooms: cython.p_double[2]  # for the halves of even and of odd length
    values: cython.p_double
    slopes: cython.p_double
    sloped: cython.bint
    transposed: cython.bint

    def __init__(self, widest: cython.int, sloped: cython.bint) -> None:
        """It starts with one node, whose two strands are a pair."""
        self.sloped = sloped
        for length in range(widest - 1, widest + 1):
            halves: Halves = halves_of(length)
            self.rooms[length & 1] = cython.cast(cython.p_double, malloc(8 * halves.states * (1 + sloped)))
            if not self.rooms[length & 1]:
                raise MemoryError
        self._move_to(halves_of(1))
        self.values[0] = 1
        if sloped:
            self.slopes[0] = 0

    def __dealloc__(self) -> None:
        free(self.rooms[0])
        free(self.rooms[1])

    def __len__(self) -> int:
        return self.halves.states

    def last_two(self) -> tuple:
        """Of a frontier of two nodes, the value and the slope with them apart, and then joined."""
        return tuple((self.values[at], self.slopes[at] if self.sloped else 0.0) for at in (0, 1))

    def scale(self, factor: cython.double) -> None:
        for at in range(self.halves.states * (1 + self.sloped)):
            self.values[at] *= factor

    def link(
        self,
        place: cython.int,
        stay: cython.double,
        factor: cython.double,
        slope: cython.double,
        loses: cython.bint,
    ) -> tuple:
        """Add each state, times the factor, to the one that it becomes when these two strands are paired.

        Those that are paired already are first multiplied by `stay`. If it `loses` them, they are not added
        to themselves, and it gives their sum and its slope.
        """
        letter = self._among_the_rows(place, 2 * self.halves.length - 2)
        lost_slope: cython.double = 0
        if self.sloped:
            lost_slope = self._link(letter, Pass(self.slopes, self.slopes, stay, factor, loses))
            self._link(letter, Pass(self.slopes, self.values, 1, slope, loses))
        lost = self._link(letter, Pass(self.values, self.values, stay, factor, loses))
        return lost, lost_slope

    def widen(self, place: cython.int) -> None:
        """Put in a pair of strands at this place."""
        narrow = self.halves
        letter = self._among_the_rows(place, 2 * narrow.length)
        before = self.values
        self._move_to(halves_of(narrow.length + 1))
        memset(self.values, 0, 8 * self.halves.states * (1 + self.sloped))
        self._copy_rows(narrow, before, self.halves, self.values, letter, True)

    def narrow(self, place: cython.int) -> None:
        """Take out the two strands at this place, and keep the states in which they are a pair."""
        wide = self.halves
        letter = self._among_the_rows(place, 2 * wide.length - 2)
        before = self.values
        self._move_to(halves_of(wide.length - 1))
        self._copy_rows(self.halves, self.values, wide, before, letter, False)

    @cython.cfunc
    def _move_to(self, halves: Halves) -> cython.void:
        self.halves = halves
        self.values = self.rooms[halves.length & 1]
        self.slopes = self.values + halves.states

    @cython.cfunc
    def _among_the_rows(self, place: cython.int, last_place: cython.int) -> cython.int:
        """Let the half that has this place number the rows, and give the place as that half reads it."""
        from_the_right = last_place - place
        if place != from_the_right and self.transposed != (place > from_the_right):
            self.transposed = not self.transposed
            for height in range(self.halves.length + 1):
                _transpose(self.values + self.halves.start[height], self.halves.counts[height])
                if self.sloped:
                    _transpose(self.slopes + self.halves.start[height], self.halves.counts[height])
                PyErr_CheckSignals()
        return min(place, from_the_right)

    @cython.cfunc
    def _copy_rows(
        self,
        narrow: Halves,
        small: cython.p_double,
        wide: Halves,
        large: cython.p_double,
        letter: cython.int,
        widening: cython.bint,
    ) -> cython.void:
        """Between the narrow states, and the wide ones that have a pair at this letter."""
        for height in range(narrow.length + 1):
            columns = narrow.counts[height]
            for rank in range(columns):
                word = narrow.words[height][rank]
                before_the_pair = word & ((1 << letter) - 1)
                widened = before_the_pair | 1 << letter | (word ^ before_the_pair) << 2
                # It is a letter too long, and hands its last to the other half, which reads it the other way.
                hands_an_opening = widened >> wide.length
                wide_height = height - 1 if hands_an_opening else height + 1
                wide_rank = wide.ranks[widened & ((1 << wide.length) - 1)]
                first_column = 0 if hands_an_opening else wide.counts[wide_height] - columns
                for part in range(1 + self.sloped):
                    short = _row(narrow, small + part * narrow.states, height, rank)
                    long = _row(wide, large + part * wide.states, wide_height, wide_rank) + first_column
                    if widening:
                        memcpy(long, short, 8 * columns)
                    else:
                        memcpy(short, long, 8 * columns)

    @cython.cfunc
    def _link(self, letter: cython.int, work: Pass) -> cython.double:
        """Give the sum of what is lost."""
        lost: cython.double = 0
        shorter: Halves = halves_of(self.halves.length - 1)
        for height in range(self.halves.length & 1, self.halves.length + 1, 2):
            if letter < shorter.length:
                lost += _link_in_a_half(self.halves, height, letter, work)
            elif height:
                lost += _link_the_halves(self.halves, shorter, height, work)
            PyErr_CheckSignals()
        return lost


@cython.cfunc
@cython.exceptval(check=False)
def _link_in_a_half(halves: Halves, height: cython.int, letter: cython.int, work: Pass) -> cython.double:
    ranks = cython.declare(cython.int[24])
    sources = cython.declare(cython.p_double[24])
    columns = halves.counts[height]
    lost: cython.double = 0
    for rank in range(columns):
        word = halves.words[height][rank]
        if word >> letter & 3 != 1:
            continue
        count = halves.sources(word, letter, ranks)
        if work.loses:
            lost += _total(_row(halves, work.out_of, height, rank), columns)
        else:
            ranks[count] = rank
            count += 1
        for index in range(count):
            sources[index] = _row(halves, work.out_of, height, ranks[index])
        target = _row(halves, work.into, height, rank)
        _add_rows(target, work.stay, work.factor, sources, count, columns)
        # If both letters were left open, their partners in the other half become a pair.
        both_open = word | 2 << letter
        bracket = halves.open_bracket_at(both_open, letter + 1) - 1
        if bracket >= 0:
            source = _row(halves, work.out_of, height + 2, halves.ranks[both_open])
            _scatter(
                target, halves.joined(height + 2, bracket), work.factor, source, halves.counts[height + 2]
            )
    return lost


@cython.cfunc
@cython.exceptval(check=False)
def _link_the_halves(halves: Halves, shorter: Halves, height: cython.int, work: Pass) -> cython.double:
    """Pair their last letters. In the states that have that pair, both open."""
    sources = cython.declare(cython.p_double[3])
    opening = shorter.counts[height - 1]
    closing = shorter.counts[height + 1]
    # A last letter that closed opens instead, and its partner pairs with the last open bracket.
    joined = shorter.joined(height + 1, height - 1) if closing else cython.NULL
    lost: cython.double = 0
    for rank in range(opening):
        row = _row(halves, work.out_of, height, closing + rank)
        count: cython.int = 0
        if work.loses:
            lost += _total(row + closing, opening)
        else:
            sources[count] = row + closing
            count += 1
        if height >= 2:  # both closed
            sources[count] = _row(halves, work.out_of, height - 2, rank)
            count += 1
        target = _row(halves, work.into, height, closing + rank) + closing
        _add_rows(target, work.stay, work.factor, sources, count, opening)
        _scatter(target, joined, work.factor, row, closing)
    for rank in range(closing):
        sources[0] = _row(halves, work.out_of, height, rank) + closing
        target = _row(halves, work.into, height, closing + joined[rank]) + closing
        _add_rows(target, 1, work.factor, sources, 1, opening)
    return lost


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _row(
    halves: Halves, states: cython.p_double, height: cython.int, rank: cython.longlong
) -> cython.p_double:
    return states + halves.start[height] + rank * halves.counts[height]


@cython.cfunc
@cython.exceptval(check=False)
def _add_rows(
    target: cython.p_double,
    stay: cython.double,
    factor: cython.double,
    sources: cython.pp_double,
    count: cython.int,
    columns: cython.Py_ssize_t,
) -> cython.void:
    """Up to three at a time, in plain loops that a compiler turns into vector instructions."""
    if count and sources[count - 1] == target:  # it would not, with a source that overlaps the target
        stay += factor
        count -= 1
    while count > 3:
        _add_rows(target, stay, factor, sources + count - 3, 3, columns)
        stay = 1
        count -= 3
    first, second, third = sources[0], sources[1], sources[2]
    if count == 3:
        for column in range(columns):
            target[column] = stay * target[column] + factor * (first[column] + second[column] + third[column])
    elif count == 2:
        for column in range(columns):
            target[column] = stay * target[column] + factor * (first[column] + second[column])
    elif count == 1:
        for column in range(columns):
            target[column] = stay * target[column] + factor * first[column]
    else:
        for column in range(columns):
            target[column] *= stay


@cython.cfunc
@cython.exceptval(check=False)
def _scatter(
    target: cython.p_double,
    places: cython.p_int,
    factor: cython.double,
    source: cython.p_double,
    columns: cython.Py_ssize_t,
) -> cython.void:
    for column in range(columns):
        target[places[column]] += factor * source[column]


@cython.cfunc
@cython.exceptval(check=False)
def _total(row: cython.p_double, columns: cython.Py_ssize_t) -> cython.double:
    """In eight sums, so that no addition waits for the last."""
    sums = cython.declare(cython.double[8])
    memset(sums, 0, cython.sizeof(sums))
    whole = columns - columns % 8
    for column in range(0, whole, 8):
        for lane in range(8):
            sums[lane] += row[column + lane]
    total: cython.double = 0
    for column in range(whole, columns):
        total += row[column]
    for lane in range(8):
        total += sums[lane]
    return total


@cython.cfunc
@cython.exceptval(check=False)
def _transpose(matrix: cython.p_double, size: cython.Py_ssize_t) -> cython.void:
    """A strip of rows at a time, so that each line of the cache is fetched once."""
    for top in range(0, size, 8):
        for column in range(top, size):
            ahead = matrix + min(column + 8, size - 1) * size + top  # the processor does not foresee it
            prefetch(ahead)
            prefetch(ahead + 8)
            for row in range(top, min(top + 8, column)):
                above = matrix[row * size + column]
                matrix[row * size + column] = matrix[column * size + row]
                matrix[column * size + row] = above
