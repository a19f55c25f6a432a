"""A table of results as a GIS layer, with the network's own geometry and coordinate system."""

import io
import math
import warnings
from collections.abc import Sequence
from typing import Any

import numpy
import pyogrio.raw
import pyproj
import shapely

from streamcut.base import geometry
from streamcut.model.network import Network, Node
from streamcut.write.books import list_text
from streamcut.write.tables import Place, Table

_KINDS = {
    geometry.POINT: "Point",
    geometry.LINE: "LineString",
    geometry.POINTS: "MultiPoint",
    geometry.LINES: "MultiLineString",
}


def as_layer(table: Table, network: Network, format: str) -> bytes:
    shapes = _shapes(table.places, network)
    crs = crs_of(network)
    if format == "geojson" and crs and not pyproj.CRS(crs).to_authority(min_confidence=100):
        # GeoJSON can name only a registered system.
        move = pyproj.Transformer.from_crs(crs, geometry.WGS84, always_xy=True).transform
        moved = shapely.transform(
            shapely.from_wkb(shapes), lambda points: numpy.column_stack(move(*points.T))
        )
        shapes = list(shapely.to_wkb(moved, byte_order=1))
        crs = geometry.WGS84
    kinds = {geometry.kind_of(shape) for shape in shapes if shape}
    columns = table.typed_columns()
    arrays = [_array(kind, cells) for kind, cells in columns.values()]
    file = io.BytesIO()
    with warnings.catch_warnings(action="ignore"):  # of a missing coordinate system
        pyogrio.raw.write(
            file,
            numpy.array(shapes, dtype=object),
            [values for values, _ in arrays],
            list(columns),
            [gaps for _, gaps in arrays],
            layer=table.title,
            driver="GPKG" if format == "gpkg" else "GeoJSON",
            geometry_type=_KINDS.get(kinds.pop(), "Unknown") if len(kinds) == 1 else "Unknown",
            crs=crs or None,
        )
    return file.getvalue()


def crs_of(network: Network) -> str:
    data = network.node_data
    angles = (
        (data.get(node, {}).get("longitude"), data.get(node, {}).get("latitude"))
        for node in network.positions
    )
    if network.reading.crs:
        return network.reading.crs
    positions_are_degrees = data and list(angles) == list(network.positions.values())
    return geometry.WGS84 if positions_are_degrees else ""


def _shapes(places: Sequence[Place], network: Network) -> list[bytes | None]:
    """A row's lines or, if it has none, its points. If any row has several lines, each is a multi-line."""
    ends = {arc.name: (arc.u, arc.v) for arc in network.arcs}
    positions = network.positions

    def straight(link: tuple[Node, Node] | None) -> bytes | None:
        return (
            geometry.line([positions[end] for end in link])
            if link and all(end in positions for end in link)
            else None
        )

    parts = []
    for arcs, nodes, link in places:
        lines = [straight(link), *(network.reading.lines.get(arc) or straight(ends.get(arc)) for arc in arcs)]
        parts.append(
            list(filter(None, lines))
            or [geometry.point(*positions[node]) for node in nodes if node in positions]
        )
    if any(len(shapes) > 1 for shapes in parts):
        return [geometry.several(shapes) if shapes else None for shapes in parts]
    return [shapes[0] if shapes else None for shapes in parts]


def _array(kind: type, cells: list[Any]) -> tuple[Any, Any]:
    """The values, and which of them are null. So is an infinite one, which JSON cannot hold."""
    if kind in (tuple, str):
        return numpy.array(
            [list_text(cell) if isinstance(cell, tuple) else cell for cell in cells], dtype=object
        ), None
    gaps = [cell is None or cell == math.inf for cell in cells]
    return numpy.array(
        [0 if gap else cell for cell, gap in zip(cells, gaps, strict=True)], kind
    ), numpy.array(gaps, bool)
