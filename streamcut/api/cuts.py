"""`stream_mcs`, `count_mcs` and `save_mcs`."""

import os
from collections.abc import Generator, Iterable, Mapping
from typing import Literal, Unpack, overload

from streamcut.api.problem import check_keywords, load_problem, showing_options
from streamcut.api.types import CutFormat, Ends, NetworkLike, Scheduler
from streamcut.base.budget import MEMORY_LIMIT, Budget
from streamcut.base.listener import LIBRARY
from streamcut.base.options import CountOptions, ListOptions, ModelOptions, part_of
from streamcut.model.cut import MinimalCut, Records
from streamcut.stream.listing import Listing, listing_of


class StreamKeywords(ModelOptions, ListOptions, total=False): ...


class CountKeywords(ModelOptions, CountOptions, total=False): ...


def listing_from(
    network: NetworkLike, source: Ends, sink: Ends, options: Mapping[str, object], keywords: type
) -> Listing:
    check_keywords(options, keywords)
    return listing_of(
        load_problem(network, source, sink, **part_of(options, ModelOptions)), **part_of(options, ListOptions)
    )


@showing_options
def stream_mcs(
    network: NetworkLike, source: Ends = None, sink: Ends = None, **options: Unpack[StreamKeywords]
) -> Generator[MinimalCut, None, None]:
    """Yield every minimal cut between `source` and `sink`, lazily and in a fixed order.

    Args:
        network: A Network, a path, a graph, a table, or an iterable of `(u, v)` or `(u, v, p)`.
        source, sink: A node each, or a list or a set of them. By default the network's own.
        **options: The question, what can fail, and which cuts to list. docs/api.md describes them.

    The input is checked at the call. For n nodes and m arcs the stream takes O(n + m) memory, and between two
    cuts at most O(n**2 (n + m)) time. The search builds on Yeh's node-based binary-addition tree.

    >>> bridge = [(1, 2), (1, 3), (2, 3), (2, 4), (3, 4)]
    >>> [cut.arcs for cut in stream_mcs(bridge, 1, 4, max_order=2)]
    [('a1', 'a2'), ('a4', 'a5')]
    """
    return _records(listing_from(network, source, sink, options, StreamKeywords))


def _records(listing: Listing) -> Generator[MinimalCut, None, None]:
    for cut in Records(listing.batches(), listing.problem):  # noqa: UP028  It is faster than `yield from`.
        yield cut


@overload
def count_mcs(
    network: NetworkLike,
    source: Ends = None,
    sink: Ends = None,
    *,
    by_order: Literal[True],
    time_limit: float | None = None,
    memory_limit: float = MEMORY_LIMIT,
    **options: Unpack[CountKeywords],
) -> dict[int, int]: ...
@overload
def count_mcs(
    network: NetworkLike,
    source: Ends = None,
    sink: Ends = None,
    *,
    by_order: Literal[False] = False,
    time_limit: float | None = None,
    memory_limit: float = MEMORY_LIMIT,
    **options: Unpack[CountKeywords],
) -> int: ...
@showing_options  # type: ignore[misc]
def count_mcs(
    network: NetworkLike,
    source: Ends = None,
    sink: Ends = None,
    *,
    by_order: bool = False,
    time_limit: float | None = None,
    memory_limit: float = MEMORY_LIMIT,
    **options: Unpack[CountKeywords],
) -> int | dict[int, int]:
    """The number of minimal cuts or, with `by_order`, a dict of the number of each order.

    Args:
        network, source, sink, **options: As for `stream_mcs`.
        by_order: Count the cuts of each size apart.
        time_limit: Seconds, after which it raises StreamcutError with the count so far.
        memory_limit: Megabytes for the sweep.

    A sweep counts them in time that grows with the network's width, not with their number. Where that does
    not fit, or cannot serve the model, the stream is counted.

    >>> count_mcs("bench:grid-8x8")
    67739968608
    >>> count_mcs("bench:fig1", by_order=True)
    {2: 2, 4: 6, 6: 8}
    """
    from streamcut.estimate.reliability.count import count

    listing = listing_from(network, source, sink, options, CountKeywords)
    return count(listing, by_order, Budget.of(time_limit, memory_limit), LIBRARY)


@showing_options
def save_mcs(
    network: NetworkLike,
    path: str | os.PathLike[str],
    source: Ends = None,
    sink: Ends = None,
    *,
    format: CutFormat | None = None,
    fields: str | Iterable[str] | None = None,
    resume: bool = False,
    scheduler: Scheduler | str | None = None,
    parts: int | None = None,
    **options: Unpack[StreamKeywords],
) -> int:
    """Write the minimal cuts to a file, as `streamcut enum -o` does, and return their number.

    Args:
        network, source, sink, **options: As for `stream_mcs`.
        path: The file. Its ending gives the format, and `.gz` compresses it.
        format, fields: What to write: see formats/cuts.md.
        resume: Keep a checkpoint, and go on from it if there is one.
        scheduler: A Dask `Client`, an address or "local". Its workers write into the folder `path`.
        parts: The number of files in that folder.

    It costs what the stream does, in flat memory, and makes no Python object for a cut.

    >>> save_mcs("bench:grid-4x4", "cuts.csv.gz", p=0.9)
    348
    """
    from streamcut.runs.save import save
    from streamcut.write.layout import layout_of

    listing, name = listing_from(network, source, sink, options, StreamKeywords), os.fspath(path)
    layout = layout_of(listing.problem, name, format, fields)
    return save(listing, layout, name, LIBRARY, resume=resume, scheduler=scheduler, parts=parts)
