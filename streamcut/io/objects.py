"""Networks that are already in Python: NetworkX graphs, and iterables of tuples."""

from collections.abc import Iterable, Mapping
from typing import Any

from streamcut.io.attributes import Attributed
from streamcut.io.builder import Builder
from streamcut.model.errors import StreamcutError, shown


def read_object(network: Any, builder: Builder) -> None:
    if all(hasattr(network, name) for name in ("is_multigraph", "is_directed", "edges", "graph")):
        _read_graph(network, builder)
    elif type(network).__name__.endswith("MultiEdgeView"):
        raise StreamcutError("a multigraph's edges end in keys, not probabilities. Pass the graph itself.")
    elif isinstance(network, Iterable) and not isinstance(network, Mapping | bytes):
        _read_tuples(network, builder)
    else:
        raise StreamcutError(
            f"{shown(network)} is not a network. Pass a path, a NetworkX graph, or a list of (u, v, p)."
        )


def _read_graph(graph: Any, builder: Builder) -> None:
    builder.origin, builder.format = "the graph", "networkx"
    builder.directed = graph.is_directed()
    nodes = list(graph.nodes(data=True))
    edges = list(graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True))
    builder.locate = lambda spot: (
        f"edge {shown(edges[spot][:-1])}" if spot >= 0 else f"node {shown(nodes[~spot][0])}"
    )
    attributed = Attributed(builder, ids_name_arcs=False)
    for index, (node, attributes) in enumerate(nodes):
        attributed.add_node(node, attributes, ~index)
    for index, edge in enumerate(edges):
        attributed.add_arc(edge[0], edge[1], edge[-1], index)
    if graph.is_multigraph():
        builder.arcs.keys = [edge[2] for edge in edges]
    attributed.finish(graph.graph, lenient=False)


def _read_tuples(arcs: Iterable[Any], builder: Builder) -> None:
    builder.locate = "item {}".format
    attributed = Attributed(builder, ids_name_arcs=False)
    for number, arc in enumerate(arcs, 1):
        try:
            u, v, *rest = [] if isinstance(arc, str | bytes | Mapping) else arc
            hash((u, v))
            (extra,) = rest or [{}]
        except (TypeError, ValueError):
            raise builder.error(number, f"{shown(arc)} is not an arc. Write (u, v) or (u, v, p).") from None
        attributed.add_arc(u, v, extra if isinstance(extra, Mapping) else {"p": extra}, number)
