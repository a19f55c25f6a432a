"""Every component's failure modes. The lowering and the evaluator of consequences both start from these."""

import math
from collections.abc import Iterator, Sequence

from streamcut.base.budget import Budget
from streamcut.base.bulk import collector_paused
from streamcut.base.errors import StreamcutError, listed, shown
from streamcut.model.components import Components
from streamcut.model.data import Data, availability, rate_of
from streamcut.model.faults import Mode, Outage, Stage
from streamcut.model.network import Network
from streamcut.model.problem import Problem
from streamcut.pose.layout import Layout, SegmentLayout
from streamcut.pose.protection import Protection

UNKNOWN = (math.nan, math.nan)  # the chance of a component that has none


class Faults:
    @collector_paused()
    def __init__(self, problem: Problem, budget: Budget | None = None) -> None:
        self.problem, self.budget = problem, budget or Budget.of()
        self.protection: Protection | None = None
        if isolation := problem.components.isolation:
            self.protection = Protection(SegmentLayout(problem, isolation, self.budget), problem.sources)
        self.layout = self.protection.layout if self.protection else Layout(problem)

    def modes_of(self, component: int) -> list[Mode]:
        """The first is that in which every device works. Its share may be 0."""
        own, protection = self.problem.components, self.protection
        chance, (rate, repair) = own.chances[component] or UNKNOWN, own.rates.get(component, (0.0, 0.0))
        arcs, nodes = own.members_of(component)
        if not protection:
            return [Mode(1.0, chance, rate, [Stage(Outage(nodes, arcs), repair or math.inf)])]
        segments = protection.isolation.segments_of(arcs, nodes)
        if not repair:
            return [Mode(1.0, chance, rate, [Stage(protection.isolated(segments), math.inf)])]
        if not (sticking := protection.may_stick(segments)):
            return [Mode(1.0, chance, rate, _until(repair, protection.stages(segments)))]
        shares = [protection.isolation.sticking[device] for device in sticking]
        if (rest := 1 - math.fsum(shares)) < -1e-12 and rate:
            names = listed(protection.isolation.devices[device].device.name for device in sticking)
            raise StreamcutError(
                f"{self.problem.network.reading.origin}: a fault of {shown(own.names[component])} calls on "
                f"{names}, whose chances to stick add up to more than 1. A device's p is the chance that "
                f"it opens."
            )
        return [
            Mode(
                share,
                availability(rate * share, repair),
                rate * share,
                _until(repair, protection.stages(segments, stuck)),
            )
            for stuck, share in zip([None, *sticking], [max(rest, 0.0), *shares], strict=True)
        ]

    def temporary(self) -> Iterator[tuple[Outage, float]]:
        """What each temporary fault blinks, and how often a year."""
        own, network = self.problem.components, self.problem.network
        for arcs, nodes, rate in temporary_faults(own, network):
            if self.protection:
                yield self.protection.blink(self.protection.isolation.segments_of(arcs, nodes)), rate
            else:
                yield Outage(nodes, arcs), rate


def temporary_faults(
    own: Components, network: Network
) -> Iterator[tuple[tuple[int, ...], tuple[int, ...], float]]:
    """The arcs, the nodes and the rate of each. The option outranks the file, and a table the option."""
    keys = {"temporary", "temporary_per_km"}

    def rate(name: object, data: Data, component: int | None) -> float:
        if own.temporary is not None and keys.isdisjoint(data.get("joined", ())):
            return own.temporary * own.rates.get(-1 if component is None else component, (0.0,))[0]
        is_replaced = name in network.reading.defaulted and own.rates.get(component or 0, (None,))[
            0
        ] != data.get("rate")
        if keys.isdisjoint(
            data.get("joined", ()) if is_replaced else data
        ):  # a default goes with its lasting rate
            return 0.0
        if (found := rate_of(data, "temporary")) is None:
            raise StreamcutError(
                f"{network.reading.origin}: {shown(name)} has temporary faults for each km, and no "
                f"length. Add it."
            )
        return found

    for number, arc in enumerate(network.arcs):
        if found := rate(arc.name, network.arc_data.get(arc.name, {}), number):
            yield (number,), (), found
    for number, node in enumerate(network.nodes):
        if found := rate(node, network.node_data.get(node, {}), own.node_components.get(number)):
            yield (), (number,), found


def _until(repair: float, stages: Sequence[Stage]) -> list[Stage]:
    last = 0
    while stages[last].end < repair:
        last += 1
    return [*stages[:last], Stage(stages[last].outage, repair)]
