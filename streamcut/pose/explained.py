"""Where each figure of one component or device came from, and what it outranked."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from streamcut.base.errors import StreamcutError, nearest, shown
from streamcut.base.options import Question
from streamcut.base.spelling import option
from streamcut.model.layers import FILE, WAYS_TO_FAIL, Kind, Layer, Origin, flattened
from streamcut.model.network import Device
from streamcut.model.problem import Problem
from streamcut.pose.arcs import ArcNames
from streamcut.pose.described import chance_of_arc
from streamcut.pose.failure_options import option_layer
from streamcut.pose.failures import Failures
from streamcut.pose.terminals import aliases_of


class Source(NamedTuple):
    figure: str  # its key, as formats/data.md has it
    value: Any
    origin: Origin


class Explained(NamedTuple):
    kind: str
    name: Any
    component: int | None  # None if it cannot fail
    figures: list[tuple[Source, list[Source]]]  # each that counts, with those that it has outranked


def explained(problem: Problem, wanted: str, options: Question) -> list[Explained]:
    """All that go by this name, since an arc and a node may share one."""
    network = problem.network
    components = problem.components
    failures = Failures(network, options, [])
    found = []
    number: int | None
    arcs = ArcNames(network)
    for name in arcs.matching(wanted) or arcs.between(wanted):
        if name in components.arc_numbers:
            number = components.arc_numbers[name]
            layers = _of_an_arc(failures, number)
            found.append(
                _explained("arc", name, number if number in components.failing else None, layers, problem)
            )
    text = wanted.removeprefix("[").removesuffix("]")
    for node in [node for node in network.nodes if str(node) == text] or aliases_of(network).get(text, []):
        number = components.node_numbers.get(node)
        layers = failures.layers_of_node(
            node, takes_the_option=number is not None and _is_by_option(problem, node)
        )
        found.append(_explained("node", node, number, layers, problem))
    if wanted in network.groups:
        layers = failures.layers_of_group(wanted, network.groups[wanted])
        found.append(_explained("group", wanted, components.group_numbers.get(wanted), layers, problem))
    found += [
        _of_a_device(device, problem, options) for device in network.devices or () if device.name == wanted
    ]
    if not found:
        names = (*components.names, *network.nodes, *(device.name for device in network.devices or ()))
        hint = nearest(wanted, map(str, names))
        raise StreamcutError(
            f"{option.explain} {shown(wanted)} is no arc, node, group or device.{hint} Correct it."
        )
    return found


def _is_by_option(problem: Problem, node: Any) -> bool:
    """Whether --node-p or --node-rate reached a failing node, which it does unless that is a terminal."""
    sources, sinks = problem.named_ends()
    spared = {*sources, *problem.criterion.terminals, *(() if problem.serves_everyone else sinks)}
    return node not in spared


def _of_an_arc(failures: Failures, number: int) -> list[Layer]:
    network = failures.network
    options = failures.options
    arc = network.arcs[number]
    own = network.layers_of(("arc", arc.name), chance_of_arc(arc), network.arc_data.get(arc.name, {}))
    if number in failures.ideal:
        return list(own)
    if options.every_arc:
        return [*own, options.every_arc]
    layers = failures.layers_of_link(arc, own)
    # A rate that a table outranks is left out of those, since nothing is computed from it.
    if not any(layer.origin.layer == "option" and layer.says_how_often for layer in layers):
        given = {"rate": options.rate, "rate_per_km": options.rate_per_km}
        is_outranked = any(layer.says_how_often for layer in own[1:])
        layers[1:1] = [
            option_layer(key, None, **{key: rate})
            for key, rate in given.items()
            if rate is not None and is_outranked
        ]
    if options.default_p and not failures.rule.failure_of(arc.name, layers).chance:
        layers.append(option_layer("default_p", options.default_p))
    return layers


def _explained(
    kind: Kind, name: Any, component: int | None, layers: Sequence[Layer], problem: Problem
) -> Explained:
    reading = problem.network.reading
    in_the_file = Origin("file", reading.places.get(f"the {kind} {name}", reading.origin))
    sources = [
        source._replace(origin=in_the_file) if source.origin == FILE else source
        for layer in layers
        for source in _sources_in(layer)
    ]
    deciding = flattened(layers).origins.get("failure")
    deciding = in_the_file if deciding == FILE else deciding
    of_failure = [source for source in sources if source.figure in (*WAYS_TO_FAIL, "p")]
    outranked = [source for source in of_failure if source.origin != deciding]
    figures = []
    for source in of_failure:
        if source.origin == deciding:
            figures.append((source, outranked))
            outranked = []
    others = [source for source in sources if source not in of_failure]
    return Explained(kind, name, component, [*figures, *_latest(others)])


def _sources_in(layer: Layer) -> Iterator[Source]:
    # A reader works a chance out of a rate and a repair time, and the file then does not state it.
    if layer.chance and not ("repair" in layer.data and not WAYS_TO_FAIL.isdisjoint(layer.data)):
        yield Source("p", layer.chance[0], layer.origin)
    for key, value in layer.data.items():
        yield Source(key, value, layer.origin)


def _latest(sources: Sequence[Source]) -> list[tuple[Source, list[Source]]]:
    by_figure: dict[str, list[Source]] = {}
    for source in sources:
        by_figure.setdefault(source.figure, []).append(source)
    return [(counting, outranked) for *outranked, counting in by_figure.values()]


def _of_a_device(device: Device, problem: Problem, options: Question) -> Explained:
    reading = problem.network.reading
    sources = []
    if options.get("switching") is not None and not device.trips:
        sources.append(Source("switching", options["switching"], Origin("option", "switching")))
    for place, row in reading.device_rows.get((device.arc, device.node), [(reading.origin, device)]):
        stated = {"arc": row.arc, "node": row.node, "kind": row.kind, "tie": row.tie or None}
        stated |= {"switching": row.switching, "p": row.chance and row.chance[0]}
        sources += [
            Source(key, value, Origin("table", place)) for key, value in stated.items() if value is not None
        ]
    # Where two rows share a place, the automatic kind wins and not the later one.
    sources.sort(key=lambda source: source.figure == "kind" and source.value == device.kind)
    figures = [
        (source, [other for other in outranked if other.value != source.value])
        for source, outranked in _latest(sources)
    ]
    return Explained("device", device.name, None, figures)
