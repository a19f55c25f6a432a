"""What is known of each plan: a plan is some candidates, by number, in the order of their building."""

import heapq
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from streamcut.base.budget import Budget
from streamcut.base.interval import figure_of
from streamcut.choose.meshed import Meshed
from streamcut.choose.radial import Radial
from streamcut.estimate.measures.kinds import Measure
from streamcut.estimate.measures.measuring import Measured, Wanted
from streamcut.model.criteria import Traffic
from streamcut.model.network import AUTOMATIC, Device
from streamcut.model.problem import Problem
from streamcut.model.works import DEVICE, GROUP_RENEWAL, RENEWAL, REROUTING, TWIN, Work
from streamcut.pose.works import improved

Plan = tuple[int, ...]

EQUAL = 1e-12  # measures that differ by less than this share are equal
PLAN_WORK, ARC_WORK = 5e-4, 2e-5  # of posing a plan
MANY_SITES, LEADING = 40, 3  # devices, beyond which only so many are summed where a feeder is radial
FEW = 6  # candidates, for which a sum each is quicker than a pass of importance


class Plans:
    """A candidate is linear if it only lowers one arc's chance to fail. Its gain is that fall, times the
    arc's Birnbaum importance. It is monotone if it can make no plan worse.
    """

    def __init__(
        self, problem: Problem, works: Sequence[Work], money: Fraction, by: Measure, tolerance: float | None
    ) -> None:
        self.problem = problem
        self.works = works
        self.money = money
        self.by = by
        self.tolerance = tolerance
        self.chances = problem.components.known_chances()
        self.isolation = problem.components.isolation
        self.devices = {(device.arc, device.node): device for device in problem.network.devices or ()}
        added = [device for work in works for device in work.devices]
        self.has_stages = bool(
            self.isolation and (self.isolation.has_stages or any(device.switching for device in added))
        )
        self.may_stick = any(
            device.chance and device.chance[1] and not device.tie
            for device in (*self.devices.values(), *added)
        )
        # A twin or a new length may change a route, and so make a plan worse.
        services = problem.criterion.services if isinstance(problem.criterion, Traffic) else ()
        self.has_routes = not all(service.is_free for service in services)
        self.meshed: Meshed | None = None
        self.sites = self._sites()
        self.falls = {at: fall for at, work in enumerate(works) if (fall := self._fall(work)) is not None}
        self.useful = [
            at for at, work in enumerate(works) if work.cost <= money and self.falls.get(at, 1) > 0
        ]
        self.sums: dict[frozenset[int], Measured] = {}
        self.passes: dict[frozenset[int], Measured] = {}  # the latest, with their effects

    def _sites(self) -> dict[int, Device]:
        """The candidates that a first look ranks, each as the device that it leaves. None if they are few."""
        new = ((at, work.devices[0]) for at, work in enumerate(self.works) if work.kind == DEVICE)
        left = (
            (at, self.devices.get((added.arc, added.node), added).updated(added), added) for at, added in new
        )
        sites = {
            at: device
            for at, device, added in left
            if not (device.tie or (added.chance and (added.arc, added.node) in self.devices))
        }
        is_due = len(sites) > MANY_SITES and self.by.is_an_index
        if not is_due or Radial(self.problem, self.by).is_radial:
            return sites if is_due else {}
        self.meshed = Meshed(self.problem, self.by)
        return {
            at: new for at, new in sites.items() if not (new.trips or (new.arc, new.node) in self.devices)
        }

    def _leading(self, plan: Plan, candidates: Sequence[int]) -> list[int]:
        """Without the sites that a first look puts behind."""
        sites = {work: self.sites[work] for work in candidates if work in self.sites}
        if not sites:
            return list(candidates)
        problem = self.improved(plan)
        gains = self.meshed.gains(problem, sites) if self.meshed else Radial(problem, self.by).gains(sites)
        leading = heapq.nlargest(
            LEADING, gains, key=lambda one: gains[one] / (float(self.works[one].cost) or 1e-100)
        )
        leading = [
            work for work in dict.fromkeys([*leading, max(gains, key=gains.__getitem__)]) if gains[work]
        ]
        return [*leading, *(work for work in candidates if work not in sites)]

    def _fall(self, work: Work) -> float | None:
        if (
            work.number is None
            or work.kind in (DEVICE, REROUTING)
            or self.problem.components.rated
            or not self.by.has_effects
            or self.by.counts_outages
            or self.may_stick
            or self.has_routes
        ):
            return None
        p, q = self.chances[work.number]
        if work.kind == TWIN:
            return None if self.isolation else q * p
        if (
            self.has_stages or self.problem.components.longest_momentary
        ):  # the repair time then sets the stages
            repairs = (
                rates and rates[1]
                for rates in (work.failure.rates, self.problem.components.rates.get(work.number))
            )
            if len(set(repairs)) > 1:
                return None
        return q - work.chance[1]

    def is_monotone(self, one: int) -> bool:
        """With devices a new arc brings faults of its own, and a breaker or a tie changes which ties wait."""
        work = self.works[one]
        # A long outage hides short ones, and a new path may draw load through a weak arc.
        if (
            self.by.counts_outages
            or self.has_routes
            or self.problem.components.rated
            or work.kind == GROUP_RENEWAL
        ):
            return False
        if one in self.falls or not (self.isolation or work.kind == RENEWAL):
            return True
        if any(
            device.chance or (device.switching and (device.arc, device.node) in self.devices)
            for device in work.devices
        ):
            return False
        plain = not any(device.tie or device.kind in AUTOMATIC for device in work.devices)
        return work.kind == DEVICE and (plain or not (self.has_stages or self.may_stick))

    def cost(self, plan: Iterable[int]) -> Fraction:
        return sum((self.works[work].cost for work in plan), Fraction())

    def fitting(self, plan: Plan, candidates: Iterable[int]) -> list[int]:
        """Those that the plan can afford, and that renew nothing a second time."""
        left = self.money - self.cost(plan)
        works = self.works
        taken = set(plan)
        renewed = {works[work].renews for work in plan} - {None}
        return [
            work
            for work in candidates
            if work not in taken and works[work].cost <= left and works[work].renews not in renewed
        ]

    def improved(self, plan: Iterable[int]) -> Problem:
        return improved(self.problem, [self.works[work] for work in sorted(plan)])

    def exceeds(self, plan: Plan, goal: float, witnesses: list[int], budget: Budget) -> bool:
        """Whether its measure is proven above the goal."""
        if frozenset(plan) not in self.sums:
            budget.spend(PLAN_WORK + ARC_WORK * self.problem.arc_count)
            if self.has_routes and self.by.is_quickly_above(self.improved(plan), goal, witnesses, budget):
                return True
        return self.by.bounds_of(self.measure(plan, budget))[0] > goal

    def measure(self, plan: Iterable[int], budget: Budget) -> Measured:
        """BudgetError if it is not yet known, and the budget ends first."""
        key = frozenset(plan)
        if key not in self.sums:
            self.sums[key] = self._measured(key, budget, False)
        return self.sums[key]

    def effects(self, plan: Plan, budget: Budget) -> Measured:
        key = frozenset(plan)
        if key not in self.passes:
            latest = self._measured(key, budget, True)
            self.passes = {plan: known for plan, known in self.passes.items() if not plan} | {key: latest}
        return self.passes[key]

    def _measured(self, plan: frozenset[int], budget: Budget, with_effects: bool) -> Measured:
        is_first = not self.sums
        if not is_first:
            budget.check()
        budget.spend(PLAN_WORK + ARC_WORK * self.problem.arc_count)
        problem = self.improved(plan)
        found = self.by.measured(problem, Wanted(self.tolerance, with_effects), budget.allot(1 / 4))
        if found.stopped and not is_first:
            budget.check()
        return found

    def gains(self, plan: Plan, candidates: Sequence[int], budget: Budget) -> Iterator[tuple[int, float]]:
        """By how much each lowers the plan's measure, or 0 unless that is proven. The linear come first."""
        before = self.measure(plan, budget)
        linear = [work for work in candidates if work in self.falls]
        if len(linear) > FEW:
            found = self.effects(plan, budget)
            for one in linear:
                lower, upper = found.effects[self.works[one].number or 0].birnbaum
                fall = found.scale * self.falls[one]
                yield one, fall * figure_of(lower, upper) if fall * lower > EQUAL * before.value else 0.0
        for one in self._leading(plan, candidates):
            if len(linear) <= FEW or one not in self.falls:
                after = self.measure((*plan, one), budget)
                yield one, before.value - after.value if is_below(after, before) else 0.0


def is_below(one: Measured, other: Measured) -> bool:
    return one.bounds[1] < other.bounds[0] * (1 - EQUAL)
