"""From a circuit's records to arcs, nodes and devices. formats/opendss.md says what each becomes."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from streamcut.base.errors import listed
from streamcut.base.spelling import flag
from streamcut.base.words import counted
from streamcut.model.data import availability
from streamcut.model.network import Group
from streamcut.read.builder import Builder
from streamcut.read.opendss.circuit import BRANCHES, DEVICES
from streamcut.read.opendss.conductors import Bank, Conductors, Row, bus_of, is_open
from streamcut.read.opendss.figures import data_of, has_default_rates, items_of, on_default_rates, volts_of

_KINDS = {"fuse": "fuse", "recloser": "recloser", "relay": "breaker", "swtcontrol": "switch"}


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
            if len(set(map(bus_of, row["buses"]))) > 1 and (row["enabled"] or kind == "line")
        }
        self._open_by_devices()
        self.conductors = Conductors(
            list(self.branches.values()),
            self._serving("vsource"),
            self._serving("load"),
            with_ties=bool(builder.options.get("own_devices")),
        )
        self.volts = volts_of(self._serving("vsource"), self.branches.values())
        self.arcs: dict[tuple[str, str], list[tuple[int, str]]] = defaultdict(list)  # by an element and a bus
        self.aliases: dict[str, dict[str, float]] = {}
        self.buses: dict[str, str] = {}  # by node
        self.phased: list[str] = []  # the elements that are groups of arcs
        builder.locate = self.places.__getitem__
        builder.format = "opendss"
        builder.name = records["name"]
        builder.units |= {"load": "kw", "capacity": "kw"}

    def _spot(self, row: Row) -> int:
        self.places.append(row["name"])
        return len(self.places) - 1

    def _describe(self, node: str, row: Row, **more: Any) -> None:
        self.builder.nodes.setdefault(node, self._spot(row))
        self.builder.node_data[node] = {**self.builder.node_data.get(node, {}), **more}

    def _serving(self, kind: str) -> list[Row]:
        return [row for row in self.elements[kind] if row["enabled"]]

    def _open_by_devices(self) -> None:
        """A fuse has a state for each phase. The other devices have one for all."""
        for device in (row for kind in DEVICES for row in self._serving(kind)):
            row = self.branches.get(device["switchedobj"])
            for states in map(items_of, (device["normal"], device["state"])) if row else ():
                assert row
                if set(states) == {"open"}:
                    row["open"].append(int(device["switchedterm"]) - 1)
                else:
                    row["open_phases"] += [phase for phase, state in enumerate(states) if state == "open"]
        for row in self.branches.values():
            row["open"] = [terminal for terminal in row["open"] if 0 <= terminal < len(row["buses"])]

    def read(self) -> None:
        builder = self.builder
        for row in self._serving("vsource"):
            for node in self.conductors.nodes_of(row):
                self._describe(node, row, supply=True)
                if node not in builder.ends["source"]:
                    builder.add_ends("source", [node], None)
        for bank in self.conductors.banks:
            spot = self._spot(bank[0])
            with builder.at(spot):
                self._add_bank(bank, spot)
        self._read_loads()
        self._read_meters()
        self._read_devices()
        positions = self.records["positions"]
        buses = {node: self.buses.get(str(node), node) for node in builder.nodes}
        builder.positions = {node: tuple(positions[bus]) for node, bus in buses.items() if bus in positions}
        builder.drawn = {
            "pieces": self.aliases,
            "defaulted": self._doubt_the_rates(),
            "phased": tuple(self.phased),
        }
        self._say_what_was_followed()

    def _add_bank(self, bank: Bank, spot: int) -> None:
        name = bank[0]["name"]
        data = data_of(bank, self.volts)
        if any("length" in row and not (row["units"] or row["switch"]) for row in bank):
            text = "some lengths have no unit, and were taken as km. Give the lines' units."
            self.builder.doubt("length", spot, text)
        buses = list(dict.fromkeys(map(bus_of, bank[0]["buses"])))
        ends = self.conductors.ends_of(bank)
        for bus, node in ((bus, nodes[bus]) for bus in buses for nodes in ends if bus in nodes):
            self.builder.nodes.setdefault(node, spot)
            self.buses[node] = bus
        if len(buses) > 2:
            self._add_star(bank, buses, ends, spot, data)
        elif len(ends) > 1:
            self._add_phases(bank, buses, ends, spot, data)
        else:
            self._add_arc(bank, name, {bus: ends[0][bus] for bus in buses}, spot, data)
            self.aliases |= {row["name"]: {name: 1.0} for row in bank[1:]}

    def _add_arc(
        self, bank: Bank, name: str, ends: Mapping[str, str], spot: int, data: dict[str, Any]
    ) -> None:
        """`ends` has its two nodes, by their buses."""
        for row in bank:
            for bus, node in ends.items():
                self.arcs[row["name"], bus].append((len(self.builder.arcs.spots), node))
        chance = None if "never_fails" in data else availability(data["rate"], data["repair"])
        u, v = ends.values()
        self.builder.add_arc(u, v, spot, name, chance, data=data)

    def _add_star(
        self, bank: Bank, buses: list[str], ends: list[dict[str, str]], spot: int, data: Row
    ) -> None:
        """A transformer of three windings is a node, as in pandapower."""
        name = bank[0]["name"]
        self.builder.nodes[name] = spot
        unrated = {key: data[key] for key in data if key != "capacity"}
        self.builder.describe_node(
            name, availability(data["rate"], data["repair"]), unrated | {"star_point": True}
        )
        windings = dict.fromkeys((bus, nodes[bus]) for bus in buses for nodes in ends if bus in nodes)
        for at, (bus, node) in enumerate(windings, 1):
            self._add_arc(bank, f"{name} {at}", {bus: node, name: name}, spot, {"never_fails": True})

    def _add_phases(
        self, bank: Bank, buses: list[str], ends: list[dict[str, str]], spot: int, data: Row
    ) -> None:
        """An arc for each set of phases, and a group that fails them all."""
        name = bank[0]["name"]
        of_each: dict[str, Any] = {"never_fails": True}
        if "capacity" in data:
            of_each["capacity"] = round(data["capacity"] / len(ends), 6)
        arcs = [f"{name}/{at}" for at in range(1, len(ends) + 1)]
        for arc, nodes in zip(arcs, ends, strict=True):
            self._add_arc(bank, arc, {bus: nodes[bus] for bus in buses}, spot, of_each)
        self.aliases |= {row["name"]: dict.fromkeys(arcs, 1.0) for row in bank}
        if self.builder.options.get("own_devices") or not is_open(bank[0]):
            figures: dict[str, float] = {
                key: data[key] for key in ("rate", "repair", "length") if key in data
            }
            self._add_group(name, arcs, figures, spot)
            self.phased.append(name)

    def _add_group(self, name: str, arcs: Iterable[str], data: dict[str, float], spot: int) -> None:
        chance = availability(data["rate"], data["repair"])
        self.builder.groups[name] = Group(tuple(arcs), (), chance, data, self.builder.place(spot))

    def _read_loads(self) -> None:
        loads = self._serving("load")
        for row in loads:
            nodes = self.conductors.nodes_of(row)
            for node, count in Counter(nodes).items():
                share = count / len(nodes)
                data = self.builder.node_data.get(node, {})
                load = data.get("load", 0) + share * float(row["kw"])
                customers = data.get("customers", 0) + share * float(row["numcust"])
                self._describe(node, row, load=load, customers=customers)
        uncounted = [row["name"] for row in loads if not row["is_counted"]]
        if uncounted and len(uncounted) < len(loads):
            text = f"{listed(uncounted)} have no NumCust, as other loads do, and count as one customer each."
            self.builder.doubt("customers", None, f"{text} Give them theirs.")
        if self.records["load_factor"] != 1:
            text = f"the loads are as given, and not times the LoadMult of {self.records['load_factor']:g}."
            self.builder.doubt("load", None, f"{text} To apply it, scale each load's kW.")

    def _terminal(self, element: str, terminal: str) -> list[tuple[int, str]]:
        """Each arc there, with its node."""
        buses = self.branches.get(element, {}).get("buses", ())
        is_there = 0 < int(terminal) <= len(buses)
        return self.arcs.get((element, bus_of(buses[int(terminal) - 1])), []) if is_there else []

    def _read_meters(self) -> None:
        """Outages upstream of a meter are faults of its bus or, where several share that, of its element."""
        builder = self.builder
        meters = [
            (row, self._terminal(row["element"], row["terminal"])) for row in self._serving("energymeter")
        ]
        at_node = Counter(node for _, sites in meters for _, node in sites)
        for row, sites in meters:
            data = {"rate": float(row["int_rate"]), "repair": float(row["int_duration"])}
            if not (data["rate"] > 0 and data["repair"] >= 0 and sites):
                continue
            (_, node), *others = sites
            if others or at_node[node] > 1:
                if builder.options.get("own_devices") or not is_open(self.branches[row["element"]]):
                    arcs = (str(builder.arcs.names[arc]) for arc, _ in sites)
                    self._add_group(row["name"], arcs, data, self._spot(row))
            else:
                self._describe(node, row, **data)
                builder.node_chances[node] = availability(data["rate"], data["repair"])

    def _read_devices(self) -> None:
        builder = self.builder
        devices = dict[tuple[int, str], Row]()
        astray = []

        def add(name: str, sites: list[tuple[int, str]], kind: str = "", tie: bool = False) -> None:
            for at, (arc, node) in enumerate(sites, 1):
                numbered = f"{name}/{at}" if len(sites) > 1 else name
                new = {"name": numbered, "arc": builder.arcs.names[arc], "node": node, "kind": "switch"}
                device = devices.setdefault((arc, node), new)
                if kind and device["kind"] == "switch":
                    device |= {"name": numbered, "kind": kind}
                if tie:
                    device["tie"] = True

        for name, row in self.branches.items():
            for terminal in row["open"]:
                add(name, self._terminal(name, terminal + 1), tie=True)
            if not row["open"] and (row.get("switch") or not row["enabled"]):
                add(name, self._terminal(name, "1"), tie=not row["enabled"])
        for kind in DEVICES:
            for row in self._serving(kind):
                if sites := self._terminal(row["switchedobj"], row["switchedterm"]):
                    add(row["name"], sites, _KINDS[kind])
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

    def _doubt_the_rates(self) -> frozenset[str]:
        """The arcs and groups whose rates are OpenDSS's defaults."""
        banks = [bank for bank in self.conductors.banks if any(map(has_default_rates, bank))]
        lines = [row for bank in banks for row in bank if has_default_rates(row)]
        if lines:
            self.builder.doubt("rate", None, on_default_rates(lines, self.records["rated_codes"]))
        return frozenset(bank[0]["name"] for bank in banks)

    def _say_what_was_followed(self) -> None:
        builder = self.builder
        conductors = self.conductors
        if conductors.idle:
            builder.left_out += conductors.idle
            builder.note(
                None, f"left out {listed(conductors.idle)}, which join no live phases, as with a neutral."
            )
        if self.phased:
            builder.note(
                None,
                f"the phases of {listed(self.phased)} can lose supply apart. So each is a group, with an "
                "arc for each set of its phases, and without its temporary faults.",
            )
        if across := conductors.across_sets():
            builder.warn(
                None,
                f"{listed(across)} need phases that come by different ways. A fault on one way takes out "
                "only that phase's share of the load, so they may seem safer than they are.",
            )
        if lacking := conductors.lacking_a_phase():
            text = f"no source reaches one of the phases of {listed(lacking)}."
            builder.warn(None, f"{text} They count as supplied by the others. Check their buses.")
        if dummies := [bus for bus in builder.nodes if re.search(r"(^|_)open$|^open_", str(bus))]:
            builder.warn(
                None,
                f"the buses {listed(dummies)} look like the open ends of ties, and were read as dead ends. "
                "For a tie, join the line to its real bus and write enabled=no.",
            )
