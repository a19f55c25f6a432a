"""The shared-risk groups of a problem: those that were declared, and those that a column names."""

from collections.abc import Collection, Iterator, Mapping

from streamcut.base.errors import StreamcutError, listed, shown
from streamcut.base.notes import Note, warning
from streamcut.base.spelling import flag, option
from streamcut.model.data import lack_of
from streamcut.model.failure import Failure
from streamcut.model.groups import Members
from streamcut.model.network import Group, Network
from streamcut.pose.failures import Failures


def with_columns(network: Network) -> dict[str, Group]:
    named: dict[str, list[str]] = {}
    for arc, data in network.arc_data.items():
        for name in data.get("groups", ()):
            named.setdefault(name, []).append(arc)
    groups = dict(network.groups)
    for name, arcs in named.items():
        group = groups.get(name) or Group(place=f"{network.reading.origin}, arc {arcs[0]}")
        groups[name] = group._replace(arcs=(*group.arcs, *arcs))
    return groups


def check_name(name: str, group: Group, arcs: Collection[str]) -> None:
    if name in arcs:
        raise StreamcutError(f"{group.place}: an arc is named {shown(name)} already. Rename the group.")


def groups_of(network: Network, failures: Failures, down: Collection[str]) -> list[tuple[Members, Failure]]:
    """`down` names those that have failed already."""
    origin = network.reading.origin
    groups = with_columns(network)
    if failures.options.group_p and not groups:
        raise StreamcutError(
            f"{origin}: {option.group_p} needs groups, and there are none. Add a column 'SRLG'."
        )
    if not (failures.options.group_p or network.groups):
        if groups:
            text = (
                "the column of shared-risk groups was not used, so the result is too hopeful. "
                f"Give their probabilities with {flag.groups} or {flag.group_p}."
            )
            failures.notes.append(warning(text, origin))
        return []
    failures.notes += _notes_on(groups, origin)
    arcs = {arc.name: number for number, arc in enumerate(network.arcs)}
    nodes = {node: number for number, node in enumerate(network.nodes)}
    found = []
    for name, group in groups.items():
        check_name(name, group, arcs)
        if not group.arcs and not group.nodes:
            continue
        failure = failures.of_group(name, group)
        if failure.chance is None:
            raise StreamcutError(
                lack_of(group.data, f"{group.place}, group {shown(name)}")
                or f"{group.place}: the group {shown(name)} has no probability. "
                f"Add it, or give {flag.group_p}."
            )
        own_arcs = sorted({arcs[arc] for arc in group.arcs if arc in arcs})
        own_nodes = sorted({nodes[node] for node in group.nodes if node in nodes})
        if name not in down:
            found.append((Members(name, tuple(own_arcs), tuple(own_nodes)), failure))
    return found


def _notes_on(groups: Mapping[str, Group], origin: str) -> Iterator[Note]:
    # "duct1 duct2" beside a group "duct1" was likely meant for two.
    joint = [shown(name) for name in groups if " " in name and not groups.keys().isdisjoint(name.split())]
    if joint:
        yield warning(f"{listed(joint)} is one group. Part the names of several by semicolons.", origin)
    empty = [shown(name) for name, group in groups.items() if not group.arcs and not group.nodes]
    if empty and len(empty) == len(groups):
        place = next(iter(groups.values())).place
        raise StreamcutError(f"{place}: the group {empty[0]} has no members. List its arcs or nodes.")
    if empty:
        yield Note(f"these groups have no members, and were passed over: {listed(empty)}.", origin)
