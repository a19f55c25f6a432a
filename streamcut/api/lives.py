"""`reliability_function` and `lifetime`."""

from collections.abc import Iterable
from typing import Any, Unpack

import attrs

from streamcut.api.asking import first_rows
from streamcut.api.calls import answer, begin, declared
from streamcut.api.problem import load_problem
from streamcut.api.types import Ends, NetworkLike
from streamcut.base.budget import MEMORY_LIMIT, TIME_LIMIT
from streamcut.base.listener import current_listener
from streamcut.base.options import ModelOptions, Number
from streamcut.commands.table import LIFETIME, PATH_LIMITS, RELIABILITY
from streamcut.estimate.function import ReliabilityFunction, function_of
from streamcut.estimate.reliability.lifetime import lifetime_of
from streamcut.model.life import Lifetime


@declared(attrs.evolve(RELIABILITY, omits=(*RELIABILITY.omits, *PATH_LIMITS)))
def reliability_function(
    network: NetworkLike,
    source: Ends = None,
    sink: Ends = None,
    *,
    time_limit: float | None = TIME_LIMIT,
    memory_limit: float = MEMORY_LIMIT,
    **options: Unpack[ModelOptions],
) -> ReliabilityFunction:
    """Sweep once, and then evaluate the exact reliability for many rows of probabilities.

    Args:
        network: A file or a study, a `bench:` name, a graph, a table, tuples of `(u, v, p)`, or a Network.
        source, sink: A node each, or a list or a set of them. By default the network's own.
        failing: "arcs", "nodes" or "both". These are the function's components, and need no probabilities.
        time_limit, memory_limit: Seconds and megabytes, for the sweep. At either, it raises StreamcutError.

    Each row takes time linear in the sweep's states. The result can be pickled, and its methods need NumPy.

    >>> f = reliability_function("bench:bridge")
    >>> f.components, f.reliability([[0.9], [0.5]]).round(9).tolist()
    (('a1', 'a2', 'a3', 'a4', 'a5'), [0.97848, 0.5])
    """
    problem = load_problem(network, source, sink, **options)
    return function_of(problem, begin(problem, time_limit, memory_limit), "reliability_function")


@declared(LIFETIME)
def lifetime(
    network: NetworkLike,
    source: Ends = None,
    sink: Ends = None,
    *,
    at: Number | Iterable[Number] | None = None,
    limit: int | None = None,
    time_limit: float | None = TIME_LIMIT,
    memory_limit: float = MEMORY_LIMIT,
    **options: Unpack[ModelOptions],
) -> Lifetime:
    """The life of a network that is not repaired, whose components have Weibull lives.

    Args:
        network: A file or a study, a `bench:` name, a graph, a table, tuples of `(u, v, p)`, or a Network.
        source, sink: A node each, or a list or a set of them. By default the network's own.
        rate: Each arc's failures a year, which gives its mean life. By default its own rate or `scale`.
        shape: The Weibull shape of each life. The default, 1, is a life that does not age.
        at: The curve's times, in hours. By default they show all of it.
        limit: Give only the first so many times.
        time_limit, memory_limit: Seconds and megabytes. At either, it raises StreamcutError.

    It takes one sweep, and some hundreds of evaluations.

    >>> round(lifetime("bench:bridge", rate=8.76).mttf, 4)
    816.6667
    """
    as_a_mission: Any = {**options, "mission": 0}  # whose length does not matter
    problem = load_problem(network, source, sink, **as_a_mission)
    budget = begin(problem, time_limit, memory_limit)
    return first_rows(answer(lifetime_of(problem, at, budget, current_listener()), problem), limit)
