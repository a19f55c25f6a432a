"""Nodes and arcs that come with named attributes, as graph tools keep them."""

from collections.abc import Mapping
from itertools import chain
from typing import Any, NamedTuple

from streamcut.base.earth import great_circle
from streamcut.base.errors import StreamcutError, shown
from streamcut.base.spelling import flag
from streamcut.model.network import ARC_ORDER, Node
from streamcut.read import values
from streamcut.read.builder import Builder
from streamcut.read.fields import Fields, read_fields
from streamcut.read.groups import MEMBERS, groups_in
from streamcut.read.tables.columns import (
    ARC_ROLES,
    DATA_ROLES,
    IGNORE,
    NODE_ROLES,
    SERVICE_ROLES,
    Column,
    by_role,
    columns_of,
)
from streamcut.read.tables.headings import counts_outages
from streamcut.read.tables.service import read_service

_COORDINATES = (("longitude", "latitude"), ("lon", "lat"), ("x", "y"))
_DESCRIBING = {
    "id",
    "key",
    "label",
    "name",
    "pos",
    ARC_ORDER,
    "from",
    "to",
    *(name for pair in _COORDINATES for name in pair),
}
_WNTR_LINKS = ("Pipe", "Pump", "Valve")
_GRAPH_ENDS = {"source": "source", "sink": "sink", "target": "sink", "terminals": "terminal"}


class _Meanings(NamedTuple):
    """What a set of attribute names means. Most files have only a few such sets."""

    headers: dict[str, str]  # by role
    data: dict[str, Column]  # by role
    folded: dict[str, str]  # each name, by its lower case
    unused: list[str]


class Attributed:
    def __init__(self, builder: Builder, ids_name_arcs: bool = True) -> None:
        self.builder = builder
        self.ids_name_arcs = ids_name_arcs
        self.meanings: dict[tuple[bool, tuple[Any, ...]], _Meanings] = {}
        self.is_unordered = False  # the graph does not keep the order of an edge's ends
        self.unordered: list[int] = []  # the spots of its one-way arcs
        self.from_wntr = False
        self.ids: list[str | None] = []
        self.id_header = "id"
        self.streets: list[int] = []  # the arcs that a `oneway` attribute calls two-way
        self.service: dict[tuple[str, str], dict[int, Any]] = {}  # by role and name, each arc's value
        self.records: dict[str, list[Mapping[Any, Any]]] = {"arc": [], "node": []}  # with unused attributes

    def add_node(self, node: Node, attributes: Mapping[Any, Any], spot: int) -> None:
        builder = self.builder
        builder.add_node(node, spot)
        if not attributes:
            return
        with builder.at(spot):
            meanings = self._meanings_of(attributes, of_arc=False)
            builder.describe_node(node, *_fields(attributes, meanings))
        for role in SERVICE_ROLES:
            if role in meanings.headers and values.serves(attributes[meanings.headers[role]], role) is False:
                builder.idle_nodes.append(node)
        known = {name: attributes[key] for name, key in meanings.folded.items()}
        text = _text(known.get("label")) or _text(known.get("name"))
        if text and text != str(node):
            builder.labels[node] = text
        if "gml_id" in attributes:
            builder.file_ids[node] = values.label(str(attributes["gml_id"]))
        pairs = [(known[x], known[y]) for x, y in _COORDINATES if x in known and y in known]
        point = pairs[0] if pairs else known.get("pos")
        point = point.split(",") if isinstance(point, str) else point
        if hasattr(point, "__len__") and len(point) == 2 and (position := values.position(*point)):  # type: ignore
            builder.positions[node] = position

    def add_arc(
        self, u: Node, v: Node, attributes: Mapping[Any, Any], spot: int, one_way: bool | None = None
    ) -> None:
        try:
            meanings = self._meanings_of(attributes, of_arc=True)
            chance, data = _fields(attributes, meanings)
            found = {role: _text(attributes[key]) for role, key in meanings.headers.items()}
            if stated := found.get("directed"):
                one_way = self._direction(stated, meanings.headers["directed"], one_way)
                if one_way and (str(attributes.get("to")), str(attributes.get("from"))) == (str(u), str(v)):
                    u, v = v, u  # OSMnx's undirected graphs keep a street's direction apart from its ends
                elif one_way and self.is_unordered and "from" not in attributes:
                    self.unordered.append(spot)
            elif attributes.get("type") in _WNTR_LINKS and (self.builder.directed or one_way):
                one_way = attributes["type"] == "Pump"
                self.from_wntr = True
        except StreamcutError as error:
            raise self.builder.error(spot, error) from None
        self.builder.add_arc(u, v, spot, found.get("name"), chance, one_way, data)
        for role in (*SERVICE_ROLES, "parallel"):
            if role in found:
                self.service.setdefault((role, meanings.headers[role]), {})[len(self.ids)] = found[role]
        self.ids.append(found.get("id"))
        self.id_header = meanings.headers.get("id", self.id_header)

    def data_columns(self, names: tuple[str, ...]) -> dict[str, Column] | None:
        """Of an arc's attributes that have been met together. None unless data are all that they give."""
        meanings = self.meanings[True, names]
        if meanings.unused or meanings.headers.keys() != meanings.data.keys() or "type" in names:
            return None
        return {meanings.headers[role]: column for role, column in meanings.data.items()}

    def repeat_last_arc(self, **columns: Any) -> None:
        """For arcs whose attributes give only data."""
        self.builder.arcs.repeat_last(**columns)
        self.ids += [None] * len(columns["spots"])

    def _direction(self, stated: str, header: str, as_graph: bool | None) -> bool | None:
        if "way" not in header.casefold():
            return values.truth(stated, "directed")
        if stated.startswith("["):  # OSMnx lists the values of the streets that it joined
            return as_graph
        one_way = values.truth(stated, header)
        if not one_way and as_graph is not False:
            self.streets.append(len(self.ids))
        return one_way

    def finish_arcs(self) -> None:
        """In a directed graph a two-way street is two arcs already, and each is one-way."""
        builder = self.builder
        arcs = self.builder.arcs
        if builder.directed and self.streets:
            ends = set(zip(arcs.tails, arcs.heads, strict=True))
            for at in self.streets:
                arcs.one_way[at] = (arcs.heads[at], arcs.tails[at]) in ends
            if not builder.options.get("merge_opposite") and any(arcs.one_way[at] for at in self.streets):
                builder.note(
                    None,
                    f"a two-way street is two one-way arcs that fail apart. Give {flag.merge_opposite} to "
                    f"make it one.",
                )
        if self.unordered:
            builder.warn(
                self.unordered[0],
                "this arc is one-way, but an undirected graph does not keep the order of its ends, so its "
                "direction is a guess. Give it the attributes 'from' and 'to', or pass a directed graph.",
            )
        if self.from_wntr and builder.options.get("directed") is None:
            builder.warn(
                None,
                "this is WNTR's graph, which calls every link one-way. Only its pumps were read so. It lacks "
                "the check valves, the statuses and the demands: give the model or its .inp file instead.",
            )
        self._confirm_distances()
        for (role, header), cells in self.service.items():
            read_service(builder, role, header, [cells.get(at) for at in range(len(self.ids))])
        builder.drop_repeated_names()
        self._pass_over("arc", len(arcs.spots))
        self._pass_over("node", len(builder.nodes))

    def _pass_over(self, kind: str, count: int) -> None:
        records = self.records[kind]
        used = ["type"] * self.from_wntr
        names = (
            name
            for (of_arc, _), meanings in self.meanings.items()
            if of_arc == (kind == "arc")
            for name in meanings.unused
        )
        blanks = [None] * (count - len(records))
        unused = {
            name: [row.get(name) for row in records] + blanks
            for name in dict.fromkeys(names)
            if name not in used
        }
        self.builder.pass_over(unused, None, kind, noted=False)

    def _confirm_distances(self) -> None:
        """Lengths are km if they are the great circles between the positions, as topohub's are."""
        builder = self.builder
        arcs = self.builder.arcs
        if "length" not in builder.doubts or not builder.positions:
            return
        ratios = []
        for u, v, data in zip(arcs.tails, arcs.heads, arcs.data, strict=True):
            ends = [builder.positions.get(end) for end in (u, v)]
            length = (data or {}).get("length")
            if (
                ends[0]
                and ends[1]
                and isinstance(length, float)
                and (far := great_circle(*ends[0], *ends[1]))
            ):
                ratios.append(length / far)
        if ratios and abs(sorted(ratios)[len(ratios) // 2] - 1) < 0.02:
            del builder.doubts["length"]
            for node, (x, y) in builder.positions.items():
                builder.node_data[node] = {"longitude": x, "latitude": y, **builder.node_data.get(node, {})}

    def finish(self, graph: Mapping[Any, Any], spot: int | None = None, lenient: bool = True) -> None:
        """Take the graph's own attributes. If lenient, a `source` that is no node is taken for a credit."""
        builder = self.builder
        builder.name = (
            _text(graph.get("name")) or _text(graph.get("label")) or _text(graph.get("Network")) or ""
        )
        self.finish_arcs()
        if unit := _text(graph.get("load_unit")):
            builder.set_load_unit(unit)
        declared = graph.get("groups")
        if isinstance(declared, Mapping) and any(
            isinstance(group, Mapping) and group.keys() & set(MEMBERS) for group in declared.values()
        ):
            builder.groups = groups_in(declared, builder.place(spot))
        devices = graph.get("devices")
        if isinstance(devices, list) and all(isinstance(row, Mapping) and "node" in row for row in devices):
            builder.devices = [
                (f"{builder.origin}, devices[{at}]", {"arc": row.get("link"), **row})
                for at, row in enumerate(devices)
            ]
        self._take_demands(graph.get("demands"), spot)
        if self.ids_name_arcs:
            builder.note_if_never_reversed()
            builder.name_arcs_by_ids(self.ids, self.id_header)
        for key, role in _GRAPH_ENDS.items():
            if (named := graph.get(key)) is not None:
                several = isinstance(named, list | set | frozenset) or role == "terminal"
                nodes = list(named) if several and hasattr(named, "__iter__") else [named]
                known = chain(builder.nodes, builder.labels.values(), builder.file_ids.values())
                if lenient and set(map(str, nodes)).difference(map(str, known)):
                    builder.note(spot, f"ignored the graph's {key} {shown(named)}, which is not a node.")
                else:
                    builder.add_ends(role, nodes, spot)

    def _take_demands(self, demands: Any, spot: int | None) -> None:
        """As topohub has them, by source and then by sink, or as a list of rows."""
        if isinstance(demands, Mapping) and all(isinstance(row, Mapping) for row in demands.values()):
            self.builder.demands = [
                (spot, u, v, volume, "") for u, row in demands.items() for v, volume in row.items()
            ]
        elif isinstance(demands, list) and all(isinstance(row, Mapping) for row in demands):
            self.builder.demands = []
            for row in demands:
                u = row.get("from", row.get("source"))
                v = row.get("to", row.get("target"))
                self.builder.demands.append((spot, u, v, row.get("volume", 1), str(row.get("name", ""))))

    def _meanings_of(self, attributes: Mapping[Any, Any], of_arc: bool) -> _Meanings:
        signature = of_arc, tuple(attributes)
        if signature not in self.meanings:
            options = self.builder.options
            names = self.builder.marked(name for name in attributes if isinstance(name, str))
            columns = columns_of(names, options if of_arc else {})
            columns |= {
                name: Column(None)
                for name in names
                if counts_outages(name, columns[name], [attributes[name]])
            }
            wanted = [*(ARC_ROLES if of_arc else NODE_ROLES), *SERVICE_ROLES]
            if of_arc:
                wanted += ["name", "directed", "parallel"]
            if of_arc and self.ids_name_arcs:
                wanted.append("id")
            headers = by_role({name: column for name, column in columns.items() if column.role in wanted})
            if of_arc:
                roles = {header: role for role, header in headers.items()}
                self.builder.columns |= {name: roles.get(name, "ignored") for name in names}
            unused = [name for name in names if name not in headers.values() and columns[name].role != IGNORE]
            unused = [name for name in unused if name.casefold() not in _DESCRIBING]
            data = {role: columns[headers[role]] for role in DATA_ROLES if role in headers}
            self.builder.check_units(data, None)
            self.meanings[signature] = _Meanings(
                headers, data, {name.casefold(): name for name in names}, unused
            )
        if self.meanings[signature].unused:
            self.records["arc" if of_arc else "node"].append(attributes)
        return self.meanings[signature]


def _fields(attributes: Mapping[Any, Any], meanings: _Meanings) -> Fields:
    if not meanings.data:
        return Fields()
    return read_fields({role: attributes[meanings.headers[role]] for role in meanings.data}, meanings.data)


def _text(value: Any) -> str | None:
    return None if value is None or isinstance(value, list | dict) else str(value).strip() or None
