"""The sweep over a tree decomposition: parts merge two at a time, each with a table of its boundary.

It suits networks that are tree-like, as real grids and water networks are. Its pass down, for every node at
once, follows what Nakamura, Inoue, Nishino and Yasuda do of a frontier.
"""

import math
from array import array
from collections.abc import Callable, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

import attrs

from streamcut.base.budget import Budget
from streamcut.base.bulk import collector_paused
from streamcut.base.chance import Chance
from streamcut.base.interval import Interval
from streamcut.base.rounding import frequency_of, rounding_of
from streamcut.sweep.kernels.circuit import Circuit
from streamcut.sweep.kernels.elimination import DecompositionPlanner, Elimination
from streamcut.sweep.kernels.merging import Merging
from streamcut.sweep.skeleton import PERFECT, Skeleton
from streamcut.sweep.sums import Sum, effect_between, failure_rates, widest_gap

SOURCE = -1  # all sources, as one node that is on every boundary
WIDEST = 29  # neighbours of a node as it is eliminated
MOST_EVENTS = 3  # of a link, whose table doubles with each
MOST_TRIALS = 6
PAIR_WORK = 5e-8
TRIAL_WORK = 4e-6  # for each link
PAIRS_A_LINK = 100  # that merge in the time of one trial
LEAST_WEIGHT = 1e-3  # of a failure when effects are wanted, or one that never happens would always be skipped


class DecompositionPlan(NamedTuple):
    """Nodes are numbered anew. A shared event is an element that several links need: a node, or a group."""

    nodes: list[int]
    terminals: list[int]
    events: list[int]
    directed: bool
    links: bytes
    parts: bytes
    members: bytes
    cost: float  # pairs of states


def plan_decomposition(skeleton: Skeleton, budget: Budget, effort: float = 0) -> DecompositionPlan | None:
    """The best of several trials. They go on while they cost little beside the sweep, or up to `effort`."""
    fed = {skeleton.terminals[0], *skeleton.sources}
    numbers: dict[int, int] = {}
    events: dict[int, int] = {}
    links: list[tuple[int, int, bool, int]] = []
    with_events: list[Sequence[int]] = []
    for u, v, one_way, element, shared in budget.paced(skeleton.links):
        if v in fed and (u in fed or one_way):
            continue
        needed = shared
        if skeleton.failing:
            needed = (*shared, *(skeleton.failing[end] for end in (u, v) if end in skeleton.failing))
        if v in fed:
            u, v = v, u
        tail = SOURCE if u in fed else numbers.setdefault(u, len(numbers))
        while len(needed) > MOST_EVENTS:  # then it is several links in series
            middle = numbers.setdefault(-1 - len(numbers), len(numbers))
            links.append((tail, middle, one_way, PERFECT))
            with_events.append(needed[:MOST_EVENTS])
            tail = middle
            needed = needed[MOST_EVENTS:]
        links.append((tail, numbers.setdefault(v, len(numbers)), one_way, element))
        with_events.append(needed)
    # For the elimination an event is a node like any other, which each of its links touches.
    touched = []
    for (tail, head, _, _), its_events in budget.paced(zip(links, with_events, strict=True)):
        ends: tuple[int, ...] = (head,) if tail == SOURCE else (tail, head)
        for event in its_events:
            ends += (len(numbers) + events.setdefault(event, len(events)),)
        touched.append(ends)
    widest = 2 * WIDEST if events else WIDEST
    size = len(numbers) + len(events)
    best = None
    cost = float("inf")
    trial = 0
    most = max(MOST_TRIALS, effort / (TRIAL_WORK * (len(links) + 1)))
    looks = 0  # of one trial, which has hundreds for each link where events overlap
    while trial < 2 if best is None else trial < min(most, cost / (PAIRS_A_LINK * len(links) + looks)):
        elimination = Elimination(size, touched, widest)
        order = elimination.order(trial, budget)
        looks = elimination.looks
        planner = DecompositionPlanner(len(numbers), size, touched)
        if order and (arrays := planner.plan(order, budget)) and planner.cost < cost:
            best = arrays
            cost = planner.cost
        trial += 1
        budget.spend(TRIAL_WORK * len(links))
    if best is None:
        return None
    terminals = [numbers[node] for node in skeleton.terminals[1:]]
    packed = array("i", chain.from_iterable(links)).tobytes()
    return DecompositionPlan(list(numbers), terminals, list(events), skeleton.directed, packed, *best, cost)


class Outages(NamedTuple):
    # By node: the least chance that it is not fed, and its frequency if that is known.
    chances: dict[int, tuple[float, float | None]]
    gap: float  # the mass that was skipped, by which each chance may be too low
    rounding: float = 0.0


@attrs.frozen
class TreeDecomposition:
    plan: DecompositionPlan
    chances: Sequence[Chance]
    frequencies: Sequence[float] | None  # each component's own failures a year

    @property
    def seconds(self) -> float:
        """The work of an exact pass up."""
        return PAIR_WORK * self.plan.cost

    @property
    def widest(self) -> int:
        """The most nodes on a part's boundary."""
        members = array("i", self.plan.members)[::2]
        nodes = len(self.plan.nodes)
        parts = array("i", self.plan.parts)
        return max(
            sum(map(nodes.__gt__, members[start : start + size]))
            for start, size in zip(parts[2::4], parts[3::4], strict=True)
        )

    def sum(self, threshold: float, budget: Budget) -> Sum:
        """A threshold of 0 skips nothing. Like the other passes, it raises BudgetError at a limit."""
        run = Merging(self.plan, self._odds(self.frequencies), threshold, budget)
        (failed, falling), (worked, rising) = run.up(keep=False)
        rounding = self._rounding(run)
        slope = falling if failed < worked else -rising
        rates = failure_rates(self.chances, self.frequencies)
        frequency = frequency_of(slope, min(failed, worked), rates, rounding) if self.frequencies else None
        return Sum(Interval.summed(worked, failed, run.skipped, rounding, frequency), gap=run.skipped)

    def effects(self, threshold: float, budget: Budget) -> Sum:
        run = Merging(self.plan, self._odds(None, self._least_weight()), threshold, budget)
        (failed, _), (worked, _) = run.up(keep=True)
        interval = Interval.summed(worked, failed, run.skipped, self._rounding(run))
        return self._with_effects(run, interval, run.effect, failed < worked, budget)

    def circuit(self, budget: Budget) -> Circuit:
        run = Merging(self.plan, self._odds(None), 0, budget)
        circuit = Circuit(2 * len(self.chances))
        run.record(circuit)
        run.up(keep=False)
        return circuit

    def loss(self, shares: Mapping[int, float], wants_effects: bool, threshold: float, budget: Budget) -> Sum:
        """The chance that a node is not fed, if it is drawn by these shares. The plan has no terminals.

        A node that is not in the plan is never fed.
        """
        run = Merging(self.plan, self._odds(None, self._least_weight() * wants_effects), threshold, budget)
        run.weigh([shares.get(node, 0.0) for node in self.plan.nodes])
        never = math.fsum(shares[node] for node in shares.keys() - set(self.plan.nodes))

        def outcomes(mass: float, lost: float) -> tuple[float, float]:
            """The chance to be fed is a difference, so it is only a lower bound."""
            return lost + never * mass, max(mass * (1 - 3 * self._rounding(run)) - lost - never * mass, 0.0)

        def sums(element: int) -> tuple[float, ...]:
            both = run.effect(element)
            return *outcomes(*both[:2]), *outcomes(*both[2:])

        failed, worked = outcomes(*run.up(keep=wants_effects)[0])
        if run.skipped:
            interval = Interval.between(worked, 1.0, failed, failed + run.skipped, self._rounding(run))
        else:
            interval = Interval.at(1 - failed, failed, self._rounding(run))
        return (
            self._with_effects(run, interval, sums, True, budget)
            if wants_effects
            else Sum(interval, gap=run.skipped)
        )

    def _rounding(self, run: Merging) -> float:
        links = len(self.plan.links) // 16
        return rounding_of(run.roundings, min(len(self.chances), links + len(self.plan.events)))

    def _least_weight(self) -> float:
        return min(LEAST_WEIGHT, 1 / len(self.chances), max(min(chance) for chance in self.chances) or 1)

    def _with_effects(
        self,
        run: Merging,
        interval: Interval,
        sums: Callable[[int], Sequence[float]],
        by_failure: bool,
        budget: Budget,
    ) -> Sum:
        run.down()
        effects = {}
        least = self._least_weight()
        rounding = self._rounding(run)
        # A weight has no compensation, but is only ever used for a gap.
        hidden = run.skipped_weight * (1 + rounding_of(run.pairs))
        for element in budget.paced({*self.plan.events, *array("i", self.plan.links)[3::4]} - {PERFECT}):
            p, q = self.chances[element]
            gaps = None if run.whole else (hidden / max(q, least), hidden / max(p, least))
            effects[element] = effect_between(sums(element), gaps, by_failure, rounding)
        return Sum(interval, effects, run.whole, gap=widest_gap(effects), rounding=rounding)

    @collector_paused()
    def outages(self, threshold: float, budget: Budget) -> Outages:
        """Every node's chance to be without supply, from a plan without terminals."""
        run = Merging(self.plan, self._odds(self.frequencies), threshold, budget)
        run.up(keep=True)
        run.down()
        rounding = self._rounding(run)
        rates = failure_rates(self.chances, self.frequencies)
        chances = {}
        for number, node in enumerate(self.plan.nodes):
            if node >= 0:
                chance, slope = run.outage(number)
                chances[node] = chance, frequency_of(slope, chance, rates, rounding)
        return Outages(chances, run.skipped, rounding)

    def _odds(self, frequencies: Sequence[float] | None, least: float = 0) -> bytes:
        odds = array("d")
        for (p, q), slope in zip(self.chances, frequencies or [0.0] * len(self.chances), strict=True):
            odds.extend((q, slope, p, -slope, q if q > least else least, p if p > least else least))
        return odds.tobytes()
