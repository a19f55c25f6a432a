"""The enumerators that have no positions, and so list all or nothing."""

from collections.abc import Callable, Iterator
from itertools import islice

import attrs

from streamcut.base.enumerator import START, Position
from streamcut.kernels.batches import pack, unpack
from streamcut.model.problem import Problem
from streamcut.search.search import Search


@attrs.frozen
class Sorted:
    search: Search
    by: str

    def batches(self, start: Position, stop: Position | None) -> Iterator[tuple[bytes, Position]]:
        from streamcut.search.best_first import best_first

        return ((batch, START) for batch in best_first(self.search, self.by))


@attrs.frozen
class FromAList:
    """The cuts of a problem that has no network. The limits only filter."""

    search: Search
    by: str | None

    def batches(self, start: Position, stop: Position | None) -> Iterator[tuple[bytes, Position]]:
        listed = (cut for batch in self.search.problem.listed_cuts for cut in unpack(batch))
        cuts: Iterator[list[int]] = filter(self.search.admitting(), listed)
        if self.by:
            weights, _ = self.search.scale(self.by)
            cuts = iter(sorted(cuts, key=lambda cut: sum(weights[item] for item in cut)))
        while batch := pack(islice(cuts, 1024)):
            yield batch, START


@attrs.frozen
class OneByOne:
    """Cuts from Python code, which yields None for each try that is no cut. The limits only filter."""

    search: Search
    tries: Callable[[Problem], Iterator[list[int] | None]]

    def batches(self, start: Position, stop: Position | None) -> Iterator[tuple[bytes, Position]]:
        admits = self.search.admitting()
        for tried, cut in enumerate(self.tries(self.search.problem)):
            self.search.tries.count = tried + 1
            if cut is not None and admits(cut):
                yield pack([cut]), START
            elif tried % 1024 == 0:
                yield b"", START
