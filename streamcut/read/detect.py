"""The table of formats, and how a file's format is found: by its ending, else by its content."""

import re
from typing import NamedTuple

from streamcut.base.errors import check_choice
from streamcut.base.spelling import option
from streamcut.read.foreign import refuse_foreign
from streamcut.read.source import Source


class Format(NamedTuple):
    reader: str  # a module of read.formats
    endings: str
    signature: str = ""  # a pattern that only this format's text holds
    writer: str = ""  # a function of write.networks


FORMATS = {
    "edgelist": Format("edgelist", ".edgelist .txt .csv .tsv", writer="edgelist"),
    "figure": Format("figure", ".figure", writer="figure"),
    "matrix": Format("matrix", ".adj .matrix"),
    "adjlist": Format("adjlist", ".adjlist"),
    "excel": Format("excel", ".xlsx .xlsm .xls"),
    "gis": Format(
        "gis", ".geojson .gpkg .shp", r'\ASQLite format 3|\A\s*\{[^\[]{0,400}"type":\s*"FeatureCollection"'
    ),
    "pandapower": Format("pandapower", "", r'\A\s*\{[^\[]{0,200}"_class":\s*"pandapowerNet"'),
    "power-grid-model": Format(
        "power_grid_model",
        "",
        r'\A\s*\{(?=[^\[]{0,400}"is_batch")|\A\s*\{(?s:.{0,9999}?)"node":\s*\[\s*\{[^}]*"u_rated"',
    ),
    "graphml": Format("graphml", ".graphml .xml", r"\A\s*<(\?xml|!--|!DOCTYPE|(\w+:)?graphml)", "graphml"),
    "json": Format("nodelink", ".json", r'\A\s*[{\[]\s*["{}]', "nodelink"),
    "gml": Format("gml", ".gml", r"^[ \t]*graph\s{0,80}\["),
    "sndlib": Format("sndlib", ".sndlib", r"^\?SNDlib|^[ \t]*(NODES|LINKS)[ \t]*\([ \t]*$"),
    "dimacs": Format("dimacs", ".dimacs .max", r"^[ \t]*p[ \t]+(max|sp|edge|col)[ \t]+\d+[ \t]+\d+"),
    "tntp": Format("tntp", ".tntp", r"^[ \t]*<(NUMBER OF (ZONES|NODES|LINKS)|END OF METADATA)>"),
    "mtx": Format("mtx", ".mtx", r"(?i:\A\s*%%?MatrixMarket)"),
    "relnet": Format("relnet", ".relnet", r"^[ \t]*p[ \t]+g[ \t]*$(?s:.{0,20000}?)^[ \t]*e([ \t]+\S+){3}"),
    "epanet": Format("epanet", ".inp", r"(?i:^[ \t]*\[(TITLE|JUNCTIONS|PIPES|RESERVOIRS)\][ \t]*(;|$))"),
    "opendss": Format("opendss", ".dss", r'(?i:^[ \t]*new[ \t]+"?(object=)?"?(circuit|line)\.)'),
    "matpower": Format("matpower", ".m", r"^[ \t]*(function[ \t]+mpc[ \t]*=|mpc\.(bus|branch)[ \t]*=)"),
    "yaml": Format(
        "yaml",
        ".yaml .yml",
        r"""^[ \t{]*["']?(arcs|edges|nodes)["']?[ \t]*:[ \t]*([\[{&#]|$)|\A\s*(---[ \t]*$|%YAML|\{\s*\w+:)""",
        "yaml",
    ),
}
TABLE = Format("table", "")  # an edge list, a figure or a matrix: its rows will tell
_BY_ENDING = {ending: name for name, format in FORMATS.items() for ending in format.endings.split()}


def named(name: str) -> str:
    """A format's name, from that name or one of its endings."""
    word = str(name).lower().lstrip(".")
    word = _BY_ENDING.get(
        f".{word}", {"node-link": "json", "nodelink": "json", "adjacency": "matrix"}.get(word, word)
    )
    check_choice(option.input_format, word, FORMATS)
    return word


def by_ending(ending: str) -> str | None:
    return _BY_ENDING.get(ending)


def detect(source: Source) -> str | None:
    """None for a table of some kind. An edge list's endings are too common to be believed."""
    if source.is_workbook:
        return "gis" if source.is_zipped_shapefile else "excel"
    refuse_foreign(source)
    name = by_ending(source.ending)
    if name == "json":
        return next(
            (
                format
                for format in ("gis", "pandapower", "power-grid-model")
                if re.search(FORMATS[format].signature, source.head)
            ),
            name,
        )
    if name not in (None, "edgelist", "excel", "mtx"):  # many an .mtx is a bare edge list
        return name
    head = source.head
    return next(
        (
            name
            for name, format in FORMATS.items()
            if format.signature and re.search(format.signature, head, re.M)
        ),
        None,
    )
