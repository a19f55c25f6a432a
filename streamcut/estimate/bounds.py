"""`Bounds`: a proven interval from a stream of cuts, in flat memory."""

import heapq
import math
from collections import defaultdict
from typing import Any, Unpack

from streamcut.estimate.estimator import Estimator
from streamcut.kernels.batches import Sieve, count_cuts
from streamcut.model.chance import Chance
from streamcut.model.interval import Interval
from streamcut.read.load import ModelOptions, load_problem
from streamcut.search.search import Search, batches_of

KEPT = 96  # likeliest cuts
UNION_STATES = 2048

Cut = tuple[int, ...]


class Bounds(Estimator):
    """Takes cuts in any order, and keeps only the likeliest.

    The chance that one of those fails bounds the unreliability from below. Disjoint paths bound it from
    above until `finish()`, and then the product of Esary and Proschan (1963) over the other cuts does.
    No tally in flat memory could prove that each cut came once, so `finish()` walks the cuts itself.

    >>> from streamcut import stream_mcs
    >>> bounds = Bounds("bench:dodecahedron", p=0.9)
    >>> for cut in stream_mcs("bench:dodecahedron"):
    ...     bounds.add(cut)
    >>> estimate = bounds.finish()
    >>> estimate.lower <= 0.9971203987466 <= estimate.upper
    True
    """

    _method = "bounds"

    def __init__(
        self, network: Any, source: Any = None, sink: Any = None, **model: Unpack[ModelOptions]
    ) -> None:
        super().__init__(load_problem(network, source, sink, **model))
        self._sieve = Sieve(self._q)
        self._likeliest: list[tuple[float, Cut]] = []  # a heap
        self._kept: set[Cut] = set()
        self._log_rest = 0.0  # the sum of log(1 - probability) over the other cuts
        self._union: tuple[float, float, float] | None = None
        self._proven = Interval()

    def _add_batch(self, batch: bytes) -> None:
        heap = self._likeliest
        threshold = math.nextafter(heap[0][0], 2) if len(heap) == KEPT else 0.0
        likely, log_rest = self._sieve.sift(batch, threshold)
        self._log_rest += log_rest
        self._cuts += count_cuts(batch)
        for probability, cut in likely:
            if cut in self._kept:
                continue
            self._kept.add(cut)
            self._union = None
            heapq.heappush(heap, (probability, cut))
            if len(heap) > KEPT:
                probability, cut = heapq.heappop(heap)
                self._kept.remove(cut)
                self._log_rest += _log_holds(probability)

    def _complete(self) -> bool:
        own = Bounds(self._problem)
        for batch in batches_of(Search(self._problem).walk()):
            own._add_batch(batch)
            if own._cuts > self._cuts:
                return False
        vars(self).update(vars(own), _proven=self._proven)
        return True

    def _interval(self) -> Interval:
        if self._union is None:
            self._union = _union(sorted(self._likeliest, reverse=True), self._problem.known_chances())
        failed, held, log_rest = self._union
        log_rest += self._log_rest
        if self._finished and not log_rest:
            return Interval.at(held, failed)
        worked, unworked = 0.0, 1.0
        if self._finished:
            worked, unworked = held * math.exp(log_rest), failed - held * math.expm1(log_rest)
        self._proven &= self._paths & Interval.between(worked, held, failed, unworked)
        return self._proven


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
    failed, log_rest, half_decided = 0.0, 0.0, 0
    for component, holders in holding.items():
        p, q = chances[component]
        while len(states) > UNION_STATES and len({state & wanted for state in states}) > UNION_STATES:
            for _ in range(half_decided.bit_count() // 16 + 1):
                index = half_decided.bit_length() - 1
                wanted, half_decided = wanted ^ 1 << index, half_decided ^ 1 << index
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
