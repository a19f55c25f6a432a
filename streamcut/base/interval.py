"""What is proven of a reliability. Its complement is kept in its own right, so that neither loses digits."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from functools import lru_cache
from typing import NamedTuple

import attrs

from streamcut.base.errors import CrossedBoundsError
from streamcut.base.rounding import at_least, at_most

COMPLEMENT = 2e-16  # by which 1 - x may be off
WIDE = 1e-2  # of the figure. A proven interval that stays wider gets samples too.
FAR_APART = 0.1  # of the lower bound. The middle of bounds that are further apart is no estimate.
FREQUENCY_KNOWN = 0.9  # a frequency is given once the states behind it hold this share of the unreliability


class OutageRate(NamedTuple):
    frequency: float  # outages a year
    unreliability: float  # of the states that it was summed over


@attrs.frozen
class Interval:
    """Its bounds never cross. Those of an exact one are equal, and may be off by the share `rounding`."""

    lower: float = 0.0
    upper: float = 1.0
    unreliability_lower: float = 0.0
    unreliability_upper: float = 1.0
    exact: bool = False
    outages: OutageRate | None = None
    rounding: float = 0.0

    def __attrs_post_init__(self) -> None:
        for lower, upper in ((self.unreliability_lower, self.unreliability_upper), (self.lower, self.upper)):
            if not lower <= upper:
                raise CrossedBoundsError(lower, upper)

    @property
    def frequency(self) -> float | None:
        """Outages a year: exact if the interval is, else approximate, and None while too little is known."""
        known = self.outages and (
            self.exact or self.outages.unreliability >= FREQUENCY_KNOWN * self.unreliability_upper
        )
        return max(self.outages.frequency, 0.0) + 0.0 if self.outages and known else None

    def with_frequency(self, frequency: float | None) -> "Interval":
        return attrs.evolve(
            self, outages=None if frequency is None else OutageRate(frequency, self.unreliability_lower)
        )

    @classmethod
    def summed(
        cls, worked: float, failed: float, undecided: float, rounding: float, frequency: float | None = None
    ) -> "Interval":
        if undecided:
            interval = cls.between(worked, worked + undecided, failed, failed + undecided, rounding)
        else:
            interval = cls.at(worked, failed, rounding)
        return interval.with_frequency(frequency)

    @classmethod
    def at(cls, reliability: float, unreliability: float, rounding: float = 0.0) -> "Interval":
        reliability = _clamp(reliability)
        unreliability = _clamp(unreliability)
        if unreliability < 0.5:  # the smaller of the two is the more precise
            reliability = 1 - unreliability
        else:
            unreliability = 1 - reliability
        return cls(reliability, reliability, unreliability, unreliability, exact=True, rounding=rounding)

    @classmethod
    def between(
        cls, worked: float, unfailed: float, failed: float, unworked: float, rounding: float
    ) -> "Interval":
        """Reliability from `worked` to `unfailed`, and unreliability from `failed` to `unworked`.

        Each may be off by the share `rounding`. That is counted before a complement is taken.
        """
        worked = at_least(worked, rounding)
        failed = at_least(failed, rounding)
        unfailed = at_most(unfailed, rounding)
        unworked = at_most(unworked, rounding)
        return cls(
            _clamp(max(worked, 1 - unworked - COMPLEMENT)),
            min(unfailed, 1 - failed + COMPLEMENT, 1.0),
            failed,
            min(unworked, 1 - worked + COMPLEMENT, 1.0),
        )

    def widened(self) -> "Interval":
        """Bounds that hold even the rounding of an exact value."""
        if not self.exact:
            return self
        ends = self.lower, self.upper, self.unreliability_lower, self.unreliability_upper
        return attrs.evolve(Interval.between(*ends, self.rounding), outages=self.outages)

    def __and__(self, other: "Interval") -> "Interval":
        if self.exact or other.exact:
            self.widened() & other.widened()  # raises if they contradict each other
            first, second = (self, other) if self.exact else (other, self)
            return second if second.exact and first.outages is None else first
        return Interval(
            max(self.lower, other.lower),
            min(self.upper, other.upper),
            max(self.unreliability_lower, other.unreliability_lower),
            min(self.unreliability_upper, other.unreliability_upper),
            outages=max(
                filter(None, (other.outages, self.outages)), key=lambda one: one.unreliability, default=None
            ),
        )

    @property
    def unreliability(self) -> tuple[float, float]:
        return self.unreliability_lower, self.unreliability_upper

    @property
    def width(self) -> float:
        return self.unreliability_upper - self.unreliability_lower

    def meets(self, tolerance: float | None) -> bool:
        return self.exact or (tolerance is not None and self.width <= tolerance * self.unreliability_lower)


def are_far_apart(lower: float, upper: float) -> bool:
    return upper - lower > FAR_APART * abs(lower)


def figure_of(lower: float, upper: float) -> float:
    """The one number that stands for proven bounds on a loss, where there are no samples.

    An upper bound is often loose by orders of magnitude, and a lower one seldom is.
    """
    return lower if are_far_apart(lower, upper) else (lower + upper) / 2


def _clamp(probability: float) -> float:
    return min(max(probability, 0.0), 1.0) + 0.0


@lru_cache(maxsize=64)  # the rows that a limit has left have equal bounds
def outward(bound: float, digits: int, is_upper: bool) -> str:
    """A bound rounded away from the value, so that it still holds."""
    rounded = Context(digits, ROUND_CEILING if is_upper else ROUND_FLOOR).plus(Decimal(bound))
    return f"{float(rounded):.{digits}g}"


def interval_text(lower: float, upper: float, digits: int) -> str:
    return f"{outward(lower, digits, is_upper=False)} to {outward(upper, digits, is_upper=True)}"


APART = Interval.at(0.0, 1.0).with_frequency(0.0)  # of terminals that nothing joins
