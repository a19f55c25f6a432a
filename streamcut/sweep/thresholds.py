"""Chooses the threshold of each pass over a tree decomposition from how the earlier passes went."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Protocol, TypeVar

import attrs

from streamcut.base import tuning
from streamcut.base.budget import Budget

FIRST = 1e-7
GAP_POWER = 0.8  # the gap falls about as this power of the threshold
MOST_GROWTH = 6.0  # of the time from one pass to the next, so that no pass is a leap in the dark


class Bounded(Protocol):
    @property
    def gap(self) -> float: ...


Result = TypeVar("Result", bound=Bounded)


@attrs.define
class Thresholds:
    current: float = FIRST
    time_power: float = 0.3  # the time rises about as this power of one over the threshold
    last: tuple[float, float] | None = None  # a threshold, and the work of its pass

    @classmethod
    def starting_for(cls, failures: Sequence[float]) -> "Thresholds":
        """Where failures are common, far more states are heavier than `FIRST`."""
        some = sorted(filter(None, failures[:: len(failures) // 200 + 1]))
        return cls(min(max(some[len(some) // 2] ** tuning.FIRST_ORDER, FIRST), 1e-3) if some else FIRST)

    def passes(
        self, run: Callable[[float], Result], error_budget: Callable[[], float], budget: Budget
    ) -> Iterator[Result]:
        """Passes that skip less and less, aiming at a gap within the error budget. The last skips nothing."""
        while True:
            started = budget.work.done
            result = run(self.current)
            seconds = budget.work.done - started
            yield result
            if not self.current:
                return
            self._lower(result.gap, error_budget(), seconds, budget)

    def _lower(self, gap: float, error_budget: float, seconds: float, budget: Budget) -> None:
        if self.last and self.last[0] > self.current:
            measured = math.log((seconds + 1e-3) / (self.last[1] + 1e-3)) / math.log(
                self.last[0] / self.current
            )
            self.time_power = max(1.2 * measured, 0.1)
        self.last = self.current, seconds
        wanted = min(error_budget / gap, 1) ** (1 / GAP_POWER) / 2 if gap else 0
        growth = min(MOST_GROWTH, max(budget.work_left / (2 * seconds + 1e-6), 1.5))
        self.current *= min(max(wanted, growth ** (-1 / self.time_power)), 0.3)
        self.current = self.current if self.current > 1e-290 else 0

    def for_another(self) -> "Thresholds":
        """For a network much like the last, and a little larger."""
        return Thresholds(min(self.current * 10, FIRST) or FIRST, self.time_power)
