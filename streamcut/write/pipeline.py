"""Lets other threads compress, and writes their results in order."""

from collections import deque
from collections.abc import Callable
from typing import Any, Generic, TypeVar

Raw = TypeVar("Raw")
Done = TypeVar("Done")


class Pipeline(Generic[Raw, Done]):
    """With one job it starts no thread, and nothing waits."""

    def __init__(self, work: Callable[[Raw], Done], write: Callable[[Done], object], jobs: int) -> None:
        self.work = work
        self.write = write
        self.jobs = jobs
        self.waiting: deque[tuple[Raw, Any]] = deque()  # each with its future
        self.pool: Any = None

    def put(self, raw: Raw) -> None:
        if self.jobs == 1:
            self.write(self.work(raw))
            return
        if not self.pool:
            from concurrent.futures import ThreadPoolExecutor

            self.pool = ThreadPoolExecutor(self.jobs, "streamcut")
        self.waiting.append((raw, self.pool.submit(self.work, raw)))
        self.drain(2 * self.jobs)

    def drain(self, leaving: int = 0) -> None:
        while len(self.waiting) > leaving:
            self.write(self.waiting[0][1].result())
            self.waiting.popleft()
