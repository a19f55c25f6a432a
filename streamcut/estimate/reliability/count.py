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
    counts: Counter[int] = Counter()
    results = listing.results(partial(count_orders, most=len(listing.problem.items.names)))
    if search.max_order is not None:
        end = time.monotonic() + min(HEAD_START, budget.seconds_left)
        for result in results:
            counts.update(result.value)
            if time.monotonic() > end:
                break
        else:
            return dict(sorted(counts.items())) if by_order else counts.total()
    sweep = None if search.min_probability else new_sweep()
    if sweep and not by_order and search.max_order is None:
        if (total := sweep.total()) is not None:
            return total
    elif sweep and (swept := sweep.by_order(search.max_order)) is not None:
        return swept if by_order else sum(swept.values())
    note_due = time.monotonic() + HEAD_START  # a stream that ends at once needs no word
    for result in results:
        counts.update(result.value)
        listener.reached(counts.total())
        if time.monotonic() > note_due:
            note_due = math.inf
            listener.note(
                Note(
                    f"no sweep can count these {noun} within the limits, so they are counted one by one. "
                    f"That "
                    f"may never end: give {flag.time_limit} or {flag.max_order}."
                )
            )
        if budget.expired:
            error = UnfinishedCountError(
                f"the time limit ended the count, at least {counts.total():,} {noun}. Raise "
                f"{flag.time_limit}."
            )
            error.cuts = counts.total()
            raise error
    return dict(sorted(counts.items())) if by_order else counts.total()
