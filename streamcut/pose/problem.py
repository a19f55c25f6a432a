"""From a network and the options of the question to a `Problem`."""

from collections.abc import Mapping
from typing import Any

import attrs

from streamcut.base.chance import one_number
from streamcut.base.errors import NoTerminalsError, StreamcutError, check_choice, check_whole
from streamcut.base.notes import Note
from streamcut.base.options import Question
from streamcut.base.spelling import flag, option
from streamcut.model.components import Components
from streamcut.model.criteria import (
    AllSinks,
    AnySink,
    Criterion,
    MeetsDemand,
    NoSeparator,
    ShortPath,
    Terminals,
)
from streamcut.model.network import Network, Node
from streamcut.model.problem import Problem
from streamcut.model.traffic import Limits
from streamcut.pose import engines
from streamcut.pose.checks import checked
from streamcut.pose.demand import pose_demand
from streamcut.pose.devices import isolation_of
from streamcut.pose.failure_options import with_chances
from streamcut.pose.failures import Failures
from streamcut.pose.groups import groups_of
from streamcut.pose.terminals import choose_ends, choose_joined, choose_supplied, find_nodes
from streamcut.pose.without import without

FAILING = ("arcs", "nodes", "both")
Nodes = tuple[Node, ...]
EVERY_PAIR: Any = object()  # in place of a source, where each service has its own ends


def pose(network: Network, source: Any, sink: Any, options: Question, need_terminals: bool = True) -> Problem:
    """Check the question, and put it to the network. If terminals are not needed, there may be none."""
    notes: list[Note] = []
    down: set[Node] = set()
    failed_groups: set[str] = set()
    network, options = with_chances(network, options)
    failing = _failing(network, options)
    if options.get("without") is not None:
        network, down, failed_groups = without(network, options["without"], notes)
    down.update(network.reading.idle_nodes)
    if down and (options.get("all_terminal") or options.get("separators")):
        network = attrs.evolve(network, nodes=tuple(node for node in network.nodes if node not in down))
    if not network.nodes:
        raise StreamcutError(f"{network.reading.origin}: no node is left. Name fewer in {flag.without}.")
    try:
        sources, sinks, joined = _ends(network, source, sink, options, down, notes, need_terminals)
    except NoTerminalsError:
        if need_terminals or options.get("all_sinks"):
            raise
        # One end alone poses no question, but the network keeps it.
        given = {"source": source, "sink": sink}
        kept = {
            f"{role}s": find_nodes(network, one, role, notes)
            for role, one in given.items()
            if one is not None
        }
        network, sources, sinks, joined = attrs.evolve(network, **kept), (), (), ()  # type: ignore[arg-type]
    if not joined:
        network = _with_guesses_marked(network, source, sink)
    failures = Failures(network, options, notes)
    of_arcs = failures.of_arcs(failing != "nodes")
    # Where every node is a sink, sparing the sinks would leave --node-p nothing.
    spared = {*sources} if options.get("all_sinks") and sink is None else {*sources, *sinks}
    spared.update(
        ()
        if sources or options.get("separators") or source is EVERY_PAIR
        else (*network.sources, *network.sinks)
    )
    of_nodes = {node: one for node, one in failures.of_nodes(spared, failing).items() if node not in down}
    groups = groups_of(network, failures, failed_groups)

    index = {node: number for number, node in enumerate(network.nodes)}
    ends = tuple(index[node] for node in sources), tuple(index[node] for node in sinks), joined
    kind = _kind(options, joined)
    criterion = AllSinks(*ends, named=sink is not None) if kind is AllSinks else kind(*ends)
    if (limits := limits_of(options)).are_set and source is not EVERY_PAIR:
        if kind is not AnySink or options.get("demand") is not None:
            other = option.demand if kind is AnySink else kind.wording()
            raise StreamcutError(f"{ShortPath.wording()} cannot be combined with {other}. Drop one of them.")
        criterion = ShortPath(*ends, limits=limits)
        notes += network.reading.doubts_on("length") * limits.need_lengths
    if options.get("demand") is not None:
        if kind is not AnySink:
            raise StreamcutError(
                f"{option.demand} cannot be combined with {kind.wording()}. Drop one of them."
            )
        criterion = MeetsDemand(*ends, demand=pose_demand(network, options, of_arcs, notes))
    elif (
        need_terminals
        and not options.get("ratings")
        and (unused := [name for name in ("capacity", "capacity_column") if options.get(name) is not None])
    ):
        raise StreamcutError(f"{option[unused[0]]} needs {flag.demand}. Add it, or drop that.")
    every = [*of_arcs, *of_nodes.values(), *(failure for _, failure in groups)]
    components = Components(
        network,
        [failure.chance for failure in every],
        arcs_fail=failing != "nodes",
        failing_nodes=tuple(index[node] for node in of_nodes),
        groups=tuple(members for members, _ in groups),
        rates=failures.rates_of(every),
        repairable=failures.options.mission is None,
        lives={at: one.life for at, one in enumerate(every) if one.life}
        if failures.options.mission is not None
        else {},
        down=tuple(index[node] for node in network.nodes if node in down),
        ideal=frozenset() if failing == "nodes" else failures.ideal,
        rated=bool(options.get("ratings")),
        described=failures.described,
        **_of_customers(options, failures),
    )
    failures.finish()
    if isolation := isolation_of(components, options):
        components = attrs.evolve(components, isolation=isolation)
    problem = Problem(components, criterion, tuple(notes))
    engines.check_posed(problem)
    return checked(problem, failing)


def _with_guesses_marked(network: Network, source: Any, sink: Any) -> Network:
    ends = (("sources", source, network.sources), ("sinks", sink, network.sinks))
    guessed = tuple(role for role, given, stored in ends if given is None and not stored)
    return attrs.evolve(network, reading=attrs.evolve(network.reading, guessed=guessed))


def limits_of(given: Mapping[str, Any], names: Any = option) -> Limits:
    check_whole(names["max_hops"], given.get("max_hops"), 1)
    length, stretch = (
        None if given.get(key) is None else one_number(given[key], names[key])
        for key in ("max_length", "max_stretch")
    )
    if stretch is not None and stretch < 1:
        raise StreamcutError(
            f"{names['max_stretch']} is {stretch:g}, and no path is shorter than the shortest. Give 1 "
            f"or more."
        )
    return Limits(given.get("max_hops"), length, stretch)


def _of_customers(options: Question, failures: Failures) -> dict[str, Any]:
    """The options that only the indices of supply use."""
    given = {
        name: one_number(options.get(name), option[name])
        for name in ("momentary", "temporary")
        if options.get(name) is not None
    }
    for name in given:
        if not options.get("all_sinks"):
            served = (
                "the MAIFI of supply and report" if name == "temporary" else f"supply, outages and {flag.by}"
            )
            raise StreamcutError(f"{option[name]} is for {served}. Drop it.")
        if not failures.rule.times_used or failures.options.mission is not None:
            raise StreamcutError(
                f"{option[name]} needs failure rates and repair times. Give {flag.rate} and {flag.repair}, "
                f"or drop it."
            )
    return given | ({"momentary": given["momentary"] / 60} if "momentary" in given else {})


def _kind(options: Question, joined: Nodes) -> type[Criterion]:
    if options.get("separators"):
        return NoSeparator
    return AllSinks if options.get("all_sinks") else Terminals if len(joined) > 2 else AnySink


def _failing(network: Network, options: Question) -> str | None:
    failing = options.get("failing")
    if failing is not None:
        check_choice(option.failing, failing, FAILING)
    if not options.get("separators"):
        return failing
    if failing not in (None, "nodes"):
        raise StreamcutError(
            f"{option.separators} cannot be combined with {flag.failing} {failing}. Drop one of them."
        )
    if network.directed:
        raise StreamcutError(
            f"{network.reading.origin}: {option.separators} needs two-way arcs. Add {flag.undirected}."
        )
    return "nodes"


def _ends(
    network: Network,
    source: Any,
    sink: Any,
    options: Question,
    down: set[Node],
    notes: list[Note],
    is_asked: bool,
) -> tuple[Nodes, Nodes, Nodes]:
    """The sources, the sinks and, if the user named those instead, the terminals."""
    if source is EVERY_PAIR:
        return (), (), ()
    terminals, every_node = options.get("terminals"), bool(options.get("all_terminal"))
    has_ends = source is not None or sink is not None or bool(options.get("all_sinks"))
    if has_ends + (terminals is not None) + every_node + bool(options.get("separators")) > 1:
        raise StreamcutError(
            f"give only one of {flag.source} with {flag.sink} or {flag.all_sinks}, {flag.terminals}, "
            f"{flag.all_terminal}, or {flag.separators}."
        )
    if options.get("separators"):
        return (), (), ()
    if options.get("all_sinks"):
        return *choose_supplied(network, source, sink, down, notes), ()
    if every_node or terminals is not None or (network.terminals and not has_ends):
        joined = choose_joined(network, terminals, every_node, notes)
        return joined[:1], joined[1:], joined
    return *choose_ends(network, source, sink, notes, is_asked), ()
