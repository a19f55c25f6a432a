"""A minor of a problem: some of its arcs, with some nodes merged.

Deleting arcs can only raise the unreliability, and merging nodes into one that never fails can only lower it.
"""

from collections.abc import Callable, Hashable, Iterable
from typing import NamedTuple

from streamcut.model.components import Components
from streamcut.model.criteria import AllSinks, AnySink, Criterion
from streamcut.model.groups import Members
from streamcut.model.network import Arc, Network
from streamcut.model.problem import Problem


class Minor(NamedTuple):
    problem: Problem
    components: list[int]  # what each of its own is in the whole


def minor_of(
    problem: Problem,
    arcs: Iterable[int],
    sources: Iterable[Hashable],
    sinks: Iterable[Hashable],
    image: Callable[[int], Hashable] = lambda node: node,
    kind: type[Criterion] | None = None,
) -> Minor:
    """A node's image is the node itself, or else something that is no integer and stands for several."""
    whole = problem.components
    sources = dict.fromkeys(sources)
    sinks = [node for node in dict.fromkeys(sinks) if node not in sources]
    numbers = {node: number for number, node in enumerate([*sources, *sinks])}
    kept = []
    components = []  # by the minor's component, the problem's
    for arc in arcs:
        u, v = map(image, problem.ends[arc])
        if u != v:
            numbers.setdefault(u, len(numbers))
            numbers.setdefault(v, len(numbers))
            kept.append(Arc("", u, v, directed=problem.network.arcs[arc].directed))
            components.append(arc)
    groups = _groups_within(whole, components, numbers)
    failing = [node for node in numbers if node in whole.node_components]
    components += [whole.node_components[node] for node in failing]  # type: ignore[index]
    components += groups
    part = Components(
        Network(kept, nodes=tuple(numbers)),
        [whole.chances[component] for component in components],
        whole.arcs_fail,
        tuple(numbers[node] for node in failing),
        tuple(groups.values()),
        dict(enumerate(whole.rates[component] for component in components)) if whole.frequencies else {},
        ideal=frozenset(place for place, component in enumerate(components) if component in whole.ideal),
    )
    if kind is None:
        kind = AllSinks if problem.criterion.needs_all else AnySink
    criterion = kind(tuple(numbers[node] for node in sources), tuple(numbers[node] for node in sinks))
    return Minor(Problem(part, criterion), components)


def _groups_within(whole: Components, arcs: list[int], numbers: dict[Hashable, int]) -> dict[int, Members]:
    """By component, each group that takes down one of the arcs, with the minor's numbers for its members."""
    if not whole.groups:
        return {}
    places = {arc: place for place, arc in enumerate(arcs)}
    groups = {}
    for component in sorted({group for arc in arcs for group in whole.shared.get(arc, ())}):
        group = whole.groups[component - whole.first_group]
        own_arcs = tuple(places[arc] for arc in group.arcs if arc in places)
        own_nodes = tuple(numbers[node] for node in group.nodes if node in numbers)
        groups[component] = Members(group.name, own_arcs, own_nodes)
    return groups
