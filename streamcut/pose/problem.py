"""From a network and the options of the question to a `Problem`."""

from collections.abc import Mapping
from typing import Any, NamedTuple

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
from streamcut.model.failure import Failure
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


class Ends(NamedTuple):
    sources: Nodes = ()
    sinks: Nodes = ()
    joined: Nodes = ()  # the terminals, if the user named those in place of sources and sinks


def pose(network: Network, source: Any, sink: Any, options: Question, need_terminals: bool = True) -> Problem:
    """Check the question, and put it to the network. If terminals are not needed, there may be none."""
    notes: list[Note] = []
    network, options = with_chances(network, options)
    failing = _failing(network, options)
    network, down, failed_groups = _in_service(network, options, notes)
    try:
        ends = _ends(network, source, sink, options, down, notes, need_terminals)
    except NoTerminalsError:
        if need_terminals or options.get("all_sinks"):
            raise
        network = _with_lone_end(network, source, sink, notes)
        ends = Ends()
    if not ends.joined:
        network = _with_guesses_marked(network, source, sink)

    failures = Failures(network, options, notes)
    arcs_fail = failing != "nodes"
    of_arcs = failures.of_arcs(arcs_fail)
    of_nodes = failures.of_nodes(_spared_nodes(network, ends, source, sink, options), failing)
    of_nodes = {node: failure for node, failure in of_nodes.items() if node not in down}
    groups = groups_of(network, failures, failed_groups)

    index = {node: number for number, node in enumerate(network.nodes)}
    criterion = _connectivity(ends, index, options, sinks_are_named=sink is not None)
    if source is not EVERY_PAIR:  # services have limits of their own
        criterion = _within_limits(criterion, network, options, notes)
    if options.get("demand") is not None:
        criterion = _meeting_demand(criterion, network, options, of_arcs, notes)
    elif need_terminals and not options.get("ratings"):
        _refuse_capacities(options)

    in_order = [*of_arcs, *of_nodes.values(), *(failure for _, failure in groups)]
    is_repairable = failures.options.mission is None
    lives = {number: failure.life for number, failure in enumerate(in_order) if failure.life}
    components = Components(
        network,
        [failure.chance for failure in in_order],
        arcs_fail=arcs_fail,
        failing_nodes=tuple(index[node] for node in of_nodes),
        groups=tuple(members for members, _ in groups),
        rates=failures.rates_of(in_order),
        repairable=is_repairable,
        lives={} if is_repairable else lives,
        down=tuple(index[node] for node in network.nodes if node in down),
        ideal=failures.ideal if arcs_fail else frozenset(),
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


def _in_service(
    network: Network, options: Question, notes: list[Note]
) -> tuple[Network, set[Node], set[str]]:
    """The network that is left, the nodes that are down, and the groups that have failed."""
    down: set[Node] = set()
    failed_groups: set[str] = set()
    if options.get("without") is not None:
        network, down, failed_groups = without(network, options["without"], notes)
    down.update(network.reading.idle_nodes)
    # These two questions are about every node, so one that stayed would be cut off for good.
    if down and (options.get("all_terminal") or options.get("separators")):
        network = attrs.evolve(network, nodes=tuple(node for node in network.nodes if node not in down))
    if not network.nodes:
        raise StreamcutError(f"{network.reading.origin}: no node is left. Name fewer in {flag.without}.")
    return network, down, failed_groups


def _with_lone_end(network: Network, source: Any, sink: Any, notes: list[Note]) -> Network:
    """One end alone poses no question, but the network keeps it."""
    kept: dict[str, Any] = {}
    if source is not None:
        kept["sources"] = find_nodes(network, source, "source", notes)
    if sink is not None:
        kept["sinks"] = find_nodes(network, sink, "sink", notes)
    return attrs.evolve(network, **kept)


def _spared_nodes(network: Network, ends: Ends, source: Any, sink: Any, options: Question) -> set[Node]:
    """Those that an option for every node, such as --node-p, passes over."""
    if options.get("separators") or source is EVERY_PAIR:
        return set()
    if not ends.sources:
        return {*network.sources, *network.sinks}
    if options.get("all_sinks") and sink is None:  # every other node is a sink, so none would be left
        return set(ends.sources)
    return {*ends.sources, *ends.sinks}


def _connectivity(ends: Ends, index: dict[Node, int], options: Question, sinks_are_named: bool) -> Criterion:
    """What must stay joined."""
    sources = tuple(index[node] for node in ends.sources)
    sinks = tuple(index[node] for node in ends.sinks)
    if options.get("separators"):
        return NoSeparator(sources, sinks, ends.joined)
    if options.get("all_sinks"):
        return AllSinks(sources, sinks, ends.joined, named=sinks_are_named)
    if len(ends.joined) > 2:
        return Terminals(sources, sinks, ends.joined)
    return AnySink(sources, sinks, ends.joined)


def _within_limits(criterion: Criterion, network: Network, options: Question, notes: list[Note]) -> Criterion:
    limits = limits_of(options)
    if not limits.are_set:
        return criterion
    if type(criterion) is not AnySink:
        raise _contradiction(ShortPath.wording(), criterion.wording())
    if options.get("demand") is not None:
        raise _contradiction(ShortPath.wording(), option.demand)
    if limits.need_lengths:
        notes += network.reading.doubts_on("length")
    return ShortPath(criterion.sources, criterion.sinks, criterion.terminals, limits=limits)


def _meeting_demand(
    criterion: Criterion, network: Network, options: Question, of_arcs: list[Failure], notes: list[Note]
) -> Criterion:
    if type(criterion) is not AnySink:
        raise _contradiction(option.demand, criterion.wording())
    demand = pose_demand(network, options, of_arcs, notes)
    return MeetsDemand(criterion.sources, criterion.sinks, criterion.terminals, demand=demand)


def _contradiction(asked: str, other: str) -> StreamcutError:
    return StreamcutError(f"{asked} cannot be combined with {other}. Drop one of them.")


def _refuse_capacities(options: Question) -> None:
    for name in ("capacity", "capacity_column"):
        if options.get(name) is not None:
            raise StreamcutError(f"{option[name]} needs {flag.demand}. Add it, or drop that.")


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
    if "momentary" in given:
        given["momentary"] /= 60  # from minutes to hours
    return given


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
) -> Ends:
    if source is EVERY_PAIR:
        return Ends()
    terminals = options.get("terminals")
    every_node = bool(options.get("all_terminal"))
    has_ends = source is not None or sink is not None or bool(options.get("all_sinks"))
    ways_given = [has_ends, terminals is not None, every_node, bool(options.get("separators"))]
    if ways_given.count(True) > 1:
        raise StreamcutError(
            f"give only one of {flag.source} with {flag.sink} or {flag.all_sinks}, {flag.terminals}, "
            f"{flag.all_terminal}, or {flag.separators}."
        )
    if options.get("separators"):
        return Ends()
    if options.get("all_sinks"):
        return Ends(*choose_supplied(network, source, sink, down, notes))
    if every_node or terminals is not None or (network.terminals and not has_ends):
        joined = choose_joined(network, terminals, every_node, notes)
        return Ends(joined[:1], joined[1:], joined)
    return Ends(*choose_ends(network, source, sink, notes, is_asked))
