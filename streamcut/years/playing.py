"""Plays blocks of years on threads, and adds them up in their order."""

import hashlib
import math
from array import array
from collections import deque
from collections.abc import Generator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing, suppress
from queue import SimpleQueue
from threading import Event
from typing import Any, NamedTuple

from streamcut.base.budget import Budget
from streamcut.base.errors import BudgetError
from streamcut.base.listener import Listener
from streamcut.years.kernels.columns import add_to
from streamcut.years.kernels.events import Events
from streamcut.years.kernels.tally import Tally
from streamcut.years.systems import System

BLOCK_FAULTS, BLOCK_YEARS = 50_000, 5000  # the most in a block
SUMS = 7  # for each unit
OVERTIME, LEAST_OVERTIME = 1 / 4, 0.25  # to finish a year: a share of the time limit, and seconds
WARM_UP = 30  # of the longest repairs, after which the state is steady


class Play(NamedTuple):
    years: int
    seed: int
    jobs: int
    spread: float
    crews: int | None
    periods: int  # in a year
    threshold: float | None
    longer_than: float | None
    more_than: float | None


class Played(NamedTuple):
    rows: "array[float]"  # four for each year: see Tally.end_period
    sums: "array[float]"  # for each unit in turn: see tally.pxd

    def sums_of(self, unit: int) -> "array[float]":
        return self.sums[SUMS * unit : SUMS * (unit + 1)]


def played(system: System, play: Play, budget: Budget, listener: Listener) -> Played:
    """At a limit or on Ctrl-C, the years so far."""
    rows = array("d")
    sums = array("d", [0]) * (SUMS * len(system.units))
    with budget.interruptible(), suppress(BudgetError), closing(_blocks(system, play, budget)) as blocks:
        for packed, own in blocks:
            add_to(sums, memoryview(own).cast("d"))
            rows.frombytes(packed)
            listener.reached(len(rows) // 4)
    return Played(rows, sums)


def _warm_up(system: System, play: Play) -> float:
    """The hours before a block's first year, so that it begins with the usual repairs under way."""
    longest_repair = max((sum(hours for _, hours in stages) for _, stages in system.modes), default=0)
    memory = min(longest_repair * max(play.spread**2, 1), 8760 * 30)
    for_the_queue = 8760 if play.crews else 0
    return WARM_UP * memory + for_the_queue


def _new_events(system: System, play: Play) -> Events:
    limits = [math.inf if limit is None else limit for limit in (play.longer_than, play.more_than)]
    unlimited = 1 << 30
    crews = min(play.crews or unlimited, unlimited)
    events = Events(system.modes, system.ties, Tally(system.units, *limits), play.spread, crews)
    system.equip(events)
    return events


def _blocks(system: System, play: Play, budget: Budget) -> Generator[Any, None, None]:
    rate = math.fsum(rate for rate, _ in system.modes)
    size = max(int(min(BLOCK_FAULTS / (rate or 1), BLOCK_YEARS)), 1)  # in years
    jobs = min(play.jobs, math.ceil(play.years / size))
    warm_up = _warm_up(system, play)
    cool_down = min(play.longer_than or 0, 8760 * 100) * 1.01  # to see which of the last outages are long
    idle: SimpleQueue[Events] = SimpleQueue()
    for _ in range(jobs):
        idle.put(_new_events(system, play))

    overtime = budget.with_overtime(OVERTIME, LEAST_OVERTIME)
    is_abandoned = Event()

    def must_end() -> bool:
        """A block that cannot even finish its year is lost."""
        if is_abandoned.is_set():
            raise BudgetError
        overtime.check()
        return budget.expired

    def block(first: int) -> Any:
        # A block's seed depends on its first year alone, so any number of jobs plays the same years.
        seed = int.from_bytes(hashlib.sha256(f"{play.seed} {first}".encode()).digest()[:8])
        years = min(size, play.years - first)
        events = idle.get()
        try:
            return events.play(seed, years, play.periods, warm_up, cool_down, must_end)
        finally:
            idle.put(events)

    with ThreadPoolExecutor(jobs, "streamcut") as pool:
        waiting: deque[Future[Any]] = deque()
        try:
            for first in range(0, play.years, size):
                if first and budget.expired:
                    break
                waiting.append(pool.submit(block, first))
                if len(waiting) > jobs:
                    yield waiting.popleft().result()
            yield from (future.result() for future in waiting)
        finally:  # the pool waits for its threads
            is_abandoned.set()
