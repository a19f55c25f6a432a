"""What ratings add to the figures of supply, one fault at a time. `outages` shows the same costs."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from streamcut.base.budget import Budget
from streamcut.base.notes import Note
from streamcut.estimate.customers.consequences import NOTHING, Consequences, over_ties
from streamcut.estimate.customers.ratings import Ratings, Shares
from streamcut.model.data import YEAR
from streamcut.model.faults import Outage
from streamcut.model.problem import Problem
from streamcut.pose.faults import Faults

Stages = Sequence[tuple[Outage, float]]  # each with the hour at which it ends


class Overload(NamedTuple):
    """By node, in a year."""

    hours: Mapping[int, float]
    outages: Mapping[int, float]  # of a component with no rate, these are unknown and left out


class Overloads:
    def __init__(self, problem: Problem, budget: Budget | None = None) -> None:
        self.faults = Faults(problem, budget)
        self.components = problem.components
        self.consequences = Consequences(self.faults)
        self.ratings = Ratings(self.consequences)
        self._of_stages = lru_cache(maxsize=256)(self._of_a_fault)
        self._dark = lru_cache(maxsize=256)(self._without_a_path)

    def notes(self) -> Iterator[Note]:
        return self.ratings.notes()

    def by_component(self) -> dict[int, Overload]:
        """Only those whose faults shed more than they cut off."""
        found = {}
        for component in self.faults.budget.checking(self.components.failing):
            overload = self._of_a_component(component)
            if overload.hours:
                found[component] = overload
        return found

    def total(self) -> Overload:
        total = Overload(defaultdict(float), defaultdict(float))
        for overload in self.by_component().values():
            _add(total, overload, 1.0, 1.0)
        return total

    def _of_a_component(self, component: int) -> Overload:
        total = Overload(defaultdict(float), defaultdict(float))
        modes = self.faults.modes_of(component)
        last = modes[0].stages[-1]
        if component in self.components.rates and last.end < math.inf:
            for mode in modes:
                stages = tuple(mode.lasting(self.components.longest_momentary))
                _add(total, self._of_stages(stages), mode.rate, mode.rate)
        elif share_of_the_time := modes[0].chance[1]:
            _add(total, self._of_stages(((last.outage, 1.0),)), YEAR * share_of_the_time, 0.0)
        return total

    def _of_a_fault(self, stages: Stages) -> Overload:
        def losses(unusable: tuple[int, ...]) -> list[tuple[Shares, frozenset[int]]]:
            return [
                (self.ratings.added(outage, unusable), self._dark(outage, unusable)) for outage, _ in stages
            ]

        hours: dict[int, float] = defaultdict(float)
        outages: dict[int, float] = defaultdict(float)
        for chance, by_stage in over_ties(self.faults.wiring.unsure, losses) if stages else ():
            start = 0.0
            most: dict[int, float] = {}
            for (_, end), (shed, dark) in zip(stages, by_stage, strict=True):
                for node in shed.keys() - dark:
                    hours[node] += chance * (end - start) * shed[node]
                    most[node] = max(most.get(node, 0.0), shed[node])
                start = end
            _, dark_at_first = by_stage[0]
            for node in most.keys() - dark_at_first:  # the others have had their outage already
                outages[node] += chance * most[node]
        return Overload(hours, outages)

    def _without_a_path(self, outage: Outage, unusable: tuple[int, ...]) -> frozenset[int]:
        consequences = self.consequences
        dark = frozenset(consequences.nodes_in(consequences.runs(outage, unusable=unusable)))
        return dark - self._dark(NOTHING, unusable) if unusable and outage is not NOTHING else dark


def _add(total: Overload, more: Overload, times_hours: float, times_outages: float) -> None:
    for sums, figures, times in (
        (total.hours, more.hours, times_hours),
        (total.outages, more.outages, times_outages),
    ):
        for node, figure in figures.items() if times else ():
            sums[node] += times * figure  # type: ignore[index]
