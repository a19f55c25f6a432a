"""`reliability_function` and `lifetime`."""

from collections.abc import Iterable
from typing import Unpack

from streamcut.api.problem import load_problem, showing_options
from streamcut.api.types import Ends, NetworkLike
from streamcut.base.budget import MEMORY_LIMIT, TIME_LIMIT, Budget
from streamcut.base.errors import StreamcutError
from streamcut.base.listener import LIBRARY
from streamcut.base.options import ModelOptions, Number
from streamcut.base.spelling import option
from streamcut.estimate.function import ReliabilityFunction, function_of
from streamcut.estimate.reliability.lifetime import lifetime_of
from streamcut.model.life import Lifetime


@showing_options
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
        network, source, sink, **options: As for `reliability`. They say what can fail, but not how likely.
        time_limit, memory_limit: Seconds and megabytes, for the sweep. At either, it raises StreamcutError.

    Each row takes time linear in the sweep's states. The result can be pickled, and its methods need NumPy.

    >>> f = reliability_function("bench:bridge")
    >>> f.components, f.reliability([[0.9], [0.5]]).round(9).tolist()
    (('a1', 'a2', 'a3', 'a4', 'a5'), [0.97848, 0.5])
    """
    return function_of(
        load_problem(network, source, sink, **options),
        Budget.of(time_limit, memory_limit),
        "reliability_function",
    )


def for_lifetime(options: ModelOptions) -> ModelOptions:
    """It is posed as a mission, whose length does not matter."""
    for name in ("p", "q", "default_p", "node_p", "group_p", "repair", "node_repair", "mission", "switching"):
        if options.get(name) is not None:
            raise StreamcutError(
                f"lifetime takes rates and no repairs, and cannot be combined with {option[name]}. Drop it."
            )
    return options | {"mission": 0}


@showing_options
def lifetime(
    network: NetworkLike,
    source: Ends = None,
    sink: Ends = None,
    *,
    at: Number | Iterable[Number] | None = None,
    time_limit: float | None = TIME_LIMIT,
    memory_limit: float = MEMORY_LIMIT,
    **options: Unpack[ModelOptions],
) -> Lifetime:
    """The life of a network that is not repaired, whose components have Weibull lives.

    Args:
        network, source, sink, time_limit, memory_limit, **options: As for `reliability_function`, with rates.
        at: The curve's times, in hours. By default they show all of it.

    It takes one sweep, and some hundreds of evaluations.

    >>> round(lifetime("bench:bridge", rate=8.76).mttf, 4)
    816.6667
    """
    problem = load_problem(network, source, sink, **for_lifetime(options))
    return lifetime_of(problem, at, Budget.of(time_limit, memory_limit), LIBRARY)
