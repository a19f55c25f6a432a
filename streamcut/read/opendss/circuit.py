"""What the engine holds, as plain records. It changes nothing in the circuit."""

import json
from collections.abc import Iterator
from typing import Any

BRANCHES = ("line", "transformer", "autotrans", "reactor", "capacitor")
DEVICES = ("fuse", "recloser", "relay", "swtcontrol")
CLASSES = (*BRANCHES, *DEVICES, "vsource", "load", "energymeter")
_PROPERTIES = {
    "vsource": ("basekv",),
    "load": ("kw", "numcust"),
    "energymeter": ("element", "terminal", "int_rate", "int_duration"),
    **dict.fromkeys(("transformer", "autotrans"), ("kvs", "kvas", "conns")),
    **dict.fromkeys(DEVICES, ("switchedobj", "switchedterm", "normal", "state")),
}


def circuit_of(engine: Any) -> dict[str, Any]:
    """`engine` is dss-python's."""
    circuit = engine.ActiveCircuit
    kind = engine.ActiveClass.ActiveClassName
    name = engine.ActiveClass.Name
    found = {kind: list(_elements(circuit, kind)) for kind in CLASSES}
    codes = circuit.LineCodes
    code_units = {code.Name: int(code.Units) for code in codes}
    for line in found["line"]:  # a length with no unit is in that of its line code
        line["units"] = line["units"] or code_units.get(line["code"], 0)
    rated_codes = [
        codes.Name
        for _ in codes
        if float(circuit.ActiveDSSElement.Properties("faultrate").Val) != 0.1
        or float(circuit.ActiveDSSElement.Properties("pctperm").Val) != 20
        or float(circuit.ActiveDSSElement.Properties("repair").Val) not in (0, 3)
    ]
    bus = circuit.ActiveBus.Name if circuit.NumBuses else ""
    positions = (
        {bus.Name: (bus.x, bus.y) for bus in circuit.Buses if bus.Coorddefined} if circuit.NumBuses else {}
    )
    if bus:
        circuit.SetActiveBus(bus)
    if kind and name:
        circuit.SetActiveClass(kind)
        engine.ActiveClass.Name = name
    return {
        "name": circuit.Name,
        "elements": found,
        "rated_codes": rated_codes,
        "positions": positions,
        "load_factor": circuit.Solution.LoadMult,
    }


def _elements(circuit: Any, kind: str) -> Iterator[dict[str, Any]]:
    element = circuit.ActiveCktElement
    delivery = circuit.PDElements
    lines = circuit.Lines
    members = circuit.ActiveClass
    circuit.SetActiveClass(kind)
    more = members.First
    while more:
        row = {"name": element.Name.lower(), "enabled": element.Enabled}
        row |= {key: element.Properties(key).Val.lower() for key in _PROPERTIES.get(kind, ())}
        if kind not in (*DEVICES, "energymeter"):
            row |= {"buses": [bus.lower() for bus in element.BusNames], "phases": element.NumPhases}
            row["conductors"] = element.NumConductors
        if kind == "load":  # the JSON has only the properties that were set
            row["is_counted"] = "NumCust" in json.loads(circuit.ActiveDSSElement.ToJSON())
        if kind in BRANCHES:
            row["rates"] = delivery.FaultRate, delivery.pctPermanent, delivery.RepairTime
            row |= _what_is_open(element)
        if kind == "line":
            lines.idx = more
            row |= {"length": lines.Length, "units": int(lines.Units), "code": lines.LineCode}
            row |= {"switch": lines.IsSwitch, "amperes": element.NormalAmps}
        yield row
        more = members.Next


def _what_is_open(element: Any) -> dict[str, list[int]]:
    """The terminals that are open on every phase, and the phases that are open at another."""
    found: dict[str, list[int]] = {"open": [], "open_phases": []}
    for terminal in range(element.NumTerminals):
        if element.IsOpen(terminal + 1, 0):
            phases = [phase for phase in range(element.NumPhases) if element.IsOpen(terminal + 1, phase + 1)]
            if len(phases) == element.NumPhases:
                found["open"].append(terminal)
            else:
                found["open_phases"] += phases
    return found
