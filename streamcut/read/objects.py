"""Networks that are already in Python. Each kind is known by its methods, so no library is imported."""

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import Any

from streamcut.base.errors import StreamcutError, listed, shown
from streamcut.model.network import ARC_ORDER, Node
from streamcut.read import limits
from streamcut.read.attributes import Attributed
from streamcut.read.builder import Builder
from streamcut.read.formats import edgelist, epanet
from streamcut.read.formats.matrix import add_entries
from streamcut.read.frames import is_frame, is_layer, rows_of_frame
from streamcut.read.source import Source
from streamcut.read.tables.header import has_header


def read_object(network: Any, builder: Builder) -> None:
    def has(*names: str) -> bool:
        return all(hasattr(network, name) for name in names)

    kind = type(network).__name__
    if is_layer(network):
        from streamcut.read.formats import gis

        gis.read_frame(network, builder)
    elif is_frame(network):
        _read_frame(network, builder)
    elif isinstance(network, Mapping) and all(is_frame(network.get(name)) for name in ("bus", "line")):
        from streamcut.read.formats import pandapower

        pandapower.read_net(network, builder)
    elif has("to_dss_python") or has("ActiveCircuit", "NumCircuits"):
        from streamcut.read.formats import opendss

        opendss.read_live(network, builder)
    elif has("pipe_name_list", "junction_name_list", "options"):
        _read_water_model(network, builder)
    elif has("pipes", "pumps", "junctions"):
        raise StreamcutError("these are WNTR's layers. Pass its model, or one GeoDataFrame of all the links.")
    elif has("is_multigraph", "is_directed", "edges", "graph"):
        _read_graph(network, builder)
    elif has("vs", "es", "get_edgelist"):
        _read_igraph(network, builder)
    elif has("tocoo", "shape"):
        _read_sparse(network, builder)
    elif has("ndim", "tolist") and network.ndim == 2 and _is_matrix(network):
        _read_dense(network, range(len(network)), builder)
    elif kind.endswith("MultiEdgeView"):
        raise StreamcutError("a multigraph's edges end in keys, not probabilities. Pass the graph itself.")
    elif isinstance(network, list | tuple) and len(network) > 3 and _is_square(network):
        _read_dense(network, range(len(network)), builder)
    elif isinstance(network, Iterable) and not isinstance(network, Mapping | bytes):
        builder.directed = kind.startswith(("Out", "In")) and "Edge" in kind  # a view of a DiGraph
        _read_tuples(network, builder)
    else:
        raise StreamcutError(
            f"{shown(network)} is not a network. Pass a path, a graph, a DataFrame, a matrix or a list of "
            "(u, v, p)."
        )


def _read_water_model(model: Any, builder: Builder) -> None:
    """WNTR writes the model as EPANET's text, so that the two are read alike."""
    import tempfile

    from wntr.epanet import InpFile

    builder.origin = "the model"
    builder.format = "wntr"
    builder.locate = lambda line: ""
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, "model.inp")
        InpFile().write(path, model, units=model.options.hydraulic.inpfile_units, force_coordinates=True)
        epanet.read(Source.open(path), builder)


def _read_frame(frame: Any, builder: Builder) -> None:
    builder.origin = "the DataFrame"
    builder.format = "pandas"
    if list(frame.index) == list(frame.columns) and _is_matrix(frame.to_numpy()):
        _read_dense(frame.to_numpy(), list(frame.index), builder)
        return
    rows = rows_of_frame(frame, builder)
    if not has_header(rows):
        if list(frame.columns) != list(range(len(frame.columns))):
            raise builder.error(
                None, f"name two of its columns 'from' and 'to'. It has {listed(frame.columns)}."
            )
        rows.drop_first(1)
    edgelist.read_rows(rows, builder)
    own = {
        str(value): value
        for name in frame.select_dtypes(exclude="number")
        for value in frame[name]
        if isinstance(value, str | tuple)
    }
    for ends in (builder.arcs.tails, builder.arcs.heads):  # the nodes are the frame's own objects
        ends[:] = [own.get(str(end), end) for end in ends]


def _is_square(rows: Any) -> bool:
    return all(
        hasattr(row, "__len__") and not isinstance(row, str | Mapping) and len(row) == len(rows)
        for row in rows
    ) and all(isinstance(entry, Real) or hasattr(entry, "dtype") for entry in rows[0])


def _is_matrix(rows: Any) -> bool:
    """A square of two or three rows could be arcs too. As a matrix it has no loops, or only probabilities."""
    if len(rows) < 2 or rows.shape[0] != rows.shape[1] or rows.dtype.kind not in "biuf":
        return False
    return len(rows) > 3 or _looks_adjacent(rows.tolist())


def _looks_adjacent(rows: Sequence[Sequence[Any]]) -> bool:
    return not any(row[at] for at, row in enumerate(rows)) or all(
        0 <= entry <= 1 for row in rows for entry in row
    )


def _read_dense(matrix: Any, nodes: Sequence[Node], builder: Builder) -> None:
    rows = matrix.tolist() if hasattr(matrix, "tolist") else matrix
    _read_entries(
        (((row, column), entry) for row, entries in enumerate(rows) for column, entry in enumerate(entries)),
        nodes,
        builder,
    )


def _read_sparse(matrix: Any, builder: Builder) -> None:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise builder.error(
            None, f"a matrix of shape {matrix.shape} is not square. Pass an adjacency matrix."
        )
    if matrix.shape[0] > limits.MOST_NODES:
        raise limits.too_large(builder.origin, "nodes", limits.MOST_NODES)
    summed = matrix.tocsr().tocoo()
    places = zip(summed.row.tolist(), summed.col.tolist(), strict=True)
    _read_entries(sorted(zip(places, summed.data.tolist(), strict=True)), range(matrix.shape[0]), builder)


def _read_entries(
    entries: Iterable[tuple[tuple[int, int], Any]], nodes: Sequence[Node], builder: Builder
) -> None:
    builder.origin = "the matrix"
    builder.format = "matrix"
    builder.locate = "row {}".format
    for row, node in enumerate(nodes):
        builder.add_node(node, row)
    marked = {}
    for at, entry in entries:
        if not isinstance(entry, Real) or not math.isfinite(entry):
            raise builder.error(at[0], f"{shown(entry)} is not a number. Write 0 where there is no arc.")
        if entry:
            marked[at] = entry * 1  # True is 1
    add_entries(marked, nodes, lambda row, _: row, builder)


def _read_igraph(graph: Any, builder: Builder) -> None:
    builder.origin = "the graph"
    builder.format = "igraph"
    builder.directed = graph.is_directed()
    builder.locate = lambda spot: f"edge {spot}" if spot >= 0 else f"vertex {~spot}"
    names = graph.vs["name"] if "name" in graph.vs.attributes() else []
    nodes = names if len(set(names) - {None}) == graph.vcount() else range(graph.vcount())
    builder.file_ids = {name: index for index, name in enumerate(names)} if nodes is names else {}
    attributed = Attributed(builder, ids_name_arcs=False)

    def known(element: Any) -> dict[str, Any]:  # igraph fills the gaps of numbers with NaN
        return {key: value for key, value in element.attributes().items() if value == value}

    for vertex in graph.vs:
        attributed.add_node(nodes[vertex.index], known(vertex), ~vertex.index)
    for edge in graph.es:
        attributed.add_arc(nodes[edge.source], nodes[edge.target], known(edge), edge.index)
    attributed.finish({key: graph[key] for key in graph.attributes()})


def _read_graph(graph: Any, builder: Builder) -> None:
    builder.origin = "the graph"
    builder.format = "networkx"
    builder.directed = graph.is_directed()
    nodes = list(graph.nodes(data=True))
    edges = list(graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True))
    if any(ARC_ORDER in edge[-1] for edge in edges):
        edges.sort(key=lambda edge: _place_of(edge[-1]))
        edges = [_as_it_was(edge, graph.is_directed()) for edge in edges]
    builder.locate = lambda spot: (
        f"edge {shown(edges[spot][:-1])}" if spot >= 0 else f"node {shown(nodes[~spot][0])}"
    )
    attributed = Attributed(builder, ids_name_arcs=False)
    attributed.is_unordered = not builder.directed
    for index, (node, attributes) in enumerate(nodes):
        attributed.add_node(node, attributes, ~index)
    for index, edge in enumerate(edges):
        attributed.add_arc(edge[0], edge[1], edge[-1], index)
    if graph.is_multigraph():
        builder.arcs.keys = [edge[2] for edge in edges]
    attributed.finish(graph.graph, lenient=False)


def _place_of(attributes: Mapping[Any, Any]) -> float:
    """Edges that were added after `to_networkx` come last."""
    place = attributes.get(ARC_ORDER)
    return place if isinstance(place, int) else math.inf


def _as_it_was(edge: tuple[Any, ...], is_directed: bool) -> tuple[Any, ...]:
    """An edge of `to_networkx`, with its ends in their order, and without a key that is only its name."""
    u, v, *key, attributes = edge
    if ARC_ORDER not in attributes:
        return edge
    if not is_directed and (attributes.get("to"), attributes.get("from")) == (u, v):
        u, v = v, u
    if key and key == [attributes.get("name")]:
        key = [None]
    return u, v, *key, attributes


def _read_tuples(arcs: Iterable[Any], builder: Builder) -> None:
    builder.locate = "item {}".format
    attributed = Attributed(builder, ids_name_arcs=False)
    first: list[Any] = []
    only_keys = True
    for number, arc in enumerate(arcs, 1):
        try:
            u, v, *rest = [] if isinstance(arc, str | bytes | Mapping) else arc
            hash((u, v))
            (extra,) = rest or [{}]
        except (TypeError, ValueError):
            raise builder.error(number, f"{shown(arc)} is not an arc. Write (u, v) or (u, v, p).") from None
        if number < 5:
            first.append((u, v, *rest))
        only_keys = only_keys and type(extra) is int
        attributed.add_arc(u, v, extra if isinstance(extra, Mapping) else {"p": extra}, number)
    attributed.finish_arcs()
    numbers = all(isinstance(entry, Real) for arc in first for entry in arc)
    if len(first) == 3 and numbers and _is_square(first) and _looks_adjacent(first):
        builder.warn(None, "read as three arcs (u, v, p). If it is an adjacency matrix, pass a NumPy array.")
    elif only_keys and (0, 1) in builder.arcs.chances:
        builder.warn(
            None,
            "the third items, all 0 or 1, were read as probabilities. If they are a multigraph's keys, pass "
            "the graph itself.",
        )
