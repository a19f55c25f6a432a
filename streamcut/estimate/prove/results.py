"""From a proven interval to the `Estimate` that the user gets."""

import math

import attrs

from streamcut.base.interval import Interval, are_far_apart, figure_of
from streamcut.base.notes import Note, lower_bound_note
from streamcut.base.rounding import ABOVE_UNDERFLOW, DIGITS, UNDERFLOW
from streamcut.model.data import YEAR
from streamcut.model.estimate import Estimate, Sampled
from streamcut.model.problem import Problem


def estimate_of(
    interval: Interval, problem: Problem, method: str, cuts: int | None = None, stopped: str | None = None
) -> Estimate:
    interval = _above_underflow(interval, problem)
    bounds = interval.unreliability_lower, interval.unreliability_upper
    middle = (interval.lower + interval.upper) / 2
    estimate = Estimate(
        method=method,
        exact=interval.exact,
        reliability=interval.upper if are_far_apart(*bounds) else middle,
        unreliability=figure_of(*bounds),
        lower=interval.lower,
        upper=interval.upper,
        unreliability_lower=interval.unreliability_lower,
        unreliability_upper=interval.unreliability_upper,
        cuts=cuts,
        stopped=stopped,
        **problem.question(),
    )
    return with_frequency(estimate, interval) if problem.components.frequencies else estimate


def interval_of(estimate: Estimate) -> Interval:
    """What it has proven, to be narrowed further."""
    ends = estimate.lower, estimate.upper, estimate.unreliability_lower, estimate.unreliability_upper
    return Interval(*ends, exact=estimate.exact, rounding=DIGITS if estimate.exact else 0.0)


def with_unlisted(held: Interval, unlisted: float) -> Interval:
    """From the chance that some listed cut has failed, if the other cuts add at most so much."""
    held = held.widened()
    upper = min(held.unreliability_upper + unlisted, 1.0)
    return Interval.between(0.0, held.upper, held.unreliability_lower, upper, 0.0)


def _above_underflow(interval: Interval, problem: Problem) -> Interval:
    """A chance that is too small for a float is neither 0 nor exact."""
    components = problem.components
    if interval.unreliability_upper < UNDERFLOW and not problem.works_without(components.fallible):
        return Interval(math.nextafter(1, 0), 1.0, 0.0, ABOVE_UNDERFLOW)
    if interval.upper < UNDERFLOW:
        chances = components.known_chances()
        if problem.works_without(
            [component for component in components.failing if not chances[component][0]]
        ):
            return Interval(0.0, ABOVE_UNDERFLOW, math.nextafter(1, 0), 1.0)
    return interval


def with_frequency(estimate: Estimate, swept: Interval) -> Estimate:
    """An exact estimate takes only an exact frequency."""
    frequency = swept.frequency
    if frequency is None or (estimate.exact and not swept.exact):
        return estimate
    downtime = figure_of(swept.unreliability_lower, swept.unreliability_upper) * YEAR
    return attrs.evolve(estimate, frequency=frequency, duration=downtime / frequency if frequency else None)


def with_sampled(estimate: Estimate, sampled: Sampled | None) -> Estimate:
    """The sampled figure is taken, and stays within what is proven. Samples that saw no failure give none."""
    if sampled is None or estimate.exact or not sampled.unreliability:
        return attrs.evolve(estimate, sampled=sampled)
    figure = min(max(sampled.unreliability, estimate.unreliability_lower), estimate.unreliability_upper)
    reliability = min(max(1 - figure, estimate.lower), estimate.upper)
    return attrs.evolve(estimate, reliability=reliability, unreliability=figure, sampled=sampled)


def with_notes(estimate: Estimate, notes: tuple[Note, ...]) -> Estimate:
    """The notes on its problem, and what its figure is if that is no estimate."""
    if estimate._is_only_bounded:
        notes = (*notes, lower_bound_note("the unreliability"))
    return attrs.evolve(estimate, notes=notes)
