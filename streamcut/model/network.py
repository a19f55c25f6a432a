"""A network as it was read."""

import re
import unicodedata
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from functools import cached_property
from typing import Any, NamedTuple

import attrs

from streamcut.base.chance import Chance
from streamcut.base.listener import Listener
from streamcut.base.notes import Note, refuse_warnings, stored_warning
from streamcut.base.stored import growing
from streamcut.model.data import Data
from streamcut.model.layers import FILE, WAYS_TO_FAIL, Key, Layer, Origin

Node = Hashable
ARC_ORDER = "streamcut_order"  # an edge's attribute in `to_networkx`, since a graph reorders its edges


@attrs.frozen
class Arc:
    """A link from `u` to `v` that works with probability `p` and fails with probability `q`."""

    name: str
    u: Node
    v: Node
    p: float | None = None
    q: float | None = None
    directed: bool = False
    key: Hashable = None  # in a NetworkX multigraph

    @property
    def edge(self) -> tuple[Any, ...]:
        """The arc as NetworkX names it."""
        return (self.u, self.v) if self.key is None else (self.u, self.v, self.key)


class Group(NamedTuple):
    """Arcs and nodes that fail together."""

    arcs: tuple[Any, ...] = ()  # their names or, until those are found, their ends
    nodes: tuple[Node, ...] = ()
    chance: Chance | None = None
    data: Data = {}  # noqa: RUF012
    place: str = ""  # where it was read


AUTOMATIC, MANUAL = ("breaker", "fuse", "recloser"), ("switch", "valve")


class Device(NamedTuple):
    """It sits on an arc, at one node's end. With no kind it is manual."""

    name: str
    arc: str
    node: Node
    kind: str | None = None
    tie: bool = False  # it normally passes nothing
    switching: float | None = None  # its own time, in hours
    chance: Chance | None = None  # that it opens when called on or, of a tie, that it can be used

    @property
    def trips(self) -> bool:
        return self.kind in AUTOMATIC and not self.tie

    def updated(self, new: "Device") -> "Device":
        """Two in one place count as one, which is automatic or a tie if either is. Newer figures count."""
        return self._replace(
            kind=self.kind if self.kind in AUTOMATIC else new.kind or self.kind,
            tie=self.tie or new.tie,
            switching=self.switching if new.switching is None else new.switching,
            chance=new.chance or self.chance,
        )


class Demand(NamedTuple):
    """Traffic that a network's own file states."""

    u: Node
    v: Node
    volume: float = 1.0
    name: str = ""


def _arcs(arcs: Iterable[Arc]) -> tuple[Arc, ...]:
    return tuple(arcs)


@growing
@attrs.frozen(repr=False)
class Network:
    """Nodes and arcs in input order, with whatever else their file said. `read_network` makes one."""

    arcs: tuple[Arc, ...] = attrs.field(converter=_arcs)
    nodes: tuple[Node, ...] = attrs.field(kw_only=True)
    sources: tuple[Node, ...] = attrs.field(default=(), kw_only=True)
    sinks: tuple[Node, ...] = attrs.field(default=(), kw_only=True)
    terminals: tuple[Node, ...] = attrs.field(default=(), kw_only=True)
    node_chances: Mapping[Node, Chance] = attrs.field(factory=dict, kw_only=True, hash=False)
    name: str = attrs.field(default="", kw_only=True, eq=False)
    positions: Mapping[Node, tuple[float, float]] = attrs.field(factory=dict, kw_only=True, eq=False)
    labels: Mapping[Node, str] = attrs.field(factory=dict, kw_only=True, eq=False)
    format: str = attrs.field(default="python", kw_only=True, eq=False)
    notes: tuple[Note, ...] = attrs.field(default=(), kw_only=True, eq=False)
    # The rest is not part of the public interface.
    groups: Mapping[str, Group] = attrs.field(factory=dict, kw_only=True, eq=False)
    arc_data: Mapping[str, Data] = attrs.field(factory=dict, kw_only=True, eq=False)  # by name
    node_data: Mapping[Node, Data] = attrs.field(factory=dict, kw_only=True, eq=False)
    devices: tuple[Device, ...] | None = attrs.field(
        default=None, kw_only=True, eq=False
    )  # None: at every end
    demands: tuple[Demand, ...] = attrs.field(default=(), kw_only=True, eq=False)
    # Of each component that a table has described: the file's layer, then the tables'.
    layers: Mapping[Key, tuple[Layer, ...]] = attrs.field(factory=dict, kw_only=True, eq=False)
    reading: "Reading" = attrs.field(factory=lambda: Reading(), kw_only=True, eq=False)

    @nodes.default
    def _ends_of_arcs(self) -> tuple[Node, ...]:
        return tuple(dict.fromkeys(end for arc in self.arcs for end in (arc.u, arc.v)))

    @property
    def directed(self) -> bool:
        """Whether any arc is one-way."""
        return any(arc.directed for arc in self.arcs)

    @property
    def supplies(self) -> tuple[Node, ...]:
        """The nodes that the file marks as feeding the others."""
        marked = {node for node, data in self.node_data.items() if data.get("supply") is True}
        marked.difference_update(self.reading.idle_nodes)
        return tuple(filter(marked.__contains__, self.nodes)) if marked else ()

    @property
    def star_points(self) -> set[Node]:
        """The nodes that stand for three-winding transformers."""
        return {node for node, data in self.node_data.items() if data.get("star_point") is True}

    def layers_of(self, key: Key, chance: Chance | None, data: Data) -> tuple[Layer, ...]:
        """Those of a component that has this chance and data."""
        if key in self.layers:
            return self.layers[key]
        if "joined" in data:
            return _layers_of_version_2(chance, data)
        return (Layer(FILE, chance, data),)

    def spelt(self, name: str) -> str:
        """Another spelling of a name that is the same. In OpenDSS case never matters."""
        name = unicodedata.normalize("NFC", name)
        return name.lower() if self.format == "opendss" else name

    def label(self, node: Node) -> str:
        """What to call a node in a picture or a table."""
        return self.labels.get(node) or str(node)

    def label_of(self, *nodes: Node) -> str | None:
        """For a node or for an arc's ends. None if the network has no labels."""
        return " - ".join(map(self.label, nodes)) if self.labels and nodes else None

    def node_text(self, node: Node) -> str:
        """A node's label and its id, for a person."""
        if node not in self.labels:
            return str(node)
        is_index = isinstance(node, int) and self.labels[node][-1:].isdigit()  # as 'Bus 19' may be of 39
        return f"{self.label(node)} (index {node})" if is_index else f"{self.label(node)} ({node})"

    @cached_property
    def _ends_of_numbered_arcs(self) -> dict[str, str]:
        """By name, if streamcut has only numbered the arcs, and the nodes' names say more."""
        is_numbered = all(re.fullmatch(r"a\d+", arc.name) for arc in self.arcs)
        has_words = self.labels or all(isinstance(node, str) and len(node) > 2 for node in self.nodes)
        if not (is_numbered and has_words):
            return {}
        texts = [f"{self.label(arc.u)} - {self.label(arc.v)}" for arc in self.arcs]
        counts = Counter(frozenset((arc.u, arc.v)) for arc in self.arcs)
        return {
            arc.name: text if counts[frozenset((arc.u, arc.v))] == 1 else f"{text} ({arc.name})"
            for arc, text in zip(self.arcs, texts, strict=True)
        }

    def arc_text(self, name: Any) -> Any:
        """An arc for a person. Any other name stays as it is."""
        return self._ends_of_numbered_arcs.get(name, name)

    def to_networkx(self) -> Any:
        """A NetworkX graph that reads back as the same network. Parallel arcs make it a multigraph."""
        from streamcut.write.networks import networkx_graph

        return networkx_graph(self)

    def __repr__(self) -> str:
        name = f" {self.name!r}" if self.name else ""
        kind = ", directed" if self.directed else ""
        return f"<Network{name}: {len(self.nodes):,} nodes, {len(self.arcs):,} arcs{kind}>"


def _layers_of_version_2(chance: Chance | None, data: Data) -> tuple[Layer, ...]:
    """A pickle of that version has the layers merged, and names the keys that a table gave."""
    joined = data["joined"]
    of_table = {key: value for key, value in data.items() if key in joined}
    of_file = {key: value for key, value in data.items() if key not in joined and key != "joined"}
    if "p" in joined or not WAYS_TO_FAIL.isdisjoint(joined):
        return Layer(FILE, None, of_file), Layer(Origin("table"), chance, of_table)
    return Layer(FILE, chance, of_file), Layer(Origin("table"), None, of_table)


class Island(NamedTuple):
    """Drawn lines that are joined to each other and to no others."""

    nodes: frozenset[Node]
    text: str  # where it is, and what would join it


@growing
@attrs.frozen
class Reading:
    """How a network was read."""

    origin: str = "the network"
    columns: Mapping[str, str] = attrs.Factory(dict)  # each column or attribute, and what it was taken for
    file_ids: Mapping[Node, Node] = attrs.Factory(dict)  # of nodes that go by their labels
    places: Mapping[str, str] = attrs.Factory(dict)  # where the file names its source, sink or terminals
    first_without_chance: str = ""  # the place of the first arc that has no probability
    unusable_column: str = ""  # why a column that might have held probabilities was left out
    first_without_capacity: str = ""
    left_out: tuple[str, ...] = ()  # the names of the arcs that are out of service
    doubts: Mapping[str, str] = attrs.Factory(dict)  # by key of the data, a warning for whoever uses it
    files: tuple[tuple[int, ...], ...] = ()  # the identity of each file read, which no output may have
    idle_nodes: tuple[Node, ...] = ()  # out of service: they have no arcs, and need no supply
    units: Mapping[str, str] = attrs.Factory(dict)  # of `load` and `capacity`, where the file states them
    lines: Mapping[str, bytes] = attrs.Factory(dict)  # by an arc's name, its course as well-known binary
    crs: str = ""  # the coordinate system of the lines and the positions, if it is known
    pieces: Mapping[str, Mapping[str, float]] = attrs.Factory(dict)  # of a split line, each arc's share
    islands: tuple[Island, ...] = ()  # if there are several
    chosen: frozenset[str] = frozenset()  # the headings of `columns` that some table has had
    circuits: Mapping[str, tuple[str, ...]] = attrs.Factory(
        dict
    )  # by a line's name, its further parallel arcs
    defaulted: frozenset[str] = frozenset()  # the arcs whose rates are their format's defaults
    strict: bool = False  # a warning is an error
    guessed: tuple[str, ...] = ()  # "sources" and "sinks", where neither the user nor the file has named them
    hashes: Mapping[str, str] = attrs.Factory(dict)  # by path, of the files that `read_network` has read
    # By a device's arc and node, each row that has described it, with its place.
    device_rows: Mapping[tuple[str, Node], list[tuple[str, Device]]] = attrs.Factory(dict)
    most_hops: Mapping[str, int] = attrs.Factory(dict)  # by a demand's name, where its file sets a limit
    phased: tuple[str, ...] = ()  # the groups that are each one line, with an arc for each set of its phases

    def tell(self, listener: Listener, *notes: Note) -> None:
        """Every note on this network goes this way."""
        refuse_warnings(notes if self.strict else ())
        listener.note(*notes)

    def doubts_on(self, *keys: str) -> list[Note]:
        """The warnings for whoever uses these keys of the data."""
        return [stored_warning(doubt) for key, doubt in self.doubts.items() if key.partition(":")[0] in keys]


def load_unit(network: Network) -> str:
    """The loads' unit as it is printed, where the file states one."""
    unit = network.reading.units.get("load", "")
    spellings = {
        "w": "W",
        "kw": "kW",
        "mw": "MW",
        "gw": "GW",
        "kva": "kVA",
        "mva": "MVA",
        "lps": "L/s",
        "l per s": "L/s",
        "cmh": "m3/h",
    }
    return spellings.get(unit, unit.replace(" per ", "/"))
