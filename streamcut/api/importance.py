"""`importance`."""

from typing import Unpack

from streamcut.api.calls import answer, begin, declared
from streamcut.api.problem import is_a_list_alone
from streamcut.api.questions import load_measured, measure_of
from streamcut.api.types import Cuts, Ends, Measure, NetworkLike
from streamcut.base.budget import MEMORY_LIMIT, TIME_LIMIT
from streamcut.base.columns import Rows
from streamcut.base.errors import StreamcutError
from streamcut.base.listener import current_listener
from streamcut.base.options import ServiceKeywords, ServiceOptions, part_of
from streamcut.base.spelling import flag, option
from streamcut.commands.table import IMPORTANCE
from streamcut.estimate.measures.importance import rank
from streamcut.model.estimate import Importance


@declared(IMPORTANCE)
def importance(
    network: NetworkLike | None = None,
    source: Ends = None,
    sink: Ends = None,
    *,
    cuts: Cuts | None = None,
    by: Measure | None = None,
    ratings: bool = False,
    limit: int | None = None,
    tolerance: float | None = None,
    time_limit: float | None = TIME_LIMIT,
    memory_limit: float = MEMORY_LIMIT,
    **options: Unpack[ServiceKeywords],
) -> Rows[Importance]:
    """The importance of every component that can fail, the greatest first.

    Args:
        network: A file or a study, a `bench:` name, a graph, a table, tuples of `(u, v, p)`, or a Network.
        source, sink: A node each, or a list or a set of them. By default the network's own.
        cuts: In place of a network, a path or an iterable of cuts, which are then the system.
        by: The measure: "unreliability"; "saidi", "saifi" or "load", which ask about every node's supply; or
            "traffic", which asks about services. The first ranks by `birnbaum`, and the others by `benefit`.
        ratings: Add what the `capacity` of arcs and sources sheds in each single fault.
        limit: Give only the first so many rows.
        tolerance: The width of bounds that will do, over the largest importance. The default is 1e-6.
        time_limit, memory_limit: Seconds and megabytes. At either, it issues a StreamcutWarning.

    The rows are exact where that fits, and else have proven bounds. All of them together take a few times as
    long as `reliability`. The measure is that of Birnbaum (1969).

    >>> top = importance("bench:bridge", p=0.9)[0]
    >>> top.component, round(top.birnbaum, 4)
    ('a1', 0.1062)
    """
    measure = measure_of(by, options)
    if is_a_list_alone(network, cuts):
        from streamcut.api.systems import load_system

        of_services = [
            option[name] for name, value in part_of(options, ServiceOptions).items() if value is not None
        ]
        of_services += [option.ratings] if ratings else []
        if measure.is_an_index or of_services:
            asked = of_services[0] if of_services else f"{flag.by:{by}}"
            raise StreamcutError(f"{asked} needs a network. Give one, or drop it.")
        problem = load_system(cuts, source, sink, options)
    else:
        assert network is not None
        problem = load_measured(network, source, sink, by or measure.name, {**options, "ratings": ratings})
    budget = begin(problem, time_limit, memory_limit)
    rows, stopped = rank(problem, tolerance, budget, measure, current_listener())
    answer(rows, problem, budget, stopped, details=measure)
    budget.pass_on_interrupt()
    del rows[len(rows) if limit is None else limit :]
    return rows
