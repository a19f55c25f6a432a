"""The printout of `info --explain`."""

from collections.abc import Mapping
from typing import Any

from streamcut.base.assumptions import Asking
from streamcut.base.quoting import aligned
from streamcut.base.spelling import flag_of
from streamcut.model.layers import Origin
from streamcut.model.problem import Problem
from streamcut.pose.explained import Explained, Source

_UNITS = {
    "rate": "a year",
    "rate_per_km": "a year for each km",
    "temporary": "a year",
    "temporary_per_km": "a year for each km",
    "length": "km",
    **dict.fromkeys(("repair", "switching", "scale", "age"), "hours"),
}


def explanation_record(found: Explained, problem: Problem, asking: Asking) -> dict[str, Any]:
    def record_of(source: Source) -> dict[str, Any]:
        value = source.value if isinstance(source.value, bool | int | float | tuple) else str(source.value)
        origin = _origin_text(source.origin, asking)
        if source.origin.place == "rate_per_km" and source.figure == "rate":
            origin += ", times the length"
        return {"figure": source.figure, "value": value, "unit": _UNITS.get(source.figure), "from": origin}

    chance = rates = None
    if found.component is not None:
        chance = problem.components.chances[found.component]
        rates = problem.components.rates.get(found.component)
    return {
        "kind": found.kind,
        "name": found.name,
        "can_fail": found.component is not None,
        "q": chance and chance[1],
        "rate": rates and rates[0],
        "repair": rates and rates[1],
        "figures": [
            record_of(source) | {"outranks": list(map(record_of, outranked))}
            for source, outranked in found.figures
        ],
    }


def _origin_text(origin: Origin, asking: Asking) -> str:
    options = asking.options
    if origin.layer != "option":
        return origin.place
    text = f"{flag_of(origin.place)} {options.get(origin.place, '')}".rstrip()
    if place := asking.places.get(origin.place):
        text = f"{origin.place}: {options[origin.place]} in {place}"
    return text


def explanation_text(record: Mapping[str, Any]) -> str:
    rows = [("figure", "value", "from", "outranks")]
    for figure in record["figures"]:
        others = (
            f"{other['figure']} {_value_text(other)} from {other['from']}" for other in figure["outranks"]
        )
        rows.append((figure["figure"], _value_text(figure), figure["from"], "; ".join(others)))
    if not any(row[3] for row in rows[1:]):
        rows[0] = (*rows[0][:3], "")
    heading = [(record["kind"].capitalize(), str(record["name"]))]
    if record["kind"] != "device":
        heading.append(("Fails", _failing_text(record)))
    return aligned(heading) + (f"\n{aligned(rows)}" if record["figures"] else "")


def _failing_text(record: Mapping[str, Any]) -> str:
    if not record["can_fail"]:
        return "never"
    if record["q"] is None:
        return "with a chance that is not known"
    if record["rate"] is None:
        return f"with the chance {record['q']:.6g}"
    return "{rate:.6g} times a year for {repair:.6g} hours, so it is down {q:.6g} of the time".format_map(
        record
    )


def _value_text(figure: Mapping[str, Any]) -> str:
    value = figure["value"]
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, tuple):
        return ", ".join(map(str, value))
    text = f"{value:.12g}" if isinstance(value, float) else str(value)
    return f"{text} {figure['unit'] or ''}".rstrip()
