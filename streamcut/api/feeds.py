"""What an estimator is fed through: it turns the caller's cuts into tested batches."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from streamcut.api.systems import System
from streamcut.base.listener import LIBRARY, SILENT, listening
from streamcut.base.notes import Note
from streamcut.estimate.lists.verdicts import Sorted, Verdicts
from streamcut.kernels.batches import count_cuts
from streamcut.model.cut import Collector
from streamcut.model.problem import Problem
from streamcut.pose.chunks import Chunker
from streamcut.pose.members import MemberNames
from streamcut.read.cuts.objects import cuts_in_iterable
from streamcut.read.cuts.system import NewNames


class Feed:
    def __init__(self, problem: Problem | None = None) -> None:
        self.entries = 0
        self.collector = Collector(problem)
        self.keeps = self.collector.keeps  # takes a cut of a trusted stream, unless it has no room

    def chunks(self, cuts: Iterable[Any]) -> Iterator[Sorted]:
        raise NotImplementedError

    def problem_of(self, batches: Sequence[bytes]) -> Problem:
        """The question. Without a network it is of these cuts, and of all the members so far."""
        raise NotImplementedError

    def doubts(self) -> list[Note]:
        return []


class NetworkFeed(Feed):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.problem = problem
        self.names = MemberNames(problem.components, "cuts", "item")
        self.chunker = Chunker(self.names, problem)
        self.verdicts = Verdicts(problem)

    def chunks(self, cuts: Iterable[Any]) -> Iterator[Sorted]:
        if batch := self.collector.emptied():
            self.entries += count_cuts(batch)
            yield Sorted(count_cuts(batch), batch, b"")
        doubted = len(self.names.doubtful)
        for chunk in self.chunker.chunks(cuts_in_iterable(cuts, self.entries + 1)):
            tested = self.verdicts.sorted(chunk, self.names.place)
            self.entries += tested.count
            yield tested
        self.collector.stream = self.chunker.stream_in_our_numbers
        if len(self.names.doubtful) > doubted:
            self.problem.noted(LIBRARY, *self.doubts())

    def problem_of(self, batches: Sequence[bytes]) -> Problem:
        return self.problem

    def doubts(self) -> list[Note]:
        return self.names.doubts()


class ListFeed(Feed):
    def __init__(self, source: Any, sink: Any, options: Any) -> None:
        super().__init__()
        self.names = NewNames("cuts", "item")
        self.system = System(self.names, source, sink, options)
        self.chunker = Chunker(self.names)
        for chances in (options.get("p"), options.get("q")):
            for member in chances if hasattr(chances, "items") else ():
                self.names.number_of(member, 0)
        self.posed = self.system.problem(())

    def chunks(self, cuts: Iterable[Any]) -> Iterator[Sorted]:
        known = len(self.names.lines)
        try:
            for chunk in self.chunker.chunks(cuts_in_iterable(cuts, self.entries + 1)):
                if not self.system.serves_any_name:
                    self._pose()  # so that a member with no probability is refused at once
                known = len(self.names.lines)
                self.entries += len(chunk.lines)
                yield Sorted(len(chunk.lines), b"", chunk.batch)
        finally:
            self.names.forget_from(known)

    def problem_of(self, batches: Sequence[bytes]) -> Problem:
        self._pose()
        return self.posed.with_criterion(batches=tuple(batches))

    def _pose(self) -> None:
        if self.posed.arc_count < len(self.names.lines):
            with listening(SILENT):  # the tables' notes were told the first time
                self.posed = self.system.problem(())
