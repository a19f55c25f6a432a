"""The one way in: from whatever the user has, to a `Network` and then a `Problem`."""

import gc
import importlib
import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypedDict, Unpack

import attrs

from streamcut.model.errors import StreamcutError, shown, warn_of
from streamcut.model.network import Network
from streamcut.model.problem import Problem, pose
from streamcut.read import builtin, detect
from streamcut.read.builder import Builder, ReadOptions
from streamcut.read.size import check_size
from streamcut.read.source import Source


class ReadKeywords(TypedDict, total=False):
    input_format: str | None
    encoding: str | None
    directed: bool | None
    p_column: str | None
    q_column: str | None
    sheet: str | None
    merge_opposite: bool


class ModelOptions(ReadKeywords, total=False):
    terminals: Any
    all_terminal: bool
    p: float | str | None
    default_p: float | str | None
    node_p: float | str | None
    failing: str | None


def read_network(network: Any, **options: Unpack[ReadKeywords]) -> Network:
    """Read a path, `-` for standard input, a `bench:` name, a graph, a table, a matrix or tuples.

    What was guessed or ignored is in the result's `notes`. formats/README.md describes the formats.

    >>> read_network("bench:fig1")
    <Network 'fig1': 7 nodes, 12 arcs>
    """
    read = read_quietly(network, **options)
    warn_of(() if isinstance(network, Network) else read.notes)
    return read


def read_quietly(network: Any, **options: Unpack[ReadKeywords]) -> Network:
    chosen = ReadOptions(**options)
    if chosen.p_column and chosen.q_column:
        raise StreamcutError("give only one of --p-column and --q-column.")
    with collector_paused():
        if isinstance(network, Network):
            return _adjusted(network, chosen)
        path = os.fspath(network) if isinstance(network, str | os.PathLike) else None
        if path is not None and not path.startswith(builtin.PREFIX):
            return read_source(Source.open(path, chosen.encoding), chosen)
        _refuse(chosen, "a file", "input_format", "encoding", "sheet")
        builder = Builder(path or "the network", chosen, "builtin" if path else "python")
        if path:
            builtin.build(path.removeprefix(builtin.PREFIX), builder)
        else:
            from streamcut.read.objects import read_object

            read_object(network, builder)
        return builder.finish()


def load_problem(
    network: Any, source: Any = None, sink: Any = None, **model: Unpack[ModelOptions]
) -> Problem:
    if isinstance(network, Problem):
        return network
    options: dict[str, Any] = dict(model)
    for name in options.keys() - ModelOptions.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {name!r}")
    reading = {name: options.pop(name) for name in ReadKeywords.__annotations__ if name in options}
    with collector_paused():
        problem = pose(read_network(network, **reading), source, sink, **options)
    warn_of(problem.notes)
    return problem


@contextmanager
def collector_paused() -> Iterator[None]:
    """Reading makes millions of objects and no cycles; looking for cycles would double its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def read_source(source: Source, options: ReadOptions) -> Network:
    name = detect.named(options.input_format) if options.input_format else detect.detect(source)
    if name == "excel":
        _refuse(options, "text", "encoding")
    else:
        _refuse(options, "a workbook", "sheet")
    builder = Builder(source.origin, options, name or "edgelist")
    builder.notes, builder.files = source.notes, source.files
    check_size(source, name)
    reader = (detect.FORMATS[name] if name else detect.TABLE).reader
    importlib.import_module(f"streamcut.read.formats.{reader}").read(source, builder)
    return builder.finish()


def _refuse(options: ReadOptions, needed: str, *names: str) -> None:
    for name in names:
        if getattr(options, name):
            raise StreamcutError(f"--{name.replace('_', '-')} applies only to reading {needed}. Drop it.")


def _adjusted(network: Network, options: ReadOptions) -> Network:
    """Check a Network, which the caller may have made, and set its direction if asked."""
    _refuse(options, "a file", "input_format", "encoding", "sheet", "p_column", "q_column", "merge_opposite")
    names: set[str] = set()
    nodes = set(network.nodes)
    for arc in network.arcs:
        if not isinstance(arc.name, str) or arc.name in names or arc.u not in nodes or arc.v not in nodes:
            raise StreamcutError(
                f"arc {shown(arc.name)}: give it a name of its own, and ends among the nodes."
            )
        names.add(arc.name)
    if options.directed is None:
        return network
    return attrs.evolve(network, arcs=[attrs.evolve(arc, directed=options.directed) for arc in network.arcs])
