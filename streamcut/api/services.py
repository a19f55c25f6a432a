"""`services`, and the loading of any question that may be about services."""

from typing import Any, Unpack

import attrs

from streamcut.api.problem import check_keywords, load_problem, read_and_tell, showing_options
from streamcut.api.types import Ends, NetworkLike
from streamcut.base.budget import MEMORY_LIMIT, TIME_LIMIT, Budget
from streamcut.base.bulk import collector_paused
from streamcut.base.errors import StreamcutError, listed
from streamcut.base.listener import LIBRARY, Listener
from streamcut.base.notes import warning
from streamcut.base.options import (
    ModelOptions,
    ReadOptions,
    ServiceKeywords,
    ServiceOptions,
    for_supply,
    part_of,
)
from streamcut.base.spelling import flag, option
from streamcut.estimate.measures.kinds import measure_named
from streamcut.estimate.services.figures import services_of
from streamcut.model.criteria import Traffic
from streamcut.model.problem import Problem
from streamcut.model.traffic import FREE, GIVEN, Services
from streamcut.model.ways import length_of
from streamcut.pose import engines
from streamcut.pose.problem import EVERY_PAIR, pose
from streamcut.read.joining import table_builder
from streamcut.read.tables.chosen import check_met
from streamcut.read.traffic import read_traffic


def load_services(
    network: NetworkLike,
    source: Ends,
    sink: Ends,
    options: ServiceKeywords,
    listener: Listener,
    more_tables: bool = False,
) -> Problem:
    given: dict[str, Any] = {"source": source, "sink": sink, **options}
    for name in ("source", "sink", "terminals", "all_terminal", "all_sinks", "separators", "demand"):
        if given.get(name) is not None and given[name] is not False:
            raise StreamcutError(
                f"services have their own ends, and cannot be combined with {option[name]}. Drop it, or "
                f"list them in {flag.traffic}."
            )
    read = read_and_tell(network, part_of(options, ReadOptions), listener, more_tables=True)
    builder = table_builder(option.traffic, options | {"sheet": None})  # type: ignore[arg-type]
    wanted, posed = read_traffic(read, options, builder), pose(read, EVERY_PAIR, None, options)
    if not more_tables:
        check_met(options, read.reading.chosen | builder.chosen)
    notes, own = [*posed.notes, *builder.notes], posed.components
    by_length = any(one.limits.need_lengths for one in wanted)
    if not by_length and any(one.routing not in (FREE, GIVEN) for one in wanted):
        lacking = [arc.name for arc in posed.network.arcs if length_of(read, arc) is None]
        by_length = not lacking
        if lacking and any("length" in data for data in read.arc_data.values()):
            notes.append(
                warning(
                    f"routes go by hops, since {listed(lacking)} have no length. Add those.",
                    read.reading.origin,
                )
            )
    notes += read.reading.doubts_on("length") * by_length
    has_data = {*read.node_chances, *(node for node, data in read.node_data.items() if "rate" in data)}
    spared = frozenset(node for node in own.failing_nodes if read.nodes[node] not in has_data)
    reading = attrs.evolve(
        read.reading, files=read.reading.files + builder.files, chosen=read.reading.chosen | builder.chosen
    )
    problem = Problem(
        attrs.evolve(own, network=attrs.evolve(posed.network, reading=reading)),
        Traffic(services=tuple(wanted), spared=spared, by_length=by_length),
        tuple(dict.fromkeys(notes)),
    )
    engines.Task("services", (engines.SERVICES,)).engine_for(problem)
    reading.tell(listener, *problem.notes)
    return problem


def load_measured(
    network: NetworkLike,
    source: Ends,
    sink: Ends,
    by: str,
    options: ServiceKeywords,
    listener: Listener = LIBRARY,
    more_tables: bool = False,
) -> Problem:
    """The problem that a measure needs."""
    check_keywords(options, ServiceKeywords)
    measure = measure_named(by)
    if measure.question == "services":
        return load_services(network, source, sink, options, listener, more_tables)
    for name, value in part_of(options, ServiceOptions).items():
        if value is not None:
            raise StreamcutError(f"{option[name]} needs {flag.by:traffic}. Add it, or drop that.")
    model = part_of(options, ModelOptions)
    if measure.question == "supply":
        model = for_supply(model, f"{flag.by:{by}}")
    return load_problem(network, source, sink, True, listener, more_tables, **model)


@showing_options
def services(
    network: NetworkLike,
    *,
    tolerance: float | None = None,
    time_limit: float | None = TIME_LIMIT,
    memory_limit: float = MEMORY_LIMIT,
    **options: Unpack[ServiceKeywords],
) -> Services:
    """Each service's availability, the worst first.

    Args:
        network, tolerance, time_limit, memory_limit: As for `reliability`.
        **options: Those of `reliability`, and `traffic`, `routing` and `target`. formats/traffic.md has the
            table.

    Routes take one or two shortest-path searches each (Suurballe, 1974). Free routing takes one sweep for all
    pairs where that fits. Each figure is exact or has a proven interval.

    >>> result = services("bench:bridge", p=0.9, traffic=[(1, 4, 10)], routing="protected", target=0.99)
    >>> round(result.lost_traffic, 9), result.missing
    (0.361, 1)
    """
    with collector_paused():
        problem = load_measured(network, None, None, "traffic", options)
        budget = Budget.of(time_limit, memory_limit)
        result = services_of(problem, tolerance, budget, LIBRARY)
    budget.pass_on_interrupt()
    return result
