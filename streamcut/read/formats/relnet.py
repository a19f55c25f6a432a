"""RelNet's graphs: `T` names the terminals, and each `e u v p` is an arc with its chance to work."""

from streamcut.base.chance import from_p
from streamcut.base.errors import shown
from streamcut.read.builder import Builder
from streamcut.read.source import Source
from streamcut.read.values import label


def read(source: Source, builder: Builder) -> None:
    for number, line in source.lines():
        kind, *fields = line.split() or ["c"]
        if kind == "e" and len(fields) in (2, 3):
            with builder.at(number):
                chance = from_p(fields[2]) if fields[2:] else None
            builder.add_arc(label(fields[0]), label(fields[1]), number, chance=chance)
        elif kind == "T":
            builder.add_ends("terminal", [label(field) for field in fields], number)
        elif kind not in ("c", "p") and kind[0] != "#":
            raise builder.error(number, f"{shown(line)} is not RelNet. Write an arc as in: e 1 2 0.9")
    if len(builder.ends["terminal"]) == 2:
        for role in ("sink", "source"):
            builder.ends[role] = [builder.ends["terminal"].pop()]
            builder.places[role] = builder.places["terminal"]
