"""The choice of method: a short list of attempts, each of which proves more the longer it runs."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any, Protocol

from streamcut.base import tuning
from streamcut.base.budget import TOLERANCE, Budget
from streamcut.base.bulk import exhaust
from streamcut.base.errors import BudgetError
from streamcut.base.interval import APART, Interval
from streamcut.estimate.prove import demand, minors
from streamcut.estimate.prove.best_bounds import BestBounds
from streamcut.estimate.prove.bounds import LikeliestCuts, likeliest_cuts
from streamcut.estimate.prove.detours import narrow_short
from streamcut.estimate.prove.factoring import by_factoring
from streamcut.estimate.prove.listed import narrow_listed
from streamcut.model.problem import Problem
from streamcut.pose import engines
from streamcut.sweep.demand import demand_sweep
from streamcut.sweep.sums import Sum
from streamcut.sweep.sweeps import Sweeps
from streamcut.sweep.thresholds import Thresholds

Attempt = Iterator[Sum | None]  # a None only gives the others a turn

TURN_WORK = 2e-6  # so that no turn is free


class Wait(float):
    """Seconds that an attempt counts as its own work, so that the others go first."""


class Goal(Protocol):
    def take(self, result: Any) -> None: ...
    def gap(self) -> float: ...
    def is_enough(self) -> bool: ...


def narrow(problem: Problem, known: BestBounds, budget: Budget, prefer_exact: bool) -> Iterator[None]:
    """Add to what is known until that is enough, or nothing more fits the budget. Yield after each step."""
    if problem.apart:
        known.take(Sum(APART, {}, exact_effects=True))
        return
    with suppress(BudgetError):
        yield from _BY_ENGINE[engines.SUMMING.engine_for(problem)](problem, known, budget, prefer_exact)


def _by_sweeps(problem: Problem, known: BestBounds, budget: Budget, prefer_exact: bool) -> Iterator[None]:
    sweeps = Sweeps(problem, budget, known.wants_effects)
    skipping = _by_skipping(sweeps, known, budget)
    attempts: list[Any] = [
        skipping if attempt is _by_skipping else attempt(sweeps, known, budget) for attempt in BOUNDING
    ]
    if prefer_exact or not sweeps.is_small or sweeps.cycles < 2 * tuning.PLANAR_CYCLES:
        yield from _exactly(sweeps, known, budget, prefer_exact, skipping)
    else:  # the bounds may meet the tolerance before a sweep is even planned
        attempts.append(_in_due_course(sweeps, budget))
    head_start = 0.0
    if sweeps.is_treelike:  # there skipping nearly always wins, so it need not share its time
        head_start = min(tuning.SKIPPING_ALONE * problem.arc_count, tuning.LARGE_EXACT_SECONDS)
    yield from in_turns([skipping], known, budget.allot(1 / 2, head_start))
    yield from in_turns(attempts, known, budget)


def _exactly(
    sweeps: Sweeps, known: BestBounds, budget: Budget, prefer_exact: bool, skipping: Attempt
) -> Iterator[None]:
    """Where the plan says that it fits. Half of the time is kept in case the plan is wrong."""
    if chosen := sweeps.worthwhile(prefer_exact):
        sweep, seconds = chosen
        if sweeps.seconds(sweep) > tuning.LARGE_EXACT_SECONDS:
            if not prefer_exact:
                return
            with suppress(BudgetError):  # first something to show
                known.take(next(skipping, None) or Sum(Interval()))
            yield
        with suppress(BudgetError):
            known.take(sweeps.exact(sweep, budget.allot(1 / 2, seconds)))
        yield


def _in_due_course(sweeps: Sweeps, budget: Budget) -> Iterator[Sum | Wait]:
    """The exact sweep, once each of the bounds has had a good share of the work that it takes."""
    yield Wait(tuning.LOOSE_EXACT_SECONDS / 4)
    yield Wait(0 if sweeps.planar else tuning.NO_SEARCH_SECONDS / 4)
    if chosen := sweeps.worthwhile(prefer_exact=True):
        yield Wait(sweeps.seconds(chosen[0]) / 2)
        yield sweeps.exact(chosen[0], budget)


def _by_structure(problem: Problem, known: BestBounds, budget: Budget, prefer_exact: bool) -> Iterator[None]:
    known.take(by_factoring(problem, known.wants_effects, budget))
    yield


def _for_a_demand(problem: Problem, known: BestBounds, budget: Budget, prefer_exact: bool) -> Iterator[None]:
    # Boxes, which need next to no memory and serve any width.
    attempts = [
        demand.passes(
            problem, partial(demand.by_boxes, problem), known.wants_effects, known.error_budget, budget
        )
    ]
    if sweep := demand_sweep(problem, budget):
        # The sweep with unlikely states skipped: first for something to show, and then if exact does not fit.
        skipping = demand.passes(problem, sweep.sum, known.wants_effects, known.error_budget, budget)
        with suppress(BudgetError):
            known.take(next(skipping))
        yield
        seconds = tuning.LARGE_EXACT_SECONDS if prefer_exact else tuning.NO_SEARCH_SECONDS
        seconds = math.inf if prefer_exact and sweep.width <= tuning.NARROW_DEMAND else seconds
        with suppress(BudgetError):
            known.take(
                demand.summed(problem, sweep.sum, 0, known.wants_effects, budget.allot(1 / 2, seconds))
            )
        attempts.insert(0, skipping)
    yield from in_turns(attempts, known, budget)


_BY_ENGINE = {
    engines.DECOMPOSITION: _by_sweeps,
    engines.FLOWS: _for_a_demand,
    engines.DETOURS: narrow_short,
    engines.FAMILY: narrow_listed,
    engines.STRUCTURE: _by_structure,
}


def swept_for_frequency(problem: Problem, budget: Budget) -> Interval:
    """For the methods that take cuts, which find no frequency. It is exact if a sweep fits."""
    known = BestBounds(TOLERANCE)
    if problem.components.frequencies:
        exhaust(narrow(problem, known, budget, prefer_exact=True))
    return known.interval


def _by_paths_and_cuts(sweeps: Sweeps, known: BestBounds, budget: Budget) -> Attempt:
    """Disjoint paths and the likeliest cuts need next to no memory, and serve the densest network."""
    if not known.wants_effects:
        yield from map(
            Sum,
            likeliest_cuts(
                LikeliestCuts(sweeps.problem, budget=budget), budget.allot(1, tuning.CUTS_SECONDS)
            ),
        )


def _by_skipping(sweeps: Sweeps, known: BestBounds, budget: Budget) -> Attempt:
    return sweeps.skipping(
        known.error_budget, Thresholds.starting_for(sweeps.problem.items.chances_below), budget
    )


def _by_dropping(sweeps: Sweeps, known: BestBounds, budget: Budget) -> Attempt:
    """The frontier sweep with its likeliest states, for a lattice where failures are common."""
    if not known.wants_effects:
        yield from sweeps.dropping(budget)


def _by_minors(attempt: Callable[[Problem, BestBounds, Budget], Attempt]) -> Callable[..., Attempt]:
    """For a network that has no narrow decomposition."""
    return lambda sweeps, known, budget: attempt(sweeps.problem, known, budget)


BOUNDING: list[Callable[[Sweeps, BestBounds, Budget], Attempt]] = [
    _by_paths_and_cuts,
    _by_skipping,
    *map(_by_minors, (minors.from_below, minors.by_bypasses, minors.by_bands)),
    _by_dropping,
]


def in_turns(attempts: list[Any], known: Goal, budget: Budget) -> Iterator[None]:
    """The attempt that has had the least work goes next, so those that help get the most."""
    spent = dict.fromkeys(attempts, 0.0)
    price = dict.fromkeys(attempts, 1)
    while spent and not known.is_enough() and not budget.expired:
        attempt = min(spent, key=spent.__getitem__)
        started = budget.work.done
        before = known.gap()
        try:
            result = next(attempt)
        except (StopIteration, BudgetError):
            del spent[attempt]
            continue
        if isinstance(result, Wait):
            spent[attempt] = spent[attempt] + result
            result = None
        if result:
            known.take(result)
            price[attempt] = 1 if known.gap() < tuning.HELPFUL_STEP * before else tuning.UNHELPFUL_COST
        spent[attempt] += (budget.work.done - started + TURN_WORK) * price[attempt]
        if result:
            yield
