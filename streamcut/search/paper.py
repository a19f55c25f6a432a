"""The two algorithms of Wei-Chang Yeh, "Novel Node-Based BAT for Finding All Minimal Cuts".

A vector says which nodes are on the source side. It is feasible, and names a minimal cut, when neither
side has an isolated node. Both algorithms yield once for every vector that they try: its source side if
it is feasible, else None. docs/paper.md says where the printed Algorithm 5 loses cuts.
"""

from collections.abc import Iterator, Set

from streamcut.model.problem import Problem
from streamcut.pose import engines

Neighbours = dict[int, set[int]]


def neighbours_of(problem: Problem) -> Neighbours:
    """The piece of the network that holds the source, with its nodes in input order."""
    steps = problem.components.steps
    return {node: {other for other, _ in steps[node]} for node in sorted(problem.reach(problem.sources))}


def layers(neighbours: Neighbours, start: int, within: Set[int]) -> Iterator[set[int]]:
    """Algorithm 2, the layered search (PLSA): the nodes at each distance from `start`."""
    layer = {start}
    seen = {start}
    while layer:
        yield layer
        layer = {other for node in layer for other in neighbours[node] if other in within} - seen
        seen |= layer


def reaches(neighbours: Neighbours, start: int, within: Set[int], wanted: Set[int]) -> bool:
    missing = set(wanted)
    for layer in layers(neighbours, start, within):
        missing -= layer
        if not missing:
            return True
    return False


def bat(neighbours: Neighbours, source: int, sink: int) -> Iterator[set[int] | None]:
    """Algorithm 3: count through all 2**(n-2) vectors by binary addition, and test each."""
    coordinates = [node for node in neighbours if node not in (source, sink)]
    source_side = {source}
    while True:
        sink_side = neighbours.keys() - source_side
        feasible = reaches(neighbours, source, source_side, source_side) and reaches(
            neighbours, sink, sink_side, sink_side
        )
        yield set(source_side) if feasible else None
        for node in coordinates:  # the first zero becomes one, and the ones before it zero
            if node not in source_side:
                source_side.add(node)
                break
            source_side.remove(node)
        else:
            return


def rbat(neighbours: Neighbours, source: int, sink: int) -> Iterator[set[int] | None]:
    """Algorithm 5, repaired: make each son from its parent, and fathom only what no offspring can mend.

    The paper's list of vectors is a tree walked here depth first. Deciding the last coordinate first keeps
    the order of binary addition: a vector's offspring then set only coordinates below its lowest one.
    """
    everything = neighbours.keys()
    coordinates = [
        node for layer in layers(neighbours, source, everything) for node in sorted(layer - {source, sink})
    ]  # Algorithm 4: the nodes renumbered layer by layer
    source_side = {source}
    yield (
        set(source_side)
        if reaches(neighbours, sink, everything - source_side, everything - source_side)
        else None
    )
    # Each entry: the coordinate that made the vector, whether its source side is connected, its next son.
    stack = [(len(coordinates), True, 0)]
    while stack:
        lowest, connected, coordinate = stack.pop()
        if coordinate == lowest:
            source_side.difference_update(coordinates[lowest : lowest + 1])
            continue
        stack.append((lowest, connected, coordinate + 1))
        node = coordinates[coordinate]
        is_edge_node = not neighbours[node].isdisjoint(source_side)
        source_side.add(node)
        undecided = set(coordinates[:coordinate])
        sink_side = everything - source_side
        # An edge node keeps a connected side connected, and any other node breaks it: no search is needed.
        connected = is_edge_node if connected else reaches(neighbours, source, source_side, source_side)
        # The sound rule of isolated nodes: cut off even with every undecided node on its own side.
        if not (
            (connected or reaches(neighbours, source, source_side | undecided, source_side))
            and reaches(neighbours, sink, sink_side, sink_side - undecided)
        ):
            source_side.remove(node)
            yield None
            continue
        yield set(source_side) if connected and reaches(neighbours, sink, sink_side, sink_side) else None
        stack.append((coordinate, connected, 0))


ALGORITHMS = {"rbat": rbat, "bat": bat}


def cuts_by(algorithm: str, problem: Problem) -> Iterator[list[int] | None]:
    """For each vector tried, the arcs of its cut, or None."""
    engines.PAPER.check(problem)
    neighbours = neighbours_of(problem)
    (source,) = problem.sources
    (sink,) = problem.sinks
    if sink not in neighbours:
        yield []
        return
    for side in ALGORITHMS[algorithm](neighbours, source, sink):
        yield (
            None
            if side is None
            else [arc for arc, (u, v) in enumerate(problem.ends) if (u in side) != (v in side)]
        )
