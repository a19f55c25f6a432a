"""A component's effect under devices, from the effects of the trip and the isolation that it is part of.

Let z and s be the chances of those two events, and z' and s' what the other components leave of them. With
A, B and C for the measure when tripped, isolated and neither, Birnbaum's measures of the events are

    bS = (1 - z)(B - C)        bZ = A - C - s(B - C)

The component's own isolation then adds (1 - z')(1 - s')(B - C) to the measure, and its own trip
(1 - z')(bZ + (s - s')(B - C)). No term is negative, so bounds carry over.
"""

import math
from collections.abc import Mapping

from streamcut.base.rounding import DIGITS, Range, at_least, at_most
from streamcut.model.problem import Problem
from streamcut.pose.reduction import Reduction
from streamcut.sweep.sums import Effect

ROUNDING = 1e-12  # of the measure, in what is left of it without one component


def users_effects(
    problem: Problem, reduction: Reduction, effects: Mapping[int, Effect], measure: Range, exact: bool
) -> dict[int, Effect]:
    """A component that has failed is tripped or isolated, each for its share of the repair time."""
    merged, own = reduction.problem.components.known_chances(), problem.components.known_chances()
    found = {}
    for component, (trip, isolation) in reduction.faults.items():
        p, q = own[component]
        if isolation.event.chance[0] == 0:  # it never works, so the others' share has to be summed anew
            others = (
                one.event.chance[0]
                for number, (_, one) in reduction.faults.items()
                if one.component == isolation.component and number != component
            )
            others_whole = math.prod(others)
        else:
            others_whole = merged[isolation.component][0] / isolation.event.chance[0]  # 1 - s'
        untripped = merged[trip.component][0] if trip else 1.0
        others_untripped = untripped / trip.event.chance[0] if trip else 1.0
        tripped_share = _share_of_trips(problem, component)
        birnbaum = []
        for end in (0, 1):
            isolating = effects[isolation.component].birnbaum[end] / untripped  # B - C
            tripping = (
                effects[trip.component].birnbaum[end] if trip else 0
            ) + others_whole * isolation.event.chance[1] * isolating
            birnbaum.append(
                others_untripped * (tripped_share * tripping + (1 - tripped_share) * others_whole * isolating)
            )
        low, high = birnbaum if exact else (at_least(birnbaum[0], 0), at_most(birnbaum[1], 0))
        working = measure[0] - q * high, measure[1] - q * low
        if working[0] <= (error := ROUNDING * measure[1]) / DIGITS:  # it causes nearly all of the measure
            is_all = _is_in_every_cut(reduction, component)
            working = (0.0, 0.0) if is_all else (max(working[0] - error, 0.0), max(working[1], 0.0) + error)
        found[component] = Effect((measure[0] + p * low, measure[1] + p * high), working, (low, high))
    return found


def _is_in_every_cut(reduction: Reduction, component: int) -> bool:
    others = (stage for one, stages in reduction.faults.items() if one != component for stage in stages)
    return reduction.problem.works_without({one.component for one in others if one and one.event.chance[1]})


def _share_of_trips(problem: Problem, component: int) -> float:
    """The share of a component's repair time for which it is tripped."""
    isolation, (_, repair) = problem.components.isolation, problem.components.rates.get(component, (0, 0))
    return min(isolation.switching / repair, 1.0) if isolation and repair else 0.0
