"""Nodes and arcs that come with named attributes, as graph tools keep them."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from streamcut.io import values
from streamcut.io.builder import Builder
from streamcut.io.columns import CHANCE_ROLES, by_role, chance_in, columns_of
from streamcut.model.chance import Chance
from streamcut.model.errors import StreamcutError, shown
from streamcut.model.network import Node

_COORDINATES = (("longitude", "latitude"), ("lon", "lat"), ("x", "y"))
_GRAPH_ENDS = {"source": "source", "sink": "sink", "target": "sink", "terminals": "terminal"}


class _Layout(NamedTuple):
    """What a set of attribute names means. Most files have only a few such sets."""

    headers: dict[str, str]  # by role
    units: dict[str, str]  # by role, for each that bears on the chance
    folded: dict[str, str]  # each name, by its lower case


class Attributed:
    def __init__(self, builder: Builder, ids_name_arcs: bool = True) -> None:
        self.builder = builder
        self.ids_name_arcs = ids_name_arcs
        self.layouts: dict[tuple[bool, tuple[Any, ...]], _Layout] = {}
        self.ids: list[str | None] = []
        self.id_header = "id"

    def add_node(self, node: Node, attributes: Mapping[Any, Any], spot: int) -> None:
        builder = self.builder
        builder.add_node(node, spot)
        if not attributes:
            return
        with builder.at(spot):
            layout = self._layout(attributes, of_arc=False)
            if chance := _chance(attributes, layout):
                builder.node_chances[node] = chance
        known = {name: attributes[key] for name, key in layout.folded.items()}
        text = _text(known.get("label")) or _text(known.get("name"))
        if text and text != str(node):
            builder.labels[node] = text
        pairs = [(known[x], known[y]) for x, y in _COORDINATES if x in known and y in known]
        point = pairs[0] if pairs else known.get("pos")
        point = point.split(",") if isinstance(point, str) else point
        if hasattr(point, "__len__") and len(point) == 2 and (position := values.position(*point)):  # type: ignore
            builder.positions[node] = position

    def add_arc(
        self, u: Node, v: Node, attributes: Mapping[Any, Any], spot: int, one_way: bool | None = None
    ) -> None:
        try:
            layout = self._layout(attributes, of_arc=True)
            chance = _chance(attributes, layout)
            found = {role: _text(attributes[key]) for role, key in layout.headers.items()}
            if found.get("directed"):
                one_way = values.flag(found["directed"], "directed")
        except StreamcutError as error:
            raise self.builder.error(spot, error) from None
        self.builder.add_arc(u, v, spot, found.get("name"), chance, one_way)
        self.ids.append(found.get("id"))
        self.id_header = layout.headers.get("id", self.id_header)

    def finish(self, graph: Mapping[Any, Any], spot: int | None = None, lenient: bool = True) -> None:
        """Take the graph's own attributes. If lenient, a `source` that is no node is taken for a credit."""
        builder = self.builder
        builder.name = (
            _text(graph.get("name")) or _text(graph.get("label")) or _text(graph.get("Network")) or ""
        )
        if self.ids_name_arcs:
            builder.name_arcs_by_ids(self.ids, self.id_header)
        known = {str(name) for name in (*builder.nodes, *builder.labels.values(), *builder.file_ids.values())}
        for key, role in _GRAPH_ENDS.items():
            if (named := graph.get(key)) is not None:
                several = isinstance(named, list | set | frozenset) or role == "terminal"
                nodes = list(named) if several and hasattr(named, "__iter__") else [named]
                if lenient and not known.issuperset(map(str, nodes)):
                    builder.note(spot, f"ignored the graph's {key} {shown(named)}, which is not a node.")
                else:
                    builder.add_ends(role, nodes, spot)

    def _layout(self, attributes: Mapping[Any, Any], of_arc: bool) -> _Layout:
        signature = of_arc, tuple(attributes)
        if signature not in self.layouts:
            options = self.builder.options
            names = [name for name in attributes if isinstance(name, str)]
            columns = columns_of(names, *((options.p_column, options.q_column) if of_arc else (None, None)))
            wanted = (
                (*CHANCE_ROLES, "name", "directed", *(["id"] * self.ids_name_arcs))
                if of_arc
                else CHANCE_ROLES
            )
            headers = by_role({name: column for name, column in columns.items() if column.role in wanted})
            if of_arc:
                roles = {header: role for role, header in headers.items()}
                self.builder.columns |= {name: roles.get(name, "ignored") for name in names}
            units = {role: columns[headers[role]].unit for role in CHANCE_ROLES if role in headers}
            self.layouts[signature] = _Layout(headers, units, {name.casefold(): name for name in names})
        return self.layouts[signature]


def _chance(attributes: Mapping[Any, Any], layout: _Layout) -> Chance | None:
    given = {role: attributes[layout.headers[role]] for role in layout.units}
    given = {
        role: value
        for role, value in given.items()
        if not (isinstance(value, str) and value in values.BLANKS)
    }
    return chance_in(given, layout.units) if given else None


def _text(value: Any) -> str | None:
    return None if value is None or isinstance(value, list | dict) else str(value).strip() or None
