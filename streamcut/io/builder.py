"""Gathers what a reader finds and checks it, so that every format has the same rules and messages."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import chain
from typing import Any

import attrs

from streamcut.io import limits
from streamcut.model.chance import Chance
from streamcut.model.errors import StreamcutError, listed, nearest, shown
from streamcut.model.network import Network, Node, Reading, arcs_from_columns


@attrs.frozen
class ReadOptions:
    """What the user says that the file does not."""

    input_format: str | None = None
    encoding: str | None = None
    directed: bool | None = None
    p_column: str | None = None
    q_column: str | None = None
    sheet: str | None = None
    merge_opposite: bool = False


@attrs.define
class Arcs:
    """The arcs so far, as columns, which a reader of tables fills whole."""

    tails: list[Node] = attrs.Factory(list)
    heads: list[Node] = attrs.Factory(list)
    spots: list[int] = attrs.Factory(list)
    names: list[str | None] = attrs.Factory(list)
    chances: list[Chance | None] = attrs.Factory(list)
    one_way: list[bool | None] = attrs.Factory(list)  # None: as the network is
    keys: list[Any] = attrs.Factory(list)


class Builder:
    """A spot is a line number, unless the reader sets `locate` to word some other number."""

    def __init__(self, origin: str, options: ReadOptions, format: str) -> None:
        self.origin, self.options, self.format = origin, options, format
        self.locate: Callable[[int], str] = "line {}".format
        self.name = ""
        self.directed = False
        self.default_chance: Chance | None = None
        self.arcs = Arcs()
        self.nodes: dict[Node, int] = {}  # those declared, with their spots
        self.node_chances: dict[Node, Chance] = {}
        self.positions: dict[Node, tuple[float, float]] = {}
        self.labels: dict[Node, str] = {}
        self.file_ids: dict[Node, Node] = {}
        self.ends: dict[str, list[Node]] = {"source": [], "sink": [], "terminal": []}
        self.places: dict[str, str] = {}
        self.columns: dict[str, str] = {}
        self.unusable_column = ""
        self.notes: list[str] = []

    def place(self, spot: int | None) -> str:
        where = "" if spot is None else self.locate(spot)
        return f"{self.origin}, {where}" if where else self.origin

    def error(self, spot: int | None, message: object) -> StreamcutError:
        return StreamcutError(f"{self.place(spot)}: {message}")

    def note(self, spot: int | None, message: str) -> None:
        self.notes.append(f"{self.place(spot)}: {message}")

    @contextmanager
    def at(self, spot: int | None) -> Iterator[None]:
        """Give the place to errors that do not know it."""
        try:
            yield
        except StreamcutError as error:
            raise self.error(spot, error) from None

    def add_node(self, node: Node, spot: int) -> None:
        if node in self.nodes:
            first = self.locate(self.nodes[node])
            raise self.error(
                spot, f"node {shown(node)} is already declared at {first}. Rename or remove one."
            )
        if len(self.nodes) >= limits.MOST_NODES:
            raise limits.too_large(self.place(spot), "nodes", limits.MOST_NODES)
        self.nodes[node] = spot

    def add_numbered_nodes(self, first: int, count: int, spot: int) -> None:
        if count > limits.MOST_NODES:
            raise limits.too_large(self.place(spot), "nodes", limits.MOST_NODES)
        self.nodes = dict.fromkeys(range(first, first + count), spot)

    def add_arc(
        self,
        u: Node,
        v: Node,
        spot: int,
        name: str | None = None,
        chance: Chance | None = None,
        one_way: bool | None = None,
    ) -> None:
        arcs = self.arcs
        if len(arcs.spots) >= limits.MOST_ARCS:
            raise limits.too_large(self.place(spot), "arcs", limits.MOST_ARCS)
        arcs.tails.append(u)
        arcs.heads.append(v)
        arcs.spots.append(spot)
        arcs.names.append(name)
        arcs.chances.append(chance)
        arcs.one_way.append(one_way)

    def add_ends(self, role: str, nodes: list[Node], spot: int | None) -> None:
        """Name sources, sinks or terminals. They are looked up only if the caller names none."""
        self.ends[role] += nodes
        if role not in self.places:
            self.places[role] = self.place(spot)

    def check_ends_declared(self) -> None:
        for u, v, spot in zip(self.arcs.tails, self.arcs.heads, self.arcs.spots, strict=True):
            for end in (u, v):
                if end not in self.nodes:
                    hint = nearest(end, self.nodes)
                    raise self.error(
                        spot, f"node {shown(end)} is not declared.{hint} Add it, or correct the arc."
                    )

    def name_arcs_by_ids(self, ids: list[str | None], header: str) -> None:
        """Ids serve as names only where they tell the arcs apart."""
        given = [id_ for id_ in ids if id_ is not None]
        usable = len(set(given)) == len(given) and not any(self.arcs.names)
        if given:
            self.columns[header] = "name" if usable else "ignored"
        if usable:
            self.arcs.names = ids

    def finish(self) -> Network:
        arcs = self.arcs
        if not arcs.spots and len(self.nodes) < 2:
            raise self.error(None, "no arcs were found. List at least one, or give the right --input-format.")
        self._check_chosen_column()
        if any(arcs.names):
            self._check_names()
        forced = self.options.directed
        arcs.one_way = [
            (self.directed if one_way is None else one_way) if forced is None else forced
            for one_way in arcs.one_way
        ]
        if self.options.merge_opposite:
            self._merge_opposite()
        elif self._is_doubled():
            self.note(
                None,
                "warning: every link is listed in both directions, which doubles each as two parallel "
                "arcs. Give --merge-opposite to count each once, or --directed.",
            )
        chances = [chance or self.default_chance or (None, None) for chance in arcs.chances]
        lacking = arcs.spots[chances.index((None, None))] if (None, None) in chances else None
        columns: list[Any] = [
            self._all_names(),
            arcs.tails,
            arcs.heads,
            [p for p, _ in chances],
            [q for _, q in chances],
        ]
        ends = chain.from_iterable(zip(arcs.tails, arcs.heads, strict=True))
        nodes = tuple(dict.fromkeys(chain(self.nodes, ends)))
        if len(nodes) > len(self.nodes):
            self._note_near_twins(nodes)
        return Network(
            arcs_from_columns(*columns, arcs.one_way, arcs.keys or [None] * len(arcs.spots)),
            nodes=nodes,
            sources=tuple(self.ends["source"]),
            sinks=tuple(self.ends["sink"]),
            terminals=tuple(self.ends["terminal"]),
            node_chances=self.node_chances,
            name=self.name,
            positions=self.positions,
            labels=self.labels,
            format=self.format,
            notes=tuple(self.notes),
            reading=Reading(
                self.origin,
                self.columns,
                self.file_ids,
                self.places,
                self.place(lacking),
                self.unusable_column,
            ),
        )

    def _check_chosen_column(self) -> None:
        for role, name in (("p", self.options.p_column), ("q", self.options.q_column)):
            if name and role not in self.columns.values():
                known = (
                    f"Choose from {listed(self.columns)}" if self.columns else "There are none here; drop it"
                )
                hint = nearest(name, self.columns)
                raise self.error(None, f"--{role}-column {shown(name)} names no column.{hint} {known}.")

    def _note_near_twins(self, nodes: tuple[Node, ...]) -> None:
        """Where arcs bring their own nodes, a slip of the hand makes a new one."""
        texts = [node for node in nodes if isinstance(node, str)]
        spellings: dict[str, Node] = {str(node): node for node in nodes if texts and isinstance(node, int)}
        twins = []
        for node in texts:
            folded = " ".join(unicodedata.normalize("NFKC", node).casefold().rstrip(".").split())
            folded = re.sub(r"^(-?\d+)[.,]0+$", r"\1", folded)  # a column that pandas made of floats
            if spellings.setdefault(folded, node) != node:
                twins.append(f"{shown(spellings[folded])} and {shown(node)}")
        if twins:
            self.note(
                None, f"warning: these are different nodes: {listed(twins, 4)}. If not, spell them alike."
            )

    def _check_names(self) -> None:
        seen: dict[str, int] = {}
        for name, spot in zip(self.arcs.names, self.arcs.spots, strict=True):
            if name is not None:
                if name in seen:
                    first = self.locate(seen[name])
                    raise self.error(
                        spot, f"the arc name {shown(name)} is already used at {first}. Rename one."
                    )
                seen[name] = spot

    def _all_names(self) -> list[str]:
        names = [name or f"a{number}" for number, name in enumerate(self.arcs.names, 1)]
        taken = set(self.arcs.names)
        for index, own in enumerate(self.arcs.names if len(taken) > 1 else ()):
            while own is None and names[index] in taken:
                names[index] += "_"
        return names

    def _is_doubled(self) -> bool:
        arcs = self.arcs
        if any(arcs.one_way):
            return False
        first = next(((u, v) for u, v in zip(arcs.tails, arcs.heads, strict=True) if u != v), None)
        if first is None or first not in zip(arcs.heads, arcs.tails, strict=True):
            return False
        links = Counter(zip(arcs.tails, arcs.heads, strict=True))
        return all(links[v, u] == count for (u, v), count in links.items())

    def _merge_opposite(self) -> None:
        """Pair each arc with an earlier one that runs the other way. The two become one two-way link."""
        arcs = self.arcs
        unpaired: dict[tuple[Node, Node], list[int]] = defaultdict(list)
        kept = []
        for index, (u, v) in enumerate(zip(arcs.tails, arcs.heads, strict=True)):
            waiting = unpaired.get((v, u)) if u != v else None
            if not waiting:
                unpaired[u, v].append(index)
                kept.append(index)
                continue
            chance = arcs.chances[index]
            twin = next((other for other in waiting[:64] if arcs.chances[other] == chance), waiting[0])
            waiting.remove(twin)
            if chance and arcs.chances[twin] not in (None, chance):
                raise self.error(
                    arcs.spots[index],
                    f"this link has another probability at {self.locate(arcs.spots[twin])}. "
                    "Make the two agree, or give --directed instead of --merge-opposite.",
                )
            arcs.chances[twin] = arcs.chances[twin] or chance
            arcs.one_way[twin] = False
        self.note(None, f"merged {len(arcs.spots) - len(kept):,} pairs of opposite arcs.")
        for column in filter(None, attrs.astuple(arcs, recurse=False)):
            column[:] = [column[index] for index in kept]
