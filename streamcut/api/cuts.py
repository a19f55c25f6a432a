"""`stream_mcs` and `save_mcs`."""

import os
from collections.abc import Generator, Iterable
from typing import Any, Unpack

from streamcut.api.calls import answer, begin, declared
from streamcut.api.problem import is_a_list_alone, load_problem
from streamcut.api.types import CutFormat, Cuts, Ends, NetworkLike, Scheduler
from streamcut.base.listener import current_listener
from streamcut.base.options import ListOptions, StreamKeywords, part_of
from streamcut.commands.table import ENUM
from streamcut.model.cut import MinimalCut, Records
from streamcut.stream.listing import Listing, listing_of


def listing_from(
    network: NetworkLike | None, source: Ends, sink: Ends, options: Any, cuts: Cuts | None = None
) -> Listing:
    if is_a_list_alone(network, cuts):
        from streamcut.api.systems import load_minimal

        problem = load_minimal(cuts, source, sink, options)
    else:
        assert network is not None
        problem = load_problem(network, source, sink, **options)
    return listing_of(problem, **part_of(options, ListOptions))


@declared(ENUM)
def stream_mcs(
    network: NetworkLike | None = None,
    source: Ends = None,
    sink: Ends = None,
    *,
    cuts: Cuts | None = None,
    **options: Unpack[StreamKeywords],
) -> Generator[MinimalCut, None, None]:
    """Yield every minimal cut between `source` and `sink`, lazily and in a fixed order.

    Args:
        network: A file or a study, a `bench:` name, a graph, a table, tuples of `(u, v, p)`, or a Network.
        source, sink: A node each, or a list or a set of them. By default the network's own.
        cuts: In place of a network, a path or an iterable of cuts. Repeats and supersets are left out.
        max_order: Only the cuts of at most so many components. This prunes the search.
        min_probability: Only the cuts that fail with at least this probability. So does this.
        sort: "order" for the smallest first, or "probability" for the likeliest.
        limit: Stop after so many.
        p, q: The chance that each arc works, or that it fails. Only a cut's `probability` needs one.
        failing: What can fail: "arcs", "nodes" or "both".

    The input is checked at the call. For n nodes and m arcs the stream takes O(n + m) memory, and between two
    cuts at most O(n**2 (n + m)) time. The search builds on Yeh's node-based binary-addition tree.

    >>> bridge = [(1, 2), (1, 3), (2, 3), (2, 4), (3, 4)]
    >>> [cut.arcs for cut in stream_mcs(bridge, 1, 4, max_order=2)]
    [('a1', 'a2'), ('a4', 'a5')]
    """
    return _records(listing_from(network, source, sink, options, cuts))


def _records(listing: Listing) -> Generator[MinimalCut, None, None]:
    for cut in Records(listing.batches(), listing.problem):  # noqa: UP028  It is faster than `yield from`.
        yield cut


@declared(ENUM)
def save_mcs(
    network: NetworkLike | None = None,
    path: str | os.PathLike[str] = "-",
    source: Ends = None,
    sink: Ends = None,
    *,
    cuts: Cuts | None = None,
    format: CutFormat | None = None,
    fields: str | Iterable[str] | None = None,
    resume: bool = False,
    scheduler: Scheduler | str | None = None,
    parts: int | None = None,
    **options: Unpack[StreamKeywords],
) -> int:
    """Write the minimal cuts to a file, as `streamcut enum -o` does, and return their number.

    Args:
        network: A file or a study, a `bench:` name, a graph, a table, tuples of `(u, v, p)`, or a Network.
        path: The file, or `-` for standard output. Its ending gives the format, and `.gz` compresses it.
        source, sink: A node each, or a list or a set of them. By default the network's own.
        cuts: In place of a network, a path or an iterable of cuts. Repeats and supersets are left out.
        format: "jsonl", "csv", "text", "parquet" or "openpsa", whatever the ending.
        fields: What to write of each cut, such as "arcs" and "probability". formats/cuts.md lists them.
        max_order, min_probability, sort, limit: Which cuts to write, as `stream_mcs` takes them.
        resume: Keep a checkpoint, and go on from it if there is one.
        scheduler: A Dask `Client`, an address or "local". Its workers write into the folder `path`.
        parts: The number of files in that folder.

    It costs what the stream does, in flat memory, and makes no Python object for a cut.

    >>> save_mcs("bench:grid-4x4", "cuts.csv.gz", p=0.9)
    348
    """
    from streamcut.runs.save import save
    from streamcut.write.layout import layout_of

    listener = current_listener()
    listing = listing_from(network, source, sink, options, cuts)
    layout = layout_of(listing.problem, os.fspath(path), format, fields, listener)
    begin(listing.problem)
    listener.expects("cuts", lambda: _expected(listing))
    written = save(
        listing, layout, os.fspath(path), listener, resume=resume, scheduler=scheduler, parts=parts
    )
    return answer(written, listing.problem)


def _expected(listing: Listing) -> int | None:
    """How many cuts there will be, where that is quickly known."""
    from streamcut.sweep.count import cheap_count

    if listing.diagram:
        total = listing.diagram.numbers.stop - listing.diagram.numbers.start
    elif listing.shard or listing.search.min_probability:
        total = 0
    else:
        total = cheap_count(listing.search.problem, listing.search.max_order) or 0
    return min(filter(None, (total, listing.limit)), default=None)
