"""A proven interval from a stream of cuts, in flat memory.

The chance that one of the likeliest cuts fails bounds the unreliability from below. Disjoint paths bound it
from above until the stream is whole, and then the product of Esary and Proschan (1963) over the others does.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

from streamcut.base.budget import Budget
from streamcut.base.chance import Chance
from streamcut.base.enumerator import BATCH_WORK, batches_of
from streamcut.base.interval import Interval
from streamcut.base.rounding import rounding_of
from streamcut.estimate.prove.paths import disjoint_paths
from streamcut.estimate.prove.results import estimate_of
from streamcut.kernels.batches import Sieve, count_cuts
from streamcut.model.estimate import Estimate
from streamcut.model.problem import Problem
from streamcut.pose import engines
from streamcut.search.best_first import best_first
from streamcut.search.search import Search

KEPT = 96  # likeliest cuts
UNION_STATES = 2048
LIKELIEST_SECONDS = 2.0  # they come at once or, past a wide network's first few, hardly at all
UNION_WORK = 5e-4  # for each cut
REPORT_EVERY = 64  # batches

Cut = tuple[int, ...]


class LikeliestCuts:
    """Takes minimal cuts of its problem in any order. Only if `whole` must each have come once."""

    name = "bounds"

    def __init__(
        self, problem: Problem, proven: Interval | None = None, budget: Budget | None = None
    ) -> None:
        engines.check_method(engines.BY_BOUNDS, problem, self.name)
        self.problem = problem
        self.budget = budget
        self.step_chances, self.steps = problem.items.independent_steps()
        self.proven = proven or Interval()
        self.sieve = Sieve(problem.items.chances_below)
        self.likeliest: list[tuple[float, Cut]] = []  # a heap
        self.kept: set[Cut] = set()
        self.log_rest = 0.0  # the sum of log(1 - probability) over the other cuts
        self.union: tuple[float, float, float] | None = None
        self.cuts = 0
        self.whole = False

    def add(self, batch: bytes) -> None:
        heap = self.likeliest
        threshold = math.nextafter(heap[0][0], 2) if len(heap) == KEPT else 0.0
        likely, log_rest = self.sieve.sift(batch, threshold)
        self.log_rest += log_rest
        self.cuts += count_cuts(batch)
        for probability, cut in likely:
            if cut in self.kept:
                continue
            self.kept.add(cut)
            self.union = None
            heapq.heappush(heap, (probability, cut))
            if len(heap) > KEPT:
                probability, cut = heapq.heappop(heap)
                self.kept.remove(cut)
                self.log_rest += _log_holds(probability)

    def prove_whole(self) -> bool:
        """Replace the cuts by those of a walk of its own, unless that has more."""
        own = LikeliestCuts(self.problem, self.proven)
        for batch in batches_of(Search(self.problem).walk()):
            own.add(batch)
            if own.cuts > self.cuts:
                return False
        vars(self).update(vars(own), whole=True)
        return True

    @cached_property
    def paths(self) -> Interval:
        return disjoint_paths(self.problem, self.budget)

    def interval(self) -> Interval:
        if self.union is None:
            self.union = _union(
                [
                    (chance, tuple(step for item in cut for step in self.steps[item]))
                    for chance, cut in sorted(self.likeliest, reverse=True)
                ],
                self.step_chances,
            )
        failed, held, log_rest = self.union
        log_rest += self.log_rest
        steps = len(self.step_chances)
        # Each step of the union adds at most all its states, and holds at most the kept cuts' components.
        decided = min(steps, sum(len(self.steps[item]) for cut in self.kept for item in cut))
        rounding = rounding_of(4 * min(UNION_STATES, 2 ** len(self.kept)) * decided, steps)
        if self.whole and not log_rest:
            return Interval.at(held, failed, rounding)
        worked, unworked = 0.0, 1.0
        if self.whole:
            log_rest *= 1 + rounding_of(self.cuts, steps)
            worked = held * math.exp(log_rest)
            unworked = failed - held * math.expm1(log_rest)
        self.proven &= self.paths & Interval.between(worked, held, failed, unworked, rounding)
        return self.proven


def likeliest_cuts(bounds: LikeliestCuts, budget: Budget) -> Iterator[Interval]:
    """What the likeliest cuts and paths prove. If those are slow to find, the first cuts stand in."""
    search = Search(bounds.problem)
    for batch in best_first(search, "probability", budget):
        bounds.add(batch)
        if bounds.cuts >= KEPT or budget.expired:
            break
        if batch:
            budget.spend(UNION_WORK * bounds.cuts)
            yield bounds.interval()
    if not bounds.cuts:
        bounds.add(search.walk().advance(1, BATCH_WORK))
    yield bounds.interval()


def by_bounds(problem: Problem, tolerance: float, budget: Budget) -> Iterator[Estimate]:
    """The likeliest cuts first, which settle the lower end at once. Then the whole stream, for the upper."""
    first = LikeliestCuts(problem, budget=budget)
    yield estimate_of(first.interval(), problem, first.name, 0)
    for interval in likeliest_cuts(first, budget.allot(1 / 4, LIKELIEST_SECONDS)):
        yield estimate_of(interval, problem, first.name, 0)
    bounds = LikeliestCuts(problem, first.proven)
    bounds.paths = first.paths
    walk = Search(problem).walk()
    for number, batch in enumerate(batches_of(walk)):
        bounds.add(batch)
        if not walk.finished and (number % REPORT_EVERY == 0 or budget.expired):
            interval = bounds.interval()
            met = interval.meets(tolerance)
            stopped = "time" if budget.expired and not met else None
            yield estimate_of(interval, problem, bounds.name, bounds.cuts, stopped)
            if met or stopped:
                return

    bounds.whole = True
    yield estimate_of(bounds.interval(), problem, bounds.name, bounds.cuts)


def _log_holds(probability: float) -> float:
    return math.log1p(-probability) if probability < 1 else -math.inf


def _union(likeliest: list[tuple[float, Cut]], chances: list[Chance]) -> tuple[float, float, float]:
    """The chance that one of the cuts fails, that none does, and the log(1 - probability) of those left out.

    It decides one component at a time. A state has a bit for each cut that can still fail. When there are
    too many states, the least likely of the half-decided cuts are left out.
    """
    if any(not cut for _, cut in likeliest):
        return 1.0, 0.0, 0.0
    holding = _holders([cut for _, cut in likeliest])
    place = {component: number for number, component in enumerate(holding)}
    ending: dict[int, int] = defaultdict(int)
    for index, (_, cut) in enumerate(likeliest):
        ending[max(cut, key=place.__getitem__)] |= 1 << index
    wanted = (1 << len(likeliest)) - 1
    states = {wanted: 1.0}
    failed = 0.0
    log_rest = 0.0
    half_decided = 0
    for component, holders in holding.items():
        p, q = chances[component]
        while len(states) > UNION_STATES and len({state & wanted for state in states}) > UNION_STATES:
            for _ in range(half_decided.bit_count() // 16 + 1):
                index = half_decided.bit_length() - 1
                wanted = wanted ^ 1 << index
                half_decided = half_decided ^ 1 << index
                log_rest += _log_holds(likeliest[index][0])
        after: dict[int, float] = defaultdict(float)
        for state, mass in states.items():
            after[state & wanted & ~holders] += mass * p
            if state & wanted & ending[component]:
                failed += mass * q
            else:
                after[state & wanted] += mass * q
        states = after
        half_decided = (half_decided | holders) & wanted & ~ending[component]
    return failed, sum(states.values()), log_rest


def _holders(cuts: list[Cut]) -> dict[int, int]:
    """By component, a bit for each cut that holds it. Their order always finishes the cut nearest its end."""
    holding: dict[int, int] = defaultdict(int)
    for index, cut in enumerate(cuts):
        for component in cut:
            holding[component] |= 1 << index
    ordered: dict[int, int] = {}
    undecided = [set(cut) for cut in cuts]
    while undecided:
        smallest = min(undecided, key=len)
        nearest = sorted(smallest, key=lambda component: -holding[component].bit_count())
        ordered |= {component: holding[component] for component in nearest}
        undecided = [rest for cut in undecided if (rest := cut.difference(nearest))]
    return ordered
