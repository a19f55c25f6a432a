"""Breakers, switches and valves, from a table or from a network's own list."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

import attrs

from streamcut.base.errors import StreamcutError, listed, nearest, shown
from streamcut.base.notes import Note, warning
from streamcut.base.spelling import column_flag, flag, option
from streamcut.base.words import counted
from streamcut.model.data import value_of
from streamcut.model.network import AUTOMATIC, MANUAL, Device, Network
from streamcut.pose.arcs import ArcNames
from streamcut.read.fields import read_fields
from streamcut.read.tables.headings import Column
from streamcut.read.values import BLANKS, is_blank, truth

FIGURES = ("switching", "p", "q")
ROLES = ("arc", "node", "name", "kind", "tie", "from", "to", "state", *FIGURES)
SPELLINGS = {
    spelling: role
    for role, spellings in {
        "name": "id device devicename deviceid valve valveid valvename switch switchid switchname label",
        "kind": "type devicetype devicekind",
        "tie": "istie normallyopen",
        "state": "status open closed isopen isclosed normallyclosed normalstate normalstatus position",
    }.items()
    for spelling in spellings.split()
}
_KINDS = {kind: kind for kind in (*AUTOMATIC, *MANUAL)} | {"cb": "breaker", "circuit breaker": "breaker"}
_KINDS |= dict.fromkeys(
    ("disconnect", "disconnector", "isolator", "ds", "lbs", "load break switch"), "switch"
)
_TIMED = ("remote", "sectionalizer", "sectionaliser")  # switches that are quicker than a crew
_KINDS |= dict.fromkeys(_TIMED, "switch")
_KINDS |= dict.fromkeys(("gate", "gate valve", "butterfly", "butterfly valve"), "valve")

Row = tuple[str, Mapping[str, Any]]  # its place, and its values by role


def with_figures(
    values: Mapping[str, Any], columns: Mapping[str, Column], mark: str | None = ""
) -> Mapping[str, Any]:
    """A row with its `switching` in hours, and its `chance`."""
    if "chance" in values or values.keys().isdisjoint(FIGURES):
        return values
    chance, data = read_fields({role: values[role] for role in FIGURES if role in values}, columns, mark)
    return {**values, "chance": chance, "switching": value_of(data or {}, "switching")}


class DeviceFinder:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.names = ArcNames(network)
        self.arcs = {arc.name: arc for arc in network.arcs}

    @cached_property
    def _like_blanks(self) -> dict[str, frozenset[str]]:
        nodes = BLANKS.intersection((*self.network.nodes, *self.network.labels.values()))
        return dict.fromkeys(("node", "from", "to"), nodes) | {"arc": BLANKS & self.names.names}

    def given(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """Without the blanks. NA is none where the network has that name."""
        return {
            role: value
            for role, value in values.items()
            if not is_blank(value) or (value and value in self._like_blanks.get(role, ()))
        }

    def device(self, values: Mapping[str, Any]) -> Device | None:
        """None if its arc is out of service."""
        given = self.given(values)
        ends = (given["from"], given["to"]) if given.keys() >= {"from", "to"} else None
        if "node" not in given or given.get("arc", ends) is None:
            raise StreamcutError(
                "a device needs an arc, and the node at whose end it sits. Give both, as 'arc' and 'node'."
            )
        spelt = " ".join(str(given.get("kind")).casefold().replace("_", " ").split())
        kind = _KINDS.get(spelt)
        figures = with_figures(values, {})
        if spelt in _TIMED and figures.get("switching") is None:
            raise StreamcutError(
                f"a device of the kind {shown(given['kind'])} needs its own time. Give it in hours, as "
                f"'switching'."
            )
        if "kind" in given and not kind:
            raise StreamcutError(
                f"there is no kind {shown(given['kind'])}.{nearest(given['kind'], _KINDS)} Choose from "
                f"{listed((*AUTOMATIC, *MANUAL))}."
            )
        wanted = given.get("arc", ends)
        for piece in map(self.arcs.get, self.network.reading.pieces.get(str(wanted), ())):
            wanted = piece.name if piece and str(given["node"]) in map(str, piece.edge) else wanted
        if (
            arc := self.arcs.get(self.names.find(tuple(wanted) if isinstance(wanted, list) else wanted))
        ) is None:
            return None
        text = str(given["node"])
        nodes = [
            end for end in (arc.u, arc.v) if str(end) in (text, self.network.spelt(text).removesuffix(".0"))
        ]
        if not (nodes := nodes or [end for end in (arc.u, arc.v) if self.network.labels.get(end) == text]):
            raise StreamcutError(
                f"the arc {shown(arc.name)} does not end at {shown(given['node'])}. Write {shown(arc.u)} or "
                f"{shown(arc.v)}."
            )
        name = str(given.get("name", f"{arc.name}@{nodes[0]}"))
        is_tie = "tie" in given and truth(given["tie"], "tie")
        return Device(name, arc.name, nodes[0], kind, is_tie, figures.get("switching"), figures.get("chance"))


def replacing_text(count: int) -> str:
    return (
        f"{option.devices} replaces the network's own {counted(count, 'device')}. To add to them, give "
        f"{flag.own_devices} too."
    )


def _contradicts(old: Device, new: Device, may_replace_figures: bool) -> bool:
    if (old.kind in AUTOMATIC, old.tie) != (new.kind in AUTOMATIC, new.tie):
        return True
    both = old.updated(new)
    keeps_figures = old.switching in (None, both.switching) and old.chance in (None, both.chance)
    return not (keeps_figures or may_replace_figures)


def with_devices(
    network: Network, rows: Iterable[Row], origin: str, earlier: Iterable[Device] = ()
) -> Network:
    """The rows' figures outrank those of the `earlier` devices."""
    finder = DeviceFinder(network)
    devices = {(device.arc, device.node): device for device in earlier if device.arc in finder.arcs}
    of_earlier = set(devices)
    described = {site: rows for site, rows in network.reading.device_rows.items() if site in devices}
    notes = []
    idle = []
    repeated = []
    stated = []
    for place, values in rows:
        try:
            device = finder.device(values)
        except StreamcutError as error:
            raise StreamcutError(f"{place}: {error}") from None
        if not is_blank(values.get("state")) and "tie" not in values:
            stated.append(place)
        if device is None:
            idle.append(values.get("arc"))
            continue
        site = device.arc, device.node
        described[site] = [*described.get(site, ()), (place, device)]
        old = devices.get(site)
        devices[site] = old.updated(device) if old else device
        if old:
            repeated.append(old.name)
        if old and _contradicts(old, device, may_replace_figures=site in of_earlier):
            text = (
                f"{old.name} is there already, and differs. The two count as one, which is automatic or a "
                "tie if either is, and has the later figures."
            )
            notes.append(warning(text, place))
        of_earlier.discard(site)
    for device in list(devices.values()):  # a switch on a line parts all its circuits
        for number, arc in enumerate(network.reading.circuits.get(device.arc, ()), 2):
            devices.setdefault((arc, device.node), device._replace(name=f"{device.name}/{number}", arc=arc))
    if stated:
        notes.append(
            warning(
                "a device's state was not used, since open means opposite things for a valve and a switch. "
                "Add a column 'tie', with yes for those that normally pass nothing, or "
                f"give {column_flag(tie='HEADING')}.",
                stated[0],
            )
        )
    if idle:
        notes.append(
            Note(f"passed over the devices on arcs that are out of service: {listed(idle)}.", origin)
        )
    if repeated:
        notes.append(Note(f"these devices are listed again, and count once: {listed(repeated)}.", origin))
    reading = attrs.evolve(network.reading, device_rows=described)
    return attrs.evolve(
        network, devices=tuple(devices.values()), reading=reading, notes=(*network.notes, *notes)
    )
