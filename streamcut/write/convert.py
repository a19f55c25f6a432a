"""Writes a network in another format, and says what that format did not keep."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import attrs

from streamcut.base.errors import StreamcutError
from streamcut.base.listener import SILENT, Listener
from streamcut.base.notes import refuse_warnings, warning
from streamcut.base.options import ModelOptions
from streamcut.base.spelling import flag, option
from streamcut.model.data import Data
from streamcut.model.network import Network, Node
from streamcut.model.problem import Problem
from streamcut.model.traffic import Limits
from streamcut.model.works import Work
from streamcut.pose.terminals import inferred_ends
from streamcut.pose.works import improved
from streamcut.read import detect
from streamcut.read.load import read_source
from streamcut.read.source import Source
from streamcut.write import networks
from streamcut.write.output import check_writable, ending_of, write_bytes
from streamcut.write.posed import as_posed


def held_options(options: ModelOptions, path: str, listener: Listener) -> ModelOptions:
    """Without those of the question, which no format holds."""
    unheld = [
        option[name]
        for name in (
            "all_sinks",
            "separators",
            "demand",
            "switching",
            "momentary",
            "temporary",
            *Limits._fields,
        )
        if options.get(name)
    ]
    if (failing := options.get("failing")) in ("nodes", "both"):
        unheld.insert(0, f"{flag.failing:{failing}}")
        options = options | {"failing": None}
    notes = [
        warning(f"no format holds {setting}. Give it to the command that reads {path}.") for setting in unheld
    ]
    refuse_warnings(notes if options.get("strict") else ())
    listener.note(*notes)
    return options | {
        "separators": False,
        "demand": None,
        "momentary": None,
        "temporary": None,
        "max_hops": None,
        "max_length": None,
        "max_stretch": None,
    }


def write_posed(problem: Problem, path: str, listener: Listener) -> None:
    doubts = problem.network.reading.doubts_on("length", "capacity", "load")
    problem.noted(listener, *doubts, *problem.components.notes_on_defaults())
    convert(as_posed(problem), path, listener)


def save_improved(problem: Problem, works: Sequence[Work], path: str, listener: Listener) -> None:
    """Write the network with the works carried out, and without the nodes that are down."""
    problem = improved(problem, works)
    down = tuple(problem.network.nodes[node] for node in problem.components.down)
    network = attrs.evolve(problem.network, reading=attrs.evolve(problem.network.reading, idle_nodes=down))
    convert(as_posed(problem.with_components(network=network)), path, listener)


def writer_for(path: str, network: Network) -> str:
    """Refuse now what could not be written after the work."""
    check_writable(path, network)
    name = detect.by_ending(ending_of(path)[0])
    writer = detect.FORMATS[name].writer if name else ""
    if not writer:
        endings = " ".join(format.endings for format in detect.FORMATS.values() if format.writer)
        raise StreamcutError(f"{path}: its ending names no format that can be written. Use one of {endings}")
    return writer


def convert(network: Network, path: str, listener: Listener = SILENT) -> list[str]:
    """Write the format that the ending names. Warn of what reading it back does not give, and return that."""
    data = getattr(networks, writer_for(path, network))(network, ending_of(path)[0]).encode()
    try:
        copy = read_source(Source(path, data), {})
        renamed = _renaming(network, copy)
    except StreamcutError:
        renamed = None
    if renamed is None:
        raise StreamcutError(f"{path}: this format cannot hold the network's nodes. Convert it to .json.")
    if lost := list(_losses(network, copy, renamed)):
        text = f"this format cannot hold {'; '.join(lost)}. YAML and JSON can."
        network.reading.tell(listener, warning(text, path))
    write_bytes(path, data, network)
    return lost


def _renaming(network: Network, copy: Network) -> dict[Node, Node] | None:
    """What each linked node is called in the copy. None if the two are not the same graph."""
    pairs = {
        pair
        for arc, twin in zip(network.arcs, copy.arcs, strict=False)
        for pair in ((arc.u, twin.u), (arc.v, twin.v))
    }
    renamed = dict(pairs)
    same = len(network.arcs) == len(copy.arcs) and len(pairs) == len(renamed) == len(set(renamed.values()))
    return renamed if same else None


def _size(data: Mapping[Any, Data], names: Iterable[Any]) -> int:
    return sum(len(data.get(name, {}).keys() - {"joined"}) for name in names)


def _losses(network: Network, copy: Network, renamed: dict[Node, Node]) -> Iterator[str]:
    def in_copy(nodes: tuple[Node, ...]) -> list[str]:
        return [str(renamed.get(node, node)) for node in nodes]

    def close(one: float | None, other: float | None) -> bool:
        return one is other if one is None or other is None else math.isclose(one, other, rel_tol=1e-14)

    twins = list(zip(network.arcs, copy.arcs, strict=True))
    linked = [renamed[node] for node in network.nodes if node in renamed]
    ends = [(getattr(network, role), getattr(copy, role)) for role in ("sources", "sinks", "terminals")]
    kept = {
        "the nodes' names": all(str(node) == str(twin) for node, twin in renamed.items()),
        "nodes without arcs": len(network.nodes) == len(copy.nodes),
        "the order of the nodes": linked == list(filter(set(linked).__contains__, copy.nodes)),
        "the arcs' names": all(arc.name == twin.name for arc, twin in twins),
        "which arcs are one-way (directed)": all(arc.directed == twin.directed for arc, twin in twins),
        "the arcs' probabilities": all(close(arc.p, twin.p) and close(arc.q, twin.q) for arc, twin in twins),
        "the nodes' probabilities": len(network.node_chances) == len(copy.node_chances),
        "the arcs' rates, lengths or other data": _size(network.arc_data, [arc.name for arc in network.arcs])
        <= _size(copy.arc_data, [arc.name for arc in copy.arcs]),
        "the nodes' loads, supplies or other data": _size(network.node_data, network.nodes)
        <= _size(copy.node_data, copy.nodes),
        "the shared-risk groups": network.groups.keys() <= copy.groups.keys(),
        "the demands": bool(copy.demands) or not network.demands,
        "the demands' limits of hops": not network.reading.most_hops,
        "the devices": (network.devices is None) == (copy.devices is None),
        "the terminals": all(in_copy(own) == list(map(str, twin)) for own, twin in ends if own),
        "the nodes' numbers, by which the terminals are inferred": bool(network.sources and network.sinks)
        or bool(network.terminals)
        or in_copy(inferred_ends(network)) in ([], list(map(str, inferred_ends(copy)))),
        "the nodes' labels": len(network.labels) == len(copy.labels),
        "the nodes' coordinates": len(network.positions) == len(copy.positions),
    }
    return (what for what, is_kept in kept.items() if not is_kept)
