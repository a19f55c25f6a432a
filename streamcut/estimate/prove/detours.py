"""The reliability where a path counts only if it is short: passes that drop ever less."""

import math
from collections.abc import Iterator

from streamcut.base.budget import Budget
from streamcut.base.interval import Interval
from streamcut.base.rounding import rounding_of
from streamcut.estimate.prove.best_bounds import BestBounds
from streamcut.kernels.detours import Detours
from streamcut.model.components import Components
from streamcut.model.criteria import ShortPath
from streamcut.model.problem import Problem
from streamcut.model.ways import Ways
from streamcut.sweep.sums import Effect, Sum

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
    detours: Detours, own: Components, known: BestBounds, budget: Budget, exact_steps: int
) -> Iterator[None]:
    chances = own.known_chances()
    threshold, most = 0.0, exact_steps
    while not (known.is_enough() or budget.expired):
        worked, failed, dropped, slopes = detours.sum(chances, threshold, most, lambda: budget.expired)
        budget.spend(STEP_WORK * detours.steps)
        rounding = rounding_of(4, len(chances)) + 2e-16 * detours.steps
        rates = own.frequencies
        frequency = math.fsum(rates[one] * slope for one, slope in slopes.items()) if rates else None
        interval = Interval.summed(worked, failed, dropped, rounding, frequency)
        effects = {}
        for one in own.failing if known.wants_effects else ():
            (p, q), slope = chances[one], slopes.get(one, 0.0)
            if detours.is_whole:
                effects[one] = Effect.at(failed + p * slope, max(failed - q * slope, 0.0), max(slope, 0.0))
                continue
            slack = rounding * (failed + abs(slope))
            above, below = ((dropped / chance if chance else 1.0) + slack for chance in (q, p))
            effects[one] = Effect(
                (max(failed + p * slope - slack, 0.0), min(failed + p * slope + above, 1.0)),
                (max(failed - q * slope - slack, 0.0), min(failed - q * slope + below, 1.0)),
                (max(slope - below, 0.0), min(slope + above, 1.0)),
            )
        known.take(Sum(interval, effects if known.wants_effects else None, exact_effects=detours.is_whole))
        yield
        if most == ALL and not threshold:
            return
        # What is dropped falls about as the threshold does.
        aim = (
            known.error_budget() * (0.01 if known.wants_effects else 1) / dropped if dropped and failed else 0
        )
        threshold = 1e-6 if most < ALL else threshold * min(max(aim, 1e-4), 0.1) * (threshold > 1e-300)
        most = ALL
