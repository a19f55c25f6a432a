"""A proven interval from a stream of cuts, in flat memory.

The chance that one of the likeliest cuts fails bounds the unreliability from below. Disjoint paths bound it
from above, and so does the weight of the network's other cuts. Once the stream is whole, the product of Esary
and Proschan (1963) over those does better.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

import attrs

from streamcut.base.budget import Budget
from streamcut.base.chance import Chance
from streamcut.base.enumerator import BATCH_WORK, batches_of
from streamcut.base.interval import Interval
from streamcut.base.rounding import UNDERFLOW, at_least, rounding_of
from streamcut.estimate.prove.paths import disjoint_paths
from streamcut.estimate.prove.results import estimate_of, with_unlisted
from streamcut.kernels.batches import Sieve, count_cuts
from streamcut.model.estimate import Estimate
from streamcut.model.lists import Listed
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
    """Takes cuts of its problem in any order. Only if `whole` must they be its minimal ones, each once."""

    name = "bounds"

    def __init__(
        self, problem: Problem, proven: Interval | None = None, budget: Budget | None = None
    ) -> None:
        self.budget = budget
        self.proven = proven or Interval()
        self.likeliest: list[tuple[float, Cut]] = []  # a heap
        self.kept: dict[Cut, bool] = {}  # whether each is known to be minimal
        self.log_rest = 0.0  # the sum of log(1 - probability) over the other cuts
        self.has_dropped = False
        self.union: tuple[float, float, float] | None = None
        self.cuts = 0
        self.whole = False
        self.weigh_by(problem)

    def weigh_by(self, problem: Problem) -> None:
        """A list with no network gains members as it goes."""
        if not engines.FAMILY.serves(problem):
            engines.check_method(engines.BY_BOUNDS, problem, self.name)
        self.problem = problem
        self.step_chances, self.steps = problem.items.independent_steps()
        self.sieve = Sieve(problem.items.chances_below)

    def add(self, batch: bytes, are_minimal: bool = True) -> None:
        heap = self.likeliest
        threshold = math.nextafter(heap[0][0], 2) if len(heap) == KEPT else 0.0
        likely, log_rest = self.sieve.sift(batch, threshold)
        count = count_cuts(batch)
        self.log_rest += log_rest
        self.cuts += count
        self.has_dropped |= len(likely) < count
        for probability, cut in likely:
            if cut in self.kept:
                continue
            self.kept[cut] = are_minimal
            self.union = None
            heapq.heappush(heap, (probability, cut))
            if len(heap) > KEPT:
                probability, cut = heapq.heappop(heap)
                del self.kept[cut]
                self.has_dropped = True
                self.log_rest += _log_holds(probability)

    def of_a_walk(self) -> "LikeliestCuts | None":
        """The same from the network's own cuts. None if it has more than have been added."""
        walked = LikeliestCuts(self.problem, self.proven)
        for batch in batches_of(Search(self.problem).walk()):
            walked.add(batch)
            if walked.cuts > self.cuts:
                return None
        walked.whole = True
        return walked

    @cached_property
    def paths(self) -> Interval:
        return disjoint_paths(self.problem, self.budget)

    def held(self) -> Interval:
        """The chance that some cut has failed, of those that have been added."""
        if self.has_dropped and not self.log_rest and self.likeliest[0][0]:  # they were too small for a float
            return self._with_the_rest(-UNDERFLOW)
        return self._with_the_rest(self.log_rest)

    def _with_the_rest(self, log_rest: float) -> Interval:
        """The union of the kept cuts, and of others with this sum of log(1 - probability)."""
        if self.union is None:
            self.union = _union(
                [
                    (chance, tuple(step for item in cut for step in self.steps[item]))
                    for chance, cut in sorted(self.likeliest, reverse=True)
                ],
                self.step_chances,
            )
        failed, held, log_left_out = self.union
        log_rest += log_left_out
        steps = len(self.step_chances)
        # Each step of the union adds at most all its states, and holds at most the kept cuts' components.
        decided = min(steps, sum(len(self.steps[item]) for cut in self.kept for item in cut))
        rounding = rounding_of(4 * min(UNION_STATES, 2 ** len(self.kept)) * decided, steps)
        if not log_rest:
            return Interval.at(held, failed, rounding)
        log_rest *= 1 + rounding_of(self.cuts, steps)
        worked = held * math.exp(log_rest)
        return Interval.between(worked, held, failed, failed - held * math.expm1(log_rest), rounding)

    def interval(self, every_weight: float = math.inf) -> Interval:
        """Of the network. `every_weight` is at least the sum of the probabilities of all its minimal cuts."""
        if self.whole:
            found = self.held()
            if found.exact:
                return found
        else:
            kept = math.fsum(probability for probability, cut in self.likeliest if self.kept[cut])
            kept = at_least(kept, rounding_of(0, len(self.step_chances)))
            found = with_unlisted(self._with_the_rest(0.0), max(every_weight - kept, 0.0))
        self.proven &= self.paths & found
        return self.proven

    def listed(self, are_distinct: bool = False) -> Listed:
        """`are_distinct` promises minimal cuts, each once. Else it can count them only if it keeps all."""
        logs = [_log_holds(probability) for probability, _ in self.likeliest]
        if are_distinct:
            mcub = -math.expm1(math.fsum(logs) + self.log_rest)
            held = self.interval() if self.whole else self.held()
            return Listed.of(held, self.whole or None, self.cuts, self.sieve.total, mcub)
        if self.has_dropped:
            return Listed.of(self.held())
        sets = [frozenset(cut) for _, cut in self.likeliest]
        least = [at for at, members in enumerate(sets) if not any(other < members for other in sets)]
        total = math.fsum(self.likeliest[at][0] for at in least)
        return Listed.of(
            self.held(), None, len(least), total, -math.expm1(math.fsum(logs[at] for at in least))
        )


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
            yield _of_the_stream(bounds, stopped)
            if met or stopped:
                return

    bounds.whole = True
    yield _of_the_stream(bounds)


def _of_the_stream(bounds: LikeliestCuts, stopped: str | None = None) -> Estimate:
    estimate = estimate_of(bounds.interval(), bounds.problem, bounds.name, bounds.cuts, stopped)
    return attrs.evolve(estimate, listed=bounds.listed(are_distinct=True))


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
