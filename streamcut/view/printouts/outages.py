"""The printout of `outages`."""

from collections.abc import Sequence
from itertools import islice
from operator import length_hint

from streamcut.api.calls import Answer
from streamcut.base.columns import energy_of
from streamcut.base.html import note_rows
from streamcut.base.quoting import aligned
from streamcut.model.contingency import Contingency, Indices
from streamcut.model.network import load_unit
from streamcut.model.problem import Problem
from streamcut.view.printouts.columns import (
    fields_of,
    for_a_person,
    table_of,
)
from streamcut.view.printouts.printout import Printout, Wish
from streamcut.write.tables import Place


def of_outages(answer: Answer, wish: Wish) -> Printout:
    lazy_rows, problem = answer.result, answer.problem
    rows = list(islice(lazy_rows, wish.most))
    unit = load_unit(problem.network)
    if wish.format == "text":
        columns = _telling_columns(rows, wish.keywords.get("by"))
        table = for_a_person(
            table_of("outages", Contingency, rows, columns, [], load=unit), unit, problem.network
        )
    else:
        is_a_layer = wish.format in ("gpkg", "geojson")
        places = [_place_of(row, problem) for row in rows] if is_a_layer else []
        table = table_of("outages", Contingency, rows, fields_of(Contingency), places, load=unit)
    total = _total_rows(lazy_rows.totals, unit)
    table = table._replace(totals=[*total, *note_rows(lazy_rows.notes)], left_out=length_hint(lazy_rows))
    record = None
    if wish.wants_a_record:
        totals = lazy_rows.totals and lazy_rows.totals._asdict()
        record = {"rows": table.records(), "totals": totals, "notes": lazy_rows.notes}
    return Printout(table=table, record=record, footer=aligned(total) if total else "")


def _total_rows(totals: Indices | None, unit: str) -> list[tuple[str, str]]:
    if totals is None or totals.saidi is None:
        return []
    size, amount = energy_of(unit)
    parts = [f"SAIDI {totals.saidi:.6g} h/yr"]
    if totals.saifi is not None:
        parts.append(f"SAIFI {totals.saifi:.6g} a year")
    if totals.ens is not None:
        parts.append(f"{totals.ens * size:.6g} {amount} not supplied a year")
    return [("Total", f"{', '.join(parts)}, of all single faults")]


def _telling_columns(rows: Sequence[Contingency], by: str | None) -> list[str]:
    """The long lists go last, and what says nothing is left out."""
    columns = sorted(fields_of(Contingency), key=lambda name: name in ("unsupplied", "services"))
    columns = [name for name in columns if any(getattr(row, name) not in (None, ()) for row in rows)]
    spared = {"unsupplied_at_first", "saifi", "saidi"} - {"saidi" if by == "customers" else by}
    if all(row.order == 1 for row in rows):
        spared.add("order")
    if "frequency" in columns:
        spared.add("probability")
    if all(row.unsupplied_at_first == row.unsupplied for row in rows):
        spared.update(("customers_at_first", "load_at_first"))
    elif "customers" not in columns and "lost_load" not in columns:
        spared.remove("unsupplied_at_first")
    return [name for name in columns if name not in spared] or ["arcs"]


def _place_of(row: Contingency, problem: Problem) -> Place:
    components = problem.components
    groups = [components.group_numbers[name] for name in row.groups]
    arcs = [components.names[arc] for arc in components.arcs_of(groups)]
    nodes = [problem.network.nodes[node] for node in components.nodes_of(groups)]
    return Place([*row.arcs, *arcs], [*row.nodes, *nodes])
