"""The vertices on a loop-free way from a source, by biconnected blocks (Hopcroft and Tarjan, 1973)."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator

_ROOT = -1  # joined to every source


def blocks_from(
    sources: Iterable[int], links: Iterable[tuple[int, int]]
) -> tuple[dict[int, list[int]], dict[int, int], dict[int, int]]:
    """By vertex: its block's members but for the one that the block hangs on, its depth and its parent."""
    neighbours: dict[int, list[int]] = defaultdict(list)
    for u, v in (*links, *((_ROOT, source) for source in sources)):
        neighbours[u].append(v)
        neighbours[v].append(u)
    depth, low, parent = {_ROOT: 0}, {_ROOT: 0}, {}
    stack = [(_ROOT, iter(neighbours[_ROOT]))]
    while stack:
        vertex, rest = stack[-1]
        for other in rest:
            if other not in depth:
                depth[other] = low[other] = len(stack)
                parent[other] = vertex
                stack.append((other, iter(neighbours[other])))
                break
            low[vertex] = min(low[vertex], depth[other])
        else:
            stack.pop()
            if stack:
                low[parent[vertex]] = min(low[parent[vertex]], low[vertex])
    blocks: dict[int, list[int]] = {}  # a block's first member is the child of the vertex that it hangs on
    for vertex, above in parent.items():  # parents come before their children
        blocks[vertex] = blocks[above] if low[vertex] < depth[above] else []
        blocks[vertex].append(vertex)
    return blocks, depth, parent


def ways_from(sources: Iterable[int], links: Iterable[tuple[int, int]]) -> Callable[[int], Iterator[int]]:
    """A function from a vertex to those on its ways. They are the blocks between it and the root."""
    blocks, _, parent = blocks_from(sources, links)

    def on_ways_to(vertex: int) -> Iterator[int]:
        while vertex in blocks:
            yield from blocks[vertex]
            vertex = parent[blocks[vertex][0]]

    return on_ways_to
