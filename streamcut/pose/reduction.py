"""The lowering: from failure modes to a problem of failing nodes and groups, which every engine knows.

A mode's stages are nested, so they equal independent events. If it is in a stage with chance P, and in an
earlier one with chance S, that stage's event has the chance P / (1 - S). Events with one outage are merged.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import attrs

from streamcut.base.bulk import collector_paused
from streamcut.base.chance import Chance
from streamcut.model.components import Components
from streamcut.model.faults import Event, Mode, Outage
from streamcut.model.groups import Members
from streamcut.model.items import Segments
from streamcut.model.network import Arc, Network
from streamcut.model.problem import Problem
from streamcut.pose import engines
from streamcut.pose.faults import Faults
from streamcut.pose.wiring import Wiring

MOST_HOLDERS = 4  # of one tie, beyond which each gets an arc of its own


class Part(NamedTuple):
    """One stage of a user's component, as an event."""

    outage: Outage
    event: Event
    weight: float  # the event's chance over the component's, even where both are 0
    mode: int = 0


class Reduction(NamedTuple):
    problem: Problem
    wiring: Wiring
    parts: dict[int, list[Part]]  # by component of the user's
    numbers: dict[Outage, int]  # the component of `problem` that each outage is


def _parts_of(mode: Mode, number: int, whole: float, momentary: float) -> Iterator[Part]:
    """`whole` is the chance that the mode's component has failed."""
    p, q = mode.chance
    spans = mode.spans(momentary)
    weight = q / whole if whole else mode.share
    if len(spans) == 1:
        yield Part(spans[0][0], Event(mode.chance, mode.rate), weight, number)
        return
    before = 1.0  # the chance to be in no earlier stage
    for at, (outage, share) in enumerate(spans):
        after = p + q * sum([later for _, later in spans[at + 1 :]])
        here = q * share / before
        # The first stage begins with the fault. A later one begins only as the stage before it ends.
        begins = mode.rate * p * (here if at else 1) / after
        yield Part(outage, Event((after / before, here), begins), weight * share / before, number)
        before = after


@collector_paused()
def reduced(faults: Faults, sinks: Sequence[int] | None = None, momentary: float = 0) -> Reduction:
    """For sums. Stages that end within `momentary` hours do not count."""
    components = faults.problem.components
    budget = faults.budget
    chances = components.known_chances()
    parts = {}
    events: dict[Outage, list[Event]] = defaultdict(list)
    for component in budget.paced(components.failing):
        parts[component] = [
            part
            for number, mode in enumerate(faults.modes_of(component))
            if mode.share
            for part in _parts_of(mode, number, chances[component][1], momentary)
        ]
        for part in parts[component]:
            events[part.outage].append(part.event)
    events |= {Outage((), (tie,)): [Event(chance)] for tie, chance in faults.wiring.unsure.items()}
    merged = [Event.any_of(some) for some in budget.paced(events.values())]
    whole, numbers = _problem(faults, list(events), [event.chance for event in merged], sinks)
    if components.frequencies:
        rates = dict.fromkeys(range(whole.arc_count), (0.0, 0.0))
        whole = whole.with_components(
            rates=rates | {number: (event.rate, 0.0) for number, event in zip(numbers, merged, strict=True)}
        )
    return Reduction(whole, faults.wiring, parts, dict(zip(events, numbers, strict=True)))


def reduced_for_cuts(problem: Problem) -> tuple[Problem, list[tuple[int, ...]]]:
    """A problem whose cuts are those of segments, with the ties closed, and each component as an item."""
    items = problem.items
    faults = Faults(problem)
    assert isinstance(items, Segments) and faults.protection
    first = items.segments.start
    wanted = [
        item
        for item in range(first, len(items.names))
        if item not in items.segments or items.faults[item - first]
    ]
    outages = [faults.protection.isolated(items.isolated[item - first]) for item in wanted]
    whole, numbers = _problem(faults, outages, [items.components.chances[item] for item in wanted], None)
    as_items: list[tuple[int, ...]] = [()] * len(whole.components.chances)
    for number, item in zip(numbers, wanted, strict=True):
        as_items[number] = (item,)
    return whole, as_items


def _problem(
    faults: Faults, outages: Sequence[Outage], chances: Sequence[Chance | None], sinks: Iterable[int] | None
) -> tuple[Problem, list[int]]:
    """With a component for each outage, and those components' numbers."""
    user, wiring = faults.problem, faults.wiring
    engines.REDUCTION.check(user)
    failing: dict[int, int] = {}  # by node, the outage that it is
    groups: dict[int, Members] = {}
    for number, outage in faults.budget.paced(enumerate(outages)):
        if len(outage.nodes) == 1 and not outage.arcs and outage.nodes[0] not in failing:
            failing[outage.nodes[0]] = number
        else:
            groups[number] = Members("", outage.arcs, outage.nodes)
    arcs = [
        Arc("", u, v, None, None, one_way)
        for (u, v), one_way in zip(wiring.ends, wiring.one_way, strict=True)
    ]
    size = _in_series(arcs, groups, wiring)
    order = [*(failing[node] for node in sorted(failing)), *groups]
    components = Components(
        Network(arcs, nodes=tuple(range(size)), reading=user.network.reading),
        [*[(1.0, 0.0)] * len(arcs), *(chances[number] for number in order)],
        arcs_fail=False,
        failing_nodes=tuple(sorted(failing)),
        groups=tuple(groups.values()),
        repairable=user.components.repairable,
    )
    if sinks is None:
        sinks = user.sinks
    wanted = tuple(dict.fromkeys(wiring.places[sink] for sink in sinks))
    criterion = attrs.evolve(user.criterion, sources=wiring.sources, sinks=wanted, terminals=())
    numbers = {outage: number for number, outage in enumerate(order, len(arcs))}
    return Problem(components, criterion), [numbers[outage] for outage in range(len(outages))]


def _in_series(arcs: list[Arc], groups: dict[int, Members], wiring: Wiring) -> int:
    """Draw out a tie that many outages hold open into a chain, with an arc for each. Gives the nodes' number.

    As one arc, it would put all those groups on one boundary. The chain follows the feeder, and stays narrow.
    """
    holders = defaultdict(list)
    size = wiring.size
    for number, group in groups.items():
        for tie in group.arcs:
            holders[tie].append(number)
    crowded = {tie: numbers for tie, numbers in holders.items() if len(numbers) > MOST_HOLDERS}
    places = wiring.blackout.node_places() if crowded else []
    for tie, numbers in crowded.items():
        numbers.sort(key=lambda number: min(map(places.__getitem__, groups[number].nodes), default=0))
        whole = arcs[tie]
        arcs[tie] = attrs.evolve(whole, v=size)
        for number in numbers[1:]:
            own = tuple(len(arcs) if arc == tie else arc for arc in groups[number].arcs)
            groups[number] = groups[number]._replace(arcs=own)
            arcs.append(attrs.evolve(whole, u=size, v=whole.v if number == numbers[-1] else size + 1))
            size += 1
    return size
