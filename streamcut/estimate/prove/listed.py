"""The sums for a system that is only a list of cuts: its unreliability, its outages and each effect."""

from collections.abc import Iterator

from streamcut.base.budget import Budget
from streamcut.base.interval import Interval
from streamcut.base.rounding import at_least, at_most
from streamcut.estimate.prove.best_bounds import BestBounds
from streamcut.estimate.prove.union import Union, union_of_the_list
from streamcut.model.problem import Problem
from streamcut.sweep.sums import Effect, Sum, level_gaps


def narrow_listed(problem: Problem, known: BestBounds, budget: Budget, prefer_exact: bool) -> Iterator[None]:
    union = union_of_the_list(problem, budget)
    frequencies = problem.components.frequencies
    # Each pass is narrower than the last, and `known` says when that is enough.
    for interval in union.intervals(0, budget):
        effects = _effects(union, interval)
        if frequencies and interval.exact:
            outages = (frequencies[component] * effect.birnbaum[0] for component, effect in effects.items())
            interval = interval.with_frequency(sum(outages))
        known.take(Sum(interval, effects, exact_effects=interval.exact))
        yield
        if known.is_enough():
            return


def _effects(union: Union, interval: Interval) -> dict[int, Effect]:
    effects = {}
    rounding = 2 * union.rounding
    for component, (if_failed, if_working, passing) in zip(union.order, union.family.effects(), strict=True):
        birnbaum = max(if_failed - if_working, 0.0)
        error = rounding * (if_failed + if_working)
        if_failed += passing
        if_working += passing
        if interval.exact:
            effects[component] = Effect.at(if_failed, if_working, birnbaum, error)
            continue
        p, q = union.chances[component]
        hidden_if_failed, hidden_if_working = level_gaps(at_most(union.gap, rounding), (q, p))
        effects[component] = Effect(
            (at_least(if_failed, rounding), min(at_most(if_failed + hidden_if_failed, rounding), 1.0)),
            (at_least(if_working, rounding), min(at_most(if_working + hidden_if_working, rounding), 1.0)),
            (max(birnbaum - error - hidden_if_working, 0.0), min(birnbaum + error + hidden_if_failed, 1.0)),
        )
    return effects
