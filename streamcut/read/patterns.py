"""A row of candidates whose `arc`, `node` or `device` has `*` or `?` stands for a row at each match."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from streamcut.model.network import AUTOMATIC, Network
from streamcut.pose.arcs import ArcNames


def _as_pattern(cell: Any, is_a_name: bool) -> re.Pattern[str] | None:
    """A real name outranks a pattern."""
    if not isinstance(cell, str) or is_a_name or not re.search(r"[*?]", cell):
        return None
    parts = {"*": ".*", "?": "."}
    return re.compile("".join(parts.get(each) or re.escape(each) for each in re.sub(r"\*+", "*", cell)), re.S)


def matches_of(given: Mapping[str, Any], network: Network, names: ArcNames) -> list[dict[str, Any]] | None:
    """For each match, the cells that name it. None if the row has no pattern."""
    if "from" in given:
        return None
    devices = network.devices or ()
    of_devices = _as_pattern(
        given.get("device"), any(device.name == given.get("device") for device in devices)
    )
    if of_devices and "arc" not in given:
        # A breaker has no time to shorten, so it matches only a row that is about breakers.
        takes_breakers = "switching" not in given or str(given.get("kind")).casefold() in AUTOMATIC
        fitting = (device for device in devices if takes_breakers or not device.trips)
        return [
            {"arc": device.arc, "node": device.node}
            for device in fitting
            if of_devices.fullmatch(device.name)
        ]
    of_arcs = _as_pattern(given.get("arc"), bool(names.matching(given.get("arc"))))
    of_nodes = _as_pattern(given.get("node"), given.get("node") in set(map(str, network.nodes)))
    if not (of_arcs or of_nodes):
        return None
    return list(_sites(given, network, names, of_arcs, of_nodes))


def _sites(
    given: Mapping[str, Any],
    network: Network,
    names: ArcNames,
    of_arcs: re.Pattern[str] | None,
    of_nodes: re.Pattern[str] | None,
) -> Iterator[dict[str, Any]]:
    named = names.find(given["arc"]) if "arc" in given and not of_arcs else None
    for arc in network.arcs:
        if (of_arcs and not of_arcs.fullmatch(arc.name)) or named not in (None, arc.name):
            continue
        if "node" not in given:
            yield {"arc": arc.name}
            continue
        for end in dict.fromkeys((arc.u, arc.v)):
            spellings = str(end), network.label(end)
            if any(map(of_nodes.fullmatch, spellings)) if of_nodes else str(given["node"]) in spellings:
                yield {"arc": arc.name, "node": end}
