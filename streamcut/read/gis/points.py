"""Layers of points beside drawn lines. Each point finds its node, and the layer becomes a plain table."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy
import pyproj
import shapely

from streamcut.base.errors import listed, shown
from streamcut.read import devices
from streamcut.read.gis.gaps import snap_for
from streamcut.read.gis.joints import Joints
from streamcut.read.gis.layers import Layer
from streamcut.read.tables.columns import squashed
from streamcut.read.tables.keyed import ReadTable, key_spellings

_NAMES = {
    "node_data": ("name", "id", "uid", "label", "meter", "meterid"),
    "devices": ("name", *devices.SPELLINGS),
}


class Points:
    """`option` is node_data or devices. A point that names a node of the lines' own needs no place."""

    def __init__(self, layer: Layer, option: str, joints: Joints, known: Collection[str]) -> None:
        self.layer = layer
        self.option = option
        self.joints = joints
        words = list(map(squashed, layer.headings))
        names = [word for word in _NAMES[option] if devices.SPELLINGS.get(word, "name") == "name"]
        self.node_column, self.arc_column, name_column = (
            next((words.index(word) for word in spellings if word in words), None)
            for spellings in (key_spellings("node"), key_spellings("arc"), names)
        )
        self.key_column = name_column if self.node_column is None else self.node_column
        kinds = shapely.get_type_id(layer.shapes)
        self.features = numpy.flatnonzero((kinds != 1) & (kinds != 5)).tolist()  # one file may hold lines too
        if not self.features:
            raise layer.builder.error(None, "this layer holds no points. Give a layer of points, or a table.")
        self.names = {
            feature: "" if self.key_column is None else layer.cells[feature][self.key_column]
            for feature in self.features
        }
        by_name = option == "node_data" or self.node_column is not None
        drawn = [feature for feature in self.features if not (by_name and self.names[feature] in known)]
        self.joint_of: dict[int, int] = {}
        self.line_of: dict[int, int] = {}  # where a point is nearer to one line than to any other
        if drawn:
            self._place(drawn)

    def _place(self, features: list[int]) -> None:
        joints = self.joints
        builder = self.layer.builder
        drawing = self.joints.drawing
        points = self._coordinates(features)
        every = drawing.contacts(points, joints.snap)
        found = every.nearest(every.point)
        stray = numpy.setdiff1d(numpy.arange(len(points)), found.point)
        if len(stray):
            metres = drawing.nearest(points[stray]).metres
            more = f", and {len(stray) - 1:,} more lie on none" if len(stray) > 1 else ""
            raise builder.error(
                features[stray[0]] + 1,
                f"the point at {drawing.ground.text(points[stray[0]])} lies {metres[0]:.3g} m from the "
                f"nearest line{more}. Move it onto a line, or give {snap_for(metres.max())}.",
            )
        self.joint_of = dict(zip(features, joints.add_points(points, found), strict=True))
        rivals = every.where(
            (every.line != found.line[every.point]) & (every.metres <= found.metres[every.point] + 1e-6)
        )
        self.line_of = dict(zip(features, found.line.tolist(), strict=True))
        self.rivals = {
            features[point]: line
            for point, line in zip(rivals.point.tolist(), rivals.line.tolist(), strict=True)
        }

    def _coordinates(self, features: list[int]) -> Any:
        layer = self.layer
        ground = self.joints.drawing.ground
        shapes = layer.shapes[features]
        for at in numpy.flatnonzero(shapely.get_num_coordinates(shapes) != 1)[:1]:
            raise layer.builder.error(
                features[at] + 1, "this is not one point. Draw it as one, or remove it."
            )
        points = shapely.get_coordinates(shapes)
        crs = None if layer.crs and layer.crs.is_geographic and abs(points[:, 1]).max() > 90 else layer.crs
        if crs and ground.is_on_earth and crs != ground.crs:
            moved = pyproj.Transformer.from_crs(crs, ground.crs, always_xy=True).transform(*points.T.tolist())
            points = numpy.column_stack(moved)
        elif bool(crs) != bool(ground.crs):
            layer.builder.warn(
                None,
                "only one of this layer and the lines has a coordinate system. The two were taken to share "
                "it.",
            )
        for at in numpy.flatnonzero(~numpy.isfinite(ground.scales(points)).all(axis=1))[:1]:
            raise layer.builder.error(
                features[at] + 1, "this point is not on the Earth. Check the layer's coordinate system."
            )
        return points

    def name_nodes(self, names: dict[int, str], taken: set[str]) -> None:
        """Give each node that has no name yet that of its first point, unless another node shares that."""
        wishes = dict.fromkeys(
            (self.joints.node(joint), self.names[feature]) for feature, joint in self.joint_of.items()
        )
        counts = Counter(name for _, name in wishes)
        for node, name in wishes:
            if name and counts[name] == 1 and name not in taken and node not in names:
                names[node] = name
                taken.add(name)
        if shared := [shown(name) for name, count in counts.items() if name and count > 1]:
            self.layer.builder.note(
                None, f"points at several nodes are named {listed(shared)}, so no node is."
            )

    def table(self, names: Mapping[int, str], arcs_at: Mapping[int, Sequence[tuple[int, str]]]) -> ReadTable:
        """`arcs_at` has, by node, the line and the name of each arc that ends there."""
        layer = self.layer
        is_device = self.option == "devices"
        replaced = (self.node_column, self.arc_column) if is_device else (self.key_column,)
        kept = [at for at in range(len(layer.headings)) if at not in replaced]
        rows = []
        unclear = []
        crossing = []
        for feature in self.features:
            cells = layer.cells[feature]
            name = self.names[feature]
            arc = "" if self.arc_column is None else cells[self.arc_column]
            if feature in self.joint_of:
                node = self.joints.node(self.joint_of[feature])
                name = names[node]
                if feature in self.rivals and self.rivals[feature] not in dict(arcs_at[node]):
                    crossing.append(feature)
                if is_device and not arc:
                    arc, is_clear = self._arc_under(feature, arcs_at[node])
                    if not is_clear:
                        unclear.append(feature)
            keys = [name, arc] if is_device else [name]
            rows.append((feature, [*keys, *(cells[at] for at in kept)]))
        self._warn(
            unclear,
            "where three arcs or more meet, and so was put on the last line that ends there. "
            "Name its line in a column 'arc'",
        )
        self._warn(crossing, "where two lines cross, and was put on only one. Move it along the right line")
        headings = ["node", "arc"] if is_device else ["node"]
        headings += [layer.headings[at] for at in kept]
        if len(headings) == 1:  # the points only name their nodes
            headings.append("customers")
        return ReadTable(layer.rows(headings, rows), layer.builder)

    def _arc_under(self, feature: int, arcs: Sequence[tuple[int, str]]) -> tuple[str, bool]:
        """Of the arcs at a device's node the one that it belongs to, and whether the drawing tells that."""
        if len(arcs) < 3:  # either arc parts the same two sides
            return arcs[-1][1], True
        ends = Counter(line for line, _ in arcs)  # a line that runs through the node has two
        if feature not in self.rivals and ends[self.line_of[feature]] <= 1:
            return dict(arcs)[self.line_of[feature]], True
        _, last = max(arcs, key=lambda arc: (ends[arc[0]] == 1, arc[0]))
        return last, False

    def _warn(self, features: list[int], doubt: str) -> None:
        if features:
            more = f", like {len(features) - 1:,} more," if len(features) > 1 else ""
            self.layer.builder.warn(features[0] + 1, f"this point{more} lies {doubt}.")
