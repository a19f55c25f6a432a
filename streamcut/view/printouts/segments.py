"""The printout of `segments`."""

import textwrap
from collections.abc import Iterable, Sequence

from streamcut.api.calls import Answer
from streamcut.base.columns import heading, units_of
from streamcut.base.errors import listed
from streamcut.base.quoting import aligned, printable
from streamcut.model.contingency import Indices
from streamcut.model.network import Network, load_unit
from streamcut.model.supply import Segment
from streamcut.view.printouts.columns import (
    fields_of,
    filled,
    for_a_person,
    table_of,
)
from streamcut.view.printouts.printout import Printout, Wish, more_rows
from streamcut.write.tables import Place

WIDEST = 96  # characters of a list, after which it goes on in the next line


def of_segments(answer: Answer, wish: Wish) -> Printout:
    losses = answer.result
    network = answer.problem.network
    if wish.is_for_a_person and "arc" in wish.keywords:
        return Printout(text=_one_in_full(losses.rows()[0], network))
    if wish.most:
        return Printout(text=_in_brief(losses.rows(wish.most), len(losses), network, losses.index))
    rows = losses.rows(wish.keywords.get("limit"))
    others = {*Indices._fields} - {losses.index} if wish.format == "text" or not losses.index else ()
    columns = filled(rows, fields_of(Segment, without=others), wish.format)
    places = [Place(row.arcs, row.nodes) for row in rows]
    table = table_of("segments", Segment, rows, columns, places, load=load_unit(network))
    return Printout(
        table=for_a_person(table, load_unit(network), network) if wish.format == "text" else table
    )


def _one_in_full(segment: Segment, network: Network) -> str:
    """For whoever has to isolate it."""
    lists: dict[str, Iterable[str]] = {
        "Segment": [segment.name],
        "Devices": segment.devices,
        "Arcs": map(network.arc_text, segment.arcs),
        "Nodes": map(network.node_text, segment.nodes),
        "Unsupplied": map(network.node_text, segment.unsupplied),
    }
    rows: list[tuple[str, str]] = []
    for title, names in lists.items():
        text = printable(", ".join(names) or "none")
        lines = textwrap.wrap(text, WIDEST, break_long_words=False, break_on_hyphens=False)
        rows += zip([title], lines, strict=False)
        rows += [("", line) for line in lines[1:]]
    figures = (
        ("Customers", segment.customers, ""),
        ("Lost load", segment.lost_load, load_unit(network)),
        ("Faults", segment.frequency, "a year"),
    )
    rows += [(title, f"{value:.6g} {unit}") for title, value, unit in figures if value is not None]
    return aligned(rows)


def _in_brief(segments: Sequence[Segment], count: int, network: Network, index: str | None) -> str:
    """The worst few of so many, with their lists cut short to fit a screen."""
    headings = {
        "customers": "customers",
        "lost_load": heading("lost load", load_unit(network)),
        "frequency": "faults a year",
    }
    if index:
        headings[index] = heading(index, units_of(Segment, load_unit(network))[index])
    known = [name for name in headings if getattr(segments[0], name) is not None]
    rows = [["segment", "arcs", "devices", "nodes lost", *(headings[name] for name in known)]]
    for segment in segments:
        members = [
            listed(map(network.arc_text, segment.arcs), 2),
            listed(segment.devices, 2),
            f"{len(segment.unsupplied):,}",
        ]
        rows.append([segment.name, *members, *(f"{getattr(segment, name):.6g}" for name in known)])
    more = more_rows(count - len(segments), "segments.csv")
    return f"{aligned(rows)}{more}For one in full, give --arc NAME.\n"
