"""`count_mcs` and `count_mps`."""

import inspect
from functools import partial
from typing import Any, Literal, Unpack, overload

from streamcut.api.calls import answer, begin, declared
from streamcut.api.cuts import listing_from
from streamcut.api.problem import load_problem
from streamcut.api.types import Cuts, Ends, NetworkLike
from streamcut.base.budget import MEMORY_LIMIT
from streamcut.base.errors import StreamcutError
from streamcut.base.listener import current_listener
from streamcut.base.options import Algorithm, CountKeywords, PathCountKeywords, PathLimits, part_of
from streamcut.base.spelling import option
from streamcut.commands.table import COUNT, PATHS
from streamcut.estimate.count import UnfinishedCountError, count, count_paths, count_the_stream


@overload
def count_mcs(
    network: NetworkLike | None = None,
    source: Ends = None,
    sink: Ends = None,
    *,
    cuts: Cuts | None = None,
    by_order: Literal[True],
    algorithm: Algorithm | None = None,
    time_limit: float | None = None,
    memory_limit: float = MEMORY_LIMIT,
    **options: Unpack[CountKeywords],
) -> dict[int, int]: ...
@overload
def count_mcs(
    network: NetworkLike | None = None,
    source: Ends = None,
    sink: Ends = None,
    *,
    cuts: Cuts | None = None,
    by_order: Literal[False] = False,
    algorithm: Algorithm | None = None,
    time_limit: float | None = None,
    memory_limit: float = MEMORY_LIMIT,
    **options: Unpack[CountKeywords],
) -> int: ...
@declared(COUNT)  # type: ignore[misc]
def count_mcs(
    network: NetworkLike | None = None,
    source: Ends = None,
    sink: Ends = None,
    *,
    cuts: Cuts | None = None,
    by_order: bool = False,
    algorithm: Algorithm | None = None,
    time_limit: float | None = None,
    memory_limit: float = MEMORY_LIMIT,
    **options: Unpack[CountKeywords],
) -> int | dict[int, int]:
    """The number of minimal cuts or, with `by_order`, a dict of the number of each order.

    Args:
        network: A file or a study, a `bench:` name, a graph, a table, tuples of `(u, v, p)`, or a Network.
        source, sink: A node each, or a list or a set of them. By default the network's own.
        cuts: In place of a network, a path or an iterable of cuts. Repeats and supersets do not count.
        by_order: Count the cuts of each size apart.
        max_order, min_probability: Count only the cuts that are so small, or so likely.
        algorithm: Count by this enumerator of `stream_mcs`, and not by a sweep.
        time_limit: Seconds, after which it raises StreamcutError with the count so far.
        memory_limit: Megabytes for the sweep.

    A sweep counts them in time that grows with the network's width, not with their number. Where that does
    not fit, or cannot serve the model, the stream is counted.

    >>> count_mcs("bench:grid-8x8")
    67739968608
    >>> count_mcs("bench:fig1", by_order=True)
    {2: 2, 4: 6, 6: 8}
    """
    chosen: dict[str, Any] = {"algorithm": algorithm}
    if algorithm in ("diagram", "auto"):
        chosen["memory_limit"] = memory_limit
    listing = listing_from(network, source, sink, options | chosen, cuts)
    budget = begin(listing.problem, time_limit, memory_limit)
    counts = (count_the_stream if algorithm else count)(listing, by_order, budget, current_listener())
    return answer(counts, listing.problem, details={"tried": listing.tried} if algorithm else {})


@overload
def count_mps(
    network: NetworkLike,
    source: Ends = None,
    sink: Ends = None,
    *,
    by_order: Literal[True],
    time_limit: float | None = None,
    memory_limit: float = MEMORY_LIMIT,
    **options: Unpack[PathCountKeywords],
) -> dict[int, int]: ...
@overload
def count_mps(
    network: NetworkLike,
    source: Ends = None,
    sink: Ends = None,
    *,
    by_order: Literal[False] = False,
    time_limit: float | None = None,
    memory_limit: float = MEMORY_LIMIT,
    **options: Unpack[PathCountKeywords],
) -> int: ...
@declared(PATHS)  # type: ignore[misc]
def count_mps(
    network: NetworkLike,
    source: Ends = None,
    sink: Ends = None,
    *,
    by_order: bool = False,
    time_limit: float | None = None,
    memory_limit: float = MEMORY_LIMIT,
    **options: Unpack[PathCountKeywords],
) -> int | dict[int, int]:
    """The number of minimal paths or, with `by_order`, a dict of the number of each order.

    Args:
        network: A file or a study, a `bench:` name, a graph, a table, tuples of `(u, v, p)`, or a Network.
        source, sink: A node each, or a list or a set of them. By default the network's own.
        by_order: Count the paths of each length apart.
        max_order, min_probability: Count only the paths that are so short, or so likely to work.
        time_limit: Seconds, after which it raises StreamcutError with the count so far.
        memory_limit: Megabytes for the sweep.

    Where every arc can fail, a sweep counts them in time that grows with the network's width. Otherwise the
    stream is counted.

    >>> count_mps("bench:grid-8x8")
    789360053252
    """
    problem = load_problem(network, source, sink, **options)
    budget = begin(problem, time_limit, memory_limit)
    counts = count_paths(problem, part_of(options, PathLimits), by_order, budget, current_listener())
    return answer(counts, problem, details={})


@declared(COUNT)
def count_cuts_or_paths(
    network: Any = None,
    source: Ends = None,
    sink: Ends = None,
    *,
    cuts: Cuts | None = None,
    paths: bool = False,
    by_order: bool = False,
    for_json: bool = False,
    algorithm: Algorithm | None = None,
    time_limit: float | None = None,
    memory_limit: float = MEMORY_LIMIT,
    **options: Unpack[CountKeywords],
) -> int | dict[int, int]:
    """For the command `count`, which prints the count so far at its limit."""
    of_cuts = {"cuts": cuts, "algorithm": algorithm}
    for name, value in {**of_cuts, "jobs": options.get("jobs")}.items():
        if paths and value is not None:
            raise StreamcutError(f"{option.paths} cannot be combined with {option[name]}. Drop one of them.")
    current_listener().expects("paths" if paths else "cuts", lambda: None)
    # This call has laid its options over any study already.
    counter = inspect.unwrap(count_mps) if paths else partial(inspect.unwrap(count_mcs), **of_cuts)
    limits = {"time_limit": time_limit, "memory_limit": memory_limit}
    try:
        return counter(network, source, sink, by_order=by_order or for_json, **limits, **options)
    except UnfinishedCountError as error:
        answer(error, None)
        raise
