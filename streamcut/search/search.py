"""Reduces every model to one search on a directed graph, and runs it in batches.

- A node that can fail is an arc from its entry to its exit. What cannot fail is an unbreakable arc.
- Several sources, or sinks, all start on their own side.
- Where all terminals must stay joined, the search has several roots, and each cut lies under just one.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeVar

import attrs

from streamcut.kernels.batches import count_cuts
from streamcut.model.problem import Problem
from streamcut.model.weight import heaviest_reaching
from streamcut.search.kernels.digraph import Digraph
from streamcut.search.kernels.limit import Limit
from streamcut.search.kernels.walk import Walk

Position = tuple[int, ...]
START: Position = (0,)
BATCH_SIZE = 1 << 14  # integers
BATCH_WORK = 1 << 21  # about ten milliseconds, after which Python gets to see Ctrl-C


T = TypeVar("T")


class Result(NamedTuple, Generic[T]):
    batch: bytes
    cuts: int
    value: T  # what the caller's work made of the batch
    position: Position  # where the search goes on after it


def result_of(batch: bytes, work: Callable[[bytes], T], position: Position = START) -> Result[T]:
    return Result(batch, count_cuts(batch), work(batch), position)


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


class Shard(NamedTuple):
    number: int  # from 0
    of: int
    level: int  # where the tree is cut into branches


@attrs.frozen(eq=False, slots=False)
class Search:
    """The cuts of a problem within limits, or one shard of them."""

    problem: Problem
    max_order: int | None = None
    min_probability: float | None = None
    shard: Shard | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return Search, attrs.astuple(self, recurse=False)

    @cached_property
    def space(self) -> Space:
        return _joined_space(self.problem) if self.problem.needs_all else _two_sided_space(self.problem)

    def scale(self, by: str) -> tuple[list[int], int | None]:
        """Each component's weight, and the heaviest cut wanted, by "order" or by "probability"."""
        if by == "order":
            size = len(self.problem.chances)
            return [1] * size, None if self.max_order is None else min(self.max_order, size)
        weights = self.problem.weights
        return weights, heaviest_reaching(self.min_probability, weights) if self.min_probability else None

    def walk(self, **replaced: Limit) -> Walk:
        """A walk at the start. A limit passed as `order` or `probability` replaces the search's own."""
        limits = list(replaced.values())
        for by, wanted in (("order", self.max_order is not None), ("probability", self.min_probability)):
            if wanted and by not in replaced:
                limits.append(Limit(*self.scale(by)))  # type: ignore[arg-type]
        walk = Walk(*self.space, limits)
        if self.shard:
            walk.keep_shard(*self.shard)
        return walk


def batches_of(walk: Walk) -> Iterator[bytes]:
    """The first batches are small, so the first cut comes at once. A batch may be empty."""
    size = 1
    while not walk.finished:
        batch = walk.advance(size, BATCH_WORK)
        size = min(2 * size + len(batch) // 4, BATCH_SIZE) if batch else size
        yield batch


def _split(problem: Problem, failing: Sequence[int]) -> tuple[list[tuple[int, int, bool, int]], list[int]]:
    """The arcs of the search's graph, and each node's exit. A node's entry has the node's own number."""
    exits = list(range(len(problem.network.nodes)))
    arcs = []
    for exit_, node in enumerate(failing, len(exits)):
        exits[node] = exit_
        arcs.append((node, exit_, True, problem.node_components[node]))
    for number, ((u, v), arc) in enumerate(zip(problem.ends, problem.network.arcs, strict=True)):
        component = number if problem.arcs_fail else -1
        if u == v:
            continue
        if arc.directed or (exits[u] == u and exits[v] == v):
            arcs.append((exits[u], v, arc.directed, component))
        else:
            arcs += [(exits[u], v, True, component), (exits[v], u, True, component)]
    return arcs, exits


def _two_sided_space(problem: Problem) -> Space:
    arcs, exits = _split(problem, problem.failing_nodes)
    graph = Digraph(len(exits) + len(problem.failing_nodes), len(problem.chances), arcs)
    sinks = [exits[sink] for sink in problem.sinks]
    root = Root(0, len(problem.sources), len(problem.sources), len(sinks))
    return Space(graph, [*problem.sources, *sinks], [root], sinks)


def _joined_space(problem: Problem) -> Space:
    if problem.apart:
        return Space(Digraph(2, len(problem.chances), []), [0, 1], [Root(0, 1, 1, 1)], [1])
    terminals = [*problem.sources, *problem.sinks]
    failing = sorted(set(problem.failing_nodes).difference(terminals))
    arcs, exits = _split(problem, failing)
    if failing:
        # Failed nodes can leave three pieces or more: a cut belongs to the first terminal that it parts.
        ends = list(terminals)
        roots = [Root(0, 1, index, 1, parted=index - 1) for index in range(1, len(ends))]
    else:
        # A cut belongs to the first node, in breadth-first order, of its far side.
        ends = problem.reach(problem.sources)
        last = max(map({node: index for index, node in enumerate(ends)}.__getitem__, terminals))
        roots = [Root(0, index, index, 1) for index in range(1, last + 1)]
    size = len(exits) + len(failing)
    # A terminal that fails is a cut by itself: an arc of its own, from a spare node to the last terminal.
    for node in terminals:
        if node in problem.node_components:
            arcs.append((size, terminals[-1], True, problem.node_components[node]))
            roots.append(Root(len(ends), 1, len(ends) + 1, 1))
            ends += [size, terminals[-1]]
            size += 1
    return Space(Digraph(size, len(problem.chances), arcs), ends, roots, list(problem.sinks))
