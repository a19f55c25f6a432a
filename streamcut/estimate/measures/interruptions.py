"""SAIFI as a measure, and what each component adds to it.

SAIFI is the derivative of the share of customers lost, as every event's chance grows at the pace at which it
begins. So a component's benefit is the same derivative of its benefit for that share. Two sums a small step
either side give it, with bounds on what the step leaves out.
"""

import math
from collections import defaultdict
from collections.abc import Callable

from streamcut.base.rounding import Range
from streamcut.estimate.measures.stages import ROUNDING, birnbaums
from streamcut.estimate.prove.best_bounds import BestEffects
from streamcut.model.faults import Event, Outage
from streamcut.model.problem import Problem
from streamcut.pose.faults import Faults
from streamcut.pose.reduction import Part, Reduction
from streamcut.pose.served import brief_faults
from streamcut.sweep.sums import Effect

STEP = 1e-5  # the chance that any event begins within it


def _slope(event: Event) -> float:
    return event.rate * event.chance[0]


def plain_reduction(faults: Faults, swept: Problem) -> Reduction:
    """Without devices, each component is one event."""
    components = faults.problem.components
    brief = set(brief_faults(faults.problem))
    chances = components.known_chances()
    taps = swept.arc_count - components.arc_count
    parts = {}
    numbers = {}
    for component in components.failing:
        outage = Outage()
        numbers[outage] = components.after_adding(taps, component)
        event = Event(chances[component], components.rates[component][0])
        parts[component] = [] if component in brief else [Part(outage, event, 1.0)]
    return Reduction(swept, faults.wiring, parts, numbers)


def interruptions(
    problem: Problem, reduction: Reduction, summed: Callable[[Problem], BestEffects], with_effects: bool
) -> tuple[Range, dict[int, Effect], BestEffects]:
    """An effect's `birnbaum` is the benefit over the component's frequency."""
    known = summed(reduction.problem)
    slopes = reduction.problem.components.frequencies or []
    least, most = (
        math.fsum(
            slopes[component] * known.effects[component].birnbaum[end]
            for component in reduction.numbers.values()
        )
        for end in (0, 1)
    )
    if not with_effects:
        return (least, most), {}, known
    effects = {}
    frequencies = problem.components.frequencies or []
    for component, (low, high) in _benefits(reduction, known, summed).items():
        frequency = frequencies[component] or math.inf
        if_working = max(least - high, 0.0), max(most - low, 0.0)
        effects[component] = Effect((0, 0), if_working, (low / frequency, high / frequency))
    return (least, most), effects, known


def _benefits(
    reduction: Reduction, known: BestEffects, summed: Callable[[Problem], BestEffects]
) -> dict[int, Range]:
    events = [part.event for parts in reduction.parts.values() for part in parts if _slope(part.event)]
    pace = math.fsum(map(_slope, events))
    weighed = {
        component: [part._replace(weight=_slope(part.event)) for part in parts]
        for component, parts in reduction.parts.items()
    }
    alone = birnbaums(reduction._replace(parts=weighed), known.effects)  # in the outages that it begins
    step = min([STEP / pace, *(min(event.chance) / _slope(event) / 2 for event in events)]) if events else 0
    ends = [_after(side * step, reduction, summed) for side in (-1, 1)] if known.exact and step else []
    found = {}
    for one, parts in reduction.parts.items():
        slope, chance = (
            math.fsum(terms)
            for terms in ([part.weight for part in weighed[one]], [part.event.chance[1] for part in parts])
        )
        low = alone[one][0] - chance * pace
        high = alone[one][1] + chance * pace
        if ends:
            before, after = (end[one] for end in ends)
            error = (step * pace) ** 2 * (slope + (chance + step * slope) * pace)
            error += ROUNDING * (after[1] + chance * known.interval.unreliability_upper) / step
            narrow = (after[0] - before[1]) / (2 * step) - error, (after[1] - before[0]) / (2 * step) + error
            low, high = min((low, high), narrow, key=lambda bounds: bounds[1] - bounds[0])
        found[one] = low, high
    return found


def _after(years: float, reduction: Reduction, summed: Callable[[Problem], BestEffects]) -> dict[int, Range]:
    """Each component's benefit for the share lost, once every event's chance has grown for so long."""
    moved: dict[int, list[Part]] = {}
    events = defaultdict(list)
    for one, parts in reduction.parts.items():
        moved[one] = []
        for part in parts:
            p, q = part.event.chance
            growth = years * _slope(part.event)
            moved[one].append(part._replace(event=Event((p - growth, q + growth)), weight=q + growth))
            events[part.outage].append(moved[one][-1].event)
    chances = list(reduction.problem.components.chances)
    for outage, some in events.items():
        chances[reduction.numbers[outage]] = Event.any_of(some).chance
    problem = reduction.problem.with_components(chances=chances)
    return birnbaums(reduction._replace(problem=problem, parts=moved), summed(problem).effects)
