"""The event loop: faults begin, pass through their stages and are repaired.

Faults are drawn from the total rate, and one of a mode that has failed already is passed over. A block of
years depends only on the seed and its number. Memory goes with the network, and not with the events.
"""

from array import array
from collections.abc import Callable, Sequence
from typing import Any

import cython
from cython.cimports.libc.math import INFINITY, cos, log, pow, sqrt
from cython.cimports.libc.string import memcpy
from cython.cimports.streamcut.kernels.blackout import Blackout
from cython.cimports.streamcut.kernels.memory import Arena
from cython.cimports.streamcut.years.kernels.stores import Stores
from cython.cimports.streamcut.years.kernels.tally import Tally

Fault = cython.struct(mode=cython.int, stage=cython.int, ends=cython.double)  # it never ends while it waits
LOOK_AFTER = cython.declare(cython.longlong, 1 << 20)  # steps of work: some milliseconds
YEAR = cython.declare(cython.double, 8760)
GOLDEN = cython.declare(cython.ulonglong, 0x9E3779B97F4A7C15)  # these three are SplitMix64's
FIRST_MIX = cython.declare(cython.ulonglong, 0xBF58476D1CE4E5B9)
SECOND_MIX = cython.declare(cython.ulonglong, 0x94D049BB133111EB)


@cython.final
@cython.cclass
class Events(Arena):
    """Its evaluator is a blackout, or a function from the outages and the unusable ties to who is lost."""

    mode_count: cython.int
    rates_below: cython.p_double  # by mode, the sum of the rates up to its own, in faults an hour
    guide: cython.p_int  # by equal shares of that sum, the first mode to try
    first_stage: cython.p_int  # by mode
    outages: cython.p_int  # by stage
    hours: cython.p_double
    is_failed: cython.p_int  # by mode
    faults: cython.pointer[Fault]  # in the order in which they began
    fault_count: cython.int
    free_crews: cython.int
    crews: cython.int
    shape: cython.double  # of a repair time's gamma distribution, or 0 if it is fixed
    first_member: cython.p_int  # by outage: where its nodes begin, and then its arcs
    members: cython.p_int
    nodes_out: cython.p_int
    arcs_out: cython.p_int  # the unusable ties come first
    tie_count: cython.int
    unusable: cython.int
    ties: cython.p_int
    tie_chances: cython.p_double
    blackout: Blackout
    stores: Stores
    tally: Tally
    evaluate: object
    state: cython.ulonglong
    must_end: object
    work: cython.longlong  # since it last asked that

    def __init__(self, modes: list, ties: dict, tally: Tally, spread: float, crews: cython.int) -> None:
        """A mode is its rate a year, and its stages as an outage's number and hours. A tie has its q."""
        self.mode_count, self.tally, self.crews, self.shape = (
            len(modes),
            tally,
            crews,
            spread**-2 if spread > 1e-9 else 0,
        )
        stages = [stage for _, own in modes for stage in own]
        self.outages = cython.cast(cython.p_int, self.copy("i", [stage[0] for stage in stages]))
        self.hours = cython.cast(cython.p_double, self.copy("d", [stage[1] for stage in stages]))
        self.rates_below = cython.cast(cython.p_double, self.zeros(8 * (self.mode_count + 1))) + 1
        self.first_stage, self.guide = self.ints(self.mode_count + 1), self.ints(self.mode_count + 1)
        for mode in range(self.mode_count):
            self.rates_below[mode] = self.rates_below[mode - 1] + modes[mode][0] / YEAR
            self.first_stage[mode + 1] = self.first_stage[mode] + len(modes[mode][1])
        at: cython.int = 0
        for mode in range(self.mode_count):
            while self.rates_below[at] < self.rates_below[self.mode_count - 1] * mode / self.mode_count:
                at += 1
            self.guide[mode] = at
        self.is_failed = self.ints(self.mode_count)
        self.faults = cython.cast(cython.pointer[Fault], self.zeros(self.mode_count * cython.sizeof(Fault)))
        self.tie_count, self.ties = len(ties), cython.cast(cython.p_int, self.copy("i", list(ties)))
        self.tie_chances = cython.cast(cython.p_double, self.copy("d", list(ties.values())))
        self.arcs_out = self.ints(self.tie_count)

    def by_blackout(self, blackout: Blackout, outages: Sequence[Any], stores: Stores | None) -> None:
        """The units are then its places."""
        members, firsts = array("i"), [0]
        for outage in outages:
            for some in (outage.nodes, outage.arcs):
                members.extend(some)
                firsts.append(len(members))
        self.blackout, self.stores = blackout, stores  # type: ignore[assignment]
        self.members = cython.cast(cython.p_int, self.copy("i", members))
        self.first_member = cython.cast(cython.p_int, self.copy("i", firsts))
        self.nodes_out, self.arcs_out = self.ints(len(members)), self.ints(len(members) + self.tie_count)

    def by_function(self, evaluate: Callable[[tuple, tuple], tuple[bytes, bytes]]) -> None:
        """It gives the units' numbers and their shares, packed."""
        self.evaluate = evaluate

    def play(
        self,
        seed: cython.ulonglong,
        years: cython.int,
        periods: cython.int,
        warm_up: cython.double,
        cool_down: cython.double,
        must_end: Callable[[], bool],
    ) -> tuple:
        """The rows of the years, packed, and the units' sums.

        Once `must_end` says so, the year that has begun is the last. It may raise instead.
        """
        arena = Arena()
        rows = cython.cast(cython.p_double, arena.zeros(32 * years))
        self.state = seed
        self.must_end = must_end
        self.work = 0
        with cython.nogil:
            self.tally.start(years, rows)
            self._play(periods, -warm_up, cool_down)
        return cython.cast(cython.p_char, rows)[: 32 * self.tally.years], self.tally.sums()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _play(self, periods: cython.int, now: cython.double, cool_down: cython.double) -> cython.int:
        for at in range(self.fault_count):
            self.is_failed[self.faults[at].mode] = False
        self.fault_count, self.free_crews = 0, self.crews
        if self.stores is not None:
            self.stores.fill()
        self._draw_ties()
        self._evaluate(now)
        rate = self.rates_below[self.mode_count - 1]
        next_fault: cython.double = now - log(self._uniform()) / rate if rate else INFINITY
        period: cython.int = 0
        while True:
            first: cython.int = -1
            now = next_fault
            for at in range(self.fault_count):
                if self.faults[at].ends < now:
                    now, first = self.faults[at].ends, at
            runs_dry: cython.bint = self.stores is not None and self.stores.next_empty < now
            now = self.stores.next_empty if runs_dry else now
            while period <= self.tally.years * periods and now >= period * YEAR / periods:
                self.tally.end_period(period * YEAR / periods, period % periods == 0)
                period += 1
            end: cython.double = self.tally.years * YEAR + cool_down
            if now >= end:
                break
            if not runs_dry and first >= 0:
                self._advance(first, now)
            elif not runs_dry:
                self._begin(self._draw_mode(), now)
                next_fault = now - log(self._uniform()) / rate
            self._evaluate(now)
        self.tally.begin_change()
        self.tally.end_change(end)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _begin(self, mode: cython.int, now: cython.double) -> cython.void:
        if not self.is_failed[mode]:
            if not self.fault_count:
                self._draw_ties()
            self.is_failed[mode], self.faults[self.fault_count] = (
                True,
                Fault(mode, self.first_stage[mode], INFINITY),
            )
            self.fault_count += 1
            self._start_stage(self.faults + self.fault_count - 1, now)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _start_stage(self, fault: cython.pointer[Fault], now: cython.double) -> cython.void:
        """Only the last is random, and only it needs a crew."""
        if fault.stage + 1 < self.first_stage[fault.mode + 1]:
            fault.ends = now + self.hours[fault.stage]
        elif self.free_crews:
            self.free_crews -= 1
            fault.ends = now + self.hours[fault.stage] * self._repair_time()
        else:
            fault.ends = INFINITY

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _advance(self, number: cython.int, now: cython.double) -> cython.void:
        fault = self.faults + number
        fault.stage += 1
        if fault.stage < self.first_stage[fault.mode + 1]:
            self._start_stage(fault, now)
            return
        self.is_failed[fault.mode] = False
        self.fault_count -= 1
        self.free_crews += 1
        for at in range(number, self.fault_count):
            self.faults[at] = self.faults[at + 1]
        for at in range(self.fault_count):
            if self.faults[at].ends == INFINITY:
                self._start_stage(self.faults + at, now)
                break

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _evaluate(self, now: cython.double) -> cython.int:
        self.tally.begin_change()
        if self.blackout is None:
            with cython.gil:
                self._ask(now)
            self.work += LOOK_AFTER // 4
        else:
            self._black_out(now)
            self.work += 50 * self.fault_count + self.tally.lost_count
        self.tally.end_change(now)
        if self.work >= LOOK_AFTER:
            self.work = 0
            with cython.gil:
                if self.must_end():  # type: ignore[operator]
                    self.tally.years = min(self.tally.years, max(self.tally.year + 1, 1))
        return 0

    @cython.cfunc
    def _ask(self, now: cython.double) -> cython.void:
        outages, ties = [], []
        for at in range(self.fault_count):
            outages.append(self.outages[self.faults[at].stage])
        for at in range(self.unusable):
            ties.append(self.arcs_out[at])
        outages.sort()
        units, shares = self.evaluate(tuple(outages), tuple(ties))  # type: ignore[operator]
        numbers = cython.cast(cython.p_int, cython.cast(cython.p_char, units))
        lost = cython.cast(cython.p_double, cython.cast(cython.p_char, shares))
        for at in range(len(units) // 4):
            self.tally.lose(numbers[at], lost[at], now)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def _black_out(self, now: cython.double) -> cython.int:
        nodes: cython.int = 0
        arcs = self.unusable
        for at in range(self.fault_count):
            outage = self.outages[self.faults[at].stage]
            is_new: cython.bint = True
            for other in range(at):
                is_new &= self.outages[self.faults[other].stage] != outage
            if is_new:
                first = self.first_member + 2 * outage
                memcpy(self.nodes_out + nodes, self.members + first[0], 4 * (first[1] - first[0]))
                memcpy(self.arcs_out + arcs, self.members + first[1], 4 * (first[2] - first[1]))
                nodes += first[1] - first[0]
                arcs += first[2] - first[1]
        if self.stores is not None:
            self.stores.draw_until(now)
        self.blackout.dry_count = 0
        if nodes or arcs:
            self.blackout.find(self.nodes_out, nodes, self.arcs_out, arcs)
        if self.stores is not None:
            self.stores.feed(self.nodes_out, nodes, self.arcs_out, arcs)
        for run in range(self.blackout.dry_count):
            for place in range(self.blackout.dry[2 * run], self.blackout.dry[2 * run + 1]):
                if self.stores is None or self.stores.is_dry(place):
                    self.tally.lose(place, 1, now)
        for place in range(self.blackout.reached, self.blackout.node_count):
            self.tally.lose(place, 1, now)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _draw_ties(self) -> cython.void:
        self.unusable = 0
        for at in range(self.tie_count):
            self.arcs_out[self.unusable] = self.ties[at]
            self.unusable += self._uniform() < self.tie_chances[at]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _draw_mode(self) -> cython.int:
        share = self._uniform()
        mode = self.guide[cython.cast(cython.int, share * self.mode_count)]
        while self.rates_below[mode] < share * self.rates_below[self.mode_count - 1]:
            mode += 1
        return mode

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _repair_time(self) -> cython.double:
        """With a mean of 1, by the method of Marsaglia and Tsang (2000)."""
        if self.shape == 0:
            return 1
        if self.shape == 1:
            return -log(self._uniform())
        centre: cython.double = self.shape + (self.shape < 1) - 1.0 / 3
        while True:
            normal: cython.double = sqrt(-2 * log(self._uniform()))
            normal *= cos(6.283185307179586 * self._uniform())
            cube: cython.double = pow(1 + normal / sqrt(9 * centre), 3)
            if cube > 0 and log(self._uniform()) < normal * normal / 2 + centre * (1 - cube + log(cube)):
                return (
                    centre
                    * cube
                    / self.shape
                    * (pow(self._uniform(), 1 / self.shape) if self.shape < 1 else 1.0)
                )

    @cython.cfunc
    @cython.nogil
    @cython.inline
    @cython.exceptval(check=False)
    def _uniform(self) -> cython.double:
        """Above 0 and below 1."""
        self.state += GOLDEN
        mixed: cython.ulonglong = (self.state ^ (self.state >> 30)) * FIRST_MIX
        mixed = (mixed ^ (mixed >> 27)) * SECOND_MIX
        return (((mixed ^ (mixed >> 31)) >> 12) + 0.5) / 4503599627370496.0
