"""Biconnected blocks, from the low points of one depth-first search (Hopcroft and Tarjan, 1973).

A root is joined to every source. So a vertex lies on a loop-free way from a source to another vertex exactly
if it is in one of the blocks between that other and the root.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator

ROOT = -1
CHECK_EVERY = 4096  # vertices


class Blocks:
    """Of the vertices that the sources reach, whatever the links' direction."""

    def __init__(
        self,
        sources: Iterable[int],
        links: Iterable[tuple[int, int]],
        check: Callable[[], None] = lambda: None,
    ) -> None:
        """`check` is called now and then, and may raise."""
        neighbours: dict[int, list[int]] = defaultdict(list)
        for u, v in links:
            neighbours[u].append(v)
            neighbours[v].append(u)
        for source in sources:
            neighbours[ROOT].append(source)
            neighbours[source].append(ROOT)
        self.depth = {ROOT: 0}
        self.parent: dict[int, int] = {}  # parents come before their children
        low = self._search(neighbours, check)
        # By vertex, its block without the vertex that this hangs on. The child of that one comes first.
        self.members: dict[int, list[int]] = {}
        for vertex, above in self.parent.items():
            climbs_past_its_parent = low[vertex] < self.depth[above]
            self.members[vertex] = self.members[above] if climbs_past_its_parent else []
            self.members[vertex].append(vertex)

    def _search(self, neighbours: dict[int, list[int]], check: Callable[[], None]) -> dict[int, int]:
        """Give by vertex its low point: the least depth that it or a descendant is linked to."""
        depth, parent = self.depth, self.parent
        low = {ROOT: 0}
        stack = [(ROOT, iter(neighbours[ROOT]))]
        while stack:
            vertex, untried = stack[-1]
            for other in untried:
                if other not in depth:
                    depth[other] = low[other] = len(stack)
                    parent[other] = vertex
                    stack.append((other, iter(neighbours[other])))
                    if len(parent) % CHECK_EVERY == 0:
                        check()
                    break
                if depth[other] < low[vertex]:
                    low[vertex] = depth[other]
            else:
                stack.pop()
                if stack and low[vertex] < low[parent[vertex]]:
                    low[parent[vertex]] = low[vertex]
        return low

    def hanging_point(self, vertex: int) -> int:
        """The vertex that its block hangs on."""
        return self.parent[self.members[vertex][0]]

    def on_ways_to(self, vertex: int) -> Iterator[int]:
        """The vertices on a loop-free way from a source to it."""
        while vertex in self.members:
            yield from self.members[vertex]
            vertex = self.hanging_point(vertex)
