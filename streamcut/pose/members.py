"""Finds the components that a listed cut means."""

from collections.abc import Hashable
from functools import cached_property
from typing import Any

from streamcut.base.errors import StreamcutError, listed, nearest, shown
from streamcut.base.notes import Note, warning
from streamcut.base.spelling import flag
from streamcut.model.components import Components
from streamcut.model.lists import NodeName
from streamcut.pose.arcs import ArcNames


class MemberNames:
    """A name is an arc's, else a group's, else a node's. `[name]` is always a node, and 3 may be a3."""

    def __init__(self, components: Components, origin: str, unit: str) -> None:
        """`unit` is what a place in the list is called, such as "line"."""
        self.components = components
        self.origin = origin
        self.place = f"{origin}, {unit}"  # before a number, in a message
        self.nodes = {str(node): number for node, number in components.node_numbers.items()}
        self.doubtful: list[Any] = []  # the names that fit two components
        self.known: dict[str, int] = {}
        self._of_others: dict[Hashable, int] = {}

    def number_of(self, member: Any, line: int) -> int:
        if isinstance(member, list):  # an arc's ends, as JSON has them
            member = tuple(member)
        # A node's name equals the same text as an arc's, so the two are kept apart.
        known: Any = self.known if type(member) is str else self._of_others
        try:
            if member not in known:
                known[member] = self._find(member, f"{self.place} {line}")
        except TypeError:
            raise StreamcutError(
                f"{self.place} {line}: {shown(member)} is no component. Give a name, or (u, v)."
            ) from None
        return known[member]

    @cached_property
    def arcs(self) -> ArcNames:
        return ArcNames(self.components.network)

    def _can_fail(self, component: int) -> bool:
        components = self.components
        is_an_arc = component < components.arc_count
        return not is_an_arc or (components.arcs_fail and component not in components.ideal)

    def _find(self, member: Any, place: str) -> int:
        found = self._candidates(member, place)
        fallible = [number for number in found if self._can_fail(number)]
        if len(fallible) > 1:
            self.doubtful.append(member)
        if fallible:
            return fallible[0]
        is_a_node = str(member).strip("[]") in map(str, self.components.network.nodes)
        if found or is_a_node:
            raise StreamcutError(
                f"{place}: {shown(member)} cannot fail here. Give the options that the list was made with, "
                f"such as {flag.failing:both}."
            )
        hint = nearest(member, self.components.names)
        raise StreamcutError(f"{place}: {shown(member)} is no component of the network.{hint} Correct it.")

    def _candidates(self, member: Any, place: str) -> list[int]:
        text = str(member)
        arc_numbers = self.components.arc_numbers
        if isinstance(member, NodeName):
            found = [self.nodes.get(text)]
        elif isinstance(member, tuple):
            arc = self.arcs.find(member, place) if self.arcs.matching(member) else ""
            found = [arc_numbers.get(arc), self.nodes.get(text)]
        elif text not in arc_numbers and text.startswith("[") and text.endswith("]"):
            found = [self.nodes.get(text[1:-1])]
        else:
            found = [arc_numbers.get(text), self.components.group_numbers.get(text), self.nodes.get(text)]
            if text.isdecimal() and text not in arc_numbers:
                found.append(arc_numbers.get(f"a{text}"))
        return [number for number in found if number is not None]

    def doubts(self) -> list[Note]:
        if not self.doubtful:
            return []
        text = (
            f"{listed(map(shown, self.doubtful))} can each mean two components. An arc's name came first, "
            "then a group's and a node's, and last an arc's number. Write a node as [name]."
        )
        return [warning(text, self.origin)]
