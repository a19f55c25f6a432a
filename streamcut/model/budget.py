"""The time and memory that a computation may take."""

import math
import time

import attrs

from streamcut.model.errors import check_positive

TIME_LIMIT = 60.0  # seconds
MEMORY_LIMIT = 1024.0  # megabytes


@attrs.frozen
class Budget:
    deadline: float
    memory: float  # bytes

    @classmethod
    def of(cls, time_limit: float | None = None, memory_limit: float = MEMORY_LIMIT) -> "Budget":
        """From now on. A limit of None is no limit."""
        check_positive("--time-limit", time_limit, zero=True)
        check_positive("--memory-limit", memory_limit)
        seconds = math.inf if time_limit is None else time_limit
        return cls(time.monotonic() + seconds, math.inf if memory_limit is None else memory_limit * 2**20)

    @property
    def seconds_left(self) -> float:
        return max(self.deadline - time.monotonic(), 0.0)

    @property
    def expired(self) -> bool:
        return time.monotonic() >= self.deadline

    def part(self, share: float, most: float = math.inf) -> "Budget":
        """The same memory, for a share of the time left or `most` seconds, whichever is shorter."""
        return Budget(time.monotonic() + min(share * self.seconds_left, most), self.memory)
