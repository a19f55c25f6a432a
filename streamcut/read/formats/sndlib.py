"""SNDlib's native format. Only its NODES, LINKS and DEMANDS bear on reliability."""

import re

from streamcut.base.chance import parse_number
from streamcut.base.spelling import flag
from streamcut.read.builder import Builder
from streamcut.read.fields import with_capacity
from streamcut.read.source import Source
from streamcut.read.values import label, position, whole_number


def read(source: Source, builder: Builder) -> None:
    section = ""
    opened = 0
    depth = 0
    for number, line in source.lines():
        if named := re.match(r"#\s*network\s+(\S+)\s*$", line):
            builder.name = named[1]
        words = re.findall(r"[()]|[^\s()]+", re.split(r"(?:^|\s)#", line, maxsplit=1)[0])
        if not words or words[0].startswith("?"):
            continue
        if depth == 0:
            if words[1:2] != ["("] or words[2:] not in ([], [")"]):
                raise builder.error(
                    number, "expected a section. Start it on a line of its own, as in: LINKS ("
                )
            section = words[0].upper()
            opened = number
        elif section == "NODES" and words != [")"]:
            builder.add_node(label(words[0]), number)
            if len(words) >= 5 and (point := position(words[2], words[3])):
                builder.positions[label(words[0])] = point
        elif section == "LINKS" and words != [")"] and depth == 1:
            if len(words) < 5 or (words[1], words[4]) != ("(", ")"):
                raise builder.error(
                    number, "this is not a link. Write it as in: L1 ( Berlin Hamburg ) 0 0 0 0 ( )"
                )
            builder.add_arc(
                label(words[2]),
                label(words[3]),
                number,
                words[0],
                data=with_capacity(words[5]) if words[5:] else None,
            )
            if words[5:] and parse_number(words[5]) == 0:
                builder.doubt(
                    "capacity",
                    number,
                    "this link has no installed capacity, and modules that could be bought do not count. "
                    f"Give {flag.capacity} or {flag.arc_data}.",
                )
        elif section == "DEMANDS" and words != [")"] and depth == 1:
            name, _, u, v, _, _, volume, hops = (words + [""] * 8)[:8]
            if most := whole_number(hops):  # else it is UNLIMITED
                builder.drawn.setdefault("most_hops", {})[name] = most
            builder.demands.append((number, label(u), label(v), volume, name))
        elif section == "ADMISSIBLE_PATHS" and words != [")"]:
            text = (
                f"its admissible paths were not used. To hold a service to its routes, give {flag.traffic}."
            )
            builder.doubt("paths", opened, text)
        depth = max(depth + words.count("(") - words.count(")"), 0)
    if depth:
        raise builder.error(
            opened, f"the section {section[:40]} is never closed. Add ), or get the whole file."
        )
    builder.check_ends_declared()
    if all(abs(x) <= 180 and abs(y) <= 90 for x, y in builder.positions.values()):  # some files hold pixels
        builder.node_data = {
            node: {"longitude": x, "latitude": y} for node, (x, y) in builder.positions.items()
        }
