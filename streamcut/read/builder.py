"""Gathers what a reader finds and checks it, so that every format has the same rules and messages."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import chain
from typing import Any

import attrs

from streamcut.base.chance import Chance, quantity
from streamcut.base.errors import StreamcutError, listed, nearest, shown
from streamcut.base.notes import Note, warning
from streamcut.base.options import ReadOptions
from streamcut.base.spelling import column_flag, flag, option
from streamcut.kernels.columns import from_columns
from streamcut.model.data import Data, Fault
from streamcut.model.network import Arc, Demand, Group, Network, Node, Reading
from streamcut.read import limits
from streamcut.read.arcs import Arcs
from streamcut.read.devices import replacing_text, with_devices
from streamcut.read.groups import with_members_found
from streamcut.read.names import doubts_on_names, joins
from streamcut.read.opposite import doubled_share, merge_opposite
from streamcut.read.tables.chosen import marked, roles_of
from streamcut.read.tables.columns import IGNORE, column_of
from streamcut.read.tables.headings import Column, is_forced_outage_rate
from streamcut.read.tables.unused import doubt_of, names_other_nodes, on_node_names


class Builder:
    """A spot is a line number, unless the reader sets `locate` to word some other number."""

    def __init__(self, origin: str, options: ReadOptions, format: str) -> None:
        self.origin = origin
        self.options = options
        self.format = format
        self.locate: Callable[[int], str] = "line {}".format
        self.name = ""
        self.directed = False
        self.arcs = Arcs()
        self.out_of_service: set[int] = set()  # arcs, by index
        self.left_out: list[str] = []  # by name
        self.groups: dict[str, Group] = {}  # whose members are as the file spells them
        self.devices: list[tuple[str, Mapping[str, Any]]] | None = None  # each with its place
        self.demands: list[
            tuple[int | None, Any, Any, Any, str]
        ] = []  # a spot, the ends, the volume and a name
        self.idle_nodes: list[Node] = []
        self.node_data: dict[Node, Data] = {}
        self.doubts: dict[str, str] = {}
        self.files: tuple[tuple[int, ...], ...] = ()
        self.nodes: dict[Node, int] = {}  # those declared, with their spots
        self.node_chances: dict[Node, Chance] = {}
        self.positions: dict[Node, tuple[float, float]] = {}
        self.labels: dict[Node, str] = {}
        self.file_ids: dict[Node, Node] = {}
        self.ends: dict[str, list[Node]] = {"source": [], "sink": [], "terminal": []}
        self.places: dict[str, str] = {}
        self.columns: dict[str, str] = {}
        self.unusable_column = ""
        self.units: dict[str, str] = {}  # of the loads and the capacities
        self.drawn: dict[str, Any] = {}  # the fields of Reading that describe a drawing
        self.placed: dict[str, Any] = {}  # by option, its tables, in which points have become nodes
        self.passed_over: set[str] = set()
        self.faults: dict[str, Fault] = {}
        self.notes: list[Note] = []
        self.roles = roles_of(options)
        self.chosen: set[str] = set()
        self.unread: list[
            tuple[str, Sequence[Sequence[Any]], str]
        ] = []  # tables: each one's name, rows and mend

    def marked(self, headings: Iterable[Any]) -> list[Any]:
        """A table's headings, with the meanings that the user has given."""
        with self.at(None):
            return marked(headings, self.roles, self.chosen)

    def beside(self, origin: str) -> "Builder":
        """For another table that is read along with this one."""
        other = Builder(origin, self.options, "")
        other.chosen = self.chosen
        return other

    def place(self, spot: int | None) -> str:
        where = "" if spot is None else self.locate(spot)
        return f"{self.origin}, {where}" if where else self.origin

    def error(self, spot: int | None, message: object) -> StreamcutError:
        return StreamcutError(f"{self.place(spot)}: {message}")

    def note(self, spot: int | None, message: str) -> None:
        self.notes.append(Note(message, self.place(spot)))

    def warn(self, spot: int | None, message: str) -> None:
        self.notes.append(warning(message, self.place(spot)))

    def doubt(self, key: str, spot: int | None, message: str) -> None:
        """A warning that waits until this key of the data is used."""
        self.doubts.setdefault(key, warning(message, self.place(spot)))

    def pass_over_devices(self, count: int, text: str) -> None:
        """For a model whose devices count only with `own_devices`."""
        if self.options.get("devices") is None:
            self.note(None, text)
        else:
            self.warn(None, replacing_text(count))

    def doubt_generators(self) -> None:
        text = (
            "generators that are no source feed nothing here, so the ratings may shed more than they would."
        )
        self.doubt("capacity: generators", None, f"{text} To count on one, lower the load at its node.")

    def set_load_unit(self, unit: str) -> None:
        self.units["load"] = column_of(f"load ({unit})").unit or unit

    def check_units(self, columns: Mapping[str, Column], spot: int | None) -> None:
        if "length" in columns and not columns["length"].unit and "length_unit" not in columns:
            self.doubt(
                "length",
                spot,
                "the lengths have no unit, and were taken as km. Head them as in 'length (m)'.",
            )
        self.units |= {
            role: columns[role].unit
            for role in ("load", "capacity")
            if role in columns and columns[role].unit
        }

    def pass_over(
        self, unused: Mapping[str, Sequence[Any]], spot: int | None, kind: str, noted: bool = True
    ) -> None:
        """Say which columns or attributes are not used, and warn of each that could change the answer."""
        others = []
        for heading, cells in unused.items():
            if column_of(heading).role == IGNORE or heading in self.passed_over:
                continue
            key, text = doubt_of(heading, cells, kind, is_of_the_network=bool(self.format)) or ("", "")
            if not key and kind == "arc" and names_other_nodes(cells, self.arcs.tails, self.arcs.heads):
                key, text = "to", on_node_names(heading)
            is_displaced = self.options.get("p_column") or self.options.get("q_column")
            if not key or (is_displaced and key in ("p", "q", "rate", "repair")):
                others.append(shown(heading))
            elif kind == "arc" and key in ("load", "customers"):  # only supply would have used it
                others.append(shown(heading))
                mend = f"Give it by node with {flag.node_data}, or give {column_flag(ignore=heading)}."
                self.doubt(f"load: {heading}", spot, f"{text.partition('. To use')[0]}. {mend}")
            else:
                self.passed_over.add(heading)
                self.warn(spot, text)
        if others and noted:
            self.note(spot, f"ignored the {'column' if len(others) == 1 else 'columns'} {listed(others)}.")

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

    def describe_node(self, node: Node, chance: Chance | None, data: Data | None) -> None:
        if chance:
            self.node_chances[node] = chance
        if data:
            self.node_data[node] = data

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
        data: Data | None = None,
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
        arcs.data.append(data)

    def add_ends(self, role: str, nodes: list[Node], spot: int | None) -> None:
        """Name sources, sinks or terminals. They are looked up only if the caller names none."""
        self.ends[role] += nodes
        if role not in self.places:
            self.places[role] = self.place(spot)

    def declares(self, tails: list[Node], heads: list[Node]) -> bool:
        return all(map(self.nodes.__contains__, chain(tails, heads)))

    def check_ends_declared(self) -> None:
        if self.declares(self.arcs.tails, self.arcs.heads):
            return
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

    def drop_repeated_names(self) -> None:
        """A name that many arcs share, as a street's does, describes them and names none."""
        given = list(filter(None, self.arcs.names))
        if len(set(given)) < len(given):
            self.arcs.names = [None] * len(self.arcs.names)
            self.columns |= {header: "ignored" for header, role in self.columns.items() if role == "name"}
            self.note(None, "several arcs have the same name, so the names were not used.")

    def note_if_never_reversed(self) -> None:
        """Some tools call every graph directed."""
        arcs = self.arcs
        if (
            self.directed
            and self.options.get("directed") is None
            and arcs.spots
            and False not in arcs.one_way
        ):
            ends = {(u, v) for u, v in zip(arcs.tails, arcs.heads, strict=True) if u != v}
            if ends.isdisjoint(zip(arcs.heads, arcs.tails, strict=True)):
                self.note(
                    None,
                    "the file says that its arcs are one-way, though none has a reverse. If they are "
                    f"two-way, give {flag.undirected}.",
                )

    def _note_outage_rates(self) -> None:
        """Power engineers' forced outage rate is a probability, for all its name."""
        if self.options.get("q_column"):
            return
        for heading, role in self.columns.items():
            is_guessed = type(heading) is str  # one that the user has given a meaning is a Chosen
            if role == "q" and is_guessed and is_forced_outage_rate(heading):
                self.note(
                    None,
                    f"{shown(heading)} was read as the chance to be out. "
                    f"If it counts outages a year, give {column_flag(rate=heading)}.",
                )

    def finish(self) -> Network:
        arcs = self.arcs
        if not arcs.spots and len(self.nodes) < 2:
            raise self.error(
                None, f"no arcs were found. List at least one, or give the right {flag.input_format}."
            )
        self._check_chosen_column()
        self._note_outage_rates()
        if any(arcs.names):
            self._check_names()
        forced = self.options.get("directed")
        if forced is None:
            arcs.one_way = [self.directed if one_way is None else one_way for one_way in arcs.one_way]
        else:
            arcs.one_way = [forced] * len(arcs.one_way)
        ends = chain.from_iterable(zip(arcs.tails, arcs.heads, strict=True))
        nodes = tuple(dict.fromkeys(chain(self.nodes, ends)))
        self._leave_out_of_service()
        if self.options.get("merge_opposite"):
            self._merge_opposite()
        elif (share := doubled_share(arcs)) > 0.5:
            self.warn(
                None,
                f"{'every link is' if share == 1 else 'most links are'} listed in both directions, which "
                f"doubles each as two parallel arcs. Give {flag.merge_opposite} to count each once, or "
                f"{flag.directed}.",
            )
        chances: list[Any] = arcs.chances
        lacking = arcs.spots[chances.index(None)] if None in chances else None
        if lacking is not None:
            chances = [chance or (None, None) for chance in chances]
        names = self._all_names()
        self._place_the_explained(names)
        columns: list[Any] = [
            names,
            arcs.tails,
            arcs.heads,
            [p for p, _ in chances],
            [q for _, q in chances],
        ]
        if len(nodes) > len(self.nodes):
            for doubt in doubts_on_names(nodes, self.columns):
                self.warn(None, doubt)
        for name, mend in dict.fromkeys(
            (name, mend) for name, rows, mend in self.unread if joins(rows, nodes)
        ):
            self.warn(None, f"{name} joins nodes and was not read, so they may seem apart. {mend}")
        demands = self._demands(nodes) if self.demands else ()
        arc_data = {}
        if any(arcs.data):
            described = zip(names, arcs.data, arcs.spots, strict=True)
            arc_data = {name: self._placed(data, spot) for name, data, spot in described if data}
        network = Network(
            from_columns(Arc, *columns, arcs.one_way, arcs.keys or [None] * len(arcs.spots)),
            nodes=nodes,
            sources=tuple(self.ends["source"]),
            sinks=tuple(self.ends["sink"]),
            terminals=tuple(self.ends["terminal"]),
            node_chances=self.node_chances,
            arc_data=arc_data,
            node_data={node: self._placed(data, self.nodes[node]) for node, data in self.node_data.items()},
            demands=demands,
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
                self.place(self._first_without_capacity()),
                tuple(self.left_out),
                self.doubts,
                self.files,
                tuple(self.idle_nodes),
                self.units,
                chosen=frozenset(self.chosen),
                **self.drawn,
            ),
        )
        if self.groups:
            network = attrs.evolve(network, groups=with_members_found(network, self.groups))
        return network if self.devices is None else with_devices(network, self.devices, self.origin)

    def _place_the_explained(self, names: list[str]) -> None:
        """Only `info --explain` wants a component's line, and a million of them would be dear to keep."""
        wanted = str(self.options.get("explain", ""))
        if not wanted:
            return
        for name, spot in zip(names, self.arcs.spots, strict=True):
            if wanted.casefold() == name.casefold():
                self.places[f"the arc {name}"] = self.place(spot)
        for node, spot in self.nodes.items():
            if wanted.strip("[]") in (str(node), self.labels.get(node)):
                self.places[f"the node {node}"] = self.place(spot)
        if wanted in self.groups:
            self.places[f"the group {wanted}"] = self.groups[wanted].place

    def _demands(self, nodes: tuple[Node, ...]) -> tuple[Demand, ...]:
        """A bad one stops only the work that needs them."""
        named = {str(alias): node for node, alias in (*self.labels.items(), *self.file_ids.items())}
        named |= {str(node): node for node in nodes}
        demands = []
        for spot, u, v, volume, name in self.demands:
            try:
                if unknown := [end for end in (u, v) if str(end) not in named]:
                    raise StreamcutError(
                        f"a demand ends at {shown(unknown[0])}, which is no node. Correct it."
                    )
                demands.append(
                    Demand(named[str(u)], named[str(v)], quantity(volume, "a demand's volume"), name)
                )
            except StreamcutError as error:
                self.doubt("demands", spot, str(error))
        return tuple(demands)

    def _merge_opposite(self) -> None:
        before = len(self.arcs.spots)
        if clash := merge_opposite(self.arcs):
            raise self.error(
                clash[0],
                f"this link has another probability at {self.locate(clash[1])}. "
                f"Make the two agree, or give {flag.directed} instead of {flag.merge_opposite}.",
            )
        self.note(None, f"merged {before - len(self.arcs.spots):,} pairs of opposite arcs.")

    def _first_without_capacity(self) -> int | None:
        pairs = zip(self.arcs.data, self.arcs.spots, strict=True)
        return next((spot for data, spot in pairs if not data or "capacity" not in data), None)

    def _placed(self, data: Data, spot: int) -> Data:
        """With the place before each fault. Only a key's first fault is worth the search for its line."""
        if Fault not in map(type, data.values()):
            return data
        for key, value in data.items():
            if isinstance(value, Fault) and key not in self.faults:
                self.faults[key] = Fault(f"{self.place(spot)}: {value}")
        return {key: self.faults[key] if isinstance(value, Fault) else value for key, value in data.items()}

    def _leave_out_of_service(self) -> None:
        """The other arcs keep their names, and every node stays."""
        arcs = self.arcs
        idle = set(self.idle_nodes)
        if idle:
            self.note(None, f"these nodes are out of service: {listed(self.idle_nodes)}.")
            ends = enumerate(zip(arcs.tails, arcs.heads, strict=True))
            self.out_of_service.update(at for at, (u, v) in ends if u in idle or v in idle)
        if self.out_of_service:
            arcs.names[:] = names = self._all_names()
            left_out = [names[at] for at in sorted(self.out_of_service)]
            self.left_out += left_out
            self.note(None, f"left out the arcs that are out of service: {listed(left_out)}.")
            arcs.keep([at for at in range(len(names)) if at not in self.out_of_service])

    def _check_chosen_column(self) -> None:
        for role in ("p", "q", "capacity"):
            name: Any = self.options.get(f"{role}_column")
            if name and role not in self.columns.values():
                known = (
                    f"Choose from {listed(self.columns)}" if self.columns else "There are none here; drop it"
                )
                hint = nearest(name, self.columns)
                raise self.error(
                    None, f"{option[role + '_column']} {shown(name)} names no column.{hint} {known}."
                )
            if name and role != "capacity" and column_of(str(name)).role in ("rate", "rate_per_km"):
                self.warn(
                    None,
                    f"{shown(name)} looks like a rate, and a rate is no probability. Drop "
                    f"{flag[role + '_column']}, and give a repair time beside it.",
                )

    def checked_names(self) -> list[str]:
        """Every arc's name, for a reader that goes on to split the arcs."""
        self._check_names()
        return self._all_names()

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
