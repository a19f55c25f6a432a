"""Why a set is a minimal cut or is none, in words that a person can verify on a drawing."""

from collections.abc import Sequence

from streamcut.base.errors import listed
from streamcut.model.criteria import AllSinks, AnySink, Terminals
from streamcut.model.problem import Problem


def diagnosis(problem: Problem, cut: Sequence[int]) -> tuple[str, str] | None:
    """The fault and its reason, or None for a minimal cut."""
    if problem.works_without(cut):
        return "not a cut", what_is_left(problem, cut)
    for at, component in enumerate(cut):
        if not problem.works_without([*cut[:at], *cut[at + 1 :]]):
            return "not minimal", f"it is still a cut without {problem.components.names[component]}"
    return None


def why_a_cut(problem: Problem, cut: Sequence[int]) -> str:
    if type(problem.criterion) not in (AnySink, AllSinks, Terminals):
        return "the network fails with all of it down, and works if any one is mended"
    reached = problem.reach(problem.sources, cut)
    names = listed(problem.network.nodes[node] for node in reached) or "no node"
    return f"it leaves only {names} on the source's side"


def what_is_left(problem: Problem, failed: Sequence[int]) -> str:
    if type(problem.criterion) is AnySink:
        names = (problem.components.names[arc] for arc in _path(problem, failed))
        return f"a path is left: {' '.join(names)}"
    if type(problem.criterion) in (AllSinks, Terminals):
        return "every terminal is still reached"
    return "the network still works with all of it down"


def _path(problem: Problem, failed: Sequence[int]) -> list[int]:
    """The arcs of a path with the fewest, from a source to a sink. There must be one."""
    components = problem.components
    lost_arcs = set(components.arcs_of(failed))
    lost_nodes = {*components.nodes_of(failed), *components.down}
    found = [source for source in problem.sources if source not in lost_nodes]
    ways_in: dict[int, tuple[int, int] | None] = dict.fromkeys(found)
    sinks = set(problem.sinks)
    for node in found:  # it grows as it is read
        if node in sinks:
            break
        for other, arc in components.steps[node]:
            if other not in ways_in and other not in lost_nodes and arc not in lost_arcs:
                ways_in[other] = node, arc
                found.append(other)
    arcs = []
    while way_in := ways_in[node]:
        node, arc = way_in
        arcs.append(arc)
    return arcs[::-1]
