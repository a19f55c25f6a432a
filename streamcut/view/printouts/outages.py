"""The printout of `outages`."""

from collections.abc import Sequence
from itertools import islice
from operator import length_hint

from streamcut.api.calls import Answer
from streamcut.base.html import note_rows
from streamcut.model.contingency import Contingency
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
        table = table_of("outages", Contingency, rows, _telling_columns(rows), [], load=unit)
        table = for_a_person(table, unit, problem.network)
    else:
        is_a_layer = wish.format in ("gpkg", "geojson")
        places = [_place_of(row, problem) for row in rows] if is_a_layer else []
        table = table_of("outages", Contingency, rows, fields_of(Contingency), places, load=unit)
    return Printout(table=table._replace(totals=note_rows(lazy_rows.notes), left_out=length_hint(lazy_rows)))


def _telling_columns(rows: Sequence[Contingency]) -> list[str]:
    """The long lists go last, and what says nothing is left out."""
    columns = sorted(fields_of(Contingency), key=lambda name: name in ("unsupplied", "services"))
    columns = [name for name in columns if any(getattr(row, name) not in (None, ()) for row in rows)]
    spared = set()
    if all(row.order == 1 for row in rows):
        spared.add("order")
    if "frequency" in columns:
        spared.add("probability")
    return [name for name in columns if name not in spared] or ["arcs"]


def _place_of(row: Contingency, problem: Problem) -> Place:
    components = problem.components
    groups = [components.group_numbers[name] for name in row.groups]
    arcs = [components.names[arc] for arc in components.arcs_of(groups)]
    nodes = [problem.network.nodes[node] for node in components.nodes_of(groups)]
    return Place([*row.arcs, *arcs], [*row.nodes, *nodes])
