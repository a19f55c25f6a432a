"""`stream_mps`, `count_mps` and `reliability_polynomial`."""

from collections.abc import Generator
from typing import Literal, Unpack, overload

from streamcut.api.problem import check_keywords, load_problem, showing_options
from streamcut.api.types import Ends, NetworkLike
from streamcut.base.budget import MEMORY_LIMIT, TIME_LIMIT, Budget
from streamcut.base.listener import LIBRARY
from streamcut.base.notes import warning
from streamcut.base.options import ModelOptions, PathLimits, PathOptions, part_of
from streamcut.estimate.reliability.count import count_paths
from streamcut.estimate.reliability.polynomial import polynomial_of
from streamcut.model.path import MinimalPath, PathRecords
from streamcut.model.polynomial import Polynomial
from streamcut.stream.listing import Listing
from streamcut.stream.paths import paths_of


class PathKeywords(ModelOptions, PathOptions, total=False): ...


class CountKeywords(ModelOptions, PathLimits, total=False): ...


@showing_options
def stream_mps(
    network: NetworkLike, source: Ends = None, sink: Ends = None, **options: Unpack[PathKeywords]
) -> Generator[MinimalPath, None, None]:
    """Yield every minimal path from a source to a sink, lazily and in a fixed order.

    Args:
        network, source, sink: As for `stream_mcs`.
        **options: What can fail, and `limit`, `max_order`, `min_probability` and `sort`.

    For n nodes and m arcs it takes O(n + m) memory, and between two paths at most O(n (n + m)) time, since it
    enters no dead end (Read and Tarjan, 1975).

    >>> [path.arcs for path in stream_mps("bench:bridge", sort="order", limit=2)]
    [('a1', 'a4'), ('a2', 'a5')]
    """
    check_keywords(options, PathKeywords)
    problem = load_problem(network, source, sink, **part_of(options, ModelOptions))
    return _records(paths_of(problem, **part_of(options, PathOptions)))


def _records(listing: Listing) -> Generator[MinimalPath, None, None]:
    for path in PathRecords(listing.batches(), listing.problem):  # noqa: UP028  It is faster than `yield from`.
        yield path


@overload
def count_mps(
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
def count_mps(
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
def count_mps(
    network: NetworkLike,
    source: Ends = None,
    sink: Ends = None,
    *,
    by_order: bool = False,
    time_limit: float | None = None,
    memory_limit: float = MEMORY_LIMIT,
    **options: Unpack[CountKeywords],
) -> int | dict[int, int]:
    """The number of minimal paths or, with `by_order`, a dict of the number of each order.

    Args:
        network, source, sink, by_order, time_limit, memory_limit, **options: As for `count_mcs`.

    Where every arc can fail, a sweep counts them in time that grows with the network's width. Otherwise the
    stream is counted.

    >>> count_mps("bench:grid-8x8")
    789360053252
    """
    check_keywords(options, CountKeywords)
    problem = load_problem(network, source, sink, **part_of(options, ModelOptions))
    budget = Budget.of(time_limit, memory_limit)
    return count_paths(problem, part_of(options, PathLimits), by_order, budget, LIBRARY)


@showing_options
def reliability_polynomial(
    network: NetworkLike,
    source: Ends = None,
    sink: Ends = None,
    *,
    time_limit: float | None = TIME_LIMIT,
    memory_limit: float = MEMORY_LIMIT,
    **options: Unpack[ModelOptions],
) -> Polynomial:
    """The reliability when every component works with chance p, in exact integers.

    Args:
        network, source, sink, **options: As for `stream_mcs`. They say what can fail, but not how likely.
        time_limit, memory_limit: Seconds and megabytes. At either, it raises StreamcutError.

    It takes time cubic in the number of components, and exponential in the network's width.

    >>> polynomial = reliability_polynomial("bench:bridge")
    >>> print(polynomial)
    2p^2 + 2p^3 - 5p^4 + 2p^5
    >>> polynomial.counts, round(polynomial(0.9), 9)
    ((0, 0, 2, 8, 5, 1), 0.97848)
    """
    problem = load_problem(network, source, sink, **options)
    if options.get("p") is not None or options.get("q") is not None:
        problem.noted(
            LIBRARY, warning("the polynomial holds for every p. For its value at one, call it with that p.")
        )
    return polynomial_of(problem, Budget.of(time_limit, memory_limit), LIBRARY)
