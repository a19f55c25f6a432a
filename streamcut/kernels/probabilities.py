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
MARGIN = cython.declare(cython.double, 0.02)  # of the last digit. The tables are off by under half of this.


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
        decades = cython.declare(cython.int[256])
        with cython.nogil:
            for start in range(0, count, 256):  # in two short loops, whose turns a processor can overlap
                some = min(count - start, 256)
                for index in range(some):
                    weight = min(weights[start + index], MOST_DECADES * DECADE)
                    tiny += weight < weights[start + index]
                    chances[start + index] = self._digits(weight, decades + index)
                for index in range(some):
                    chances[start + index] = _scaled(chances[start + index], self.scales + 3 * decades[index])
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
        decade: cython.int = 0
        digits = self._digits(weight, cython.address(decade))
        return _scaled(digits, self.scales + 3 * decade)

    def _digits(self, weight: cython.longlong, decades: cython.p_int) -> cython.double:
        decade: cython.int = (weight + DECADE - 1) >> 52
        fraction: cython.longlong = decade * DECADE - weight
        rest: cython.double = cython.cast(cython.uint, fraction) * (2.302585092994046 / 4503599627370496.0)
        value = self.coarse[fraction >> 42] * self.fine[(fraction >> 32) & (STEPS - 1)]
        value += value * (rest + 0.5 * rest * rest)
        digits: cython.double = cython.cast(cython.longlong, value + 0.5)
        if abs(value - digits) > 0.5 - MARGIN:
            exponent: cython.int = 0
            digits = significand(weight, cython.address(exponent))
            decade = -exponent
        decades[0] = decade
        return digits


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _scaled(digits: cython.double, scale: cython.p_double) -> cython.double:
    upper = _upper_half(digits)
    lower, product = digits - upper, digits * (scale[0] + scale[1])
    error = ((upper * scale[0] - product) + upper * scale[1] + lower * scale[0]) + lower * scale[1]
    return product + (error + digits * scale[2])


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
