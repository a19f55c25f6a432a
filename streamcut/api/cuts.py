"""`stream_mcs`: the minimal cuts of a network, one at a time."""

from collections.abc import Generator
from typing import Any, Unpack

from streamcut.model.cut import MinimalCut, Records
from streamcut.read.load import ModelOptions, load_problem
from streamcut.search.listing import Listing, listing_of


def stream_mcs(
    network: Any,
    source: Any = None,
    sink: Any = None,
    *,
    algorithm: str = "grow",
    max_order: int | None = None,
    min_probability: float | None = None,
    sort: str | None = None,
    limit: int | None = None,
    jobs: int = 1,
    shard: str | tuple[int, int] | None = None,
    **model: Unpack[ModelOptions],
) -> Generator[MinimalCut, None, None]:
    """Yield every minimal cut between `source` and `sink`, lazily and in a fixed order.

    `network` is a Network, a NetworkX graph, an iterable of `(u, v)` or `(u, v, p)`, or a path. The input is
    checked at the call. For n nodes and m arcs the stream takes O(n + m) memory, and between two cuts at
    most O(n**2 (n + m)) time. docs/api.md lists the keywords.

    >>> bridge = [(1, 2), (1, 3), (2, 3), (2, 4), (3, 4)]
    >>> [cut.arcs for cut in stream_mcs(bridge, 1, 4, max_order=2)]
    [('a1', 'a2'), ('a4', 'a5')]
    """
    listing = listing_of(
        load_problem(network, source, sink, **model),
        algorithm=algorithm,
        max_order=max_order,
        min_probability=min_probability,
        sort=sort,
        limit=limit,
        jobs=jobs,
        shard=shard,
    )
    return records_of(listing)


def records_of(listing: Listing) -> Generator[MinimalCut, None, None]:
    for batch in listing.batches():
        yield from Records(batch, listing.problem)
