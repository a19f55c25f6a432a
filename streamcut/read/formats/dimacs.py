"""DIMACS problems: maximum flow and shortest paths, whose arcs are one-way, and plain graphs."""

from streamcut.base.errors import shown
from streamcut.read import limits
from streamcut.read.builder import Builder
from streamcut.read.fields import with_capacity
from streamcut.read.source import Source
from streamcut.read.values import whole_number

_ROLES = {"s": "source", "t": "sink"}
_PROBLEMS = ("max", "sp", "edge", "col")


def read(source: Source, builder: Builder) -> None:
    top = None
    problem = ""
    arc_count = 0
    for number, line in source.lines():
        kind, *fields = line.split() or ["c"]
        numbers = [whole_number(field) for field in fields[:3]]
        if kind[0] in "c#":
            continue
        if top is None:
            if kind != "p" or len(fields) != 3 or fields[0] not in _PROBLEMS or None in numbers[1:]:
                raise builder.error(number, "expected the problem line first. Write it as in: p max 8 20")
            top = number
            problem = fields[0]
            arc_count = numbers[2] or 0
            if arc_count > limits.MOST_ARCS:
                raise limits.too_large(builder.place(number), "arcs", limits.MOST_ARCS)
            builder.add_numbered_nodes(1, numbers[1] or 0, number)
            builder.directed = problem in ("max", "sp")
        elif kind == "n" and len(fields) == 2 and fields[1] in _ROLES and numbers[0] is not None:
            builder.add_ends(_ROLES[fields[1]], [numbers[0]], number)
        elif kind == ("a" if builder.directed else "e") and len(fields) in (2, 3) and None not in numbers[:2]:
            data = with_capacity(fields[2]) if problem == "max" and fields[2:] else None
            builder.add_arc(numbers[0], numbers[1], number, data=data)
        else:
            raise builder.error(number, f"{shown(line)} is not DIMACS. Write 'n 1 s', 'n 8 t' or 'a 1 2 10'.")
    if top is not None and len(builder.arcs.spots) != arc_count:
        raise builder.error(
            top, f"this says {arc_count} arcs, but {len(builder.arcs.spots)} follow. Correct the count."
        )
    builder.check_ends_declared()
    if problem == "max":
        builder.columns["capacity"] = "capacity"
    elif problem == "sp":
        builder.note(None, "ignored the arcs' lengths.")
