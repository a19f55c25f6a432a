"""A measure of supply with what the ratings cost added to it."""

import math
from collections.abc import Mapping

from streamcut.base.budget import Budget
from streamcut.base.rounding import Range
from streamcut.estimate.customers.overloads import Overloads
from streamcut.estimate.measures.measuring import Measured
from streamcut.model.data import YEAR
from streamcut.model.problem import Problem
from streamcut.pose.served import served_nodes, sink_weights
from streamcut.sweep.sums import Effect


def with_overloads(
    found: Measured, problem: Problem, weight: str, counts_outages: bool, budget: Budget
) -> Measured:
    """`found` is of the same problem without its ratings. What is added takes one fault at a time."""
    weights = sink_weights(problem, {node: node for node in served_nodes(problem)}, weight)
    # A measure's scale is the whole weight, times any hours.
    size = found.scale / math.fsum(weights.values()) / (1 if counts_outages else YEAR)

    def weighed(by_node: Mapping[int, float]) -> float:
        return size * math.fsum([weights.get(node, 0.0) * figure for node, figure in by_node.items()])

    extras = {
        component: weighed(overload.outages if counts_outages else overload.hours)
        for component, overload in Overloads(problem, budget.with_overtime(1 / 2, 2)).by_component().items()
    }
    total = math.fsum(extras.values())
    effects = {}
    for component, (if_failed, if_working, birnbaum) in found.effects.items():
        extra = extras.get(component, 0.0) / found.scale
        of_others = max(total / found.scale - extra, 0.0)
        when_it_fails = extra / found.exposures[component] if extra else 0.0
        effects[component] = Effect(
            _plus(if_failed, of_others + when_it_fails),
            _plus(if_working, of_others),
            _plus(birnbaum, when_it_fails),
        )
    return found._replace(bounds=_plus(found.bounds, total), exact=False, effects=effects)


def _plus(bounds: Range, more: float) -> Range:
    return bounds[0] + more, bounds[1] + more
