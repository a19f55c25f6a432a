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
    rows, sums = array("d"), array("d", [0]) * (SUMS * len(system.units))
    with budget.interruptible(), suppress(BudgetError), closing(_blocks(system, play, budget)) as blocks:
        for packed, own in blocks:
            add_to(sums, memoryview(own).cast("d"))
            rows.frombytes(packed)
            listener.reached(len(rows) // 4)
    return Played(rows, sums)


def _blocks(system: System, play: Play, budget: Budget) -> Generator[Any, None, None]:
    rate = math.fsum(rate for rate, _ in system.modes)
    size = max(int(min(BLOCK_FAULTS / (rate or 1), BLOCK_YEARS)), 1)
    memory = max(
        (
            min(sum(hours for _, hours in stages) * max(play.spread**2, 1), 8760 * 30)
            for _, stages in system.modes
        ),
        default=0,
    )
    warm_up = WARM_UP * memory + 8760 * bool(play.crews)
    idle: SimpleQueue[Events] = SimpleQueue()
    limits = [math.inf if one is None else one for one in (play.longer_than, play.more_than)]
    for _ in range(jobs := min(play.jobs, -(-play.years // size))):
        events = Events(
            system.modes,
            system.ties,
            Tally(system.units, *limits),
            play.spread,
            min(play.crews or 1 << 30, 1 << 30),
        )
        system.equip(events)
        idle.put(events)

    overtime = budget.with_overtime(OVERTIME, LEAST_OVERTIME)
    is_abandoned = Event()

    def must_end() -> bool:
        """A block that cannot even finish its year is lost."""
        if is_abandoned.is_set():
            raise BudgetError
        overtime.check()
        return budget.expired

    def block(first: int) -> Any:
        seed, own = hashlib.sha256(f"{play.seed} {first}".encode()).digest()[:8], idle.get()
        try:
            cool_down = min(play.longer_than or 0, 8760 * 100) * 1.01
            return own.play(
                int.from_bytes(seed),
                min(size, play.years - first),
                play.periods,
                warm_up,
                cool_down,
                must_end,
            )
        finally:
            idle.put(own)

    with ThreadPoolExecutor(jobs, "streamcut") as pool:
        waiting: deque[Future[Any]] = deque()
        try:
            for first in range(0, play.years, size):
                if first and budget.expired:
                    break
                waiting.append(pool.submit(block, first))
                if len(waiting) > jobs:
                    yield waiting.popleft().result()
            yield from (one.result() for one in waiting)
        finally:  # the pool waits for its threads
            is_abandoned.set()
