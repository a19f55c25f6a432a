"""Gathers listed cuts into chunks of one problem's numbers, wherever they have come from."""

import time
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any, Protocol

from streamcut.base.errors import StreamcutError
from streamcut.kernels.batches import Renumbering, numbered
from streamcut.model.cut import Records
from streamcut.model.lists import Chunk, ListedCut, NodeName
from streamcut.model.problem import Problem

CHUNK = 4096  # cuts
PATIENCE = 0.1  # seconds, after which a slow source's cuts go on in a smaller chunk


class Names(Protocol):
    place: str  # what comes before a line's number in a message
    known: dict[str, int]  # the plain names that have been found

    def number_of(self, member: Any, line: int) -> int: ...


class Chunker:
    """A chunk that it gives has a `problem` only if a stream of this very question has made its cuts."""

    def __init__(self, names: Names, problem: Problem | None = None) -> None:
        self.names = names
        self.problem = problem
        self._stream: Problem | None = problem  # the last that was seen to ask the same
        self._renumbering: Renumbering | None = None
        self._foreign: Problem | None = None  # the last that was seen to ask something else

    def chunks(self, cuts: Iterable[ListedCut | Chunk]) -> Iterator[Chunk]:
        waiting: list[Any] = []
        count = 0
        due = time.monotonic() + PATIENCE
        for cut in cuts:
            waiting.append(cut)
            count += len(cut.lines) if type(cut) is Chunk else 1
            if count >= CHUNK or time.monotonic() > due:
                yield from self._joined(waiting)
                waiting = []
                count = 0
                due = time.monotonic() + PATIENCE
        yield from self._joined(waiting)

    def _joined(self, waiting: list[Any]) -> Iterator[Chunk]:
        for kind, run in groupby(waiting, type):
            if kind is ListedCut:
                yield self._by_names(list(run))
                continue
            for stream, of_one_stream in groupby(run, lambda chunk: chunk.problem):
                chunks = list(of_one_stream)
                lines = chunks[0].lines if len(chunks) == 1 else [at for each in chunks for at in each.lines]
                yield self._of_a_stream(Chunk(lines, b"".join(chunk.batch for chunk in chunks), stream))

    def _by_names(self, cuts: list[ListedCut]) -> Chunk:
        return Chunk([cut[0] for cut in cuts], numbered(cuts, self.names.known, self.names.number_of))

    def _of_a_stream(self, chunk: Chunk) -> Chunk:
        if self.asks_the_same(chunk.problem):
            batch = self._renumbering.of_batch(chunk.batch) if self._renumbering else chunk.batch
            return Chunk(chunk.lines, batch, self.problem)
        items = chunk.problem.items
        if items.levels or items.segments:
            raise StreamcutError(
                f"{self.names.place} {chunk.lines[0]}: this cut is for a demand or for devices. Give the "
                "same network, terminals and options as its stream had."
            )
        records = zip(chunk.lines, Records([chunk.batch], chunk.problem), strict=True)
        return self._by_names(
            [ListedCut(line, (*cut.arcs, *map(NodeName, cut.nodes), *cut.groups)) for line, cut in records]
        )

    @property
    def stream_in_our_numbers(self) -> Problem | None:
        """The last stream that asked the same, if it numbers its items as we do."""
        return None if self._renumbering else self._stream

    def asks_the_same(self, stream: Problem) -> bool:
        if stream is self._stream:
            return True
        if self.problem is None or stream is self._foreign or _question(stream) != _question(self.problem):
            self._foreign = stream
            return False
        numbers = {key: number for number, key in enumerate(_keys(self.problem))}
        ours = [numbers[key] for key in _keys(stream)]
        is_in_order = ours == list(range(len(ours)))
        self._renumbering = None if is_in_order else Renumbering([(number,) for number in ours])
        self._stream = stream
        return True


def _keys(problem: Problem) -> list[tuple[Any, ...]]:
    """What tells each item, whatever its number."""
    items = problem.items
    levels = dict(enumerate(items.levels))
    return [
        (item >= items.first_node, item >= items.first_group, name, levels.get(item))
        for item, name in enumerate(items.names)
    ]


def _question(problem: Problem) -> object:
    """All that decides the minimal cuts, whatever the order of the input."""
    components = problem.components
    criterion = problem.criterion
    network = problem.network
    ends = set(criterion.terminals) or tuple(map(set, problem.named_ends()))
    arcs = {arc.name: (arc.u, arc.v) if arc.directed else frozenset((arc.u, arc.v)) for arc in network.arcs}
    groups = {
        group.name: (
            {components.names[arc] for arc in group.arcs},
            {network.nodes[node] for node in group.nodes},
        )
        for group in components.groups
    }
    ideal = {components.names[arc] for arc in components.ideal}
    settings = criterion.settings()
    rule = type(criterion), settings.get("demand"), settings.get("limits")
    # Limits on a path also depend on lengths, so only the problem itself is sure to ask the same.
    itself = problem if "limits" in settings or components.isolation else None
    return ends, rule, arcs, components.arcs_fail, ideal, groups, set(_keys(problem)), itself
