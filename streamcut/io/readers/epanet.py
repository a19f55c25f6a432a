"""EPANET's input files. Pipes, pumps and valves are arcs; pumps and check valves are one-way."""

import re
from typing import NamedTuple

from streamcut.io import limits
from streamcut.io.builder import Builder
from streamcut.io.source import Source
from streamcut.io.values import label, position
from streamcut.model.chance import parse_number
from streamcut.model.errors import listed, shown

_NODES = ("JUNCTIONS", "RESERVOIRS", "TANKS")
_LINKS = ("PIPES", "PUMPS", "VALVES")


class _Link(NamedTuple):
    section: str
    words: list[str]
    line: int


def read(source: Source, builder: Builder) -> None:
    links: list[_Link] = []
    statuses: list[tuple[list[str], int]] = []
    opened: set[str] = set()  # by a control or a rule
    supplies = []
    section, acting = "", False
    for number, line in source.lines():
        words = [quoted or bare for quoted, bare in re.findall(r'"([^"]+)"|(\S+)', line.partition(";")[0])]
        if not words:
            continue
        if words[0].startswith("["):
            section = words[0].strip("[]").upper()
            if section == "END":
                break
        elif section == "TITLE":
            builder.name = builder.name or line.strip()
        elif section in _NODES:
            builder.add_node(label(words[0]), number)
            supplies += words[:1] if section != "JUNCTIONS" else []
        elif section in _LINKS:
            if len(words) < 3:
                raise builder.error(
                    number, "a link needs an id and two nodes. Write it as in: P1 J1 J2 1000 12 100"
                )
            if len(links) >= limits.MOST_ARCS:
                raise limits.too_large(builder.place(number), "arcs", limits.MOST_ARCS)
            links.append(_Link(section, words, number))
        elif section == "STATUS":
            statuses.append((words, number))
        elif section == "CONTROLS" and len(words) > 2 and not _closes(words[2]):
            opened.add(words[1])
        elif section == "RULES":
            acting = words[0].upper() in ("THEN", "ELSE") or (acting and words[0].upper() == "AND")
            if acting and len(words) > 3 and not _closes(words[-1]):
                opened.add(words[2])
        elif section == "COORDINATES" and len(words) > 2 and (point := position(words[1], words[2])):
            builder.positions[label(words[0])] = point
    _add_links(links, _closed(links, statuses, builder), opened, builder)
    builder.check_ends_declared()
    builder.positions = {node: point for node, point in builder.positions.items() if node in builder.nodes}
    if supplies:
        builder.note(
            None, f"its reservoirs and tanks are {listed(supplies)}. Repeat --source to use several."
        )


def _closes(setting: str) -> bool:
    return setting.upper() == "CLOSED"


def _closed(links: list[_Link], statuses: list[tuple[list[str], int]], builder: Builder) -> set[str]:
    sections = {link.words[0]: link.section for link in links}
    closed = {
        link.words[0] for link in links if link.section == "PIPES" and any(map(_closes, link.words[6:8]))
    }
    for words, line in statuses:
        if len(words) != 2 or words[0] not in sections:
            raise builder.error(
                line, f"{shown(' '.join(words))} sets no link's status. Write it as in: P1 CLOSED"
            )
        if _closes(words[1]) or (sections[words[0]] == "PUMPS" and parse_number(words[1]) == 0):
            closed.add(words[0])
        else:
            closed.discard(words[0])
    return closed


def _add_links(links: list[_Link], closed: set[str], opened: set[str], builder: Builder) -> None:
    regulating = []
    for section, (name, start, end, *rest), line in links:
        if name in closed and name not in opened:
            continue
        traits = [word.upper() for word in rest]
        one_way = section == "PUMPS" or (section == "PIPES" and "CV" in traits[3:5])
        builder.add_arc(label(start), label(end), line, name, one_way=one_way)
        regulating += [name] if section == "VALVES" and traits[1:2] in (["PRV"], ["PSV"]) else []
    for names, fate in (
        (sorted(closed - opened), "closed links were left out"),
        (sorted(closed & opened), "links start closed, but were kept because a control can open them"),
        (regulating, "pressure valves were read as two-way, though they stop reverse flow while active"),
    ):
        if names:
            builder.note(None, f"these {fate}: {listed(names)}.")
