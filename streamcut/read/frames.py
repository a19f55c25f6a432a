"""A DataFrame as rows of text. It is known by its methods, so pandas is never imported."""

import os
import re
from typing import Any

from streamcut.read.builder import Builder
from streamcut.read.tables.rows import Rows


def is_frame(table: Any) -> bool:
    return all(hasattr(type(table), name) for name in ("columns", "itertuples", "isna"))


def is_layer(table: Any) -> bool:
    """Whether it is a GeoDataFrame, or the path of a GIS file, perhaps with `#LAYER` after it."""
    if isinstance(table, str | os.PathLike):
        return bool(re.search(r"(?i)\.(geojson(\.gz)?|shp|zip|gpkg(#.+)?)$", os.fspath(table)))
    return is_frame(table) and getattr(table, "active_geometry_name", None) is not None


def cell_text(value: Any) -> str:
    """pandas makes floats of a column of whole numbers that has a gap."""
    return str(int(value) if isinstance(value, float) and value.is_integer() else value).strip()


def rows_of_frame(frame: Any, builder: Builder) -> Rows:
    """The rows that its CSV would have."""
    builder.locate = lambda row: f"row {row}" if row else "its columns"
    frame = (
        frame.reset_index()
        if any(frame.index.names) and not set(frame.index.names) & set(frame.columns)
        else frame
    )
    rows = Rows(delimiter="\t")
    rows.add(builder.marked(map(str, frame.columns)), 0)
    cells = zip(frame.itertuples(index=False), frame.isna().itertuples(index=False), strict=True)
    for number, (values, gaps) in enumerate(cells, 1):
        rows.typed.update(cell_text(value) for value in values if isinstance(value, float))
        rows.add(["" if gap else cell_text(value) for value, gap in zip(values, gaps, strict=True)], number)
    return rows
