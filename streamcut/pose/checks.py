"""Checks the finished network and its question once, whatever it was read from."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

import attrs

from streamcut.base import geometry
from streamcut.base.errors import listed
from streamcut.base.notes import Note, warning
from streamcut.base.spelling import flag
from streamcut.model.criteria import AllSinks, NoSeparator
from streamcut.model.problem import Problem


def is_posed(problem: Problem) -> bool:
    """Whether there is a question. `info`, `convert` and `draw` can do without terminals."""
    return bool(problem.sources) or isinstance(problem.criterion, NoSeparator)


def checked(problem: Problem, failing: str | None) -> Problem:
    """With a warning of each sign that this is not the network, or the question, that the user meant."""
    origin = problem.network.reading.origin
    doubts = (*_on_failing(problem, failing), *_on_pieces(problem), *_on_drawing(problem), *_on_ties(problem))
    notes = [warning(doubt, origin) for doubt in doubts]
    if is_posed(problem) and problem.apart:
        text = problem.criterion.apart_text(problem.components)
        # Among many sinks, one that is never reached is easily overlooked.
        notes.append(warning(text, origin) if isinstance(problem.criterion, AllSinks) else Note(text))
    return attrs.evolve(problem, notes=(*problem.notes, *notes)) if notes else problem


def _on_failing(problem: Problem, failing: str | None) -> Iterator[str]:
    if failing == "nodes" and not problem.components.failing:
        yield (
            "only nodes fail, and a terminal does not, so this question leaves nothing to fail. For the "
            f"nodes that split the network, give {flag.separators}."
        )
    elif failing == "both" and not problem.components.failing_nodes:
        yield (
            f"{flag.failing:both} spares the terminals, and every node is one, so only arcs fail. To let a "
            f"terminal fail, give it a probability in {flag.node_data}, or ask with {flag.all_sinks}."
        )


def _on_pieces(problem: Problem) -> Iterator[str]:
    network = problem.network
    sources = {network.nodes[source] for source in problem.sources} or {*network.sources, *network.supplies}
    unreached = [text for nodes, text in network.reading.islands if sources.isdisjoint(nodes)]
    if sources and unreached:
        named = unreached[:5]
        if len(unreached) > 5:
            named.append(f"and {len(unreached) - 5:,} more")
        yield f"no source reaches these pieces of the drawing: {'; '.join(named)}."
    if problem.sources and network.directed and problem.apart:
        two_way = [attrs.evolve(arc, directed=False) for arc in network.arcs]
        if not problem.with_components(network=attrs.evolve(network, arcs=two_way)).apart:
            yield (
                f"only the arcs' direction parts the terminals. If they are two-way, give {flag.undirected}."
            )


def _on_drawing(problem: Problem) -> Iterator[str]:
    if problem.network.format != "gis":
        return
    pairs = list(_drawn_twice(problem))
    if pairs:
        copy = pairs[0][1]
        yield (
            "these lines are drawn over each other, and count as routes that fail apart: "
            f"{listed(map(' and '.join, pairs), 4)}. For a copy, give {flag.without:{copy}}. "
            f"For two in one trench, give {flag.groups}."
        )


def _drawn_twice(problem: Problem) -> Iterator[tuple[str, str]]:
    """The names of parallel arcs that have one shape, and no group to say that they fail together."""
    network = problem.network
    groups_of = problem.components.shared
    by_ends = defaultdict(list)
    for number, (arc, ends) in enumerate(zip(network.arcs, problem.ends, strict=True)):
        by_ends[ends if arc.directed else frozenset(ends)].append(number)
    for parallel in by_ends.values():
        for earlier, later in pairwise(parallel):
            if set(groups_of.get(earlier, ())).intersection(groups_of.get(later, ())):
                continue
            names = network.arcs[earlier].name, network.arcs[later].name
            if geometry.coincide(*(network.reading.lines.get(name, b"") for name in names)):
                yield names


def _on_ties(problem: Problem) -> Iterator[str]:
    isolation = problem.components.isolation
    if not isolation:
        return
    manual = [device for device, _, _ in isolation.devices if not (device.trips or device.tie)]
    unsure = [device.name for device in manual if device.chance and device.chance[1]]
    if unsure:
        yield (
            f"the p of {listed(unsure)} was not used, since only automatic devices and ties can fail. "
            "Leave it empty."
        )
    ties = {arc for device, arc, _ in isolation.devices if device.tie}
    if not (ties and problem.sources):
        return
    network = problem.network
    by_ties_only = set(problem.reach(problem.sources)).difference(problem.reach(problem.sources, ties))
    beyond = [network.node_text(network.nodes[node]) for node in problem.sinks if node in by_ties_only]
    if beyond:
        yield (
            f"only a tie reaches {listed(beyond)}, which counts as supplied all the same. "
            "Check which devices are ties."
        )
