"""`reliability`, `importance`, `supply` and `segments`."""

from collections import deque
from collections.abc import Hashable
from typing import Literal, Unpack

from streamcut.api.problem import check_keywords, load_problem, showing_options
from streamcut.api.services import load_measured
from streamcut.api.types import Ends, Measure, Method, NetworkLike
from streamcut.base.budget import MEMORY_LIMIT, TIME_LIMIT, Budget
from streamcut.base.columns import Rows
from streamcut.base.listener import LIBRARY
from streamcut.base.options import ModelOptions, SampleOptions, ServiceKeywords, for_supply, part_of
from streamcut.estimate.customers.segments import SegmentLosses
from streamcut.estimate.customers.supply import supply_of
from streamcut.estimate.measures.importance import rank
from streamcut.estimate.measures.kinds import measure_named
from streamcut.estimate.reliability.methods import refine
from streamcut.model.estimate import Estimate, Importance, Segment, Supply


class SampleKeywords(ModelOptions, SampleOptions, total=False): ...


@showing_options
def reliability(
    network: NetworkLike,
    source: Ends = None,
    sink: Ends = None,
    *,
    method: Method = "auto",
    tolerance: float | None = None,
    time_limit: float | None = TIME_LIMIT,
    memory_limit: float = MEMORY_LIMIT,
    **options: Unpack[SampleKeywords],
) -> Estimate:
    """The chance that the terminals stay joined: exact where that fits, else between proven bounds.

    Args:
        network, source, sink, **options: As for `stream_mcs`, and `samples`, `seed` and `jobs` for sampling.
        method: See docs/methods.md. "auto" chooses, and also samples where its proof stays wide.
        tolerance: The width of an interval that will do, over the unreliability. The default is 1e-6, or
            1e-2 for "sample".
        time_limit, memory_limit: Seconds and megabytes. At either, the estimate holds the interval so far,
            and its `stopped` says which it was.

    An exact value takes time linear in the network's size, and exponential in its width.

    >>> estimate = reliability("bench:bridge", p=0.9)
    >>> estimate.exact, round(estimate.reliability, 9)
    (True, 0.97848)
    """
    check_keywords(options, SampleKeywords)
    problem = load_problem(network, source, sink, **part_of(options, ModelOptions))
    budget = Budget.of(time_limit, memory_limit)
    return deque(
        refine(problem, method, tolerance, budget, LIBRARY, part_of(options, SampleOptions)), maxlen=1
    )[0]


@showing_options
def importance(
    network: NetworkLike,
    source: Ends = None,
    sink: Ends = None,
    *,
    by: Measure = "unreliability",
    tolerance: float | None = None,
    time_limit: float | None = TIME_LIMIT,
    memory_limit: float = MEMORY_LIMIT,
    **options: Unpack[ServiceKeywords],
) -> Rows[Importance]:
    """The importance of every component that can fail, the greatest first.

    Args:
        network, source, sink, **options: As for `stream_mcs`.
        by: The measure. "unreliability" ranks by `birnbaum`. "saidi", "saifi" and "load" rank by
            `benefit`, and take the sources and sinks of `supply`. "traffic" takes the options of `services`.
        tolerance: The width of bounds that will do, over the largest importance. The default is 1e-6.
        time_limit, memory_limit: Seconds and megabytes. At either, it issues a StreamcutWarning.

    The rows are exact where that fits, and else have proven bounds. All of them together take a few times as
    long as `reliability`. The measure is that of Birnbaum (1969).

    >>> top = importance("bench:bridge", p=0.9)[0]
    >>> top.component, round(top.birnbaum, 4)
    ('a1', 0.1062)
    """
    problem = load_measured(network, source, sink, by, options)
    budget = Budget.of(time_limit, memory_limit)
    rows = rank(problem, tolerance, budget, measure_named(by)).rows
    budget.pass_on_interrupt()
    return rows


@showing_options
def supply(
    network: NetworkLike,
    source: Ends = None,
    sink: Ends = None,
    *,
    method: Literal["auto", "sample"] = "auto",
    tolerance: float | None = None,
    time_limit: float | None = TIME_LIMIT,
    memory_limit: float = MEMORY_LIMIT,
    **options: Unpack[SampleKeywords],
) -> Supply:
    """For every node but the sources, or for the sinks, the chance that no source reaches it, worst first.

    Args:
        network, method, time_limit, memory_limit, **options: As for `reliability`.
        source: By default the file's reservoirs, generators or nodes marked `supply`.
        sink: The nodes of interest. By default all the others.
        tolerance: The width of an interval that will do, over the larger of the node's unreliability and the
        mean. The default is 1e-6, or 1e-2 for "sample".

    Each node is exact or has a proven interval. One sweep gives them all, in a few times the time of one.

    >>> result = supply("bench:bridge", rate=0.05, repair=20)
    >>> worst = result.nodes[0]
    >>> worst.node, f"{worst.frequency:.4g}", round(worst.duration, 3)
    (4, '2.283e-05', 9.999)
    """
    check_keywords(options, SampleKeywords)
    problem = load_problem(network, source, sink, **for_supply(part_of(options, ModelOptions)))
    budget = Budget.of(time_limit, memory_limit)
    result = supply_of(problem, tolerance, budget, method, part_of(options, SampleOptions))
    budget.pass_on_interrupt()
    return result


@showing_options
def segments(
    network: NetworkLike,
    source: Ends = None,
    sink: Ends = None,
    *,
    arc: str | tuple[Hashable, ...] | None = None,
    **options: Unpack[ModelOptions],
) -> Rows[Segment]:
    """The pieces that the devices can isolate, with who then has no supply, worst first.

    Args:
        network, source, sink, **options: As for `supply`. It needs devices, and no probabilities.
        arc: Keep only the segment that holds this arc.

    It takes about as long as the rows take to write.

    >>> valves = [{"arc": "a1", "node": "R"}, {"arc": "a2", "node": "A"}]
    >>> (row,) = segments([("R", "A"), ("A", "B")], "R", devices=valves, arc="a1")
    >>> row.devices, row.unsupplied
    (('a1@R', 'a2@A'), ('A', 'B'))
    """
    problem = load_problem(network, source, sink, **for_supply(options, "segments"))
    return SegmentLosses(problem, arc).rows()
