"""The printout of `services`."""

from collections.abc import Sequence

from streamcut.api.calls import Answer
from streamcut.base.interval import are_far_apart
from streamcut.model.network import Network
from streamcut.model.traffic import ServiceRow
from streamcut.view.printouts.columns import (
    JSONS,
    fields_of,
    filled,
    table_of,
)
from streamcut.view.printouts.printout import Printout, Wish
from streamcut.view.wording import assumed
from streamcut.write.tables import Place, Table


def of_services(answer: Answer, wish: Wish) -> Printout:
    result = answer.result
    if wish.format == "json":
        return Printout(record=result)
    if wish.format == "text":
        table = _in_nines_and_minutes(result.services, wish.most, answer.problem.network)
    else:
        table = _in_full(result.services, wish.format)
    return Printout([*result.summary(), *assumed(result.notes)], table)


def _in_nines_and_minutes(rows: Sequence[ServiceRow], most: int | None, network: Network) -> Table:
    columns = ["name", "volume", "nines", "meets"]
    if any(row.unreliability_upper > 1.001 * row.unreliability_lower for row in rows):
        columns += ["unreliability_lower", "unreliability_upper"]
    columns = filled(rows, [*columns, "downtime", "frequency", "worst"], "text")
    if any(row.shared for row in rows):
        columns.append("shared")
    shown = rows[:most]
    table = table_of("services", ServiceRow, shown, columns, [])
    for row, cells in zip(shown, table.rows, strict=True):
        for column in {"worst", "shared"}.intersection(columns):
            cut = getattr(row, column)
            cells[columns.index(column)] = cut and tuple(map(network.arc_text, cut))
        if row.downtime is not None:
            cells[columns.index("downtime")] = row.downtime_minutes
        if are_far_apart(row.unreliability_lower, row.unreliability_upper):
            cells[columns.index("nines")] = f"at most {row.nines:.3g}" if row.unreliability else "unknown"
    return table._replace(units={**table.units, "downtime": "min/yr"}, left_out=len(rows) - len(shown))


def _in_full(rows: Sequence[ServiceRow], format: str) -> Table:
    places = list(map(_place_of, rows))
    if format in JSONS:
        return table_of(
            "services", ServiceRow, rows, [*fields_of(ServiceRow), *ServiceRow.PLAIN_NAMES], places
        )
    # A cell of the other formats holds only one list.
    table = table_of("services", ServiceRow, rows, fields_of(ServiceRow, without=["routes"]), places)
    for at, name in enumerate(("route", "backup")):
        routes = [row.routes[at] if row.routes and at < len(row.routes) else None for row in rows]
        table = table.with_column(name, routes)
    return table.with_column("downtime_minutes", [row.downtime_minutes for row in rows])


def _place_of(row: ServiceRow) -> Place:
    if row.routes:
        return Place([arc for route in row.routes for arc in route])
    return Place(link=(row.source, row.sink))
