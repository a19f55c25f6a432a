"""`count_mcs`: how many minimal cuts there are."""

import time
from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import Any, Literal, Unpack, overload

from streamcut.cuts.census import census_of
from streamcut.cuts.plan import Plan, plan_stream
from streamcut.io.load import ModelOptions, load_problem
from streamcut.kernels.batches import count_orders
from streamcut.model.budget import MEMORY_LIMIT, Budget

HEAD_START = 0.25  # seconds that a limited search has to itself, since it often ends long before a sweep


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
    memory_limit: float = MEMORY_LIMIT,
    **model: Unpack[ModelOptions],
) -> int | dict[int, int]:
    """The number of minimal cuts or, with `by_order`, a dict of the number of each order.

    A sweep counts them in time that grows with the network's width, not with their number. Where it would
    need more than `memory_limit` megabytes, or cannot serve the model, the stream is counted.

    >>> count_mcs("bench:grid-8x8")
    67739968608
    >>> count_mcs("bench:fig1", by_order=True)
    {2: 2, 4: 6, 6: 8}
    """
    problem = load_problem(network, source, sink, **model)
    plan = plan_stream(problem, max_order=max_order, min_probability=min_probability, jobs=jobs)
    return count(plan, by_order, Budget.of(None, memory_limit))


def count(
    plan: Plan, by_order: bool, budget: Budget, streamed: Callable[[int], None] = lambda cuts: None
) -> int | dict[int, int]:
    """`streamed` hears the count so far, once the stream has had to take over."""
    search = plan.search
    counts: Counter[int] = Counter()
    results = plan.results(partial(count_orders, most=len(plan.problem.chances)))
    if search.max_order is not None:
        end = time.monotonic() + HEAD_START
        for result in results:
            counts.update(result.value)
            if time.monotonic() > end:
                break
        else:
            return dict(sorted(counts.items())) if by_order else counts.total()
    census = None if search.min_probability else census_of(plan.problem, budget.memory)
    if census and not by_order and search.max_order is None:
        if (total := census.total()) is not None:
            return total
    elif census and (swept := census.by_order(search.max_order)) is not None:
        return swept if by_order else sum(swept.values())
    for result in results:
        counts.update(result.value)
        streamed(counts.total())
    return dict(sorted(counts.items())) if by_order else counts.total()
