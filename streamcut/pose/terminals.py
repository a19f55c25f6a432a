"""Finding the terminals that the caller, the file or the node names point to."""

from collections.abc import Iterable, KeysView, Mapping
from typing import Any, NamedTuple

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
        wanted = list(getattr(network, f"{role}s"))
        origin = network.reading.places.get(role, origin)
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


_CONVENTIONAL = (("s", "t"), ("source", "sink"))
BY_NAME = "by name"


class Guess(NamedTuple):
    node: Node
    reason: str


def ends_by_name(network: Network) -> tuple[Node, ...]:
    """A source and a sink that are called so, or nothing."""
    nodes = set(network.nodes)
    return next((pair for pair in _CONVENTIONAL if nodes.issuperset(pair)), ())


def _guess(network: Network, role: str) -> Guess | None:
    """The source or the sink, by convention."""
    side = ("source", "sink").index(role)
    if pair := ends_by_name(network):
        return Guess(pair[side], BY_NAME)
    numberings: tuple[Mapping[Node, Any], ...] = (
        {node: node for node in network.nodes},
        network.reading.file_ids,
    )
    for numbers in numberings:
        if numbers and all(map(_is_whole, numbers.values())):
            pick = min if role == "source" else max
            return Guess(pick(numbers, key=numbers.__getitem__), "from the lowest and highest node numbers")
    return next((Guess(pair[side], BY_NAME) for pair in _CONVENTIONAL if pair[side] in network.nodes), None)


def _is_whole(number: object) -> bool:
    return hasattr(number, "__index__") and not isinstance(number, bool)


def inferred_ends(network: Network) -> tuple[Node, ...]:
    """The source and the sink that convention suggests, where it does."""
    return tuple(guess.node for role in ("source", "sink") if (guess := _guess(network, role)))


def choose_ends(
    network: Network, source: Any, sink: Any, notes: list[Note], is_asked: bool = True
) -> tuple[tuple[Node, ...], tuple[Node, ...]]:
    """The sources and the sinks: the caller's, else the file's, else those that convention suggests.

    Unless it `is_asked`, no figure depends on them.
    """
    ends: dict[str, tuple[Node, ...]] = {}
    guesses: dict[str, Guess] = {}
    for role, given, stored in (("source", source, network.sources), ("sink", sink, network.sinks)):
        if given is not None or stored:
            ends[role] = find_nodes(network, given, role, notes)
        elif guess := _guess(network, role):
            ends[role] = (guess.node,)
            guesses[role] = guess
        else:
            raise _no_terminals(network, role)
    for reason in dict.fromkeys(guess.reason for guess in guesses.values()):
        roles = [f"{role} {shown(guess.node)}" for role, guess in guesses.items() if guess.reason == reason]
        notes.append(Note(f"inferred {' and '.join(roles)} {reason}."))
    doubts = _doubts_on_a_source(network, guesses["source"]) if "source" in guesses else []
    if is_asked and "sink" in guesses:
        doubts += _doubts_on_a_sink(network, guesses["sink"], "source" not in guesses)
    notes += [warning(doubt, network.reading.origin) for doubt in doubts]
    if both := set(ends["source"]).intersection(ends["sink"]):
        raise StreamcutError(
            f"{network.reading.origin}: node {listed(both)} is both source and sink. "
            f"Give different nodes to {flag.source} and {flag.sink}."
        )
    return ends["source"], ends["sink"]


def _no_terminals(network: Network, role: str) -> NoTerminalsError:
    supplies = f"its supplies ({listed(network.supplies, 4)})" if network.supplies else flag.source
    return NoTerminalsError(
        f"{network.reading.origin}: no {role} is named. Give {flag.source} and {flag.sink}, "
        f"choosing from {listed(network.nodes)}. To ask if every node is reached from {supplies}, "
        f"give {flag.all_sinks}. For each node's own figures, use supply."
    )


def _any_node_has(network: Network, key: str) -> bool:
    return any(key in data for data in network.node_data.values())


def _doubts_on_a_source(network: Network, guess: Guess) -> list[str]:
    name = shown(guess.node)
    if network.supplies and guess.node not in network.supplies:
        choices = listed(network.supplies)
        return [f"the inferred source {name} is no supply. Give {flag.source}, choosing from {choices}."]
    has_users = _any_node_has(network, "load") or _any_node_has(network, "customers")
    if has_users and not network.supplies and guess.reason != BY_NAME:
        return [f"no node is marked as a supply, so the source {name} is a guess. Give {flag.source}."]
    return []


def _doubts_on_a_sink(network: Network, guess: Guess, has_a_source: bool) -> list[str]:
    """Of a network that feeds loads, the question is seldom about the node with the highest number."""
    if guess.reason == BY_NAME or not (has_a_source or network.supplies):
        return []
    if _any_node_has(network, "customers"):
        users, measure = "the customers", "saidi"
    elif _any_node_has(network, "load"):
        users, measure = "the loads", "load"
    else:
        return []
    return [
        f"the sink {shown(guess.node)} is a guess, and the figures are of that one node. For all {users}, "
        f"use supply, or give {flag.by:{measure}} to importance and improve. Else give {flag.sink}."
    ]


def choose_supplied(
    network: Network, source: Any, sink: Any, down: set[Node], notes: list[Note]
) -> tuple[tuple[Node, ...], tuple[Node, ...]]:
    """The sources default to the file's supplies, and the sinks to every other node that is in service."""
    if source is None and not network.sources:
        for data in network.node_data.values():
            value_of(data, "supply")  # it raises for a mark that cannot be read, which may be a source's
        if network.supplies:
            source = list(network.supplies)
            notes.append(Note(f"the sources are the file's supplies: {listed(source)}."))
    if source is not None or network.sources:
        sources = find_nodes(network, source, "source", notes)
    elif guess := _guess(network, "source"):
        sources = (guess.node,)
        text = f"inferred source {shown(guess.node)} {guess.reason}."
        guessed = warning(f"{text} That is a guess, so give {flag.source}.", network.reading.origin)
        notes.append(Note(text) if guess.reason == BY_NAME else guessed)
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
