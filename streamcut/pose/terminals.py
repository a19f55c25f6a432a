"""Finding the terminals that the caller, the file or the node names point to."""

from collections.abc import Iterable, KeysView
from typing import Any

from streamcut.base.errors import NoTerminalsError, StreamcutError, listed, nearest, shown
from streamcut.base.notes import Note, warning
from streamcut.base.spelling import flag
from streamcut.model.data import value_of
from streamcut.model.network import Network, Node


def find_nodes(network: Network, wanted: Any, role: str, notes: list[Note]) -> tuple[Node, ...]:
    """The nodes that one name, or a list or set of names, stands for. A tuple is one name.

    None stands for those that the network itself has in this role.
    """
    origin = network.reading.origin
    if isinstance(wanted, KeysView):
        wanted = list(wanted)
    if wanted is None:
        wanted, origin = list(getattr(network, f"{role}s")), network.reading.places.get(role, origin)
    names = list(wanted) if isinstance(wanted, list | set | frozenset | range) else [wanted]
    if not names:
        raise StreamcutError(f"the list of {role}s is empty. Name at least one node.")
    index = {node: number for number, node in enumerate(network.nodes)}
    aliases = aliases_of(network)
    try:
        found = dict.fromkeys(_find_node(network, index, aliases, name, role, notes) for name in names)
    except StreamcutError as error:
        raise StreamcutError(f"{origin}: {error}") from None
    return tuple(sorted(found, key=index.__getitem__) if isinstance(wanted, set | frozenset) else found)


def aliases_of(network: Network) -> dict[str, list[Node]]:
    """The nodes that have each text as their label, or as their id in the file."""
    aliases: dict[str, list[Node]] = {}
    for node, alias in (*network.labels.items(), *network.reading.file_ids.items()):
        aliases.setdefault(str(alias), []).append(node)
    return aliases


def _find_node(
    network: Network,
    index: dict[Node, int],
    aliases: dict[str, list[Node]],
    name: Any,
    role: str,
    notes: list[Note],
) -> Node:
    text = network.spelt(str(name))
    by_alias = aliases.get(text, [])
    try:
        by_name = [network.nodes[index[name]]]
    except (KeyError, TypeError):
        by_name = [node for node in network.nodes if str(node) == text]
    if by_name and by_alias and by_name[0] not in by_alias:
        notes.append(
            Note(
                f"{role} {text} is the node of that name, not node {by_alias[0]}, whose id or label it also "
                f"is."
            )
        )
    matches = by_name or by_alias
    if len(matches) > 1:
        raise StreamcutError(
            f"{role} {shown(name)} is the label of {len(matches)} nodes. "
            f"Give one of their ids: {listed(matches, 20)}."
        )
    if not matches:
        hint = nearest(name, [*network.labels.values(), *network.nodes])
        raise StreamcutError(
            f"{role} {shown(name)} is not a node.{hint} Choose from {listed(network.nodes)}."
        )
    return matches[0]


def infer_ends(network: Network) -> Iterable[tuple[Node, Node, str]]:
    """Source and sink by convention, best guess first, each with its reason. Either may be None."""
    nodes = set(network.nodes)
    for source, sink in (("s", "t"), ("source", "sink")):
        if source in nodes and sink in nodes:
            yield source, sink, "by name"
    for numbers in ({node: node for node in network.nodes}, network.reading.file_ids):
        if numbers and all(hasattr(n, "__index__") and not isinstance(n, bool) for n in numbers.values()):
            ranks: dict[Node, Any] = dict(numbers)
            lowest, highest = min(ranks, key=ranks.__getitem__), max(ranks, key=ranks.__getitem__)
            yield lowest, highest, "from the lowest and highest node numbers"
    for source, sink in (("s", "t"), ("source", "sink")):
        yield (source if source in nodes else None), (sink if sink in nodes else None), "by name"


def choose_ends(
    network: Network, source: Any, sink: Any, notes: list[Note]
) -> tuple[tuple[Node, ...], tuple[Node, ...]]:
    """The sources and the sinks: the caller's, else the file's, else those that convention suggests."""
    ends = []
    inferred: dict[str, list[str]] = {}
    for side, (role, given, stored) in enumerate(
        (("source", source, network.sources), ("sink", sink, network.sinks))
    ):
        if given is not None or stored:
            ends.append(find_nodes(network, given, role, notes))
            continue
        guess = next((guess for guess in infer_ends(network) if guess[side] is not None), None)
        if guess is None:
            supplies = f"its supplies ({listed(network.supplies, 4)})" if network.supplies else flag.source
            raise NoTerminalsError(
                f"{network.reading.origin}: no {role} is named. Give {flag.source} and {flag.sink}, "
                f"choosing from {listed(network.nodes)}. To ask if every node is reached from {supplies}, "
                f"give {flag.all_sinks}. For each node's own figures, use supply."
            )
        ends.append((guess[side],))
        inferred.setdefault(guess[2], []).append(f"{role} {shown(guess[side])}")
    notes.extend(Note(f"inferred {' and '.join(roles)} {reason}.") for reason, roles in inferred.items())
    sources, sinks = ends
    is_guessed = source is None and not network.sources and "by name" not in inferred
    if (
        is_guessed
        and not network.supplies
        and any(data.keys() & {"load", "customers"} for data in network.node_data.values())
    ):
        text = (
            f"no node is marked as a supply, so the source {shown(sources[0])} is a guess. Give "
            f"{flag.source}."
        )
        notes.append(warning(text, network.reading.origin))
    if source is None and not network.sources and network.supplies and sources[0] not in network.supplies:
        notes.append(
            warning(
                f"the inferred source {shown(sources[0])} is no supply. "
                f"Give {flag.source}, choosing from {listed(network.supplies)}.",
                network.reading.origin,
            )
        )
    if both := set(sources).intersection(sinks):
        raise StreamcutError(
            f"{network.reading.origin}: node {listed(both)} is both source and sink. "
            f"Give different nodes to {flag.source} and {flag.sink}."
        )
    return sources, sinks


def choose_supplied(
    network: Network, source: Any, sink: Any, down: set[Node], notes: list[Note]
) -> tuple[tuple[Node, ...], tuple[Node, ...]]:
    """The sources default to the file's supplies, and the sinks to every other node that is in service."""
    for data in network.node_data.values() if source is None and not network.sources else ():
        value_of(data, "supply")  # a mark that cannot be read may be a source
    if source is None and not network.sources and network.supplies:
        source = list(network.supplies)
        notes.append(Note(f"the sources are the file's supplies: {listed(source)}."))
    if source is not None or network.sources:
        sources = find_nodes(network, source, "source", notes)
    elif guess := next((guess for guess in infer_ends(network) if guess[0] is not None), None):
        sources = guess[:1]
        text = f"inferred source {shown(guess[0])} {guess[2]}."
        guessed = warning(f"{text} That is a guess, so give {flag.source}.", network.reading.origin)
        notes.append(Note(text) if guess[2] == "by name" else guessed)
    else:
        raise NoTerminalsError(
            f"{network.reading.origin}: no source is named. Give {flag.source}, "
            f"choosing from {listed(network.nodes)}."
        )
    if sink is not None:
        return choose_ends(network, list(sources), sink, notes)
    others = down.union(sources, network.star_points)
    sinks = tuple(node for node in network.nodes if node not in others)
    if not sinks:
        raise StreamcutError(
            f"{network.reading.origin}: every node is a source. Give fewer with {flag.source}."
        )
    return sources, sinks


def choose_joined(network: Network, terminals: Any, every_node: bool, notes: list[Note]) -> tuple[Node, ...]:
    """The terminals that must all stay joined: every node, the caller's, or else the file's."""
    origin = network.reading.origin
    if network.directed:
        raise StreamcutError(
            f"{origin}: {flag.terminals} and {flag.all_terminal} need an undirected network, and this one "
            f"has one-way arcs. Add {flag.undirected}, or give {flag.source} with {flag.sink} or "
            f"{flag.all_sinks}."
        )
    if isinstance(terminals, Iterable) and not isinstance(terminals, str | set | frozenset):
        terminals = list(terminals)
    stars = network.star_points
    joined = (
        tuple(node for node in network.nodes if node not in stars)
        if every_node
        else find_nodes(network, terminals, "terminal", notes)
    )
    if len(joined) < 2:
        raise StreamcutError(f"{origin}: there is only one terminal. Name at least two different nodes.")
    return joined
