"""The search for the best plan: greedy first, then pairs and swaps, then branch and bound.

All of it goes by the work done and not by the clock, so a run that meets no limit repeats exactly.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import combinations

from streamcut.base.budget import Budget
from streamcut.base.errors import BudgetError
from streamcut.choose.plans import EQUAL, Plan, Plans, is_below
from streamcut.choose.proof import Proof

SMALL = 14  # candidates, up to which only a limit ends the proof
EFFORT = 1 / 8  # the share of the time limit that is spent on doing better than greedy
ROUNDS = 12  # of the greedy choice, for which work is kept back


class PlanSearch:
    """`best` is sound at any moment: it is within the budget, and each of its beginnings is measured."""

    def __init__(self, plans: Plans, budget: Budget, report: Callable[[Plan], None]) -> None:
        self.plans = plans
        self.budget = budget
        self.report = report
        self.best: Plan = ()
        self.optimal = False
        self.hurried = False  # the greedy choice could not look at every candidate
        self.merits: dict[int, float] = {}  # by candidate, its gain for its cost when that was last known
        self.first_gains: dict[int, float] = {}

    def run(self) -> None:
        """BudgetError at a limit."""
        plans, budget = self.plans, self.budget
        self._guess_merits()
        self._complete((), plans.useful, budget)
        proof = Proof(plans, self._by_merit(plans.useful, self.first_gains), lambda: self.best, self.consider)
        is_small = len(plans.useful) <= SMALL
        effort = budget if is_small else budget.allot(1, EFFORT * budget.planned)
        steps = [(self._best_single, 1 / 4), (self._pairs, 1 / 3), (self._swaps, 1)]
        is_linear = all(work in plans.falls for work in plans.useful)
        steps.insert(0 if is_small or is_linear else len(steps), (proof.run, 1 / 2 if is_linear else 1))
        if plans.sites:  # too many for any pairs or a proof
            steps = [(self._best_single, 1 / 4), (self._swaps, 1)]
        for step, share in steps[: 1 if is_small else None]:
            with suppress(BudgetError):
                step(effort if is_small else effort.allot(share))
            if proof.finished:
                break
        self.optimal = proof.holds()
        if not proof.finished:
            budget.check()
        self._tidy()
        self.optimal = proof.holds()

    def consider(self, plan: Plan) -> None:
        """Take it if it is better, or as good and cheaper."""
        plans, budget = self.plans, self.budget
        new = plans.measure(plan, budget)
        old = plans.measure(self.best, budget)
        is_equal = new.bounds[1] <= old.bounds[1] * (1 + EQUAL) and new.exact >= old.exact
        is_leaner = (plans.cost(plan), len(plan)) < (plans.cost(self.best), len(self.best))
        if is_below(new, old) or (is_equal and is_leaner):
            self._adopt(plan)

    def is_enough(self, plan: Plan) -> bool:
        """Whether the greedy choice should add no more to it."""
        return False

    def _adopt(self, plan: Plan) -> None:
        for size in range(len(plan) + 1):
            self.plans.measure(plan[:size], self.budget)
        self.best = plan
        self.report(plan)

    def _merit(self, work: int, gain: float) -> float:
        cost = self.plans.works[work].cost
        if not cost:
            return math.inf if gain else 0.0
        return float(f"{gain / cost:.10e}")  # rounded, so that equals tie

    def _by_merit(self, candidates: Sequence[int], gains: dict[int, float]) -> list[int]:
        return sorted(candidates, key=lambda one: (-self._merit(one, gains.get(one, 0.0)), one))

    def _guess_merits(self) -> None:
        """Where each needs a sum of its own, those on the arcs that matter most are tried first."""
        plans = self.plans
        on_arcs = {
            work: plans.works[work].number
            for work in plans.useful
            if work not in plans.falls and work not in plans.sites
        }
        if sum(arc is not None for arc in on_arcs.values()) > SMALL and plans.by.has_effects:
            found = plans.effects((), self.budget)
            for one, arc in on_arcs.items():
                if arc is not None and arc in found.effects:
                    gain = found.scale * found.exposures[arc] * found.effects[arc].birnbaum[1]
                    self.merits[one] = self._merit(one, gain)

    def _complete(self, plan: Plan, candidates: Sequence[int], budget: Budget) -> None:
        """Add the candidate with the most gain for its cost, again and again."""
        plans = self.plans
        while not self.is_enough(plan) and (fitting := plans.fitting(plan, candidates)):
            fitting.sort(key=lambda work: -self.merits.get(work, math.inf))
            found = plans.gains(plan, fitting, budget)
            if budget is self.budget:  # the first plan must be finished, so each round keeps to its share
                dearest = max(plans.works[work].cost for work in fitting)
                affordable = (plans.money - plans.cost(plan)) // dearest if dearest else 1
                rounds = min(affordable, len(fitting), ROUNDS)
                found = self._in_time(found, 1 / (rounds + 1 / 4))
            gains: dict[int, float] = {}
            for work, gain in found:
                gains[work] = gain
                self.merits[work] = self._merit(work, gain)
            self.first_gains = self.first_gains or gains
            helpful = [work for work, gain in gains.items() if gain]
            if not helpful:
                return
            plan = (*plan, self._by_merit(helpful, gains)[0])
            self.consider(plan)
            budget.check()

    def _in_time(self, gains: Iterator[tuple[int, float]], share: float) -> Iterator[tuple[int, float]]:
        """A round of the first choice has a share of the time, so that a limit finds the money spent."""
        this_round = self.budget.part(share)
        for one, gain in gains:
            yield one, gain
            if one not in self.plans.falls and this_round.expired:
                self.hurried = True
                return

    def _best_single(self, budget: Budget) -> None:
        """Greedy may pass over one dear candidate that gains more than all the cheap ones."""
        if len({self.plans.works[work].cost for work in self.first_gains}) > 1:
            plan = (max(self.first_gains, key=self.first_gains.__getitem__),)
            self.consider(plan)
            self._complete(plan, self.plans.useful, budget)

    def _pairs(self, budget: Budget) -> None:
        """Start from two that do nothing alone. Those that touch are tried first."""
        plans = self.plans
        idle = [work for work in plans.useful if not self.first_gains.get(work, 1)]
        ends = {work: set(plans.works[work].arc.edge[:2]) for work in idle}
        for touching in (True, False):
            for pair in budget.paced(combinations(idle, 2)):
                is_due = bool(ends[pair[0]] & ends[pair[1]]) == touching and not plans.falls.keys() >= set(
                    pair
                )
                if not (is_due and plans.fitting(pair[:1], pair[1:])):
                    continue
                if is_below(plans.measure(pair, budget), plans.measure((), budget)):
                    self.consider(pair)
                    self._with_the_best(pair, budget)

    def _with_the_best(self, plan: Plan, budget: Budget) -> None:
        """Add what still fits of the best plan, and then whatever else."""
        for one in self.best:
            plan += tuple(self.plans.fitting(plan, [one]))
        self.consider(plan)
        self._complete(plan, self.plans.useful, budget)

    def _swaps(self, budget: Budget) -> None:
        """Drop one step and choose anew, until that never helps."""
        before = None
        while before != self.best:
            before = self.best
            costs = {self.plans.works[work].cost for work in before}
            # At equal costs the last step was chosen as the best for the others already.
            doubtful = before if len(costs) > 1 else before[:-1]
            for dropped in doubtful:
                rest = tuple(work for work in before if work != dropped)
                self._complete(rest, [work for work in self.plans.useful if work != dropped], budget)
                if self.best != before:
                    break

    def _tidy(self) -> None:
        """Drop what gains nothing, and put the most gain for the cost first."""
        plans = self.plans
        # While no chance is 0 or 1, a linear candidate that gained once gains in any plan.
        keeps_gain = all(work in plans.falls and all(plans.works[work].chance) for work in self.best)
        for dropped in self.best:
            if not (keeps_gain and self.first_gains.get(dropped)):
                self.consider(tuple(work for work in self.best if work != dropped))
        if len(plans.useful) <= SMALL:
            plan: Plan = ()
            while rest := [work for work in self.best if work not in plan]:
                plan = (*plan, self._by_merit(rest, dict(plans.gains(plan, rest, self.budget)))[0])
            self._adopt(plan)
