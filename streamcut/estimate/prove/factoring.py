"""The reliability from a criterion's structure function alone, by deciding one component at a time.

It takes exponential time, and lets a new criterion work before any kernel knows of it.
"""

from fractions import Fraction

from streamcut.base.budget import Budget
from streamcut.base.interval import Interval
from streamcut.base.rounding import rounding_of
from streamcut.model.problem import Problem
from streamcut.pose import engines
from streamcut.sweep.sums import Effect, Sum


def by_factoring(problem: Problem, wants_effects: bool, budget: Budget) -> Sum:
    engines.STRUCTURE.check(problem)
    components = problem.components
    everything = list(components.failing)
    # In fractions, so that no difference cancels. The smaller of two chances has the more digits.
    failures = [Fraction(q) if q < p else 1 - Fraction(p) for p, q in components.known_chances()]

    def unreliability(failed: list[int], open_: list[int]) -> Fraction:
        budget.check()
        if not problem.works_without(failed):
            return Fraction(1)
        if problem.works_without(failed + open_):
            return Fraction(0)
        q = failures[open_[0]]
        rest = open_[1:]
        return (1 - q) * unreliability(failed, rest) + q * unreliability([*failed, open_[0]], rest)

    effects = {}
    if wants_effects or components.frequencies:
        for component in everything:
            others = [other for other in everything if other != component]
            if_failed = unreliability([component], others)
            if_working = unreliability([], others)
            effects[component] = Effect.at(float(if_failed), float(if_working), float(if_failed - if_working))
    rates = components.frequencies
    frequency = (
        sum(rates[component] * effect.birnbaum[0] for component, effect in effects.items()) if rates else None
    )
    failed = unreliability([], everything)
    interval = Interval.summed(
        float(1 - failed), float(failed), 0, rounding_of(1, len(everything)), frequency
    )
    return Sum(interval, effects, exact_effects=True)
