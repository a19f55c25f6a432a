"""The chance that some cut of a list has failed. The cuts come in any order, with repeats and supersets."""

import math
from collections.abc import Iterator
from functools import cache, cached_property
from itertools import compress

from streamcut.base.budget import TOLERANCE, Budget
from streamcut.base.chance import Chance
from streamcut.base.errors import BudgetError, StreamcutError
from streamcut.base.interval import Interval
from streamcut.base.rounding import ABOVE_UNDERFLOW, UNDERFLOW, at_most, rounding_of
from streamcut.estimate.kernels.family import LONGEST_CUT, NODE_BYTES, Family, FullError
from streamcut.estimate.prove.orders import by_the_cuts
from streamcut.kernels.batches import Scale, Sieve, apart, count_cuts
from streamcut.kernels.weight import weight_of
from streamcut.model.problem import Problem

MOST_NODES = 1 << 30
FIRST_NODES = 200_000  # that the exact sum may add, before sums with a threshold are tried
MOST_POWERS = 2000
MOST_WAITING = 1 << 26  # bytes
GLANCE_NODES = 100_000
FEW = 256  # cuts, which are merged whatever the time


class Union:
    def __init__(self, order: list[int], chances: list[Chance], memory: float) -> None:
        self.order = order
        self.chances = chances
        self.most_nodes = int(min(memory / NODE_BYTES, MOST_NODES))
        self.most_waiting = min(memory / 16, MOST_WAITING)
        self.family = Family(order, chances, self.most_nodes)
        self.waiting: dict[bool, list[bytes]] = {True: [], False: []}  # by whether they are proven minimal
        self.waiting_size = 0
        self.collected = 0  # the family's size when it was last rid of waste
        self.holds_all = True
        self.spilt = 0.0  # at least the sum of the probabilities of the cuts that it has no room for
        self.rounding = 0.0  # of the last sum
        self.gap = 0.0  # the most that it has left out

    def put(self, batch: bytes, are_minimal: bool, budget: Budget) -> None:
        """The cuts wait to be merged. A shuffled list has far less structure in its parts than as a whole."""
        self.waiting[are_minimal].append(batch)
        self.waiting_size += len(batch)
        if self.waiting_size > self.most_waiting:
            self.merge(budget)

    def merge(self, budget: Budget) -> None:
        for are_minimal, batches in self.waiting.items():
            batch = b"".join(batches)
            batches.clear()
            if batch:
                self._add(batch, are_minimal, budget)
        self.waiting_size = 0

    def _add(self, batch: bytes, are_minimal: bool, budget: Budget) -> None:
        """If they do not all fit in the room or the time, the likeliest do."""
        family = self.family
        if family.size > 2 * self.collected:
            family.collect()
            self.collected = family.size
        family.most = self.most_nodes // 2  # the rest is for the sum
        while batch:
            try:
                family.add(batch, are_minimal, budget.check if count_cuts(batch) > FEW else _go_on)
                return
            except (FullError, BudgetError):
                family.collect()
                batch = self._likeliest_of(batch, FEW if budget.expired else count_cuts(batch) // 8)

    def _likeliest_of(self, batch: bytes, most: int) -> bytes:
        """The others are spilt. Where some are too long for the diagram, only those are."""
        cuts = apart(batch)
        kept = [cut for cut in cuts if len(cut) // 4 - 1 <= LONGEST_CUT]
        spilt = [cut for cut in cuts if len(cut) // 4 - 1 > LONGEST_CUT]
        if not spilt:
            weights = memoryview(self._scale.totals(batch)).cast("q").tolist()
            ranked = [cuts[at] for at in sorted(range(len(cuts)), key=weights.__getitem__)]
            most = min(most, len(cuts) // 2)
            kept = ranked[:most]
            spilt = ranked[most:]
        self._spill(b"".join(spilt))
        return b"".join(kept)

    @cached_property
    def _scale(self) -> Scale:
        weight = cache(weight_of)
        return Scale([weight(q) for _, q in self.chances])

    def _spill(self, batch: bytes) -> None:
        sieve = Sieve([q for _, q in self.chances])
        sieve.sift(batch, math.inf)
        rounding = rounding_of(count_cuts(batch), len(self.chances))
        self.spilt = at_most(self.spilt + sieve.total, rounding) + ABOVE_UNDERFLOW
        self.holds_all = False

    @property
    def proven_count(self) -> int:
        """Of the distinct cuts that it holds and that were put as minimal."""
        return round(self.family.power_sum(0, only_proven=True))

    @property
    def proven_weight(self) -> float:
        return self.family.power_sum(1, only_proven=True)

    @property
    def likeliest(self) -> float:
        return self.family.likeliest

    @property
    def count(self) -> int:
        """Of the cuts that it holds, which are distinct and hold no other."""
        return round(self.family.power_sum(0))

    @property
    def rare_event(self) -> float:
        return self.family.power_sum(1)

    @property
    def mcub(self) -> float | None:
        """1 - the product of (1 - probability), by the series of its logarithm. None if that is too slow."""
        if self.family.likeliest == 1:
            return 1.0
        total = 0.0
        for power in range(1, MOST_POWERS):
            term = self.family.power_sum(power) / power
            total += term
            if term <= 1e-17 * total * (1 - self.family.likeliest) or total > 40:
                return -math.expm1(-total)
        return None

    def glance(self, budget: Budget) -> Interval:
        """A rough one, for while the cuts still come."""
        self.merge(budget)
        self.family.collect()
        self.family.most = min(self.family.size + GLANCE_NODES, self.most_nodes)
        return self._summed(1e-7 * self.likeliest, budget)[0]

    def intervals(self, tolerance: float | None, budget: Budget) -> Iterator[Interval]:
        """One or more, ever narrower. Their unreliability is the chance that a cut has failed.

        With no tolerance it tries harder to be exact, and then takes the usual one.
        """
        self.merge(budget)
        self.family.collect()
        first_nodes = FIRST_NODES if tolerance is not None else 5 * FIRST_NODES
        tolerance = TOLERANCE if tolerance is None else tolerance
        self.family.most = min(4 * self.family.size + first_nodes, self.most_nodes)
        known, is_cut_short = self._summed(0.0, budget)
        yield known
        if not is_cut_short:
            return
        self.family.most = self.most_nodes
        threshold = 1e-4 * self.likeliest
        while not (known.meets(tolerance) or budget.expired):
            found, is_cut_short = self._summed(threshold, budget)
            known &= found
            yield known
            if is_cut_short or not threshold:
                return
            # The gap falls a little more slowly than the threshold does.
            wanted = tolerance * known.unreliability_lower / (known.width or 1)
            threshold *= min(max(wanted / 2, 1e-2), 0.2)
            if threshold < UNDERFLOW or (not tolerance and known.meets(TOLERANCE)):
                threshold = 0.0

    def _summed(self, threshold: float, budget: Budget) -> tuple[Interval, bool]:
        found = self.family.chances(threshold, budget.check, (BudgetError,))
        worked, failed, undecided, least, most, states, is_cut_short = found
        rounding = self.rounding = rounding_of(4 * states, len(self.chances))
        self.gap = most + self.spilt + UNDERFLOW
        may_underflow = min(worked, failed) < UNDERFLOW and not self._is_certain()
        if self.holds_all and not (undecided or may_underflow):
            return Interval.at(worked, failed, rounding), False
        upper = failed + self.gap
        surely_works = worked if self.holds_all else 0.0
        unfailed = worked + undecided + UNDERFLOW
        return Interval.between(surely_works, unfailed, failed + least, upper, rounding), is_cut_short

    def _is_certain(self) -> bool:
        """Whether a chance of 0 is that, and not one that is too small for a float."""
        if self.family.likeliest == 1 or not self.count:
            return True
        return all(min(chance) == 0 for chance in self.chances)


def _go_on() -> None:
    """A check that never ends the work."""


def union_of_the_list(problem: Problem, budget: Budget, chances: list[Chance] | None = None) -> Union:
    """For a problem that has no network."""
    order = by_the_cuts(problem.listed_cuts, problem.arc_count)
    union = Union(order, chances or problem.components.known_chances(), budget.memory)
    for batch in problem.listed_cuts:
        union.put(batch, False, budget)
    return union


def minimal_cuts(problem: Problem, budget: Budget) -> tuple[bytes, ...]:
    """The list in its own order, without its repeats and its supersets."""
    union = union_of_the_list(problem, budget, [(0.5, 0.5)] * problem.arc_count)
    union.merge(budget)
    if not union.holds_all:
        raise StreamcutError(
            f"{problem.network.reading.origin}: a cut has over {LONGEST_CUT:,} members. "
            "Check that each has a line of its own."
        )
    cuts = dict.fromkeys(
        cut for batch in problem.listed_cuts for cut in compress(apart(batch), union.family.holds(batch))
    )
    return (b"".join(cuts),)
