"""The cuts of one arc where every sink must be reached, in one pass and not a search from each root."""

from streamcut.model.problem import Problem
from streamcut.pose import engines
from streamcut.pose.blocks import ROOT, Blocks


def bridges(problem: Problem) -> list[int]:
    """Those with a sink and no source beyond them, in the search's order."""
    engines.BRIDGES.check(problem)
    blocks = Blocks(problem.sources, problem.ends)
    leads_to_a_sink = set(problem.sinks)
    for node in reversed(blocks.parent):
        if node in leads_to_a_sink:
            leads_to_a_sink.add(blocks.parent[node])
    found = []
    for node in problem.reach(problem.sources):
        parent = blocks.parent[node]
        if len(blocks.members[node]) == 1 and parent != ROOT and node in leads_to_a_sink:
            arcs = [arc for other, arc in problem.components.steps[node] if other == parent]
            if len(arcs) == 1:  # else they back each other up
                found += arcs
    return found
