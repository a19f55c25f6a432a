"""Bounds for a demand at any width, by splitting the space of states (Jane and Laih, 2008).

A box gives each component a range of levels. A flow that meets the demand at the box's top shows a corner
of it to work, and the rest falls into smaller boxes. One that is lighter than the threshold is skipped.
"""

from itertools import accumulate
from typing import Any

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.streamcut.kernels.flow import Flow
from cython.cimports.streamcut.kernels.memory import Arena, Buffer

DEEPEST = cython.declare(cython.int, 2000)
Need = cython.struct(component=cython.int, level=cython.int, low=cython.int)


@cython.final
@cython.cclass
class Boxes(Arena):
    failed = cython.declare(cython.double, visibility="readonly")
    worked = cython.declare(cython.double, visibility="readonly")
    skipped = cython.declare(cython.double, visibility="readonly")
    terms: cython.double  # in those sums together
    deepest: cython.int
    flow: Flow
    budget: object
    wanted: cython.longlong
    threshold: cython.double
    size: cython.int
    first: cython.p_int  # by component, where its levels start
    levels: cython.p_longlong
    masses: cython.p_double
    low: cython.p_int
    high: cython.p_int
    used: cython.p_int  # by node, whether the flow passes it
    needs: Buffer
    sums: cython.p_double  # if effects are wanted: four for each component, as `effect` gives them

    def __init__(
        self, flow: Flow, units: list, masses: list, wanted: int, threshold: float, effects: bool, budget: Any
    ) -> None:
        self.flow, self.budget = flow, budget
        self.wanted, self.threshold, self.size = wanted, threshold, len(units)
        self.first = cython.cast(cython.p_int, self.copy("i", accumulate(map(len, units), initial=0)))
        self.levels = cython.cast(
            cython.p_longlong, self.copy("q", [level for own in units for level in own])
        )
        self.masses = cython.cast(cython.p_double, self.copy("d", [mass for own in masses for mass in own]))
        self.low, self.high = self.ints(self.size), self.ints(self.size)
        self.used = self.ints(flow.graph.node_count)
        for component in range(self.size):
            self.low[component], self.high[component] = self.first[component], self.first[component + 1] - 1
        self.needs = Buffer()
        if effects:
            self.sums = cython.cast(cython.p_double, self.zeros(32 * self.size))
        self._split(1, 0, 0)

    def roundings(self) -> float:
        """The most in any sum. A box's mass takes a quotient for each level on the way to it."""
        return self.terms + 8.0 * (self.deepest + 1) * self.first[self.size]

    def effect(self, component: cython.int) -> list:
        """The least chances to fail and to work at the component's lowest level, and then at its top."""
        return [self.sums[4 * component + index] for index in range(4)]

    @cython.cfunc
    def _split(self, mass: cython.double, depth: cython.int, start: cython.size_t) -> cython.void:
        if self.flow.work > 1 << 20:
            self.budget.spend(5e-9 * self.flow.work)
            self.flow.work = 0
            PyErr_CheckSignals()
            self.budget.check(self.needs.size)
        self.terms += 1
        self.deepest = max(self.deepest, depth)
        if not self._meets():
            self.failed += mass
            self._credit(mass, 0)
            return
        end = self._list_needs(start)
        for at in range(start, end):
            need: Need = cython.cast(cython.pointer[Need], self.needs.data)[at]
            high = self.high[need.component]
            whole = self._mass(need.low, high)
            short = mass * self._mass(need.low, need.level - 1) / whole if mass else 0
            if short < self.threshold or not short or depth == DEEPEST:
                self.skipped += short
                self.terms += 1
            else:
                self.high[need.component] = need.level - 1
                self._split(short, depth + 1, end)
                self.high[need.component] = high
            self.low[need.component] = need.level
            mass = mass * self._mass(need.level, high) / whole if mass else 0
        self.worked += mass
        self._credit(mass, 1)
        for at in range(start, end):
            need = cython.cast(cython.pointer[Need], self.needs.data)[at]
            self.low[need.component] = need.low

    @cython.cfunc
    @cython.exceptval(check=False)
    def _meets(self) -> cython.bint:
        """The flow first takes what the box guarantees, which costs no split."""
        self.flow.clear()
        self.flow.work += self.size
        for component in range(self.size):
            self.flow.set(component, self.levels[self.low[component]])
        self.flow.push(self.wanted)
        for component in range(self.size):
            self.flow.set(component, self.levels[self.high[component]])
        return self.flow.push(self.wanted)

    @cython.cfunc
    def _list_needs(self, end: cython.size_t) -> cython.size_t:
        flow, arcs = self.flow, self.flow.graph.arc_count
        needs = cython.cast(cython.pointer[Need], self.needs.reserve((end + self.size) * cython.sizeof(Need)))
        for node in range(flow.graph.node_count):
            self.used[node] = False
        for component in range(self.size):
            carried: cython.longlong
            if component < arcs:
                carried = max(flow.carried[component], -flow.carried[component])
                if carried:
                    self.used[flow.tails[component]] = self.used[flow.heads[component]] = True
            else:
                carried = self.used[flow.graph.members[component - arcs] - arcs]
            level = self.low[component]
            while self.levels[level] < carried:
                level += 1
            if level > self.low[component]:
                needs[end] = Need(component, level, self.low[component])
                end += 1
        return end

    @cython.cfunc
    @cython.exceptval(check=False)
    def _mass(self, low: cython.int, high: cython.int) -> cython.double:
        mass: cython.double = 0
        for level in range(low, high + 1):
            mass += self.masses[level]
        return mass

    @cython.cfunc
    @cython.exceptval(check=False)
    def _credit(self, mass: cython.double, works: cython.int) -> cython.void:
        for component in range(self.size if self.sums and mass else 0):
            others = mass / self._mass(self.low[component], self.high[component])
            self.sums[4 * component + works] += others * (self.low[component] == self.first[component])
            self.sums[4 * component + 2 + works] += others * (
                self.high[component] + 1 == self.first[component + 1]
            )
