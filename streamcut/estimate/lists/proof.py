"""What a list of cuts proves of a network.

The network fails whenever a listed cut does, so their union is a lower bound. It can fail otherwise only by
a minimal cut that is not listed. Those add at most the sum of their probabilities, which is that of all the
minimal cuts less that of the listed ones.
"""

import time
from collections.abc import Iterable, Iterator
from contextlib import suppress

import attrs

from streamcut.base.budget import TOLERANCE, Budget
from streamcut.base.errors import BudgetError
from streamcut.base.interval import Interval
from streamcut.base.rounding import at_least, rounding_of
from streamcut.estimate.lists.every_cut import EveryCut
from streamcut.estimate.lists.terms import by_terms
from streamcut.estimate.lists.verdicts import Sorted
from streamcut.estimate.prove.orders import HUGE, along_the_network
from streamcut.estimate.prove.paths import disjoint_paths
from streamcut.estimate.prove.results import estimate_of, with_unlisted
from streamcut.estimate.prove.union import Union, union_of_the_list
from streamcut.kernels.batches import count_cuts
from streamcut.model.estimate import Estimate
from streamcut.model.lists import Listed
from streamcut.model.problem import Problem
from streamcut.pose import engines
from streamcut.stream.listing import listing_of

READING_SHARE = 3 / 4  # of the time
FIRST_GLANCE = 0.5  # seconds until the first interval on the way
GLANCES_SHARE = 1 / 8  # of the time, at most
IN_ORDER = 1 << 20  # bytes of a walk's cuts that are merged at once. They stay in the processor's cache.
FEW_TERMS = 200_000  # cuts, up to which the term sum beats a diagram that has grown large


class ListProof:
    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.problem = problem
        chances = problem.components.known_chances()
        self.union = Union(along_the_network(problem, budget.allot(1 / 8)), chances, budget.memory)
        self.every = EveryCut(problem)
        self.entries = 0
        self.is_read = True  # there are no cuts still to come
        self.is_whole = False  # they are those of our own walk, which has ended
        self.stopped: str | None = None  # the limit that has ended the reading
        self._paths: Interval | None = None

    def take(self, cuts: Sorted, budget: Budget) -> None:
        self.entries += cuts.count
        self.union.put(cuts.minimal, True, budget)
        self.union.put(cuts.larger, False, budget)

    def read(
        self, chunks: Iterable[Sorted], tolerance: float | None, budget: Budget, are_ours: bool = False
    ) -> Iterator[Estimate]:
        """Ever narrower estimates, of which the last is the answer.

        Our own cuts are all there are, once they end. They may never end, so a full diagram stops them.
        """
        self.is_read = False
        reading = budget.early(READING_SHARE)
        known = self._by_paths(reading)
        due = time.monotonic() + FIRST_GLANCE
        due_entries = 1
        yield self._estimate(known, Interval())
        for chunk in chunks:
            if reading.expired or (are_ours and not self.union.holds_all):
                self.stopped = reading.spent_limit
                break
            self.take(chunk, budget)
            # Where a glance can end the work it goes by the count, so that a run repeats exactly.
            if self.entries >= due_entries if tolerance else time.monotonic() > due:
                started = time.monotonic()
                held = self.union.glance(reading)
                pause = max((time.monotonic() - started) / GLANCES_SHARE, FIRST_GLANCE)
                known &= with_unlisted(held, 1.0)
                yield self._estimate(known, held)  # for Ctrl-C, since the first sweep can take seconds
                known &= self._of_the_network(held, reading)
                yield self._estimate(known, held)
                due = time.monotonic() + pause
                due_entries = 2 * self.entries
        else:
            if not are_ours:  # for Ctrl-C, since it can take long to tell whether the list is complete
                held = self.union.glance(budget)
                known &= with_unlisted(held, 1.0)
                yield self._estimate(known, held)
            self.is_read = True
            self.is_whole = are_ours
        yield from self.estimates(tolerance, budget, known)

    def walk(self, tolerance: float | None, budget: Budget) -> Iterator[Estimate]:
        """The same from the network's own cuts, until the tolerance is met."""
        self.union.most_waiting = min(self.union.most_waiting, IN_ORDER)
        batches = listing_of(self.problem, algorithm="auto").batches()
        chunks = (Sorted(count_cuts(batch), batch, b"") for batch in batches)
        for estimate in self.read(chunks, tolerance, budget, are_ours=True):
            yield estimate
            width = estimate.unreliability_upper - estimate.unreliability_lower
            has_begun = self.entries > 0  # the first estimate is by paths alone, and lists no cut
            if tolerance and has_begun and width <= tolerance * estimate.unreliability_lower:
                return

    def estimates(self, tolerance: float | None, budget: Budget, known: Interval) -> Iterator[Estimate]:
        """One or more, ever narrower. `known` is what the first cuts have proven."""
        self.union.merge(budget)
        complete = self.is_complete(budget.early(1 / 2))
        if tolerance is None and complete:
            tolerance = 0
        for held in self._sums(tolerance, complete, budget):
            known &= held if complete else self._of_the_network(held, budget)
            estimate = self._estimate(known, held, complete)
            yield estimate
        if not self.is_read:
            yield attrs.evolve(estimate, stopped=self.stopped)
        elif not _is_enough(held, tolerance, self.union):
            yield attrs.evolve(estimate, stopped=budget.spent_limit)

    def is_complete(self, budget: Budget) -> bool | None:
        """The proven cuts are truly minimal, and are held once each. So their number tells."""
        if self.is_whole:
            return True
        if not self.is_read:
            return None
        minimal = self.union.proven_count
        self.every.learn(minimal if self.union.holds_all else self.entries, budget)
        if minimal == self.every.number:
            return True
        most = minimal if self.union.holds_all else self.entries
        return False if most < self.every.at_least else None

    def _sums(self, tolerance: float | None, complete: bool | None, budget: Budget) -> Iterator[Interval]:
        """Where the list is complete, the term sum may be exact though the diagram does not fit."""
        has_terms = complete and engines.TERMS.serves(self.problem)
        sums = self.union.intervals(tolerance, budget)
        held = next(sums)
        yield held
        turns = [sums]
        if has_terms:
            terms = by_terms(self.problem, budget)
            turns = [terms, sums] if self.entries <= FEW_TERMS else [sums, terms]
        for turn in turns:
            with suppress(BudgetError):
                while not held.meets(tolerance) and (found := next(turn, None)):
                    held &= found
                    yield held

    def _by_paths(self, budget: Budget) -> Interval:
        problem = self.problem
        if self._paths is None:  # one path through a huge network takes seconds, and proves next to nothing
            self._paths = disjoint_paths(problem, budget) if problem.arc_count <= HUGE else Interval()
        return self._paths

    def _of_the_network(self, held: Interval, budget: Budget) -> Interval:
        by_paths = self._by_paths(budget)
        self.every.sweep(budget.early(1 / 4))
        listed = at_least(self.union.proven_weight, rounding_of(0, len(self.union.chances)))
        return with_unlisted(held, max(self.every.weight - listed, 0.0)) & by_paths

    def _estimate(self, known: Interval, held: Interval, complete: bool | None = None) -> Estimate:
        if self.is_read:
            listed = _listed(self.union, held, complete)
        else:  # nothing is known of the rest of the list
            listed = Listed.of(with_unlisted(held, 1.0))
        return attrs.evolve(estimate_of(known, self.problem, "iet", self.entries), listed=listed)


def of_the_list_alone(problem: Problem, tolerance: float | None, budget: Budget) -> Iterator[Estimate]:
    """The same where there is no network, and the list is the system."""
    entries = sum(map(count_cuts, problem.listed_cuts))
    union = union_of_the_list(problem, budget)
    for held in union.intervals(tolerance, budget):
        estimate = attrs.evolve(estimate_of(held, problem, "iet", entries), listed=_listed(union, held, None))
        yield estimate
    if not _is_enough(held, tolerance, union):
        yield attrs.evolve(estimate, stopped=budget.spent_limit)


def _listed(union: Union, held: Interval, complete: bool | None) -> Listed:
    if not union.holds_all:
        return Listed.of(held, complete)
    return Listed.of(held, complete, union.count, union.rare_event, union.mcub)


def _is_enough(held: Interval, tolerance: float | None, union: Union) -> bool:
    """A chance that is too small for a float meets no tolerance, and no limit is to blame."""
    is_too_small = union.holds_all and not (held.unreliability_lower or union.likeliest > 1e-300)
    is_too_near_one = union.holds_all and held.upper < 1e-300
    return is_too_small or is_too_near_one or held.meets(TOLERANCE if tolerance is None else tolerance)
