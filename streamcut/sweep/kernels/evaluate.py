"""Sums along the layers of a sweep: probabilities forward and backward, and counts.

The layers form a binary decision diagram. Invariant: a state's sum covers every path from the first state to
it.
"""

import cython
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.streamcut.kernels.memory import Buffer
from cython.cimports.streamcut.sweep.kernels.layer import Layer
from cython.cimports.streamcut.sweep.kernels.states import FAILS, WORKS

BINS = cython.declare(cython.int, 1 << 14)
OUTCOMES = cython.declare(cython.int, 2)  # arrays by state start this far in, so FAILS and WORKS index them


@cython.final
@cython.cclass
class Masses:
    """The probability of each state. With `failed`, `worked` and `dropped` they add up to 1.

    If `sloped`, each carries its derivative too, as every chance to fail rises by its own slope.
    """

    failed = cython.declare(cython.double, visibility="readonly")
    worked = cython.declare(cython.double, visibility="readonly")
    dropped = cython.declare(cython.double, visibility="readonly")
    roundings = cython.declare(cython.double, visibility="readonly")  # the most in any of those
    layer: Layer
    masses: Buffer
    spare: Buffer
    slopes: Buffer
    falling: cython.double  # the slope of `failed`
    rising: cython.double  # and of `worked`

    def __init__(self, layer: Layer, sloped: bool) -> None:
        self.layer = layer
        self.masses, self.spare = Buffer(), Buffer()
        _zeroed(self.masses, 1)[0] = 1
        if sloped:
            self.slopes = Buffer()
            _zeroed(self.slopes, 1)

    def slope(self) -> float:
        """Of the chance to fail, taken from the smaller sum."""
        return self.falling if self.failed < self.worked else -self.rising

    def follow(self, p: cython.double, q: cython.double, slope: cython.double) -> None:
        """Pass the masses on to the layer's new states."""
        children = cython.cast(cython.p_int, self.layer.children.data)
        before = _by_state(self.masses)
        if self.slopes is not None:
            slopes, after = _by_state(self.slopes), _zeroed(self.spare, self.layer.count)
            for state in range(self.layer.parents):
                after[children[2 * state]] += slopes[state] * q + before[state] * slope
                after[children[2 * state + 1]] += slopes[state] * p - before[state] * slope
            self.falling += (after + FAILS)[0]
            self.rising += (after + WORKS)[0]
            self.slopes, self.spare = self.spare, self.slopes
        after = _zeroed(self.spare, self.layer.count)
        for state in range(self.layer.parents):
            after[children[2 * state]] += before[state] * q
            after[children[2 * state + 1]] += before[state] * p
        # Each branch beyond a state's first is an addition.
        self.roundings += 2.0 * self.layer.parents - self.layer.count + 4
        self.failed += (after + FAILS)[0]
        self.worked += (after + WORKS)[0]
        self.masses, self.spare = self.spare, self.masses

    def undecided(self) -> float:
        masses = _by_state(self.masses)
        total = self.dropped
        self.roundings += self.layer.count
        for state in range(self.layer.count):
            total += masses[state]
        return total

    def keep_likeliest(self, most: cython.int) -> None:
        """Drop all but `most` states, ranked to within an eighth of a power of two."""
        masses = _by_state(self.masses)
        counts = cython.cast(cython.p_int, memset(self.spare.reserve(4 * BINS), 0, 4 * BINS))
        for state in range(self.layer.count):
            counts[_bin(masses[state])] += 1
        last_bin = BINS - 1
        while last_bin and counts[last_bin] < most:
            most -= counts[last_bin]
            last_bin -= 1
        kept: cython.int = 0
        dropped: cython.double = 0
        for state in range(self.layer.count):
            most -= _bin(masses[state]) == last_bin
            if _bin(masses[state]) > last_bin or (_bin(masses[state]) == last_bin and most >= 0):
                self.layer.keep(state, kept)
                masses[kept] = masses[state]
                if self.slopes is not None:
                    _by_state(self.slopes)[kept] = _by_state(self.slopes)[state]
                kept += 1
            else:
                dropped += masses[state]
        self.roundings += self.layer.count - kept
        self.layer.count = kept
        self.dropped += dropped

    def snapshot(self) -> bytes:
        return cython.cast(cython.p_char, _by_state(self.masses))[
            : 8 * cython.cast(cython.size_t, self.layer.count)
        ]

    def children(self) -> bytes:
        return cython.cast(cython.p_char, self.layer.children.data)[
            : 8 * cython.cast(cython.size_t, self.layer.parents)
        ]


@cython.final
@cython.cclass
class Outlook:
    """From the last layer back to the first: each state's chance to end in one outcome."""

    chances: Buffer
    spare: Buffer
    of_failure: cython.bint

    def __init__(self, of_failure: bool) -> None:
        self.chances, self.spare = Buffer(), Buffer()
        self.of_failure = of_failure
        _zeroed(self.chances, 0)

    def retreat(
        self, snapshot: bytes, all_children: bytes, p: cython.double, q: cython.double
    ) -> tuple[float, float, float]:
        """Step back. Give the outcome's chance if the component fails, if it works, and the difference."""
        masses = cython.cast(cython.p_double, cython.cast(cython.p_char, snapshot))
        children = cython.cast(cython.p_int, cython.cast(cython.p_char, all_children))
        count = len(snapshot) // 8
        after = _by_state(self.chances)
        (after + FAILS)[0] = self.of_failure
        (after + WORKS)[0] = not self.of_failure
        before = _zeroed(self.spare, count)
        if_failed: cython.double = 0
        if_working: cython.double = 0
        birnbaum: cython.double = 0
        for state in range(count):
            failed = after[children[2 * state]]
            working = after[children[2 * state + 1]]
            before[state] = q * failed + p * working
            if_failed += masses[state] * failed
            if_working += masses[state] * working
            birnbaum += masses[state] * (failed - working)
        self.chances, self.spare = self.spare, self.chances
        return if_failed, if_working, abs(birnbaum)


def follow_counts(layer: Layer, counts: list, shift: object, mask: object) -> list:
    """Pass Python integers on to the new states. A counted branch shifts its integer left, within a mask."""
    children = cython.cast(cython.p_int, layer.children.data)
    counted = cython.cast(cython.p_char, layer.counted.data)
    by_order: cython.bint = shift != 0
    after: list = [None] * layer.count
    for branch in range(2 * layer.parents):
        child = children[branch]
        if child >= 0:
            count = counts[branch >> 1]
            if by_order and counted[branch]:
                count = (count << shift) & mask
            after[child] = count if after[child] is None else after[child] + count
    return after


def follow_weights(layer: Layer, weights: list, factor: cython.double) -> list:
    """Pass floats on to the new states. A counted branch multiplies its own by the factor."""
    children = cython.cast(cython.p_int, layer.children.data)
    counted = cython.cast(cython.p_char, layer.counted.data)
    after: list = [0.0] * layer.count
    for branch in range(2 * layer.parents):
        child = children[branch]
        if child >= 0:
            weight: cython.double = weights[branch >> 1]
            after[child] += weight * factor if counted[branch] else weight
    return after


def follow_polynomials(layer: Layer, packed: list, shift: object) -> tuple[list, int]:
    """The same, where branch 1 shifts. Also give the sum of what has come to work."""
    children = cython.cast(cython.p_int, layer.children.data)
    after: list = [0] * layer.count
    worked: object = 0
    for branch in range(2 * layer.parents):
        child = children[branch]
        if child != FAILS:
            polynomial = packed[branch >> 1] << shift if branch & 1 else packed[branch >> 1]
            if child == WORKS:
                worked += polynomial
            else:
                after[child] += polynomial
    return after, worked  # type: ignore[return-value]


@cython.cfunc
@cython.exceptval(check=False)
def _by_state(buffer: Buffer) -> cython.p_double:
    return cython.cast(cython.p_double, buffer.data) + OUTCOMES


@cython.cfunc
def _zeroed(buffer: Buffer, count: cython.size_t) -> cython.p_double:
    memset(buffer.reserve(8 * (count + OUTCOMES)), 0, 8 * (count + OUTCOMES))
    return _by_state(buffer)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _bin(mass: cython.double) -> cython.int:
    """The exponent and the first three bits of the fraction."""
    bits: cython.ulonglong = 0
    memcpy(cython.address(bits), cython.address(mass), 8)
    return (bits >> 49) & (BINS - 1)
