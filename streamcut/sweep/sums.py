"""What a sweep proves."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from streamcut.base.chance import Chance
from streamcut.base.errors import CrossedBoundsError
from streamcut.base.interval import COMPLEMENT, Interval
from streamcut.base.rounding import Range, around, at_least, at_most


class Effect(NamedTuple):
    """The unreliability with an element failed and with it working, and their difference."""

    if_failed: Range
    if_working: Range
    birnbaum: Range

    @classmethod
    def at(cls, if_failed: float, if_working: float, birnbaum: float, error: float = 0.0) -> "Effect":
        """Of sums that left nothing out. `error` is what rounding may have done to their difference."""
        return cls((if_failed, if_failed), (if_working, if_working), around(birnbaum, error))

    def from_below(self, rounding: float) -> "Effect":
        """What it proves of a network that is less reliable."""
        failed = at_least(self.if_failed[0], rounding)
        working = at_least(self.if_working[0], rounding)
        return Effect((failed, 1.0), (working, 1.0), (0.0, 1.0))

    def from_above(self, rounding: float) -> "Effect":
        failed = at_most(self.if_failed[1], rounding)
        working = at_most(self.if_working[1], rounding)
        return Effect((0.0, failed), (0.0, working), (0.0, 1.0))

    def __and__(self, other: "Effect") -> "Effect":
        failed = _common(self.if_failed, other.if_failed)
        working = _common(self.if_working, other.if_working)
        birnbaum = failed[0] - working[1], failed[1] - working[0]
        return Effect(failed, working, _common(_common(self.birnbaum, other.birnbaum), birnbaum))


def _common(one: Range, other: Range) -> Range:
    lower = one[0] if one[0] > other[0] else other[0]
    upper = one[1] if one[1] < other[1] else other[1]
    if lower > upper:
        raise CrossedBoundsError(lower, upper)
    return lower, upper


class Sum(NamedTuple):
    interval: Interval
    effects: Mapping[int, Effect] | None = None
    exact_effects: bool = False  # nothing was left out, though a Birnbaum measure may have cancelled
    others: Effect | None = None  # of the components that are not among the effects, if they have any
    gap: float = 0  # the mass that was skipped, as it bears on what was asked
    rounding: float = 0  # the share by which the sums of exact effects may be off


def effect_between(sums: Sequence[float], gaps: Range | None, by_failure: bool, rounding: float) -> Effect:
    """From the least chances to fail and to work, first with a component failed and then with it working.

    `gaps` bound what each of the two leaves out, or are None if the sums are exact. Birnbaum's measure is
    taken from the smaller sums.
    """
    fails_without, works_without, fails_with, works_with = sums
    birnbaum = max(fails_without - fails_with if by_failure else works_with - works_without, 0.0)
    error = rounding * (fails_without + fails_with if by_failure else works_with + works_without)
    if gaps is None:
        return Effect.at(fails_without, fails_with, birnbaum, error)
    without, with_it = (
        min(at_most(gap, rounding), 1 - at_least(settled, rounding) + COMPLEMENT)
        for gap, settled in zip(gaps, (fails_without + works_without, fails_with + works_with), strict=True)
    )
    unsure = without + with_it + error
    return Effect(
        (at_least(fails_without, rounding), at_most(fails_without + without, rounding)),
        (at_least(fails_with, rounding), at_most(fails_with + with_it, rounding)),
        (max(birnbaum - unsure, 0.0), birnbaum + unsure),
    )


def level_gaps(skipped: float, masses: Sequence[float]) -> Range:
    """What the skipped mass may hide, given a component's lowest level and given its top."""
    low, top = (skipped / mass if mass else math.inf for mass in (masses[0], masses[-1]))
    return low, top


def widest_gap(effects: Mapping[int, Effect]) -> float:
    return max((upper - lower for _, _, (lower, upper) in effects.values()), default=0.0) / 2


def failure_rates(chances: Sequence[Chance], frequencies: Sequence[float] | None) -> float:
    """The sum of the components' failures in a year of working."""
    return sum(frequency / p for (p, _), frequency in zip(chances, frequencies or (), strict=False) if p)
