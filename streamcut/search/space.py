"""Reduces every model to searches on one directed graph, each from a root of sources and sinks.

- A node that can fail is an arc from its entry to its exit. What cannot fail is an unbreakable arc.
- Several sources, or sinks, all start on their own side.
- Where every sink must be reached there are several roots, and each cut lies under just one.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from streamcut.model.criteria import AllSinks, AnySink, Criterion, MeetsDemand, NoSeparator, Terminals
from streamcut.model.problem import Problem
from streamcut.search.kernels.digraph import Digraph


class Root(NamedTuple):
    """Sources and sinks, as stretches of `Space.ends`. The fields are those of the kernel's Root."""

    sources: int
    source_count: int
    sinks: int
    sink_count: int
    parted: int = -1
    feeds: int = 1


class Space(NamedTuple):
    graph: Digraph
    ends: list[int]
    roots: list[Root]
    terminals: list[int]  # of which the sink side must hold one


def space_of(problem: Problem, max_order: int | None) -> Space:
    return _LAYOUTS[type(problem.criterion)](problem, max_order)


def _only_the_empty_cut(problem: Problem) -> Space:
    return Space(Digraph(2, len(problem.components.chances), []), [0, 1], [Root(0, 1, 1, 1)], [1])


def _every_sink(problem: Problem, max_order: int | None) -> Space:
    if not problem.criterion.needs_all:
        return _any_sink(problem, max_order)
    if problem.apart:
        return _only_the_empty_cut(problem)
    if not problem.criterion.is_symmetric and (problem.components.failing_nodes or problem.network.directed):
        return _by_first_sink(problem)
    return _joined(problem)


def _split(problem: Problem, failing: Sequence[int]) -> tuple[list[tuple[int, int, bool, int]], list[int]]:
    """The arcs of the search's graph, and each node's exit. A node's entry has the node's own number."""
    exits = list(range(len(problem.network.nodes)))
    arcs = []
    for exit_, node in enumerate(failing, len(exits)):
        exits[node] = exit_
        arcs.append((node, exit_, True, problem.components.node_components[node]))
    for number, ((u, v), arc) in enumerate(zip(problem.ends, problem.network.arcs, strict=True)):
        component = number if problem.components.arcs_fail and number not in problem.components.ideal else -1
        if u == v:
            continue
        if arc.directed or (exits[u] == u and exits[v] == v):
            arcs.append((exits[u], v, arc.directed, component))
        else:
            arcs += [(exits[u], v, True, component), (exits[v], u, True, component)]
    return arcs, exits


def _any_sink(problem: Problem, max_order: int | None) -> Space:
    return _two_sided(problem, *_split(problem, problem.components.failing_nodes))


def _for_a_demand(problem: Problem, max_order: int | None) -> Space:
    """A demand that is never met has the empty cut, and any one cut of the network leads to it."""
    arcs, exits = _split(problem.with_components(arcs_fail=True), problem.components.failing_nodes)
    return _two_sided(
        problem, [] if problem.apart else [arc for arc in arcs if problem.levels.units[arc[3]][-1]], exits
    )


def _two_sided(problem: Problem, arcs: list[tuple[int, int, bool, int]], exits: list[int]) -> Space:
    graph = Digraph(len(exits) + len(problem.components.failing_nodes), len(problem.components.chances), arcs)
    sinks = [exits[sink] for sink in problem.sinks]
    root = Root(0, len(problem.sources), len(problem.sources), len(sinks))
    return Space(graph, [*problem.sources, *sinks], [root], sinks)


def _joined(problem: Problem) -> Space:
    """The roots where every sink must be reached over two-way arcs."""
    terminals = [*problem.sources, *problem.sinks]
    failing = sorted(set(problem.components.failing_nodes).difference(terminals))
    arcs, exits = _split(problem, failing)
    if failing:
        # Failed nodes can leave three pieces or more: a cut belongs to the first terminal that it parts.
        ends = list(terminals)
        roots = [Root(0, 1, index, 1, parted=index - 1) for index in range(1, len(ends))]
    else:
        # A cut belongs to the first node, in breadth-first order, of its far side.
        ends = problem.reach(problem.sources)
        last = max(map({node: index for index, node in enumerate(ends)}.__getitem__, terminals))
        roots = [Root(0, index, index, 1) for index in range(len(problem.sources), last + 1)]
    size = len(exits) + len(failing)
    # A terminal that fails is a cut by itself: an arc of its own, from a spare node to the last terminal.
    for node in terminals:
        if node in problem.components.node_components:
            arcs.append((size, terminals[-1], True, problem.components.node_components[node]))
            roots.append(Root(len(ends), 1, len(ends) + 1, 1))
            ends += [size, terminals[-1]]
            size += 1
    return Space(Digraph(size, len(problem.components.chances), arcs), ends, roots, list(problem.sinks))


def _by_first_sink(problem: Problem) -> Space:
    """A cut belongs to the first sink that it parts. The earlier ones are reached, so they can be sources."""
    arcs, exits = _split(problem, problem.components.failing_nodes)
    wanted = set(problem.sinks)
    feeds = len(problem.sources)
    sinks = [exits[node] for node in problem.reach(problem.sources) if node in wanted]
    roots = [Root(0, feeds + index, feeds + index, 1, index, feeds) for index in range(len(sinks))]
    graph = Digraph(len(exits) + len(problem.components.failing_nodes), len(problem.components.chances), arcs)
    return Space(graph, [*problem.sources, *sinks], roots, sinks)


def _separators(problem: Problem, max_order: int | None) -> Space:
    """A separator belongs to the first node that it spares, and to the first that it then parts from that.

    The order starts with a node of the least degree and its neighbours, of which any separator spares one.
    """
    if problem.apart:
        return _only_the_empty_cut(problem)
    arcs, exits = _split(problem, problem.components.failing_nodes)
    degrees = [
        len({other for other, _ in steps} - {node}) for node, steps in enumerate(problem.components.steps)
    ]
    order = problem.reach([degrees.index(min(degrees))])
    ends: list[int] = []
    roots = []
    for first in range(min(max(min(degrees), 1), len(order) if max_order is None else max_order + 1)):
        start = len(ends)
        spared = order[first]
        ends += [exits[spared], spared, *order[:first], *order[first + 1 :]]
        near = {other for other, _ in problem.components.steps[spared]}
        for index in range(first + 1, len(order)):
            if order[index] not in near:
                roots.append(Root(start, index + 1, len(ends), first + 1, index, 2))
                ends += [*(exits[node] for node in order[:first]), order[index]]
    return Space(Digraph(2 * len(exits), len(problem.components.chances), arcs), ends, roots, order)


_LAYOUTS: dict[type[Criterion], Callable[[Problem, int | None], Space]] = {
    AnySink: _any_sink,
    Terminals: _every_sink,
    AllSinks: _every_sink,
    NoSeparator: _separators,
    MeetsDemand: _for_a_demand,
}
