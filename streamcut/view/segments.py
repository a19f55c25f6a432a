"""Segments in words."""

import textwrap

from streamcut.base.errors import listed
from streamcut.base.quoting import aligned, printable
from streamcut.model.estimate import Segment
from streamcut.model.network import Network, Node, load_unit


def segment_text(network: Network, segment: Segment) -> str:
    """One segment in full, for whoever has to isolate it."""

    def named(nodes: tuple[Node, ...]) -> str:
        return ", ".join(map(network.node_text, nodes)) or "none"

    figures = (
        ("Customers", segment.customers, ""),
        ("Lost load", segment.lost_load, load_unit(network)),
        ("Faults", segment.frequency, "a year"),
    )
    rows = [
        ("Segment", segment.name),
        ("Devices", ", ".join(segment.devices) or "none"),
        ("Arcs", ", ".join(segment.arcs) or "none"),
        ("Nodes", named(segment.nodes)),
        ("Unsupplied", named(segment.unsupplied)),
    ]
    rows = [
        (name * (not at), line)
        for name, text in rows
        for at, line in enumerate(
            textwrap.wrap(printable(text), 96, break_long_words=False, break_on_hyphens=False)
        )
    ]
    return aligned(
        [*rows, *((name, f"{value:.6g} {unit}") for name, value, unit in figures if value is not None)]
    )


def worst_segments_text(network: Network, segments: list[Segment], count: int) -> str:
    """The worst few of so many, with their lists cut short to fit a screen."""
    unit = load_unit(network)
    headings = {
        "customers": "customers",
        "lost_load": f"lost load{f' ({unit})' * bool(unit)}",
        "frequency": "faults a year",
    }
    figures = [name for name in headings if getattr(segments[0], name) is not None]
    rows = [
        [
            row.name,
            listed(row.arcs, 2),
            listed(row.devices, 2),
            f"{len(row.unsupplied):,}",
            *(f"{getattr(row, name):.6g}" for name in figures),
        ]
        for row in segments
    ]
    more = f"... and {count - len(segments):,} more. " * (count > len(segments))
    table = aligned(
        [["segment", "arcs", "devices", "nodes lost", *map(headings.__getitem__, figures)], *rows]
    )
    return f"{table}{more}For one in full, give --arc NAME. For all, give -o segments.csv.\n"
