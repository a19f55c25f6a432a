"""Lines that are drawn in a GIS. formats/gis.md says how they become a network."""

from collections import Counter, defaultdict
from itertools import count
from typing import Any

from streamcut.base import geometry
from streamcut.base.chance import quantity
from streamcut.base.errors import listed, shown
from streamcut.base.options import tables_in
from streamcut.base.spelling import column_flag, flag, option
from streamcut.model.data import Fault
from streamcut.model.network import Island
from streamcut.read import values
from streamcut.read.builder import Builder
from streamcut.read.crs import crs_named
from streamcut.read.fields import Fields, share_of
from streamcut.read.formats import edgelist
from streamcut.read.frames import is_layer
from streamcut.read.gis.ends import astray
from streamcut.read.gis.layers import Layer, layer_of_file, layer_of_frame, numpy, shapely, side_layer
from streamcut.read.source import Source
from streamcut.read.tables.columns import IGNORE, Chosen, Column, column_of, end_pairs, squashed
from streamcut.read.tables.units import KM

# isort: split
# These import the extra's packages, whose absence layers.py has put in plain words.
from streamcut.read.gis import gaps
from streamcut.read.gis.drawing import Drawing
from streamcut.read.gis.ground import Ground
from streamcut.read.gis.joints import Joints, Piece
from streamcut.read.gis.points import Points

SNAP = 0.01  # metres

_WNTR = ("start_node_name", "end_node_name", "initial_status", "check_valve")
_LINE_KINDS = (1, 2, 5)  # Shapely's numbers of a line, a ring and a multi-part line


def read(source: Source, builder: Builder) -> None:
    _Reader(layer_of_file(source, builder, builder.options.get("layer"), "LineString")).read()


def read_frame(frame: Any, builder: Builder) -> None:
    builder.origin = "the GeoDataFrame"
    builder.format = "gis"
    if builder.options.get("layer") is not None:
        raise builder.error(None, f"{option.layer} applies only to reading a file. Drop it.")
    _Reader(layer_of_frame(frame, builder)).read()


def _as_wntr_means(layer: Layer) -> Layer:
    """WNTR's lengths are metres, and its pumps, check valves and pressure valves are one-way."""
    names = {name[:10]: name for name in _WNTR}  # as a shapefile cuts them
    headings = [
        names.get(heading, heading) if type(heading) is str else heading for heading in layer.headings
    ]
    if not {"start_node_name", "end_node_name", "initial_status"} <= set(headings):
        return layer
    cells = []
    for row in layer.cells:
        link = dict(zip(headings, row, strict=True))
        link["initial_status"] = {"open": "true", "active": "true"}.get(
            link["initial_status"].lower(), link["initial_status"]
        )
        one_way = (
            link.get("pump_type")
            or link.get("valve_type") in ("PRV", "PSV")
            or link.get("check_valve") in ("True", "1")
        )
        cells.append([*link.values(), str(bool(one_way))])
    used = {
        name: Chosen(name, Column(IGNORE)) for name in ("check_valve", "link_type", "pump_type", "valve_type")
    }
    headings = [used.get(heading, "length (m)" if heading == "length" else heading) for heading in headings]
    return layer._replace(headings=[*headings, "one way"], cells=cells)


class _Reader:
    """A line is a feature, or one part of it. Each row of the builder's arcs is first a feature's."""

    def __init__(self, layer: Layer) -> None:
        self.layer = _as_wntr_means(layer)
        self.builder = layer.builder
        self.names_ends = bool(end_pairs(self.layer.headings))
        self.lacks_lengths = ""  # why, if the drawing gives none

    def read(self) -> None:
        builder = self.builder
        arcs = self.builder.arcs
        features = self._features()
        if self.names_ends:
            self._check_named_ends(features)
        self._read_columns(features)
        lines, rows = self._lines(self.layer.shapes[features])
        drawing = Drawing(lines, self._ground(shapely.get_coordinates(lines)))
        self._settle_lengths(self._drawn_metres(features, drawing, rows))
        joints = Joints(drawing, self._snap())
        names: dict[int, Any] = {}
        if self.names_ends:
            ends = [end for row in rows for end in (arcs.tails[row], arcs.heads[row])]
            names = {joint: ends[joint] for joint in joints.join_equal(ends)}
        else:
            joints.join_near()
        taken = set(map(str, names.values()))
        tables = {
            "node_data": tables_in(builder.options.get("node_data")),
            "devices": tables_in(builder.options.get("devices"), is_keyed=False),
        }
        layers = {
            (name, at): Points(side_layer(table, builder.beside(option[name])), name, joints, taken)
            for name, own in tables.items()
            for at, table in enumerate(own)
            if is_layer(table)
        }
        if self.names_ends and builder.options.get("snap") is not None and not layers:
            builder.warn(None, f"{option.snap} has no effect, since its columns name each line's ends.")
        pieces = list(joints.pieces())
        for points in layers.values():
            points.name_nodes(names, taken)
        unused = (f"n{number}" for number in count(1) if f"n{number}" not in taken)
        for node in dict.fromkeys(end for piece in pieces for end in (piece.tail, piece.head)):
            names[node] = values.label(str(names[node])) if node in names else next(unused)
            builder.positions[names[node]] = tuple(joints.places[node].tolist())
        serving = [piece for piece in pieces if rows[piece.line] not in builder.out_of_service]
        self._split(pieces, rows, names, shapely.to_wkb(lines, output_dimension=2, byte_order=1))
        arcs_at = self._arcs_at(pieces) if layers else {}
        for (name, at), points in layers.items():
            tables[name][at] = points.table({node: str(text) for node, text in names.items()}, arcs_at)
        builder.placed = tables
        self._check(joints, pieces, serving, names)

    def _features(self) -> list[int]:
        """Those that are lines."""
        shapes = self.layer.shapes
        builder = self.builder
        kinds = numpy.where(shapely.is_empty(shapes), -1, shapely.get_type_id(shapes))
        features = numpy.flatnonzero(numpy.isin(kinds, _LINE_KINDS)).tolist()
        if not features:
            raise builder.error(
                None,
                f"this layer holds no lines. Choose another, with {flag.layer} if it is in the same file.",
            )
        if points := int(numpy.isin(kinds, (0, 4)).sum()):
            builder.note(
                None,
                f"its {points:,} points are no arcs. To use them, give the file to {flag.node_data} or "
                f"{flag.devices} too.",
            )
        if others := (numpy.flatnonzero(~numpy.isin(kinds, (*_LINE_KINDS, 0, 4))) + 1).tolist():
            builder.warn(
                None, f"these features have no line, and were left out: {listed(others)}. Draw them as lines."
            )
        return features

    def _check_named_ends(self, features: list[int]) -> None:
        """Columns such as 'start' and 'end' may hold anything.

        If they do not fit the drawing, that decides.
        """
        layer = self.layer
        pair = end_pairs(self.layer.headings)[0]
        whole = [feature for feature in features if shapely.get_num_geometries(layer.shapes[feature]) == 1]
        if not whole or Chosen in map(type, pair):
            return
        lines = shapely.get_geometry(layer.shapes[whole], 0)
        ends = (map(tuple, shapely.get_coordinates(shapely.get_point(lines, at)).tolist()) for at in (0, -1))
        u, v = map(layer.headings.index, pair)
        wrong = astray(
            [(layer.cells[feature][u], layer.cells[feature][v]) for feature in whole],
            list(zip(*ends, strict=True)),
        )
        if not wrong:
            return
        chosen = column_flag(**dict(zip(("from", "to"), pair, strict=True)))
        fate = (
            f"The names were used. If they are right, give {chosen}. Else give {column_flag(ignore=pair[0])}."
        )
        if 2 * len(wrong) > len(whole) and squashed(pair[0]) in ("start", "origin", "source"):
            self.names_ends = False
            fate = f"The drawing was used. To use the names, give {chosen}."
        self.builder.warn(
            whole[wrong[0]] + 1,
            f"{shown(pair[0])} and {shown(pair[1])} disagree with the drawing, on {len(wrong):,} of "
            f"{len(whole):,} "
            f"lines. {fate}",
        )

    def _drawn_metres(self, features: list[int], drawing: Drawing, rows: list[int]) -> list[float]:
        """By feature. `rows` has the feature's place for each line of the drawing."""
        is_finite = numpy.isfinite(drawing.lengths)
        if not is_finite.all():
            feature = features[rows[is_finite.argmin()]]
            raise self.builder.error(
                feature + 1, "this line is not on the Earth. Check the layer's coordinate system."
            )
        parts, owners = shapely.get_parts(self.layer.shapes[features], return_index=True)
        if self.names_ends and len(parts) > len(features):  # the jumps between a line's parts are no length
            drawn = ~shapely.is_empty(parts)
            lengths = Drawing(parts[drawn], drawing.ground).lengths
            return numpy.bincount(owners[drawn], lengths, len(features)).tolist()
        return numpy.bincount(rows, drawing.lengths, len(features)).tolist()

    def _arcs_at(self, pieces: list[Piece]) -> dict[int, list[tuple[int, str]]]:
        """By node, the line and the name of each arc that ends there."""
        arcs_at = defaultdict(list)
        for piece, arc in zip(pieces, self.builder.arcs.names, strict=True):
            for end in (piece.tail, piece.head):
                arcs_at[end].append((piece.line, str(arc)))
        return arcs_at

    def _read_columns(self, features: list[int]) -> None:
        """As an edge list's. Where they name no ends, each feature gets two of its own for now."""
        layer = self.layer
        headings = list(layer.headings)
        cells = [(feature, layer.cells[feature]) for feature in features]
        if not self.names_ends:
            headings = [Chosen(f"drawn {end}", Column(end)) for end in ("from", "to")] + headings
            cells = [(feature, [f"{feature}a", f"{feature}b", *row]) for feature, row in cells]
        names = [at for at, heading in enumerate(headings) if column_of(heading).role == "name"][:1]
        for at in names:
            given = [row[at] for _, row in cells if row[at]]
            if len(given) > len(set(given)):
                self.builder.note(
                    None, f"several lines have the same {shown(headings[at])}, so it names none."
                )
                headings[at] += " (repeated)"
        edgelist.read_rows(layer.rows(headings, cells), self.builder)
        if len(self.builder.arcs.spots) < len(features):
            raise self.builder.error(
                None, "a line does not name both its ends. Complete it, or remove the columns of the ends."
            )

    def _lines(self, shapes: Any) -> tuple[Any, list[int]]:
        """The lines, and the row of each. Parts that follow each other are one line."""
        several = shapely.get_num_geometries(shapes) > 1
        one_way = self.builder.options.get("directed") or any(self.builder.arcs.one_way)
        merged = shapely.line_merge(shapes[several], directed=bool(one_way))
        shapes[several] = numpy.where(shapely.is_empty(merged), shapes[several], merged)
        if self.names_ends:  # then a feature is one arc, however many parts it is drawn in
            for row in numpy.flatnonzero(shapely.get_num_geometries(shapes) > 1):
                shapes[row] = shapely.linestrings(shapely.get_coordinates(shapes[row]))
        lines, rows = shapely.get_parts(shapes, return_index=True)
        return lines[~shapely.is_empty(lines)], rows[~shapely.is_empty(lines)].tolist()

    def _ground(self, points: Any) -> Ground:
        crs = self.layer.crs
        may_be_degrees = bool((abs(points) <= (360, 90)).all())
        if not numpy.isfinite(points).all():
            raise self.builder.error(None, "a coordinate is not a number. Mend the geometry in your GIS.")
        if crs and (crs.name.lower().startswith("undefined") or (crs.is_geographic and not may_be_degrees)):
            crs = None
        if crs is None and self.builder.options.get("crs"):
            crs = crs_named(self.builder.options["crs"])
        if crs is None:
            mend = f"Name it with {flag.crs}."
            fate = (
                "it may be in degrees or in metres, so the lengths are unknown and only lines that touch are "
                "joined"
            )
            self.lacks_lengths = (
                f"the layer has no coordinate system, so the line has no length. {mend}" * may_be_degrees
            )
            self.builder.warn(
                None,
                f"the layer has no coordinate system: "
                f"{fate if may_be_degrees else 'its units were taken for metres'}. {mend}",
            )
        self.builder.drawn["crs"] = crs.to_string() if crs else ""
        return Ground(crs, points)

    def _snap(self) -> float:
        given = self.builder.options.get("snap")
        if given is not None:
            return quantity(given, option.snap)
        return 0.0 if self.lacks_lengths else SNAP

    def _settle_lengths(self, drawn: list[float]) -> None:
        """A column of lengths outranks the drawing. If it has no unit, the drawing tells which it is."""
        data = self.builder.arcs.data
        stated = [(fields or {}).get("length") for fields in data]
        if "length" in self.builder.doubts and not self.lacks_lengths:
            del self.builder.doubts["length"]
            stated = self._in_km(stated, drawn)
        for row, (length, metres) in enumerate(zip(stated, drawn, strict=True)):
            if length is None:
                length = Fault(self.lacks_lengths) if self.lacks_lengths else metres / 1000
            data[row] = {**(data[row] or {}), "length": length}

    def _in_km(self, stated: list[Any], drawn: list[float]) -> list[Any]:
        """Lengths that have no unit, by the unit that fits the drawing. None for each, if no unit does."""
        builder = self.builder
        heading = next(heading for heading, role in builder.columns.items() if role == "length")
        ratios = sorted(
            metres / 1000 / length
            for length, metres in zip(stated, drawn, strict=True)
            if isinstance(length, float) and length
        )
        # A GIS's own Shape_Length is measured on the map, and not on the ground.
        if heading.casefold().startswith("shape") or not ratios:
            return [None] * len(stated)
        median = ratios[len(ratios) // 2]
        for unit in ("m", "ft", "km", "mi"):
            if 0.8 < median / KM[unit] < 1.05:
                builder.note(None, f"{shown(heading)} has no unit, and is in {unit} to judge by the drawing.")
                return [length * KM[unit] if isinstance(length, float) else length for length in stated]
        builder.doubt(
            "length",
            None,
            f"{shown(heading)} has no unit and does not fit the drawing, so the drawn lengths were used. "
            "Head it as in 'length_m'.",
        )
        return [None] * len(stated)

    def _split(self, pieces: list[Piece], rows: list[int], names: dict[int, Any], courses: Any) -> None:
        """Replace the arcs of the features by those of their pieces."""
        builder = self.builder
        arcs = self.builder.arcs
        arcs.names = list(builder.checked_names())
        owners = [rows[piece.line] for piece in pieces]
        counts = Counter(owners)
        totals = numpy.bincount(owners, [piece.metres for piece in pieces]).tolist()
        arcs.keep(owners)
        builder.out_of_service = {at for at, row in enumerate(owners) if row in builder.out_of_service}
        shares: dict[str, dict[str, float]] = defaultdict(dict)
        lines = {}
        for at, (piece, row) in enumerate(zip(pieces, owners, strict=True)):
            arcs.tails[at] = names[piece.tail]
            arcs.heads[at] = names[piece.head]
            if counts[row] > 1:
                whole = str(arcs.names[at])
                share = max(piece.metres / (totals[row] or 1), 1e-12)
                own = shares[whole]
                arcs.names[at] = f"{whole}/{len(own) + 1}"
                own[str(arcs.names[at])] = share
                arcs.chances[at], arcs.data[at] = share_of(Fields(arcs.chances[at], arcs.data[at]), share)
            lines[arcs.names[at]] = (
                courses[piece.line] if piece.course is None else geometry.line(piece.course.tolist())
            )
        builder.drawn |= {"lines": lines, "pieces": dict(shares)}
        if shares:
            builder.note(
                None,
                f"these lines are split, into arcs named as in {shown(next(iter(shares)) + '/1')}: "
                f"{listed(shares)}.",
            )

    def _check(
        self, joints: Joints, pieces: list[Piece], serving: list[Piece], names: dict[int, Any]
    ) -> None:
        builder = self.builder
        misses = None if self.names_ends or self.lacks_lengths else gaps.near_misses(joints, pieces)
        if misses:
            builder.warn(None, gaps.near_miss_text(joints, misses))
        if islands := gaps.islands(joints, serving, misses):
            builder.drawn["islands"] = tuple(
                Island(frozenset(map(names.__getitem__, nodes)), text) for nodes, text in islands
            )
            builder.note(None, f"the lines form {len(islands):,} pieces that are not joined.")
