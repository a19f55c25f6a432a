"""Every component's failure modes. The lowering and the evaluator of consequences both start from these."""

import math
from collections.abc import Sequence

from streamcut.base.budget import Budget
from streamcut.base.bulk import collector_paused
from streamcut.model.faults import Mode, Outage, Stage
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
        """The first is that in which every device works."""
        own, protection = self.problem.components, self.protection
        chance, (rate, repair) = own.chances[component] or UNKNOWN, own.rates.get(component, (0.0, 0.0))
        arcs, nodes = own.members_of(component)
        if not protection:
            return [Mode(1.0, chance, rate, [Stage(Outage(nodes, arcs), repair or math.inf)])]
        segments = protection.isolation.segments_of(arcs, nodes)
        if not repair:
            return [Mode(1.0, chance, rate, [Stage(protection.isolated(segments), math.inf)])]
        return [Mode(1.0, chance, rate, _until(repair, protection.stages(segments)))]


def _until(repair: float, stages: Sequence[Stage]) -> list[Stage]:
    last = 0
    while stages[last].end < repair:
        last += 1
    return [*stages[:last], Stage(stages[last].outage, repair)]
