"""From a proven interval to the `Estimate` that the user gets."""

import attrs

from streamcut.base.interval import Interval
from streamcut.model.data import YEAR
from streamcut.model.estimate import Estimate, Sampled
from streamcut.model.problem import Problem


def estimate_of(
    interval: Interval, problem: Problem, method: str, cuts: int | None = None, stopped: str | None = None
) -> Estimate:
    estimate = Estimate(
        method=method,
        exact=interval.exact,
        reliability=(interval.lower + interval.upper) / 2,
        unreliability=(interval.unreliability_lower + interval.unreliability_upper) / 2,
        lower=interval.lower,
        upper=interval.upper,
        unreliability_lower=interval.unreliability_lower,
        unreliability_upper=interval.unreliability_upper,
        cuts=cuts,
        stopped=stopped,
        **problem.question(),
    )
    return with_frequency(estimate, interval) if problem.components.frequencies else estimate


def with_frequency(estimate: Estimate, swept: Interval) -> Estimate:
    """An exact estimate takes only an exact frequency."""
    frequency = swept.frequency
    if frequency is None or (estimate.exact and not swept.exact):
        return estimate
    downtime = (swept.unreliability_lower + swept.unreliability_upper) / 2 * YEAR
    return attrs.evolve(estimate, frequency=frequency, duration=downtime / frequency if frequency else None)


def with_sampled(estimate: Estimate, sampled: Sampled | None) -> Estimate:
    """The sampled figure takes the place of the middle, and stays within what is proven.

    Beside a proof, samples that saw no failure give no figure.
    """
    if sampled is None or estimate.exact or not (sampled.unreliability or estimate.method == "sample"):
        return attrs.evolve(estimate, sampled=sampled)
    figure = min(max(sampled.unreliability, estimate.unreliability_lower), estimate.unreliability_upper)
    reliability = min(max(1 - figure, estimate.lower), estimate.upper)
    return attrs.evolve(estimate, reliability=reliability, unreliability=figure, sampled=sampled)
