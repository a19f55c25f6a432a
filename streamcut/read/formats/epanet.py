"""EPANET's input files. Pipes, pumps and valves are arcs, with the statuses that EPANET 2.2 gives them."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache

import attrs

from streamcut.base import geometry
from streamcut.base.chance import parse_number, quantity
from streamcut.base.errors import StreamcutError, listed, shown
from streamcut.base.spelling import flag
from streamcut.model.data import Fault
from streamcut.read import limits
from streamcut.read.builder import Builder
from streamcut.read.fields import read_fields
from streamcut.read.source import Source
from streamcut.read.tables.columns import column_of
from streamcut.read.tables.headings import Column
from streamcut.read.values import label, position, whole_number

_NODES = ("JUNCTIONS", "RESERVOIRS", "TANKS")
_LINKS = {"PIPES": "pipe", "PUMPS": "pump", "VALVES": "valve"}
_READ: tuple[str, ...] = (
    *_NODES,
    *_LINKS,
    "STATUS",
    "CONTROLS",
    "RULES",
    "PATTERNS",
    "COORDINATES",
    "DEMANDS",
    "OPTIONS",
)
_READ += ("VERTICES", "CURVES", "EMITTERS", "LEAKAGE")
_SECTIONS = {
    name[:4]: name for name in (*_READ, "TITLE", "END")
}  # EPANET knows a keyword by its first letters
_METRIC = ("LPS", "LPM", "MLD", "CMH", "CMD", "CMS", "SI")  # under other flow units, lengths are feet
_HOURLY = {
    "lps": 3.6,
    "lpm": 0.06,
    "mld": 1000 / 24,
    "cmh": 1,
    "cmd": 1 / 24,
    "cms": 3600,
}  # m3, of a unit of flow
_HOURLY |= {"cfs": 3600, "gpm": 8.020833, "mgd": 5570.023, "imgd": 6689.319, "afd": 1815}  # cubic feet
OPEN, CLOSED, ACTIVE = "OPEN", "CLOSED", "ACTIVE"  # an active valve holds its setting

Lines = list[tuple[list[str], int]]


@attrs.define
class _Link:
    kind: str  # pipe, check valve, pump, pressure valve, flow valve or valve
    words: list[str]
    line: int
    status: str  # at the start
    later: set[str] = attrs.Factory(set)  # what a control, a rule or a pattern can make it

    def status_for(self, setting: str) -> str:
        """A pipe or pump is closed by 0 and opened by any other number. A valve is made active, but one that
        is set to a flow of 0 passes nothing.
        """
        number = parse_number(setting)
        if number is None:
            return _keyword(setting, OPEN, CLOSED, ACTIVE) or setting
        if self.kind in ("valve", "pressure valve"):
            return ACTIVE
        if not number:
            return CLOSED
        return ACTIVE if self.kind == "flow valve" else OPEN

    @property
    def one_way(self) -> bool:
        regulates = self.kind == "pressure valve" and ACTIVE in {self.status, *self.later}
        return regulates or self.kind in ("pump", "check valve")


def read(source: Source, builder: Builder) -> None:
    sections = _sections(source, builder)
    for words, line, section in _in_order(sections, _NODES):
        builder.add_node(label(words[0]), line)
        builder.node_data[label(words[0])] = {} if section == "JUNCTIONS" else {"supply": True}
    patterns: dict[str, list[str]] = defaultdict(list)
    for words, _ in sections["PATTERNS"]:
        patterns[words[0]] += words[1:]
    _read_demands(sections, patterns, builder)
    for words, _ in sections["COORDINATES"]:
        if len(words) > 2 and label(words[0]) in builder.nodes and (point := position(words[1], words[2])):
            builder.positions[label(words[0])] = point
    links = [_link(words, line, _LINKS[name], builder) for words, line, name in _in_order(sections, _LINKS)]
    named = {link.words[0]: link for link in links}
    _set_statuses(sections["STATUS"], named, builder)
    _follow_patterns(patterns, links)
    for name, setting, at_start in _actions(sections):
        if (link := named.get(name)) and at_start and link.kind != "check valve":
            link.status = link.status_for(setting)
        elif link:
            link.later.add(link.status_for(setting))
    _read_courses(sections["VERTICES"], named, builder)
    units = _setting(sections, "UNIT", 1) or "GPM"
    builder.units["load"] = (_keyword(units, *_METRIC) or units).lower().replace("si", "lps")
    _read_tanks(sections, builder)
    _doubt_the_flows(sections, builder)
    _add_links(links, column_of("length m" if _keyword(units, *_METRIC) else "length ft"), builder)
    builder.check_ends_declared()
    if supplies := [node for node, data in builder.node_data.items() if "supply" in data]:
        builder.note(None, f"its reservoirs and tanks are {listed(supplies)}.")


def _doubt_the_flows(sections: dict[str, Lines], builder: Builder) -> None:
    for name in ("EMITTERS", "LEAKAGE"):
        if lines := [line for words, line in sections[name] if any(map(parse_number, words[1:]))]:
            text = f"the outflow of [{name}] depends on the pressure, and counts as no load."
            builder.doubt(f"load: {name}", lines[0], f"{text} To count it, add it to the demands.")
    if lines := [line for words, line in sections["VALVES"] if words[4:] and _keyword(words[4], "FCV")]:
        text = "the setting of a flow control valve is not used as its capacity."
        builder.doubt("capacity", lines[0], f"{text} Give that with {flag.arc_data}.")


def _read_tanks(sections: dict[str, Lines], builder: Builder) -> None:
    """A tank holds what lies between its initial level and its lowest.

    A row that does not say stays endless.
    """
    curves: dict[str, list[tuple[float, float]]] = defaultdict(list)
    for words, _ in sections["CURVES"]:
        if len(words) > 2 and (point := position(words[1], words[2])):
            curves[words[0]].append(point)
    for words, line in sections["TANKS"]:
        sizes = [float(number) for word in words[2:6] if (number := parse_number(word)) is not None]
        if len(sizes) < 4 or builder.units["load"] not in _HOURLY:
            builder.doubt(
                "storage", line, "this tank's size could not be read, so it counts as endless. Correct it."
            )
            continue
        points = sorted(curves[words[7]]) if words[7:] else []
        initial, lowest, _, diameter = sizes
        if not (diameter or points):  # EPANET takes it for a reservoir
            continue
        if len(points) < 2:  # without a volume curve it is a cylinder
            points = [(0.0, 0.0), (1.0, math.pi * diameter**2 / 4)]
        held = _volume_at(initial, points) - _volume_at(lowest, points)
        builder.node_data[label(words[0])] = {
            **builder.node_data[label(words[0])],
            "storage": max(held, 0) / _HOURLY[builder.units["load"]],
        }


def _volume_at(level: float, points: list[tuple[float, float]]) -> float:
    at = min(max(sum(height < level for height, _ in points), 1), len(points) - 1)
    (low, less), (high, more) = points[at - 1 : at + 1]
    return less + (more - less) * (level - low) / (high - low) if high > low else more


def _read_courses(vertices: Lines, links: dict[str, _Link], builder: Builder) -> None:
    bends: dict[str, list[tuple[float, float]]] = defaultdict(list)
    for words, _ in vertices:
        if len(words) > 2 and words[0] in links and (point := position(words[1], words[2])):
            bends[words[0]].append(point)
    lines = builder.drawn["lines"] = {}
    for name, points in bends.items():
        start, end = (builder.positions.get(label(word)) for word in links[name].words[1:3])
        if start and end:
            lines[name] = geometry.line([start, *points, end])


def _keyword(word: str, *keywords: str) -> str | None:
    return next((keyword for keyword in keywords if word.upper().startswith(keyword)), None)


def _setting(sections: dict[str, Lines], keyword: str, place: int) -> str | None:
    """The last value that [OPTIONS] gives a keyword. `DEMAND MODEL` is not the demand's multiplier."""
    lines = (words for words, _ in reversed(sections["OPTIONS"]) if len(words) > place)
    return next(
        (words[place] for words in lines if _keyword(words[0], keyword) and not _keyword(words[1], "MODEL")),
        None,
    )


def _read_demands(sections: dict[str, Lines], patterns: dict[str, list[str]], builder: Builder) -> None:
    """A junction's load is the sum of its bases, each times its pattern's mean and the multiplier."""
    multiplier = _setting(sections, "DEMA", 2) or "1"
    default = _setting(sections, "PATT", 1) or "1"
    categories: dict[str, list[list[str]]] = defaultdict(
        list
    )  # those of [DEMANDS] replace the junction's own
    for words, _ in sections["DEMANDS"]:
        if _keyword(words[0], "MULT") and label(words[0]) not in builder.nodes and words[1:]:
            multiplier = words[1]
        else:
            categories[words[0]].append(words[1:3])

    @cache
    def factor(pattern: str | None) -> float:
        if pattern is not None and pattern not in patterns:
            raise StreamcutError(f"there is no pattern {shown(pattern)}. Add it to [PATTERNS].")
        steps = [
            quantity(step, "a pattern's step", signed=True)
            for step in patterns.get(pattern or default) or ["1"]
        ]
        return quantity(multiplier, "the demand multiplier") * math.fsum(steps) / len(steps)

    for words, _ in sections["JUNCTIONS"]:
        demands = [demand for demand in categories.get(words[0], [words[2:4]]) if demand]
        try:
            load: float | Fault = math.fsum(
                quantity(base, "the load", signed=True) * factor(named[0] if named else None)
                for base, *named in demands
            )
        except StreamcutError as error:
            load = Fault(error)
        builder.node_data[label(words[0])] = {"load": load}


def _sections(source: Source, builder: Builder) -> dict[str, Lines]:
    sections: dict[str, Lines] = defaultdict(list)
    section = ""
    for number, line in source.lines():
        words = [quoted or bare for quoted, bare in re.findall(r'"([^"]+)"|(\S+)', line.partition(";")[0])]
        if not words:
            continue
        if words[0].startswith("["):
            section = _SECTIONS.get(words[0].strip("[]").upper()[:4], "")
            if section == "END":
                break
        elif section == "TITLE":
            builder.name = builder.name or line.strip()
        elif section in _READ:
            sections[section].append((words, number))
    if sum(len(sections[name]) for name in _LINKS) > limits.MOST_ARCS:
        raise limits.too_large(builder.origin, "arcs", limits.MOST_ARCS)
    return sections


def _in_order(sections: dict[str, Lines], names: Iterable[str]) -> list[tuple[list[str], int, str]]:
    return sorted(((*entry, name) for name in names for entry in sections[name]), key=lambda entry: entry[1])


def _link(words: list[str], line: int, kind: str, builder: Builder) -> _Link:
    if len(words) < 3:
        raise builder.error(line, "a link needs an id and two nodes. Write it as in: P1 J1 J2 1000 12 100")
    traits = [_keyword(word, "CV", CLOSED, "PRV", "PSV") for word in words]
    if kind == "pipe":
        kind = "check valve" if "CV" in traits[6:8] else kind
        return _Link(kind, words, line, CLOSED if CLOSED in traits[6:8] else OPEN)
    if kind == "pump":
        return _Link(kind, words, line, CLOSED if parse_number(_pump_option(words, "SPEE")) == 0 else OPEN)
    if len(words) > 5 and _keyword(words[4], "FCV", "PCV"):  # set to a flow, or to how far it is open
        return _Link("flow valve", words, line, CLOSED if parse_number(words[5]) == 0 else ACTIVE)
    return _Link("pressure valve" if traits[4:5] in (["PRV"], ["PSV"]) else kind, words, line, ACTIVE)


def _pump_option(words: list[str], key: str) -> str:
    return next(
        (value for name, value in zip(words[3::2], words[4::2], strict=False) if _keyword(name, key)), ""
    )


def _set_statuses(statuses: Lines, links: dict[str, _Link], builder: Builder) -> None:
    for words, line in statuses:
        known = _keyword(words[-1], OPEN, CLOSED, ACTIVE) or parse_number(words[-1]) is not None
        if not known or not (len(words) == 3 or (len(words) == 2 and words[0] in links)):
            raise builder.error(
                line, f"{shown(' '.join(words))} sets no link's status. Write it as in: P1 CLOSED"
            )
        chosen = [name for name in links if _within(name, *words[:2])] if len(words) == 3 else words[:1]
        for link in map(links.__getitem__, chosen):
            if link.kind != "check valve" and (link.kind != "pipe" or _keyword(words[-1], OPEN, CLOSED)):
                link.status = link.status_for(words[-1])


def _within(name: str, first: str, last: str) -> bool:
    """A range is of numbers if both its ends start with one, and else of text."""
    low, number, high = (whole_number(re.split(r"\D", text)[0]) or 0 for text in (first, name, last))
    return low <= number <= high if low and high else first <= name <= last


def _follow_patterns(speeds: dict[str, list[str]], links: list[_Link]) -> None:
    """A pump's pattern is its speed at every step, whatever its status."""
    for link in links:
        if link.kind == "pump" and (pattern := speeds.get(_pump_option(link.words, "PATT"))):
            link.status = link.status_for(pattern[0])
            link.later.update(map(link.status_for, pattern))


def _actions(sections: dict[str, Lines]) -> Iterator[tuple[str, str, bool]]:
    """Each link that a control or a rule sets, with the setting, and whether that is at time 0."""
    for words, _ in sections["CONTROLS"]:
        if len(words) > 2 and words[-1].upper() != "DISABLED":
            yield words[1], words[2], bool(re.fullmatch(r"(?i)AT TIME [0:.]+( [A-Z]+)?", " ".join(words[3:])))
    rules: list[list[list[str]]] = [[]]
    for words, _ in sections["RULES"]:
        if words[0].upper() == "RULE":
            rules.append([])
        rules[-1].append(words)
    for rule in rules:
        if any(words[0].upper() == "DISABLED" for words in rule):
            continue
        acting = False
        for words in rule:
            acting = words[0].upper() in ("THEN", "ELSE") or (acting and words[0].upper() == "AND")
            if acting and len(words) > 3:
                yield words[2], words[-1], False


def _add_links(links: list[_Link], length: Column, builder: Builder) -> None:
    closed = []
    opened = []
    regulating = []
    for link in links:
        name, start, end = link.words[:3]
        if link.status == CLOSED and link.later <= {CLOSED}:
            closed.append(name)
            continue
        if link.status == CLOSED:
            opened.append(name)
        if link.kind == "pressure valve" and link.one_way:
            regulating.append(name)
        is_pipe = link.kind in ("pipe", "check valve") and len(link.words) > 3
        data = read_fields({"length": link.words[3]}, {"length": length}).data if is_pipe else None
        builder.add_arc(label(start), label(end), link.line, name, one_way=link.one_way, data=data)
    builder.left_out = closed
    for names, fate in (
        (closed, "closed links were left out"),
        (opened, "links start closed, but were kept because a control or a pattern can open them"),
        (regulating, "pressure valves are one-way, since they stop reverse flow while active"),
    ):
        if names:
            builder.note(None, f"these {fate}: {listed(sorted(names))}.")
