"""The one way in: from whatever the user has, to a `Network`."""

import importlib
import os
from typing import Any

import attrs

from streamcut.base.bulk import collector_paused
from streamcut.base.errors import StreamcutError, shown
from streamcut.base.options import ReadOptions, tables_in
from streamcut.base.spelling import flag, option
from streamcut.model.network import Network
from streamcut.read import builtin, detect
from streamcut.read.builder import Builder
from streamcut.read.crs import with_crs
from streamcut.read.cuts.system import LIST_FORMAT
from streamcut.read.size import check_size
from streamcut.read.source import Source

_TABLES = ("arc_data", "node_data", "groups", "devices")


def load_network(network: Any, options: ReadOptions) -> Network:
    """`sheet` is the network's own if that is a workbook, and else that of the tables beside it."""
    tables = {name: _tables_of(name, options) for name in _TABLES}
    has_a_workbook_beside = any(_is_workbook(table) for own in tables.values() for table in own)
    if has_a_workbook_beside and not _is_workbook(network):
        loaded, placed = _load(network, options | {"sheet": None})
    else:
        loaded, placed = _load(network, options)
        options = options | {"sheet": None}
    if loaded.format != "gis" or isinstance(network, Network):
        _refuse(options, "drawn lines", "layer", "snap")
    if options.get("own_devices") and loaded.devices is None:
        if loaded.format in ("pandapower", "opendss"):
            raise StreamcutError(
                f"this network was read without its switches. Give {flag.own_devices} to read_network."
            )
        if not tables["devices"]:
            _refuse(
                options, "a network that has devices, as those of pandapower and OpenDSS do", "own_devices"
            )
    if options.get("capacity") is not None or any(tables.values()):
        loaded = _joined(loaded, tables | placed, options)
    if options.get("crs") is not None:
        loaded = with_crs(loaded, options["crs"])
    if (strict := bool(options.get("strict"))) != loaded.reading.strict:
        loaded = attrs.evolve(loaded, reading=attrs.evolve(loaded.reading, strict=strict))
    return loaded


def _tables_of(name: str, options: ReadOptions) -> list[Any]:
    return tables_in(options.get(name), is_keyed=name != "devices")


def _joined(network: Network, tables: dict[str, list[Any]], options: ReadOptions) -> Network:
    from streamcut.read import joining

    if options.get("capacity") is not None:
        network = joining.join_capacity(network, options)
    for table in tables["arc_data"]:
        network = joining.join_arc_data(network, table, options)
    for table in tables["node_data"]:
        network = joining.join_node_data(network, table, options)
    for table in tables["groups"]:
        network = joining.join_groups(network, table, options)
    if tables["devices"]:
        network = joining.join_devices(network, tables["devices"], options)
    return network


def _is_workbook(given: object) -> bool:
    return isinstance(given, str | os.PathLike) and os.fspath(given).lower().endswith((".xlsx", ".xlsm"))


@collector_paused()  # until the builder is gone, with its millions of objects
def _load(network: Any, chosen: ReadOptions) -> tuple[Network, Any]:
    """The network, and the options whose layers of points have become tables."""
    if chosen.get("p_column") and chosen.get("q_column"):
        raise StreamcutError(f"give only one of {flag.p_column} and {flag.q_column}.")
    if isinstance(network, Network):
        return _adjusted(network, chosen), {}
    path = os.fspath(network) if isinstance(network, str | os.PathLike) else None
    if path is not None and not path.startswith(builtin.PREFIX):
        builder = _read(Source.open(path, chosen.get("encoding")), chosen)
        return builder.finish(), builder.placed
    _refuse(chosen, "a file", "input_format", "encoding", "sheet")
    builder = Builder(path or "the network", chosen, "builtin" if path else "python")
    if path:
        builtin.build(path.removeprefix(builtin.PREFIX), builder)
    else:
        from streamcut.read.objects import read_object

        read_object(network, builder)
    return builder.finish(), builder.placed


def read_source(source: Source, options: ReadOptions) -> Network:
    return _read(source, options).finish()


def _read(source: Source, options: ReadOptions) -> Builder:
    name = (
        detect.named(str(options["input_format"])) if options.get("input_format") else detect.detect(source)
    )
    if name == "excel":
        _refuse(options, "text", "encoding")
    else:
        _refuse(options, "a workbook", "sheet")
    builder = Builder(source.origin, options, name or "edgelist")
    builder.notes = source.notes
    builder.files = source.files
    check_size(source, name)
    reader = (detect.FORMATS[name] if name else detect.TABLE).reader
    importlib.import_module(f"streamcut.read.formats.{reader}").read(source, builder)
    return builder


def _refuse(options: ReadOptions, needed: str, *names: str) -> None:
    for name in names:
        if options.get(name) or (name == "snap" and options.get(name) is not None):
            raise StreamcutError(f"{option[name]} applies only to reading {needed}. Drop it.")


def _adjusted(network: Network, options: ReadOptions) -> Network:
    """Check a Network, which the caller may have made, and set its direction if asked."""
    if network.format == LIST_FORMAT:  # it is our own, and the options are for the list's file
        return network
    _refuse(options, "a file", "input_format", "encoding", "sheet", "p_column", "q_column", "merge_opposite")
    _refuse(options, "a file", "capacity_column")
    names: set[str] = set()
    nodes = set(network.nodes)
    for arc in network.arcs:
        if not isinstance(arc.name, str) or arc.name in names or arc.u not in nodes or arc.v not in nodes:
            raise StreamcutError(
                f"arc {shown(arc.name)}: give it a name of its own, and ends among the nodes."
            )
        names.add(arc.name)
    if options.get("directed") is None:
        return network
    return attrs.evolve(
        network, arcs=[attrs.evolve(arc, directed=bool(options["directed"])) for arc in network.arcs]
    )
