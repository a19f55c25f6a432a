"""The number and the weight of all the network's minimal cuts, which bound what a list lacks."""

import math
from collections.abc import Iterator

from streamcut.base.budget import Budget
from streamcut.base.rounding import ABOVE_UNDERFLOW, at_most, rounding_of
from streamcut.estimate.prove.orders import HUGE
from streamcut.kernels.batches import Sieve, count_cuts
from streamcut.model.problem import Problem
from streamcut.stream.listing import listing_of
from streamcut.sweep.count import count_sweep

MOST_SWEPT = 20_000  # arcs. Planning a sweep of more would take far longer than a short list does.
WALKED_ARCS = 30_000_000  # over the number of arcs, the cuts that are walked beyond the list's own number


class EveryCut:
    """It learns more with each call, and forgets nothing."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.at_least = 0
        self.number: int | None = None
        self.weight = math.inf  # at least the sum of their probabilities
        self.may_walk = problem.arc_count <= HUGE
        self._is_swept = problem.arc_count > MOST_SWEPT
        self._sieve = Sieve(problem.items.chances_below)
        self._batches: Iterator[bytes] | None = None

    def sweep(self, budget: Budget) -> None:
        if self._is_swept:
            return
        self._is_swept = True
        failures = self.problem.items.chances_below
        sweep = count_sweep(self.problem, budget.memory, budget.seconds_left)
        if sweep and (weighed := sweep.weight(failures)):
            self._take_weight(*weighed)
            self.number = sweep.total()
            self.at_least = self.number or 0

    def learn(self, listed: int, budget: Budget) -> None:
        """By a sweep or else by a walk, as far as it takes to tell whether so many are all."""
        self.sweep(budget.early(1 / 2))
        wanted = listed + WALKED_ARCS // max(self.problem.arc_count, 100)
        while self.may_walk and self.number is None and self.at_least <= wanted and not budget.expired:
            self._batches = self._batches or listing_of(self.problem).batches()
            batch = next(self._batches, None)
            if batch is None:
                self.number = self.at_least
                self._take_weight(self._sieve.total, self.number)
            else:
                self._sieve.sift(batch, math.inf)
                self.at_least += count_cuts(batch)

    def _take_weight(self, weight: float, roundings: int) -> None:
        rounding = rounding_of(roundings, len(self.problem.items.names))
        self.weight = at_most(weight, rounding) + ABOVE_UNDERFLOW
