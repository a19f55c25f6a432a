"""DIMACS maximum-flow problems. Arcs are one-way, and their capacities are not probabilities."""

from streamcut.io.builder import Builder
from streamcut.io.source import Source
from streamcut.io.values import whole_number
from streamcut.model.errors import shown

_ROLES = {"s": "source", "t": "sink"}


def read(source: Source, builder: Builder) -> None:
    builder.directed = True
    top, arc_count = None, None
    for number, line in source.lines():
        kind, *fields = line.split() or ["c"]
        numbers = [whole_number(field) for field in fields[:3]]
        if kind[0] in "c#":
            continue
        if top is None:
            if (
                kind != "p"
                or len(fields) != 3
                or fields[0] != "max"
                or numbers[1] is None
                or numbers[2] is None
            ):
                raise builder.error(number, "expected the problem line first. Write it as in: p max 8 20")
            builder.add_numbered_nodes(1, numbers[1], number)
            top, arc_count = number, numbers[2]
        elif kind == "n" and len(fields) == 2 and fields[1] in _ROLES and numbers[0] is not None:
            builder.add_ends(_ROLES[fields[1]], [numbers[0]], number)
        elif kind == "a" and len(fields) in (2, 3) and None not in numbers[:2]:
            builder.add_arc(numbers[0], numbers[1], number)
        else:
            raise builder.error(number, f"{shown(line)} is not DIMACS. Write 'n 1 s', 'n 8 t' or 'a 1 2 10'.")
    if top is not None and len(builder.arcs.spots) != arc_count:
        raise builder.error(
            top,
            f"this says {arc_count} arcs, but {len(builder.arcs.spots)} follow. Correct the count.",
        )
    builder.check_ends_declared()
    builder.columns["capacity"] = "not a probability"
    builder.note(None, "ignored the arcs' capacities.")
