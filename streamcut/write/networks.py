"""A network as the text of each format. convert.py reads it back, to find what the format lost."""

import re
from decimal import Context, Decimal
from typing import Any

import attrs

from streamcut.base.amounts import capacity_text
from streamcut.base.chance import from_p
from streamcut.base.errors import require
from streamcut.base.quoting import as_json, guarded, printable, quoted
from streamcut.model.data import Data, Fault
from streamcut.model.network import ARC_ORDER, Network, Node, load_unit
from streamcut.pose.terminals import ends_by_name

_DELIMITERS = {".csv": ",", ".tsv": "\t"}
_PLAIN_CELL = re.compile(r'[^\s"#,;|{%]+')
_PLAIN_YAML = re.compile(r"(?!(?i:null|true|false|yes|no|on|off|y|n)$)[^\W\d][\w.-]*")
_HEADINGS = {
    "rate": "failure_rate",
    "rate_per_km": "failure_rate_per_km",
    "repair": "repair_time",
    "length": "length_km",
    "groups": "srlg",
}
_KEYS = {heading: key for key, heading in _HEADINGS.items()}  # YAML's own, whose units are fixed
_XML_TYPES = {bool: "boolean", float: "double"}


def edgelist(network: Network, ending: str) -> str:
    delimiter = _DELIMITERS.get(ending, " ")

    def cell(value: object) -> str:
        text = printable(value)
        text = guarded(text) if delimiter != " " and not isinstance(value, int) else text
        return text if _PLAIN_CELL.fullmatch(text) else quoted(text)

    arcs = network.arcs
    columns = {"from": [cell(arc.u) for arc in arcs], "to": [cell(arc.v) for arc in arcs]}
    blank = "NA" if delimiter == " " else ""
    if any(arc.p is not None for arc in arcs):
        columns["p"] = [_p_text(arc.p, arc.q) or blank for arc in arcs]
    data = [_data_fields(network.arc_data.get(arc.name)) for arc in arcs]
    for key in dict.fromkeys(key for fields in data for key in fields):
        columns[key] = [cell(fields[key]) if key in fields else blank for fields in data]
    if _has_own_names(network):
        columns["name"] = [cell(arc.name) for arc in arcs]
    if network.directed and not _all_directed(network):
        columns["directed"] = [as_json(arc.directed) for arc in arcs]
    rows = [columns, *zip(*columns.values(), strict=True)]
    comments = _directives(network).splitlines()
    if delimiter != " ":  # one cell, or a spreadsheet would run what follows a comma
        comments = [quoted(line) if re.search('[,;"]', line) else line for line in comments]
    return "".join(line + "\n" for line in comments) + "".join(delimiter.join(row) + "\n" for row in rows)


def figure(network: Network, ending: str) -> str:
    if not (network.sources or network.sinks or network.terminals) and (ends := ends_by_name(network)):
        network = attrs.evolve(network, sources=ends[:1], sinks=ends[1:])  # numbers replace the names
    ends = (*network.sources, *network.sinks, *network.terminals)
    used = {*ends, *(end for arc in network.arcs for end in (arc.u, arc.v))}
    number: dict[Node, Any] = {node: node for node in network.nodes}
    size = len(number)
    if not any(
        set(number) == set(range(first, first + size)) and {first, first + size - 1} <= used
        for first in (0, 1)
    ):
        number = {node: place for place, node in enumerate(filter(used.__contains__, network.nodes), 1)}
    named = all(re.fullmatch(r"[^\W\d_][\w.-]*", arc.name) for arc in network.arcs)
    rows: list[list[object]] = [[len(number), len(network.arcs)]]
    renumbered: dict[str, Any] = {
        role: tuple(number[node] for node in getattr(network, role))
        for role in ("sources", "sinks", "terminals")
    }
    if len(network.sources) == len(network.sinks) == 1:
        rows.append([number[node] for node in ends])
        renumbered = {"sources": (), "sinks": ()}
    for place, arc in enumerate(network.arcs, 1):
        name = arc.name if named else f"a{place}"
        rows.append([name, number[arc.u], number[arc.v], _p_text(arc.p, arc.q)])
    lines = (" ".join(map(str, row)).rstrip() + "\n" for row in rows)
    return _directives(attrs.evolve(network, **renumbered)) + "".join(lines)


def yaml(network: Network, ending: str) -> str:
    own = _own_fields(network) | {"directed": _all_directed(network)}
    own |= _unit_field(network)
    lines = [f"{key}: {_yaml(value)}" for key, value in own.items()]
    nodes = {node: _node_fields(network, node) for node in network.nodes}
    if any(nodes.values()) or network.nodes != Network(network.arcs).nodes:
        lines += ["nodes:", *(f"  {_yaml(node)}: {_yaml(fields)}" for node, fields in nodes.items())]
    if network.groups:
        lines += [
            "groups:",
            *(f"  {_yaml(name)}: {_yaml(fields)}" for name, fields in _group_fields(network).items()),
        ]
    if network.devices is not None:
        lines += [
            "devices:" if network.devices else "devices: []",
            *(f"  - {_yaml(device)}" for device in _device_fields(network)),
        ]
    if network.demands:
        lines += ["demands:", *(f"  - {_yaml(demand)}" for demand in _demand_fields(network))]
    lines.append("arcs:" if network.arcs else "arcs: []")
    for arc, fields in zip(network.arcs, _arc_fields(network), strict=True):
        short = [arc.u, arc.v, *fields.values()]
        long = {"from": arc.u, "to": arc.v} | fields
        lines.append(f"  - {_yaml(short if fields.keys() <= {'p'} else long)}")
    return "\n".join(lines) + "\n"


def nodelink(network: Network, ending: str) -> str:
    def records(items: list[dict[str, Any]]) -> str:
        return "[\n" + ",\n".join(f"  {as_json(item, spaced=True)}" for item in items) + "\n ]"

    parallel = len({frozenset((arc.u, arc.v)) for arc in network.arcs}) < len(network.arcs)
    arcs = zip(network.arcs, _arc_fields(network), strict=True)
    parts = {
        "directed": as_json(_all_directed(network)),
        "multigraph": as_json(parallel),
        "graph": as_json(
            _own_fields(network)
            | _unit_field(network)
            | ({"groups": _group_fields(network)} if network.groups else {}),
            spaced=True,
        ),
        "nodes": records([{"id": node} | _node_fields(network, node) for node in network.nodes]),
        "edges": records([{"source": arc.u, "target": arc.v} | fields for arc, fields in arcs]),
    }
    if network.devices is not None:
        parts["devices"] = records(_device_fields(network))
    if network.demands:
        parts["demands"] = records(_demand_fields(network))
    return "{\n" + ",\n".join(f' "{key}": {text}' for key, text in parts.items()) + "\n}\n"


def networkx_graph(network: Network) -> Any:
    nx = require("networkx", "plot", "to_networkx")
    is_directed = _all_directed(network)
    pairs = {(arc.u, arc.v) if is_directed else frozenset((arc.u, arc.v)) for arc in network.arcs}
    is_multiple = len(pairs) < len(network.arcs) or any(arc.key is not None for arc in network.arcs)
    graph = getattr(nx, f"{'Multi' if is_multiple else ''}{'Di' if is_directed else ''}Graph")()
    graph.graph.update(_own_fields(network) | _unit_field(network))
    if network.groups:
        graph.graph["groups"] = _group_fields(network)
    if network.devices is not None:
        graph.graph["devices"] = _device_fields(network)
    if network.demands:
        graph.graph["demands"] = _demand_fields(network)
    graph.add_nodes_from((node, _node_fields(network, node)) for node in network.nodes)
    for place, (arc, fields) in enumerate(zip(network.arcs, _arc_fields(network), strict=True)):
        fields |= {"name": arc.name, "from": arc.u, "to": arc.v, ARC_ORDER: place}
        if is_multiple:
            graph.add_edges_from([(arc.u, arc.v, arc.name if arc.key is None else arc.key, fields)])
        else:
            graph.add_edges_from([(arc.u, arc.v, fields)])
    return graph


def graphml(network: Network, ending: str) -> str:
    from xml.etree import ElementTree

    root = ElementTree.Element("graphml", xmlns="http://graphml.graphdrawing.org/xmlns")
    keys: dict[str, dict[str, str]] = {}

    def add(parent: Any, tag: str, attributes: dict[str, object], fields: dict[str, Any]) -> Any:
        element = ElementTree.SubElement(
            parent, tag, {name: printable(text) for name, text in attributes.items()}
        )
        for name, value in fields.items():
            key = f"{tag}_{name}"
            keys[key] = {
                "id": key,
                "for": tag,
                "attr.name": name,
                "attr.type": _xml_type(name, value),
            }
            text = as_json(value) if isinstance(value, list | bool) else printable(value)
            ElementTree.SubElement(element, "data", key=key).text = text
        return element

    direction = "directed" if _all_directed(network) else "undirected"
    graph = add(root, "graph", {"edgedefault": direction}, _own_fields(network) | _unit_field(network))
    for node in network.nodes:
        add(graph, "node", {"id": node}, _node_fields(network, node))
    for arc, fields in zip(network.arcs, _arc_fields(network), strict=True):
        one_way = {"directed": "true"} if fields.pop("directed", False) else {}
        add(graph, "edge", {"source": arc.u, "target": arc.v, **one_way}, fields)
    root[:0] = [ElementTree.Element("key", key) for key in keys.values()]
    ElementTree.indent(root)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + ElementTree.tostring(root, "unicode") + "\n"


def _xml_type(name: str, value: Any) -> str:
    """A capacity may be levels on one arc and a number on another."""
    return "string" if name == "capacity" else _XML_TYPES.get(type(value), "string")


def _all_directed(network: Network) -> bool:
    return network.directed and all(arc.directed for arc in network.arcs)


def _has_own_names(network: Network) -> bool:
    return any(arc.name != f"a{number}" for number, arc in enumerate(network.arcs, 1))


def _chance_field(p: float | None, q: float | None) -> dict[str, float]:
    """p, unless that would lose digits of q."""
    if p is None or q is None:  # an Arc that the caller has made may have only one
        return {key: chance for key, chance in (("p", p), ("q", q)) if chance is not None}
    return {"p": p} if p < 0.5 or from_p(repr(p))[1] == q else {"q": q}


def _p_text(p: float | None, q: float | None) -> str:
    """p, with as many digits as it takes to keep q."""
    field = _chance_field(p, q)
    if "q" in field:
        return f"{Context(prec=399).subtract(1, Decimal(repr(q))):f}"
    return repr(p) if field else ""


def _data_fields(data: Data | None) -> dict[str, Any]:
    """Under headings that every format reads, with their units."""
    spellings: dict[str, Any] = {"groups": ";".join, "capacity": capacity_text}
    return {
        _HEADINGS.get(key, key): spellings[key](value) if key in spellings else value
        for key, value in (data or {}).items()
        if key != "joined" and not isinstance(value, Fault)
    }


def _group_fields(network: Network) -> dict[str, dict[str, Any]]:
    return {
        name: _chance_field(*group.chance or (None, None))
        | _data_fields(group.data)
        | {role: list(members) for role, members in (("arcs", group.arcs), ("nodes", group.nodes)) if members}
        for name, group in network.groups.items()
    }


def _device_fields(network: Network) -> list[dict[str, Any]]:
    return [
        {"arc": arc, "node": node}
        | ({} if name == f"{arc}@{node}" else {"name": name})
        | ({"kind": kind} if kind else {})
        | ({"tie": True} if tie else {})
        | ({} if switching is None else {"switching": switching})
        | _chance_field(*chance or (None, None))
        for name, arc, node, kind, tie, switching, chance in network.devices or ()
    ]


def _demand_fields(network: Network) -> list[dict[str, Any]]:
    return [
        ({"name": name} if name else {}) | {"from": u, "to": v, "volume": volume}
        for u, v, volume, name in network.demands
    ]


def _own_fields(network: Network) -> dict[str, Any]:
    ends = {"source": network.sources, "sink": network.sinks, "terminals": network.terminals}
    fields = {role: nodes[0] if len(nodes) == 1 else list(nodes) for role, nodes in ends.items() if nodes}
    return ({"name": network.name} if network.name else {}) | fields


def _unit_field(network: Network) -> dict[str, str]:
    unit = load_unit(network)
    return {"load_unit": unit} if unit else {}


def _node_fields(network: Network, node: Node) -> dict[str, Any]:
    fields: dict[str, Any] = {"label": network.labels[node]} if node in network.labels else {}
    if node in network.reading.file_ids:  # by which users may name it, and the terminals are inferred
        fields["gml_id"] = network.reading.file_ids[node]
    fields |= zip("xy", network.positions.get(node, ()), strict=False)
    fields |= _data_fields(network.node_data.get(node))
    return fields | _chance_field(*network.node_chances.get(node, (None, None)))


def _arc_fields(network: Network) -> list[dict[str, Any]]:
    named = _has_own_names(network)
    mixed = not _all_directed(network)
    return [
        ({"name": arc.name} if named else {})
        | _chance_field(arc.p, arc.q)
        | _data_fields(network.arc_data.get(arc.name))
        | ({"directed": True} if mixed and arc.directed else {})
        for arc in network.arcs
    ]


def _directives(network: Network) -> str:
    pairs: list[tuple[str, object]] = [("name", network.name)] if network.name else []
    pairs += [("source", node) for node in network.sources] + [("sink", node) for node in network.sinks]
    pairs += [("terminals", node) for node in network.terminals]
    if _all_directed(network):
        pairs.append(("directed", "true"))
    return "".join(f"# {key}: {printable(value)}\n" for key, value in pairs)


def _yaml(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_yaml, value))}]"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_KEYS.get(key, key)}: {_yaml(item)}" for key, item in value.items()) + "}"
    if isinstance(value, float):
        return re.sub(r"^(-?\d+)e", r"\1.0e", repr(value))  # other tools read 1e-20 as text
    if isinstance(value, int):
        return as_json(value)
    return str(value) if _PLAIN_YAML.fullmatch(str(value)) else as_json(str(value))
