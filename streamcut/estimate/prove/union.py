"""The chance that some cut of a list has failed. The cuts come in any order, with repeats and supersets."""

import math
from collections.abc import Iterator, Sequence

from streamcut.base.budget import Budget
from streamcut.base.chance import Chance
from streamcut.base.errors import BudgetError
from streamcut.base.interval import Interval
from streamcut.base.rounding import ABOVE_UNDERFLOW, UNDERFLOW, at_most, rounding_of
from streamcut.estimate.kernels.family import LONGEST_CUT, NODE_BYTES, Family, FullError
from streamcut.kernels.batches import pack

MOST_NODES = 1 << 30
FIRST_NODES = 200_000  # that the exact sum may add, before sums with a threshold are tried
MOST_POWERS = 2000

Cut = Sequence[int]


class Union:
    def __init__(self, order: list[int], chances: list[Chance], memory: float) -> None:
        self.chances = chances
        self.most_nodes = int(min(memory / NODE_BYTES, MOST_NODES))
        self.family = Family(order, chances, self.most_nodes)
        self.collected = 0  # the family's size when it was last rid of waste
        self.holds_all = True
        self.spilt = 0.0  # at least the sum of the probabilities of the cuts that it has no room for

    def add(self, cuts: Sequence[Cut], budget: Budget) -> None:
        family = self.family
        if family.size > 2 * self.collected:
            family.collect()
            self.collected = family.size
        family.most = self.most_nodes // 2  # the rest is for the sum
        too_long = [cut for cut in cuts if len(cut) > LONGEST_CUT]
        if too_long:
            self._spill(too_long)
            cuts = [cut for cut in cuts if len(cut) <= LONGEST_CUT]
        try:
            family.add(pack(cuts), budget.check)
        except (FullError, BudgetError):
            self._spill(cuts)

    def _spill(self, cuts: Sequence[Cut]) -> None:
        total = math.fsum(math.prod(self.chances[component][1] for component in cut) for cut in cuts)
        self.spilt = at_most(self.spilt + total, rounding_of(2, len(self.chances))) + ABOVE_UNDERFLOW
        self.holds_all = False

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

    def intervals(self, tolerance: float, budget: Budget) -> Iterator[Interval]:
        """One or more, ever narrower. Their unreliability is the chance that a cut has failed."""
        self.family.collect()
        self.family.most = min(4 * self.family.size + FIRST_NODES, self.most_nodes)
        known, is_cut_short = self._summed(0.0, budget)
        yield known
        if not is_cut_short:
            return
        self.family.most = self.most_nodes
        threshold = 1e-4 * self.family.likeliest
        while not (known.meets(tolerance) or budget.expired):
            found, is_cut_short = self._summed(threshold, budget)
            known &= found
            yield known
            if is_cut_short or not threshold:
                return
            # The gap falls a little more slowly than the threshold does.
            wanted = tolerance * known.unreliability_lower / (known.width or 1)
            threshold = threshold * min(max(wanted / 2, 1e-2), 0.2) if threshold > UNDERFLOW else 0.0

    def _summed(self, threshold: float, budget: Budget) -> tuple[Interval, bool]:
        found = self.family.chances(threshold, budget.check, (BudgetError,))
        worked, failed, undecided, least, most, states, is_cut_short = found
        rounding = rounding_of(4 * states, len(self.chances))
        may_underflow = min(worked, failed) < UNDERFLOW and not self._is_certain()
        if self.holds_all and not (undecided or may_underflow):
            return Interval.at(worked, failed, rounding), False
        upper = failed + most + self.spilt + UNDERFLOW
        surely_works = worked if self.holds_all else 0.0
        unfailed = worked + undecided + UNDERFLOW
        return Interval.between(surely_works, unfailed, failed + least, upper, rounding), is_cut_short

    def _is_certain(self) -> bool:
        """Whether a chance of 0 is that, and not one that is too small for a float."""
        if self.family.likeliest == 1 or not self.count:
            return True
        return all(min(chance) == 0 for chance in self.chances)
