"""The rows of a result as a table: which columns it has, and in what order."""

from collections.abc import Sequence
from typing import Any

import attrs

from streamcut.base.columns import energy_of, units_of
from streamcut.base.interval import are_far_apart
from streamcut.base.quoting import printable
from streamcut.model.contingency import Contingency
from streamcut.model.estimate import Importance, NodeSupply, Sampled, Segment
from streamcut.model.life import Lifetime, Moment
from streamcut.model.network import Network, load_unit
from streamcut.model.problem import Problem
from streamcut.model.supply import Region, Supply
from streamcut.model.traffic import ServiceRow
from streamcut.model.works import DEVICE, Improvement, Step, Work
from streamcut.model.years import NodeYears, ServiceYears, Simulation
from streamcut.write.tables import Place, Table


def _table(
    title: str, record: type, rows: Sequence[object], columns: list[str], places: list[Place], **units: str
) -> Table:
    cells = [[getattr(row, column) for column in columns] for row in rows]
    return Table(columns, cells, title, places, units_of(record, **units))


def _filled(rows: Sequence[object], columns: Sequence[str], format: str) -> list[str]:
    """A person is spared the columns that say nothing."""
    return [
        column
        for column in columns
        if format != "text" or any(getattr(row, column) is not None for row in rows)
    ]


def _with_labels(table: Table, rows: Sequence[Any], network: Network) -> Table:
    return table.with_column("label", [row.label for row in rows]) if network.labels else table


def _with_ends(table: Table, format: str, network: Network) -> Table:
    """For a person, an arc's ends read as `u - v`."""
    at = table.columns.index("edge")
    for row in table.rows if format == "text" else ():
        row[at] = row[at] and " - ".join(map(printable, map(network.node_text, row[at])))
    return table


def importance_table(
    rows: Sequence[Importance], format: str, problem: Problem, unit: str, per_fault: bool
) -> Table:
    """Where nodes can fail, a column tells them from arcs, whose names they may share.

    JSON always says whether a row is exact. Other formats have the bounds only where they differ.
    """
    own, network = problem.components, problem.network
    kinds = ["kind"] if any(row.kind != "arc" for row in rows) else []
    bounded = format in ("json", "jsonl") or not all(row.exact for row in rows)
    bounds = ["exact", "birnbaum_lower", "birnbaum_upper"] * bounded
    groups = {
        name: Place([own.names[arc] for arc in arcs], [network.nodes[node] for node in nodes])
        for name, arcs, nodes in own.groups
    }
    places = [
        groups[row.component]
        if row.kind == "group"
        else Place([row.component])
        if row.kind == "arc"
        else Place((), [row.component])
        for row in rows
    ]
    columns = ["component", "birnbaum", "criticality", "raw", "rrw", *kinds, *bounds, "benefit", "edge"]
    table = _table(
        "importance",
        Importance,
        rows,
        _filled(rows, columns, format) if per_fault else columns,
        places,
        measure=unit,
    )
    if per_fault:  # for each fault, and not a year
        table = table._replace(units={"benefit": table.units["benefit"]})
    return _with_labels(_with_ends(table, format, network), rows, network)


def step_table(result: Improvement, works: Sequence[Work], format: str, problem: Problem, unit: str) -> Table:
    places = [
        Place(link=(work.arc.u, work.arc.v))
        if work.number is None
        else Place((), [work.devices[0].node])
        if work.kind == DEVICE
        else Place([problem.network.arcs[work.number].name])
        for work in works
    ]
    columns = ["name", "cost", "after", "kind", *["arc"] * (format != "text"), "edge"]
    table = _table("improve", Step, result.chosen, columns, places, measure=unit)
    return _with_labels(_with_ends(table, format, problem.network), result.chosen, problem.network)


def supply_table(rows: Sequence[NodeSupply], format: str, network: Network) -> Table:
    """JSON has `sampled` as the record has. Other formats have its fields as columns, where there are any."""
    columns = _filled(
        rows,
        [name for name in attrs.fields_dict(NodeSupply) if name not in ("sampled", "label", "momentary")],
        format,
    )
    if format == "text":
        if all(row.exact or (row.unreliability_lower, row.unreliability_upper) == (0, 1) for row in rows):
            columns = [column for column in columns if not column.startswith("unreliability_")]
        columns.remove("exact")
    places = [Place((), [row.node]) for row in rows]
    table = _table("supply", NodeSupply, rows, columns, places, load=load_unit(network))
    if format in ("json", "jsonl"):
        table = table.with_column("sampled", [row.sampled and attrs.asdict(row.sampled) for row in rows])
    elif any(row.sampled for row in rows):
        for name in ("lower", "upper") if format == "text" else attrs.fields_dict(Sampled):
            table = table.with_column(
                f"sampled_{name}", [row.sampled and getattr(row.sampled, name) for row in rows]
            )
    if format == "text" and network.labels:  # a bare index could pass for another node's name
        table = table._replace(rows=[[network.node_text(node), *rest] for node, *rest in table.rows])
    else:
        table = _with_labels(table, rows, network)
    counts = [row.momentary for row in rows]
    return table.with_column("momentary", counts) if format != "text" or any(counts) else table


def region_table(result: Supply, format: str) -> Table:
    columns = _filled(result.regions, list(attrs.fields_dict(Region)), format)
    columns = [one for one in columns if format != "text" or one != "maifi" or result.maifi]
    table = _table("regions", Region, result.regions, columns, [], load=result.load_unit or "")
    return for_a_person(table, result.load_unit or "") if format == "text" else table


def for_a_person(table: Table, load: str, network: Network | None = None) -> Table:
    """Water is a volume, and nodes go by their labels."""
    size, amount = energy_of(load)

    def cell(column: str, value: Any) -> Any:
        if column in ("nodes", "unsupplied") and network and network.labels:
            return tuple(map(network.node_text, value))
        return value * size if column == "ens" and value else value

    units = {**table.units, "ens": f"{amount}/yr" if load else ""}
    return table._replace(rows=[list(map(cell, table.columns, row)) for row in table.rows], units=units)


def segment_table(rows: Sequence[Segment], format: str, network: Network) -> Table:
    columns = _filled(rows, list(attrs.fields_dict(Segment)), format)
    places = [Place(row.arcs, row.nodes) for row in rows]
    table = _table("segments", Segment, rows, columns, places, load=load_unit(network))
    return for_a_person(table, "", network) if format == "text" else table


def outage_table(rows: Sequence[Contingency], format: str, problem: Problem) -> Table:
    network, own = problem.network, problem.components
    columns = list(attrs.fields_dict(Contingency))
    if format == "text":  # the lists go last, and what says nothing is left out
        columns.sort(key=lambda name: name in ("unsupplied", "services"))
        columns = [name for name in columns if any(getattr(row, name) not in (None, ()) for row in rows)] or [
            "arcs"
        ]
        spared = ["order"] * all(row.order == 1 for row in rows) + ["probability"] * ("frequency" in columns)
        columns = [name for name in columns if name not in spared]
    places = []
    for row in rows if format in ("gpkg", "geojson") else ():
        groups = [own.group_numbers[name] for name in row.groups]
        arcs, nodes = (
            (own.names[arc] for arc in own.arcs_of(groups)),
            (network.nodes[node] for node in own.nodes_of(groups)),
        )
        places.append(Place([*row.arcs, *arcs], [*row.nodes, *nodes]))
    table = _table("outages", Contingency, rows, columns, places, load=load_unit(network))
    return for_a_person(table, load_unit(network), network) if format == "text" else table


def service_table(rows: Sequence[ServiceRow], format: str, network: Network) -> Table:
    """A person gets nines and minutes. Flat formats have each route as a list of its own."""
    places = [
        Place([arc for route in row.routes for arc in route])
        if row.routes
        else Place(link=(row.source, row.sink))
        for row in rows
    ]
    if format == "text":
        bounds = ["unreliability_lower", "unreliability_upper"] * any(
            row.unreliability_upper > 1.001 * row.unreliability_lower for row in rows
        )
        columns = _filled(
            rows, ["name", "volume", "nines", "meets", *bounds, "downtime", "frequency", "worst"], format
        )
        table = _table(
            "services", ServiceRow, rows, columns + ["shared"] * any(row.shared for row in rows), places
        )
        for cells in table.rows if "downtime" in columns else ():
            cells[columns.index("downtime")] *= 60
        for row, cells in zip(rows, table.rows, strict=True):
            if are_far_apart(row.unreliability_lower, row.unreliability_upper):
                cells[columns.index("nines")] = f"at most {row.nines:.3g}" if row.unreliability else "unknown"
        return table._replace(units={**table.units, "downtime": "min/yr"})
    is_flat = format not in ("json", "jsonl")
    table = _table(
        "services",
        ServiceRow,
        rows,
        [name for name in attrs.fields_dict(ServiceRow) if name != "routes" or not is_flat],
        places,
    )
    for at, name in enumerate(("route", "backup") if is_flat else ()):
        table = table.with_column(
            name, [row.routes[at] if row.routes and at < len(row.routes) else None for row in rows]
        )
    return table


def year_table(result: Simulation, format: str, network: Network) -> Table:
    """For a person, what never happened shows its upper bound, and those with customers come first."""
    record, rows = (
        (ServiceYears, list[Any](result.services))
        if result.services
        else (NodeYears, list[Any](result.nodes))
    )
    if format != "text":
        places = [Place((), [row.node]) for row in result.nodes] or [Place()] * len(rows)
        return _table("simulate", record, rows, list(attrs.fields_dict(record)), places)
    rows.sort(key=lambda row: not getattr(row, "customers", True))
    columns = _filled(
        rows, [name for name in attrs.fields_dict(record) if not name.endswith(("_lower", "_upper"))], format
    )

    def cell(row: Any, name: str) -> Any:
        value, upper = getattr(row, name), getattr(row, f"{name}_upper", None)
        if upper is None:
            return network.node_text(value) if name == "node" else value
        return (
            f"{value:.4g} ({getattr(row, f'{name}_lower'):.3g} to {upper:.3g})"
            if value
            else f"under {upper:.2g}"
        )

    return Table(
        columns, [[cell(row, name) for name in columns] for row in rows], "simulate", (), units_of(record)
    )


def each_year_table(result: Simulation) -> Table:
    columns = [list(map(float, column)) for column in result.years.values()]
    rows = [[year, *cells] for year, cells in enumerate(zip(*columns, strict=True), 1)]
    return Table(["year", *result.years], rows, "years", [Place()] * len(rows))


def curve_table(result: Lifetime) -> Table:
    table = _table(
        "lifetime", Moment, result.curve, list(attrs.fields_dict(Moment)), [Place()] * len(result.curve)
    )
    return table._replace(totals=result.summary())
