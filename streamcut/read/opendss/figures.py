"""The rates, lengths and ratings of a circuit's elements."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

from streamcut.base.chance import quantity
from streamcut.base.errors import listed
from streamcut.base.spelling import flag
from streamcut.base.words import counted
from streamcut.read.opendss.conductors import Bank, Row, bus_of, is_a_transformer

_KM = (None, 1.609344, 0.3048, 1.0, 1e-3, 3.048e-4, 2.54e-5, 1e-5, 1e-6)  # by the engine's number of a unit
_DEFAULTS = [0.1, 20.0, 3.0]  # faultrate, pctperm and repair
ABSURD = 100  # lasting faults a year, from defaults alone


def items_of(array: str) -> list[str]:
    return re.findall(r"[^\s,\[\]]+", array)


def volts_of(sources: Iterable[Row], branches: Iterable[Row]) -> dict[str, float]:
    """By bus, kV from a phase to the ground."""
    volts = {
        bus_of(row["buses"][0]): float(row["basekv"]) / (math.sqrt(3) if row["phases"] > 1 else 1)
        for row in sources
    }
    beside = defaultdict(list)
    for row in branches:
        buses = list(map(bus_of, row["buses"]))
        if is_a_transformer(row):
            for bus, kv, connection in zip(buses, items_of(row["kvs"]), items_of(row["conns"]), strict=False):
                is_between_phases = row["phases"] > 1 or connection == "delta"
                volts.setdefault(bus, float(kv) / (math.sqrt(3) if is_between_phases else 1))
        else:
            beside[buses[0]].append(buses[1])
            beside[buses[1]].append(buses[0])
    for bus in (found := list(volts)):
        for other in beside[bus]:
            if other not in volts:
                volts[other] = volts[bus]
                found.append(other)
    return volts


def data_of(bank: Bank, volts: Mapping[str, float]) -> dict[str, Any]:
    """A fault of any part is one of the bank."""
    lasting = []
    temporary = []
    for row in bank:
        rate, percent, _ = map(quantity, row["rates"], ("faultrate", "pctperm", "repair"))
        faults = rate * quantity(row.get("length", 1), "length")
        lasting.append(faults * min(percent, 100) / 100)
        if "length" in row or percent > 0:
            temporary.append(faults * max(100 - percent, 0) / 100)
    rate = math.fsum(lasting)
    hours = math.fsum(part * row["rates"][2] for part, row in zip(lasting, bank, strict=True))
    data: dict[str, Any] = {
        "rate": rate,
        "repair": hours / rate if rate and bank[1:] else bank[0]["rates"][2],
    }
    if any(temporary):
        data["temporary"] = math.fsum(temporary)
    if lengths := [row["length"] * (_KM[row["units"]] or 1) for row in bank if "length" in row]:
        data["length"] = math.fsum(lengths)
    ratings = [_rating(row, volts) for row in bank]
    if all(0 < rating < math.inf for rating in ratings):
        data["capacity"] = Decimal(f"{sum(ratings):.9g}")
    return data


def _rating(row: Row, volts: Mapping[str, float]) -> float:
    if is_a_transformer(row):
        return float(items_of(row["kvas"])[0])
    return float(row.get("amperes", 0) * row["phases"] * volts.get(bus_of(row["buses"][0]), 0))


def has_default_rates(row: Row) -> bool:
    return "length" in row and list(row["rates"]) == _DEFAULTS and not row["switch"]


def on_default_rates(lines: list[Row], rated_codes: Iterable[str]) -> str:
    faults = 0.02 * math.fsum(row["length"] for row in lines)
    names = listed([row["name"] for row in lines], 3)
    which = f"{counted(len(lines), 'line')} ({names})"
    text = f"the rates of {which} are OpenDSS's defaults, which are seldom meant."
    if codes := sorted({row["code"] for row in lines}.intersection(rated_codes)):
        text += f" The line codes {listed(codes, 3)} have rates, but a line does not inherit them."
    if faults > ABSURD or any((_KM[row["units"]] or 1) < 0.01 for row in lines):
        text += (
            f" They apply to each unit of length, however small, and give {faults:,.4g} lasting faults "
            f"a year: the result is absurd."
        )
    return f"{text} Give {flag.rate_per_km} or {flag.arc_data}, or set each line's faultrate."
