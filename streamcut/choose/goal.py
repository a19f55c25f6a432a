"""The search for the cheapest plan that meets a goal.

Plans are tried in the order of their cost. So the first that meets the goal is the cheapest, and until then
the cost that has been reached is a lower bound. Nothing assumes that a work helps, unless it is monotone.
"""

import heapq
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction

from streamcut.base.budget import Budget
from streamcut.base.errors import BudgetError
from streamcut.choose.plan_search import SMALL, PlanSearch
from streamcut.choose.plans import Plan, Plans
from streamcut.choose.proof import MOST_ADDED, together

Branch = tuple[Fraction, tuple[int, ...]]  # a cost, and places among the candidates, ascending
FIRST_SHARE = 1 / 4  # of the time, that few candidates are tried by cost before any greedy choice
PROOF_SHARE = 1 / 2  # of the time that is then left. The rest is for the nearest plan, and for the steps.
MOST_BRANCHES = 1_000_000


class GoalSearch(PlanSearch):
    """Until the goal is met, `best` is the nearest plan. From then on it is the cheapest that meets it."""

    def __init__(self, plans: Plans, budget: Budget, report: Callable[[Plan], None], goal: float) -> None:
        super().__init__(plans, budget, report)
        self.goal = goal
        self.by_cost = sorted(plans.useful, key=lambda work: plans.works[work].cost)
        self.branches: list[Branch] = [self._branch((0,))] if self.by_cost else []
        self.in_doubt: Fraction | None = None  # the least cost of a plan whose bounds straddle the goal
        self.witnesses: list[int] = []

    def meets(self, plan: Plan) -> bool:
        return self.plans.by.bounds_of(self.plans.measure(plan, self.budget))[1] <= self.goal

    @property
    def least_cost(self) -> Fraction | None:
        """That any plan which meets the goal must have. None if it is proven that none does."""
        costs = [cost for cost, _ in self.branches[:1] if cost <= self.plans.money]
        if self.in_doubt is not None:
            costs.append(self.in_doubt)
        if self.meets(self.best):
            costs.append(self.plans.cost(self.best))
        return min(costs, default=None)

    def run(self) -> None:
        plans, budget = self.plans, self.budget
        if self.meets(()):
            self.optimal = True
            return
        if plans.by.bounds_of(plans.measure((), budget))[0] <= self.goal:
            self.in_doubt = Fraction()
        is_small = len(self.by_cost) <= SMALL
        if is_small:
            self._try_by_cost(budget.early(FIRST_SHARE))
        if not self.meets(self.best) and self.least_cost is not None:
            self._guess_merits()
            self._complete((), plans.useful, budget)
            self._drop_what_it_can()
            self._try_by_cost(budget.early(PROOF_SHARE) if is_small else budget.allot(1 / 8))
        if not self.meets(self.best):
            super().run()
            if self.optimal and plans.by.bounds_of(plans.measure(self.best, budget))[0] > self.goal:
                self.branches = []  # even the best plan is proven to fall short
        if self.meets(self.best):
            self._drop_what_it_can()
            self.optimal = self.least_cost == plans.cost(self.best)
            self.hurried = is_small and not self.optimal and self.in_doubt is None

    def is_enough(self, plan: Plan) -> bool:
        return self.meets(plan)

    def consider(self, plan: Plan) -> None:
        if not self.meets(self.best):
            super().consider(plan)
        elif self.meets(plan) and self._size(plan) < self._size(self.best):
            self._adopt(plan)

    def _size(self, plan: Plan) -> tuple[Fraction, int]:
        return self.plans.cost(plan), len(plan)

    def _drop_what_it_can(self) -> None:
        """The dearest first."""
        for dropped in (
            sorted(self.best, key=lambda work: -self.plans.works[work].cost) if self.meets(self.best) else ()
        ):
            self.consider(tuple(work for work in self.best if work != dropped))

    def _branch(self, places: tuple[int, ...]) -> Branch:
        return self.plans.cost(self.by_cost[place] for place in places), places

    def _try_by_cost(self, budget: Budget) -> None:
        """A branch has the plans that share all its places but the last, and go on from that or later."""
        with suppress(BudgetError):
            while self.branches and len(self.branches) < MOST_BRANCHES:
                cost, places = self.branches[0]
                if cost > self.plans.money or (self.meets(self.best) and cost >= self.plans.cost(self.best)):
                    return
                budget.check()
                followers = self._followers(places, budget)
                heapq.heappop(self.branches)
                for follower in followers:
                    heapq.heappush(self.branches, self._branch(follower))

    def _followers(self, places: tuple[int, ...], budget: Budget) -> list[tuple[int, ...]]:
        """Try a branch's own plan, and give the branches that it falls into."""
        plans = self.plans
        *start, last = places
        plan = tuple(self.by_cost[place] for place in places)
        if self._is_hopeless(plan[:-1], self.by_cost[last:], budget):
            return []
        is_allowed = bool(plans.fitting(plan[:-1], plan[-1:]))
        if is_allowed and not plans.exceeds(plan, self.goal, self.witnesses, budget):
            if self.meets(plan):
                self._adopt(plan)
            elif self.in_doubt is None:
                self.in_doubt = plans.cost(plan)
        if last + 1 == len(self.by_cost):
            return []
        return [(*start, last + 1), *([(*places, last + 1)] if is_allowed else [])]

    def _is_hopeless(self, plan: Plan, rest: list[int], budget: Budget) -> bool:
        """Whether even all the rest would not do, where each of those can only help."""
        plans = self.plans
        rest = plans.fitting(plan, rest)
        is_quick = len(rest) <= MOST_ADDED or (not plan and all(work in plans.falls for work in rest))
        if not (len(rest) > 1 and is_quick and all(map(plans.is_monotone, rest))):
            return False
        return plans.exceeds((*plan, *together(plans, rest)), self.goal, self.witnesses, budget)
