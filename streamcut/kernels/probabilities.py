"""Many weights as probabilities, each with just the digits that `probability_of` gives it, and far sooner.

The 13 digits come from tables, and from `significand` only where they are near a tie. They are scaled by a
power of ten that is held in two doubles, with Dekker's exact product (1971), so the result is rounded once.
"""

from fractions import Fraction
from functools import cache

import cython
from cython.cimports.libc.math import pow
from cython.cimports.streamcut.kernels.memory import Arena
from cython.cimports.streamcut.kernels.weight import significand

from streamcut.kernels.weight import probability_of

DECADE = cython.declare(cython.longlong, 1 << 52)
STEPS = cython.declare(cython.int, 1 << 10)  # in each table of powers
MOST_DECADES = cython.declare(cython.int, 250)  # beyond which the second double would lose its digits
MARGIN = cython.declare(cython.double, 1.5e-15)  # the tables and `significand` differ by 11 roundings at most
WHOLE = cython.declare(cython.double, 2.0**52)  # a sum with this has no fraction


class Probabilities(Arena):
    def __init__(self) -> None:
        self.coarse, self.fine = (
            cython.cast(cython.p_double, self.longs(STEPS)),
            cython.cast(cython.p_double, self.longs(STEPS)),
        )
        for step in range(STEPS):
            self.coarse[step] = pow(10.0, step / 1024.0) * 1e12
            self.fine[step] = pow(10.0, step / 1048576.0)
        self.scales = cython.cast(cython.p_double, self.longs(3 * MOST_DECADES + 3))
        ten: object = 10
        for decade in range(MOST_DECADES + 1):
            exact = Fraction(1, ten ** (decade + 12))  # type: ignore[operator]
            power: cython.double = float(exact)
            self.scales[3 * decade] = _upper_half(power)
            self.scales[3 * decade + 1] = power - _upper_half(power)
            self.scales[3 * decade + 2] = float(exact - Fraction(power))

    def of(self, totals: bytes) -> bytes:
        """From 64-bit weights to doubles."""
        count = len(totals) // 8
        room: bytes = cython.cast(cython.p_char, cython.NULL)[: 8 * count]
        chances = cython.cast(cython.p_double, cython.cast(cython.p_char, room))
        weights = cython.cast(cython.p_longlong, cython.cast(cython.p_char, totals))
        tiny: cython.Py_ssize_t = 0
        with cython.nogil:
            for start in range(0, count, 256):
                tiny += self._of_some(weights + start, chances + start, min(count - start, 256))
        known: dict = {}
        for index in range(count if tiny else 0):
            if weights[index] > MOST_DECADES * DECADE:
                if weights[index] not in known:
                    known[weights[index]] = probability_of(weights[index])
                chances[index] = known[weights[index]]
        return room

    def of_one(self, weight: cython.longlong) -> object:
        if weight > MOST_DECADES * DECADE:
            return probability_of(weight)
        chance: cython.double = 0
        self._of_some(cython.address(weight), cython.address(chance), 1)
        return chance

    def _of_some(
        self, weights: cython.p_longlong, chances: cython.p_double, count: cython.Py_ssize_t
    ) -> cython.int:
        """Up to 256. Give how many are beyond the tables.

        The middle loop has no branch and looks nothing up, so a compiler turns it into vector instructions.
        """
        steps = cython.declare(cython.double[256])  # the digits, as far as the two tables know them
        rests = cython.declare(cython.double[256])  # what they leave of the weight
        uppers = cython.declare(cython.double[256])
        lowers = cython.declare(cython.double[256])
        lacks = cython.declare(cython.double[256])
        doubts = cython.declare(cython.double[256])  # how far the true digits may be from the rounded ones
        tiny: cython.int = 0
        for index in range(count):
            weight = min(weights[index], MOST_DECADES * DECADE)
            tiny += weight < weights[index]
            fraction = -weight & (DECADE - 1)
            steps[index] = self.coarse[fraction >> 42] * self.fine[(fraction >> 32) & (STEPS - 1)]
            rests[index] = cython.cast(cython.uint, fraction)
            scale = self.scales + 3 * ((weight + fraction) >> 52)
            uppers[index] = scale[0]
            lowers[index] = scale[1]
            lacks[index] = scale[2]
        for index in range(count):
            rest = rests[index] * (2.302585092994046 / 4503599627370496.0)
            value = steps[index] + steps[index] * (rest + 0.5 * rest * rest)
            digits = (value + WHOLE) - WHOLE
            doubts[index] = abs(value - digits) + MARGIN * value
            chances[index] = _scaled(digits, uppers[index], lowers[index], lacks[index])
        for index in range(count):
            if doubts[index] > 0.5:
                exponent: cython.int = 0
                digits = significand(min(weights[index], MOST_DECADES * DECADE), cython.address(exponent))
                scale = self.scales - 3 * exponent
                chances[index] = _scaled(digits, scale[0], scale[1], scale[2])
        return tiny


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _scaled(
    digits: cython.double, upper: cython.double, lower: cython.double, lack: cython.double
) -> cython.double:
    """The digits times a power of ten, which is given as `scales` holds it."""
    high = _upper_half(digits)
    low = digits - high
    product = digits * (upper + lower)
    error = ((high * upper - product) + high * lower + low * upper) + low * lower
    return product + (error + digits * lack)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _upper_half(number: cython.double) -> cython.double:
    spread = number * 134217729.0
    return spread - (spread - number)


@cache
def tables() -> Probabilities:
    return Probabilities()


def probabilities_of(totals: bytes) -> bytes:
    return tables().of(totals)


def probabilities_by_order(orders: bytes, by_order: bytes) -> bytes:
    """Where all components are alike. From 32-bit orders, and a double for each order that can be."""
    count = len(orders) // 4
    room: bytes = cython.cast(cython.p_char, cython.NULL)[: 8 * count]
    chances = cython.cast(cython.p_double, cython.cast(cython.p_char, room))
    order = cython.cast(cython.p_int, cython.cast(cython.p_char, orders))
    table = cython.cast(cython.p_double, cython.cast(cython.p_char, by_order))
    with cython.nogil:
        for index in range(count):
            chances[index] = table[order[index]]
    return room
