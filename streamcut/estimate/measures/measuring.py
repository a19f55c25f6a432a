"""What `importance` and `improve` measure: the unreliability, SAIDI, the lost load or SAIFI.

SAIDI and the lost load are a scale times a probability: that a customer, or a unit of load, is without
supply.
"""

import math
from collections import deque
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from streamcut.base.budget import TOLERANCE, Budget
from streamcut.base.errors import BudgetError, StreamcutError, check_positive
from streamcut.base.interval import Interval, figure_of
from streamcut.base.options import ModelOptions, for_supply
from streamcut.base.rounding import Range
from streamcut.base.spelling import flag, option
from streamcut.estimate.measures.cancelled import with_all_digits
from streamcut.estimate.measures.interruptions import interruptions, plain_reduction
from streamcut.estimate.measures.stages import users_effects
from streamcut.estimate.prove.attempts import in_turns, narrow
from streamcut.estimate.prove.best_bounds import BestBounds, BestEffects
from streamcut.estimate.prove.node_bounds import BestOutages, decomposition_of, exact_seconds
from streamcut.estimate.prove.regions import by_regions
from streamcut.estimate.services.traffic import lost_traffic
from streamcut.model.data import YEAR
from streamcut.model.measures import measure_named
from streamcut.model.problem import Problem
from streamcut.pose import engines
from streamcut.pose.faults import Faults
from streamcut.pose.reduction import reduced
from streamcut.pose.served import brief_faults, served_nodes, sink_weights, with_sources_served
from streamcut.sweep.sums import Effect, Sum
from streamcut.sweep.thresholds import Thresholds


class Measured(NamedTuple):
    bounds: Range
    exact: bool
    stopped: str | None  # the limit that left the bounds wider than the tolerance
    scale: float  # the measure if everything is lost
    effects: Mapping[int, Effect]  # by component of the user's, over the scale
    exposures: Sequence[
        float
    ]  # what its Birnbaum importance multiplies: its chance to fail, or its frequency

    @property
    def value(self) -> float:
        return figure_of(*self.bounds)


def options_for(by: str, options: ModelOptions) -> ModelOptions:
    """SAIDI and the lost load take the sources and sinks of `supply`."""
    return options if measure_named(by) == "unreliability" else for_supply(options, f"{flag.by:{by}}")


def check_measure(problem: Problem, by: str, tolerance: float | None, command: str) -> None:
    check_positive(option.tolerance, tolerance, zero=True)
    engines.summing_engine(problem, command)
    problem.components.known_chances()
    if by == "saifi" and not problem.components.frequencies:
        raise StreamcutError(
            f"{problem.network.reading.origin}: {flag.by:saifi} needs failure rates and repair times. Give "
            f"{flag.rate} and {flag.repair}."
        )
    by = "customers" if by == "saifi" else by
    values = set() if by in ("unreliability", "traffic") else set(problem.node_values(by))
    if values and not any(values) and (by == "load" or values != {None}):  # without customers, nodes count
        raise StreamcutError(
            f"{problem.network.reading.origin}: {flag.by:{by}} needs each node's {by}, and none has any. "
            f"Give "
            f"them with {flag.node_data}."
        )


def measured(
    problem: Problem,
    by: str,
    tolerance: float | None,
    budget: Budget,
    with_effects: bool = False,
    all_digits: bool = False,
) -> Measured:
    """`all_digits` asks even for the effects that are too small beside the measure to change a choice."""
    if by == "traffic":
        each = (
            partial(_summed, tolerance=tolerance, budget=budget, with_effects=True) if with_effects else None
        )
        lost, of_each, is_exact, is_enough = lost_traffic(problem, tolerance, budget, each)
        chances = [q for _, q in problem.components.known_chances()]
        return Measured(lost, is_exact, None if is_enough else budget.spent_limit, 1.0, of_each, chances)
    own, faults = problem.components, Faults(problem)
    served = None if by == "unreliability" else served_nodes(problem)
    places: Mapping[int, int | None] = {}
    reduction = None
    if engines.has_devices(problem):
        reduction = reduced(faults, served, 0 if served is None else own.longest_momentary)
        swept, places = reduction.problem, dict(enumerate(reduction.wiring.places))
    else:
        swept, places = (problem, places) if served is None else with_sources_served(faults)
    shares, scale = None, 1.0
    if served is not None:
        weights = sink_weights(problem, places, "load" if by == "load" else "customers")
        total = math.fsum(weights.values())
        scale = total * (YEAR if by == "customers" and own.repairable else 1)
        shares = {sink: weight / total for sink, weight in weights.items()}
    if by == "saifi":
        summed = partial(_summed, shares=shares, tolerance=tolerance, budget=budget, with_effects=True)
        bounds, effects, known = interruptions(
            problem, reduction or plain_reduction(faults, swept), summed, with_effects
        )
        stopped = None if known.is_enough() else budget.spent_limit
        return Measured(
            (scale * bounds[0], scale * bounds[1]),
            known.exact,
            stopped,
            scale,
            effects,
            own.frequencies or (),
        )
    known = _summed(swept, shares, tolerance, budget, with_effects)
    bounds = known.interval.unreliability_lower, known.interval.unreliability_upper
    effects = {}
    exact = known.interval.exact
    if isinstance(known, BestEffects):
        exact, added = known.exact, swept.arc_count - problem.arc_count
        effects = dict(
            with_all_digits(swept, shares, known.effects, budget) if exact and all_digits else known.effects
        )
        if reduction:
            effects = users_effects(problem, reduction, effects, bounds, exact)
        else:
            effects = {one: effects[one + added * (one >= problem.arc_count)] for one in own.failing}
            effects |= dict.fromkeys(
                brief_faults(problem) if served else (), Effect(bounds, bounds, (0.0, 0.0))
            )
    stopped = None if known.is_enough() else budget.spent_limit
    return Measured(
        (scale * bounds[0], scale * bounds[1]),
        exact,
        stopped,
        scale,
        effects,
        [q for _, q in own.known_chances()],
    )


def _summed(
    swept: Problem,
    shares: Mapping[int, float] | None,
    tolerance: float | None,
    budget: Budget,
    with_effects: bool,
) -> Any:
    """What is known of the unreliability or, if the sinks have shares, of the share that is lost."""
    swept = swept.with_components(rates={}) if swept.components.rates else swept
    wanted = TOLERANCE if tolerance is None else tolerance
    known = BestEffects(swept, wanted) if with_effects else BestBounds(wanted)
    with budget.interruptible():
        if shares is None:
            deque(narrow(swept, known, budget, prefer_exact=not tolerance), maxlen=0)
        else:
            _narrow_loss(swept, shares, known, budget)
    return known


def _narrow_loss(problem: Problem, shares: Mapping[int, float], known: BestBounds, budget: Budget) -> None:
    reached = set(problem.reach(problem.sources))
    if not (sinks := tuple(sink for sink in shares if sink in reached)):
        lost = float(bool(shares))
        return known.take(Sum(Interval.at(1 - lost, lost), {}, exact_effects=True))
    fed = problem.with_criterion(sinks=sinks)
    with suppress(BudgetError):
        if sweep := decomposition_of(fed, budget, effects=True):
            run = partial(sweep.loss, shares, known.wants_effects)
            if seconds := exact_seconds(sweep):
                with suppress(BudgetError):
                    known.take(run(0, budget.allot(1, seconds)))
            passes = Thresholds().passes(partial(run, budget=budget), known.error_budget, budget)
            deque(in_turns([passes], known, budget), maxlen=0)
        else:
            known.take(_by_regions(fed, shares, known.tolerance, budget))


def _by_regions(problem: Problem, shares: Mapping[int, float], tolerance: float, budget: Budget) -> Sum:
    """Where no sweep fits. Of a component it knows only that its benefit is within the whole loss."""
    nodes = BestOutages(problem, tolerance)
    deque(in_turns([by_regions(problem, nodes, budget)], nodes, budget), maxlen=0)
    lower, upper = (
        math.fsum(share * end[sink] for sink, share in shares.items()) for end in (nodes.lower, nodes.upper)
    )
    most = [min(upper / q, 1.0) if q else 1.0 for _, q in problem.components.known_chances()]
    effects = {
        one: Effect((lower, most[one]), (0.0, upper), (0.0, most[one])) for one in problem.components.failing
    }
    return Sum(Interval.between(0.0, 1.0, lower, upper, 0.0), effects)
