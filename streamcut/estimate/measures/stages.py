"""The way back from the lowering: a component's effect, from the effects of the events that it is part of.

Take its events away one by one, the largest outage first. An event with the chance q then lowers the measure
by q b / P, where b is its Birnbaum importance and P the chance that none of those before it occurs. That is
exact if each of those covers it. One that does not can have added at most its own chance to b. No term is
negative, so bounds carry over.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cache

from streamcut.base.rounding import DIGITS, Range, at_least, at_most
from streamcut.model.faults import Outage
from streamcut.model.problem import Problem
from streamcut.pose.reduction import Part, Reduction
from streamcut.sweep.sums import Effect

ROUNDING = 1e-12  # of the measure, in what is left of it without one component


def users_effects(
    problem: Problem, reduction: Reduction, effects: Mapping[int, Effect], measure: Range, exact: bool
) -> dict[int, Effect]:
    """A component that has failed is in each stage for that stage's share of the time."""
    own = problem.components.known_chances()
    found = {}
    for component, (low, high) in birnbaums(reduction, effects).items():
        p, q = own[component]
        if not exact:
            low = at_least(low, 0)
            high = at_most(high, 0)
        working = measure[0] - q * high, measure[1] - q * low
        if working[0] <= (error := ROUNDING * measure[1]) / DIGITS:  # it causes nearly all of the measure
            is_all = exact and _is_in_every_cut(reduction, component)
            working = (0.0, 0.0) if is_all else (max(working[0] - error, 0.0), max(working[1], 0.0) + error)
        found[component] = Effect((measure[0] + p * low, measure[1] + p * high), working, (low, high))
    return found


def birnbaums(reduction: Reduction, effects: Mapping[int, Effect]) -> dict[int, Range]:
    """By component of the user's: what it adds to the measure, over its chance to fail."""
    merged = reduction.problem.components.known_chances()
    covers = cache(reduction.wiring.covers)
    found = {}
    for component, parts in reduction.parts.items():
        low = high = 0.0
        none_before = 1.0
        for (outage, event, weight, _), doubt in _largest_first(parts, covers):
            number = reduction.numbers[outage]
            works = event.chance[0]
            others = merged[number][0] / works if works else _others_spare(reduction, component, outage)
            least, most = effects[number].birnbaum
            low += weight * max(others * least - doubt, 0.0) / none_before
            high += weight * others * most / none_before
            none_before *= works
        found[component] = low, high
    return found


def _largest_first(
    parts: Sequence[Part], covers: Callable[[Outage, Outage], bool]
) -> list[tuple[Part, float]]:
    """Each with the chance of those before it that do not cover it. One mode's are in order already."""
    if not parts or parts[0].mode == parts[-1].mode:
        return [(part, 0.0) for part in parts]
    ordered = sorted(parts, key=lambda part: sum(covers(other.outage, part.outage) for other in parts))
    return [
        (part, sum(one.event.chance[1] for one in ordered[:at] if not covers(one.outage, part.outage)))
        for at, part in enumerate(ordered)
    ]


def _others_spare(reduction: Reduction, component: int, outage: Outage) -> float:
    """The chance that no other component causes the outage."""
    others = (part for one, parts in reduction.parts.items() if one != component for part in parts)
    return math.prod(part.event.chance[0] for part in others if part.outage is outage)


def _is_in_every_cut(reduction: Reduction, component: int) -> bool:
    others = (part for one, parts in reduction.parts.items() if one != component for part in parts)
    ties = (outage for outage in reduction.numbers if not outage.nodes)
    outages = {*ties, *(part.outage for part in others if part.event.chance[1])}
    return reduction.problem.works_without(set(map(reduction.numbers.__getitem__, outages)))
