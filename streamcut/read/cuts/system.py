"""A list of cuts with no network. Its members become the arcs of one, to take failure data as arcs do."""

from collections.abc import Iterable, Mapping
from typing import Any

from streamcut.base.errors import StreamcutError, shown
from streamcut.model.lists import NodeName
from streamcut.model.network import Arc, Network, Reading

LIST_FORMAT = "cuts"


class NewNames:
    """Numbers the members as they come."""

    def __init__(self, origin: str, unit: str) -> None:
        self.origin = origin
        self.place = f"{origin}, {unit}"  # before a number, in a message
        self.known: dict[str, int] = {}
        self.lines: list[int] = []  # by member, where it is first listed

    def number_of(self, member: Any, line: int) -> int:
        if not isinstance(member, str | int | tuple | list) and isinstance(member, Iterable | None):
            raise StreamcutError(f"{self.place} {line}: {shown(member)} is no component. Give its name.")
        name = name_of(member)
        if name not in self.known:
            self.known[name] = len(self.lines)
            self.lines.append(line)
        return self.known[name]

    def forget_from(self, count: int) -> None:
        while len(self.lines) > count:
            self.known.popitem()
            self.lines.pop()

    def network(self) -> Network:
        """The arcs' ends mean nothing, and are never shown."""
        arcs = [Arc(name, 0, 1) for name in self.known]
        return Network(
            arcs, nodes=(0, 1), sources=(0,), sinks=(1,), format=LIST_FORMAT, reading=Reading(self.origin)
        )

    def of_the_members(self, chances: Mapping[Any, Any]) -> dict[str, Any]:
        """A mapping may have more components than the list does."""
        named = ((name_of(member), chance) for member, chance in chances.items())
        return {name: chance for name, chance in named if name in self.known}


def name_of(member: Any) -> str:
    if isinstance(member, NodeName):
        return f"[{member}]"
    return str(tuple(member) if isinstance(member, list) else member)
