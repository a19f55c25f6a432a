"""Each measure's value, and every component's effect on it.

SAIDI and the lost load are a scale times a probability: that a customer, or a unit of load, is without
supply.
"""

import math
from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple

from streamcut.base.budget import Budget
from streamcut.base.interval import figure_of
from streamcut.base.rounding import Range
from streamcut.estimate.measures.cancelled import with_all_digits
from streamcut.estimate.measures.interruptions import interruptions, plain_reduction
from streamcut.estimate.measures.losses import summed, summed_with_effects
from streamcut.estimate.measures.stages import users_effects
from streamcut.estimate.services.traffic import lost_traffic
from streamcut.model.criteria import Traffic
from streamcut.model.problem import Problem
from streamcut.pose import engines
from streamcut.pose.faults import Faults
from streamcut.pose.reduction import Reduction, reduced
from streamcut.pose.served import brief_faults, served_nodes, sink_weights, with_sources_served
from streamcut.sweep.sums import Effect


class Wanted(NamedTuple):
    tolerance: float | None = None
    effects: bool = False
    all_digits: bool = False  # even of the effects that are too small beside the measure to change a choice


class Measured(NamedTuple):
    bounds: Range
    exact: bool
    stopped: str | None  # the limit that left the bounds wider than the tolerance
    scale: float  # the measure if everything is lost
    effects: Mapping[int, Effect]  # by component of the user's, over the scale
    exposures: Sequence[float]  # what each Birnbaum importance multiplies: a chance to fail, or a frequency
    missing: Sequence[str] | None = None  # the services that are proven to miss their target, if any has one

    @property
    def value(self) -> float:
        return figure_of(*self.bounds)


class _Lowered(NamedTuple):
    """The user's problem as the engines take it."""

    faults: Faults
    swept: Problem
    reduction: Reduction | None  # where there are devices
    shares: Mapping[int, float] | None = None  # by sink, of the total weight
    total: float = 1.0


def unreliability(problem: Problem, wanted: Wanted, budget: Budget) -> Measured:
    faults = Faults(problem)
    reduction = reduced(faults) if engines.has_devices(problem) else None
    return _measured(
        _Lowered(faults, reduction.problem if reduction else problem, reduction), 1, wanted, budget
    )


def lost_share(problem: Problem, weight: str, hours: float, wanted: Wanted, budget: Budget) -> Measured:
    """Of the "customers" or the "load", times the hours."""
    return _measured(_weighed(problem, weight), hours, wanted, budget)


def saifi(problem: Problem, wanted: Wanted, budget: Budget) -> Measured:
    faults, swept, reduction, shares, total = _weighed(problem, "customers")
    sum_of = partial(summed_with_effects, shares=shares, tolerance=wanted.tolerance, budget=budget)
    reduction = reduction or plain_reduction(faults, swept)
    (lower, upper), effects, known = interruptions(problem, reduction, sum_of, wanted.effects)
    stopped = None if known.is_enough() else budget.spent_limit
    frequencies = problem.components.frequencies or ()
    return Measured((total * lower, total * upper), known.exact, stopped, total, effects, frequencies)


def traffic(problem: Problem, wanted: Wanted, budget: Budget) -> Measured:
    sum_of = partial(summed_with_effects, tolerance=wanted.tolerance, budget=budget)
    lost = lost_traffic(problem, wanted.tolerance, budget, sum_of if wanted.effects else None)
    stopped = None if lost.is_enough else budget.spent_limit
    return Measured(
        lost.bounds, lost.exact, stopped, 1.0, lost.effects, _chances_to_fail(problem), lost.missing
    )


def missing(problem: Problem, wanted: Wanted, budget: Budget) -> Measured:
    """Their number, plus under a half for the share of the traffic that is lost. So that breaks ties."""
    lost = lost_traffic(problem, wanted.tolerance, budget, None)
    assert lost.missing is not None and isinstance(problem.criterion, Traffic)
    volume = math.fsum(service.volume for service in problem.criterion.services) or 1
    least, most = (min(bound / volume, 1.0) / 2 for bound in lost.bounds)
    bounds = len(lost.missing) + least, len(lost.missing) + lost.in_doubt + most
    stopped = None if lost.is_enough else budget.spent_limit
    return Measured(bounds, lost.exact, stopped, 1.0, {}, (), lost.missing)


def _weighed(problem: Problem, weight: str) -> _Lowered:
    faults = Faults(problem)
    reduction = None
    places: Mapping[int, int | None]
    if engines.has_devices(problem):
        reduction = reduced(faults, served_nodes(problem), problem.components.longest_momentary)
        swept = reduction.problem
        places = dict(enumerate(reduction.wiring.places))
    else:
        swept, places = with_sources_served(faults)
    weights = sink_weights(problem, places, weight)
    total = math.fsum(weights.values())
    return _Lowered(faults, swept, reduction, {sink: own / total for sink, own in weights.items()}, total)


def _measured(lowered: _Lowered, hours: float, wanted: Wanted, budget: Budget) -> Measured:
    effects: Mapping[int, Effect] = {}
    if wanted.effects:
        found = summed_with_effects(lowered.swept, lowered.shares, wanted.tolerance, budget)
        effects = found.effects
        if found.exact and wanted.all_digits:
            effects = with_all_digits(lowered.swept, lowered.shares, effects, budget)
        effects = _of_the_user(lowered, effects, found.interval.unreliability, found.exact)
        interval = found.interval
        exact = found.exact
        is_enough = found.is_enough()
    else:
        known = summed(lowered.swept, lowered.shares, wanted.tolerance, budget)
        interval = known.interval
        exact = known.interval.exact
        is_enough = known.is_enough()
    scale = lowered.total * hours
    bounds = scale * interval.unreliability_lower, scale * interval.unreliability_upper
    stopped = None if is_enough else budget.spent_limit
    return Measured(bounds, exact, stopped, scale, effects, _chances_to_fail(lowered.faults.problem))


def _of_the_user(
    lowered: _Lowered, effects: Mapping[int, Effect], bounds: Range, exact: bool
) -> dict[int, Effect]:
    """The effects by component of the user's, from those by component of the swept problem."""
    problem = lowered.faults.problem
    if lowered.reduction:
        return users_effects(problem, lowered.reduction, effects, bounds, exact)
    components = problem.components
    added_arcs = lowered.swept.arc_count - problem.arc_count
    found = {
        component: effects[components.after_adding(added_arcs, component)] for component in components.failing
    }
    if lowered.shares is not None:  # an index of supply counts no momentary outage
        found |= dict.fromkeys(brief_faults(problem), Effect(bounds, bounds, (0.0, 0.0)))
    return found


def _chances_to_fail(problem: Problem) -> list[float]:
    return [q for _, q in problem.components.known_chances()]
