"""From a network and the options of the question to a `Problem`."""

from collections.abc import Iterator, Mapping
from typing import Any

import attrs

from streamcut.model.chance import Chance, from_fields, from_p
from streamcut.model.data import Data, lack_of
from streamcut.model.errors import WARNING, NoTerminalsError, StreamcutError, check_choice, listed, shown
from streamcut.model.network import Arc, Network, Node
from streamcut.model.options import Question
from streamcut.model.problem import Problem
from streamcut.model.spelling import spelt
from streamcut.model.terminals import choose_ends, choose_joined

FAILING = ("arcs", "nodes", "both")


def _warn_of_lack(data: Mapping[Any, Data], kind: str, fate: str, origin: str, notes: list[str]) -> None:
    lacks = {name: lack for name, one in data.items() if (lack := lack_of(one, f"{kind} {name}"))}
    if lacks:
        notes.append(f"{origin}{WARNING}{kind} {listed(lacks)} {fate}. See {next(iter(lacks.values()))}")


def pose(network: Network, source: Any, sink: Any, options: Question, need_terminals: bool = True) -> Problem:
    """Check the question, and put it to the network. If terminals are not needed, there may be none."""
    notes: list[str] = []
    terminals, all_terminal, failing = (
        options.get("terminals"),
        options.get("all_terminal", False),
        options.get("failing"),
    )
    has_ends = source is not None or sink is not None
    if has_ends + (terminals is not None) + bool(all_terminal) > 1:
        raise StreamcutError("give only one of --source with --sink, --terminals, or --all-terminal.")
    joined: tuple[Node, ...] = ()
    if all_terminal or terminals is not None or (network.terminals and not has_ends):
        joined = choose_joined(network, terminals, all_terminal, notes)
        sources, sinks = joined[:1], joined[1:]
    else:
        try:
            sources, sinks = choose_ends(network, source, sink, notes)
        except NoTerminalsError:
            if need_terminals or has_ends:
                raise
            sources = sinks = ()

    if failing is not None:
        check_choice("--failing", failing, FAILING)
    arc_chances = _arc_chances(network, options.get("p"), options.get("default_p"), failing, notes)
    node_chances = _node_chances(network, {*sources, *sinks}, options.get("node_p"), failing, notes)
    index = {node: number for number, node in enumerate(network.nodes)}
    problem = Problem(
        network,
        sources=tuple(index[node] for node in sources),
        sinks=tuple(index[node] for node in sinks),
        terminals=joined,
        arcs_fail=failing != "nodes",
        failing_nodes=tuple(index[node] for node in node_chances),
        chances=[*arc_chances, *node_chances.values()],
        notes=tuple(map(spelt, notes)),
    )
    doubts = tuple(f"{network.reading.origin}{WARNING}{spelt(doubt)}" for doubt in _doubts(problem, failing))
    return attrs.evolve(problem, notes=problem.notes + doubts) if doubts else problem


def _doubts(problem: Problem, failing: str | None) -> Iterator[str]:
    """Signs that this is not the question that the user meant."""
    if failing == "nodes" and not problem.failing_nodes:
        yield (
            "only nodes fail, and a terminal does not, so this question leaves nothing to fail. Name fewer "
            "terminals."
        )
    if problem.sources and problem.network.directed and problem.apart:
        two_way = [attrs.evolve(arc, directed=False) for arc in problem.network.arcs]
        if not attrs.evolve(problem, network=attrs.evolve(problem.network, arcs=two_way)).apart:
            yield "only the arcs' direction parts the terminals. If they are two-way, give --undirected."


def _arc_chances(
    network: Network, p: Any, default_p: Any, failing: str | None, notes: list[str]
) -> list[Chance | None]:
    every = None if p is None else from_p(p, "--p")
    default = None if default_p is None else from_p(default_p, "--default-p")
    if failing == "nodes":
        if every or default:
            notes.append("arcs do not fail under --failing nodes, so their probability has no effect.")
        return [(1.0, 0.0)] * len(network.arcs)
    if every:
        if default:
            notes.append("--p sets every arc, so --default-p has no effect.")
        return [every] * len(network.arcs)
    if default and network.reading.unusable_column:
        raise StreamcutError(network.reading.unusable_column)
    own = list(map(_own_chance, network.arcs))
    if default and network.arc_data:
        lacking = (arc.name for arc, chance in zip(network.arcs, own, strict=True) if chance is None)
        data = {name: network.arc_data.get(name, {}) for name in lacking}
        _warn_of_lack(data, "arc", "took --default-p", network.reading.origin, notes)
    return [chance or default for chance in own]


def _own_chance(arc: Arc) -> Chance | None:
    p, q = arc.p, arc.q
    if p is None and q is None:
        return None
    if type(p) is float and type(q) is float and min(p, q) >= 0 and abs(p + q - 1) < 1e-12:
        return p, q
    try:
        return from_fields(p, q)
    except StreamcutError as error:
        raise StreamcutError(f"arc {shown(arc.name)}: {error}") from None


def _node_chances(
    network: Network, terminals: set[Node], node_p: Any, failing: str | None, notes: list[str]
) -> dict[Node, Chance | None]:
    every = None if node_p is None else from_p(node_p, "--node-p")
    if every and (failing == "arcs" or len(terminals) == len(network.nodes)):
        notes.append("no node but a terminal is left to fail, so --node-p has no effect.")
    if failing == "arcs":
        return {}
    own = network.node_chances
    if every is None:
        data = {node: data for node, data in network.node_data.items() if node not in own}
        _warn_of_lack(data, "node", "has no probability", network.reading.origin, notes)
    all_fail = failing is not None or every is not None
    return {
        node: own.get(node) if node in terminals else every or own.get(node)
        for node in network.nodes
        if node in own or (all_fail and node not in terminals)
    }
