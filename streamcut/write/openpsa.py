"""Cuts as a fault tree in the Open-PSA Model Exchange Format: a gate for each cut, and one over them all."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from xml.sax.saxutils import escape

from streamcut.base.quoting import printable
from streamcut.model.lists import LIMITS_KEY
from streamcut.model.problem import Problem

_OWN_NAMES = re.compile(r"(?i)top|streamcut|cut-\d+")


class FaultTree:
    """The top gate and the basic events come last, so only a count and the components are held."""

    def __init__(self, write: Callable[[bytes], None], problem: Problem, limits: str) -> None:
        self.put = write
        self.items = problem.items
        self.count = 0
        self.events: dict[int, str] = {}
        self.taken: set[str] = set()
        write(b'<?xml version="1.0" encoding="UTF-8"?>\n<opsa-mef>\n<define-fault-tree name="streamcut">\n')
        if limits:
            write(f'<attributes><attribute name="{LIMITS_KEY}" value="{limits}"/></attributes>\n'.encode())

    def _event(self, item: int) -> str:
        if item not in self.events:
            plain = (
                unicodedata.normalize("NFKD", str(self.items.names[item])).encode("ascii", "ignore").decode()
            )
            stem = re.sub(r"\W+", "_", plain)
            name = stem = stem if stem[:1].isalpha() and not _OWN_NAMES.fullmatch(stem) else f"e_{stem}"
            while name.lower() in self.taken:
                name = f"{stem}_{len(self.taken)}" if name == stem else f"{name}_"
            self.taken.add(name.lower())
            self.events[item] = name
        return f'<basic-event name="{self.events[item]}"/>'

    def write(self, cuts: Sequence[Sequence[int]]) -> None:
        gates = []
        for cut in cuts:
            self.count += 1
            events = "".join(map(self._event, cut)) or '<constant value="true"/>'
            formula = f"<and>{events}</and>" if len(cut) > 1 else events
            gates.append(f'<define-gate name="cut-{self.count}">{formula}</define-gate>\n')
        self.put("".join(gates).encode())

    def finish(self) -> None:
        self.put(b'<define-gate name="top">')
        if self.count == 0:
            self.put(b'<constant value="false"/>')
        if self.count > 1:  # an "or" needs two inputs
            self.put(b"<or>\n")
        for start in range(0, self.count, 4096):
            numbers = range(start, min(start + 4096, self.count))
            self.put("".join(f'<gate name="cut-{at + 1}"/>\n' for at in numbers).encode())
        if self.count > 1:
            self.put(b"</or>")
        lines = ["</define-gate>", "</define-fault-tree>", "<model-data>"]
        for item, name in sorted(self.events.items()):
            chance = self.items.components.chances[item]
            label = escape(printable(self.items.names[item])).strip() or name
            value = f'<float value="{chance[1]!r}"/>' if chance else ""
            lines.append(
                f'<define-basic-event name="{name}"><label>{label}</label>{value}</define-basic-event>'
            )
        self.put("\n".join([*lines, "</model-data>", "</opsa-mef>\n"]).encode())
