"""The sums for a demand, by a sweep or by boxes."""

import math
from collections.abc import Callable, Iterator

from streamcut.base.budget import Budget
from streamcut.base.interval import Interval
from streamcut.base.rounding import DIGITS, rounding_of
from streamcut.estimate.kernels.boxes import Boxes
from streamcut.model.problem import Problem
from streamcut.sweep.sums import Sum, effect_between, level_gaps, widest_gap
from streamcut.sweep.thresholds import Thresholds

FIRST = 1e-4  # threshold. Levels spread the mass thinly, so even this one is work.

Pass = Callable[[float, bool, Budget], Sum]


def by_boxes(problem: Problem, threshold: float, wants_effects: bool, budget: Budget) -> Sum:
    run = Boxes(
        problem.levels.new_flow(),
        problem.levels.units,
        problem.levels.masses,
        problem.levels.wanted,
        threshold,
        wants_effects,
        budget,
    )
    rounding = rounding_of(run.roundings(), len(problem.levels.masses))
    interval = Interval.summed(run.worked, run.failed, run.skipped, rounding)
    if not wants_effects:
        return Sum(interval, gap=run.skipped)
    effects = {}
    whole = not run.skipped and all(all(masses) for masses in problem.levels.masses)
    for component, masses in enumerate(problem.levels.masses):
        gaps = None if whole else level_gaps(run.skipped, masses)
        effects[component] = effect_between(run.effect(component), gaps, run.failed < run.worked, rounding)
    return Sum(interval, effects, whole, gap=widest_gap(effects), rounding=rounding)


def summed(problem: Problem, run: Pass, threshold: float, wants_effects: bool, budget: Budget) -> Sum:
    """With the frequency, which is each component's own times its Birnbaum importance."""
    result = run(threshold, wants_effects or bool(problem.components.frequencies), budget)
    if not problem.components.frequencies:
        return result
    lower, upper = (
        math.fsum(
            problem.components.frequencies[component] * effect.birnbaum[end]
            for component, effect in (result.effects or {}).items()
        )
        for end in (0, 1)
    )
    if result.interval.exact and upper - lower > DIGITS * lower:
        return result  # rounding, or a level that never occurs, hid an effect: it must not pass for exact
    return result._replace(interval=result.interval.with_frequency((lower + upper) / 2))


def passes(
    problem: Problem, run: Pass, wants_effects: bool, error_budget: Callable[[], float], budget: Budget
) -> Iterator[Sum]:
    return Thresholds(FIRST, time_power=0.8).passes(
        lambda threshold: summed(problem, run, threshold, wants_effects, budget), error_budget, budget
    )
