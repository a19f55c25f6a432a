"""The time and memory that a computation may take.

Only the user's time limit goes by the clock. Methods take turns by the work that they have done, counted in
the seconds that it takes a core of 2026. So a run that meets no limit repeats exactly.
"""

import math
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import TypeVar

import attrs

from streamcut.base.errors import BudgetError, check_positive
from streamcut.base.spelling import flag, option

TIME_LIMIT = 60.0  # seconds
MEMORY_LIMIT = 1024.0  # megabytes
TOLERANCE = 1e-6

PACED_ITEM = 5e-7  # the work of one turn of a Python loop

T = TypeVar("T")


@attrs.define
class Effort:
    done: float = 0.0
    interrupt: KeyboardInterrupt | None = None  # the Ctrl-C that has ended it


@attrs.frozen
class Budget:
    deadline: float
    memory: float  # bytes
    planned: float  # the work that the time should allow
    work: Effort = attrs.Factory(Effort)  # which its allotments share
    most_work: float = math.inf

    @classmethod
    def of(cls, time_limit: float | None = None, memory_limit: float | None = MEMORY_LIMIT) -> "Budget":
        """A budget that starts now. A limit of None is no limit."""
        check_positive(option.time_limit, time_limit, zero=True)
        check_positive(option.memory_limit, memory_limit)
        seconds = math.inf if time_limit is None else time_limit
        return cls(
            time.monotonic() + seconds, math.inf if memory_limit is None else memory_limit * 2**20, seconds
        )

    @property
    def seconds_left(self) -> float:
        return max(self.deadline - time.monotonic(), 0.0)

    @property
    def work_left(self) -> float:
        """What to plan for. On a fast machine the plan runs out first, so some is always left."""
        return max(
            min(max(self.planned - self.work.done, self.planned / 8), self.most_work - self.work.done), 0.0
        )

    @property
    def expired(self) -> bool:
        return (
            self.work.done >= self.most_work or time.monotonic() >= self.deadline or bool(self.work.interrupt)
        )

    @contextmanager
    def interruptible(self) -> Iterator[None]:
        """Ctrl-C ends the block as a limit would. Whoever made the budget must then `pass_on_interrupt`."""
        try:
            yield
        except KeyboardInterrupt as interrupt:
            self.work.interrupt = interrupt

    def pass_on_interrupt(self) -> None:
        if self.work.interrupt:
            raise self.work.interrupt

    def spend(self, work: float) -> None:
        self.work.done += work

    @property
    def spent_limit(self) -> str:
        """The limit to blame for work that has ended short of its goal."""
        if self.work.interrupt:
            return "interrupt"
        return "time" if self.expired else "memory"

    def check(self, held: float = 0) -> None:
        """Raise BudgetError if the time is up, or `held` bytes are too many."""
        if held > self.memory or self.expired:
            which = "memory" if held > self.memory else "time"
            raise BudgetError(f"the {which} limit ended the work. Raise {flag[which + '_limit']}.")

    def paced(self, items: Iterable[T]) -> Iterator[T]:
        """The items, with a check after every few thousand."""
        rest = iter(items)
        while chunk := list(islice(rest, 4096)):
            yield from chunk
            self.spend(PACED_ITEM * len(chunk))
            if len(chunk) == 4096:
                self.check()

    def checking(self, items: Iterable[T]) -> Iterator[T]:
        """The items, with a check before each. It is for those that are slow to make or to use."""
        for item in items:
            self.check()
            yield item

    def allot(self, share: float, most: float = math.inf) -> "Budget":
        """For one method: a share of the work that is left, or `most`, whichever is less."""
        return attrs.evolve(
            self, most_work=min(self.most_work, self.work.done + min(share * self.work_left, most))
        )

    def early(self, share: float) -> "Budget":
        """The same, but it ends after this share of the time that is left."""
        return attrs.evolve(self, deadline=time.monotonic() + share * self.seconds_left)

    def with_overtime(self, share: float, least: float) -> "Budget":
        """To finish what has begun: it ends later by a share of the time limit, or by `least` seconds."""
        return attrs.evolve(self, deadline=self.deadline + max(share * self.planned, least))

    def part(self, share: float) -> "Budget":
        """For one of several results that are all wanted in time: a share of the time that is left."""
        seconds = share * self.seconds_left
        return Budget(time.monotonic() + seconds, self.memory, share * self.planned if seconds else 0.0)


def stopped_text(stopped: str, other: str = "") -> str:
    """Why the work ended, with only the advice that can help. `other` is a way besides a higher limit."""
    if stopped == "interrupt":
        return "Ctrl-C ended the work."
    if stopped == "stalled":
        return f"the bounds had stopped narrowing, so more time would hardly help. {flag.tolerance} goes on."
    return f"the {stopped} limit ended the work. Raise {flag[stopped + '_limit']}{other and f', or {other}'}."


def stopped_rows(stopped: str | None) -> list[tuple[str, str]]:
    return [("Stopped", stopped_text(stopped))] if stopped else []
