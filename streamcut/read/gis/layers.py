"""A layer of a GIS file, or a GeoDataFrame, as shapes and rows of text."""

import io
import json
import os
import re
import warnings
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from streamcut.base.errors import StreamcutError, listed, nearest, require, shown
from streamcut.base.spelling import flag
from streamcut.read import limits
from streamcut.read.builder import Builder
from streamcut.read.frames import cell_text, rows_of_frame
from streamcut.read.source import Source
from streamcut.read.tables.rows import Rows

numpy, shapely, pyproj = (
    require(name, "gis", "Reading GIS layers") for name in ("numpy", "shapely", "pyproj")
)

# How each format starts. GDAL would open much else, some of which points to other files and hosts.
_SIGNATURES = {"gpkg": rb"SQLite format 3\0", "shp": rb"\0\0\x27\x0a", "geojson": rb"(\xef\xbb\xbf)?\s*\{"}

_PART = re.compile(r"(?i)(^|/)[^./][^/]*\.(shp|shx|dbf|prj|cpg)$")


class Layer(NamedTuple):
    shapes: Any  # an array of Shapely's, with None for a feature that has none
    headings: list[str]
    cells: list[list[str]]  # by feature
    typed: set[str]  # as in Rows
    crs: Any  # pyproj's, or None
    builder: Builder  # a feature's spot is its number, from 1

    def rows(self, headings: Sequence[str], cells: Sequence[tuple[int, list[str]]]) -> Rows:
        rows = Rows(delimiter="\t", typed=self.typed)
        rows.add(self.builder.marked(headings), 0)
        for feature, row in cells:
            rows.add(list(row), feature + 1)
        return rows

    @property
    def table(self) -> tuple[Rows, Builder]:
        return self.rows(self.headings, list(enumerate(self.cells))), self.builder


def layer_of_frame(frame: Any, builder: Builder) -> Layer:
    shapes = [name for name in frame.columns if frame[name].dtype.name == "geometry"]
    rows = rows_of_frame(frame.drop(columns=shapes), builder)
    by_line = dict(zip(rows.lines, rows.cells, strict=True))
    headings = by_line.get(0, [])
    cells = [
        (by_line.get(line, []) + [""] * len(headings))[: len(headings)] for line in range(1, len(frame) + 1)
    ]
    return Layer(
        numpy.array(frame.geometry.array, dtype=object), headings, cells, rows.typed, frame.crs, builder
    )


def side_layer(table: Any, beside: Builder) -> Layer:
    """The layer that an option names."""
    builder = Builder(beside.origin, {"columns": beside.options.get("columns")}, "")
    builder.chosen = beside.chosen
    if not isinstance(table, str | os.PathLike):
        return layer_of_frame(table, builder)
    path = os.fspath(table)
    name = None
    if not os.path.exists(path) and (chosen := re.fullmatch(r"(?i)(.+\.gpkg)#(.+)", path)):
        path, name = chosen.groups()
    source = Source.open(path, beside.options.get("encoding"))
    builder.origin = source.origin
    builder.files = source.files
    return layer_of_file(source, builder, name, "Point")


def layer_of_file(source: Source, builder: Builder, name: str | None, kind: str) -> Layer:
    """Without a name, the layer of that kind of shape. Names parted by commas are read as one layer."""
    pyogrio = require("pyogrio", "gis", "Reading GIS layers")
    opened = _openable(source, builder)
    builder.locate = lambda feature: f"feature {feature}" if feature else "its columns"
    with _plain_errors(builder):
        known = dict(pyogrio.list_layers(opened).tolist())
        names = _chosen(known, name, kind, builder)
        layers = [
            pyogrio.raw.read(
                opened,
                layer=list(known).index(name),  # GDAL names a nameless layer anew each time
                encoding=source.encoding,
                force_2d=True,
                datetime_as_string=True,
                max_features=limits.MOST_ARCS + 1,
            )
            for name in names
        ]
        shapes = numpy.concatenate(
            [
                [None] * len(fields[0]) if wkb is None else shapely.from_wkb(wkb, on_invalid="ignore")
                for _, _, wkb, fields in layers
            ]
        )
    if len(shapes) > limits.MOST_ARCS:
        raise limits.too_large(builder.origin, "features", limits.MOST_ARCS)
    systems = {meta["crs"] for meta, *_ in layers}
    if len(systems) > 1:
        raise builder.error(
            None, f"the layers {listed(names)} differ in their coordinate systems. Reproject them to one."
        )
    headings = builder.marked(dict.fromkeys(heading for meta, *_ in layers for heading in meta["fields"]))
    cells: list[list[str]] = []
    typed: set[str] = set()
    for meta, _, wkb, fields in layers:
        size = len(fields[0] if wkb is None else wkb)
        columns = {
            heading: _texts(column, typed) for heading, column in zip(meta["fields"], fields, strict=True)
        }
        cells += (
            map(list, zip(*(columns.get(heading, [""] * size) for heading in headings), strict=True))
            if headings
            else [[]] * size
        )
    crs = systems.pop()
    return Layer(shapes, headings, cells, typed, crs and pyproj.CRS(crs), builder)


def _id_of(text: str) -> str:
    """An object in a cell goes by its id. The Open Fibre Data Standard holds a span's ends so."""
    try:
        return cell_text(json.loads(text)["id"])
    except (ValueError, KeyError, RecursionError):
        return text


def _texts(column: Any, typed: set[str]) -> list[str]:
    values = column.astype(str).astype(float).tolist() if column.dtype == "float32" else column.tolist()
    texts = [
        "" if value is None or (isinstance(value, float) and value != value) else cell_text(value)
        for value in values
    ]
    typed.update(texts if column.dtype.kind == "f" else ())
    if column.dtype.kind == "O":
        texts = [_id_of(text) if text[:1] == "{" else text for text in texts]
    return texts


def _shapefiles(source: Source, builder: Builder) -> bytes:
    """An archive of nothing but the shapefiles in this one."""
    packed = io.BytesIO()
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as given, zipfile.ZipFile(packed, "w") as own:
            parts = {
                os.path.basename(entry.filename): entry
                for entry in given.infolist()
                if _PART.search(entry.filename)
            }
            if sum(part.file_size for part in parts.values()) > limits.MOST_BYTES:
                raise limits.too_large(source.origin, "bytes once unpacked", limits.MOST_BYTES)
            for name, part in parts.items():
                data = given.read(part)
                claims_shapes = name.lower().endswith((".shp", ".shx"))
                if not claims_shapes or re.match(_SIGNATURES["shp"], data):
                    own.writestr(name, data)
    except (zipfile.BadZipFile, zlib.error, RuntimeError) as error:
        raise builder.error(
            None, f"not a readable archive ({error}). Unpack it, and give the .shp."
        ) from None
    return packed.getvalue()


def _openable(source: Source, builder: Builder) -> str | bytes:
    if source.is_zipped_shapefile:
        return _shapefiles(source, builder)
    format = next((name for name, start in _SIGNATURES.items() if re.match(start, source.data)), None)
    if format is None or (format == "geojson" and not re.search(rb'"type"\s*:\s*"Feature', source.data)):
        raise builder.error(
            None, "this is no GeoJSON, GeoPackage or shapefile. Save the layer again as one of those."
        )
    if format == "geojson":
        if re.search(rb'(?i)"crs"\s*:\s*\{[^}]*"(href|url|link)"', source.data):
            raise builder.error(
                None, "its coordinate system is a link, which is not followed. Save it with an EPSG code."
            )
        if strays := _no_features(source.text):
            builder.warn(
                None,
                f"these entries of 'features' were left out: {listed(strays)}. Give each its "
                '"type": "Feature", with its shape under "geometry".',
            )
        return source.text.encode()
    if format == "gpkg" and (source.ending != ".gpkg" or source.origin.lower().endswith(".gz")):
        return source.data
    if format == "shp" and not any(
        os.path.exists(os.path.splitext(source.origin)[0] + ending) for ending in (".dbf", ".DBF")
    ):
        builder.warn(
            None, "no .dbf file lies beside it, so it has no columns. Copy all of a shapefile's files."
        )
    return os.path.abspath(source.origin)


def _no_features(text: str) -> list[int]:
    """The entries of a GeoJSON collection that GDAL drops without a word, by their places from 1."""

    def in_brief(record: dict[str, Any]) -> object:
        return True if record.get("type") == "Feature" else record.get("features")

    try:
        entries = json.loads(text, object_hook=in_brief)
    except (ValueError, RecursionError):  # GDAL words that, or gets past it
        return []
    if not isinstance(entries, list):
        return []
    return [place for place, entry in enumerate(entries, 1) if entry is not True]


def _chosen(layers: dict[str, str | None], name: str | None, kind: str, builder: Builder) -> list[str]:
    if name is not None:
        names = [name] if name in layers else [one.strip() for one in str(name).split(",")]
        for wrong in (name for name in names if name not in layers):
            raise builder.error(
                None,
                f"there is no layer {shown(wrong)}.{nearest(wrong, layers)} Choose from {listed(layers)}.",
            )
        return names
    fitting = [name for name, shape in layers.items() if kind in (shape or "")] or list(layers)
    if len(fitting) > 1 and kind == "Point":
        raise builder.error(
            None, f"it has the layers {listed(fitting)}. Choose one, as in {builder.origin}#{fitting[0]}."
        )
    if len(fitting) > 1:
        builder.warn(
            None,
            f"read the layer {shown(fitting[0])}, and not {listed(fitting[1:])}. Choose one, or several "
            f"parted by commas, with {flag.layer}.",
        )
    return fitting[:1]


@contextmanager
def _plain_errors(builder: Builder) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except StreamcutError:
        raise
    except (RuntimeError, ValueError, IndexError) as error:
        reason = re.sub(r"/vsimem/\S+|It might help.*", "", str(error))[:200].strip()
        raise builder.error(None, f"not a readable layer ({reason}). Save it again from your GIS.") from None
