"""A question put to a network: what can fail, and when the network works."""

from collections.abc import Collection, Iterable
from functools import cached_property, lru_cache
from typing import Any

import attrs

from streamcut.base.errors import listed
from streamcut.base.listener import Listener
from streamcut.base.notes import Note, warning
from streamcut.base.spelling import flag
from streamcut.kernels.cut_sides import CutSides
from streamcut.model.components import Components
from streamcut.model.criteria import AllSinks, AsListed, Criterion, Structure
from streamcut.model.cut_fields import CutFields
from streamcut.model.data import value_of
from streamcut.model.items import Items, Levels
from streamcut.model.migration import problem_of_version_2
from streamcut.model.network import Network, Node


@attrs.frozen(eq=False, slots=False, repr=False, init=False)
class Problem:
    components: Components
    criterion: Criterion
    notes: tuple[Note, ...] = ()

    def __init__(self, components: Components, criterion: Criterion, notes: Any = (), *stored: Any) -> None:
        if stored:  # the pickles of versions 1 and 2 call this with their own fields
            components, criterion, notes = problem_of_version_2(components, criterion, notes, *stored)
        self.__attrs_init__(components, criterion, notes)

    def __reduce__(self) -> tuple[Any, ...]:
        """Without the cached tables. Cuts that travel one by one share the work of packing it."""
        return (unpacked, (self._packed,)) if self._packed else (Problem, attrs.astuple(self, recurse=False))

    @cached_property
    def _packed(self) -> bytes:
        """Empty if a node or a key is an object that only the caller's own pickler may copy."""
        import pickle
        import zlib

        if not all(map(_is_plain, (*self.network.nodes, *(arc.key for arc in self.network.arcs)))):
            return b""
        return zlib.compress(pickle.dumps(attrs.astuple(self, recurse=False), 4), 1)

    def with_components(self, **changes: Any) -> "Problem":
        return Problem(attrs.evolve(self.components, **changes), self.criterion, self.notes)

    @cached_property
    def of_items(self) -> "Problem":
        """The problem whose components are what this one's cuts hold: with devices, the segments."""
        return (
            self
            if self.items.components is self.components
            else Problem(self.items.components, self.criterion)
        )

    def with_criterion(self, **changes: Any) -> "Problem":
        return Problem(self.components, attrs.evolve(self.criterion, **changes), self.notes)

    @property
    def network(self) -> Network:
        return self.components.network

    def noted(self, listener: Listener, *own: Note) -> tuple[Note, ...]:
        """Raise the notes on a figure, and give all that bear on it: those on the input come first."""
        known = dict.fromkeys((*self.network.notes, *self.notes))
        new = [note for note in dict.fromkeys(own) if note not in known]
        self.network.reading.tell(listener, *new)
        return (*known, *new)

    @property
    def arc_count(self) -> int:
        return self.components.arc_count

    @property
    def ends(self) -> list[tuple[int, int]]:
        return self.components.ends

    @property
    def sources(self) -> tuple[int, ...]:
        return self.criterion.sources

    @property
    def sinks(self) -> tuple[int, ...]:
        return self.criterion.sinks

    @cached_property
    def serves_everyone(self) -> bool:
        """Whether the sinks are all the nodes that could be, and no choice of the user's."""
        if not isinstance(self.criterion, AllSinks) or self.criterion.named:
            return False
        others = {*self.sources, *self.sinks, *self.components.down}
        return len(others) + len(self.network.star_points) >= len(self.network.nodes)

    def named_ends(self) -> tuple[tuple[Node, ...], tuple[Node, ...]]:
        """The sources and the sinks, as the user knows them. Both are empty where terminals stand instead."""
        if self.criterion.terminals:
            return (), ()
        nodes = self.network.nodes
        return tuple(nodes[end] for end in self.sources), tuple(nodes[end] for end in self.sinks)

    def question(self) -> dict[str, Any]:
        """The source, sink and terminals as results show them: None, a node, or a list of several."""
        source, sink = (nodes[0] if len(nodes) == 1 else list(nodes) or None for nodes in self.named_ends())
        return {"source": source, "sink": sink, "terminals": list(self.criterion.terminals) or None}

    @cached_property
    def items(self) -> Items:
        return self.criterion.items(self.components)

    @cached_property
    def cut_fields(self) -> CutFields:
        return CutFields(self.items)

    @property
    def levels(self) -> Levels:
        """The items, for an engine that serves only a demand."""
        assert isinstance(self.items, Levels)
        return self.items

    @property
    def listed_cuts(self) -> tuple[bytes, ...]:
        """The batches, for an engine that serves only a list with no network."""
        assert isinstance(self.criterion, AsListed)
        return self.criterion.batches

    @cached_property
    def works_without(self) -> Structure:
        return self.criterion.structure(self.components)

    @cached_property
    def apart(self) -> bool:
        """Whether the network fails before any component does."""
        return not self.works_without(())

    def reach(self, start: Iterable[int], failed: Iterable[int] = (), backward: bool = False) -> list[int]:
        """The nodes that `start` reaches without the failed components, nearest first."""
        return self.components.graph.reach(start, failed, backward)

    @cached_property
    def cut_sides(self) -> CutSides:
        components = self.items.components
        return CutSides(
            components.graph, self.sources, self.sinks, components.down, two_way=not self.network.directed
        )

    def sides(self, failed: Collection[int]) -> list[list[int]]:
        """What the sources still reach, and what else still reaches a sink. `failed` need not be minimal."""
        return [self.cut_sides.nodes(failed, side, minimal=False) for side in ("source_side", "sink_side")]

    def side(self, cut: Collection[int], side: str) -> list[int]:
        """One side of a minimal cut."""
        self.criterion.check_has_sides(side)
        return self.cut_sides.nodes(cut, side, minimal=True)

    def side_of_batch(self, batch: bytes, side: str) -> bytes:
        """One side of each cut of a batch, as another batch."""
        return self.cut_sides.of_batch(batch, side, minimal=True)

    def lost_load(self, unsupplied: Iterable[int]) -> float:
        """The load of these nodes to 13 digits, so that no sum shows its rounding."""
        return float(f"{sum(map((self.loads or []).__getitem__, unsupplied)):.13g}")

    def node_values(self, key: str) -> list[float | None]:
        """By node number, its `load` or its `customers`. What feeds in is no load."""
        if key not in self._node_values:
            given = {
                node: value_of(data, key) for node, data in self.network.node_data.items() if key in data
            }
            values = map(given.get, self.network.nodes)
            self._node_values[key] = [value if value is None or value > 0 else 0.0 for value in values]
        return self._node_values[key]

    @cached_property
    def _node_values(self) -> dict[str, list[float | None]]:
        return {}

    def doubts_on_loads(self) -> list[Note]:
        """The warnings for whoever uses the loads."""
        network = self.network
        sources = {self.network.nodes[source] for source in self.sources}
        loads = ((node, data.get("load")) for node, data in network.node_data.items() if node not in sources)
        feeding = [network.node_text(node) for node, load in loads if isinstance(load, float) and load < 0]
        doubts = list(network.reading.doubts_on("load"))
        if feeding:
            text = (
                f"these nodes feed in, which counts as no load: {listed(feeding)}. If they can supply the "
                f"others by themselves, name them and the other sources with {flag.source}."
            )
            doubts.append(warning(text, network.reading.origin))
        return doubts

    @cached_property
    def loads(self) -> list[float] | None:
        """By node number, its load. None if no node has one."""
        loads = self.node_values("load")
        return None if loads.count(None) == len(loads) else [load or 0.0 for load in loads]


@lru_cache(maxsize=2)
def unpacked(packed: bytes) -> Problem:
    import pickle
    import zlib

    problem = Problem(*pickle.loads(zlib.decompress(packed)))
    vars(problem)["_packed"] = packed
    return problem


def _is_plain(value: Any) -> bool:
    if type(value) is tuple:
        return all(map(_is_plain, value))
    return value is None or type(value) in (int, str, float) or type(value).__module__ == "numpy"
