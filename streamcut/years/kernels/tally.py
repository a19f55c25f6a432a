"""What each unit suffers, year by year. Its work goes with the units that are lost, and not with all.

An outage counts in the year in which it begins, and its hours in the years in which they fall. The year -1 is
the warm-up, and the year after the last only lets the long outages end.
"""

import cython
from cython.cimports.libc.string import memcpy
from cython.cimports.streamcut.kernels.memory import Arena


class Tally(Arena):
    def __init__(self, units: list, longer_than: float, more_than: float) -> None:
        """A unit is its customers, its load and the hours that it is allowed."""
        self.unit_count, self.longer_than, self.more_than = len(units), longer_than, more_than
        self.units = cython.cast(cython.pointer[Unit], self.zeros(len(units) * cython.sizeof(Unit)))
        for at in range(self.unit_count):
            self.units[at].customers, self.units[at].load, self.units[at].allowed = units[at]
        self.lost, self.before, self.touched = (
            self.ints(len(units)),
            self.ints(len(units)),
            self.ints(len(units)),
        )

    def sums(self) -> bytes:
        """Those of each unit in turn, packed."""
        arena = Arena()
        packed = cython.cast(cython.p_char, arena.zeros(8 * SUMS * self.unit_count))
        for at in range(self.unit_count):
            memcpy(packed + 8 * SUMS * at, self.units[at].sums, 8 * SUMS)
        return packed[: 8 * SUMS * self.unit_count]

    def start(self, years: cython.int, rows: cython.p_double) -> cython.void:
        self.year, self.years, self.rows = -1, years, rows
        self.lost_count = self.touched_count = 0
        kind: cython.int
        for at in range(self.unit_count):
            unit = self.units + at
            unit.share = unit.peak = unit.hours = unit.period_hours = unit.outages = 0
            unit.is_touched, unit.long_in = False, -1
            for kind in range(SUMS):
                unit.sums[kind] = 0

    def begin_change(self) -> cython.void:
        self.change += 1
        self.before, self.lost = self.lost, self.before
        self.before_count, self.lost_count = self.lost_count, 0

    def lose(self, number: cython.int, share: cython.double, now: cython.double) -> cython.void:
        unit = self.units + number
        unit.listed, self.lost[self.lost_count] = self.change, number
        self.lost_count += 1
        if share != unit.share:
            if not unit.share:
                unit.began, unit.began_in = now, self.year
            unit.period_hours += unit.share * (now - unit.since)
            unit.outages += max(share - unit.peak, 0.0)
            unit.share, unit.since, unit.peak = share, now, max(share, unit.peak)
            if not unit.is_touched:
                unit.is_touched, self.touched[self.touched_count] = True, number
                self.touched_count += 1

    def end_change(self, now: cython.double) -> cython.void:
        """Those that were not listed again have supply."""
        for at in range(self.before_count):
            unit = self.units + self.before[at]
            if unit.listed != self.change:
                unit.period_hours += unit.share * (now - unit.since)
                unit.share = unit.peak = 0
                is_long: cython.bint = (
                    now - unit.began > self.longer_than + 1e-7
                )  # beyond the clock's rounding
                if is_long and unit.long_in < unit.began_in < self.years:
                    unit.long_in = unit.began_in
                    unit.sums[LONGER] += 1

    def end_period(self, now: cython.double, ends_year: cython.bint) -> cython.void:
        """A year's row is its customer-hours, its interruptions, its energy, and those with too many."""
        counts: cython.bint = 0 <= self.year < self.years
        row, kept = cython.declare(cython.double[4], [0, 0, 0, 0]), cython.declare(cython.int, 0)
        for at in range(self.touched_count):
            unit = self.units + self.touched[at]
            unit.period_hours += unit.share * (now - unit.since)
            unit.sums[BREACHES] += counts and unit.period_hours > unit.allowed
            unit.hours += unit.period_hours
            unit.period_hours, unit.since = 0, now
            if ends_year and counts:
                unit.sums[HOURS] += unit.hours
                unit.sums[HOURS_SQUARED] += unit.hours * unit.hours
                unit.sums[OUTAGES] += unit.outages
                unit.sums[OUTAGES_SQUARED] += unit.outages * unit.outages
                unit.sums[MORE] += unit.outages > self.more_than
                row[0] += unit.customers * unit.hours
                row[1] += unit.customers * unit.outages
                row[2] += unit.load * unit.hours
                row[3] += unit.customers * (unit.outages > self.more_than)
            if ends_year:
                unit.hours = unit.outages = 0
                unit.is_touched, self.touched[kept] = unit.share > 0, self.touched[at]
                kept += unit.is_touched
        if ends_year and counts:
            memcpy(self.rows + 4 * self.year, row, 32)
        if ends_year:
            self.year, self.touched_count = self.year + 1, kept
