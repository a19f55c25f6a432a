"""Every component's failure modes. The lowering and the evaluator of consequences both start from these."""

import math
from collections.abc import Iterator, Sequence

from streamcut.base.budget import Budget
from streamcut.base.bulk import collector_paused
from streamcut.base.errors import StreamcutError, listed, shown
from streamcut.model.components import Components
from streamcut.model.data import Fault, availability
from streamcut.model.faults import Mode, Outage, Stage
from streamcut.model.layers import Key
from streamcut.model.problem import Problem
from streamcut.pose.protection import Protection
from streamcut.pose.wiring import SegmentWiring, Wiring

UNKNOWN = (math.nan, math.nan)  # the chance of a component that has none


class Faults:
    @collector_paused()
    def __init__(self, problem: Problem, budget: Budget | None = None) -> None:
        self.problem = problem
        self.budget = budget or Budget.of()
        self.protection: Protection | None = None
        if isolation := problem.components.isolation:
            self.protection = Protection(SegmentWiring(problem, isolation, self.budget), problem.sources)
        self.wiring = self.protection.wiring if self.protection else Wiring(problem)

    def modes_of(self, component: int) -> list[Mode]:
        """The first is that in which every device works. Its share may be 0."""
        components = self.problem.components
        protection = self.protection
        chance = components.chances[component] or UNKNOWN
        rate, repair = components.rates.get(component, (0.0, 0.0))
        arcs, nodes = components.members_of(component)
        if not protection:
            return [Mode(1.0, chance, rate, [Stage(Outage(nodes, arcs), repair or math.inf)])]
        segments = protection.isolation.segments_of(arcs, nodes)
        if not repair:
            return [Mode(1.0, chance, rate, [Stage(protection.isolated(segments), math.inf)])]
        sticking = protection.may_stick(segments)
        if not sticking:
            return [Mode(1.0, chance, rate, _until(repair, protection.stages(segments)))]
        shares = {device: protection.isolation.sticking[device] for device in sticking}
        none_sticks = 1 - math.fsum(shares.values())
        if none_sticks < -1e-12 and rate:
            names = listed(protection.isolation.devices[device].device.name for device in sticking)
            raise StreamcutError(
                f"{self.problem.network.reading.origin}: a fault of {shown(components.names[component])} "
                f"calls on {names}, whose chances to stick add up to more than 1. "
                "A device's p is the chance that it opens."
            )
        modes = []
        for stuck, share in [(None, max(none_sticks, 0.0)), *shares.items()]:
            stages = _until(repair, protection.stages(segments, stuck))
            modes.append(Mode(share, availability(rate * share, repair), rate * share, stages))
        return modes

    def temporary(self) -> Iterator[tuple[Outage, float]]:
        """What each temporary fault blinks, and how often a year."""
        components = self.problem.components
        network = self.problem.network
        for number, arc in enumerate(network.arcs):
            if rate := temporary_rate(components, ("arc", arc.name), number):
                yield self._blink((number,), ()), rate
        for number, node in enumerate(network.nodes):
            if rate := temporary_rate(components, ("node", node), components.node_components.get(number)):
                yield self._blink((), (number,)), rate

    def _blink(self, arcs: tuple[int, ...], nodes: tuple[int, ...]) -> Outage:
        if not self.protection:
            return Outage(nodes, arcs)
        return self.protection.blink(self.protection.isolation.segments_of(arcs, nodes))


def temporary_rate(components: Components, key: Key, number: int | None) -> float:
    """A year's. `number` is None for a node that has no lasting faults."""
    failure = components.described.get(key)
    if failure is None or failure.temporary is None:
        lasting, _ = components.rates.get(-1 if number is None else number, (0.0, 0.0))
        return (components.temporary or 0.0) * lasting
    if isinstance(failure.temporary, Fault):
        raise StreamcutError(failure.temporary)
    return failure.temporary


def _until(repair: float, stages: Sequence[Stage]) -> list[Stage]:
    last = 0
    while stages[last].end < repair:
        last += 1
    return [*stages[:last], Stage(stages[last].outage, repair)]
