"""Chooses the format of a table of results, and writes it."""

from streamcut.base.errors import StreamcutError, require
from streamcut.base.listener import Listener
from streamcut.base.notes import warning
from streamcut.base.spelling import flag
from streamcut.model.network import Network
from streamcut.write.layout import doubts_on_the_ending, format_of
from streamcut.write.output import check_writable, ending_of, write_bytes
from streamcut.write.tables import Table
from streamcut.write.texts import TEXTS

# By format: the module that it needs, that module's extra, and the format's name.
_EXTRAS = {
    "xlsx": ("openpyxl", "excel", "a workbook"),
    "parquet": ("pyarrow", "parquet", "Parquet"),
    "geojson": ("pyogrio", "gis", "GeoJSON"),
    "gpkg": ("pyogrio", "gis", "a GeoPackage"),
}
ENDINGS = {"text": ".txt"} | {name: f".{name}" for name in (*TEXTS, *_EXTRAS) if name != "text"}


def table_format(path: str | None, chosen: str | None, network: Network, listener: Listener) -> str:
    """Refuse now what could not be written after the work."""
    format = format_of(path, chosen, ENDINGS, "text")
    network.reading.tell(listener, *doubts_on_the_ending(path, chosen, ENDINGS, format))
    if format in _EXTRAS:
        module, extra, name = _EXTRAS[format]
        require(module, extra, f"Writing {name}")
        if format != "geojson" and (path is None or ending_of(path)[1]):
            raise StreamcutError(f"{name} needs a file of its own, with no .gz. Give -o result.{format}.")
        if extra == "gis" and not (network.positions or network.reading.lines):
            raise StreamcutError(
                f"{network.reading.origin}: it has no coordinates, which {name} needs. Give its nodes' x "
                f"and y with {flag.node_data}, or write .xlsx or .csv."
            )
        if format == "geojson":
            from streamcut.write.layers import crs_of

            text = (
                f"it names no coordinate system, and GeoJSON's coordinates pass for degrees. Give {flag.crs}."
            )
            if not crs_of(network):
                network.reading.tell(listener, warning(text, network.reading.origin))
    check_writable(path, network)
    return format


def write_table(table: Table, path: str | None, format: str, network: Network) -> None:
    if format in TEXTS:
        data = TEXTS[format](table).encode()
    elif format in ("xlsx", "parquet"):
        from streamcut.write.books import as_parquet, as_workbook

        data = as_workbook(table) if format == "xlsx" else as_parquet(table)
    else:
        from streamcut.write.layers import as_layer

        data = as_layer(table, network, format)
    write_bytes(path, data, network)
