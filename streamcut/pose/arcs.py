"""Finds the arc that a user means: by its name, or by its ends."""

import re
from collections import defaultdict
from functools import cached_property

from streamcut.base.errors import StreamcutError, at_place, listed, nearest, shown
from streamcut.model.network import Arc, Network
from streamcut.pose.terminals import aliases_of

_BETWEEN = re.compile(r"->|--|[-\N{EN DASH}\N{EM DASH}/]| to ")


class ArcNames:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.names = {*(arc.name for arc in network.arcs), *network.reading.left_out}

    @cached_property
    def _between(self) -> dict[tuple[str, str], list[Arc]]:
        between: dict[tuple[str, str], list[Arc]] = defaultdict(list)
        for arc in self.network.arcs:
            for u, v in dict.fromkeys([(arc.u, arc.v), (arc.v, arc.u)][: 2 - arc.directed]):
                between[str(u), str(v)].append(arc)
        return between

    @cached_property
    def _nodes(self) -> dict[str, str]:
        labels = {text: str(nodes[0]) for text, nodes in aliases_of(self.network).items() if len(nodes) == 1}
        return labels | {str(node): str(node) for node in self.network.nodes}

    def matching(self, wanted: object) -> list[str]:
        """The arcs of that name, or with those ends as `(u, v)` or `(u, v, key)`."""
        if isinstance(wanted, tuple) and len(wanted) in (2, 3):
            u, v = (self._nodes.get(str(end), "") for end in wanted[:2])
            return [arc.name for arc in self._between.get((u, v), ()) if wanted[2:] in ((), (arc.key,))]
        text = str(wanted)
        text = text if text in self.names or text in self.network.reading.pieces else self.network.spelt(text)
        if text in self.network.reading.pieces:
            return list(self.network.reading.pieces[text])
        return [name for name in (text, text.removesuffix(".0")) if name in self.names][:1]

    def between(self, text: object) -> list[str]:
        """The arcs whose ends this names, as in `Wesel - Norden`. A node's name may itself hold a dash."""
        if not isinstance(text, str):
            return []
        splits = (
            (text[: mark.start()].strip(), text[mark.end() :].strip()) for mark in _BETWEEN.finditer(text)
        )
        return list(dict.fromkeys(name for ends in splits for name in self.matching(ends)))

    def find(self, wanted: object, place: str = "") -> str:
        matches = self.matching(wanted) or self.between(wanted)
        if len(matches) == 1:
            return matches[0]
        if str(wanted) in self.network.reading.pieces:
            fault = f"the line {shown(wanted)} is split into {listed(matches)}. Give one of those."
        elif matches:
            fault = (
                f"{shown(wanted)} stands for {len(matches)} parallel arcs. "
                f"Give one of their names ({listed(matches)}), or (u, v, key)."
            )
        else:
            hint = nearest(wanted, self.names)
            fault = f"{shown(wanted)} is no arc of the network.{hint} Correct it, or remove it."
        raise StreamcutError(at_place(place, fault))
