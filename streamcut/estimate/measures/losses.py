"""What is proven of an unreliability or, if the sinks have shares, of the share that is lost."""

import math
from collections.abc import Mapping
from contextlib import suppress
from functools import partial

from streamcut.base.budget import TOLERANCE, Budget
from streamcut.base.bulk import exhaust
from streamcut.base.errors import BudgetError
from streamcut.base.interval import Interval
from streamcut.estimate.prove.attempts import in_turns, narrow
from streamcut.estimate.prove.best_bounds import BestBounds, BestEffects
from streamcut.estimate.prove.node_bounds import BestOutages, decomposition_of, exact_seconds
from streamcut.estimate.prove.regions import by_regions
from streamcut.model.problem import Problem
from streamcut.sweep.sums import Effect, Sum
from streamcut.sweep.thresholds import Thresholds

Shares = Mapping[int, float]  # by sink


def summed(problem: Problem, shares: Shares | None, tolerance: float | None, budget: Budget) -> BestBounds:
    known = BestBounds(TOLERANCE if tolerance is None else tolerance)
    _narrow(problem, shares, known, budget, prefer_exact=not tolerance)
    return known


def summed_with_effects(
    problem: Problem, shares: Shares | None, tolerance: float | None, budget: Budget
) -> BestEffects:
    known = BestEffects(problem, TOLERANCE if tolerance is None else tolerance)
    _narrow(problem, shares, known, budget, prefer_exact=not tolerance)
    return known


def _narrow(
    problem: Problem, shares: Shares | None, known: BestBounds, budget: Budget, prefer_exact: bool
) -> None:
    if problem.components.rates:  # no frequency is wanted
        problem = problem.with_components(rates={})
    with budget.interruptible():
        if shares is None:
            exhaust(narrow(problem, known, budget, prefer_exact))
        else:
            _narrow_loss(problem, shares, known, budget)


def _narrow_loss(problem: Problem, shares: Shares, known: BestBounds, budget: Budget) -> None:
    reached = set(problem.reach(problem.sources))
    sinks = tuple(sink for sink in shares if sink in reached)
    if not sinks:
        lost = 1.0 if shares else 0.0
        known.take(Sum(Interval.at(1 - lost, lost), {}, exact_effects=True))
        return
    fed = problem.with_criterion(sinks=sinks)
    with suppress(BudgetError):
        sweep = decomposition_of(fed, budget, effects=True)
        if not sweep:
            known.take(_by_regions(fed, shares, known.tolerance, budget))
            return
        run = partial(sweep.loss, shares, known.wants_effects)
        if seconds := exact_seconds(sweep):
            with suppress(BudgetError):
                known.take(run(0, budget.allot(1, seconds)))
        passes = Thresholds().passes(partial(run, budget=budget), known.error_budget, budget)
        exhaust(in_turns([passes], known, budget))


def _by_regions(problem: Problem, shares: Shares, tolerance: float, budget: Budget) -> Sum:
    """Where no sweep fits. Of a component it knows only that its benefit is within the whole loss."""
    nodes = BestOutages(problem, tolerance)
    exhaust(in_turns([by_regions(problem, nodes, budget)], nodes, budget))
    lower = math.fsum(share * nodes.lower[sink] for sink, share in shares.items())
    upper = math.fsum(share * nodes.upper[sink] for sink, share in shares.items())
    chances = problem.components.known_chances()
    effects = {}
    for component in problem.components.failing:
        _, q = chances[component]
        most = min(upper / q, 1.0) if q else 1.0
        effects[component] = Effect((lower, most), (0.0, upper), (0.0, most))
    return Sum(Interval.between(0.0, 1.0, lower, upper, 0.0), effects)
