"""Minimal cuts and paths, where a path counts only if it is short."""

import heapq
import math
from collections.abc import Callable, Iterator, Sequence

import attrs

from streamcut.kernels.detours import Detours
from streamcut.model.criteria import ShortPath
from streamcut.model.problem import Problem
from streamcut.model.ways import Ways

Admits = Callable[[list[int]], bool]  # false for a set stays false for all that hold it


def hitting_sets(
    detours: Detours, admits: Admits, weights: Sequence[float] | None = None
) -> Iterator[list[int] | None]:
    """For each set that is tried: itself if it is a minimal cut, and else None.

    Each branch fails one component of a short path that survives, and spares those before it. With weights
    the lightest come first, and the open branches are then held. Without, memory is flat.
    """
    branches: list[tuple[float, list[int], frozenset[int]]] = [(0, [], frozenset())]
    while branches:
        weight, failed, spared = heapq.heappop(branches) if weights else branches.pop()
        if (path := detours.path(failed)) is None:
            mended = (
                detours.path(failed[:at] + failed[at + 1 :]) is not None for at in range(len(failed) - 1)
            )
            yield sorted(failed) if all(mended) else None
            continue
        for component in path:
            if component in spared:
                continue
            more = [*failed, component]
            if admits(more):
                if weights:
                    heapq.heappush(branches, (weight + weights[component], more, spared))
                else:
                    branches.append((0, more, spared))
            spared |= {component}
        yield None


def short_cuts(
    admits: Admits, weights: Sequence[float] | None, problem: Problem
) -> Iterator[list[int] | None]:
    criterion = problem.criterion
    assert isinstance(criterion, ShortPath)
    ways = Ways(problem.components, criterion.limits.need_lengths)
    return hitting_sets(ways.aimed(problem.sources, problem.sinks, criterion.limits), admits, weights)


@attrs.frozen
class _Trail:
    weight: float
    items: list[int]
    nodes: tuple[int, ...]
    length: float

    def __lt__(self, other: "_Trail") -> bool:
        return (self.weight, self.items) < (other.weight, other.items)


def short_paths(
    own: Problem, admits: Admits, weights: Sequence[float] | None, travelled: Problem
) -> Iterator[list[int] | None]:
    """As items of the travelled problem, in their order.

    A step is taken only if a sink is still near enough.
    """
    criterion = own.criterion
    assert isinstance(criterion, ShortPath)
    limits = criterion.limits
    ways = Ways(own.components, criterion.limits.need_lengths)
    detours = ways.aimed(own.sources, own.sinks, limits)
    left = list(map(detours.left, range(len(own.network.nodes))))
    longest = limits.longest(min(left[source][1] for source in own.sources))
    most_hops = math.inf if limits.max_hops is None else limits.max_hops
    fallible = set(travelled.components.failing)
    trails: list[_Trail] = []

    def extend(trail: _Trail, item: int, node: int, length: float) -> None:
        more = [
            component
            for component in (item, travelled.components.node_components.get(node))
            if component is not None and component in fallible
        ]
        is_near = (
            len(trail.nodes) + left[node][0] <= most_hops
            and length + left[node][1] <= longest
            and left[node][1] < math.inf
        )
        if is_near and admits(trail.items + more):
            longer = _Trail(
                trail.weight + sum(weights[component] for component in more) if weights else 0,
                trail.items + more,
                (*trail.nodes, node),
                length,
            )
            if weights:
                heapq.heappush(trails, longer)
            else:
                trails.append(longer)

    for source in own.sources:
        extend(_Trail(0, [], (), 0), -1, source, 0)
    while trails:
        trail = heapq.heappop(trails) if weights else trails.pop()
        node = trail.nodes[-1]
        if node in own.sinks:
            # The arcs come first, and both they and the nodes stay in the order of travel.
            yield sorted(trail.items, key=lambda item: item >= travelled.arc_count)
            continue
        yield None
        for other, arc in own.components.steps[node]:
            if other not in trail.nodes and other not in own.sources:
                extend(trail, 2 * arc + (own.ends[arc][0] != node), other, trail.length + ways.lengths[arc])
