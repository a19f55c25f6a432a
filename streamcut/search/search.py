"""The search for a problem's cuts within limits. The table of engines chooses its walk."""

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import Any

import attrs

from streamcut.base.enumerator import START, Position, Shard, batches_of
from streamcut.kernels.batches import pack
from streamcut.kernels.weight import HEAVIEST, heaviest_reaching
from streamcut.model.problem import Problem
from streamcut.pose import engines
from streamcut.search.bridges import bridges
from streamcut.search.kernels.limit import Limit
from streamcut.search.kernels.walk import Walk
from streamcut.search.shards import split_level
from streamcut.search.space import Space, space_of


@attrs.define
class Tries:
    count: int | None = None  # the candidates that the last pass has looked at, if it counts them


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
    def engine(self) -> engines.Engine:
        return engines.SORTING.engine_for(self.problem, "the search")

    @cached_property
    def tries(self) -> Tries:
        return Tries()

    @cached_property
    def space(self) -> Space:
        return space_of(self.problem, self.max_order)

    def scale(self, by: str) -> tuple[list[int], int | None]:
        """Each item's weight, and the heaviest cut wanted, by "order" or by "probability"."""
        if by == "order":
            size = len(self.problem.items.names)
            return [1] * size, None if self.max_order is None else min(self.max_order, size)
        weights = self.problem.items.weights
        return weights, heaviest_reaching(self.min_probability, weights) if self.min_probability else None

    def _limits(self) -> list[str]:
        limits = []
        if self.max_order is not None:
            limits.append("order")
        if self.min_probability:
            limits.append("probability")
        return limits

    def admitting(self) -> Callable[[list[int]], bool]:
        """Tests a cut against the limits, for an enumerator that cannot prune by them."""
        scales = list(map(self.scale, self._limits()))
        return lambda cut: all(
            most is None or min(sum(weights[item] for item in cut), HEAVIEST) <= most
            for weights, most in scales
        )

    def limits(self, replaced: Mapping[str, Limit]) -> list[Limit]:
        own = [Limit(*self.scale(by)) for by in self._limits() if by not in replaced]  # type: ignore[arg-type]
        return [*replaced.values(), *own]

    def walk(self, **replaced: Limit) -> Any:
        """A walk at the start. A limit passed as `order` or `probability` replaces the search's own."""
        return _WALKS[self.engine](self, self.limits(replaced))

    def batches(self, start: Position, stop: Position | None) -> Iterator[tuple[bytes, Position]]:
        problem = self.problem
        only_bridges = (
            self.max_order == 1 and not (self.shard or self.min_probability or stop) and start == START
        )
        if (
            only_bridges
            and problem.criterion.needs_all
            and engines.BRIDGES.serves(problem)
            and not problem.apart
        ):
            yield pack([arc] for arc in bridges(problem)), (len(problem.network.nodes),)
            return
        walk = self.walk()
        if self.engine not in engines.SPLITTING.engines:
            yield from ((batch, START) for batch in batches_of(walk))
            return
        walk.seek(start, stop)
        for batch in batches_of(walk):
            self.tries.count = walk.tried if self.engine is engines.GROW else None
            yield batch, walk.position()

    @property
    def end(self) -> Position:
        past_the_roots = len(self.space.roots)
        return (0, past_the_roots) if self.engine is engines.LEVELS else (past_the_roots,)

    def split_level(self, shards: int) -> int:
        """Under a demand, the cuts that the levels come from are dealt."""
        walk = self.walk()
        return split_level(walk.tree if self.engine is engines.LEVELS else walk, shards)

    def sharded(self, shard: Shard) -> "Search":
        return attrs.evolve(self, shard=shard)


def _grow(search: Search, limits: list[Limit]) -> Walk:
    walk = Walk(*search.space, limits)
    if search.shard:
        walk.keep_shard(*search.shard)
    return walk


def _by_levels(search: Search, limits: list[Limit]) -> Any:
    from streamcut.search.levels import level_walk

    return level_walk(search.problem, limits, lambda relaxed: _grow(search, relaxed))


def _by_hitting(search: Search, limits: list[Limit]) -> Any:
    from streamcut.search.grouped import hitting_walk

    return hitting_walk(search.problem, limits)


_WALKS = {engines.GROW: _grow, engines.LEVELS: _by_levels, engines.HITTING: _by_hitting}
