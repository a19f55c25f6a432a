"""From a circuit's records to arcs, nodes and devices. formats/opendss.md says what each becomes."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from streamcut.base.chance import quantity
from streamcut.base.errors import listed
from streamcut.base.spelling import flag
from streamcut.base.words import counted
from streamcut.model.data import availability
from streamcut.read.builder import Builder
from streamcut.read.opendss.circuit import BRANCHES, DEVICES

Row = dict[str, Any]

_KM = (None, 1.609344, 0.3048, 1.0, 1e-3, 3.048e-4, 2.54e-5, 1e-5, 1e-6)  # by the engine's number of a unit
_DEFAULTS = [0.1, 20.0, 3.0]  # faultrate, pctperm and repair
_KINDS = {"fuse": "fuse", "recloser": "recloser", "relay": "breaker", "swtcontrol": "switch"}
ABSURD = 100  # lasting faults a year, from defaults alone


def _bus(terminal: str) -> str:
    return terminal.partition(".")[0]


def _items(array: str) -> list[str]:
    return re.findall(r"[^\s,\[\]]+", array)


class Circuit:
    def __init__(self, records: Mapping[str, Any], builder: Builder) -> None:
        self.records = records
        self.builder = builder
        self.elements: dict[str, list[Row]] = records["elements"]
        self.places: list[str] = []  # by spot
        self.branches = {
            row["name"]: row
            for kind in BRANCHES
            for row in self.elements[kind]
            if len(set(map(_bus, row["buses"]))) > 1 and (row["enabled"] or kind == "line")
        }
        self.arcs: dict[tuple[str, str], int] = {}  # by an element and a bus
        self.aliases: dict[str, dict[str, float]] = {}
        self.volts: dict[str, float] = {}  # by bus, kV from a phase to the ground
        builder.locate = self.places.__getitem__
        builder.format = "opendss"
        builder.name = records["name"]
        builder.units |= {"load": "kw", "capacity": "kw"}

    def _spot(self, row: Row) -> int:
        self.places.append(row["name"])
        return len(self.places) - 1

    def _describe(self, bus: str, row: Row, **more: Any) -> None:
        self.builder.nodes.setdefault(bus, self._spot(row))
        self.builder.node_data[bus] = {**self.builder.node_data.get(bus, {}), **more}

    def _serving(self, kind: str) -> Iterator[Row]:
        return (row for row in self.elements[kind] if row["enabled"])

    def read(self) -> None:
        builder = self.builder
        for row in self._serving("vsource"):
            bus = _bus(row["buses"][0])
            self._describe(bus, row, supply=True)
            if bus not in builder.ends["source"]:
                builder.add_ends("source", [bus], None)
            self.volts[bus] = float(row["basekv"]) / (math.sqrt(3) if row["phases"] > 1 else 1)
        self._spread_volts()
        for row in (row for kind in DEVICES for row in self._serving(kind)):
            if "open" in _items(f"{row['normal']} {row['state']}") and row["switchedobj"] in self.branches:
                self.branches[row["switchedobj"]]["open"].append(int(row["switchedterm"]) - 1)
        for bank in self._banks():
            spot = self._spot(bank[0])
            with builder.at(spot):
                self._add_bank(bank, spot)
        for row in self._serving("load"):
            bus = _bus(row["buses"][0])
            data = builder.node_data.get(bus, {})
            load = data.get("load", 0) + float(row["kw"])
            customers = data.get("customers", 0) + float(row["numcust"])
            self._describe(bus, row, load=load, customers=customers)
        self._read_meters()
        self._read_devices()
        builder.positions = {
            bus: (x, y) for bus, (x, y) in self.records["positions"].items() if bus in builder.nodes
        }
        builder.drawn = {"pieces": self.aliases, "defaulted": frozenset(self._doubt_the_rates())}
        if dummies := [bus for bus in builder.nodes if re.search(r"(^|_)open$|^open_", str(bus))]:
            builder.warn(
                None,
                f"the buses {listed(dummies)} look like the open ends of ties, and were read as dead "
                f"ends. For a "
                "tie, join the line to its real bus and write enabled=no.",
            )

    def _spread_volts(self) -> None:
        beside = defaultdict(list)
        for row in self.branches.values():
            buses = list(map(_bus, row["buses"]))
            for bus, kv, connection in zip(
                buses, _items(row.get("kvs", "")), _items(row.get("conns", "")), strict=False
            ):
                self.volts.setdefault(
                    bus, float(kv) / (math.sqrt(3) if row["phases"] > 1 or connection == "delta" else 1)
                )
            if "kvs" not in row:
                beside[buses[0]].append(buses[1])
                beside[buses[1]].append(buses[0])
        for bus in (found := list(self.volts)):
            for other in beside[bus]:
                if other not in self.volts:
                    self.volts[other] = self.volts[bus]
                    found.append(other)

    def _banks(self) -> list[list[Row]]:
        """Elements between the same buses that carry different phases are one arc. None backs another up."""
        between: dict[object, list[list[Row]]] = defaultdict(list)
        banks: list[list[Row]] = []
        for row in self.branches.values():
            own = between[frozenset(map(_bus, row["buses"])), bool(row["open"]) or not row["enabled"]]
            row["carries"] = {
                (_bus(bus), frozenset(bus.split(".")[1:] or "123"[: row["phases"]]) - {"0"})
                for bus in row["buses"]
            }
            fitting = (
                bank
                for bank in own
                if all(
                    other["carries"] != row["carries"] and max(other["phases"], row["phases"]) < 3
                    for other in bank
                )
            )
            bank = next(fitting, [])
            if not bank:
                own.append(bank)
                banks.append(bank)
            bank.append(row)
        return banks

    def _data(self, bank: list[Row]) -> dict[str, Any]:
        """A fault of any part is one of the bank."""
        lasting = []
        temporary = []
        for row in bank:
            rate, percent, _ = (
                quantity(value, key)
                for value, key in zip(row["rates"], ("faultrate", "pctperm", "repair"), strict=True)
            )
            faults = rate * quantity(row.get("length", 1), "length")
            lasting.append(faults * min(percent, 100) / 100)
            if "length" in row or percent > 0:
                temporary.append(faults * max(100 - percent, 0) / 100)
        first = bank[0]
        rate = math.fsum(lasting)
        hours = math.fsum(one * row["rates"][2] for one, row in zip(lasting, bank, strict=True))
        data = {"rate": rate, "repair": hours / rate if rate and len(bank) > 1 else first["rates"][2]}
        if any(temporary):
            data["temporary"] = math.fsum(temporary)
        if "length" in first:
            data["length"] = first["length"] * (_KM[first["units"]] or 1)
            if not (first["units"] or first["switch"]):
                self.builder.doubt(
                    "length",
                    self._spot(first),
                    "some lengths have no unit, and were taken as km. Give the lines' units.",
                )
        ratings = [
            float(_items(row["kvas"])[0])
            if "kvas" in row
            else row.get("amperes", 0) * row["phases"] * self.volts.get(_bus(row["buses"][0]), 0)
            for row in bank
        ]
        return data | (
            {"capacity": Decimal(f"{sum(ratings):.9g}")}
            if all(0 < rating < math.inf for rating in ratings)
            else {}
        )

    def _add_bank(self, bank: list[Row], spot: int) -> None:
        builder = self.builder
        name = bank[0]["name"]
        data = self._data(bank)
        buses = list(dict.fromkeys(map(_bus, bank[0]["buses"])))
        chance = availability(data["rate"], data["repair"])
        for bus in buses:
            builder.nodes.setdefault(bus, spot)
        if len(buses) > 2:  # a transformer of three windings is a node, as in pandapower
            builder.nodes[name] = spot
            builder.describe_node(
                name, chance, {key: data[key] for key in data if key != "capacity"} | {"star_point": True}
            )
        for at, bus in enumerate(buses):
            if len(buses) > 2:
                builder.add_arc(bus, name, spot, f"{name} {at + 1}", data={"never_fails": True})
            elif not at:
                builder.add_arc(bus, buses[1], spot, name, chance, data=data)
            self.arcs |= {(row["name"], bus): len(builder.arcs.spots) - 1 for row in bank}
        self.aliases |= {row["name"]: {name: 1.0} for row in bank[1:] if len(buses) == 2}

    def _terminal(self, element: str, terminal: str) -> str | None:
        buses = self.branches.get(element, {}).get("buses", ())
        return _bus(buses[int(terminal) - 1]) if 0 < int(terminal) <= len(buses) else None

    def _read_meters(self) -> None:
        """Outages upstream of a meter are faults of its bus."""
        for row in self._serving("energymeter"):
            rate = float(row["int_rate"])
            repair = float(row["int_duration"])
            bus = self._terminal(row["element"], row["terminal"])
            if rate > 0 and repair > 0 and bus:
                self._describe(bus, row, rate=rate, repair=repair)
                self.builder.node_chances[bus] = availability(rate, repair)

    def _read_devices(self) -> None:
        builder = self.builder
        devices = dict[tuple[int, str], Row]()
        astray = []

        def add(name: str, element: str, bus: str, **own: Any) -> None:
            arc = self.arcs[element, bus]
            device = devices.setdefault(
                (arc, bus), {"name": name, "arc": builder.arcs.names[arc], "node": bus, "kind": "switch"}
            )
            if device["kind"] == "switch" and own.get("kind"):
                device |= {"name": name, **own}
            if own.get("tie"):
                device["tie"] = True

        for name, row in self.branches.items():
            for terminal in row["open"]:
                add(name, name, _bus(row["buses"][terminal]), tie=True)
            if not row["open"] and (row.get("switch") or not row["enabled"]):
                add(name, name, _bus(row["buses"][0]), tie=not row["enabled"])
        for kind in DEVICES:
            for row in self._serving(kind):
                if bus := self._terminal(row["switchedobj"], row["switchedterm"]):
                    add(row["name"], row["switchedobj"], bus, kind=_KINDS[kind])
                else:
                    astray.append(row["name"])
        ties = {arc for (arc, _), device in devices.items() if device.get("tie")}
        if not builder.options.get("own_devices"):
            builder.out_of_service |= ties
            if devices:
                builder.pass_over_devices(
                    len(devices),
                    f"its {counted(len(devices), 'device')} were not used, and what is open stays apart. To "
                    f"model them, give {flag.own_devices}.",
                )
            return
        builder.devices = [(f"{builder.origin}, {device['name']}", device) for device in devices.values()]
        if astray:
            builder.note(None, f"passed over {listed(astray)}, which part no two buses.")
        if all(device["kind"] == "switch" for device in devices.values()):
            builder.warn(
                None,
                f"it has no relay, recloser or fuse, so any fault trips all that is joined to it. Add "
                f"breakers with {flag.devices}.",
            )

    def _doubt_the_rates(self) -> list[str]:
        """The arcs whose rates are OpenDSS's defaults."""
        lines = [
            row
            for row in self.elements["line"]
            if list(row["rates"]) == _DEFAULTS and row["name"] in self.branches and not row["switch"]
        ]
        if not lines:
            return []
        faults = 0.02 * math.fsum(row["length"] for row in lines)
        names = [row["name"] for row in lines]
        text = (
            f"the rates of {counted(len(lines), 'line')} ({listed(names, 3)}) are OpenDSS's defaults, which "
            f"are seldom meant."
        )
        if codes := sorted({row["code"] for row in lines}.intersection(self.records["rated_codes"])):
            text += f" The line codes {listed(codes, 3)} have rates, but a line does not inherit them."
        if faults > ABSURD or any((_KM[row["units"]] or 1) < 0.01 for row in lines):
            text += (
                f" They apply to each unit of length, however small, and give {faults:,.4g} lasting faults "
                f"a year: the result is absurd."
            )
        self.builder.doubt(
            "rate", None, f"{text} Give {flag.rate_per_km} or {flag.arc_data}, or set each line's faultrate."
        )
        return names
