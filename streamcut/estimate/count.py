"""`count_mcs`: how many minimal cuts there are."""

import math
import time
from collections import Counter
from functools import partial
from typing import Any, Literal, Unpack, overload

from streamcut.kernels.batches import count_orders
from streamcut.model.budget import MEMORY_LIMIT, Budget
from streamcut.model.errors import BudgetError
from streamcut.model.listener import Listener, Silent
from streamcut.read.load import ModelOptions, load_problem
from streamcut.search.listing import Listing, listing_of
from streamcut.sweep.census import census_of

HEAD_START = 0.25  # seconds that a limited search has to itself, since it often ends long before a sweep


class UnfinishedCountError(BudgetError):
    cuts = 0  # so far


@overload
def count_mcs(
    network: Any, source: Any = None, sink: Any = None, *, by_order: Literal[True], **options: Any
) -> dict[int, int]: ...
@overload
def count_mcs(
    network: Any, source: Any = None, sink: Any = None, *, by_order: Literal[False] = False, **options: Any
) -> int: ...
def count_mcs(  # type: ignore[misc]
    network: Any,
    source: Any = None,
    sink: Any = None,
    *,
    by_order: bool = False,
    max_order: int | None = None,
    min_probability: float | None = None,
    jobs: int = 1,
    time_limit: float | None = None,
    memory_limit: float = MEMORY_LIMIT,
    **model: Unpack[ModelOptions],
) -> int | dict[int, int]:
    """The number of minimal cuts or, with `by_order`, a dict of the number of each order.

    A sweep counts them in time that grows with the network's width, not with their number. Where it would
    need more than `memory_limit` megabytes, or cannot serve the model, the stream is counted. After
    `time_limit` seconds it raises StreamcutError with the count so far.

    >>> count_mcs("bench:grid-8x8")
    67739968608
    >>> count_mcs("bench:fig1", by_order=True)
    {2: 2, 4: 6, 6: 8}
    """
    problem = load_problem(network, source, sink, **model)
    listing = listing_of(problem, max_order=max_order, min_probability=min_probability, jobs=jobs)
    return count(listing, by_order, Budget.of(time_limit, memory_limit), Silent())


def count(listing: Listing, by_order: bool, budget: Budget, listener: Listener) -> int | dict[int, int]:
    """The listener hears when the stream has to take over, and then the count so far."""
    search = listing.search
    counts: Counter[int] = Counter()
    results = listing.results(partial(count_orders, most=len(listing.problem.chances)))
    if search.max_order is not None:
        end = time.monotonic() + min(HEAD_START, budget.seconds_left)
        for result in results:
            counts.update(result.value)
            if time.monotonic() > end:
                break
        else:
            return dict(sorted(counts.items())) if by_order else counts.total()
    census = (
        None if search.min_probability else census_of(listing.problem, budget.memory, budget.seconds_left / 2)
    )
    if census and not by_order and search.max_order is None:
        if (total := census.total()) is not None:
            return total
    elif census and (swept := census.by_order(search.max_order)) is not None:
        return swept if by_order else sum(swept.values())
    note_due = time.monotonic() + HEAD_START  # a stream that ends at once needs no word
    for result in results:
        counts.update(result.value)
        listener.reached(counts.total())
        if time.monotonic() > note_due:
            note_due = math.inf
            listener.note(
                "no sweep can count these cuts within the limits, so they are counted one by one. That may "
                "never end: give --time-limit or --max-order."
            )
        if budget.expired:
            error = UnfinishedCountError(
                f"the time limit ended the count, at least {counts.total():,} cuts. Raise --time-limit."
            )
            error.cuts = counts.total()
            raise error
    return dict(sorted(counts.items())) if by_order else counts.total()
