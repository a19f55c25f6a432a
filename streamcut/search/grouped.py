"""Lays a problem with shared-risk groups out for its search."""

from streamcut.model.problem import Problem
from streamcut.search.kernels.hitting import Hitting
from streamcut.search.kernels.limit import Limit


def hitting_walk(problem: Problem, limits: list[Limit]) -> Hitting:
    takers: list[list[int]] = [[] for _ in range(problem.arc_count + len(problem.network.nodes))]
    for component in problem.components:
        for arc in problem.arcs_of([component]):
            takers[arc].append(component)
        for node in problem.nodes_of([component]):
            takers[problem.arc_count + node].append(component)
    sinks = list(problem.sinks)
    if problem.needs_all:  # each near those before it, after any that is parted already
        place = {node: place for place, node in enumerate(problem.reach(problem.sources))}
        sinks.sort(key=lambda sink: place.get(sink, -1))
        sinks = sinks[:1] if problem.apart else sinks
    return Hitting(problem.new_graph(), takers, list(problem.sources), sinks, problem.needs_all, limits)
