"""Who counts in the indices of supply: the sinks, and the customers and loads at the sources."""

import math
from collections.abc import Mapping, Sequence

import attrs

from streamcut.model.network import Arc
from streamcut.model.problem import Problem
from streamcut.pose import engines
from streamcut.pose.faults import Faults
from streamcut.pose.reduction import reduced


def served_nodes(problem: Problem) -> list[int]:
    """The sinks and then, unless the user chose those, each source that has customers or a load."""
    if not problem.serves_everyone:
        return list(problem.sinks)
    customers = problem.node_values("customers")
    loads = problem.node_values("load")
    return [*problem.sinks, *(node for node in problem.sources if customers[node] or loads[node])]


def customer_weights(customers: Sequence[float | None], sink_count: int) -> list[float]:
    """Of the served nodes. Where no customers are given, each sink counts as one."""
    if all(count is None for count in customers):
        return [float(place < sink_count) for place in range(len(customers))]
    return [count or 0.0 for count in customers]


def sink_weights(problem: Problem, places: Mapping[int, int | None], key: str) -> dict[int, float]:
    """By a sink of `with_sources_served`: its "load", or its share of all "customers"."""
    served = served_nodes(problem)
    values = problem.node_values(key)
    weights = [values[node] or 0.0 for node in served]
    if key == "customers":
        weights = customer_weights([values[node] for node in served], len(problem.sinks))
        total = math.fsum(weights) or 1
        weights = [weight / total for weight in weights]
    by_sink: dict[int, float] = {}
    for node, weight in zip(served, weights, strict=True):
        if weight and (place := places[node]) is not None:
            by_sink[place] = by_sink.get(place, 0.0) + weight
    return by_sink


def brief_faults(problem: Problem) -> list[int]:
    """The components that are repaired within a moment."""
    limit = problem.components.longest_momentary * (1 + 1e-9)
    return (
        [component for component, (_, repair) in problem.components.rates.items() if 0 < repair <= limit]
        if limit
        else []
    )


def with_sources_served(faults: Faults) -> tuple[Problem, dict[int, int | None]]:
    """A problem with a sink for each served node that can lose supply, and by served node that sink or None.

    Momentary outages do not count. A source loses supply when it fails itself. So it gets a sink of its own,
    on an arc that never fails.
    """
    problem = faults.problem
    if engines.has_devices(problem):
        served = served_nodes(problem)
        whole, wiring, *_ = reduced(faults, served, problem.components.longest_momentary)
        return whole, {node: wiring.places[node] for node in served}
    problem = _without_brief_faults(problem)
    components = problem.components
    places: dict[int, int | None] = {node: node for node in served_nodes(problem)}
    served_sources = [node for node in problem.sources if node in places]
    places |= dict.fromkeys(served_sources)
    in_groups = (node for group in components.groups for node in group.nodes)
    fallible = {*components.failing_nodes, *components.down, *in_groups}
    tapped = [node for node in served_sources if node in fallible]
    if not tapped:
        return problem, places
    places |= {node: place for place, node in enumerate(tapped, len(problem.network.nodes))}
    return _with_taps(problem, tapped), places


def _without_brief_faults(problem: Problem) -> Problem:
    brief = set(brief_faults(problem))
    if not brief:
        return problem
    chances = list(problem.components.chances)
    rates = dict(problem.components.rates)
    for component in brief:
        chances[component] = (1.0, 0.0)
        rates[component] = (0.0, 0.0)
    return problem.with_components(chances=chances, rates=rates)


def _with_taps(problem: Problem, nodes: list[int]) -> Problem:
    """With a new sink beside each of these nodes, on an arc that never fails."""
    network = problem.network
    components = problem.components
    first_tap = components.arc_count
    taps = [Arc("", network.nodes[node], object()) for node in nodes]
    chances = list(components.chances)
    chances[first_tap:first_tap] = [(1.0, 0.0)] * len(taps)
    rates = {components.after_adding(len(taps), number): rate for number, rate in components.rates.items()}
    if rates:
        rates |= dict.fromkeys(range(first_tap, first_tap + len(taps)), (0.0, 0.0))
    larger = attrs.evolve(
        network, arcs=(*network.arcs, *taps), nodes=(*network.nodes, *(tap.v for tap in taps))
    )
    new_sinks = tuple(range(len(network.nodes), len(larger.nodes)))
    tapped = problem.with_components(network=larger, chances=chances, rates=rates)
    return tapped.with_criterion(sinks=problem.sinks + new_sinks)
