"""Branch and bound over the plans.

No plan from monotone candidates is better than taking them all. Linear ones have a closer bound: in any plan
an arc's Birnbaum importance is at most today's measure with that arc failed. So each has a gain that it
cannot pass. The best of those that the money buys, the last in part, bound a branch.
"""

import math
from collections.abc import Callable, Iterator, Sequence

from streamcut.base.budget import Budget
from streamcut.base.errors import BudgetError
from streamcut.choose.plans import Plan, Plans
from streamcut.model.works import RENEWAL

ROUNDING = 1e-11  # a plan that could be better by less than this share is no better
MOST_ADDED = 24  # candidates that change the network's shape, beyond which taking all is slow and says little
BRANCH_WORK = 1e-6  # for each candidate that is left


class Proof:
    def __init__(
        self,
        plans: Plans,
        candidates: Sequence[int],
        best: Callable[[], Plan],
        consider: Callable[[Plan], None],
    ) -> None:
        self.plans = plans
        self.candidates = candidates
        self.best = best
        self.consider = consider
        self.most_gains: dict[int, float] = {}
        self.seen: list[Plan] = []
        self.finished = False

    def run(self, budget: Budget) -> None:
        """Consider every plan that might be better than the best. BudgetError if that takes too long."""
        plans = self.plans
        linear = [work for work in self.candidates if work in plans.falls]
        others = [work for work in self.candidates if work not in plans.falls]
        if linear:
            found = plans.effects((), budget)
            for work in linear:
                if_failed = found.effects[plans.works[work].number or 0].if_failed[1]
                self.most_gains[work] = found.scale * plans.falls[work] * if_failed * (1 + ROUNDING)

        def most_for_its_cost(work: int) -> float:
            cost = plans.works[work].cost
            return self.most_gains[work] / cost if cost else math.inf

        linear.sort(key=most_for_its_cost, reverse=True)
        others.sort(key=plans.is_monotone)
        self.seen = [()]
        stack = [self._branches((), others + linear, budget)]
        while stack:
            branch = next(stack[-1], None)
            if not branch:
                stack.pop()
                continue
            plan, candidates = branch
            plans.measure(plan, budget)
            self.seen.append(plan)
            self.consider(plan)
            stack.append(self._branches(plan, candidates, budget))
        self.finished = True

    def holds(self) -> bool:
        """Whether the best is proven so. Bounds that overlap leave that open."""
        best = frozenset(self.best())
        sums = self.plans.sums
        others = (sums[key].bounds[0] for key in map(frozenset, self.seen) if key != best)
        return self.finished and min(others, default=math.inf) >= self._to_beat()

    def _to_beat(self) -> float:
        return self.plans.sums[frozenset(self.best())].bounds[1] * (1 - ROUNDING)

    def _branches(self, plan: Plan, rest: list[int], budget: Budget) -> Iterator[tuple[Plan, list[int]]]:
        rest = self.plans.fitting(plan, rest)
        for at, one in enumerate(rest):
            budget.spend(BRANCH_WORK * len(rest))
            budget.check()
            if self._is_hopeless(plan, rest[at:], budget):
                return
            yield (*plan, one), rest[at + 1 :]

    def _is_hopeless(self, plan: Plan, rest: list[int], budget: Budget) -> bool:
        plans = self.plans
        if self._to_beat() == 0:
            return True
        if not plans.is_monotone(rest[0]):
            return False
        if rest[0] in plans.falls and all(map(plans.is_monotone, plan)):
            least = plans.measure(plan, budget).bounds[0] - self._most_gain(plan, rest)
            if least >= self._to_beat() or len(rest) > MOST_ADDED:
                return least >= self._to_beat()
        if not 1 < len(rest) <= MOST_ADDED:
            return False
        try:
            return (
                plans.measure((*plan, *together(plans, rest)), budget.allot(1 / 4)).bounds[0]
                >= self._to_beat()
            )
        except BudgetError:
            return False

    def _most_gain(self, plan: Plan, linear: list[int]) -> float:
        left = self.plans.money - self.plans.cost(plan)
        gain = 0.0
        for one in linear:
            cost = self.plans.works[one].cost
            if cost > left:
                return gain + self.most_gains[one] * float(left / cost)
            left = left - cost
            gain = gain + self.most_gains[one]
        return gain


def together(plans: Plans, monotone: list[int]) -> list[int]:
    """All of them, but of one arc's renewals only the best."""
    works = plans.works
    renewals = sorted((work for work in monotone if works[work].kind == RENEWAL), key=plans.falls.__getitem__)
    best = {works[work].number: work for work in renewals}
    return [*(work for work in monotone if works[work].kind != RENEWAL), *best.values()]
