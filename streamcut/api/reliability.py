"""`reliability`."""

from collections.abc import Mapping
from typing import Any, Unpack

from streamcut.api.calls import answer, begin, declared
from streamcut.api.problem import is_a_list_alone, load_problem
from streamcut.api.types import Cuts, Ends, Method, NetworkLike
from streamcut.base.budget import MEMORY_LIMIT, TIME_LIMIT
from streamcut.base.errors import StreamcutError
from streamcut.base.interval import interval_text
from streamcut.base.listener import current_listener
from streamcut.base.options import SampleKeywords, SampleOptions, part_of
from streamcut.base.spelling import flag, option
from streamcut.commands.table import RELIABILITY
from streamcut.estimate.reliability.methods import refine
from streamcut.model.estimate import Estimate
from streamcut.sweep.count import cheap_count


@declared(RELIABILITY)
def reliability(
    network: NetworkLike | None = None,
    source: Ends = None,
    sink: Ends = None,
    *,
    cuts: Cuts | None = None,
    method: Method = "auto",
    tolerance: float | None = None,
    time_limit: float | None = TIME_LIMIT,
    memory_limit: float = MEMORY_LIMIT,
    **options: Unpack[SampleKeywords],
) -> Estimate:
    """The chance that the terminals stay joined: exact where that fits, else between proven bounds.

    Args:
        network: A file or a study, a `bench:` name, a graph, a table, tuples of `(u, v, p)`, or a Network.
        source, sink: A node each, or a list or a set of them. By default the network's own.
        p, q: The chance that each arc works, or that it fails. By default the network's own.
        rate, repair: In place of those, each arc's failures a year and its hours to repair. The result then
            has the outages a year too.
        cuts: A path, or an iterable of cuts or of batches, in any order. The result is then what those prove,
            and its `listed` has the chance that one of them has failed. With no network, they are the system.
        method: "auto" sweeps exactly where that fits, else proves bounds, and samples where those stay wide.
            "exact" and "sample" do only that. "iet" and "bounds" work from the stream of cuts.
        tolerance: The width of an interval that will do, over the unreliability. The default is 1e-6, or
            1e-2 for "sample".
        time_limit, memory_limit: Seconds and megabytes. At either, the estimate holds the interval so far,
            and its `stopped` says which it was.

    An exact value takes time linear in the network's size, and exponential in its width.

    >>> estimate = reliability("bench:bridge", p=0.9)
    >>> estimate.exact, round(estimate.reliability, 9)
    (True, 0.97848)
    """
    sampling = part_of(options, SampleOptions)
    if cuts is not None:
        _check_beside_cuts(network, cuts, method, sampling)
    if is_a_list_alone(network, cuts, serves_both=True):
        from streamcut.api.systems import load_system

        problem = load_system(cuts, source, sink, options)
    else:
        assert network is not None
        problem = load_problem(network, source, sink, **options)
    budget = begin(problem, time_limit, memory_limit)
    listener = current_listener()
    if cuts is None:
        if method in ("iet", "bounds"):
            listener.expects("cuts", lambda: cheap_count(problem))
        estimates = refine(problem, method, tolerance, budget, listener, sampling)
    else:
        from streamcut.api.lists import refine_by_list

        estimates = refine_by_list(problem, cuts, tolerance, budget, options)
    advice = "" if method == "auto" else "try --method auto"
    for estimate in estimates:
        if estimate.cuts is not None:
            listener.reached(estimate.cuts)
        listener.show(_so_far(estimate))
        answer(estimate, problem, budget, estimate.stopped, advice=advice)
    return estimate


def _check_beside_cuts(network: object, cuts: object, method: str, sampling: Mapping[str, Any]) -> None:
    from streamcut.api.lists import check_one_pipe

    check_one_pipe(network, cuts)
    others = [option[name] for name, value in sampling.items() if value is not None]
    if method not in ("auto", "iet"):
        others.append(f"{flag.method:{method}}")
    if others:
        raise StreamcutError(f"{option.cuts} cannot be combined with {others[0]}. Drop one of them.")


def _so_far(estimate: Estimate) -> str:
    if estimate.sampled:
        return f"unreliability sampled as {interval_text(estimate.sampled.lower, estimate.sampled.upper, 4)}"
    return f"unreliability {interval_text(estimate.unreliability_lower, estimate.unreliability_upper, 7)}"
