"""`stream_mps` and `reliability_polynomial`."""

from collections.abc import Generator
from typing import Unpack

import attrs

from streamcut.api.calls import answer, begin, declared
from streamcut.api.problem import load_problem
from streamcut.api.types import Ends, NetworkLike
from streamcut.base.budget import MEMORY_LIMIT, TIME_LIMIT
from streamcut.base.errors import StreamcutError, check_choice
from streamcut.base.listener import current_listener
from streamcut.base.notes import warning
from streamcut.base.options import ModelOptions, PathKeywords, PathOptions, part_of
from streamcut.base.spelling import option
from streamcut.commands.table import PATHS, POLYNOMIAL
from streamcut.model.path import MinimalPath, PathRecords
from streamcut.model.polynomial import Polynomial
from streamcut.model.problem import Problem
from streamcut.stream.listing import Listing
from streamcut.stream.paths import paths_of

PATH_FIELDS = ("order", "arcs", "edges", "nodes", "levels", "probability")


@declared(PATHS)
def stream_mps(
    network: NetworkLike, source: Ends = None, sink: Ends = None, **options: Unpack[PathKeywords]
) -> Generator[MinimalPath, None, None]:
    """Yield every minimal path from a source to a sink, lazily and in a fixed order.

    Args:
        network: A file or a study, a `bench:` name, a graph, a table, tuples of `(u, v, p)`, or a Network.
        source, sink: A node each, or a list or a set of them. By default the network's own.
        max_order: Only the paths of at most so many components.
        min_probability: Only the paths that work with at least this probability.
        sort: "order" for the shortest first, or "probability" for the likeliest to work.
        limit: Stop after so many.

    For n nodes and m arcs it takes O(n + m) memory, and between two paths at most O(n (n + m)) time, since it
    enters no dead end (Read and Tarjan, 1975).

    >>> [path.arcs for path in stream_mps("bench:bridge", sort="order", limit=2)]
    [('a1', 'a4'), ('a2', 'a5')]
    """
    problem = load_problem(network, source, sink, **options)
    return _records(paths_of(problem, **part_of(options, PathOptions)))


def _records(listing: Listing) -> Generator[MinimalPath, None, None]:
    for path in PathRecords(listing.batches(), listing.problem):  # noqa: UP028  It is faster than `yield from`.
        yield path


@declared(PATHS)
def save_mps(
    network: NetworkLike,
    path: str,
    source: Ends = None,
    sink: Ends = None,
    *,
    format: str | None = None,
    fields: str | None = None,
    **options: Unpack[PathKeywords],
) -> int:
    """For the command `paths`: `stream_mps` to a file, with no Python object for a path."""
    from streamcut.runs.single import write_listing
    from streamcut.write.layout import layout_of
    from streamcut.write.output import writing

    names = [] if fields is None else [name.strip() for name in fields.split(",")]
    for name in names:
        check_choice(option.fields, name, PATH_FIELDS)
    problem = load_problem(network, source, sink, **options)
    if "probability" in names:
        problem.components.known_chances()
    listing = paths_of(problem, **part_of(options, PathOptions))
    layout = layout_of(listing.problem, path, format, fields)
    if layout.format == "openpsa":
        raise StreamcutError("a fault tree holds cuts, and not paths. Choose another format.")
    layout = attrs.evolve(layout, fields=tuple(name for name in layout.fields if name != "flow"))
    begin(problem)
    listener = current_listener()
    listener.expects("paths", lambda: listing.limit)
    with writing(path, problem.network) as file:
        found = write_listing(listing, layout, file, listener.reached)
    return answer(found, problem)


@declared(POLYNOMIAL)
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
        network: A file or a study, a `bench:` name, a graph, a table, tuples of `(u, v, p)`, or a Network.
        source, sink: A node each, or a list or a set of them. By default the network's own.
        failing: "arcs", "nodes" or "both". These are the components, and need no probabilities.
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
        text = "the polynomial holds for every p. For its value at one, call it with that p."
        problem.noted(current_listener(), warning(text))
    return _polynomial(problem, time_limit, memory_limit)


@declared(POLYNOMIAL)
def polynomial_to_print(
    network: NetworkLike,
    source: Ends = None,
    sink: Ends = None,
    *,
    time_limit: float | None = TIME_LIMIT,
    memory_limit: float = MEMORY_LIMIT,
    **options: Unpack[ModelOptions],
) -> Polynomial:
    """For the command `polynomial`, which has a use for `p`: it prints the value there."""
    return _polynomial(load_problem(network, source, sink, **options), time_limit, memory_limit)


def _polynomial(problem: Problem, time_limit: float | None, memory_limit: float) -> Polynomial:
    from streamcut.estimate.reliability.polynomial import polynomial_of

    budget = begin(problem, time_limit, memory_limit)
    return answer(polynomial_of(problem, budget, current_listener()), problem)
