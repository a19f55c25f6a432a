"""The reliability where a path counts only if it is short: passes that drop ever less."""

import math
from collections.abc import Iterator

from streamcut.base.budget import Budget
from streamcut.base.chance import Chance
from streamcut.base.interval import Interval
from streamcut.base.rounding import rounding_of
from streamcut.estimate.prove.best_bounds import BestBounds
from streamcut.kernels.detours import Detours
from streamcut.model.components import Components
from streamcut.model.criteria import ShortPath
from streamcut.model.problem import Problem
from streamcut.model.ways import Ways
from streamcut.sweep.sums import Effect, Sum

FIRST_THRESHOLD = 1e-6  # the chance below which a state is dropped, once the exact pass has not fitted
STEP_WORK = 1e-6
EXACT_STEPS = 1_000_000  # that a single question may spend on trying to drop nothing
ALL = 1 << 62


def narrow_short(problem: Problem, known: BestBounds, budget: Budget, prefer_exact: bool) -> Iterator[None]:
    criterion = problem.criterion
    assert isinstance(criterion, ShortPath)
    ways = Ways(problem.components, criterion.limits.need_lengths)
    detours = ways.aimed(problem.sources, problem.sinks, criterion.limits)
    yield from passes(detours, problem.components, known, budget, EXACT_STEPS if prefer_exact else 1000)


def passes(
    detours: Detours, components: Components, known: BestBounds, budget: Budget, exact_steps: int
) -> Iterator[None]:
    chances = components.known_chances()
    threshold = 0.0
    most = exact_steps
    while not (known.is_enough() or budget.expired):
        worked, failed, dropped, slopes = detours.sum(chances, threshold, most, lambda: budget.expired)
        budget.spend(STEP_WORK * detours.steps)
        rounding = rounding_of(4, len(chances)) + 2e-16 * detours.steps
        rates = components.frequencies
        frequency = (
            math.fsum(rates[component] * slope for component, slope in slopes.items()) if rates else None
        )
        interval = Interval.summed(worked, failed, dropped, rounding, frequency)
        effects = None
        if known.wants_effects:
            effects = {}
            for component in components.failing:
                slope = slopes.get(component, 0.0)
                if detours.is_whole:
                    effects[component] = _exact_effect(chances[component], failed, slope)
                else:
                    effects[component] = _bounded_effect(chances[component], failed, slope, dropped, rounding)
        known.take(Sum(interval, effects, exact_effects=detours.is_whole))
        yield
        if most == ALL and not threshold:
            return
        threshold = FIRST_THRESHOLD if most < ALL else _lowered(threshold, known, failed, dropped)
        most = ALL


def _exact_effect(chance: Chance, failed: float, slope: float) -> Effect:
    p, q = chance
    return Effect.at(failed + p * slope, max(failed - q * slope, 0.0), max(slope, 0.0))


def _bounded_effect(chance: Chance, failed: float, slope: float, dropped: float, rounding: float) -> Effect:
    """All that was dropped may lie where this component has failed, or all where it works."""
    p, q = chance
    slack = rounding * (failed + abs(slope))
    above = (dropped / q if q else 1.0) + slack
    below = (dropped / p if p else 1.0) + slack
    if_failed = failed + p * slope
    if_working = failed - q * slope
    return Effect(
        (max(if_failed - slack, 0.0), min(if_failed + above, 1.0)),
        (max(if_working - slack, 0.0), min(if_working + below, 1.0)),
        (max(slope - below, 0.0), min(slope + above, 1.0)),
    )


def _lowered(threshold: float, known: BestBounds, failed: float, dropped: float) -> float:
    """The next pass's threshold. What is dropped falls about as the threshold does."""
    if threshold <= 1e-300:
        return 0.0
    allowed = known.error_budget()
    if known.wants_effects:
        allowed *= 0.01  # an effect divides what is dropped by a chance
    aim = allowed / dropped if dropped and failed else 0
    return threshold * min(max(aim, 1e-4), 0.1)
