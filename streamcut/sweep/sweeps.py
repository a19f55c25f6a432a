"""Chooses among the planar sweep, the frontier and the tree decomposition, and sweeps ever more closely."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property

import attrs

from streamcut.base import tuning
from streamcut.base.budget import Budget
from streamcut.base.errors import BudgetError
from streamcut.model.problem import Problem
from streamcut.pose import engines
from streamcut.sweep.decomposition import TreeDecomposition, plan_decomposition
from streamcut.sweep.frontier import FrontierSweep, frontier_sweep
from streamcut.sweep.planar import PlanarSweep, planar_sweep
from streamcut.sweep.reduce import Elements
from streamcut.sweep.skeleton import skeleton_of
from streamcut.sweep.states import is_planar, partitions
from streamcut.sweep.sums import Sum
from streamcut.sweep.thresholds import Thresholds

Sweep = PlanarSweep | FrontierSweep | TreeDecomposition


class Sweeps:
    """For terminals that are not apart. Each plan is made when it is first needed, within the budget."""

    def __init__(self, problem: Problem, budget: Budget, effects: bool = False) -> None:
        engines.DECOMPOSITION.check(problem)
        self.problem = problem
        self.budget = budget
        self.effects = effects
        self.skeleton = skeleton_of(problem, budget)

    @cached_property
    def decomposition(self) -> TreeDecomposition | None:
        plan = plan_decomposition(self.skeleton, self.budget)
        return plan and TreeDecomposition(
            plan, self.problem.components.known_chances(), self.problem.components.frequencies
        )

    @cached_property
    def frontier(self) -> FrontierSweep | None:
        serves = engines.FRONTIER.serves(self.problem)
        return frontier_sweep(self.skeleton, self._elements(), self.budget) if serves else None

    @cached_property
    def planar(self) -> PlanarSweep | None:
        """It gives no effects."""
        if self.effects or not engines.FRONTIER.serves(self.problem) or self.cycles < tuning.PLANAR_CYCLES:
            return None
        sweep = planar_sweep(self.skeleton, self._elements(), self.budget)
        return sweep if sweep and sweep.size <= self.budget.memory else None

    @cached_property
    def cycles(self) -> int:
        """Parallel links, and opposite ones, make none."""
        return len(self._pairs) + 1 - len({end for pair in self._pairs for end in pair})

    @cached_property
    def _pairs(self) -> set[tuple[int, int]]:
        return {(u, v) if u < v else (v, u) for u, v, *_ in self.skeleton.links}

    @property
    def is_treelike(self) -> bool:
        return self.cycles < tuning.TREELIKE_CYCLES * len(self._pairs)

    @cached_property
    def is_planar(self) -> bool:
        return is_planar(self.skeleton.links)

    @property
    def is_small(self) -> bool:
        return len(self.skeleton.links) <= tuning.SMALL_NETWORK

    def _elements(self) -> Elements:
        components = self.problem.components
        return Elements(
            components.known_chances(),
            None if self.effects or not components.frequencies else list(components.frequencies),
        )

    def seconds(self, sweep: Sweep | None) -> float:
        """The work that an exact sweep would take, roughly."""
        if sweep is None:
            return math.inf
        if isinstance(sweep, TreeDecomposition) and self.is_small:  # its plan counts three states for a node
            nodes = sweep.widest
            return sweep.seconds * max(partitions(nodes + 1, self.is_planar) / 3**nodes, 1)
        return sweep.seconds

    def cheapest(self, prefer_exact: bool) -> Sweep | None:
        """Each plan costs time too, so the others are made only while the best so far is slow."""
        if self.is_small:
            if self.planar and self.planar.seconds < tuning.LARGE_EXACT_SECONDS:
                return self.planar
            if self.seconds(self.frontier) < tuning.NO_SEARCH_SECONDS:
                return self.frontier
        elif not prefer_exact or self.seconds(self.decomposition) < tuning.LARGE_EXACT_SECONDS:
            return self.decomposition
        return min(self.planar, self.frontier, self.decomposition, key=self.seconds)

    def worthwhile(self, prefer_exact: bool) -> tuple[Sweep, float] | None:
        """The sweep to run exactly, if any, with the seconds to give it."""
        if (sweep := self.cheapest(prefer_exact)) is None:
            return None
        is_narrow = isinstance(sweep, FrontierSweep) and sweep.plan.width <= tuning.NARROW_FRONTIER
        if self.is_small or is_narrow or isinstance(sweep, PlanarSweep):
            return (sweep, math.inf) if self.seconds(sweep) < tuning.SMALL_EXACT_SECONDS else None
        return (
            (sweep, 3 * tuning.LARGE_EXACT_SECONDS)
            if self.seconds(sweep) < tuning.LARGE_EXACT_SECONDS
            else None
        )

    def exact(self, sweep: Sweep, budget: Budget) -> Sum:
        """Raises BudgetError, or else gives an interval, if it does not fit."""
        if isinstance(sweep, TreeDecomposition):
            return self._by_decomposition(0, budget)
        if isinstance(sweep, PlanarSweep):
            return sweep.sum(budget)
        return sweep.effects(budget) if self.effects else sweep.exact(budget)

    def skipping(
        self, error_budget: Callable[[], float], thresholds: Thresholds, budget: Budget
    ) -> Iterator[Sum]:
        """Passes over the tree decomposition, if there is one."""
        if not self.decomposition:
            return
        planned = 0.0
        started = budget.work.done
        for result in thresholds.passes(
            lambda threshold: self._by_decomposition(threshold, budget), error_budget, budget
        ):
            last_pass = budget.work.done - started
            yield result
            # The next pass takes several times as long, and a better plan can halve it.
            if last_pass > max(tuning.NO_SEARCH_SECONDS, 2 * planned):
                planned = last_pass
                plan = plan_decomposition(self.skeleton, budget, effort=last_pass)
                self.decomposition = attrs.evolve(self.decomposition, plan=plan or self.decomposition.plan)
            started = budget.work.done

    def dropping(self, budget: Budget) -> Iterator[Sum | None]:
        """Passes of the frontier that keep more and more states. Other work goes on between their steps."""
        if self.frontier:
            states = tuning.FIRST_STATES
            room = self.frontier.states_within(budget.memory / 2)
            while states < room:
                yield from self.frontier.summing(states, budget)
                states *= 4
            yield from self.frontier.summing(room, budget)

    def within(self, error_budget: float, thresholds: Thresholds, budget: Budget) -> Sum | None:
        """A sum with no wider a gap than the error budget, or the best in the time.

        It skips until that has cost a share of what the exact frontier sweep would, and then takes the
        frontier sweep.
        """
        best = None
        started = budget.work.done
        with suppress(BudgetError):
            if self.is_small and self.planar and self.planar.seconds < tuning.LOOSE_EXACT_SECONDS:
                return self.planar.sum(budget)
            for best in self.skipping(lambda: error_budget, thresholds, budget):
                if best.gap <= error_budget:
                    return best
                spent = budget.work.done - started
                if spent > tuning.NO_SEARCH_SECONDS and self.seconds(self._along_a_line) < min(
                    4 * spent, budget.work_left
                ):
                    break
            if (sweep := self._along_a_line) and self.seconds(sweep) < budget.work_left:
                exact = self.exact(sweep, budget)
                return exact if exact.interval.exact else best
        return best

    @property
    def _along_a_line(self) -> PlanarSweep | FrontierSweep | None:
        return self.planar or self.frontier

    def _by_decomposition(self, threshold: float, budget: Budget) -> Sum:
        assert self.decomposition
        return (
            self.decomposition.effects(threshold, budget)
            if self.effects
            else self.decomposition.sum(threshold, budget)
        )
