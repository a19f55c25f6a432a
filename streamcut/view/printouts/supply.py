"""The printout of `supply`."""

from collections.abc import Sequence

import attrs

from streamcut.api.calls import Answer
from streamcut.base.errors import listed
from streamcut.model.network import Network, load_unit
from streamcut.model.sampled import Sampled
from streamcut.model.supply import NodeSupply, Region, Supply
from streamcut.view.printouts.columns import (
    JSONS,
    fields_of,
    filled,
    for_a_person,
    table_of,
    with_labels,
)
from streamcut.view.printouts.printout import Printout, Wish
from streamcut.view.wording import assumed
from streamcut.write.tables import Place, Table


def of_supply(answer: Answer, wish: Wish) -> Printout:
    supply, problem = answer.result, answer.problem
    if wish.format == "json":
        return Printout(record=supply)
    network = problem.network
    nodes, *indices = supply.summary()
    sources = "Sources", listed(map(network.node_text, problem.named_ends()[0]))
    rows = supply.nodes
    if wish.most:  # those with customers come first
        rows = sorted(rows, key=lambda row: (not row.customers, not row.load))[: wish.most]
    table = _node_table(rows, wish.format, network)._replace(left_out=len(supply.nodes) - len(rows))
    fewest_regions = 2 if wish.format == "text" else 1  # one alone would only repeat the totals
    if len(supply.regions) >= fewest_regions:
        table = table._replace(beside=[_region_table(supply, wish.format).first(wish.most)])
    return Printout([nodes, sources, *indices, *assumed(supply.notes)], table)


def _node_table(rows: Sequence[NodeSupply], format: str, network: Network) -> Table:
    columns = filled(rows, fields_of(NodeSupply, without=("sampled", "label", "momentary")), format)
    if format == "text":
        columns.remove("exact")
        if all(row.unreliability_upper - row.unreliability_lower in (0, 1) for row in rows):
            columns.remove("unreliability_lower")
            columns.remove("unreliability_upper")
    places = [Place((), [row.node]) for row in rows]
    table = table_of("supply", NodeSupply, rows, columns, places, load=load_unit(network))
    table = _with_samples(table, rows, format)
    if format == "text" and network.labels:  # a bare index could pass for another node's name
        table = table._replace(rows=[[network.node_text(node), *rest] for node, *rest in table.rows])
    else:
        table = with_labels(table, rows, network)
    momentary = [row.momentary for row in rows]
    return table.with_column("momentary", momentary) if format != "text" or any(momentary) else table


def _with_samples(table: Table, rows: Sequence[NodeSupply], format: str) -> Table:
    """JSON has `sampled` as the record has. Other formats have its fields as columns, where there are any."""
    if format in JSONS:
        return table.with_column("sampled", [row.sampled and attrs.asdict(row.sampled) for row in rows])
    if any(row.sampled for row in rows):
        names = ["lower", "upper"] if format == "text" else fields_of(Sampled)
        for name in names:
            cells = [row.sampled and getattr(row.sampled, name) for row in rows]
            table = table.with_column(f"sampled_{name}", cells)
    return table


def _region_table(supply: Supply, format: str) -> Table:
    unit = supply.load_unit or ""
    spared = ["maifi"] if format == "text" and not supply.maifi else []
    columns = filled(supply.regions, fields_of(Region, without=spared), format)
    table = table_of("regions", Region, supply.regions, columns, [], load=unit)
    return for_a_person(table, unit) if format == "text" else table
