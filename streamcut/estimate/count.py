"""How many minimal cuts or minimal paths there are."""

import math
import time
from collections import Counter
from collections.abc import Callable
from functools import partial

from streamcut.base.budget import Budget
from streamcut.base.errors import BudgetError
from streamcut.base.listener import Listener
from streamcut.base.notes import Note
from streamcut.base.options import PathLimits
from streamcut.base.spelling import flag
from streamcut.kernels.batches import count_orders
from streamcut.model.problem import Problem
from streamcut.pose import engines
from streamcut.stream.listing import Listing
from streamcut.sweep.count import CountSweep, count_sweep, path_sweep

HEAD_START = 0.25  # seconds that a limited search has to itself, since it often ends long before a sweep


class UnfinishedCountError(BudgetError):
    cuts = 0  # so far


def count(listing: Listing, by_order: bool, budget: Budget, listener: Listener) -> int | dict[int, int]:
    """The listener hears when the stream has to take over, and then the count so far."""

    def sweep() -> CountSweep | None:
        return count_sweep(listing.search.problem, budget.memory, budget.seconds_left / 2)

    return _count(listing, "cuts", sweep, by_order, budget, listener)


def count_the_stream(
    listing: Listing, by_order: bool, budget: Budget, listener: Listener
) -> int | dict[int, int]:
    """By the listing's own enumerator, though a sweep might be faster."""
    stream = _StreamCount(listing)
    stream.finish("cuts", budget, listener, is_chosen=True)
    return stream.result(by_order)


def count_paths(
    problem: Problem, limits: PathLimits, by_order: bool, budget: Budget, listener: Listener
) -> int | dict[int, int]:
    from streamcut.stream.paths import paths_of

    def sweep() -> CountSweep | None:
        needs_orders = by_order or limits.get("max_order") is not None
        if (needs_orders and problem.components.failing_nodes) or not engines.ROUTES.serves(problem):
            return None
        return path_sweep(problem, budget.part(1 / 2))

    return _count(paths_of(problem, **limits), "paths", sweep, by_order, budget, listener)


def _count(
    listing: Listing,
    noun: str,
    new_sweep: Callable[[], CountSweep | None],
    by_order: bool,
    budget: Budget,
    listener: Listener,
) -> int | dict[int, int]:
    search = listing.search
    stream = _StreamCount(listing)
    if search.max_order is not None and stream.ends_within(min(HEAD_START, budget.seconds_left)):
        return stream.result(by_order)
    sweep = None if search.min_probability else new_sweep()
    if sweep and (swept := _by_sweep(sweep, by_order, search.max_order)) is not None:
        return swept
    try:
        stream.finish(noun, budget, listener)
    except KeyboardInterrupt:
        listener.note(Note(f"there are at least {stream.counts.total():,} {noun}."))
        raise
    return stream.result(by_order)


def _by_sweep(sweep: CountSweep, by_order: bool, max_order: int | None) -> int | dict[int, int] | None:
    """None if it does not fit."""
    if not by_order and max_order is None:
        return sweep.total()
    counts = sweep.by_order(max_order)
    return counts if by_order or counts is None else sum(counts.values())


class _StreamCount:
    def __init__(self, listing: Listing) -> None:
        self.counts: Counter[int] = Counter()  # by order
        self._results = listing.results(partial(count_orders, most=len(listing.problem.items.names)))

    def result(self, by_order: bool) -> int | dict[int, int]:
        return dict(sorted(self.counts.items())) if by_order else self.counts.total()

    def ends_within(self, seconds: float) -> bool:
        end = time.monotonic() + seconds
        for result in self._results:
            self.counts.update(result.value)
            if time.monotonic() > end:
                return False
        return True

    def finish(self, noun: str, budget: Budget, listener: Listener, is_chosen: bool = False) -> None:
        # A stream that was asked for, or that ends at once, needs no word.
        note_due = math.inf if is_chosen else time.monotonic() + HEAD_START
        for result in self._results:
            self.counts.update(result.value)
            total = self.counts.total()
            listener.reached(total)
            if time.monotonic() > note_due:
                note_due = math.inf
                text = (
                    f"no sweep can count these {noun} within the limits, so they are counted one by one. "
                    f"That may never end: give {flag.time_limit} or {flag.max_order}."
                )
                listener.note(Note(text))
            if budget.expired:
                error = UnfinishedCountError(
                    f"the time limit ended the count, at least {total:,} {noun}. Raise {flag.time_limit}."
                )
                error.cuts = total
                raise error
