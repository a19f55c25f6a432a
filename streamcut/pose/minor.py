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
    numbers = {node: number for number, node in enumerate(dict.fromkeys(sources))}
    fed = tuple(numbers.values())
    wanted = tuple(
        numbers.setdefault(node, len(numbers)) for node in dict.fromkeys(sinks) if node not in numbers
    )
    kept, components = [], []
    for arc in arcs:
        u, v = map(image, problem.ends[arc])
        if u != v:
            numbers.setdefault(u, len(numbers))
            numbers.setdefault(v, len(numbers))
            kept.append(Arc("", u, v, directed=problem.network.arcs[arc].directed))
            components.append(arc)
    failing = [node for node in numbers if node in problem.components.node_components]
    components += [problem.components.node_components[node] for node in failing]  # type: ignore[index]
    groups = []
    if problem.components.groups:
        places = {arc: place for place, arc in enumerate(components[: len(kept)])}
        for number in sorted({group for arc in places for group in problem.components.shared.get(arc, ())}):
            name, own_arcs, nodes = problem.components.groups[number - problem.components.first_group]
            inside = tuple(places[arc] for arc in own_arcs if arc in places)
            groups.append(Members(name, inside, tuple(numbers[node] for node in nodes if node in numbers)))
            components.append(number)
    whole = problem.components
    own = Components(
        Network(kept, nodes=tuple(numbers)),
        [whole.chances[component] for component in components],
        whole.arcs_fail,
        tuple(numbers[node] for node in failing),
        tuple(groups),
        dict(enumerate(whole.rates[one] for one in components)) if whole.frequencies else {},
        ideal=frozenset(place for place, one in enumerate(components) if one in whole.ideal),
    )
    kind = kind or (AllSinks if problem.criterion.needs_all else AnySink)
    return Minor(Problem(own, kind(fed, wanted)), components)
