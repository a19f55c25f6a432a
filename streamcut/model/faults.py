"""How a component fails: its modes, each with the stages from the fault to the repair."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import attrs

from streamcut.base.chance import Chance, log_works


@attrs.frozen(eq=False)
class Outage:
    """The nodes and arcs of a `Layout` that are out together. Equal ones are one object."""

    nodes: tuple[int, ...] = ()
    arcs: tuple[int, ...] = ()


class Stage(NamedTuple):
    outage: Outage
    end: float  # hours after the fault. It begins where the stage before it ends.


class Event(NamedTuple):
    """Something that occurs independently of everything else."""

    chance: Chance = (1.0, 0.0)
    rate: float = 0.0  # how often it begins in a year that it has not

    @classmethod
    def any_of(cls, events: Sequence["Event"]) -> "Event":
        """By logarithms, whose sum is rounded once however many events there are."""
        if len(events) == 1:
            return events[0]
        log_p = math.fsum([log_works(chance) for chance, _ in events])
        return cls((math.exp(log_p), -math.expm1(log_p) + 0.0), math.fsum([rate for _, rate in events]))


class Mode(NamedTuple):
    """One way to fail, independent of all others. No stage takes out more than the one before it."""

    share: float  # of the component's faults
    chance: Chance
    rate: float  # faults a year while it works, or 0 if that is not known
    stages: Sequence[Stage]  # the last ends at the repair, or at infinity if its time is not known

    def lasting(self, momentary: float) -> Sequence[Stage]:
        """Without the stages that end within so many hours. The next then begins at the fault."""
        if self.stages[0].end > (limit := momentary * (1 + 1e-9)):
            return self.stages
        return [stage for stage in self.stages if stage.end > limit]

    def spans(self, momentary: float = 0) -> list[tuple[Outage, float]]:
        """Each lasting stage, with its share of the repair time."""
        stages = self.lasting(momentary)
        repair = self.stages[-1].end
        if len(stages) == 1:
            return [(stages[0].outage, 1.0)]
        start = 0.0
        spans = []
        for outage, end in stages:
            spans.append((outage, (end - start) / repair))
            start = end
        return spans
