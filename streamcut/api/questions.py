"""Loads the problem of a command that may be about services, or about supply, or about terminals."""

from collections.abc import Sequence
from typing import Any

import attrs

from streamcut.api.problem import load_problem, load_supply, read_and_tell
from streamcut.api.types import Ends, NetworkLike
from streamcut.base.errors import StreamcutError, listed
from streamcut.base.listener import current_listener
from streamcut.base.notes import Note, warning
from streamcut.base.options import ServiceOptions, asks_for_services, part_of
from streamcut.base.spelling import flag, option
from streamcut.commands.table import SERVICES, SUPPLY
from streamcut.estimate.measures.kinds import LOST_TRAFFIC, UNRELIABILITY, Measure, measure_named
from streamcut.model.criteria import Traffic
from streamcut.model.network import Network
from streamcut.model.problem import Problem
from streamcut.model.traffic import FREE, GIVEN, Service
from streamcut.model.ways import length_of
from streamcut.pose import engines
from streamcut.pose.problem import EVERY_PAIR, pose
from streamcut.read.joining import table_builder
from streamcut.read.tables.chosen import check_met
from streamcut.read.traffic import read_traffic


def measure_of(by: str | None, options: Any) -> Measure:
    """Without `by`, an option of services means the lost traffic."""
    if by is not None:
        return measure_named(by)
    is_of_services = any(value is not None for value in part_of(options, ServiceOptions).values())
    return LOST_TRAFFIC if is_of_services else UNRELIABILITY


def load_measured(
    network: NetworkLike, source: Ends, sink: Ends, by: str, options: Any, more_tables: bool = False
) -> Problem:
    """The problem that a measure needs."""
    question = measure_named(by).question
    if question == SERVICES.name:
        return load_services(network, source, sink, options, more_tables)
    for name, value in part_of(options, ServiceOptions).items():
        if value is not None:
            raise StreamcutError(f"{option[name]} needs {flag.by:traffic}. Add it, or drop that.")
    if question == SUPPLY.name:
        SUPPLY.check(options, asked=f"{flag.by:{by}}")
        return load_supply(network, source, sink, options, more_tables)
    if options.get("ratings"):
        raise StreamcutError(f"{option.ratings} needs {flag.by:saidi}, saifi or ens. Add one, or drop that.")
    return load_problem(network, source, sink, True, more_tables, **options)


def load_served(network: NetworkLike, source: Ends, sink: Ends, options: Any) -> Problem:
    """The question of `services` if any of its options is given, and else that of `supply`."""
    if asks_for_services(options):
        return load_services(network, source, sink, options)
    return load_supply(network, source, sink, options)


def load_services(
    network: NetworkLike, source: Ends, sink: Ends, options: Any, more_tables: bool = False
) -> Problem:
    SERVICES.check({"source": source, "sink": sink, **options})
    read = read_and_tell(network, options, more_tables=True)
    builder = table_builder(option.traffic, options | {"sheet": None})
    services = read_traffic(read, options, builder)
    posed = pose(read, EVERY_PAIR, None, options | {"ratings": False})
    reading = attrs.evolve(
        read.reading, files=read.reading.files + builder.files, chosen=read.reading.chosen | builder.chosen
    )
    if not more_tables:
        check_met(options, reading.chosen)
    by_length, doubts = _goes_by_length(posed.network, services)
    components = attrs.evolve(
        posed.components,
        network=attrs.evolve(posed.network, reading=reading),
        rated=bool(options.get("ratings")),
    )
    traffic = Traffic(services=tuple(services), spared=_spared_as_ends(posed), by_length=by_length)
    problem = Problem(components, traffic, tuple(dict.fromkeys((*posed.notes, *builder.notes, *doubts))))
    engines.Task("services", (engines.SERVICES,)).engine_for(problem)
    reading.tell(current_listener(), *problem.notes)
    return problem


def _goes_by_length(network: Network, services: Sequence[Service]) -> tuple[bool, list[Note]]:
    """Whether routes are shortest by length, and not by hops; and the doubts on that."""
    if any(service.limits.need_lengths for service in services):
        return True, network.reading.doubts_on("length")
    if all(service.routing in (FREE, GIVEN) for service in services):
        return False, []
    lacking = [arc.name for arc in network.arcs if length_of(network, arc) is None]
    if not lacking:
        return True, network.reading.doubts_on("length")
    if not any("length" in data for data in network.arc_data.values()):
        return False, []
    text = f"routes go by hops, since {listed(lacking)} have no length. Add those."
    return False, [warning(text, network.reading.origin)]


def _spared_as_ends(posed: Problem) -> frozenset[int]:
    """The nodes that fail only by an option. They do not for the services that end at them."""
    network = posed.network
    has_data = {*network.node_chances, *(node for node, data in network.node_data.items() if "rate" in data)}
    has_data.update(node for node, data in network.node_data.items() if "scale" in data)
    return frozenset(node for node in posed.components.failing_nodes if network.nodes[node] not in has_data)
